#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/search/model/encoding.hpp"
#include "exactlift/search/model/given_model.hpp"
#include "exactlift/search/model/problem.hpp"

namespace exactlift::detail {

/// How many terms a bound can have. The limits on costs and prices are shares of this.
inline double terms_in_bound(const Problem& problem) {
    return static_cast<double>(problem.rows.entries.all().size() + problem.meaning.size() + 1);
}

/// Converts between the user's objective and ticks. Costs are rounded down, so a bound in ticks is
/// a bound on the objective. All costs together stay below 2^53, which leaves room for prices.
class CostScale {
public:
    /// Fills in the problem's costs.
    CostScale(const GivenModel& given, const Encoding& encoding, Problem& problem) {
        const std::vector<double> costs = read_costs(given, encoding, problem);
        std::vector<double> sizes;
        for (const double cost : costs) {
            if (cost != 0) sizes.push_back(std::abs(cost));
        }
        largest_ = sizes.empty() ? 1 : std::ranges::max(sizes);
        const double finest = largest_ * terms_in_bound(problem) / exact_integers;
        if (!std::isnormal(finest) || !std::isfinite(constant_)) {
            decline("the objective has too large or too small numbers");
        }
        const double unit = common_unit(sizes);
        has_unit_ = unit >= finest && fits_unit(sizes, unit);
        if (has_unit_) unit_ = Ticks{1} << std::ilogb(unit / finest);
        per_tick_ =
            has_unit_ ? unit / static_cast<double>(unit_) : std::ldexp(2.0, std::ilogb(finest));
        for (const double cost : costs) {
            problem.costs.push_back(has_unit_ ? std::llround(cost / unit) * unit_
                                              : static_cast<Ticks>(std::floor(cost / per_tick_)));
            dearest_ += std::max<Ticks>(problem.costs.back(), 0);
            cheapest_ += std::min<Ticks>(problem.costs.back(), 0);
        }
        const auto total = static_cast<double>(dearest_ - cheapest_);
        problem.typical_cost = total > 0 ? total / problem.variables() : 0x1p30;
    }

    /// Every solution costs a multiple of this.
    [[nodiscard]] Ticks unit() const { return unit_; }
    [[nodiscard]] Ticks cheapest() const { return cheapest_; }
    [[nodiscard]] Ticks dearest() const { return dearest_; }
    /// By how much two ways of adding up one solution's objective can differ.
    [[nodiscard]] double rounding() const { return rounding_; }
    [[nodiscard]] Ticks round_down(Ticks ticks) const {
        return Ratio{ticks, unit_}.floor() * unit_;
    }
    [[nodiscard]] Ticks round_up(Ticks ticks) const { return -round_down(-ticks); }

    /// The least objective of a solution that costs at least this many ticks.
    [[nodiscard]] double least_objective(Ticks ticks) const {
        const double part = static_cast<double>(ticks) * per_tick_;
        return constant_ + part - error_ - doubt_about(part);
    }

    /// The most ticks that a solution can cost if its objective is at most this.
    [[nodiscard]] Ticks most_ticks(double objective) const {
        if (std::isinf(objective)) return objective > 0 ? dearest_ : cheapest_ - unit_;
        const double part = objective - constant_;
        const double ticks =
            (part + error_ + doubt_about(objective) + doubt_about(part)) / per_tick_;
        return round_down(
            static_cast<Ticks>(std::clamp(std::floor(ticks), static_cast<double>(cheapest_ - unit_),
                                          static_cast<double>(dearest_))));
    }

    /// The most ticks that a solution can cost if it is to count as better than this one.
    [[nodiscard]] Ticks most_ticks_below(Ticks ticks, double objective) const {
        constexpr double relative = 1e-10;
        if (has_unit_) return ticks - unit_;
        return most_ticks(objective - std::max(negligible(), relative * std::abs(objective)));
    }

private:
    [[nodiscard]] double negligible() const { return std::min(1e-7, 1e-9 * largest_); }

    std::vector<double> read_costs(const GivenModel& given, const Encoding& encoding,
                                   const Problem& problem) {
        CarefulSum constant;
        const auto add_constant = [&](double term) {
            constant.add(term);
            error_ += doubt_about(term);
        };
        add_constant(given.offset());
        for (Index column = 0; column < encoding.columns(); ++column) {
            add_constant(given.costs()[column] * encoding.origin(column));
        }
        std::vector<double> costs;
        for (const auto [bit, value] : problem.meaning) {
            const bool is_copy = bit >= encoding.bits();
            const double cost =
                is_copy ? 0 : given.costs()[encoding.column_of(bit)] * encoding.size_of(bit);
            costs.push_back(value ? cost : -cost);
            if (!value) add_constant(cost);
            rounding_ += doubt_about(cost);
        }
        constant_ = constant.value();
        // The sum is rounded too, unless all its terms are small integers.
        const double last_digit = std::numeric_limits<double>::epsilon() * std::abs(constant_);
        error_ += error_ > 0 ? last_digit : doubt_about(constant_);
        rounding_ += error_;
        return costs;
    }

    /// Whether the costs are multiples of the unit, up to the rounding of a double.
    bool fits_unit(std::span<const double> sizes, double unit) {
        double distance = 0;
        double rounding = 0;
        for (const double size : sizes) {
            distance += std::abs(size - (std::round(size / unit) * unit));
            rounding += doubt_about(size);
        }
        if (distance > negligible() + std::min(rounding, 1e-7)) return false;
        error_ += distance;
        return true;
    }

    double constant_ = 0;
    double error_ = 0;  // how far the objective can lie below what the ticks say
    double rounding_ = 0;
    double per_tick_ = 1;
    double largest_ = 1;
    bool has_unit_ = false;
    Ticks unit_ = 1;
    Ticks cheapest_ = 0;
    Ticks dearest_ = 0;
};

}  // namespace exactlift::detail
