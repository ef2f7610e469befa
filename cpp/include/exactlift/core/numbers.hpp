#pragma once

// Real numbers as integers, for lifting and cuts. Every conversion here is a relaxation: a
// point that fits the real row within its tolerance also fits the integer row.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift {

/// By how much of the capacity a packing of floating-point weights may exceed it.
inline constexpr double relative_tolerance = 1e-9;

namespace detail {

/// Doubles below this size hold every integer.
inline constexpr double exact_integers = 0x1p53;

inline bool is_integral(double number) {
    return number == std::floor(number);
}

/// The capacity that integer weights see. They sum without error, so the allowance can only
/// carry the capacity up to the next integer.
inline double round_capacity(double capacity, double allowance) {
    return std::min(std::floor(capacity + allowance), std::ceil(capacity));
}

/// Divides the weights that fit by their greatest common divisor, and returns the new capacity.
/// The set of packings stays the same.
inline Weight divide_by_gcd(std::span<Weight> weights, Weight capacity, Weight divisor) {
    for (Weight& weight : weights) {
        weight = weight <= capacity ? weight / divisor : (capacity / divisor) + 1;
    }
    return capacity / divisor;
}

/// The greatest common divisor of the weights that fit. When they are all 0, any will do.
inline Weight common_divisor(std::span<const Weight> weights, Weight capacity) {
    Weight divisor = 0;
    for (const Weight weight : weights) {
        if (weight <= capacity) divisor = std::gcd(divisor, weight);
        if (divisor == 1) break;
    }
    return divisor > 0 ? divisor : std::max<Weight>(capacity, 1);
}

/// The least power of ten that makes every weight up to `limit` an integer, to within the error
/// of a few roundings; or 0 when there is none.
inline double decimal_scale(std::span<const double> weights, double limit) {
    constexpr double rounding = 1e-15;
    constexpr double largest_scaled = 1e13;
    constexpr double largest_scale = 1e22;  // the last power of ten that is a double
    double scale = 1;
    for (const double weight : weights) {
        if (weight > limit) continue;
        while (std::abs((weight * scale) - std::round(weight * scale)) >
               rounding * weight * scale) {
            scale *= 10;
            if (limit * scale > largest_scaled || scale > largest_scale) return 0;
        }
    }
    return limit * scale <= largest_scaled ? scale : 0;
}

/// The least q <= limit that brings q * number close to an integer, by continued fractions; or 0.
/// Close means within `absolute`, plus `relative` times the product.
inline double denominator_of(double number, double limit, double absolute, double relative) {
    double previous = 0;
    double current = 1;
    double rest = number;
    while (current <= limit) {
        const double product = current * number;
        if (std::abs(product - std::round(product)) < absolute + (relative * product))
            return current;
        rest = 1 / (rest - std::floor(rest));
        previous = std::exchange(current, (std::floor(rest) * current) + previous);
    }
    return 0;
}

/// A number of which all the `sizes` (each > 0) are very nearly multiples, or 0 when none is found.
/// It is a proposal: the caller must allow for the distance of each size from its multiple.
inline double common_unit(std::span<const double> sizes) {
    constexpr double printed_digits = 1e-11;  // model files often keep only 12 digits
    constexpr double most_parts = 1e4;
    constexpr double most_multiples = 1e9;
    if (sizes.empty()) return 1;
    const auto [least, most] = std::ranges::minmax(sizes);
    if (const double scale = decimal_scale(sizes, most); scale > 0) {
        Weight divisor = 0;
        for (const double size : sizes) {
            if (divisor != 1) divisor = std::gcd(divisor, std::llround(size * scale));
        }
        return static_cast<double>(divisor) / scale;
    }
    double parts = 1;
    for (const double size : sizes) {
        parts *= denominator_of(size / least * parts, most_parts / parts, 0, printed_digits);
        if (parts == 0) return 0;
    }
    return most / least * parts <= most_multiples ? least / parts : 0;
}

/// Fills `scaled` with integer weights and returns their capacity. Needs finite weights >= 0, and
/// a finite capacity + allowance >= 0.
inline Weight scale_to_integers(std::span<const double> weights, double capacity, double allowance,
                                std::vector<Weight>& scaled) {
    constexpr double largest_integer = 0x1p63;
    constexpr double upward = 1 + 4e-15;  // outweighs the snapping to decimals
    constexpr int fixed_point_bits = 50;
    const double limit = capacity + allowance;
    const auto convert = [&](double room, const auto& to_integer) {
        const auto rounded = static_cast<Weight>(room);
        scaled.resize(weights.size());
        std::ranges::transform(weights, scaled.begin(), [&](double weight) {
            return weight > limit ? rounded + 1 : static_cast<Weight>(to_integer(weight));
        });
        return rounded;
    };
    const auto whole = [&](double weight) { return weight > limit || is_integral(weight); };
    if (limit < largest_integer && std::ranges::all_of(weights, whole)) {
        return convert(round_capacity(capacity, allowance), [](double weight) { return weight; });
    }
    if (const double scale = decimal_scale(weights, limit); scale > 0) {
        return convert(std::floor(limit * scale * upward),
                       [&](double weight) { return std::round(weight * scale); });
    }
    const int shift = fixed_point_bits - std::ilogb(limit);
    return convert(std::ceil(std::ldexp(limit, shift)),
                   [&](double weight) { return std::floor(std::ldexp(weight, shift)); });
}

inline void check_real(double capacity) {
    if (!std::isfinite(capacity * 2) || capacity < 0) {
        reject("capacity is ", capacity, "; it must be finite and >= 0");
    }
}

}  // namespace detail

/// A knapsack row in integers.
struct IntegerRow {
    std::vector<Weight> weights;
    Weight capacity = 0;
};

/// Converts a floating-point row for `lift` and `verify`. Every packing that exceeds the capacity
/// by at most `tolerance` times the capacity stays feasible; weights that are all integers get
/// that tolerance only to round the capacity.
inline IntegerRow to_integers(std::span<const double> weights, double capacity,
                              double tolerance = relative_tolerance) {
    detail::check_real(capacity);
    if (!(tolerance >= 0 && tolerance < 1)) detail::reject("tolerance must lie in [0, 1)");
    for (std::size_t item = 0; item < weights.size(); ++item) {
        if (!std::isfinite(weights[item]) || weights[item] < 0) {
            detail::reject("weights[", item, "] is ", weights[item],
                           "; weights must be finite and >= 0 (a Separator complements negative "
                           "ones)");
        }
    }
    IntegerRow row;
    row.capacity = detail::scale_to_integers(weights, capacity, tolerance * capacity, row.weights);
    return row;
}

}  // namespace exactlift
