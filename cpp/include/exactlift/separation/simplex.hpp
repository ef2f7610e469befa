#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// The revised simplex method for covering a point with packings:
///     minimise sum(y)  subject to  sum(y[v] * v) >= point,  y >= 0.
/// Its prices solve the dual: maximise point . prices subject to prices . v <= 1 for each packing.
/// The single items make a feasible first basis, and the inverse is kept dense, by columns.
class CoveringSimplex {
public:
    void start(std::span<const double> point) {
        size_ = point.size();
        levels_.assign(point.begin(), point.end());
        prices_.assign(size_, 1);
        inverse_.assign(size_ * size_, 0);
        for (std::size_t item = 0; item < size_; ++item) inverse_[(item * size_) + item] = 1;
    }

    [[nodiscard]] std::span<const double> prices() const { return prices_; }

    /// Brings in a packing whose price is above 1. Returns false when no pivot is safe.
    bool enter_packing(std::span<const Weight> packing) {
        direction_.assign(size_, 0);
        double gain = -1;
        for (std::size_t item = 0; item < size_; ++item) {
            if (packing[item] == 0) continue;
            add_column(item, static_cast<double>(packing[item]));
            gain += static_cast<double>(packing[item]) * prices_[item];
        }
        return pivot(gain);
    }

    /// Brings in the surplus of an item whose price is negative.
    bool enter_surplus(std::size_t item) {
        direction_.assign(size_, 0);
        add_column(item, -1);
        return pivot(-prices_[item]);
    }

private:
    void add_column(std::size_t item, double factor) {
        const double* const column = inverse_.data() + (item * size_);
        for (std::size_t row = 0; row < size_; ++row) direction_[row] += factor * column[row];
    }

    /// Harris's ratio test: of the rows that block within a tolerance, the one with the largest
    /// pivot. Returns size_ when none blocks.
    [[nodiscard]] std::size_t leaving_row() const {
        constexpr double least_pivot = 1e-7;
        constexpr double tolerance = 1e-11;
        double step = 1e100;
        for (std::size_t row = 0; row < size_; ++row) {
            if (direction_[row] > least_pivot &&
                levels_[row] + tolerance < step * direction_[row]) {
                step = (levels_[row] + tolerance) / direction_[row];
            }
        }
        std::size_t leaving = size_;
        double largest = least_pivot;
        for (std::size_t row = 0; row < size_; ++row) {
            if (direction_[row] > largest && levels_[row] <= step * direction_[row]) {
                largest = direction_[row];
                leaving = row;
            }
        }
        return leaving;
    }

    bool pivot(double gain) {
        const std::size_t leaving = leaving_row();
        if (leaving == size_) return false;
        const double scale = 1 / direction_[leaving];
        const auto eliminate = [&](double* column) {
            const double factor = column[leaving] * scale;
            if (factor == 0) return factor;
            for (std::size_t row = 0; row < size_; ++row) column[row] -= factor * direction_[row];
            return column[leaving] = factor;
        };
        eliminate(levels_.data());
        for (double& level : levels_) level = std::max(level, 0.0);
        for (std::size_t item = 0; item < size_; ++item) {
            prices_[item] -= gain * eliminate(inverse_.data() + (item * size_));
        }
        return true;
    }

    std::size_t size_ = 0;
    std::vector<double> inverse_;
    std::vector<double> levels_;
    std::vector<double> prices_;
    std::vector<double> direction_;
};

}  // namespace exactlift::detail
