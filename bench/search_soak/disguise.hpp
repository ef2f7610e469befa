#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

#include "exactlift/rows/model.hpp"
#include "exactlift/search/outcome.hpp"
#include "small_models.hpp"

namespace soak {

/// A whole model as a modeller might have written it. Column j stands for `signs[j]` times the
/// whole column `order[j]`, plus `shifts[j]`.
class Disguise {
public:
    Disguise(const WholeModel& model, Dice& dice)
        : order_(dice.order(model.columns.size())),
          cost_scale_(dice.among(std::array{1.0, 1.0, 0.01, 1.0 / 3, 1e-7, 1e6, 0.7310585786})),
          offset_(dice.one_in(2) ? 0
                                 : cost_scale_ * static_cast<double>(dice.between(-999, 999)) / 4),
          sense_(dice.one_in(2) ? 1 : -1),
          place_(order_.size()) {
        const bool turns_columns = dice.one_in(4);
        for (const int at : order_)
            add_column(model.columns[at], at, turns_columns && dice.one_in(2));
        const bool scales_rows = dice.one_in(2);
        for (const int at : dice.order(model.rows.size())) {
            const double size =
                scales_rows
                    ? dice.among(std::array{1.0, 0.1, 0.37, 1e-3, 1e4, 1.0 / 7, std::numbers::e})
                    : 1;
            add_row(model.rows[at], dice.one_in(2) ? size : -size, dice);
        }
    }

    [[nodiscard]] exactlift::Model model() const {
        return {indptr_, indices_, data_, row_lower_, row_upper_, col_lower_, col_upper_, integer_};
    }
    [[nodiscard]] exactlift::Objective objective() const {
        return {costs_, (sense_ * offset_) + constant_, sense_ < 0};
    }
    [[nodiscard]] double sense() const { return sense_; }
    [[nodiscard]] double cost_scale() const { return cost_scale_; }
    [[nodiscard]] double value_of(Whole cost) const {
        return sense_ * ((static_cast<double>(cost) * cost_scale_) + offset_);
    }

    [[nodiscard]] std::vector<double> dressed(std::span<const Whole> point) const {
        std::vector<double> x;
        x.reserve(order_.size());
        for (std::size_t at = 0; at < order_.size(); ++at) {
            x.push_back((signs_[at] * static_cast<double>(point[order_[at]])) + shifts_[at]);
        }
        return x;
    }

    [[nodiscard]] std::vector<Whole> bared(std::span<const double> x) const {
        std::vector<Whole> point(order_.size());
        for (std::size_t at = 0; at < order_.size(); ++at) {
            point[order_[at]] = std::llround(signs_[at] * (x[at] - shifts_[at]));
        }
        return point;
    }

private:
    static double real(Whole side) {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        return std::abs(side) == open_side ? std::copysign(infinity, static_cast<double>(side))
                                           : static_cast<double>(side);
    }

    void add_column(const WholeColumn& column, int whole, bool turned) {
        place_[whole] = static_cast<int>(signs_.size());
        const double sign = signs_.emplace_back(turned ? -1 : 1);
        const double shift = shifts_.emplace_back(turned ? 1 : 0);
        const double from = (sign * real(column.lower)) + shift;
        const double to = (sign * real(column.hides_upper ? open_side : column.upper)) + shift;
        col_lower_.push_back(std::min(from, to));
        col_upper_.push_back(std::max(from, to));
        integer_.push_back(column.integer ? 1 : 0);
        costs_.push_back(sense_ * sign * cost_scale_ * static_cast<double>(column.cost));
        constant_ -= costs_.back() * shift;
    }

    void add_row(const WholeRow& row, double scale, Dice& dice) {
        double moved = 0;
        bool has_continuous = false;
        for (const auto& [whole, coefficient] : row.terms) {
            const int at = place_[whole];
            indices_.push_back(at);
            data_.push_back(scale * signs_[at] * static_cast<double>(coefficient));
            moved += signs_[at] * static_cast<double>(coefficient) * shifts_[at];
            has_continuous = has_continuous || integer_[at] == 0;
        }
        indptr_.push_back(std::ssize(indices_));
        // Half a unit more, or a hair less, leaves the same whole points.
        const double slack =
            has_continuous ? 0 : dice.among(std::array{0.0, 0.0, 0.0, 0.5, -1e-11});
        const double from = scale * (real(row.lower) + moved - slack);
        const double to = scale * (real(row.upper) + moved + slack);
        row_lower_.push_back(scale > 0 ? from : to);
        row_upper_.push_back(scale > 0 ? to : from);
    }

    std::vector<int> order_;
    double cost_scale_;
    double offset_;
    double sense_;
    double constant_ = 0;
    std::vector<int> place_;
    std::vector<double> signs_;
    std::vector<double> shifts_;
    std::vector<std::int64_t> indptr_{0};
    std::vector<exactlift::Index> indices_;
    std::vector<double> data_;
    std::vector<double> row_lower_;
    std::vector<double> row_upper_;
    std::vector<double> col_lower_;
    std::vector<double> col_upper_;
    std::vector<std::uint8_t> integer_;
    std::vector<double> costs_;
};

}  // namespace soak
