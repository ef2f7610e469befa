#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <vector>

#include "exactlift/search/bound/dual_bound.hpp"

namespace exactlift::detail {

/// Optimal prices give the basic columns a reduced cost of 0, and rounded ones only nearly. This
/// proposes the corrections that make up for it, by conjugate gradients on the least squares.
class PriceRefinement {
public:
    /// `bound` must have been worked out last for these prices, which have no corrections yet.
    PriceRefinement(const GivenModel& model, const Box& box, const DualBound& bound,
                    std::span<FinePrice> prices)
        : prices_(prices), scales_(prices.size()) {
        const Model matrix = model.matrix();
        std::vector<double> sizes(model.columns());
        const auto for_each_cell = [&](const auto& use) {
            for (Index at = 0; at < std::ssize(prices); ++at) {
                const Index row = prices[at].row;
                if (prices[at].price == 0 && matrix.row_lower[row] != matrix.row_upper[row])
                    continue;
                for (auto cell = matrix.indptr[row]; cell < matrix.indptr[row + 1]; ++cell) {
                    const Index column = matrix.indices[cell];
                    if (box.lower[column] < box.upper[column]) use(at, column, matrix.data[cell]);
                }
            }
        };
        for_each_cell([&](Index at, Index column, double coefficient) {
            sizes[column] += std::abs(prices[at].price * coefficient);
        });
        std::vector<Index> place(model.columns(), -1);
        for_each_cell([&](Index at, Index column, double coefficient) {
            const double reduced = bound.reduced_cost(column);
            if (std::abs(reduced) > nearly_zero * sizes[column]) return;
            const double range = box.upper[column] - box.lower[column];
            if (place[column] < 0) {
                place[column] = static_cast<Index>(residuals_.size());
                residuals_.push_back(reduced * range);
            }
            cells_.push_back({at, place[column], coefficient * range});
            scales_[at] += coefficient * range * coefficient * range;
        });
        for (double& scale : scales_) scale = scale > 0 ? 1 / std::sqrt(scale) : 0;
        for (Cell& cell : cells_) cell.value *= scales_[cell.price];
    }

    void correct() {
        std::vector<double> gradient(prices_.size());
        std::vector<double> direction(prices_.size());
        std::vector<double> image(residuals_.size());
        const auto squared = [](const std::vector<double>& v) {
            return std::inner_product(v.begin(), v.end(), v.begin(), 0.0);
        };
        double first = 0;
        double last = infinity;
        for (int step = 0; step < most_steps; ++step) {
            std::ranges::fill(gradient, 0);
            for (const Cell& cell : cells_)
                gradient[cell.price] += cell.value * residuals_[cell.column];
            const double norm = squared(gradient);
            first = std::max(first, norm);
            if (!(norm > enough * first)) return;
            for (std::size_t at = 0; at < direction.size(); ++at)
                direction[at] = gradient[at] + (norm / last * direction[at]);
            last = norm;
            std::ranges::fill(image, 0);
            for (const Cell& cell : cells_)
                image[cell.column] += cell.value * direction[cell.price];
            const double length = norm / squared(image);
            if (!std::isfinite(length)) return;
            for (std::size_t at = 0; at < direction.size(); ++at)
                prices_[at].correction += length * direction[at] * scales_[at];
            for (std::size_t at = 0; at < image.size(); ++at) residuals_[at] -= length * image[at];
        }
    }

private:
    /// As a share of a reduced cost's terms.
    static constexpr double nearly_zero = 1e-12;
    /// By so much the squared gradient must fall.
    static constexpr double enough = 1e-16;
    static constexpr int most_steps = 500;

    struct Cell {
        Index price = 0;
        Index column = 0;
        double value = 0;
    };

    std::span<FinePrice> prices_;
    std::vector<double> scales_;
    std::vector<Cell> cells_;
    std::vector<double> residuals_;
};

}  // namespace exactlift::detail
