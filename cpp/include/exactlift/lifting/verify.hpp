#pragma once

// Checks an inequality in exact integers. It shares no code with the lifting driver or its engines.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/lifting/tight_points.hpp"
#include "exactlift/packing/oracle.hpp"

namespace exactlift {

struct Certificate {
    bool valid = false;
    /// A point of the knapsack that violates the inequality, when it is not valid.
    std::optional<std::vector<Weight>> witness{};
    /// Empty when undecided.
    std::optional<bool> facet{};
    /// For a facet: as many affinely independent tight points as the hull has dimensions.
    std::vector<std::vector<Weight>> points{};
};

namespace detail {

inline constexpr std::size_t max_facet_items = 2000;
inline constexpr std::int64_t max_facet_work = std::int64_t{1} << 32;

inline std::optional<std::vector<Weight>> find_violation(const Knapsack& knapsack,
                                                         std::span<const Value> coefficients,
                                                         Value rhs, WorkMeter& meter) {
    std::vector<Weight> point(knapsack.weights.size());
    if (rhs < 0) return point;
    for (Index item = 0; item < knapsack.size(); ++item) {
        if (coefficients[item] > 0 && knapsack.weights[item] == 0 &&
            knapsack.bound(item) == unbounded) {
            point[item] = (rhs / coefficients[item]) + 1;
            return point;
        }
    }
    PackingOracle oracle;
    oracle.start(knapsack, coefficients);
    if (oracle.pack_greedily() <= rhs && oracle.pack_best(rhs, meter) <= rhs) return std::nullopt;
    point.assign(oracle.packing().begin(), oracle.packing().end());
    return point;
}

/// An affine function: one coefficient per item, then the constant.
using Equation = std::vector<Value>;

/// Replaces the equations by one fewer, which span those of their combinations that hold at the
/// point. One of them must fail there.
inline void restrict_to(std::vector<Equation>& equations, std::span<const Weight> point) {
    std::vector<Value> residuals;
    std::size_t pivot = equations.size();
    for (const Equation& equation : equations) {
        Value residual = equation.back();
        for (std::size_t item = 0; item < point.size(); ++item) {
            residual = checked(residual + checked_product(equation[item], point[item]));
        }
        if (residual != 0 &&
            (pivot == equations.size() || std::abs(residual) < std::abs(residuals[pivot]))) {
            pivot = residuals.size();
        }
        residuals.push_back(residual);
    }
    for (std::size_t row = 0; row < equations.size(); ++row) {
        if (row == pivot || residuals[row] == 0) continue;
        const Value common = std::gcd(residuals[row], residuals[pivot]);
        Value divisor = 0;
        for (std::size_t at = 0; at <= point.size(); ++at) {
            Value& entry = equations[row][at];
            entry = checked(checked_product(entry, residuals[pivot] / common) -
                            checked_product(equations[pivot][at], residuals[row] / common));
            if (divisor != 1) divisor = std::gcd(divisor, entry);
        }
        if (divisor == 1) continue;
        for (Value& entry : equations[row]) entry /= divisor;
    }
    equations.erase(equations.begin() + static_cast<std::ptrdiff_t>(pivot));
}

/// The proof that a valid inequality is a facet, or no points when it is not one. It is a facet
/// exactly when its tight points satisfy one equation, up to scale, on the items that fit.
inline std::vector<std::vector<Weight>> prove_facet(const Knapsack& knapsack,
                                                    std::span<const Value> coefficients, Value rhs,
                                                    WorkMeter& meter) {
    const std::size_t size = knapsack.weights.size();
    if (size > max_facet_items) exceed("too many items for the facet test");
    std::vector<Equation> open;
    for (Index item = knapsack.size(); item >= 0; --item) {
        if (item < knapsack.size() && knapsack.copies(item, knapsack.capacity) == 0) continue;
        open.emplace_back(size + 1)[item] = 1;
    }
    TightPoints tight(knapsack, coefficients, rhs, meter);
    std::vector<std::vector<Weight>> points;
    int equations = 0;
    while (!open.empty() && equations < 2) {
        if (auto point = tight.find_off(open.back(), open.back().back())) {
            meter.spend(4 * std::ssize(open) * knapsack.size());
            restrict_to(open, *point);
            points.push_back(std::move(*point));
        } else {
            ++equations;
            open.pop_back();
        }
    }
    if (equations != 1) points.clear();
    return points;
}

}  // namespace detail

/// Decides whether coefficients . x <= rhs holds on the knapsack, and whether it is a facet of the
/// knapsack's convex hull. Throws LimitError only when validity itself cannot be decided.
inline Certificate verify(const Knapsack& knapsack, std::span<const Value> coefficients, Value rhs,
                          Poll poll = {}) {
    detail::check(knapsack);
    detail::check_length("coefficients", coefficients.size(), knapsack.weights.size());
    for (const Value coefficient : coefficients) detail::checked(coefficient);
    detail::checked(rhs);
    detail::WorkMeter meter;
    meter.set_poll(std::move(poll));

    Certificate result{.witness = detail::find_violation(knapsack, coefficients, rhs, meter)};
    result.valid = !result.witness;
    result.facet = false;
    if (!result.valid) return result;
    meter.allow(detail::max_facet_work);
    try {
        result.points = detail::prove_facet(knapsack, coefficients, rhs, meter);
        result.facet = !result.points.empty();
    } catch (const LimitError&) {
        result.facet.reset();
    }
    return result;
}

}  // namespace exactlift
