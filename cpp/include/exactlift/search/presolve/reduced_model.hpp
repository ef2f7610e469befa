#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/model_builder.hpp"
#include "exactlift/search/presolve/steps/step.hpp"
#include "exactlift/search/presolve/working_model.hpp"

namespace exactlift::detail {

/// A working model in plain numbers, loosened by all its errors.
struct ReducedModel {
    GivenModel model;
    /// For each of its columns, the one of the model as given.
    std::vector<Index> columns;
    /// A solution as given has at least this value more than its counterpart here.
    double shift = 0;
};

class ReducedModelWriter {
public:
    ReducedModelWriter(const GivenModel& given, const WorkingModel& model)
        : given_(&given),
          model_(&model),
          builder_(given),
          place_(model.columns(), no_index),
          small_error_(std::min(1e-10, 1e-12 * ordinary_cost(model))) {}

    /// Nothing if a number has overflowed, or if an error cannot be bounded.
    [[nodiscard]] std::optional<ReducedModel> write() && {
        const WorkingModel& model = *model_;
        if (model.is_infeasible()) return contradiction();
        std::vector<Index> columns;
        Ball shift = model.constant();
        for (Index at = 0; at < model.columns(); ++at) {
            if (model.column(at).is_removed) continue;
            columns.push_back(at);
            place_[at] = builder_.add_column(at, model.column(at), cost_of(at, shift));
        }
        for (Index row = 0; row < model.rows(); ++row) {
            if (!model.row(row).is_dropped) write_row(row);
        }
        if (has_failed_ || !std::isfinite(shift.lower())) return std::nullopt;
        const double offset = given_->offset().value() + shift.lower();
        return ReducedModel{std::move(builder_).build(offset), std::move(columns), shift.lower()};
    }

private:
    static double reach_of(const Column& column) { return std::max(-column.lower, column.upper); }

    /// A number that may well be whole is taken to be, because the later steps look for units.
    static Ball snapped(Ball number) {
        const double whole = std::round(number.value);
        const double distance = std::abs(whole - number.value);
        return distance > 0 && distance <= number.error ? Ball{whole, 2.5 * number.error} : number;
    }

    ReducedModel contradiction() {
        if (given_->rows() > 0) builder_.end_row(0, 1, infinity);
        if (given_->rows() == 0) builder_.add_column(0, {1, 0, true}, 0);
        return {std::move(builder_).build(0), std::vector<Index>(given_->rows() == 0 ? 1 : 0)};
    }

    /// Returns a c, and widens `loss`, such that c x - loss.error <= coefficient * x within the
    /// bounds. c moves to one end of the ball, which is all it takes where x keeps one sign.
    static double tilted(Ball coefficient, const Column& column, Ball& loss) {
        if (coefficient.error == 0) return coefficient.value;
        const bool from_below = std::isfinite(column.lower);
        const double wrong_way = std::max(from_below ? -column.lower : column.upper, 0.0);
        loss = loss + Ball{0, 2 * (coefficient.upper() - coefficient.lower()) * wrong_way};
        return from_below ? coefficient.lower() : coefficient.upper();
    }

    /// The error of a huge cost must not be charged to solutions that do not pay it.
    double cost_of(Index at, Ball& shift) {
        const WorkingModel::Variable& column = model_->column(at);
        const Ball cost = snapped(column.cost);
        has_failed_ = has_failed_ || !std::isfinite(cost.size());
        const double error = cost.error * reach_of(column);
        if (!(error <= small_error_)) return tilted(cost, column, shift);
        shift = shift + Ball{0, error};
        return cost.value;
    }

    /// A row that has lost its large terms would otherwise get less tolerance than it had. One with
    /// a continuous column is not widened, because that column would take up what was added.
    [[nodiscard]] Ball lost_allowance(Index row) const {
        for (const Cell& cell : model_->in_row(row)) {
            if (!model_->column(cell.column).integer) return {};
        }
        return {0, std::max(model_->row(row).allowance - model_->own_allowance(row), 0.0)};
    }

    void write_row(Index at) {
        const WorkingModel::Row& row = model_->row(at);
        Ball loss = lost_allowance(at);
        for (const Cell& cell : model_->in_row(at)) {
            has_failed_ = has_failed_ || !std::isfinite(cell.coefficient.size());
            if (cell.coefficient.error == 0) continue;
            loss = loss +
                   Ball{0, snapped(cell.coefficient).error * reach_of(model_->column(cell.column))};
        }
        if (std::isfinite(loss.error)) {
            for (const Cell& cell : model_->in_row(at)) {
                builder_.add_term(place_[cell.column], snapped(cell.coefficient).value);
            }
            return builder_.end_row(at, -loosened(row.side(-1), loss), loosened(row.side(1), loss));
        }
        for (const int sign : {1, -1}) {
            if (row.has_side(sign)) write_side(at, sign);
        }
    }

    /// For a row with an inexact coefficient on an unbounded column.
    void write_side(Index at, int sign) {
        Ball loss = lost_allowance(at);
        for (const Cell& cell : model_->in_row(at)) {
            const Ball coefficient = sign > 0 ? cell.coefficient : -cell.coefficient;
            builder_.add_term(place_[cell.column],
                              tilted(coefficient, model_->column(cell.column), loss));
        }
        builder_.end_row(at, -infinity, loosened(model_->row(at).side(sign), loss));
    }

    double loosened(Ball side, Ball loss) {
        if (!side.is_finite() && side.value > 0) return infinity;
        const double result = (side + loss).upper();
        has_failed_ = has_failed_ || !std::isfinite(result);
        return result;
    }

    const GivenModel* given_;
    const WorkingModel* model_;
    ModelBuilder builder_;
    std::vector<Index> place_;
    double small_error_;
    bool has_failed_ = false;
};

}  // namespace exactlift::detail
