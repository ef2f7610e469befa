#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace exactlift {

/// Why a row can give no cut. A row with two sides counts under the later of their reasons.
enum class Skip : std::uint8_t {
    /// No side is bounded, or every value of its integer columns fits.
    redundant,
    /// It has no integer column that is free to move.
    continuous,
    /// A column lacks the bound that it would be relaxed to.
    unbounded_column,
    /// It is its own convex hull, as a set-packing row is.
    integral,
    /// Nothing satisfies it.
    infeasible,
    /// Its numbers or its length are past what can be handled safely.
    too_large
};

inline constexpr std::array<std::string_view, 6> skip_names{
    "redundant", "continuous", "unbounded_column", "integral", "infeasible", "too_large"};

namespace detail {

/// How rows become knapsacks. `SeparatorOptions` explains the fields of the same names.
struct RowOptions {
    double tolerance = 0;
    bool integers = false;
    bool groups = false;
    bool divide_by_gcd = true;
    bool totals = false;
};

/// How many rows gave a knapsack, and how many did not, by `Skip`.
struct RowCounts {
    std::int64_t usable = 0;
    std::array<std::int64_t, skip_names.size()> skipped{};
};

}  // namespace detail
}  // namespace exactlift
