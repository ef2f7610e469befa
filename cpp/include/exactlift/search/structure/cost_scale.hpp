#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/search/presolve/encoding.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/rounding.hpp"
#include "exactlift/search/structure/ordinary_costs.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// How many terms a bound can have. The limits on costs and prices are shares of this.
inline double terms_in_bound(const Problem& problem) {
    return static_cast<double>(problem.rows.entries.all().size() + problem.meaning.size() + 1);
}

/// Converts between the values of solutions and ticks. It keeps one promise: a solution whose grid
/// point costs `ticks` has
///
///     value >= constant + ticks * per_tick - error.
///
/// Nothing is promised the other way, so a cost may be rounded down as far as is convenient. All
/// costs together stay below 2^53 ticks, which leaves room for prices.
class CostScale {
public:
    /// Fills in the problem's costs.
    CostScale(const GivenModel& given, const Encoding& encoding, Problem& problem)
        : given_(&given), encoding_(&encoding) {
        std::vector<double> costs = read_costs(problem);
        take_out_job_constants(problem, costs);
        const std::vector<double> sizes = without_job_rewards(problem, costs);
        const std::vector<std::uint8_t> is_ordinary = mark_ordinary(problem, sizes);
        choose_cap(problem, is_ordinary, costs);
        cap_huge_costs(problem, costs);
        choose_tick(problem, is_ordinary, costs);
        round_costs(costs, problem);
        problem.typical_cost = typical_size(is_ordinary, sizes) / per_tick_;
        if (problem.typical_cost == 0) problem.typical_cost = 0x1p30;
        error_ = 2 * (error_ + constant_.error());  // doubled for the rounding of these sums
        if (!std::isfinite(constant_.value() + error_ + given.offset().value())) decline_numbers();
    }

    /// Every grid point costs a multiple of this.
    [[nodiscard]] Ticks unit() const { return unit_; }
    [[nodiscard]] Ticks cheapest() const { return cheapest_; }
    [[nodiscard]] Ticks dearest() const { return dearest_; }
    /// At least the `value_error` of a solution that pays no capped cost.
    [[nodiscard]] double value_error() const { return value_error_; }
    [[nodiscard]] Ticks round_down(Ticks ticks) const {
        return Ratio{ticks, unit_}.floor() * unit_;
    }
    [[nodiscard]] Ticks round_up(Ticks ticks) const { return -round_down(-ticks); }

    /// The least value of a solution that costs at least this many ticks.
    [[nodiscard]] double least_value(Ticks ticks) const {
        CarefulSum sum(constant_.value());
        sum.add_product(static_cast<double>(std::min(ticks, dearest_)), per_tick_);
        sum.add(-error_);
        return sum.lower();
    }

    /// The most ticks that a solution can cost if its value is at most value + margin. The margin
    /// is kept apart, because a large value would swallow it.
    [[nodiscard]] Ticks most_ticks(double value, double margin) const {
        CarefulSum part(value);
        part.add(-constant_.value());
        const double ticks = std::isinf(value) ? value : std::floor(part.value() / per_tick_);
        if (std::abs(ticks) > 0x1p60) {
            const bool is_below_all = ticks < 0 && (margin + error_) / per_tick_ < 0x1p59;
            return is_below_all ? cheapest_ - unit_ : dearest_;
        }
        part.add_product(-ticks, per_tick_);
        part.add(margin);
        part.add(error_);
        const double more = std::floor(quotient_up(part.upper(), per_tick_));
        const Ticks most =
            static_cast<Ticks>(ticks) + static_cast<Ticks>(std::clamp(more, -0x1p61, 0x1p61));
        return round_down(std::clamp(most, cheapest_ - unit_, dearest_));
    }

    /// By how much a solution must beat x to count as better. It covers the rounding of x's own
    /// terms. So that solutions of equal ticks can be pruned, it also covers `error`, but only
    /// where that is far less than a unit and within the 12 digits that model files keep. Neither a
    /// constant of the objective nor a cost that x does not pay can widen it.
    [[nodiscard]] double resolution(std::span<const double> x) const {
        constexpr double relative = 1e-10;
        constexpr double share_of_unit = 1e-3;
        double size = 0;
        for (Index at = 0; at < given_->columns(); ++at) {
            size += std::abs(given_->costs()[at] * (x[at] - encoding_->grid(at).origin));
        }
        const double unit = per_tick_ * static_cast<double>(unit_);
        const bool covers = 2 * error_ <= std::min(relative * size, share_of_unit * unit);
        return std::max(negligible_, (2 * given_->value_error(x)) + (covers ? 2 * error_ : 0));
    }

private:
    [[noreturn]] static void decline_numbers() {
        decline(
            "the objective has too large or too small numbers; scale the costs, so that they lie "
            "closer together");
    }

    /// The cost of each variable. That of a complemented bit b is c * b = c - c * variable, and its
    /// constant is added by `cap_huge_costs`.
    std::vector<double> read_costs(const Problem& problem) {
        for (Index column = 0; column < encoding_->columns(); ++column) {
            const Grid& grid = encoding_->grid(column);
            const double cost = given_->costs()[column];
            if (grid.origin != 0) constant_.add_product(cost, grid.origin);
            value_error_ += given_->term_error(column, cost, grid.origin);
            error_ += grid.error_of(cost);
            if (cost != 0)
                negligible_ =
                    std::min(negligible_, 1e-9 * std::abs(cost) * std::min(grid.step, 1.0));
        }
        std::vector<double> costs;
        for (const auto [bit, value] : problem.meaning) {
            const double cost = bit_cost(bit);
            if (!std::isfinite(cost)) decline_numbers();
            costs.push_back(value ? cost : -cost);
        }
        return costs;
    }

    /// A copy of a bit costs nothing.
    [[nodiscard]] double bit_cost(Index bit) const {
        if (bit >= encoding_->bits()) return 0;
        return given_->costs()[encoding_->column_of(bit)] * encoding_->size_of(bit);
    }

    /// A job that is done exactly once pays its least cost in any case. Where that dwarfs the
    /// differences, it goes to the constant. Numbers that lie so close subtract exactly.
    void take_out_job_constants(const Problem& problem, std::span<double> costs) {
        constexpr double dwarfs = 16;
        for (Index row = 0; row < problem.rows.size(); ++row) {
            if (!problem.is_choice(row) || !Range{1, 1}.contains(problem.rows.sides[row])) continue;
            const auto options = problem.rows.entries[row];
            const auto [cheapest, dearest] =
                std::ranges::minmax(options, {}, [&](Entry entry) { return costs[entry.index]; });
            const double least = costs[cheapest.index];
            if (std::abs(least) <= dwarfs * (costs[dearest.index] - least)) continue;
            constant_.add(least);
            for (const Entry entry : options) costs[entry.index] -= least;
        }
    }

    /// A cost is huge if it would leave a typical one too few ticks. The cap on those is still more
    /// than all ordinary costs together, where there is room for that.
    void choose_cap(const Problem& problem, std::span<const std::uint8_t> is_ordinary,
                    std::span<const double> costs) {
        constexpr double least_ticks = 0x1p14;
        double largest = 0;
        double total = 0;
        for (std::size_t at = 0; at < costs.size(); ++at) {
            if (is_ordinary[at] == 0) continue;
            largest = std::max(largest, std::abs(costs[at]));
            total += std::abs(costs[at]);
        }
        if (largest == 0) return;
        const double typical = total / static_cast<double>(costs.size());
        const double huge = typical * exact_integers / least_ticks / terms_in_bound(problem);
        for (const double cost : costs) {
            if (std::abs(cost) < huge) largest = std::max(largest, std::abs(cost));
        }
        cap_ = std::max(2 * largest, std::min(huge, 2 * total));
    }

    /// A huge reward c * x is lowered as c - c * (1 - x), unless it belongs to a job, whose options
    /// cannot all collect it.
    void cap_huge_costs(const Problem& problem, std::span<double> costs) {
        for (Index variable = 0; variable < problem.variables(); ++variable) {
            const auto [bit, value] = problem.meaning[variable];
            double& cost = costs[variable];
            if (cost < -cap_ && problem.choice_of[variable] == no_index) {
                if (value) constant_.add(cost);
                constant_.add(cap_);
                cost = -cap_;
            } else {
                if (!value) constant_.add(bit_cost(bit));
                cost = std::min(cost, cap_);
            }
            const bool has_spare = std::abs(cost) == cap_ && bit_cost(bit) > 2 * cap_;
            if (bit < encoding_->bits() && !has_spare) count_rounding(bit);
        }
    }

    /// A bit's cost was rounded at most twice, and not at all if the bit adds 1 to its column.
    void count_rounding(Index bit) {
        const Index column = encoding_->column_of(bit);
        const double size = encoding_->size_of(bit);
        const double error = given_->column(column).integer
                                 ? rounding_error(given_->costs()[column], size)
                                 : 4 * epsilon * std::abs(bit_cost(bit));
        value_error_ += 2 * error;
        const double step = encoding_->grid(column).step;
        const bool is_exact =
            size == 1 || (is_integral(step) && rounding_error(given_->costs()[column], size) == 0);
        if (!is_exact) error_ += error / 2;
    }

    /// A unit lets a bound rise to the next multiple. If the costs have none, the ordinary ones
    /// may.
    void choose_tick(const Problem& problem, std::span<const std::uint8_t> is_ordinary,
                     std::span<const double> costs) {
        std::vector<double> sizes;
        std::vector<double> ordinary;
        double largest = 0;
        for (std::size_t at = 0; at < costs.size(); ++at) {
            const double size = std::abs(costs[at]);
            largest = std::max(largest, size);
            if (size > 0 && size != cap_) sizes.push_back(size);
            if (size > 0 && is_ordinary[at] != 0) ordinary.push_back(size);
        }
        const double finest =
            (largest > 0 ? largest : 1) * terms_in_bound(problem) / exact_integers;
        if (!std::isnormal(finest)) decline_numbers();
        double unit = common_unit(sizes);
        if (unit < finest && ordinary.size() < sizes.size()) unit = common_unit(ordinary);
        has_unit_ = unit >= finest && (largest == 0 || unit <= largest);
        if (!has_unit_) {
            per_tick_ = std::ldexp(2.0, std::ilogb(finest));
            return;
        }
        unit_ = Ticks{1} << std::ilogb(unit / finest);
        per_tick_ = unit / static_cast<double>(unit_);
        negligible_ = std::min(negligible_, unit / 4);
    }

    /// `common_unit` only proposes. A cost goes up to a multiple only if it is very near, and then
    /// the distance counts as error. Of a job's options, at most one pays it.
    void round_costs(std::span<const double> costs, Problem& problem) {
        constexpr double printed_digits = 2e-11;
        const double unit = per_tick_ * static_cast<double>(unit_);
        std::vector<double> job_errors(problem.rows.size());
        for (Index variable = 0; variable < problem.variables(); ++variable) {
            const double cost = costs[variable];
            double count = std::round(cost / unit);
            double distance = distance_from_multiple(cost, count, unit);
            const bool is_capped = std::abs(cost) == cap_;
            if (!has_unit_ || is_capped || distance > printed_digits * std::abs(cost)) {
                count = std::floor(quotient_down(cost, unit));
                distance = 0;
            }
            const Index job = problem.choice_of[variable];
            if (job != no_index && problem.rows.sides[job].upper <= 1) {
                job_errors[job] = std::max(job_errors[job], distance);
            } else {
                error_ += distance;
            }
            const Ticks ticks = problem.costs.emplace_back(static_cast<Ticks>(count) * unit_);
            (ticks > 0 ? dearest_ : cheapest_) += ticks;
        }
        for (const double error : job_errors) error_ += error;
    }

    const GivenModel* given_;
    const Encoding* encoding_;
    CarefulSum constant_;
    double error_ = 0;
    double value_error_ = 0;
    double per_tick_ = 1;
    double cap_ = infinity;
    double negligible_ = 1e-7;  // and at most 1e-9 of any cost
    bool has_unit_ = false;
    Ticks unit_ = 1;
    Ticks cheapest_ = 0;
    Ticks dearest_ = 0;
};

}  // namespace exactlift::detail
