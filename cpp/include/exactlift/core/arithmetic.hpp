#pragma once

#include <cstdint>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <utility>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

[[noreturn]] inline void overflow() {
    exceed(
        "overflow: a sum of coefficients passes the limit of 2^61; use a smaller seed or "
        "smaller coefficients");
}

inline Value checked(Value value) {
    if (value > max_value || value < -max_value) overflow();
    return value;
}

/// Whether |a * b| <= limit, without forming the product.
inline bool product_within(Value a, Value b, Value limit) {
    return a == 0 || std::abs(b) <= limit / std::abs(a);
}

inline Value checked_product(Value a, Value b) {
    constexpr Value small = Value{1} << 30;
    if ((std::abs(a) | std::abs(b)) >= small && !product_within(a, b, max_value)) overflow();
    return a * b;
}

/// a + b for a, b >= 0, or `unbounded` when that does not fit.
inline Weight saturating_sum(Weight a, Weight b) {
    const auto sum = static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b);
    return sum > static_cast<std::uint64_t>(unbounded) ? unbounded : static_cast<Weight>(sum);
}

/// a * b for a, b >= 0, or `unbounded` when that does not fit.
inline Weight saturating_product(Weight a, Weight b) {
    return product_within(a, b, unbounded) ? a * b : unbounded;
}

/// An exact fraction with a positive denominator.
struct Ratio {
    Value numerator = 0;
    Value denominator = 1;

    [[nodiscard]] Value floor() const {
        return (numerator / denominator) - (numerator % denominator < 0 ? 1 : 0);
    }
    [[nodiscard]] Value ceil() const { return -Ratio{-numerator, denominator}.floor(); }
    [[nodiscard]] Value remainder() const {
        const Value rest = numerator % denominator;
        return rest < 0 ? rest + denominator : rest;
    }
    [[nodiscard]] Ratio reduced() const {
        const Value divisor = std::gcd(numerator, denominator);
        return {numerator / divisor, denominator / divisor};
    }

    /// Compares continued fractions, because the cross products may not fit in 64 bits.
    friend bool operator<(Ratio a, Ratio b) {
        while (a.floor() == b.floor()) {
            const Value rest_a = a.remainder();
            const Value rest_b = b.remainder();
            if (rest_a == 0 || rest_b == 0) return rest_b != 0;
            b = {std::exchange(a, {b.denominator, rest_b}).denominator, rest_a};
        }
        return a.floor() < b.floor();
    }
};

}  // namespace exactlift::detail
