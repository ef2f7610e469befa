#pragma once

// Gives each column finitely many values, such that no solution is lost: for every solution of the
// model there is a grid point with the same binaries that costs no more, and that satisfies the
// rows, both up to the errors that the grids state.

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/search/presolve/activity.hpp"
#include "exactlift/search/presolve/completion.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail {

/// The values origin + k * step, for k from 0 to `steps`. There are none when `steps` is negative.
struct Grid {
    static constexpr double most_steps = 0x1p24;

    double origin = 0;
    double step = 1;
    Weight steps = 0;
    /// How far the grid point that stands for a value can lie over it, and under it.
    double over = 0;
    double under = 0;

    static Grid empty() { return {0, 1, -1}; }
    [[nodiscard]] double last() const { return origin + (static_cast<double>(steps) * step); }
    /// By how much a term can be larger at the grid point than at the value that it stands for.
    [[nodiscard]] double error_of(double coefficient) const {
        return coefficient > 0 ? coefficient * over : -coefficient * under;
    }
};

/// The grids of the integer columns, which are exact. Each keeps the values that its rows allow,
/// and goes no further from its cheaper end than some row may ask.
class IntegerGrids {
public:
    explicit IntegerGrids(const GivenModel& model) : model_(&model) {
        for (Index at = 0; at < model.columns() && limits_.empty(); ++at) {
            if (is_wide(at)) limits_.resize(model.columns());
        }
        if (!limits_.empty()) model.for_each_side([&](const Side& side) { collect(side); });
    }

    /// Also for a fixed column of any kind.
    [[nodiscard]] Grid of(Index at) const {
        constexpr double farthest = 1e15;
        const Column& column = model_->column(at);
        if (!(column.lower <= column.upper)) return Grid::empty();
        if (!is_wide(at)) return {column.lower, 1, column.lower < column.upper ? 1 : 0};
        const Limits& limits = limits_[at];
        double first = std::max(column.lower, std::ceil(limits.lower));
        double last = std::min(column.upper, std::floor(limits.upper));
        if (first > last) return Grid::empty();
        const double cost = model_->costs()[at];
        if (cost >= 0 && std::isfinite(first)) {
            last = std::clamp(std::ceil(limits.enough), first, last);
        } else if (cost <= 0 && std::isfinite(last)) {
            first = std::clamp(std::floor(limits.little_enough), first, last);
        }
        if (!std::isfinite(last - first))
            decline("variable ", model_->column_number(at), " has no finite bounds; give it some");
        if (last - first > Grid::most_steps || std::abs(first) > farthest) {
            decline("variable ", model_->column_number(at),
                    " can take too many values; tighten its bounds");
        }
        return {first + 0.0, 1, static_cast<Weight>(last - first)};
    }

private:
    /// What the rows say of one column, as the other columns range over their bounds.
    struct Limits {
        /// Every solution lies between these.
        double lower = -infinity;
        double upper = infinity;
        /// No row ever asks for more than `enough`, or for less than `little_enough`.
        double enough = -infinity;
        double little_enough = infinity;
    };

    [[nodiscard]] bool is_wide(Index at) const {
        const Column& column = model_->column(at);
        return column.integer && column.upper - column.lower > 1;
    }

    /// Each quotient is rounded away from the values that it rules out.
    void collect(const Side& side) {
        const auto wide = [&](Term term) { return is_wide(term.column); };
        if (std::ranges::none_of(side.terms, wide)) return;
        const double allowance = model_->allowance(side);
        Slack most_left(side.rhs, Slack::At::least);
        Slack least_left(side.rhs, Slack::At::most);
        for (const auto [at, coefficient] : side.terms) {
            most_left.add(coefficient, model_->column(at));
            least_left.add(coefficient, model_->column(at));
        }
        for (const auto [at, coefficient] : side.terms) {
            if (!is_wide(at)) continue;
            double loose = most_left.without(coefficient, model_->column(at)).value();
            loose += allowance + (4 * epsilon * std::abs(loose));
            const double tight = least_left.without(coefficient, model_->column(at)).value();
            Limits& limits = limits_[at];
            if (coefficient > 0) {
                limits.upper = std::min(limits.upper, quotient_up(loose, coefficient));
                limits.little_enough =
                    std::min(limits.little_enough, quotient_down(tight, coefficient));
            } else {
                limits.lower = std::max(limits.lower, quotient_down(loose, coefficient));
                limits.enough = std::max(limits.enough, quotient_up(tight, coefficient));
            }
        }
    }

    const GivenModel* model_;
    std::vector<Limits> limits_;
};

/// The grid of a continuous column, such as overtime or a makespan.
///
/// Write t for the column, or for its negative if more is cheaper. Once the integers are chosen, t
/// is best at the largest of its lower ends: its bound, and base + sum rate * k for each side that
/// holds it up, where k counts the steps of an integer. If all those ends lie close to the
/// multiples of one unit, that unit is the step, and the grid states how close. Otherwise the grid
/// is a fine one, and t is rounded down to it, which is the side that favours t.
class ContinuousGrid {
public:
    ContinuousGrid(const GivenModel& model, const Completion::Dependent& dependent,
                   std::span<const Grid> grids) {
        const Column& column = model.column(dependent.column);
        const auto holds_up = [&](const Side& s) { return dependent.term_in(s).coefficient < 0; };
        const bool has_lower_end =
            std::isfinite(column.lower) || std::ranges::any_of(dependent.sides, holds_up);
        sign_ = Interval::prefers_lower(model.costs()[dependent.column], has_lower_end) ? 1 : -1;
        bound_ = least_ = most_ = sign_ > 0 ? column.lower : -column.upper;
        double limit = (sign_ > 0 ? column.upper : -column.lower) + model.tolerance();
        play_ = model.tolerance();
        for (const Side& side : dependent.sides) {
            const double coefficient = sign_ * dependent.term_in(side).coefficient;
            const End end = read(side, dependent.column, std::abs(coefficient), grids);
            const double forgiven = model.allowance(side) / std::abs(coefficient);
            if (coefficient > 0) {
                limit = std::min(limit, forgiven - end.least);
                continue;
            }
            least_ = std::max(least_, end.least);
            most_ = std::max(most_, end.most);
            play_ = std::max(play_, forgiven);
            ends_.push_back(end);
        }
        if (ends_.empty() && std::isinf(bound_) && model.costs()[dependent.column] == 0) {
            bound_ = least_ = most_ = 0;  // it is in no row
        }
        if (!std::isfinite(most_ - least_)) {
            decline("variable ", model.column_number(dependent.column),
                    " has no finite bounds; give it some");
        }
        most_ = std::min(most_, limit + play_ + (4 * epsilon * std::abs(limit)));
    }

    [[nodiscard]] Grid grid() const {
        if (least_ > most_) return Grid::empty();
        std::optional<Grid> found = on_unit(false);
        if (!found) found = on_unit(true);
        const Grid grid = found ? *found : fine();
        if (sign_ > 0 || grid.steps < 0) return grid;
        CarefulSum origin(-grid.origin);
        origin.add_product(-grid.step, static_cast<double>(grid.steps));
        return {origin.value() + 0.0, grid.step, grid.steps, grid.under + origin.error(),
                grid.over + origin.error()};
    }

private:
    struct Rate {
        double size = 0;
        double steps = 0;
    };

    /// (rest of the side's terms - rhs) / |coefficient|, which is base + sum rate * k.
    struct End {
        double base = 0;
        std::vector<Rate> rates{};
        /// For all k: the end's range, and how far the rounding of base and rates can move it.
        double least = 0;
        double most = 0;
        double error = 0;
    };

    static End read(const Side& side, Index own, double size, std::span<const Grid> grids) {
        End end;
        CarefulSum base(-side.rhs);
        Slack most_left(side.rhs, Slack::At::least);
        Slack least_left(side.rhs, Slack::At::most);
        for (const auto [column, coefficient] : side.terms) {
            if (column == own) continue;
            const Grid& grid = grids[column];
            base.add_product(coefficient, grid.origin);
            most_left.add(coefficient, {grid.origin, grid.last()});
            least_left.add(coefficient, {grid.origin, grid.last()});
            if (grid.steps <= 0) continue;
            const Rate rate{std::abs(coefficient) / size, static_cast<double>(grid.steps)};
            end.rates.push_back(rate);
            end.error +=
                rate.steps * distance_from_multiple(std::abs(coefficient), rate.size, size);
        }
        end.base = base.value() / size;
        end.error += base.error() + distance_from_multiple(base.value(), end.base, size);
        end.error /= size;
        end.least = quotient_down(-most_left.value(), size);
        end.most = quotient_up(-least_left.value(), size);
        return end;
    }

    /// `common_unit` only proposes the step. What counts is the distance of every end from it.
    [[nodiscard]] std::optional<Grid> on_unit(bool with_bases) const {
        constexpr double closeness = 1e-4;  // in steps
        constexpr double farthest = 0x1p40;
        const double anchor = least_ == bound_ ? bound_ : ends_.front().base;
        std::vector<double> sizes;
        for (const End& end : ends_) {
            for (const Rate rate : end.rates) sizes.push_back(rate.size);
            if (with_bases && end.base != anchor) sizes.push_back(std::abs(end.base - anchor));
        }
        if (!std::ranges::all_of(sizes, [](double size) { return std::isnormal(size); })) return {};
        const double step = common_unit(sizes);
        if (step == 0) return {};
        const auto distance = [&](double number) {
            return distance_from_multiple(number, std::round(number / step), step);
        };
        double error = 0;
        for (const End& end : ends_) {
            CarefulSum shift(end.base);
            shift.add(-anchor);
            double sum = end.error + shift.error() + distance(shift.value());
            for (const Rate rate : end.rates) sum += rate.steps * distance(rate.size);
            error = std::max(error, 2 * sum);  // doubled for the rounding of this sum
        }
        if (!(error <= closeness * step)) return {};
        // Below `farthest`, the rounding of these quotients is far less than the added margin.
        const double first = std::ceil(((least_ - anchor) / step) - (10 * closeness));
        const double last = std::floor(((most_ - anchor) / step) + (10 * closeness));
        if (last - first > Grid::most_steps || std::abs(first) > farthest) return {};
        if (first > last) return Grid::empty();
        CarefulSum origin(anchor);
        origin.add_product(first, step);
        error += origin.error();
        return Grid{origin.value() + 0.0, step, static_cast<Weight>(last - first), error, error};
    }

    [[nodiscard]] Grid fine() const {
        constexpr double parts = 128;
        if (least_ == most_) return {least_, 1, 0};
        // Each further bit makes the blocks slower, so a step is only small beside the rates.
        double size = most_ - least_;
        for (const End& end : ends_) {
            std::vector<Rate> rates = end.rates;
            std::ranges::sort(rates, {}, &Rate::size);
            if (!rates.empty()) size = std::min(size, rates[(rates.size() - 1) / 2].size);
        }
        size = std::max({size / parts, 4 * (most_ - least_) / Grid::most_steps, 1e-300});
        const double step = std::ldexp(1.0, std::ilogb(size));
        return {least_, step, static_cast<Weight>((most_ - least_) / step) + 1, 0, step};
    }

    double sign_ = 1;
    double bound_ = 0;
    // The range of t's best value:
    double least_ = 0;
    double most_ = 0;
    /// How far the tolerance lets t lie below its best value.
    double play_ = 0;
    std::vector<End> ends_;
};

inline std::vector<Grid> find_grids(const GivenModel& model, const Completion& completion) {
    const IntegerGrids integers(model);
    std::vector<Grid> grids(model.columns());
    for (Index at = 0; at < model.columns(); ++at) {
        if (!is_continuous(model.column(at))) grids[at] = integers.of(at);
    }
    for (const Completion::Dependent& dependent : completion.dependents()) {
        grids[dependent.column] = ContinuousGrid(model, dependent, grids).grid();
    }
    return grids;
}

}  // namespace exactlift::detail
