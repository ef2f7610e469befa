#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <span>

#include "exactlift/search/run/best_solution.hpp"
#include "exactlift/search/structure/split_problem.hpp"

namespace exactlift::detail::split {

/// The best solution so far. Every thread may offer and ask.
class SplitIncumbent {
public:
    SplitIncumbent(const SplitProblem& problem, GapLimits limits)
        : problem_(&problem), best_(problem.given, limits) {
        lower_cutoff();
    }

    /// A node whose bound is higher is closed. It never rises.
    [[nodiscard]] double cutoff() const { return cutoff_.load(std::memory_order_relaxed); }

    /// Returns whether it is the new best.
    bool offer(std::span<const double> x) {
        const std::scoped_lock lock(mutex_);
        if (!best_.offer(x)) return false;
        lower_cutoff();
        return true;
    }

    /// Whether a bound on the optimum of an LP reaches the value of a point that was offered as
    /// that optimum, but for the digits that two ways of working it out can differ by.
    [[nodiscard]] bool confirms(double bound, double value) const {
        const std::scoped_lock lock(mutex_);
        return best_.x() && value >= best_.value() && value - bound <= best_.digits();
    }

    /// What is known, given the least bound of the nodes that are not closed.
    [[nodiscard]] Progress with_open(double bound) const {
        const std::scoped_lock lock(mutex_);
        const double closed = std::nextafter(best_.most_sought(), infinity);
        const bool is_finished = bound > cutoff();
        Progress progress = best_.with_bound(is_finished ? closed : std::min(bound, closed));
        progress.is_finished = progress.is_finished || is_finished;
        return progress;
    }

private:
    void lower_cutoff() {
        constexpr double slack = 1e-3;
        double most = std::min(best_.most_sought(), problem_->dearest);
        if (const double unit = problem_->value_unit; unit > 0) {
            double count = std::floor((most / unit) + slack);
            if (best_.reaches(count * unit)) --count;
            most = std::min(most, (count + slack) * unit);
        }
        cutoff_ = std::min(cutoff(), most);
    }

    const SplitProblem* problem_;
    mutable std::mutex mutex_;
    BestSolution best_;
    std::atomic<double> cutoff_ = infinity;
};

}  // namespace exactlift::detail::split
