#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/pattern_prices.hpp"
#include "exactlift/search/blocks/resource_knapsack.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// The least cost from `bound` on that a solution can have.
inline Cost round_up(const BinProblem& problem, Cost bound) {
    const Cost cheapest = problem.cheapest();
    if (bound <= cheapest) return cheapest;
    if (bound > problem.dearest()) return no_solution;
    const Cost step = problem.cost_step();
    return cheapest + ((bound - cheapest + step - 1) / step * step);
}

/// The Lagrangian bound, in integers. Let no pattern of class k be worth more than V[k]. A solution
/// that pays for m[k] bins and packs z[j] copies then has
///     sum of price[j] z[j] - sum of cut price * rhs  <=  sum of V[k] m[k],
/// and adding the difference to its cost leaves a sum in which each count stands alone:
///     cost  >=  sum of (cost[k] - V[k]) m[k] + sum of (price[j] z[j] + penalty[j] (most[j] -
///     z[j]))
///               - sum of cut price * rhs.
/// Each term is least at one end of its count's range. Any prices >= 0 will do.
template <PatternSolver Solver>
class PatternBoundWith {
public:
    /// Both must outlive the calls that follow.
    void start(const BinProblem& problem, std::span<const SubsetRow> cuts) {
        problem_ = &problem;
        cuts_ = cuts;
        solver_.start(problem, cuts);
    }

    /// Returns the bound, and appends the patterns of interest that turn up.
    Cost evaluate(const RealPrices& proposed, PricingEffort effort, std::vector<Pattern>& out) {
        to_ticks(proposed);
        solver_.set_prices(prices_, effort);
        worths_.assign(problem_->classes.size(), 0);
        total_ = 0;
        for (Index at = 0; at < problem_->class_count(); ++at) {
            const BinClass& bins = problem_->classes[at];
            if (bins.most == 0) continue;
            worths_[at] = std::min(solver_.pack(at, effort, out), 2 * max_worth);
            // The least bins' cost stays out of the ticks, whose cap could lose most of it.
            total_ -= bins.least * worths_[at];
            total_ += (bins.most - bins.least) * std::min<Price>(bin_slope(at), 0);
        }
        for (Index at = 0; at < problem_->type_count(); ++at) {
            const ItemType& item = problem_->types[at];
            const Price price = prices_.items[at];
            total_ += item.least * price;
            if (item.least == item.most) continue;
            total_ += (item.most - item.least) * std::min(price, ticks(item.penalty));
        }
        for (Index at = 0; at < std::ssize(cuts_); ++at) {
            total_ -= prices_.cuts[at] * (cuts_[at].copies_in(*problem_) / 2);
            if (total_ < -no_solution) return problem_->cheapest();
        }
        return round_up(*problem_, cost_from(total_));
    }

    /// What the last evaluation allowed a pattern of the class to be worth. For guidance only.
    [[nodiscard]] double worth(Index bin_class) const { return to_real(worths_[bin_class]); }

    /// By the last evaluation, a solution of at most this cost has its count of these bins within
    /// the returned distance of one end of its range: of `least` if the slope is > 0, else `most`.
    [[nodiscard]] Count reach(Price slope, Cost cutoff) const {
        const Price slack = ticks_above(cutoff - problem_->cheapest()) - total_;
        return slope == 0 || slack >= no_solution / 2 ? max_copies : slack / std::abs(slope);
    }
    /// What one more bin of the class adds to the last bound, in ticks.
    [[nodiscard]] Price bin_slope(Index at) const {
        return ticks(problem_->classes[at].cost) - worths_[at];
    }
    /// What one more packed copy of the type adds to the last bound, in ticks.
    [[nodiscard]] Price item_slope(Index at) const {
        return prices_.items[at] - ticks(problem_->types[at].penalty);
    }

    std::int64_t new_work() { return solver_.new_work() + (20 * std::ssize(prices_.items)); }

private:
    /// With up to 2^22 copies and as many bins, sums of such prices stay below 2^59.
    static constexpr Price max_ticks = Price{1} << 35;

    /// A unit of cost is 2^exponent_ ticks, as many as the tables' lanes allow.
    void to_ticks(const RealPrices& proposed) {
        const auto cleaned = [](double price) { return price > 0 ? std::min(price, 0x1p62) : 0.0; };
        cleaned_.resize(proposed.items.size());
        std::ranges::transform(proposed.items, cleaned_.begin(), cleaned);
        // The lanes hold twice max_worth, which dwarfs the rounding error of the limit.
        exponent_ = std::ilogb(max_worth) - 1 -
                    std::ilogb(std::max(solver_.worth_limit(cleaned_), 0x1p-10));
        const double scale = std::ldexp(1.0, exponent_);
        const auto convert = [&](const std::vector<double>& from, std::vector<Price>& to) {
            to.resize(from.size());
            std::ranges::transform(from, to.begin(), [&](double price) {
                return static_cast<Price>(std::min(cleaned(price) * scale, double{max_ticks}));
            });
        };
        convert(proposed.items, prices_.items);
        convert(proposed.cuts, prices_.cuts);
        convert(proposed.bins, prices_.bins);
    }

    /// Rounded down and capped: with lower costs, the bound still holds.
    [[nodiscard]] Price ticks(Cost cost) const {
        if (exponent_ <= 0) return std::min(cost >> -exponent_, max_ticks);
        return cost > max_ticks >> exponent_ ? max_ticks : cost << exponent_;
    }

    /// A cost of at most this much is at most so many ticks.
    [[nodiscard]] Price ticks_above(Cost cost) const {
        if (exponent_ <= 0) return cost >> -exponent_;
        return cost > no_solution >> exponent_ ? no_solution : cost << exponent_;
    }

    /// The least cost that is so many ticks or more.
    [[nodiscard]] Cost cost_from(Price total) const {
        if (total <= 0) return problem_->cheapest();
        if (exponent_ >= 0) return problem_->cheapest() - (-total >> exponent_);
        if (total > max_cost >> -exponent_) return no_solution;
        return problem_->cheapest() + (total << -exponent_);
    }

    [[nodiscard]] double to_real(Price price) const {
        return std::ldexp(static_cast<double>(price), -exponent_);
    }

    const BinProblem* problem_ = nullptr;
    std::span<const SubsetRow> cuts_;
    Solver solver_;
    std::vector<double> cleaned_;
    Prices prices_;
    std::vector<Price> worths_;
    Price total_ = 0;  ///< the bound above BinProblem::cheapest()
    int exponent_ = 0;
};

using PatternBound = PatternBoundWith<ResourceKnapsack>;

}  // namespace exactlift::detail::bins
