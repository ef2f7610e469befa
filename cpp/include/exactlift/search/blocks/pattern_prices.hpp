#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// A set S of types, in rising order. A bin with n copies from S holds n / 2 whole pairs of them,
/// so
///     sum over the bins of floor(n / 2)  <=  floor(copies of S in all / 2).
/// This is the subset-row cut of Jepsen, Petersen, Spoorendonk and Pisinger. It holds for any S.
struct SubsetRow {
    std::vector<Index> types;

    [[nodiscard]] Count pairs_in(const Pattern& pattern) const {
        Count copies = 0;
        for (const Index type : types) copies += pattern.count_of(type);
        return copies / 2;
    }

    [[nodiscard]] Count copies_in(const BinProblem& problem) const {
        Count copies = 0;
        for (const Index type : types) copies += problem.types[type].most;
        return copies;
    }

    friend bool operator==(const SubsetRow&, const SubsetRow&) = default;
};

/// A price in ticks.
using Price = std::int64_t;

/// No pattern is worth this much, so that tables have 32-bit lanes.
inline constexpr Price max_worth = Price{1} << 30;

/// A pattern is worth the prices of its items, less the price of a cut for each pair from that cut.
/// All prices are >= 0.
template <class Number>
struct PricesOf {
    std::vector<Number> items{};  ///< one for each type
    std::vector<Number> cuts{};   ///< one for each subset row
    std::vector<Number> bins{};  ///< for each class, the worth above which a pattern is of interest
};

/// Proposed prices, in units of cost.
using RealPrices = PricesOf<double>;
using Prices = PricesOf<Price>;

/// How hard to look for patterns.
struct PricingEffort {
    /// How many patterns are wanted besides the best.
    int patterns = 0;
    /// After so many steps, what is left of the search is bounded instead.
    std::int64_t steps = 0;
    /// With several resources, the same happens soon after this says stop.
    StopCheck* stop = nullptr;
};

/// The knapsack of a bin, which is all that the bound and the pattern LP know of a bin's rules.
/// - `start` names the problem and the cuts, which must outlive the calls that follow.
/// - `worth_limit(prices)` is a number that no pattern's worth exceeds, at these item prices.
/// - `set_prices` needs prices whose worth limit is at most `max_worth`.
/// - `pack` returns a worth that is at least the class's price, and that no pattern of the class
///   exceeds. It appends patterns that are worth more than the class's price.
template <class Solver>
concept PatternSolver = requires(Solver solver, const BinProblem& problem, const Prices& prices,
                                 std::span<const SubsetRow> cuts, std::span<const double> proposed,
                                 Index bin_class, PricingEffort effort, std::vector<Pattern>& out) {
    solver.start(problem, cuts);
    { solver.worth_limit(proposed) } -> std::same_as<double>;
    solver.set_prices(prices, effort);
    { solver.pack(bin_class, effort, out) } -> std::same_as<Price>;
    { solver.new_work() } -> std::same_as<std::int64_t>;
};

}  // namespace exactlift::detail::bins
