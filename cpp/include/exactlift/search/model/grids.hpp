#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/search/model/problem.hpp"

namespace exactlift::detail {

/// The values of a column that the search tries: origin + k * step, for k from 0 to `steps`.
/// There are none when `steps` is negative.
struct Grid {
    double origin = 0;
    double step = 1;
    Weight steps = 0;
};

/// Finds a finite grid for each column, such that some optimal solution lies on the grids.
///
/// A continuous column qualifies when no other shares a row with it. Once the integers are chosen,
/// its rows then confine it to an interval, and it is best at one end. So it needs only the
/// multiples of a unit that divides every possible end. Overtime and makespan columns are like
/// that.
class GridFinder {
public:
    /// `costs` are those of a minimisation.
    GridFinder(const Model& model, std::span<const double> costs, double tolerance)
        : costs_(costs), columns_(read_columns(model, tolerance)), limits_(columns_.size()) {
        if (std::ranges::none_of(columns_, is_wide)) return;
        Side side;
        for (Index row = 0; row < model.rows(); ++row) {
            for_each_side(model, row, side, [&](const Side& s) {
                collect_ends(s);
                collect_limits(s);
            });
        }
    }

    [[nodiscard]] std::vector<Grid> find() {
        std::vector<Grid> grids;
        grids.reserve(columns_.size());
        for (Index at = 0; at < std::ssize(columns_); ++at) grids.push_back(grid_of(at));
        return grids;
    }

private:
    static constexpr double most_steps = 0x1p24;
    static constexpr double farthest = 1e15;

    /// What the rows say of one column, as the other columns range over their bounds.
    struct Limits {
        /// Every solution lies between these.
        double lower = -infinity;
        double upper = infinity;
        /// No row ever asks for more than `enough`, or for less than `little_enough`.
        double enough = -infinity;
        double little_enough = infinity;
        /// Numbers of which every end of a continuous column's interval is a whole combination.
        std::vector<double> ends;
    };

    /// A sum from which one term can be taken out again, even an infinite one.
    struct Sum {
        double finite = 0;
        double size = 0;
        int infinite = 0;

        void add(double term) {
            if (std::isinf(term)) {
                ++infinite;
                return;
            }
            finite += term;
            size += std::abs(term);
        }
        /// The rest, erring in the direction given by `sign`.
        [[nodiscard]] double without(double term, double sign) const {
            constexpr double rounding = 1e-9;
            if (infinite > (std::isinf(term) ? 1 : 0)) return sign * infinity;
            return finite - (std::isinf(term) ? 0 : term) + (sign * rounding * size);
        }
    };

    static bool is_continuous(const Column& column) {
        return !column.integer && column.lower < column.upper;
    }
    static bool is_wide(const Column& column) {
        return is_continuous(column) || column.upper - column.lower > 1;
    }

    void collect_ends(const Side& side) {
        const auto continuous = [&](Term term) { return is_continuous(columns_[term.column]); };
        const auto own = std::ranges::find_if(side.terms, continuous);
        if (own == side.terms.end()) return;
        if (std::any_of(own + 1, side.terms.end(), continuous)) {
            decline("constraint ", side.row, " has several continuous variables");
        }
        std::vector<double>& ends = limits_[own->column].ends;
        double rhs = side.rhs;
        for (const Term term : side.terms) {
            const Column& column = columns_[term.column];
            if (column.integer) {
                ends.push_back(std::abs(term.coefficient / own->coefficient));
            } else if (!continuous(term)) {
                rhs -= term.coefficient * column.lower;
            }
        }
        ends.push_back(std::abs(rhs / own->coefficient));
    }

    void collect_limits(const Side& side) {
        const auto extreme = [&](Term term, double sign) {
            const Column& column = columns_[term.column];
            return term.coefficient * (term.coefficient * sign > 0 ? column.upper : column.lower);
        };
        Sum least;
        Sum most;
        for (const Term term : side.terms) {
            least.add(extreme(term, -1));
            most.add(extreme(term, 1));
        }
        for (const Term term : side.terms) {
            if (!is_wide(columns_[term.column])) continue;
            const double loose =
                (side.rhs - least.without(extreme(term, -1), -1)) / term.coefficient;
            const double tight = (side.rhs - most.without(extreme(term, 1), 1)) / term.coefficient;
            Limits& limits = limits_[term.column];
            if (term.coefficient > 0) {
                limits.upper = std::min(limits.upper, loose);
                limits.little_enough = std::min(limits.little_enough, tight);
            } else {
                limits.lower = std::max(limits.lower, loose);
                limits.enough = std::max(limits.enough, tight);
            }
        }
    }

    double step_of(Index at) {
        const Column& column = columns_[at];
        if (column.integer) return 1;
        std::vector<double>& ends = limits_[at].ends;
        ends.insert(ends.end(), {std::abs(column.lower), std::abs(column.upper)});
        std::erase_if(ends, [](double end) { return end == 0 || std::isinf(end); });
        const double step = common_unit(ends);
        if (step == 0) decline("continuous variable ", at, " can take too many values");
        return step;
    }

    Grid grid_of(Index at) {
        const Column& column = columns_[at];
        if (!(column.lower <= column.upper)) return {0, 1, -1};
        if (!is_wide(column)) return {column.lower, 1, column.lower < column.upper ? 1 : 0};
        const double step = step_of(at);
        const Limits& limits = limits_[at];
        double first = std::max(std::round(column.lower / step), std::floor(limits.lower / step));
        double last = std::min(std::round(column.upper / step), std::ceil(limits.upper / step));
        if (first > last) return {0, 1, -1};
        // It never pays to go further than any row asks.
        if (costs_[at] >= 0 && std::isfinite(first)) {
            last = std::clamp(std::ceil(limits.enough / step), first, last);
        } else if (costs_[at] <= 0 && std::isfinite(last)) {
            first = std::clamp(std::floor(limits.little_enough / step), first, last);
        }
        if (!std::isfinite(last - first)) decline("variable ", at, " has no finite bounds");
        if (last - first > most_steps || std::abs(first) > farthest) {
            decline("variable ", at, " can take too many values");
        }
        return {first * step, step, static_cast<Weight>(last - first)};
    }

    std::span<const double> costs_;
    std::vector<Column> columns_;
    std::vector<Limits> limits_;
};

}  // namespace exactlift::detail
