#pragma once

// The cost model behind Engine::automatic: nanoseconds to add one item. bench/kernel.py prints
// the fit that these constants come from.

#include <algorithm>
#include <cstdint>
#include <limits>
#include <span>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/profile/simd.hpp"

namespace exactlift {

/// How the profile is stored. Every engine gives the same coefficients.
enum class Engine : std::uint8_t { automatic, list, array, table };

namespace detail {

inline constexpr double cost_per_state = 5.0;

/// The cost of sweeping one byte of a table or an array.
inline double cost_per_byte() {
    const SimdPath path = simd_path();
    if (path == SimdPath::avx512) return 0.022;
    return path == SimdPath::avx2 ? 0.028 : 0.06;
}

/// The bytes in the narrowest lane that holds `largest`.
inline int lane_bytes(std::uint64_t largest) {
    if (largest <= std::numeric_limits<std::uint16_t>::max()) return 2;
    return largest <= std::numeric_limits<std::uint32_t>::max() ? 4 : 8;
}

inline int table_lane_bytes(Weight capacity) {
    return lane_bytes((2 * static_cast<std::uint64_t>(capacity)) + 1);
}

/// The engine that adds `item` to these states at the least cost. `current` is favoured, because
/// a switch costs about as much as a few items.
inline Engine cheapest_engine(Engine current, Weight capacity, std::span<const State> states,
                              State item) {
    constexpr double loyalty = 0.8;
    constexpr double never = std::numeric_limits<double>::infinity();
    const Value top = states.back().value + item.value;
    const Value values = top - states.front().value + 1;
    const Weight weights = std::min(capacity - item.weight, states.back().weight) + item.weight -
                           states.front().weight;
    const auto cost = [&](Engine engine) {
        double total = cost_per_state * static_cast<double>(states.size());
        if (engine == Engine::table) {
            const double bytes = static_cast<double>(values) * table_lane_bytes(capacity);
            total = values <= max_entries / 4 ? cost_per_byte() * bytes : never;
        } else if (engine == Engine::array) {
            // The array is allocated up to the capacity, so it must not be far past the live part.
            const bool compact = capacity < max_entries && capacity / 16 <= weights;
            const double bytes = static_cast<double>(weights) * lane_bytes(top);
            total = compact ? cost_per_byte() * bytes : never;
        }
        return engine == current ? loyalty * total : total;
    };
    return std::min({Engine::list, Engine::table, Engine::array},
                    [&](Engine a, Engine b) { return cost(a) < cost(b); });
}

}  // namespace detail
}  // namespace exactlift
