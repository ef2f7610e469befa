#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/model.hpp"

namespace exactlift::detail {

/// A sum that keeps what each addition rounds away (Neumaier's method).
class CarefulSum {
public:
    void add(double term) {
        const double next = sum_ + term;
        lost_ += std::abs(sum_) >= std::abs(term) ? (sum_ - next) + term : (term - next) + sum_;
        sum_ = next;
    }
    [[nodiscard]] double value() const { return sum_ + lost_; }

private:
    double sum_ = 0;
    double lost_ = 0;
};

/// By how much a number may differ from what its author meant. Small integers are meant as they
/// are.
inline double doubt_about(double number) {
    const bool exact = is_integral(number) && std::abs(number) < exact_integers;
    return exact ? 0 : 4 * std::numeric_limits<double>::epsilon() * std::abs(number);
}

/// By how much a solution may exceed a side. A row of tiny coefficients gets a tiny allowance, so
/// that scaling a row down does not switch it off.
inline double allowance_for(const Side& side, double tolerance) {
    double largest = side.terms.empty() ? 1 : 0;
    for (const Term term : side.terms) largest = std::max(largest, std::abs(term.coefficient));
    return (tolerance * std::min(largest, 1.0)) + doubt_about(side.rhs);
}

/// A copy of the user's model, as a minimisation. It alone decides what counts as a solution.
class GivenModel {
public:
    GivenModel(const Model& model, std::vector<double> costs, double offset, double tolerance)
        : indptr_(model.indptr.begin(), model.indptr.end()),
          indices_(model.indices.begin(), model.indices.end()),
          data_(model.data.begin(), model.data.end()),
          row_lower_(model.row_lower.begin(), model.row_lower.end()),
          row_upper_(model.row_upper.begin(), model.row_upper.end()),
          columns_(read_columns(model, tolerance)),
          costs_(std::move(costs)),
          offset_(offset),
          tolerance_(tolerance) {}

    [[nodiscard]] std::span<const double> costs() const { return costs_; }
    [[nodiscard]] double offset() const { return offset_; }
    [[nodiscard]] const Column& column(Index at) const { return columns_[at]; }

    [[nodiscard]] double objective(std::span<const double> x) const {
        CarefulSum sum;
        sum.add(offset_);
        for (Index at = 0; at < std::ssize(x); ++at) sum.add(costs_[at] * x[at]);
        return sum.value();
    }

    [[nodiscard]] bool accepts(std::span<const double> x) const {
        for (Index at = 0; at < std::ssize(x); ++at) {
            const Column& column = columns_[at];
            const double slack = tolerance_ + doubt_about(x[at]);
            if (!(x[at] >= column.lower - slack && x[at] <= column.upper + slack)) return false;
            if (column.integer && std::abs(x[at] - std::round(x[at])) > slack) return false;
        }
        const Model rows{indptr_, indices_, data_, row_lower_, row_upper_};
        Side side;
        bool holds = true;
        for (Index row = 0; row < rows.rows() && holds; ++row) {
            for_each_side(rows, row, side, [&](const Side& s) { holds = holds && fits(s, x); });
        }
        return holds;
    }

    /// Moves each continuous column to the cheaper end of what its rows allow. No two of them
    /// share a row. Returns whether any moved.
    [[nodiscard]] bool use_up_slack(std::span<double> x) const {
        if (std::ranges::all_of(columns_, &Column::integer)) return false;
        std::vector<double> ways(x.size());
        for (Index at = 0; at < std::ssize(x); ++at) {
            ways[at] = costs_[at] > 0 ? x[at] - columns_[at].lower : columns_[at].upper - x[at];
        }
        const Model rows{indptr_, indices_, data_, row_lower_, row_upper_};
        Side side;
        for (Index row = 0; row < rows.rows(); ++row) {
            for_each_side(rows, row, side, [&](const Side& s) { shorten(ways, s, x); });
        }
        bool moved = false;
        for (Index at = 0; at < std::ssize(x); ++at) {
            if (columns_[at].integer || costs_[at] == 0) continue;
            if (ways[at] <= tolerance_ || std::isinf(ways[at])) continue;
            x[at] -= std::copysign(ways[at], costs_[at]);
            moved = true;
        }
        return moved;
    }

private:
    /// Limits how far each column can move towards a lower cost before it violates the side.
    void shorten(std::span<double> ways, const Side& side, std::span<const double> x) const {
        double slack = side.rhs;
        for (const auto [column, coefficient] : side.terms) slack -= coefficient * x[column];
        for (const auto [column, coefficient] : side.terms) {
            if (coefficient * costs_[column] >= 0) continue;
            ways[column] = std::min(ways[column], slack / std::abs(coefficient));
        }
    }

    [[nodiscard]] bool fits(const Side& side, std::span<const double> x) const {
        CarefulSum excess;
        excess.add(-side.rhs);
        double allowance = allowance_for(side, tolerance_);
        for (const auto [column, coefficient] : side.terms) {
            if (x[column] == 0) continue;
            excess.add(coefficient * x[column]);
            allowance += doubt_about(coefficient * x[column]);
        }
        return excess.value() <= allowance;
    }

    std::vector<std::int64_t> indptr_;
    std::vector<Index> indices_;
    std::vector<double> data_;
    std::vector<double> row_lower_;
    std::vector<double> row_upper_;
    std::vector<Column> columns_;
    std::vector<double> costs_;
    double offset_;
    double tolerance_;
};

}  // namespace exactlift::detail
