#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/search/bound/bin_decisions.hpp"
#include "exactlift/search/prices/first_prices.hpp"
#include "exactlift/search/prices/used_patterns.hpp"

namespace exactlift::detail::bins {

/// Chooses a decision such that both it and its opposite are allowed and change the problem. The
/// LP's solution only guides the choice: even without one, there is a decision until every count is
/// fixed and no two items can share a bin. So the tree is finite and complete, whatever the LP
/// does.
class BinBranching {
public:
    BinBranching(const BranchedProblem& node, std::span<const UsedPattern> used)
        : node_(&node), problem_(&node.problem()), used_(used) {}

    /// The decision is the one to try first.
    [[nodiscard]] std::optional<Decision> choose() {
        consider_counts();
        if (score_ > 0) return best_;
        const std::optional<Decision> on_whole_count = best_;
        best_.reset();
        score_ = -1;
        consider_pairs();
        if (score_ > 0 || (best_ && !on_whole_count)) return best_;
        return on_whole_count ? on_whole_count : any_pair();
    }

private:
    /// The distance to the nearest whole number, or 0 if that is only noise.
    static double fractionality(double value) {
        const double distance = std::abs(value - std::round(value));
        return distance < 1e-4 ? 0 : distance;
    }

    void consider(Decision decision, double score) {
        if (score <= score_) return;
        score_ = score;
        best_ = decision;
    }

    void consider_counts() {
        std::vector<double> bins(problem_->classes.size());
        std::vector<double> items(problem_->types.size());
        for (const auto& [pattern, value] : used_) {
            bins[pattern.bin_class] += value;
            for (const auto [type, count] : pattern.items) items[type] += count * value;
        }
        // In plain bin packing, the cutoff limits the number of bins as well as any branch could.
        const bool is_plain = is_plain_bin_packing(*problem_);
        for (Index at = 0; at < problem_->class_count(); ++at) {
            const BinClass& own = problem_->classes[at];
            consider_count(Decision::Kind::bins_at_most, at, own, bins[at],
                           is_plain ? 0 : 4 * (static_cast<double>(own.cost) + 1));
        }
        for (Index at = 0; at < problem_->type_count(); ++at) {
            const ItemType& own = problem_->types[at];
            consider_count(Decision::Kind::items_at_most, at, own, items[at],
                           static_cast<double>(own.penalty) + 1);
        }
    }

    template <class Range>
    void consider_count(Decision::Kind at_most, Index subject, const Range& range, double value,
                        double importance) {
        if (range.least == range.most) return;
        const auto least = static_cast<double>(range.least);
        value = value > least ? std::min(value, static_cast<double>(range.most)) : least;
        const Count split = std::min(static_cast<Count>(value + 1e-4), range.most - 1);
        const Decision down{at_most, subject, static_cast<Index>(split)};
        consider(value - static_cast<double>(split) < 0.5 ? down : down.opposite(),
                 importance * fractionality(value));
    }

    /// Heavy pairs change the problem most.
    void consider_pairs() {
        for (const auto [a, b, together] : pairs_in(used_)) {
            const Decision decision{Decision::Kind::together, a, b};
            const auto first = static_cast<double>(problem_->types[a].weight);
            const auto second = static_cast<double>(problem_->types[b].weight);
            const double score =
                (first + second) * std::min(first, second) * fractionality(together);
            if (score > score_ && node_->allows(decision)) consider(decision, score);
        }
    }

    [[nodiscard]] std::optional<Decision> any_pair() const {
        const std::vector<Index> order = problem_->types_by_weight();
        for (auto a = order.begin(); a != order.end(); ++a) {
            for (auto b = a; b != order.end(); ++b) {
                const Decision decision{Decision::Kind::together, *a, *b};
                if (node_->allows(decision)) return decision;
            }
        }
        return std::nullopt;
    }

    const BranchedProblem* node_;
    const BinProblem* problem_;
    std::span<const UsedPattern> used_;
    std::optional<Decision> best_;
    double score_ = -1;
};

}  // namespace exactlift::detail::bins
