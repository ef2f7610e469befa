#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "exactlift/search/structure/split_rows.hpp"

namespace exactlift::detail::split {

/// Upper bounds for lanes whose lower bounds are at least 0. Every solution has a counterpart
/// within them that has the same gates and costs no more. They do the work of the rows `x <= y`
/// that most people leave out.
class LaneUppers {
public:
    explicit LaneUppers(const SplitRows& rows) : rows_(&rows), model_(&rows.model()) {
        uppers_.reserve(model_->columns());
        for (Index at = 0; at < model_->columns(); ++at)
            uppers_.push_back(model_->column(at).upper);
        count_locks();
        // The bounds from a row with negative lanes rest on those from the other rows.
        for (const bool is_mixed : {false, true}) {
            for (Index row = 0; row < model_->rows(); ++row) {
                const RowKind kind = rows[row].kind;
                if (kind == RowKind::gates || (kind == RowKind::other) != is_mixed) continue;
                tighten(row, 1);
                if (is_mixed) tighten(row, -1);
            }
        }
    }

    [[nodiscard]] std::vector<double> take() && { return std::move(uppers_); }

private:
    /// The upper side of the row times `sign`.
    [[nodiscard]] double side(Index row, double sign) const {
        return sign > 0 ? (*rows_)[row].upper : -(*rows_)[row].lower;
    }

    /// For each lane, the sides that lowering it can violate.
    void count_locks() {
        locks_.resize(uppers_.size());
        for (Index row = 0; row < model_->rows(); ++row) {
            if ((*rows_)[row].kind == RowKind::limit) continue;
            rows_->for_each(Role::lane, row, [&](Index column, double coefficient) {
                locks_[column] += side(row, -coefficient) < infinity ? 1 : 0;
            });
        }
        drains_.resize(uppers_.size());
        for (Index row = 0; row < model_->rows(); ++row) {
            const double sign = can_drain(row, 1) ? 1 : -1;
            if (!can_drain(row, sign)) continue;
            rows_->for_each(Role::lane, row, [&](Index column, double coefficient) {
                drains_[column] += sign * coefficient < 0 ? 1 : 0;
            });
        }
    }

    /// Whether the row is `inflow = outflow`, and its inflow can fall freely with its outflow. The
    /// row then keeps no lane of the outflow from falling.
    [[nodiscard]] bool can_drain(Index row, double sign) const {
        const RowShape& shape = (*rows_)[row];
        if (shape.kind != RowKind::other || shape.gates > 0 || shape.lower != 0 || shape.upper != 0)
            return false;
        bool can = true;
        rows_->for_each(Role::lane, row, [&](Index at, double coefficient) {
            const Column& column = model_->column(at);
            if (sign * coefficient < 0) return;
            can = can && locks_[at] == 1 && model_->costs()[at] >= 0 && !column.integer &&
                  column.lower == 0;
        });
        return can;
    }

    /// No positive lane of the row times `sign` can pass the upper side by itself. One that costs,
    /// and that only the lower side holds up, need not pass the lower side by itself.
    void tighten(Index row, double sign) {
        CarefulSum negative;
        bool is_bounded = true;
        const auto add = [&](Index column, double coefficient) {
            if (sign * coefficient > 0) return;
            is_bounded = is_bounded && uppers_[column] < infinity;
            if (is_bounded) negative.add_product(std::abs(coefficient), uppers_[column]);
        };
        if ((*rows_)[row].gates > 0) rows_->for_each(Role::gate, row, add);
        if ((*rows_)[row].kind == RowKind::other) rows_->for_each(Role::lane, row, add);
        if (!is_bounded) return;
        const auto plus = [&](double number) {
            if (std::isinf(number)) return infinity;
            CarefulSum sum = negative;
            sum.add(number);
            return std::max(sum.upper(), 0.0);
        };
        const double room = plus(side(row, sign));
        const double need = plus(-side(row, -sign));
        const bool is_demand = (*rows_)[row].kind == RowKind::demand;
        rows_->for_each(Role::lane, row, [&](Index at, double coefficient) {
            if (sign * coefficient < 0) return;
            narrow(at, room, std::abs(coefficient), false);
            const bool can_fall = locks_[at] - (is_demand ? drains_[at] : 0) == 1;
            if (need < room && can_fall && model_->costs()[at] >= 0)
                narrow(at, need, std::abs(coefficient), true);
        });
    }

    void narrow(Index at, double amount, double coefficient, bool must_reach) {
        double& upper = uppers_[at];
        if (!(amount < upper * coefficient * (1 + epsilon))) return;
        const Column& column = model_->column(at);
        double most = coefficient == 1 ? amount : quotient_up(amount, coefficient);
        if (column.integer)
            most = must_reach ? std::ceil(most) : std::floor(most + model_->tolerance());
        upper = std::min(upper, std::max(most, column.lower));
    }

    const SplitRows* rows_;
    const GivenModel* model_;
    std::vector<double> uppers_;
    std::vector<Index> locks_;
    std::vector<Index> drains_;  // those of its locks that can drain
};

}  // namespace exactlift::detail::split
