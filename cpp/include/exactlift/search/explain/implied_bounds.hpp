#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/explain/reading.hpp"

namespace exactlift::detail::explain {

/// What is left of a right-hand side when every term is as small as it can be.
struct Slack {
    double value = 0;
    /// The true slack is at most value + error.
    double error = 0;
};

/// The bounds of the columns, as single rows tighten them. Each remembers what it follows from, so
/// that a cause can list every row that it rests on.
class ImpliedBounds {
public:
    /// A step of the reasoning: a side, and the bounds that held before, give a new bound.
    struct Step {
        Index side = 0;
        /// The step that gave the same bound its previous value.
        Index previous = no_index;
        /// The slack of the side at that time.
        double slack = 0;
    };

    explicit ImpliedBounds(const Reading& reading)
        : reading_(&reading),
          lower_step_(reading.model.columns(), no_index),
          upper_step_(lower_step_) {
        for (Index at = 0; at < reading.model.columns(); ++at)
            columns_.push_back(reading.model.column(at));
    }

    [[nodiscard]] const Column& operator[](Index column) const { return columns_[column]; }
    [[nodiscard]] const Step& step(Index at) const { return steps_[at]; }
    [[nodiscard]] Index steps() const { return static_cast<Index>(steps_.size()); }
    /// The step behind the bound at which the term is smallest, unless that is the given bound.
    [[nodiscard]] Index step_behind(Term term) const {
        return (is_positive(term) ? lower_step_ : upper_step_)[term.column];
    }

    [[nodiscard]] Slack slack(const Inequality& side) const {
        // Writing out a load variable has rounded the coefficients a few more times.
        constexpr double roundings = 8;
        CarefulSum sum(side.rhs);
        double error = rounding_error(side.rhs);
        for (const auto [at, coefficient] : side.terms) {
            const double bound = coefficient > 0 ? columns_[at].lower : columns_[at].upper;
            if (!std::isfinite(coefficient * bound)) return {infinity};
            if (bound == 0) continue;
            sum.add_product(-coefficient, bound);
            error += rounding_error(coefficient, bound);
        }
        if (!std::isfinite(sum.value())) return {infinity};
        return {sum.value(), sum.error() + (roundings * error)};
    }

    [[nodiscard]] bool is_violated(const Inequality& side, Slack left) const {
        return left.value + left.error + reading_->model.allowance(side) < 0;
    }

    /// Goes through the sides until nothing changes, or a few times, and returns one that cannot
    /// hold. Unless `may_force`, it only rules things out, and raises no lower bound.
    std::optional<Index> propagate(bool may_force) {
        constexpr int most_passes = 6;
        const auto& sides = reading_->sides;
        for (int pass = 0; pass < most_passes; ++pass) {
            const Index before = steps();
            for (Index at = 0; at < std::ssize(sides); ++at) {
                const Slack left = slack(sides[at]);
                if (is_violated(sides[at], left)) return at;
                if (std::isfinite(left.value)) tighten(at, left, may_force);
            }
            if (steps() == before) break;
        }
        return {};
    }

    /// The rows that these steps rest on, in order.
    [[nodiscard]] std::vector<Index> rows_behind(std::vector<Index> open) const {
        std::vector<Index> rows;
        std::vector<bool> is_seen(steps_.size());
        // The steps that one visit of a side makes have the same grounds.
        std::vector<Index> visit(reading_->sides.size(), no_index);
        while (!open.empty()) {
            Index at = open.back();
            open.pop_back();
            if (at == no_index || is_seen[at]) continue;
            is_seen[at] = true;
            const Inequality& side = reading_->sides[steps_[at].side];
            at = first_of_visit_[at];
            if (std::exchange(visit[steps_[at].side], at) == at) continue;
            add_rows_of(side, rows);
            for (const Term term : side.terms) {
                Index ground = step_behind(term);
                while (ground >= at) ground = steps_[ground].previous;
                open.push_back(ground);
            }
        }
        return rows;
    }

    static void add_rows_of(const Inequality& side, std::vector<Index>& rows) {
        rows.push_back(side.row);
        rows.insert(rows.end(), side.definitions.begin(), side.definitions.end());
    }

private:
    /// A term can rise from its least value by the slack at most.
    void tighten(Index at, Slack left, bool may_force) {
        const Inequality& side = reading_->sides[at];
        const double most = std::max(0.0, left.value + left.error);
        const double allowance = reading_->model.allowance(side);
        const Index first = steps();
        for (const Term term : side.terms) {
            if (!is_positive(term) && !may_force) continue;
            Column& column = columns_[term.column];
            const double size = std::abs(term.coefficient);
            const double range = column.integer ? std::floor(quotient_up(most + allowance, size))
                                                : quotient_up(most, size);
            if (!(range < column.upper - column.lower) || !is_bound(range)) continue;
            Index& own = (is_positive(term) ? upper_step_ : lower_step_)[term.column];
            steps_.push_back({at, std::exchange(own, steps()), left.value});
            first_of_visit_.push_back(first);
            if (is_positive(term)) {
                column.upper = std::min(column.upper, (Ball{column.lower} + Ball{range}).upper());
            } else {
                column.lower = std::max(column.lower, (Ball{column.upper} - Ball{range}).lower());
            }
        }
    }

    const Reading* reading_;
    std::vector<Column> columns_;
    std::vector<Index> lower_step_;
    std::vector<Index> upper_step_;
    std::vector<Step> steps_;
    std::vector<Index> first_of_visit_;
};

}  // namespace exactlift::detail::explain
