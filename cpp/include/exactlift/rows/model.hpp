#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift {

/// row_lower <= A x <= row_upper and col_lower <= x <= col_upper, with A in compressed sparse rows.
/// A bound of 1e20 or more in size is no bound. A view: a Separator copies what it needs.
struct Model {
    std::span<const std::int64_t> indptr{};
    std::span<const Index> indices{};
    std::span<const double> data{};
    std::span<const double> row_lower{};
    std::span<const double> row_upper{};
    std::span<const double> col_lower{};
    std::span<const double> col_upper{};
    /// Nonzero for an integer column.
    std::span<const std::uint8_t> integer{};

    [[nodiscard]] Index rows() const { return static_cast<Index>(indptr.size()) - 1; }
    [[nodiscard]] Index columns() const { return static_cast<Index>(col_lower.size()); }
};

namespace detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

inline bool is_bound(double bound) {
    return std::abs(bound) < 1e20;
}

/// By how much a solver lets a row exceed its right-hand side.
inline double allowance_of(double rhs, double tolerance) {
    return tolerance * std::max(1.0, std::abs(rhs));
}

struct Term {
    Index column = 0;
    double coefficient = 0;
};

/// One side of a row, as terms . x <= rhs. A column may appear more than once.
struct Side {
    Index row = 0;
    std::vector<Term> terms;
    double rhs = 0;
};

/// A column's bounds, infinite where there is none, and whole where it is an integer.
struct Column {
    double lower = 0;
    double upper = 0;
    bool integer = false;

    [[nodiscard]] bool is_binary() const { return integer && lower == 0 && upper == 1; }
};

inline void check_numbers(const char* name, std::span<const double> numbers, std::size_t length) {
    check_length(name, numbers.size(), length);
    const auto bad = std::ranges::find_if(numbers, [](double v) { return std::isnan(v); });
    if (bad != numbers.end()) reject(name, "[", bad - numbers.begin(), "] is NaN");
}

inline void check_finite(const char* name, std::span<const double> numbers, std::size_t length) {
    check_length(name, numbers.size(), length);
    const auto bad = std::ranges::find_if(numbers, [](double v) { return !std::isfinite(v); });
    if (bad != numbers.end()) {
        reject(name, "[", bad - numbers.begin(), "] is ", *bad, "; it must be finite");
    }
}

/// Throws std::invalid_argument unless the model is well formed.
inline void check(const Model& model) {
    constexpr auto most = static_cast<std::size_t>(std::numeric_limits<Index>::max() / 2);
    if (model.indptr.size() > most || model.col_lower.size() > most) {
        exceed("matrix has more than ", most, " rows or columns");
    }
    if (model.indptr.empty() || model.indptr.front() != 0 ||
        !std::ranges::is_sorted(model.indptr) || model.indptr.back() != std::ssize(model.indices)) {
        reject("matrix indptr must rise from 0 to the number of indices, ", model.indices.size());
    }
    check_finite("matrix data", model.data, model.indices.size());
    check_numbers("row_lower", model.row_lower, model.rows());
    check_numbers("row_upper", model.row_upper, model.rows());
    check_numbers("col_lower", model.col_lower, model.columns());
    check_numbers("col_upper", model.col_upper, model.columns());
    check_length("integer", model.integer.size(), model.columns());
    for (std::size_t at = 0; at < model.indices.size(); ++at) {
        if (model.indices[at] < 0 || model.indices[at] >= model.columns()) {
            reject("matrix indices[", at, "] is ", model.indices[at], "; col_lower has ",
                   model.columns(), " columns");
        }
    }
}

inline std::vector<Column> read_columns(const Model& model, double tolerance) {
    std::vector<Column> columns;
    columns.reserve(model.columns());
    for (Index at = 0; at < model.columns(); ++at) {
        Column column{is_bound(model.col_lower[at]) ? model.col_lower[at] : -infinity,
                      is_bound(model.col_upper[at]) ? model.col_upper[at] : infinity,
                      model.integer[at] != 0};
        if (column.integer) {
            column.lower = std::ceil(column.lower - tolerance);
            column.upper = std::floor(column.upper + tolerance);
        }
        columns.push_back(column);
    }
    return columns;
}

/// Calls `use(side)` for each bounded side of the row.
template <class Use>
void for_each_side(const Model& model, Index row, Side& side, const Use& use) {
    for (const double sign : {1.0, -1.0}) {
        const double bound = sign > 0 ? model.row_upper[row] : model.row_lower[row];
        if (!is_bound(bound)) continue;
        side.row = row;
        side.rhs = sign * bound;
        side.terms.resize(model.indptr[row + 1] - model.indptr[row]);
        std::size_t count = 0;
        for (auto at = model.indptr[row]; at < model.indptr[row + 1]; ++at) {
            if (model.data[at] != 0)
                side.terms[count++] = {model.indices[at], sign * model.data[at]};
        }
        side.terms.resize(count);
        use(side);
    }
}

}  // namespace detail
}  // namespace exactlift
