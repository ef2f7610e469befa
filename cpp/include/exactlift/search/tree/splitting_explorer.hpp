#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/statistics.hpp"
#include "exactlift/search/tree/components.hpp"
#include "exactlift/search/tree/explorer.hpp"
#include "exactlift/search/tree/part_solver.hpp"
#include "exactlift/search/tree/separators.hpp"

namespace exactlift::detail {

/// An explorer that solves the small independent parts of a node apart. The trees of the parts then
/// add up, where in one tree they would multiply.
///
/// A part that was solved is *settled*: its variables are held at its cheapest point. The node
/// still stands for all values of those variables. Any solution in it stays one of the problem, and
/// gets no dearer in ticks, when its values in the part are exchanged for the settled ones. So each
/// bound, and each fixing of another variable, holds for the whole node.
///
/// A leaf is different, because ticks and rows only relax the model as given. The settled point may
/// be turned down there, or be worse than its ticks say, where another would not. So a leaf with
/// settled variables is closed only if its ticks are past the target, and otherwise they are freed.
class SplittingExplorer {
public:
    struct Parameters {
        /// The most variables in a part that is tried at first, and the factors by which that
        /// changes when a part was too hard and when it was not.
        static constexpr double first_size = 500;
        static constexpr double shrinkage = 0.7;
        static constexpr double growth = 1.02;
        static constexpr std::size_t most_parts = 32;
        /// The rest is priced again if the parts close this share of the way to the target.
        static constexpr double much_gain = 0.2;
        /// Most trees never split. After each so many looks in vain, one more node is passed over
        /// between two looks.
        static constexpr std::int64_t misses_per_pause = 8;
        static constexpr std::int64_t most_pause = 8;
    };

    /// A continuous column gets its value only in a whole solution, so such a model is not split.
    SplittingExplorer(const Problem& problem, Goal& goal, const Switches& off)
        : problem_(&problem),
          may_split_(!off.contains("splits") && std::ranges::count(problem.is_dependent, 1) == 0),
          explorer_(problem, goal),
          components_(problem) {
        if (may_split_) explorer_.branching().set_separators(find_separators(problem));
    }

    /// As `Explorer::explore_last`.
    NodeCounts explore_last(std::vector<Node>& open, const Round& round, StopCheck& stop) {
        settled_ = open.back().parent->settled;
        if (explorer_.survives(open.back(), round, stop) && survives_split(round, stop)) {
            return explorer_.branch(open, settled_);
        }
        if (!settled_.empty() && explorer_.is_at_leaf()) {
            const Ticks cost = cost_of(*problem_, relaxation().domain().part().ones);
            if (cost <= std::min(round.target, relaxation().cutoff())) return reopen(open, cost);
        }
        open.pop_back();
        return {.leaves = 1};
    }

    [[nodiscard]] NodeRelaxation& relaxation() { return explorer_.relaxation(); }
    [[nodiscard]] std::int64_t work() const {
        return explorer_.relaxation().work() + (solver_ ? solver_->work() : 0);
    }

    void count(Statistics& statistics) const {
        statistics["evaluations in the tree"] += explorer_.relaxation().evaluations();
        statistics["work in the tree"] += work();
        statistics["splits"] += splits_;
        statistics["settled parts"] += settled_parts_;
        statistics["reopened leaves"] += reopened_;
    }

private:
    struct Part {
        std::shared_ptr<const PricedPart> alone;
        /// On what its free variables add to the cost.
        Ticks bound = 0;
    };

    static double size_of(std::span<const Index> free) { return static_cast<double>(free.size()); }

    /// Returns false if nothing that meets the target is left in the node.
    bool survives_split(const Round& round, StopCheck& stop) {
        if (!may_split_ || --pause_ >= 0) return true;
        std::vector<Part> parts = find_parts();
        misses_ = parts.empty() ? misses_ + 1 : 0;
        pause_ = std::min(misses_ / Parameters::misses_per_pause, Parameters::most_pause);
        if (parts.empty()) return true;
        ++splits_;
        const Ticks fixed = cost_of(*problem_, relaxation().domain().part().ones);
        const Ticks target = std::min(round.target, relaxation().cutoff());
        Ticks bound = fixed;
        for (Part& part : parts) {
            part.bound = solver_->bound(*part.alone) - fixed;
            bound += part.bound;
        }
        const Ticks before = bound;
        parts.pop_back();  // the rest stays with the tree
        for (const Part& part : parts) {
            const Ticks others = bound - fixed - part.bound;  // the least that the other parts add
            const std::vector<Index>& free = part.alone->part.free;
            if (!solver_->solve(part.alone, {target - others, round.overshoot}, stop)) {
                if (!stop.is_over(0)) most_size_ = Parameters::shrinkage * size_of(free);
                break;
            }
            const std::optional<Ticks> cost = solver_->optimum().cost();
            if (!cost) return false;
            bound = *cost + others;
            settle(free);
        }
        if (static_cast<double>(bound - before) >
            Parameters::much_gain * static_cast<double>(target - before))
            return explorer_.tighten(round.overshoot, stop);
        return relaxation().propagate();
    }

    /// The small parts, and last the rest of the node. There are none if it does not split.
    std::vector<Part> find_parts() {
        std::vector<std::vector<Index>> found = components_.find(relaxation().domain());
        if (found.empty()) return {};
        found.resize(std::min(found.size() - 1, Parameters::most_parts));
        std::erase_if(found, [&](const auto& free) { return size_of(free) > most_size_; });
        if (found.empty()) return {};
        if (!solver_) solver_ = std::make_unique<PartSolver>(*problem_);
        PricedPart rest = relaxation().save();
        rest.keeping.lists.clear();  // a list may tie variables of several parts
        std::vector<Part> parts;
        std::vector<Index> small;
        for (std::vector<Index>& free : found) {
            small.insert(small.end(), free.begin(), free.end());
            parts.push_back({std::make_shared<const PricedPart>(
                PricedPart{{std::move(free), rest.part.ones}, rest.prices, {}, rest.keeping})});
        }
        std::ranges::sort(small);
        std::erase_if(rest.part.free,
                      [&](Index free) { return std::ranges::binary_search(small, free); });
        parts.push_back({std::make_shared<const PricedPart>(std::move(rest))});
        return parts;
    }

    void settle(std::span<const Index> free) {
        for (const Index variable : free) {
            relaxation().fix({variable, solver_->optimum().is_one(variable)});
        }
        settled_.insert(settled_.end(), free.begin(), free.end());
        most_size_ =
            std::max(most_size_, std::min(Parameters::growth * most_size_, 2 * size_of(free)));
        ++settled_parts_;
    }

    /// Frees the settled variables of a leaf, and branches on one of them. Ticks have proved too
    /// coarse for this model, so further splits would only be undone again.
    NodeCounts reopen(std::vector<Node>& open, Ticks cost) {
        std::ranges::sort(settled_);
        PricedPart freed{{settled_, relaxation().domain().part().ones},
                         {},
                         {},
                         {relaxation().local().kept.keeping.most_items}};
        std::erase_if(freed.part.ones,
                      [&](Index one) { return std::ranges::binary_search(settled_, one); });
        const auto parent = std::make_shared<const PricedPart>(std::move(freed));
        open.push_back({parent, {settled_.back(), true}, cost, cost, 1});
        open.end()[-2] = {parent, {settled_.back(), false}, cost, cost, 1};
        ++reopened_;
        may_split_ = false;
        return {.branchings = 1};
    }

    const Problem* problem_;
    bool may_split_;
    Explorer explorer_;
    Components components_;
    std::unique_ptr<PartSolver> solver_;  // made at the first split
    std::vector<Index> settled_;          // in the node at hand
    double most_size_ = Parameters::first_size;
    std::int64_t misses_ = 0;
    std::int64_t pause_ = 0;
    std::int64_t splits_ = 0;
    std::int64_t settled_parts_ = 0;
    std::int64_t reopened_ = 0;
};

}  // namespace exactlift::detail
