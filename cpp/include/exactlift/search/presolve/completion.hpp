#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "exactlift/rows/model.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail {

/// The values that a continuous column may take once the other columns of its rows are known.
class Interval {
public:
    Interval(const Column& column, double tolerance)
        : lower_(column.lower),
          upper_(column.upper),
          forgiven_lower_(lower_ - tolerance),
          forgiven_upper_(upper_ + tolerance) {}

    /// For a side in which the column has this coefficient, and which may be exceeded by
    /// `allowance`. The end is right to within two roundings.
    void narrow(const Side& side, Term own, std::span<const double> x, double allowance) {
        CarefulSum rest(side.rhs);
        for (const auto [column, coefficient] : side.terms) {
            if (column != own.column && x[column] != 0) rest.add_product(-coefficient, x[column]);
        }
        const double end = rest.value() / own.coefficient;
        const double forgiven = end + (allowance / own.coefficient);
        if (own.coefficient > 0) {
            upper_ = std::min(upper_, end);
            forgiven_upper_ = std::min(forgiven_upper_, forgiven);
        } else {
            lower_ = std::max(lower_, end);
            forgiven_lower_ = std::max(forgiven_lower_, forgiven);
        }
    }

    /// The end that costs least. Where the ends cross, it is a point that the tolerance forgives on
    /// both sides, if there is one.
    [[nodiscard]] double best(double cost) const {
        if (lower_ > upper_) {
            return (std::max(upper_, forgiven_lower_) / 2) +
                   (std::min(lower_, forgiven_upper_) / 2);
        }
        const double end = prefers_lower(cost, std::isfinite(lower_)) ? lower_ : upper_;
        return std::isfinite(end) ? end + 0.0 : 0;
    }

    /// The same among whole numbers.
    [[nodiscard]] double best_whole(double cost) const {
        const double end = best(cost);
        const double nearest = std::round(end);
        if (nearest < forgiven_lower_ && end < upper_) return nearest + 1;
        return nearest > forgiven_upper_ && end > lower_ ? nearest - 1 : nearest;
    }

    static bool prefers_lower(double cost, bool has_lower_end) {
        return cost > 0 || (cost == 0 && has_lower_end);
    }

private:
    double lower_;
    double upper_;
    double forgiven_lower_;
    double forgiven_upper_;
};

/// Works out the continuous columns from the integers, in the rows as given. No two of them share a
/// row, so each is best at one end of its own interval. The result is therefore the best solution
/// with these integers, if there is any, and a leaf of the tree needs no more than this.
class Completion {
public:
    /// A continuous column, and the sides that it is in.
    struct Dependent {
        Index column = 0;
        std::vector<Side> sides{};

        [[nodiscard]] Term term_in(const Side& side) const {
            return *std::ranges::find(side.terms, column, &Term::column);
        }
    };

    explicit Completion(const GivenModel& model) : model_(&model) {
        std::vector<Index> place(model.columns(), no_index);
        for (Index at = 0; at < model.columns(); ++at) {
            if (!is_continuous(model.column(at))) continue;
            place[at] = static_cast<Index>(dependents_.size());
            dependents_.push_back({at});
        }
        if (dependents_.empty()) return;
        const auto continuous = [&](Term term) { return place[term.column] != no_index; };
        model.for_each_side([&](const Side& side) {
            const auto own = std::ranges::find_if(side.terms, continuous);
            if (own == side.terms.end()) return;
            if (std::any_of(own + 1, side.terms.end(), continuous)) {
                decline("constraint ", model.row_number(side.row),
                        " has several continuous variables; declare them integers if they are, "
                        "or use a general solver");
            }
            dependents_[place[own->column]].sides.push_back(side);
        });
    }

    [[nodiscard]] std::span<const Dependent> dependents() const { return dependents_; }

    void complete(std::span<double> x) const {
        for (const Dependent& dependent : dependents_) {
            Interval interval(model_->column(dependent.column), model_->tolerance());
            for (const Side& side : dependent.sides) {
                interval.narrow(side, dependent.term_in(side), x, model_->allowance(side));
            }
            x[dependent.column] = interval.best(model_->costs()[dependent.column]);
        }
    }

private:
    const GivenModel* model_;
    std::vector<Dependent> dependents_;
};

}  // namespace exactlift::detail
