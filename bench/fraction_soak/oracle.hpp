#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <utility>
#include <vector>

#include "exact.hpp"
#include "model.hpp"
#include "numbers.hpp"
#include "projection.hpp"

namespace fraction_soak {

/// What is true of a model, with no tolerance.
struct Truth {
    bool is_feasible = false;
    /// With the constant. There is none if the model is infeasible or unbounded.
    std::optional<Fraction> optimum;
    /// An optimal solution and a random one. The `Oracle` leaves their continuous columns at 0.
    std::vector<double> best;
    std::vector<double> any;
};

/// Tries every whole point of a projection. Doubles settle only what is clear by a wide margin.
class Oracle {
public:
    Oracle(const Model& model, const Projection& projection, Random& random)
        : random_(&random), constant_(model.constant), x_(model.columns.size()) {
        choose_order(model);
        for (const Condition& condition : projection.conditions()) {
            if (condition.weight.sign() > 0) {
                pieces_.push_back(estimate(condition, 1 / condition.weight.rounded()));
                continue;
            }
            add_limit(estimate(condition, 1));
            if (condition.is_equation) add_limit(estimate(condition, -1));
        }
    }

    Truth solve() {
        visit(0);
        if (truth_.optimum) {
            Fraction& optimum = *truth_.optimum;
            optimum.numerator = optimum.numerator + (Exact(constant_) * optimum.denominator);
        }
        return std::move(truth_);
    }

private:
    static constexpr int most_visits = 200'000;
    /// Far more than a sum of a hundred rounded terms can be off, as a share of their sizes.
    static constexpr double margin_share = 1e-13;

    /// A condition's left side in doubles, times a factor.
    struct Estimate {
        const Condition* exact = nullptr;
        Terms terms{};
        double constant = 0;
        /// It is 0 where all sums are small integers.
        double margin = 0;
    };

    /// A column in a limit. The columns after it add at least `least_rest`.
    struct Entry {
        std::size_t limit = 0;
        double coefficient = 0;
        double least_rest = 0;
        double sum_before = 0;
    };

    struct Level {
        int column = 0;
        double lower = 0;
        double upper = 0;
        std::vector<Entry> entries{};
    };

    /// The columns of one equation come together, and wide columns come last, so that the limits
    /// narrow their ranges early.
    void choose_order(const Model& model) {
        std::vector<bool> is_placed(model.columns.size());
        const auto place = [&](int at) {
            const Column& column = model.columns[at];
            if (!column.integer || is_placed[at]) return;
            is_placed[at] = true;
            levels_.push_back({at, std::ceil(std::max(column.lower, -column.reach)),
                               std::floor(std::min(column.upper, column.reach))});
        };
        for (const Row& row : model.rows) {
            if (row.lower != row.upper || row.terms.size() > 5) continue;
            for (const Term term : row.terms) place(term.column);
        }
        for (int at = 0; at < std::ssize(model.columns); ++at) place(at);
        std::ranges::stable_sort(levels_, {}, [](const Level& l) { return l.upper - l.lower; });
    }

    [[nodiscard]] Estimate estimate(const Condition& condition, double factor) const {
        bool is_whole = condition.weight.sign() == 0;
        const auto rounded = [&](const Exact& number) {
            const double near = number.rounded();
            is_whole = is_whole && std::abs(near) < 0x1p50 && near == std::floor(near) &&
                       (number - Exact(near)).sign() == 0;
            return factor * near;
        };
        Estimate sum{&condition, {}, rounded(condition.constant)};
        double size = std::abs(sum.constant);
        for (const Level& level : levels_) {
            if (condition.coefficients[level.column].sign() == 0) continue;
            const double coefficient = rounded(condition.coefficients[level.column]);
            sum.terms.push_back({level.column, coefficient});
            size += std::abs(coefficient) * std::max(std::abs(level.lower), std::abs(level.upper));
        }
        if (!std::isnormal(factor) || !std::isfinite(size)) throw TooLarge();
        sum.margin = is_whole && size < 0x1p50 ? 0 : margin_share * size;
        return sum;
    }

    void add_limit(Estimate limit) {
        double least_rest = 0;
        auto level = levels_.rbegin();
        for (const Term term : std::views::reverse(limit.terms)) {
            while (level->column != term.column) ++level;
            level->entries.push_back({limits_.size(), term.coefficient, least_rest});
            least_rest += term.coefficient * (term.coefficient > 0 ? level->lower : level->upper);
        }
        sums_.push_back(limit.constant);
        limits_.push_back(std::move(limit));
    }

    void visit(std::size_t depth) {
        if (++visits_ > most_visits) throw TooLarge();
        if (depth == levels_.size()) return look_at_point();
        Level& level = levels_[depth];
        double lower = level.lower;
        double upper = level.upper;
        for (Entry& entry : level.entries) {
            entry.sum_before = sums_[entry.limit];
            const double room = limits_[entry.limit].margin - entry.sum_before - entry.least_rest;
            if (entry.coefficient > 0) {
                upper = std::min(upper, std::floor(room / entry.coefficient));
            } else {
                lower = std::max(lower, std::ceil(room / entry.coefficient));
            }
        }
        for (std::int64_t step = 0; lower + static_cast<double>(step) <= upper; ++step) {
            const double value = x_[level.column] = lower + static_cast<double>(step);
            for (const Entry& entry : level.entries)
                sums_[entry.limit] = entry.sum_before + (entry.coefficient * value);
            visit(depth + 1);
        }
        for (const Entry& entry : level.entries) sums_[entry.limit] = entry.sum_before;
    }

    [[nodiscard]] bool is_feasible() const {
        for (std::size_t at = 0; at < limits_.size(); ++at) {
            const Estimate& limit = limits_[at];
            if (sums_[at] > limit.margin) return false;
            if (sums_[at] <= -limit.margin) continue;
            const int sign = limit.exact->left_side(x_).sign();
            if (sign > 0 || (sign < 0 && limit.exact->is_equation)) return false;
        }
        return true;
    }

    /// Two numbers between which a piece of the objective lies.
    [[nodiscard]] std::pair<double, double> range_of(const Estimate& piece) const {
        double sum = piece.constant;
        double size = std::abs(sum);
        for (const auto [column, coefficient] : piece.terms) {
            sum += coefficient * x_[column];
            size += std::abs(coefficient * x_[column]);
        }
        return {sum - (margin_share * size), sum + (margin_share * size)};
    }

    void look_at_point() {
        if (!is_feasible()) return;
        truth_.is_feasible = true;
        if (random_->one_in(++points_)) truth_.any = x_;
        double at_least = -infinity;
        for (const Estimate& piece : pieces_) {
            at_least = std::max(at_least, range_of(piece).first);
            if (at_least > best_at_most_) return;
        }
        std::optional<Fraction> value;
        for (const Estimate& piece : pieces_) {
            if (range_of(piece).second < at_least) continue;
            Fraction part{piece.exact->left_side(x_), piece.exact->weight};
            if (!value || difference(part, *value) > 0) value = std::move(part);
        }
        if (!value || (truth_.optimum && difference(*value, *truth_.optimum) >= 0)) return;
        best_at_most_ = value->rounded() + (margin_share * std::abs(value->rounded()));
        truth_.optimum = std::move(value);
        truth_.best = x_;
    }

    Random* random_;
    double constant_;
    std::vector<double> x_;
    std::vector<Level> levels_;
    /// Each must be at most 0, and has its sum over the columns that are set so far.
    std::vector<Estimate> limits_;
    std::vector<double> sums_;
    /// The objective is the largest of these.
    std::vector<Estimate> pieces_;
    Truth truth_;
    double best_at_most_ = infinity;
    int points_ = 0;
    int visits_ = 0;
};

}  // namespace fraction_soak
