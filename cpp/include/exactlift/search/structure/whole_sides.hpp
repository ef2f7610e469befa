#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/model_builder.hpp"
#include "exactlift/search/structure/split_rows.hpp"

namespace exactlift::detail::split {

/// A row whose lanes are integers with coefficients of one size counts them, so its sides can be
/// rounded: `x + z <= 7.5 y` is `x + z <= 7 y`. That loses no solution, and keeps the flows whole.
class WholeSides {
public:
    /// The model with the same columns and such rows rounded. Nothing if none needs it.
    static std::optional<GivenModel> round(const SplitRows& rows) {
        const GivenModel& given = rows.model();
        Index first = 0;
        while (first < given.rows() && !rounded(rows, first)) ++first;
        if (first == given.rows()) return std::nullopt;
        ModelBuilder builder(given);
        std::vector<Index> place;
        place.reserve(given.columns());
        for (Index at = 0; at < given.columns(); ++at)
            place.push_back(builder.add_column(at, given.column(at), given.costs()[at]));
        for (Index row = 0; row < given.rows(); ++row) {
            const std::optional<Counting> own = rounded(rows, row);
            if (!own) {
                builder.copy_row(row, place);
                continue;
            }
            rows.for_each(Role::lane, row, [&](Index at, double coefficient) {
                builder.add_term(at, std::copysign(1.0, coefficient));
            });
            rows.for_each(Role::gate, row,
                          [&](Index at, double) { builder.add_term(at, own->gate); });
            builder.end_row(row, own->lower, own->upper);
        }
        return std::move(builder).build(0);
    }

private:
    /// The sides of a row with coefficients of size 1, and the coefficient of its gate.
    struct Counting {
        double lower = 0;
        double upper = 0;
        double gate = 0;
    };

    static std::optional<Counting> rounded(const SplitRows& rows, Index row) {
        constexpr double largest = 1e9;
        const RowShape& shape = rows[row];
        const bool has_both = shape.lower > -infinity && shape.upper < infinity;
        if (shape.lanes < 2 || shape.gates > (has_both ? 0 : 1)) return std::nullopt;
        const double size = rows.common_size(row, true);
        if (size == 0) return std::nullopt;
        double gate = 0;
        rows.for_each(Role::gate, row, [&](Index, double coefficient) { gate = coefficient; });
        bool is_new = false;
        bool is_safe = true;
        const auto most = [&](double side, double less) {
            if (std::isinf(side)) return side;
            const double count = (side - less) / size;
            const double error = 8 * epsilon * (std::abs(side) + std::abs(less)) / size;
            const double whole = std::floor(count + error + (rows.allowance(row) / size));
            is_new = is_new || count - whole > error;
            is_safe = is_safe && std::abs(count) < largest && error < 1e-3;
            return whole;
        };
        Counting own{-most(-shape.lower, 0), most(shape.upper, 0)};
        if (shape.upper < infinity) own.gate = own.upper - most(shape.upper, gate);
        if (shape.lower > -infinity) own.gate = own.lower + most(-shape.lower, -gate);
        return is_new && is_safe ? std::optional(own) : std::nullopt;
    }
};

}  // namespace exactlift::detail::split
