#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/search/blocks/sparse_knapsack.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Prices on the rows of a knapsack give a bound, and each item a margin: its profit less its
/// priced weights. A packing that goes against the sign of a margin falls short of the bound by its
/// size. This holds for any prices >= 0. They are cut to whole numbers, in a unit that is finer
/// than a small profit, and from there on all is exact.
class KnapsackMargins {
public:
    /// All other items stay out.
    void compute(const SparseKnapsack& rows, std::span<const Index> items,
                 std::span<const Ticks> profits, std::span<const double> prices) {
        total_ = 0;
        for (const Index item : items) total_ += std::abs(profits[item]);
        scale_ =
            std::max(44 - static_cast<int>(std::bit_width(static_cast<std::uint64_t>(total_))), 0);
        set_prices(rows, prices);
        margins_.resize(rows.items());
        for (const Index item : items) {
            Ticks margin = profits[item] * (Ticks{1} << scale_);
            for (const auto [row, weight] : rows.weights(item)) margin -= prices_[row] * weight;
            margins_[item] = margin;
            bound_ += std::max<Ticks>(margin, 0);
        }
    }

    /// Margins and prices are in a unit of their own.
    [[nodiscard]] Ticks of(Index item) const { return margins_[item]; }
    [[nodiscard]] std::span<const Ticks> prices() const { return prices_; }

    /// No packing earns less than the first or more than the second.
    [[nodiscard]] Ticks least() const { return -total_; }
    [[nodiscard]] Ticks bound() const { return bound_ >> scale_; }
    /// The same for the packings that go against a margin of this size.
    [[nodiscard]] Ticks bound_against(Ticks size) const { return (bound_ - size) >> scale_; }
    /// The largest margin that a packing which earns more than `floor` can go against.
    [[nodiscard]] Ticks reach(Ticks floor) const {
        return bound_ - (std::clamp(floor + 1, -total_, total_ + 1) * (Ticks{1} << scale_));
    }

private:
    /// No sum of priced weights passes 2^60.
    void set_prices(const SparseKnapsack& rows, std::span<const double> prices) {
        double sum = 1;
        for (Index row = 0; row < rows.rows(); ++row) {
            sum += prices[row] * static_cast<double>(rows.extent(row));
        }
        const double factor = std::min(static_cast<double>(Ticks{1} << scale_), 0x1p60 / sum);
        prices_.resize(rows.rows());
        bound_ = 0;
        for (Index row = 0; row < rows.rows(); ++row) {
            prices_[row] = std::isfinite(sum) ? static_cast<Ticks>(prices[row] * factor) : 0;
            bound_ += prices_[row] * rows.sides()[row];
        }
    }

    Ticks total_ = 0;  // the sizes of the profits
    // In units of 2^-scale_ ticks:
    int scale_ = 0;
    std::vector<Ticks> prices_;
    std::vector<Ticks> margins_;
    Ticks bound_ = 0;
};

}  // namespace exactlift::detail
