#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/rows/model.hpp"

namespace exactlift::detail {

/// The rows of the form y <= u x + d and y >= l x + d, with y continuous and x binary.
class VariableBounds {
public:
    /// sign * y >= slope * x + intercept, where the key says which y and which sign.
    struct Bound {
        std::size_t key = 0;
        Index binary = 0;
        double slope = 0;
        double intercept = 0;
    };

    VariableBounds(const Model& model, std::span<const Column> columns, double tolerance) {
        Side scratch;
        for (Index row = 0; row < model.rows(); ++row) {
            if (model.indptr[row + 1] - model.indptr[row] != 2) continue;
            for_each_side(model, row, scratch,
                          [&](const Side& side) { add(side, columns, tolerance); });
        }
        if (bounds_.empty()) return;
        is_bounded_.resize(2 * columns.size());
        for (const Bound& bound : bounds_) is_bounded_[bound.key] = true;
        tightest_.assign(is_bounded_.size(), none);
    }

    /// Whether `relax` can change the side. A side of two terms may be such a bound itself.
    [[nodiscard]] bool apply_to(const Side& side) const {
        const auto is_bounded = [&](Term term) { return is_bounded_[key_of(term)]; };
        return !bounds_.empty() && side.terms.size() > 2 &&
               std::ranges::any_of(side.terms, is_bounded);
    }

    /// For each continuous column and sign, picks the variable bound that is tightest at x, if one
    /// is tighter there than the column's own bound. Any choice is valid. Made once per point, it
    /// costs one pass over the bounds, however many rows hold the column.
    void choose_at(std::span<const double> x, std::span<const Column> columns) {
        const auto level = [&](const Bound& bound) {
            return (bound.slope * x[bound.binary]) + bound.intercept;
        };
        for (const Bound& bound : bounds_) tightest_[bound.key] = none;
        for (std::size_t at = 0; at < bounds_.size(); ++at) {
            const Bound& bound = bounds_[at];
            const Column& column = columns[bound.key / 2];
            const double own = bound.key % 2 == 0 ? column.lower : -column.upper;
            std::size_t& tightest = tightest_[bound.key];
            if (level(bound) > (tightest == none ? own : level(bounds_[tightest]))) tightest = at;
        }
    }

    /// Copies a side to which the bounds apply, with each continuous term replaced by its chosen
    /// bound. The left-hand side can only fall. Returns the total size of what was moved into the
    /// right-hand side.
    double relax(const Side& side, Side& relaxed) const {
        relaxed.row = side.row;
        relaxed.rhs = side.rhs;
        relaxed.terms.clear();
        double moved = 0;
        for (const Term term : side.terms) {
            const std::size_t tightest = tightest_[key_of(term)];
            if (tightest == none) {
                relaxed.terms.push_back(term);
                continue;
            }
            const Bound& chosen = bounds_[tightest];
            const double size = std::abs(term.coefficient);
            relaxed.terms.push_back({chosen.binary, size * chosen.slope});
            relaxed.rhs -= size * chosen.intercept;
            moved += size * (std::abs(chosen.intercept) + std::abs(chosen.slope));
        }
        return moved;
    }

private:
    static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

    static std::size_t key_of(Term term) {
        return (2 * static_cast<std::size_t>(term.column)) + (term.coefficient < 0 ? 1 : 0);
    }

    void add(const Side& side, std::span<const Column> columns, double tolerance) {
        if (side.terms.size() != 2) return;
        Term real = side.terms[0];
        Term binary = side.terms[1];
        if (columns[real.column].integer) std::swap(real, binary);
        if (columns[real.column].integer || !columns[binary.column].is_binary()) return;
        const double size = std::abs(real.coefficient);
        const double rhs = side.rhs + allowance_of(side.rhs, tolerance);
        const Bound bound{key_of({real.column, -real.coefficient}), binary.column,
                          binary.coefficient / size, -rhs / size};
        if (is_bound(bound.slope) && is_bound(bound.intercept)) bounds_.push_back(bound);
    }

    std::vector<Bound> bounds_;
    std::vector<bool> is_bounded_;       // by key
    std::vector<std::size_t> tightest_;  // by key, a position in bounds_
};

}  // namespace exactlift::detail
