#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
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
        std::ranges::stable_sort(bounds_, {}, &Bound::key);
    }

    /// Lower bounds on the term, each of the form |coefficient| * (slope * binary + intercept).
    [[nodiscard]] std::span<const Bound> under(Term term) const {
        return {std::ranges::lower_bound(bounds_, key_of(term), {}, &Bound::key),
                std::ranges::upper_bound(bounds_, key_of(term), {}, &Bound::key)};
    }

    /// Whether `relax` can change the side. A side of two terms may be such a bound itself.
    [[nodiscard]] bool apply_to(const Side& side) const {
        return side.terms.size() > 2 &&
               std::ranges::any_of(side.terms, [&](Term term) { return !under(term).empty(); });
    }

    /// Copies the side with each continuous term replaced by its variable bound, where that is
    /// tighter at x than the column's own bound. The left-hand side can only fall. Returns the
    /// total size of what was moved into the right-hand side.
    double relax(const Side& side, std::span<const Column> columns, std::span<const double> x,
                 Side& relaxed) const {
        relaxed.row = side.row;
        relaxed.rhs = side.rhs;
        relaxed.terms.clear();
        double moved = 0;
        for (const Term term : side.terms) {
            const Column& column = columns[term.column];
            double tightest = term.coefficient > 0 ? column.lower : -column.upper;
            const Bound* chosen = nullptr;
            for (const Bound& bound : under(term)) {
                const double level = (bound.slope * x[bound.binary]) + bound.intercept;
                if (level <= tightest) continue;
                tightest = level;
                chosen = &bound;
            }
            if (chosen == nullptr) {
                relaxed.terms.push_back(term);
                continue;
            }
            const double size = std::abs(term.coefficient);
            relaxed.terms.push_back({chosen->binary, size * chosen->slope});
            relaxed.rhs -= size * chosen->intercept;
            moved += size * (std::abs(chosen->intercept) + std::abs(chosen->slope));
        }
        return moved;
    }

private:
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
};

}  // namespace exactlift::detail
