#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/presolve.hpp"
#include "exactlift/search/prices/dense_lp.hpp"
#include "exactlift/search/run/best_solution.hpp"
#include "exactlift/search/run/method.hpp"

namespace exactlift::detail {

/// The method for a small part that has no integer. A simplex proposes a solution and prices, and
/// the bound from those prices is rounded to the safe side (Neumaier and Shcherbina).
class SmallLp final : public SearchMethod {
public:
    /// Rows times columns. It is solved at once, so this limits the time to some milliseconds.
    static constexpr std::int64_t most_entries = 20'000;

    static bool suits(const GivenModel& model) {
        return !model.has_integer() && !model.matrix().indices.empty() &&
               std::int64_t{model.rows() + 1} * model.columns() <= most_entries;
    }

    SmallLp(GivenModel model, GapLimits limits) : model_(std::move(model)), best_(model_, {}) {
        if (const std::optional<DenseLp::Answer> answer = DenseLp(model_).solve()) {
            if (answer->is_feasible) best_.offer(answer->x);
            judge(answer->prices);
        }
        if (!progress_.is_finished) {
            decline("the continuous part of the model with variable ", model_.column_number(0),
                    " has no optimum that can be proved; check that it is bounded");
        }
        if (progress_.x && !ValueCutoff(limits.cutoff, model_).admits(model_, *progress_.x))
            progress_.x.reset();
    }

    [[nodiscard]] const GivenModel& model() const override { return model_; }
    void run(StopCheck& /*stop*/) override {}
    bool offer(std::span<const double> /*x*/) override { return false; }
    [[nodiscard]] Progress progress() override { return progress_; }
    [[nodiscard]] Suitability suitability() const override { return Suitability::suited; }
    [[nodiscard]] std::string description() const override { return "only continuous variables"; }
    void count(Statistics& statistics) const override { ++statistics["continuous parts"]; }

private:
    /// For any prices, cost . x >= prices . sides + (cost - prices A) . x. Without a solution the
    /// costs are left out, and a positive bound shows that there is none.
    void judge(std::span<const double> prices) {
        const bool has_solution = best_.x().has_value();
        const WorkingModel bounded = with_implied_bounds();
        std::vector<Ball> reduced(model_.columns());
        for (Index at = 0; at < model_.columns() && has_solution; ++at)
            reduced[at] = {model_.costs()[at]};
        Ball bound;
        model_.for_each_side([&](const Side& side) { add_side(side, prices, reduced, bound); });
        for (Index at = 0; at < model_.columns(); ++at) {
            const double least = least_product(reduced[at], bounded.column(at));
            bound = bound + Ball{least};
        }
        if (has_solution) {
            progress_ = best_.with_bound(bound.lower() + best_.digits());
        } else if (bound.lower() > 0 || bounded.is_infeasible()) {
            progress_ = {infinity, {}, true};
        }
    }

    void add_side(const Side& side, std::span<const double> prices, std::span<Ball> reduced,
                  Ball& bound) const {
        if (side.terms.empty()) return;
        const Model matrix = model_.matrix();
        const bool is_upper =
            side.terms.front().coefficient == matrix.data[matrix.indptr[side.row]];
        const Ball price{is_upper ? -prices[side.row] : prices[side.row]};
        if (!(price.value > 0)) return;
        // A model that the tolerance makes feasible must not be called infeasible.
        const Ball rhs{side.rhs, best_.x() ? 0 : model_.allowance(side)};
        bound = bound - (price * rhs);
        for (const auto [column, coefficient] : side.terms)
            reduced[column] = reduced[column] + (price * Ball{coefficient});
    }

    static double least_product(Ball factor, const Column& column) {
        double least = infinity;
        for (const double end : {factor.lower(), factor.upper()}) {
            const double bound = end > 0 ? column.lower : column.upper;
            least = std::min(least, end == 0 ? 0 : (Ball{end} * Ball{bound}).lower());
        }
        return least;
    }

    /// A reduced cost is seldom exactly 0, so each column needs bounds. They hold in every solution
    /// that is not much worse than the best, for which the objective gets a row.
    [[nodiscard]] WorkingModel with_implied_bounds() const {
        ModelBuilder builder(model_);
        std::vector<Index> place;
        place.reserve(model_.columns());
        for (Index at = 0; at < model_.columns(); ++at)
            place.push_back(builder.add_column(at, model_.column(at), 0));
        for (Index row = 0; row < model_.rows(); ++row) builder.copy_row(row, place);
        if (best_.x() && model_.rows() > 0) {
            for (const Index at : place) builder.add_term(at, model_.costs()[at]);
            builder.end_row(0, -infinity, best_.value() + std::abs(best_.value()) + 1);
        }
        WorkingModel model(std::move(builder).build(0));
        Postsolve unused(model.columns());
        for (int round = 0; round < Presolver::most_rounds && !model.is_infeasible(); ++round) {
            if (ImpliedBounds{.for_continuous = true}.apply(model, unused) == 0) break;
        }
        return model;
    }

    GivenModel model_;
    BestSolution best_;
    Progress progress_;
};

}  // namespace exactlift::detail
