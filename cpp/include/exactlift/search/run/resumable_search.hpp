#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/search/outcome.hpp"
#include "exactlift/search/run/choice.hpp"
#include "exactlift/search/run/full_proof.hpp"
#include "exactlift/search/run/method.hpp"

namespace exactlift::detail {

/// One call's part of a search.
struct Slice {
    double seconds = infinity;
    std::function<void(const Outcome&)> progress{};
    /// Is told the seconds that the round at hand still needs, at the speed so far.
    std::function<bool(double)> should_stop{};
};

inline void check(const SearchOptions& options) {
    const auto check_size = [](const char* name, double number) {
        if (!(number >= 0)) reject(name, " is ", number, "; it must be >= 0");
    };
    check_size("time_limit", options.time_limit);
    check_size("gap", options.gap);
    check_size("absolute_gap", options.absolute_gap);
    if (options.cutoff && std::isnan(*options.cutoff)) reject("cutoff is NaN");
    if (!(options.tolerance >= 0 && options.tolerance < 0.5))
        reject("tolerance must lie in [0, 0.5)");
    if (options.threads < 1 || options.threads > 1024) {
        reject("threads is ", options.threads, "; it must lie between 1 and 1024");
    }
}

/// A search in the user's terms, which can be run in slices.
class Search {
public:
    /// Uses the options' start, gaps, cutoff, tolerance and threads, and their time limit for the
    /// presolve.
    Search(const Model& model, const Objective& objective, const SearchOptions& options,
           const Switches& off = {}, const LpSolver& lp_solver = {})
        : sign_(objective.maximize ? -1 : 1), columns_(model.col_lower.size()) {
        const auto start = Clock::now();
        check(model);
        check(options);
        check_finite("objective", objective.costs, columns_);
        if (!std::isfinite(objective.offset))
            reject("offset is ", objective.offset, "; it must be finite");
        if (!options.start.empty()) check_finite("start", options.start, columns_);
        // A small model is presolved whatever the limit, so that its structure can be told.
        constexpr double least_seconds = 0.02;
        const std::chrono::duration<double> seconds(
            std::clamp(options.time_limit, least_seconds, 1e8));
        MethodSettings settings{{options.gap, options.absolute_gap,
                                 options.cutoff ? sign_ * *options.cutoff : infinity},
                                options.threads,
                                off,
                                start + std::chrono::duration_cast<Clock::duration>(seconds)};
        settings.lp_solver = lp_solver;
        try {
            prepare(model, objective, options.tolerance, settings);
            if (!options.start.empty()) offer(options.start);
        } catch (const Declined& declined) {
            // What was cut short may have been declined only for that.
            if (Clock::now() <= settings.end_of_presolve) reason_ = declined.what();
            lacks_capacities_ = dynamic_cast<const NoCapacities*>(&declined) != nullptr;
        }
        seconds_ = seconds_since(start);
    }

    /// Keeps x if it satisfies the model and is better than the best solution so far.
    bool offer(std::span<const double> x) {
        check_finite("start", x, columns_);
        return method_ && method_->model().accepts(x) && method_->offer(x);
    }

    Outcome run(const Slice& slice) {
        Watch watch{this, &slice};
        if (method_) {
            StopCheck stop([&] { return watch.is_over(); });
            method_->run(stop);
            structure_ = method_->description();
        }
        seconds_ += seconds_since(watch.start);
        return outcome(watch.status, seconds_);
    }

    /// Columns that have one value in the best solution and in every better one, with that value.
    [[nodiscard]] std::vector<Term> fixings() {
        std::vector<Term> columns = method_ ? method_->fixings() : std::vector<Term>{};
        std::ranges::sort(columns, {}, &Term::column);
        return columns;
    }

    /// Nothing is known against a model that was declined before its structure was read.
    [[nodiscard]] Suitability suitability() const {
        if (lacks_capacities_) return Suitability::not_linked_by_jobs;
        return method_ ? method_->suitability() : Suitability::suited;
    }

    [[nodiscard]] Statistics statistics() const {
        Statistics statistics;
        if (method_) method_->count(statistics);
        return statistics;
    }

    /// For sharing the work with other processes. The model must not have been declined.
    [[nodiscard]] SearchMethod& method() {
        if (!method_) reject("the search has declined this model: ", reason_);
        return *method_;
    }

private:
    /// Reports a slice's progress, and asks the caller whether to go on.
    struct Watch {
        Search* search = nullptr;
        const Slice* slice = nullptr;
        Clock::time_point start = Clock::now();
        SearchStatus status = SearchStatus::time_limit;
        double next_question = 0;
        double next_report = 0.1;

        bool is_over() {
            const double now = seconds_since(start);
            if (now >= slice->seconds) return true;
            if (now < next_question) return false;
            next_question = now + 0.005;
            if (slice->progress && now >= next_report) {
                next_report = now + 0.2;
                slice->progress(search->outcome(status, search->seconds_ + now));
            }
            if (!slice->should_stop || !slice->should_stop(seconds_needed(now))) return false;
            status = SearchStatus::interrupted;
            return true;
        }

        /// For the round at hand, at the speed so far.
        [[nodiscard]] double seconds_needed(double now) const {
            constexpr std::int64_t few_nodes = 100;
            const Forecast forecast = search->method_->forecast();
            return (search->seconds_ + now) * forecast.nodes_left /
                   static_cast<double>(forecast.nodes + few_nodes);
        }
    };

    void prepare(const Model& model, const Objective& objective, double tolerance,
                 const MethodSettings& settings) {
        check_search_size(model.col_lower.size(), "variables");
        check_search_size(model.row_lower.size(), "constraints");
        check_search_size(model.indices.size(), "nonzeros");
        std::vector<double> costs(objective.costs.begin(), objective.costs.end());
        for (double& cost : costs) cost *= sign_;
        GivenModel given(model, std::move(costs), sign_ * objective.offset, tolerance);
        const bool has_gap = settings.limits.gap > 0 || settings.limits.absolute_gap > 0;
        method_ = has_gap && !settings.off.contains("full proofs")
                      ? std::make_unique<FullProof>(std::move(given), settings, choose_method)
                      : choose_method(std::move(given), settings);
        structure_ = method_->description();
    }

    [[nodiscard]] Outcome outcome(SearchStatus unfinished, double seconds) const {
        Outcome outcome{SearchStatus::declined, reason_, {},      {},
                        -sign_ * infinity,      0,       seconds, structure_};
        if (!method_ && reason_.empty()) outcome.status = SearchStatus::time_limit;
        if (!method_) return outcome;
        Progress progress = method_->progress();
        outcome.nodes = progress.nodes;
        outcome.bound = (sign_ * bound_on_objective(progress)) + 0.0;
        if (progress.is_finished) {
            outcome.status = progress.x ? SearchStatus::optimal : SearchStatus::infeasible;
        } else if (progress.obstacle.empty()) {
            outcome.status = unfinished;
        } else {
            outcome.reason = progress.obstacle;
        }
        if (!progress.x) return outcome;
        outcome.objective = (sign_ * method_->model().objective(*progress.x)) + 0.0;
        outcome.x = std::move(*progress.x);
        return outcome;
    }

    /// Adding the offset rounds, so the sum is rounded down.
    [[nodiscard]] double bound_on_objective(const Progress& progress) const {
        const GivenModel& model = method_->model();
        const double objective = progress.x ? model.objective(*progress.x) : infinity;
        if (progress.x && progress.bound >= model.value(*progress.x)) return objective;
        if (std::isinf(progress.bound)) return progress.bound;
        CarefulSum sum = model.offset();
        sum.add(progress.bound);
        return std::min(sum.lower(), objective);
    }

    double sign_;
    std::size_t columns_;
    std::unique_ptr<SearchMethod> method_;
    std::string reason_;
    bool lacks_capacities_ = false;
    std::string structure_;
    double seconds_ = 0;
};

}  // namespace exactlift::detail
