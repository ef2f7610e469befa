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
///
/// The bound takes rows as exact, but integers cannot move a little to mend one that they satisfy
/// only by the tolerance. So a count's sides are also rounded outwards, and any other row of
/// integers with a number that is not whole is widened by its allowance.
class WholeSides {
public:
    /// The model with the same columns and such rows rounded. Nothing if none needs it.
    static std::optional<GivenModel> round(const SplitRows& rows) {
        const GivenModel& given = rows.model();
        Index first = 0;
        while (first < given.rows() && !is_changed(rows, first)) ++first;
        if (first == given.rows()) return std::nullopt;
        ModelBuilder builder(given);
        std::vector<Index> place;
        place.reserve(given.columns());
        for (Index at = 0; at < given.columns(); ++at)
            place.push_back(builder.add_column(at, given.column(at), given.costs()[at]));
        for (Index row = 0; row < given.rows(); ++row) {
            const std::optional<Counting> own = counting(rows, row);
            if (!own || !own->is_new) {
                const bool widens = !own && has_fractions(rows, row);
                builder.copy_row(row, place, widens ? rows.allowance(row) : 0);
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
        /// Whether that differs from the row as it is.
        bool is_new = false;
    };

    static bool is_changed(const SplitRows& rows, Index row) {
        const std::optional<Counting> own = counting(rows, row);
        return own ? own->is_new : has_fractions(rows, row);
    }

    /// Whether it is a row of integers that has a number which is not whole.
    static bool has_fractions(const SplitRows& rows, Index row) {
        const auto is_whole = [](double number) { return number == std::floor(number); };
        bool are_whole = is_whole(rows[row].lower) && is_whole(rows[row].upper);
        bool are_integers = true;
        for (const Role role : {Role::lane, Role::gate}) {
            rows.for_each(role, row, [&](Index at, double coefficient) {
                are_whole = are_whole && is_whole(coefficient);
                are_integers = are_integers && rows.model().column(at).integer;
            });
        }
        return are_integers && !are_whole;
    }

    static std::optional<Counting> counting(const SplitRows& rows, Index row) {
        constexpr double largest = 1e9;
        const RowShape& shape = rows[row];
        const bool has_both = shape.lower > -infinity && shape.upper < infinity;
        if (shape.lanes == 0 || shape.gates > (has_both ? 0 : 1)) return std::nullopt;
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
            is_new = is_new || count < whole || count - whole > error;
            is_safe = is_safe && std::abs(count) < largest && error < 1e-3;
            return whole;
        };
        Counting own{-most(-shape.lower, 0), most(shape.upper, 0)};
        if (shape.upper < infinity) own.gate = own.upper - most(shape.upper, gate);
        if (shape.lower > -infinity) own.gate = own.lower + most(-shape.lower, -gate);
        own.is_new = is_new;
        return is_safe ? std::optional(own) : std::nullopt;
    }
};

}  // namespace exactlift::detail::split
