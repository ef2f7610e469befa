#pragma once

// Steps that replace a column by what an equation says of it.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/steps/step.hpp"

namespace exactlift::detail {

/// With a y + rest = b, puts y = (b - rest) / a into the objective and the other rows. The equation
/// stays, as the bounds of y on the rest. If y is an integer, that is given up, which only loosens.
inline void substitute(WorkingModel& model, Postsolve& postsolve, Cell pivot) {
    const Index row = pivot.row;
    const WorkingModel::Variable column = model.column(pivot.column);
    const Ball gap = model.row(row).upper - model.row(row).lower;
    const Ball rhs = model.row(row).lower + Ball{0, gap.size()};
    postsolve.note_derived(model, pivot.column, std::array{row});
    std::vector<Cell> uses;
    for (const Cell& cell : model.in_column(pivot.column)) {
        if (cell.row != row) uses.push_back(cell);
    }
    model.remove_column(pivot.column);
    std::vector<Cell> rest;
    for (const Cell& cell : model.in_row(row)) rest.push_back(cell);
    // Of the two orders of the operations, one is often exact.
    const auto times = [&](Ball factor, Ball number) {
        const Ball one = number / pivot.coefficient * factor;
        const Ball other = one.error == 0 ? one : factor / pivot.coefficient * number;
        return other.error < one.error ? other : one;
    };
    for (const Cell& use : uses) {
        model.move_to_sides(use.row, times(use.coefficient, rhs));
        for (const Cell& cell : rest) {
            const Ball before = model.coefficient(use.row, cell.column);
            model.set_coefficient(use.row, cell.column,
                                  before - times(use.coefficient, cell.coefficient));
        }
    }
    if (!column.cost.is_zero()) {
        model.add_constant(times(column.cost, rhs));
        for (const Cell& cell : rest) {
            model.set_cost(cell.column,
                           model.column(cell.column).cost - times(column.cost, cell.coefficient));
        }
    }
    const bool is_positive = pivot.value() > 0;
    const auto side = [&](double bound) { return rhs - (pivot.coefficient * Ball{bound}); };
    model.set_side(row, 1, side(is_positive ? column.lower : column.upper));
    model.set_side(row, -1, -side(is_positive ? column.upper : column.lower));
}

/// Divides a row of integers by one of its coefficients, if that makes them all nearly whole, and
/// rounds it. An integer point that the tolerance lets in stays in, and then holds the row exactly.
/// Otherwise a substitution could multiply what the tolerance forgives.
inline bool make_whole(WorkingModel& model, Cell unit) {
    if (!unit.coefficient.is_sharp()) return false;
    const Ball size = unit.value() > 0 ? unit.coefficient : -unit.coefficient;
    Ball doubt = Ball{model.row(unit.row).allowance} / size;
    std::vector<Term> whole;
    for (const Cell& cell : model.in_row(unit.row)) {
        const Column& column = model.column(cell.column);
        const Ball ratio = cell.column == unit.column ? Ball{std::copysign(1.0, unit.value())}
                                                      : cell.coefficient / size;
        if (!column.integer || !is_nearly_whole(ratio.value)) return false;
        whole.push_back({cell.column, std::round(ratio.value)});
        const double distance = (ratio - Ball{whole.back().coefficient}).size();
        if (distance > 0)
            doubt = doubt + Ball{0, 2 * distance * std::max(-column.lower, column.upper)};
    }
    std::array<double, 2> sides{};
    for (const int sign : {1, -1}) {
        const Ball side = model.row(unit.row).side(sign);
        const Ball loose =
            (Ball{side.value, side.error + rounding_error(side.value)} / size) + doubt;
        if (!(loose.error < 0.1)) return false;
        sides[sign > 0 ? 1 : 0] = std::floor(loose.upper());
    }
    for (const auto [column, coefficient] : whole)
        model.set_coefficient(unit.row, column, {coefficient});
    model.renew_allowance(unit.row);
    model.set_side(unit.row, -1, {sides[0]});
    model.set_side(unit.row, 1, {sides[1]});
    return true;
}

/// Substitutes an integer only if it then comes out whole. Returns whether it did.
inline bool try_to_substitute(WorkingModel& model, Postsolve& postsolve, Cell pivot) {
    if (model.column(pivot.column).integer) {
        const WorkingModel::Row& row = model.row(pivot.row);
        if (!make_whole(model, pivot) || row.lower.value != row.upper.value) return false;
        pivot.coefficient = model.coefficient(pivot.row, pivot.column);
    }
    substitute(model, postsolve, pivot);
    return true;
}

/// Whether a continuous column makes up what a count of integers lacks, as that of an unserved job
/// does: the row's coefficients have exactly one size, and its side is a nonzero multiple of that.
inline bool completes_a_count(const WorkingModel& model, const Cell& own) {
    const WorkingModel::Row& row = model.row(own.row);
    if (model.column(own.column).integer || !(row.upper - row.lower).is_zero() ||
        row.upper.value == 0)
        return false;
    const Ball count = row.upper / own.coefficient;
    return count.error == 0 && is_integral(count.value) &&
           !model.in_row(own.row).any([&](const Cell& cell) {
               return cell.coefficient.error != 0 ||
                      std::abs(cell.value()) != std::abs(own.value()) ||
                      (cell.column != own.column && !model.column(cell.column).integer);
           });
}

/// Such a column is whole in every solution. As an integer it becomes one more option of its job.
struct WholeSlacks {
    static constexpr std::string_view name = "whole slacks";

    static std::int64_t apply(WorkingModel& model, Postsolve& /*postsolve*/) {
        return count_changes(model.columns(), [&](Index at) {
            const Column column = model.column(at);
            const auto completes = [&](const Cell& cell) { return completes_a_count(model, cell); };
            if (column.integer || !model.in_column(at).any(completes)) return false;
            model.set_column(at, {-infinity, infinity, true});
            model.tighten(at, column.lower - (2 * model.tolerance()),
                          column.upper + (2 * model.tolerance()));
            return true;
        });
    }
};

/// A column that an equation defines, such as a total cost or a load. Those that add the fewest
/// nonzeros go first, so that a chain costs about its length.
class DefinedColumns {
public:
    static constexpr std::string_view name = "defined variables";

    explicit DefinedColumns(const WorkingModel& model)
        : fill_left_(least_fill + (fill_per_cell * model.cells())) {}

    std::int64_t apply(WorkingModel& model, Postsolve& postsolve) {
        using Candidate = std::pair<std::int64_t, Index>;
        std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
        for (Index row = 0; row < model.rows(); ++row) {
            if (model.row(row).is_equation()) queue.emplace(0, row);
        }
        ordinary_cost_.reset();
        std::int64_t count = 0;
        while (!queue.empty()) {
            const auto [estimate, row] = queue.top();
            queue.pop();
            const std::optional<Cell> pivot = pivot_of(model, row);
            if (!pivot) continue;
            const std::int64_t fill =
                std::int64_t{model.row(row).size} * (model.column(pivot->column).size - 1);
            if (fill > estimate) {
                queue.emplace(fill, row);
            } else if (fill <= fill_left_ && try_to_substitute(model, postsolve, *pivot)) {
                fill_left_ -= fill;
                ++count;
            }
        }
        return count;
    }

private:
    /// All substitutions together may add so many nonzeros.
    static constexpr std::int64_t least_fill = 100'000;
    static constexpr std::int64_t fill_per_cell = 10;

    static double rate_of(const WorkingModel& model, const Cell& cell) {
        return std::abs(model.column(cell.column).cost.value / cell.value());
    }

    /// The column in fewest rows, and then the cheapest. It must stand out in the equation, since
    /// one of many alike, such as a count in a demand, is no helper.
    std::optional<Cell> pivot_of(const WorkingModel& model, Index row) {
        Index positive = 0;
        std::vector<const Cell*> wide;
        for (const Cell& cell : model.in_row(row)) {
            positive += cell.value() > 0 ? 1 : 0;
            if (!model.is_binary(cell.column)) wide.push_back(&cell);
        }
        if (wide.empty() || !model.row(row).is_equation()) return std::nullopt;
        const auto is_unfit = [&](const Cell* cell) {
            const Column& column = model.column(cell->column);
            const bool is_alone =
                (cell->value() > 0 ? positive : model.row(row).size - positive) == 1;
            const bool stands_out =
                wide.size() == 1 || is_alone || model.column(cell->column).size == 1;
            return !stands_out || (wide.size() == 1 && completes_a_count(model, *cell)) ||
                   is_penalty(model, *cell, is_alone) || !cell->coefficient.is_sharp() ||
                   column.lower == column.upper;
        };
        const Cell* best = nullptr;
        const auto rank = [&](const Cell* cell) {
            const WorkingModel::Variable& column = model.column(cell->column);
            return std::tuple(column.integer, column.size, rate_of(model, *cell));
        };
        for (const Cell* cell : wide) {
            if (!is_unfit(cell) && (best == nullptr || rank(cell) < rank(best))) best = cell;
        }
        return best != nullptr ? std::optional(*best) : std::nullopt;
    }

    /// A huge penalty, such as that of an unserved job, would become a huge constant less huge
    /// rewards, in which the other costs drown. A column that has its sign to itself, or whose own
    /// cost is ordinary, is more likely a total.
    bool is_penalty(const WorkingModel& model, const Cell& own, bool is_alone) {
        const double constant = rate_of(model, own) * std::abs(model.row(own.row).upper.value);
        if (constant == 0) return false;
        if (!ordinary_cost_) ordinary_cost_ = ordinary_cost(model);
        const bool is_total =
            is_alone || std::abs(model.column(own.column).cost.value) <= *ordinary_cost_;
        const double huge = (is_total ? 1e6 : 1e3) * *ordinary_cost_;
        return constant > huge && model.in_row(own.row).any([&](const Cell& cell) {
            const double reward = rate_of(model, own) * std::abs(cell.value());
            return reward > huge && reward <= 2 * constant;
        });
    }

    std::optional<double> ordinary_cost_;
    std::int64_t fill_left_;
};

/// A binary that equals another, or its complement. A job with two options looks the same, and must
/// keep its row. It is known by its two options, of which exactly one is taken, both taking room.
struct CopiedBinaries {
    static constexpr std::string_view name = "copied variables";

    static std::int64_t apply(WorkingModel& model, Postsolve& postsolve) {
        std::vector<std::optional<bool>> is_weighted;
        // Whether the cell's term does so as it moves this way, 1 for up and -1 for down.
        const auto takes_room = [&](const Cell& own, int way) {
            is_weighted.resize(model.rows());
            return model.in_column(own.column).any([&](const Cell& cell) {
                std::optional<bool>& known = is_weighted[cell.row];
                if (!known) known = common_size(model, cell.row) == 0;
                return *known && model.locks(cell, own.value() > 0 ? way : -way);
            });
        };
        return count_changes(model.rows(), [&](Index row) {
            if (model.row(row).size != 2 || !model.row(row).is_equation() ||
                common_size(model, row) == 0) {
                return false;
            }
            for (const Cell& cell : model.in_row(row)) {
                // One in no other row is a choice of its own, such as leaving a job undone.
                if (model.column(cell.column).size == 1 && !model.row(row).upper.is_zero())
                    return false;
            }
            for (const Cell& cell : model.in_row(row)) {
                if (!takes_room(cell, 1) && !takes_room(cell, -1))
                    return try_to_substitute(model, postsolve, cell);
            }
            const auto are_options = [&](int way) {
                return !model.in_row(row).any([&](const Cell& c) { return !takes_room(c, way); });
            };
            return !are_options(1) && !are_options(-1) &&
                   try_to_substitute(model, postsolve, *model.in_row(row));
        });
    }
};

}  // namespace exactlift::detail
