#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail::split {

enum class Role : std::uint8_t { fixed, gate, lane };

enum class RowKind : std::uint8_t {
    /// It has no lane.
    gates,
    /// Positive lanes are at most a number >= 0, plus what gates add.
    limit,
    /// Positive lanes alone are at least a positive number.
    demand,
    other,
};

/// A row times `sign`, with its fixed columns moved to the sides.
struct RowShape {
    double lower = -infinity;
    double upper = infinity;
    Index lanes = 0;
    Index gates = 0;
    std::int8_t sign = 1;
    RowKind kind = RowKind::other;
};

/// Tells the gates of a model from its lanes, and the kinds of its rows. Any binary may be taken
/// for a gate, so a wrong guess costs only time.
class SplitRows {
public:
    explicit SplitRows(const GivenModel& model) : model_(&model), matrix_(model.matrix()) {
        roles_.reserve(model.columns());
        for (Index at = 0; at < model.columns(); ++at) {
            const Column& column = model.column(at);
            roles_.push_back(column.lower == column.upper ? Role::fixed : Role::lane);
            is_binary_.push_back(column.is_binary() ? 1 : 0);
        }
        shapes_.reserve(model.rows());
        for (Index row = 0; row < model.rows(); ++row) shapes_.push_back(sides_of(row));
        find_gates();
        for (Index row = 0; row < model.rows(); ++row) classify(row);
    }

    [[nodiscard]] const GivenModel& model() const { return *model_; }
    [[nodiscard]] Role role(Index column) const { return roles_[column]; }
    [[nodiscard]] const RowShape& operator[](Index row) const { return shapes_[row]; }

    /// Calls `use(column, coefficient)` for the row's columns of one role, with the row's sign.
    template <class Use>
    void for_each(Role role, Index row, const Use& use) const {
        const double sign = shapes_[row].sign;
        for (auto at = matrix_.indptr[row]; at < matrix_.indptr[row + 1]; ++at) {
            const Index column = matrix_.indices[at];
            if (roles_[column] == role) use(column, sign * matrix_.data[at]);
        }
    }

    /// The size that the coefficients of all the row's lanes have, or 0 if they differ or if one
    /// that should be an integer is not.
    [[nodiscard]] double common_size(Index row, bool of_integers) const {
        double least = infinity;
        double most = 0;
        for_each(Role::lane, row, [&](Index at, double coefficient) {
            least = std::min(
                least, !of_integers || model_->column(at).integer ? std::abs(coefficient) : 0);
            most = std::max(most, std::abs(coefficient));
        });
        return least == most ? most : 0;
    }

    /// As `GivenModel::allowance`, without the rounding.
    [[nodiscard]] double allowance(Index row) const {
        double largest = matrix_.indptr[row] == matrix_.indptr[row + 1] ? 1 : 0;
        for (auto at = matrix_.indptr[row]; at < matrix_.indptr[row + 1]; ++at)
            largest = std::max(largest, std::abs(matrix_.data[at]));
        return model_->tolerance() * std::min(largest, 1.0);
    }

private:
    [[nodiscard]] RowShape sides_of(Index row) const {
        CarefulSum moved;
        for (auto at = matrix_.indptr[row]; at < matrix_.indptr[row + 1]; ++at) {
            const Index column = matrix_.indices[at];
            if (roles_[column] == Role::fixed)
                moved.add_product(-matrix_.data[at], model_->column(column).lower);
        }
        const auto with = [&](double side) {
            CarefulSum sum = moved;
            sum.add(side);
            return sum;
        };
        const double lower = matrix_.row_lower[row];
        const double upper = matrix_.row_upper[row];
        RowShape shape{is_bound(lower) ? with(lower).lower() : -infinity,
                       is_bound(upper) ? with(upper).upper() : infinity};
        if (shape.upper == infinity) negate(shape);
        return shape;
    }

    static void negate(RowShape& shape) {
        shape.sign = static_cast<std::int8_t>(-shape.sign);
        shape.lower = -std::exchange(shape.upper, -shape.lower);
    }

    /// Whether it has one side, which binaries alone loosen, and which holds when all is 0.
    [[nodiscard]] bool is_opening(Index row) const {
        if (shapes_[row].lower > -infinity || shapes_[row].upper < 0) return false;
        bool has_positive = false;
        bool has_binary = false;
        bool has_other = false;
        for_each(Role::lane, row, [&](Index column, double coefficient) {
            has_positive = has_positive || coefficient > 0;
            if (coefficient < 0) (is_binary_[column] != 0 ? has_binary : has_other) = true;
        });
        return has_positive && has_binary && !has_other;
    }

    /// The gates are the binaries that loosen an opening row, and those that meet no sure lane.
    void find_gates() {
        std::vector<std::uint8_t> opens(roles_.size());
        std::vector<std::uint8_t> is_limited(roles_.size());
        for (Index row = 0; row < model_->rows(); ++row) {
            if (!is_opening(row)) continue;
            for_each(Role::lane, row, [&](Index column, double coefficient) {
                (coefficient < 0 ? opens : is_limited)[column] = 1;
            });
        }
        std::vector<std::uint8_t> meets_lane(roles_.size());
        for (Index row = 0; row < model_->rows(); ++row) {
            bool has_lane = false;
            for_each(Role::lane, row, [&](Index column, double) {
                has_lane =
                    has_lane || is_binary_[column] == 0 || is_limited[column] > opens[column];
            });
            if (has_lane) for_each(Role::lane, row, [&](Index at, double) { meets_lane[at] = 1; });
        }
        for (Index at = 0; at < model_->columns(); ++at) {
            if (is_binary_[at] != 0 && (opens[at] != 0 || meets_lane[at] == 0))
                roles_[at] = Role::gate;
        }
    }

    void classify(Index row) {
        RowShape& shape = shapes_[row];
        Index negative = 0;
        for_each(Role::lane, row, [&](Index, double coefficient) {
            ++shape.lanes;
            negative += coefficient < 0 ? 1 : 0;
        });
        if (negative > 0 && negative == shape.lanes) {
            negate(shape);
            negative = 0;
        }
        bool gates_add = true;
        for_each(Role::gate, row, [&](Index, double coefficient) {
            ++shape.gates;
            gates_add = gates_add && coefficient < 0;
        });
        if (shape.lanes == 0) {
            shape.kind = RowKind::gates;
        } else if (negative == 0 && shape.gates == 0 && shape.lower > 0) {
            shape.kind = RowKind::demand;
        } else if (negative == 0 && gates_add && shape.upper >= 0 &&
                   (shape.gates == 0 || shape.lower == -infinity)) {
            shape.kind = RowKind::limit;
            shape.lower = -infinity;
        }
    }

    const GivenModel* model_;
    Model matrix_;
    std::vector<Role> roles_;
    std::vector<std::uint8_t> is_binary_;
    std::vector<RowShape> shapes_;
};

}  // namespace exactlift::detail::split
