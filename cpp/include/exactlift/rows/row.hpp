#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/rows/options.hpp"

namespace exactlift::detail {

/// What an item is in terms of the model: sign * (x[column] - anchor).
struct Literal {
    /// The column of an item that is 1 exactly when no other item of its group is.
    static constexpr Index none_of_group = -1;

    Index column = 0;
    int sign = 1;
    double anchor = 0;
};

/// A knapsack that every point of the model lies in. Its literals rise by column.
struct RowKnapsack {
    Index row = 0;
    OwnedKnapsack knapsack;
    std::vector<Literal> literals;
};

/// Turns one side of a row into a knapsack.
///
/// Each column is measured from the bound at which its term is least, so the term becomes a
/// constant plus something >= 0. For an integer column that something is an item. For any other
/// it is dropped, which can only make more points fit.
class RowConverter {
public:
    /// Returns why the side can give no cut, if so; `result` is complete for Skip::integral too.
    /// `moved` is the size of what the caller already summed into the side, with rounding.
    std::optional<Skip> convert(Side& side, std::span<const Column> columns,
                                const RowOptions& options, RowKnapsack& result, double moved = 0) {
        if (side.terms.size() > max_items / 2) return Skip::too_large;
        const auto operations = static_cast<double>(side.terms.size() + 4);
        magnitude_ = std::abs(side.rhs) + moved;
        whole_ = moved == 0 && is_integral(side.rhs);
        if (!merge_repeats(side.terms, columns)) return Skip::unbounded_column;
        result.row = side.row;
        if (const auto skip = collect(side, columns, options, result)) return skip;

        // Sums of integers are exact. Otherwise the capacity takes the worst case of the rounding.
        const bool exact = whole_ && magnitude_ < exact_integers;
        const double error = magnitude_ * operations * std::numeric_limits<double>::epsilon();
        const double capacity = capacity_ + (exact ? 0 : error);
        const double allowance = allowance_of(side.rhs, options.tolerance);
        if (!std::isfinite(2 * (capacity + allowance))) return Skip::too_large;
        if (capacity + allowance < 0) return Skip::infeasible;

        OwnedKnapsack& knapsack = result.knapsack;
        knapsack.capacity =
            scale_to_integers(weights_, std::max(capacity, 0.0), allowance, knapsack.weights);
        const Weight divisor = common_divisor(knapsack.weights, knapsack.capacity);
        if (options.divide_by_gcd && divisor > 1) {
            knapsack.capacity = divide_by_gcd(knapsack.weights, knapsack.capacity, divisor);
        }
        return finish(knapsack, capacity);
    }

private:
    /// An integer column further from zero, or with a wider range, is relaxed like a continuous
    /// one: a solver's absolute integrality tolerance means little there.
    static constexpr double largest_integer = 1e9;

    /// Fails when a sum is rounded on an unbounded column, where no capacity can make up for it.
    bool merge_repeats(std::vector<Term>& terms, std::span<const Column> columns) {
        if (!std::ranges::is_sorted(terms, {}, &Term::column)) {
            std::ranges::sort(terms, {}, &Term::column);
        }
        std::size_t kept = 0;
        for (const Term term : terms) {
            if (kept == 0 || terms[kept - 1].column != term.column) {
                terms[kept++] = term;
                continue;
            }
            double& sum = terms[kept - 1].coefficient;
            const Column& column = columns[term.column];
            const double reach = std::max(std::abs(column.lower), std::abs(column.upper));
            magnitude_ +=
                (std::abs(sum) + std::abs(term.coefficient)) * (is_bound(reach) ? reach : 1);
            whole_ = whole_ && is_integral(sum) && is_integral(term.coefficient);
            const double before = std::exchange(sum, sum + term.coefficient);
            const bool exact = sum - before == term.coefficient && sum - term.coefficient == before;
            if (!exact && !is_bound(reach)) return false;
        }
        terms.resize(kept);
        return true;
    }

    std::optional<Skip> collect(const Side& side, std::span<const Column> columns,
                                const RowOptions& options, RowKnapsack& result) {
        result.knapsack.clear();
        result.literals.clear();
        weights_.clear();
        capacity_ = side.rhs;
        bool bounded = true;
        for (const auto [index, coefficient] : side.terms) {
            if (coefficient == 0) continue;
            const Column& column = columns[index];
            const double anchor = coefficient > 0 ? column.lower : column.upper;
            const double range = column.upper - column.lower;
            if (range < 0) return Skip::infeasible;
            bounded = bounded && is_bound(anchor);
            if (anchor != 0) {
                capacity_ -= coefficient * anchor;
                magnitude_ += std::abs(coefficient * anchor);
                whole_ = whole_ && is_integral(coefficient) && is_integral(anchor);
            }
            if (!column.integer || range == 0 || std::abs(anchor) > largest_integer) continue;
            if (range > 1 && !options.integers) continue;
            weights_.push_back(std::abs(coefficient));
            result.literals.push_back({index, coefficient > 0 ? 1 : -1, anchor});
            result.knapsack.upper.push_back(range > largest_integer ? unbounded
                                                                    : static_cast<Weight>(range));
        }
        const auto free_integer = [&](Term term) {
            const Column& column = columns[term.column];
            return column.integer && column.lower < column.upper;
        };
        if (!bounded && std::ranges::any_of(side.terms, free_integer))
            return Skip::unbounded_column;
        if (weights_.empty()) return Skip::continuous;
        return std::nullopt;
    }

    /// Gives every item a finite bound, and finds the knapsacks that have nothing to cut.
    std::optional<Skip> finish(OwnedKnapsack& knapsack, double capacity) const {
        Weight total = 0;
        for (Index item = 0; item < std::ssize(knapsack.weights); ++item) {
            Weight& bound = knapsack.upper[item];
            total = saturating_sum(total, saturating_product(bound, knapsack.weights[item]));
            if (bound == 1) continue;
            // One copy more than fits stays in the bound, so that a cut can rule it out.
            bound = std::min(bound - 1, knapsack.view().copies(item, knapsack.capacity)) + 1;
            if (static_cast<double>(bound) > largest_integer) return Skip::too_large;
        }
        if (std::ranges::all_of(knapsack.upper, [](Weight bound) { return bound == 1; })) {
            knapsack.upper.clear();
        }
        if (total <= knapsack.capacity) return Skip::redundant;
        const auto [lightest, heaviest] = std::ranges::minmax(weights_);
        constexpr double noise = 1e-9;
        const double count = capacity / heaviest;
        if (lightest == heaviest && std::abs(count - std::round(count)) < noise) {
            return Skip::integral;
        }
        return std::nullopt;
    }

    std::vector<double> weights_;
    double capacity_ = 0;
    double magnitude_ = 0;  // the total size of what went into capacity_
    bool whole_ = true;     // whether all of that was integer
};

}  // namespace exactlift::detail
