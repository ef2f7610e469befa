#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/packing/oracle.hpp"
#include "exactlift/separation/face.hpp"
#include "exactlift/separation/seeds.hpp"
#include "exactlift/separation/simplex.hpp"

namespace exactlift::detail {

/// Finds a violated inequality on a face whenever there is one: row generation and numerical
/// correction, the middle two of the four phases of Vasilyev, Boccia and Hanafi.
class ExactSearch {
public:
    static constexpr std::size_t max_face_items = 512;

    /// Returns false when it stopped at a limit. It then offers the best inequality met so far.
    bool search(const Face& face, Value scale_limit, WorkMeter& meter, BestSeeds& seeds) {
        if (face.point.size() > max_face_items) return false;
        const Knapsack knapsack = face.knapsack.view();
        best_prices_.clear();
        const bool finished = generate_rows(knapsack, face.point, meter);
        if (best_prices_.empty()) return finished;

        // A vertex is rational, and its own denominator gives the facet. Failing that, round.
        const double largest = std::ranges::max(best_prices_);
        const double limit = static_cast<double>(scale_limit) / largest;
        const auto offer = [&](double scale) {
            round_prices(knapsack, scale, meter);
            return seeds.offer(inequality_, face.point);
        };
        const double exact = common_denominator(limit);
        if (exact == 0 || !offer(exact)) offer(limit);
        return finished;
    }

private:
    /// Prices become integers on this scale for the oracle.
    static constexpr double unit = 0x1p36;
    static constexpr double optimality = 1e-8;
    static constexpr double least_violation = 1e-7;

    bool generate_rows(const Knapsack& knapsack, std::span<const double> point, WorkMeter& meter) {
        const auto size = std::ssize(point);
        const auto threshold = static_cast<Value>(unit * (1 + optimality));
        double best_activity = 1 + least_violation;
        simplex_.start(point);
        // Half the budget, so that the other half can turn the best prices into a cut.
        const std::int64_t reserve = meter.remaining() / 2;
        for (auto pivots = 100 + (100 * size); pivots > 0 && meter.remaining() > reserve;
             --pivots) {
            meter.spend((size * size / 2) + (40 * size));
            const std::span<const double> prices = simplex_.prices();
            const auto lowest = std::ranges::min_element(prices);
            if (*lowest < -optimality) {
                if (!simplex_.enter_surplus(lowest - prices.begin())) return false;
                continue;
            }
            const double activity =
                std::inner_product(point.begin(), point.end(), prices.begin(), 0.0);
            if (!(std::ranges::max(prices) < unit / 0x1p16)) return false;
            if (activity <= best_activity) return true;

            scale_prices(prices, unit);
            oracle_.start(knapsack, inequality_.coefficients);
            if (oracle_.pack_greedily() <= threshold) {
                const Value best = oracle_.pack_best(threshold, meter);
                // Divided by the best packing's price, any prices give a valid inequality.
                const double excess = best == threshold ? 1 : static_cast<double>(best) / unit;
                if (activity / excess > best_activity) {
                    best_activity = activity / excess;
                    best_prices_.assign(prices.begin(), prices.end());
                }
                if (best == threshold) return true;
            }
            oracle_.fill();
            if (!simplex_.enter_packing(oracle_.packing())) return false;
        }
        return false;
    }

    void scale_prices(std::span<const double> prices, double scale) {
        inequality_.coefficients.resize(prices.size());
        std::ranges::transform(prices, inequality_.coefficients.begin(), [&](double price) {
            return static_cast<Value>(std::max(0.0, (price * scale) + 0.5));
        });
    }

    [[nodiscard]] double common_denominator(double limit) const {
        double scale = 1;
        for (const double price : best_prices_) {
            scale *= denominator_of(price * scale, limit / scale, 1e-6, 0);
            if (scale == 0) break;
        }
        return scale;
    }

    /// The right-hand side comes from an exact knapsack, never from the LP.
    void round_prices(const Knapsack& knapsack, double scale, WorkMeter& meter) {
        scale_prices(best_prices_, scale);
        oracle_.start(knapsack, inequality_.coefficients);
        inequality_.rhs = oracle_.pack_best(oracle_.pack_greedily(), meter);
    }

    CoveringSimplex simplex_;
    PackingOracle oracle_;
    std::vector<double> best_prices_;
    Inequality inequality_;
};

}  // namespace exactlift::detail
