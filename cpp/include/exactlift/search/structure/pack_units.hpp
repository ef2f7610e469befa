#pragma once

// One resource of a call to `pack`, in integers.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/search/structure/bin_numbers.hpp"

namespace exactlift::detail::bins {

/// A load may pass a capacity by this share of it, so that 0.1 + 0.2 fits in 0.3.
inline constexpr double pack_rounding = 1e-12;

/// Where sizes have no common unit, they are rounded down, so a load may pass a capacity by under
/// 2^-35 of the largest for each of its items.
class PackUnits {
public:
    /// Every item with copies must fit in `largest`. A weight, unlike a size, is at least 1.
    PackUnits(std::vector<double> sizes, std::span<const Count> copies, double largest,
              bool is_weight) {
        double all = 0;
        for (std::size_t at = 0; at < sizes.size(); ++at) {
            if (copies[at] == 0) sizes[at] = 0;
            all += sizes[at] * real(copies[at]);
        }
        room_ = std::max(std::min(largest, all), 0.0) * (1 + (2 * pack_rounding));
        Unit unit(sizes, room_, max_weight);
        // If some items would have no weight, the others are multiplied by more than the number of
        // those, which then always fit.
        const auto weightless = [&] {
            Count count = 0;
            for (std::size_t at = 0; at < sizes.size(); ++at)
                count += unit.count(sizes[at]) == 0 ? copies[at] : 0;
            return count;
        };
        while (is_weight && weightless() >= factor_) {
            factor_ = 2 * weightless();
            unit = Unit(sizes, room_, max_weight / factor_);
        }
        for (std::size_t at = 0; at < sizes.size(); ++at) {
            const Weight units = unit.count(sizes[at]);
            sizes_.push_back(std::max<Weight>(factor_ * units, is_weight ? 1 : 0));
            rate_.add(sizes[at], units);
            total_ += units * copies[at];
        }
    }

    [[nodiscard]] Weight size(std::size_t item) const { return sizes_[item]; }

    [[nodiscard]] Weight capacity(double given) const {
        const double room = std::min(given, room_) * (1 + pack_rounding);
        const double units =
            total_ == 0 ? 0 : std::min(std::floor(room / rate_.value()), real(total_));
        return (factor_ * (static_cast<Weight>(units) + 1)) - 1;
    }

private:
    double room_ = 0;
    Count factor_ = 1;
    Sizes sizes_;
    LeastRate rate_;
    Weight total_ = 0;
};

}  // namespace exactlift::detail::bins
