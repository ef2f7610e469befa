#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/bound/volume_bound.hpp"
#include "exactlift/search/prices/column_generation.hpp"
#include "exactlift/search/prices/subset_rows.hpp"
#include "exactlift/search/primal/pattern_dive.hpp"
#include "exactlift/search/tree/bin_branching.hpp"
#include "exactlift/search/tree/bin_incumbent.hpp"
#include "exactlift/search/tree/bin_matching.hpp"
#include "exactlift/search/tree/bin_tree.hpp"

namespace exactlift::detail::bins {

/// The parts of the search that a proof does not need. Tests switch them off.
struct BinParameters {
    bool heuristics = true;
    bool pattern_lp = true;
    bool cuts = true;
    /// With more types than this, the LP's dense inverse would be too slow and too large.
    Index most_lp_types = 2000;
    /// With more than this, it is slow enough for an LP on half as many groups to come first.
    Index most_ungrouped_types = 600;
    /// For one target of a makespan, in steps of about a nanosecond. It grows as needed.
    std::int64_t first_probe_work = 100'000'000;
    BinTree::Limits memory{};
};

/// One thread's part of the search. It keeps its node, its LP and its dive when it is stopped.
class BinWorker {
public:
    BinWorker(const BinProblem& root, BinIncumbent& incumbent, const BinParameters& parameters)
        : root_(&root), incumbent_(&incumbent), parameters_(parameters) {}

    /// Does a little work, always for the same tree. Returns false if the tree had no node to give.
    bool step(BinTree& tree, StopCheck& stop) {
        if (dive_.is_active()) {
            Meter meter(stop, dive_work_);
            const Fillings found = dive_.step(incumbent_->cutoff(), meter);
            if (!found.empty()) incumbent_->offer(dive_node_.at_root(found));
            return true;
        }
        Meter meter(stop, tree_work_, turn);
        if (ticket_ == 0) {
            auto taken = tree.take(incumbent_->cutoff());
            is_idle_ = !taken;
            if (!taken) return false;
            std::tie(ticket_, node_) = std::move(*taken);
            is_started_ = false;
        }
        std::vector<BinNode> children;
        if (explore(children, meter)) {
            tree.replace(ticket_, std::move(children));
            ticket_ = 0;
        } else {
            tree.raise_bound(ticket_, node_.bound);
        }
        return true;
    }

    [[nodiscard]] bool is_idle() const { return is_idle_; }
    [[nodiscard]] std::int64_t work() const { return tree_work_ + dive_work_; }

private:
    using Kind = Decision::Kind;

    /// A step ends after about this much work, so that a long LP does not starve the heuristics.
    static constexpr std::int64_t turn = 4'000'000;
    /// A dive starts only while dives have had less than this share of the tree's work.
    static constexpr double dive_share = 0.2;

    /// Returns true once the children hold all solutions of the node that are within the cutoff.
    bool explore(std::vector<BinNode>& children, Meter& meter) {
        if (!is_started_) start(meter);
        is_started_ = true;
        if (node_.bound > incumbent_->cutoff()) return true;
        std::vector<UsedPattern> used;
        if (parameters_.pattern_lp) {
            // Below the root, an LP that cannot raise the bound is not worth finishing.
            const std::optional<Cost> enough = is_root_ ? std::nullopt : std::optional(node_.bound);
            const auto result = lp_.solve({incumbent_->cutoff(), enough, true, node_.bound}, meter);
            node_.bound = std::max(node_.bound, lp_.bound());
            if (result != ColumnGeneration::Result::solved)
                return node_.bound > incumbent_->cutoff();
            used = lp_.master().used();
            offer_if_whole(used);
            if (node_.bound > incumbent_->cutoff()) return true;
            if (start_dive() || add_cuts(used)) return false;
        }
        branch(used, children, meter);
        return true;
    }

    void start(Meter& meter) {
        is_root_ = node_.decisions.empty();
        branched_.reset(*root_);
        for (const Decision decision : node_.decisions) branched_.apply(decision);
        LpStart advice = node_.start ? *node_.start : LpStart{};
        if (!node_.decisions.empty() && node_.decisions.back().kind == Kind::together) {
            advice.follow(branched_.joints().back());
        }
        const BinProblem& problem = branched_.problem();
        const Cost cutoff = incumbent_->cutoff();
        for (Index at = 0; at < problem.class_count() && problem.cheapest() <= cutoff; ++at) {
            const BinClass& bins = problem.classes[at];
            if (bins.cost == 0) continue;
            const Count affordable = bins.least + ((cutoff - problem.cheapest()) / bins.cost);
            if (affordable < bins.most)
                decide({Kind::bins_at_most, at, static_cast<Index>(affordable)});
        }
        node_.bound = std::max(node_.bound, volume_.evaluate(problem, 300'000));
        meter.is_over(volume_.work() + (50 * std::ssize(node_.decisions)));
        if (parameters_.pattern_lp && node_.bound <= cutoff) lp_.start(problem, std::move(advice));
        cut_rounds_ = 0;
        has_dived_ = false;
    }

    /// For a decision that all solutions within the cutoff satisfy.
    void decide(Decision decision) {
        branched_.apply(decision);
        node_.decisions.push_back(decision);
    }

    void offer_if_whole(const std::vector<UsedPattern>& used) {
        Fillings fillings;
        for (const auto& [pattern, value] : used) {
            const Count times = std::llround(value);
            if (std::abs(value - real(times)) > 1e-3) return;
            if (times > 0) fillings.push_back({pattern, times});
        }
        incumbent_->offer(branched_.at_root(std::move(fillings)));
    }

    bool start_dive() {
        if (!parameters_.heuristics || std::exchange(has_dived_, true)) return false;
        if (real(dive_work_) > dive_share * real(tree_work_)) return false;
        dive_node_ = branched_;
        dive_.start(branched_.problem(), lp_, node_.bound,
                    {is_root_ ? 1 : 0, 5 * (tree_work_ + turn)});
        return true;
    }

    bool add_cuts(const std::vector<UsedPattern>& used) {
        constexpr std::size_t most_cuts = 60;
        constexpr std::size_t cuts_per_round = 20;
        if (!parameters_.cuts || cut_rounds_++ >= (is_root_ ? 5 : 1)) return false;
        if (lp_.master().cuts().size() >= most_cuts) return false;
        const std::vector<SubsetRow> cuts =
            SubsetRowFinder(branched_.problem(), used).best(cuts_per_round);
        if (!cuts.empty()) lp_.add_cuts(cuts);
        return !cuts.empty();
    }

    /// Narrows each count to where the bound stays within the cutoff. Returns false if that is
    /// nowhere.
    bool fix_by_penalties(Meter& meter) {
        const BinProblem& problem = branched_.problem();
        const PatternBound& bound = lp_.evaluate_again(meter);
        const Cost cutoff = incumbent_->cutoff();
        if (lp_.bound() > cutoff) return false;
        std::vector<Decision> implied;
        const auto narrow = [&](Kind at_most, Kind at_least, Index at, const auto& range,
                                Price slope) {
            const Count reach = bound.reach(slope, cutoff);
            if (reach >= range.most - range.least) return;
            const Count end = slope > 0 ? range.least + reach : range.most - reach;
            implied.push_back({slope > 0 ? at_most : at_least, at, static_cast<Index>(end)});
        };
        for (Index at = 0; at < problem.class_count(); ++at) {
            narrow(Kind::bins_at_most, Kind::bins_at_least, at, problem.classes[at],
                   bound.bin_slope(at));
        }
        for (Index at = 0; at < problem.type_count(); ++at) {
            narrow(Kind::items_at_most, Kind::items_at_least, at, problem.types[at],
                   bound.item_slope(at));
        }
        for (const Decision decision : implied) decide(decision);
        return true;
    }

    void branch(const std::vector<UsedPattern>& used, std::vector<BinNode>& children,
                Meter& meter) {
        std::shared_ptr<const LpStart> advice;
        if (parameters_.pattern_lp) {
            advice = std::make_shared<const LpStart>(lp_.save());
            if (!is_plain_bin_packing(branched_.problem()) && !fix_by_penalties(meter)) return;
        }
        const std::optional<Decision> first = BinBranching(branched_, used).choose();
        if (!first) {
            const std::optional<Fillings> only = BinMatching(branched_.problem()).find();
            if (only) incumbent_->offer(branched_.at_root(*only));
            return;
        }
        for (const Decision decision : {first->opposite(), *first}) {
            children.push_back(
                {node_.decisions, node_.bound, advice, advice ? advice->bytes() : 0});
            children.back().decisions.push_back(decision);
        }
    }

    const BinProblem* root_;
    BinIncumbent* incumbent_;
    BinParameters parameters_;

    BinTree::Ticket ticket_ = 0;  ///< of the node at hand, if there is one
    BinNode node_;
    bool is_started_ = false;
    bool is_idle_ = false;
    bool is_root_ = false;
    BranchedProblem branched_;
    VolumeBound volume_;
    ColumnGeneration lp_;
    int cut_rounds_ = 0;
    bool has_dived_ = false;

    BranchedProblem dive_node_;
    PatternDive dive_;
    std::int64_t tree_work_ = 0;
    std::int64_t dive_work_ = 0;
};

}  // namespace exactlift::detail::bins
