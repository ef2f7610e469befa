#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "exactlift/core/errors.hpp"
#include "exactlift/lifting/lifter.hpp"
#include "exactlift/rows/options.hpp"

namespace exactlift {

enum class Method : std::uint8_t {
    /// Cover cuts, and exact separation on the rows where those are weak or absent.
    automatic,
    /// Exactly lifted covers and other seeds with coefficients of 1.
    cover,
    /// A violated inequality of the row's hull whenever there is one.
    exact
};

struct SeparatorOptions {
    Method method = Method::automatic;
    /// The cuts and their order do not depend on it.
    int threads = 1;
    /// The solver's feasibility tolerance: a row may be exceeded by this, times its right-hand side
    /// where that is above 1.
    double tolerance = 1e-6;
    /// Whether general-integer columns are items. Otherwise they are relaxed to a bound.
    bool integers = true;
    /// Whether set-packing and set-partitioning rows supply groups.
    bool groups = false;
    /// The least distance from the point to a cut that is returned.
    double min_efficacy = 1e-6;
    /// No returned coefficient is larger in size. The smallest is at least 1.
    Value max_coefficient = 1'000'000;
    /// The work for one row in one call, in steps of roughly a nanosecond.
    std::int64_t work_limit = 200'000'000;
    /// For the lifting. The cuts do not depend on it.
    Engine engine = Engine::automatic;
    /// Whether a row's weights are divided by their greatest common divisor.
    bool divide_by_gcd = true;
    /// Whether capacity rows that share demands are also summed, and the sum is cut.
    bool totals = false;
};

struct SeparatorStats {
    std::int64_t calls = 0;
    std::int64_t cuts = 0;
    /// In `separate`, by the clock.
    double seconds = 0;
    /// In the final lifting of seeds, summed over threads.
    double lifting_seconds = 0;
    std::int64_t usable_rows = 0;
    /// Rows by `Skip`.
    std::array<std::int64_t, skip_names.size()> skipped{};
    /// How often the work on a row stopped at a limit.
    std::int64_t limit_hits = 0;
};

namespace detail {

inline void check(const SeparatorOptions& options) {
    constexpr int max_threads = 1024;
    constexpr Value largest_coefficient = 1'000'000'000;
    if (options.threads < 1 || options.threads > max_threads) {
        reject("threads is ", options.threads, "; it must lie in [1, ", max_threads, "]");
    }
    if (!(options.tolerance >= 0 && options.tolerance < 0.5)) {
        reject("tolerance is ", options.tolerance, "; it must lie in [0, 0.5)");
    }
    if (!(options.min_efficacy > 0)) reject("min_efficacy must be > 0");
    if (options.max_coefficient < 1 || options.max_coefficient > largest_coefficient) {
        reject("max_coefficient is ", options.max_coefficient, "; it must lie in [1, 1e9]");
    }
    if (options.work_limit < 1) reject("work_limit must be >= 1");
}

/// The size up to which a seed is scaled. Lifting can make coefficients larger, so it leaves room.
inline Value seed_limit(const SeparatorOptions& options) {
    return std::max<Value>(1, options.max_coefficient / 10);
}

inline RowOptions row_options(const SeparatorOptions& options) {
    return {options.tolerance, options.integers, options.groups, options.divide_by_gcd,
            options.totals};
}

inline LiftOptions lift_options(const SeparatorOptions& options) {
    return {.engine = options.engine, .divide_by_gcd = false, .scale_limit = seed_limit(options)};
}

}  // namespace detail
}  // namespace exactlift
