#pragma once

// The headers of this folder read a model as its author wrote it, to tell them about it. They share
// nothing with the presolve, and no bound or proof rests on them.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/presolve/ball.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail::explain {

/// terms . x <= rhs. It follows from its row, the rows of its `definitions`, and the bounds.
struct Inequality : Side {
    enum class Role : std::uint8_t {
        /// A side of a row, with its load variables written out.
        constraint,
        /// The upper bound of a load variable, written out. Its row is the variable's definition.
        bound,
        /// A side that has a load variable in it.
        helper,
    };

    Role role = Role::constraint;
    /// 1 for the upper side of the row, and -1 for the lower.
    double sign = 1;
    bool is_equation = false;
    bool is_ranged = false;
    std::vector<Index> definitions{};
};

inline std::vector<Inequality> sides_of(const GivenModel& model) {
    const Model rows = model.matrix();
    std::vector<Inequality> sides;
    model.for_each_side([&](const Side& side) {
        const double lower = rows.row_lower[side.row];
        const double upper = rows.row_upper[side.row];
        const bool is_second = !sides.empty() && sides.back().row == side.row;
        sides.push_back({side, Inequality::Role::constraint,
                         is_bound(upper) && !is_second ? 1.0 : -1.0, lower == upper,
                         is_bound(lower) && is_bound(upper) && lower != upper});
    });
    return sides;
}

inline bool is_positive(Term term) {
    return term.coefficient > 0;
}

inline bool is_negative(Term term) {
    return term.coefficient < 0;
}

/// Whether it is binary, or a binary variable that has been fixed.
inline bool is_yes_or_no(const Column& column) {
    return column.integer && column.lower >= 0 && column.upper <= 1;
}

inline bool has_equal_weights(std::span<const Term> terms) {
    return std::ranges::all_of(
        terms, [&](Term term) { return is_near(term.coefficient, terms.front().coefficient); });
}

}  // namespace exactlift::detail::explain
