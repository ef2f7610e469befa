#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/search/prices/price_refinement.hpp"
#include "exactlift/search/primal/flow_finder.hpp"
#include "exactlift/search/run/split_incumbent.hpp"

namespace exactlift::detail::split {

/// Judges a node without free gates by the flows that were proposed for it. Their status and their
/// value close nothing: only the bound from their prices does.
class LeafJudge {
public:
    struct Verdict {
        /// It is infinite if the node is closed.
        double bound = -infinity;
        /// An integer lane to branch on, and its value.
        std::optional<Term> split{};
    };

    LeafJudge(const SplitProblem& problem, SplitIncumbent& incumbent)
        : problem_(&problem), incumbent_(&incumbent), dual_(problem.source()) {}

    Verdict judge(const States& open, std::span<const LaneBounds> bounds, Flows flows) {
        fill_box(*problem_, open, bounds, box_);
        if (flows.status == LpStatus::infeasible)
            return {dual_.refutes(flows.prices, box_) ? infinity : -infinity};
        double bound = dual_.least_value(flows.prices, box_);
        if (bound > incumbent_->cutoff()) return {infinity};
        if (flows.status != LpStatus::optimal) return {bound};
        if (const std::optional<Term> split = most_split_lane(*problem_, flows))
            return {bound, split};
        const std::vector<double> x = problem_->given.tidied(problem_->point(open, flows.lanes));
        incumbent_->offer(x);
        if (bound > incumbent_->cutoff()) return {infinity};
        PriceRefinement(problem_->source(), box_, dual_, flows.prices).correct();
        bound = std::max(bound, dual_.least_value(flows.prices, box_));
        if (bound > incumbent_->cutoff() || incumbent_->confirms(bound, problem_->given.value(x)))
            return {infinity};
        return {bound};
    }

private:
    const SplitProblem* problem_;
    SplitIncumbent* incumbent_;
    DualBound dual_;
    Box box_;
};

}  // namespace exactlift::detail::split
