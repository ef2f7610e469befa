#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/bound/meter.hpp"
#include "exactlift/search/bound/pattern_bound.hpp"
#include "exactlift/search/prices/pattern_lp.hpp"
#include "exactlift/search/prices/pattern_neighbours.hpp"

namespace exactlift::detail::bins {

/// Solves the pattern LP. Its duals go to the integer bound, whose knapsacks answer with new
/// patterns. Only that bound says anything for certain.
class ColumnGeneration {
public:
    enum class Result : std::uint8_t { stopped, above_cutoff, solved };

    struct Goal {
        /// The work ends once the bound is above this.
        Cost cutoff = 0;
        /// If given, it also ends once the LP's value is down to this, or to the bound.
        std::optional<Cost> enough{};
        /// Whether to spend much on knapsacks that are hard.
        bool is_thorough = true;
        /// A bound that is known already.
        Cost proved = 0;
    };

    /// The problem must outlive the calls that follow.
    void start(const BinProblem& problem, LpStart from) {
        problem_ = &problem;
        bound_ = problem.cheapest();
        if (problem.resource_count() > 0) neighbours_.start(problem);
        restart(std::move(from));
    }

    /// After `stopped`, the next call goes on from there.
    Result solve(Goal goal, Meter& meter) {
        while (bound_ <= goal.cutoff) {
            if (meter.is_over(std::exchange(work_, 0)) || !master_.solve(meter))
                return Result::stopped;
            const bool is_cheating = master_.is_cheating();
            const double enough =
                real(std::max(goal.enough.value_or(0), bound_)) + (1e-6 * master_.unit());
            if (goal.enough && !is_cheating && master_.value() <= enough) return Result::solved;
            if (master_.columns() > (pool_per_row * master_.rows()) + 400) {
                restart(save());
            } else if (!add_patterns(goal, meter) && bound_ <= goal.cutoff) {
                if (!is_cheating || boost_ >= most_boost || is_too_hard_) return Result::solved;
                LpStart again = save();
                again.boost = 1.4 + (4 * (again.boost - 1));  // 1, 1.4, 3, 9.4, ...
                restart(std::move(again));
            }
        }
        return Result::above_cutoff;
    }

    void add_cuts(const std::vector<SubsetRow>& cuts) {
        LpStart again = save();
        again.places.cuts.resize(again.cuts.size() + cuts.size(), LpStart::Place::surplus);
        again.cuts.insert(again.cuts.end(), cuts.begin(), cuts.end());
        restart(std::move(again));
    }

    /// No solution of the problem costs less.
    [[nodiscard]] Cost bound() const { return bound_; }
    [[nodiscard]] const MasterLp& master() const { return master_; }
    /// Needs the result `solved`.
    [[nodiscard]] LpStart save() const { return master_.save(); }

    /// The bound at the LP's prices, with its slopes. Needs the result `solved`.
    const PatternBound& evaluate_again(Meter& meter) {
        evaluate(master_.prices(), {0, efforts[level_], &meter.stop_check()});
        return relaxation_;
    }

private:
    /// Steps of the search for patterns. The next is used when one finds none but is not
    /// exhaustive. Only several resources get the last, because their search can be stopped.
    static constexpr std::array<std::int64_t, 4> efforts{1 << 15, 1 << 19, 1 << 23, 1 << 27};
    /// Several resources need prices further from the weights, so the first caps are seldom final.
    static constexpr double usual_boost = 3;
    static constexpr double most_boost = 1e6;
    static constexpr int patterns_per_round = 50;
    /// With more columns than about this many for each row, the worst are dropped.
    static constexpr std::int64_t pool_per_row = 8;

    void restart(LpStart from) {
        boost_ = from.boost;
        level_ = 0;
        is_too_hard_ = false;
        work_ += 150 * (std::ssize(from.basis) + std::ssize(from.others) + problem_->type_count());
        master_.start(*problem_, std::move(from));
        relaxation_.start(*problem_, master_.cuts());
    }

    [[nodiscard]] std::size_t last_level() const { return problem_->resource_count() > 0 ? 3 : 2; }

    void evaluate(const RealPrices& prices, PricingEffort effort) {
        // The steps are for each class, and a stop may have to wait for them all.
        const std::int64_t share =
            std::max(efforts[last_level()] / problem_->class_count(), efforts[0]);
        effort.steps = std::min(effort.steps, share);
        patterns_.clear();
        bound_ = std::max(bound_, relaxation_.evaluate(prices, effort, patterns_));
        work_ += relaxation_.new_work();
    }

    /// Returns whether the LP took any of patterns_.
    bool offer_patterns() {
        work_ += 100 * std::ssize(patterns_);
        bool is_added = false;
        for (Pattern& pattern : patterns_) is_added = master_.offer(pattern) || is_added;
        return is_added;
    }

    bool add_neighbours(const RealPrices& duals) {
        patterns_.clear();
        neighbours_.find(master_.used(), duals.items, 1e-7 * master_.unit(), patterns_);
        work_ += neighbours_.new_work() + (100 * master_.rows());
        return offer_patterns();
    }

    /// Whether the knapsacks could raise the bound, and the LP is not about to be changed anyway.
    [[nodiscard]] bool is_worth_pricing(Goal goal) const {
        if (master_.is_cheating()) return boost_ >= usual_boost;
        return master_.value() > real(std::max(goal.proved, bound_)) + (1e-6 * master_.unit());
    }

    /// Returns false if there is no pattern of negative reduced cost, or none that could be found.
    bool add_patterns(Goal goal, Meter& meter) {
        const int wanted = std::max(2, patterns_per_round / problem_->class_count());
        const bool has_resources = problem_->resource_count() > 0;
        RealPrices duals = master_.prices();
        for (double& worth : duals.bins) worth += 1e-8 * std::max(worth, master_.unit());
        if (has_resources && add_neighbours(duals)) return true;
        if (has_resources && !is_worth_pricing(goal)) return false;
        evaluate(duals, {wanted, efforts[level_], &meter.stop_check()});
        if (offer_patterns()) return true;
        for (Index at = 0; at < problem_->class_count(); ++at) {
            if (relaxation_.worth(at) <= duals.bins[at] + (1e-7 * master_.unit())) continue;
            if (level_ < (goal.is_thorough ? last_level() : 1)) return ++level_ > 0;
            is_too_hard_ = has_resources;
        }
        return false;
    }

    const BinProblem* problem_ = nullptr;
    MasterLp master_;
    PatternBound relaxation_;
    PatternNeighbours neighbours_;
    Cost bound_ = 0;
    double boost_ = 1;
    std::size_t level_ = 0;
    bool is_too_hard_ = false;  ///< whether a knapsack with several rows was given up
    std::vector<Pattern> patterns_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::bins
