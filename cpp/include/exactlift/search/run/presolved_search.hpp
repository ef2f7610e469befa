#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/presolve.hpp"
#include "exactlift/search/run/best_solution.hpp"
#include "exactlift/search/run/wrapping_method.hpp"

namespace exactlift::detail {

/// Searches the presolved model in place of the given one. That is a relaxation, so its bound holds
/// whatever becomes of its solutions.
class PresolvedSearch final : public WrappingMethod {
public:
    PresolvedSearch(GivenModel model, Presolved presolved, MethodSettings settings,
                    const MethodChoice& choose)
        : model_(std::move(model)),
          columns_(std::move(presolved.reduced.columns)),
          shift_(presolved.reduced.shift),
          postsolve_(std::move(presolved.postsolve)),
          counts_(std::move(presolved.counts)),
          best_(model_, settings.limits) {
        // The presolved model's offset was rounded, and its cutoff must not fall for that.
        const ValueCutoff cutoff(settings.limits.cutoff, model_);
        const Ball offset{presolved.reduced.model.offset().value()};
        const double error = std::isinf(cutoff.value()) ? 0 : cutoff.error() + error_in_shift();
        settings.limits.cutoff = (Ball{cutoff.value(), error} - Ball{shift_} + offset).upper();
        wrap(choose(std::move(presolved.reduced.model), settings));
    }

    [[nodiscard]] const GivenModel& model() const override { return model_; }
    void run(StopCheck& stop) override { inner().run(stop); }

    bool offer(std::span<const double> x) override {
        std::vector<double> whole = model_.tidied(x);
        const bool is_better = best_.offer(whole);
        postsolve_.reduce(whole);
        std::vector<double> reduced;
        for (const Index column : columns_) {
            const bool is_whole =
                inner().model().column(static_cast<Index>(reduced.size())).integer;
            reduced.push_back(is_whole ? std::floor(whole[column] + model_.tolerance())
                                       : whole[column]);
        }
        return (inner().model().accepts(reduced) && inner().offer(reduced)) || is_better;
    }

    [[nodiscard]] Progress progress() override {
        Progress reduced = inner().progress();
        if (reduced.x && reduced.x != restored_) restore(*reduced.x);
        Progress progress = best_.with_bound(as_given(reduced.bound));
        // The inner method's verdict covers what its bound, for its rounding, may not show.
        const bool agrees = reduced.x ? is_confirmed() : !best_.x();
        progress.is_finished = progress.is_finished || (reduced.is_finished && agrees);
        if (is_confirmed() && reduced.x && reduced.bound >= inner().model().value(*reduced.x))
            progress.bound = best_.value();
        progress.obstacle = reduced.is_finished ? rounding_obstacle : std::move(reduced.obstacle);
        progress.nodes = reduced.nodes;
        progress.nodes_left = reduced.nodes_left;
        return progress;
    }

    [[nodiscard]] Forecast forecast() override { return inner().forecast(); }

    /// A better solution has a counterpart that is better than the inner method's best.
    [[nodiscard]] std::vector<Term> fixings() override {
        const Progress now = progress();
        std::vector<Term> fixings;
        if (!now.x || !is_confirmed()) return fixings;
        for (const auto [column, value] : inner().fixings()) {
            const std::optional<Term> fixed = postsolve_.restore(model_, {columns_[column], value});
            if (fixed && (*now.x)[fixed->column] == fixed->coefficient) fixings.push_back(*fixed);
        }
        return fixings;
    }

    void count(Statistics& statistics) const override {
        for (const auto& [name, count] : counts_) statistics[name] += count;
        inner().count(statistics);
    }

private:
    /// A solution may pass the cutoff by the rounding of its terms. The inner method no longer sees
    /// those that went into the shift, which are the terms left when all its columns are 0.
    [[nodiscard]] double error_in_shift() const {
        std::vector<double> x(model_.columns());
        postsolve_.restore(model_, x);
        const double error = model_.value_error(x);
        return std::isfinite(error) ? error : 0;
    }

    void restore(const std::vector<double>& reduced) {
        restored_ = reduced;
        inner_error_ = 2 * inner().model().value_error(reduced);
        std::vector<double> x(model_.columns());
        for (std::size_t at = 0; at < reduced.size(); ++at) x[columns_[at]] = reduced[at];
        postsolve_.restore(model_, x);
        best_.offer(x);
        x = model_.tidied(x);
        restored_value_ = model_.accepts(x) ? model_.value(x) : infinity;
    }

    /// The inner method forgives the rounding of its own terms. Those can be far larger than the
    /// terms as given, where they cancel against the shift, so it is not forgiven here.
    [[nodiscard]] double as_given(double inner_bound) const {
        return (Ball{inner_bound, inner_error_} + Ball{shift_}).lower();
    }

    /// Whether the best solution here is as good as the inner method's.
    [[nodiscard]] bool is_confirmed() const {
        if (!restored_ || !best_.x()) return false;
        const double value = as_given(inner().model().value(*restored_));
        return best_.reaches(value) || restored_value_ - value <= best_.digits();
    }

    GivenModel model_;
    std::vector<Index> columns_;
    double shift_;
    Postsolve postsolve_;
    Statistics counts_;
    BestSolution best_;
    std::optional<std::vector<double>> restored_;  // the inner method's last solution
    double restored_value_ = infinity;             // as given, if it is a solution there
    double inner_error_ = 0;
};

}  // namespace exactlift::detail
