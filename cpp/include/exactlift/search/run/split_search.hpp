#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/search/run/method.hpp"
#include "exactlift/search/run/split_explorer.hpp"
#include "exactlift/search/run/workers.hpp"

namespace exactlift::detail::split {

/// The method for location with split demand: a tree on the gates, with a Lagrangian bound at its
/// nodes and flows at its leaves.
class SplitSearch final : public SearchMethod {
public:
    SplitSearch(GivenModel given, SplitModel model, MethodSettings settings)
        : problem_(std::move(given), std::move(model)),
          settings_(std::move(settings)),
          incumbent_(problem_, settings_.limits),
          tree_(root_of(problem_)) {}

    /// Whether it is mostly a model of location, and its flows can be found.
    static bool takes(const SplitModel& model, const MethodSettings& settings) {
        const std::int64_t served = served_lanes(model);
        if (served > 0 && LpFlows::is_small(model)) return true;
        if (served < 2 * std::int64_t{model.gate_count()}) return false;
        if (Scales(model).is_network) return true;
        return settings.lp_solver && 2 * served >= std::ssize(model.lanes) &&
               served >= 2 * std::int64_t{model.further_rows()};
    }

    [[nodiscard]] const GivenModel& model() const override { return problem_.given; }

    void run(StopCheck& stop) override {
        SplitExplorer& own = explorer(0);
        // An LP solver from outside would be called all the time, and may hold a lock as it works.
        const int threads = problem_.network ? settings_.threads : 1;
        bool has_workers = threads == 1;
        Workers workers;
        while (!workers.has_failed() && own.step(stop)) {
            // Those of an earlier run may still hold nodes.
            if (has_workers || (explorers_.size() == 1 && tree_.summary().open < 2)) continue;
            has_workers = true;
            for (int thread = 1; thread < threads; ++thread)
                workers.add(
                    [&other = explorer(thread)](StopCheck& check) { return other.step(check); });
        }
        workers.join();
        for (SplitExplorer& each : explorers_) each.publish();
    }

    bool offer(std::span<const double> x) override { return incumbent_.offer(x); }

    [[nodiscard]] Progress progress() override {
        const GateTree::Summary tree = tree_.summary();
        Progress progress = incumbent_.with_open(tree.bound);
        if (!progress.is_finished && tree.open == 0) progress.obstacle = rounding_obstacle;
        progress.nodes = tree.nodes;
        progress.nodes_left = static_cast<double>(tree.open);
        return progress;
    }

    [[nodiscard]] Forecast forecast() override {
        const GateTree::Summary tree = tree_.summary();
        return {tree.nodes, static_cast<double>(tree.open)};
    }

    /// The gates that the root's prices fix against the best solution's value.
    [[nodiscard]] std::vector<Term> fixings() override {
        const Progress now = progress();
        if (!now.x || explorers_.empty()) return {};
        const std::optional<Inheritance>& root = explorers_.front().root();
        SplitLagrangian lagrangian(problem_.model);
        if (!root ||
            !lagrangian.load(*root->master, States(problem_.model.gates.size(), State::free)))
            return {};
        const double value = model().value(*now.x) + model().value_error(*now.x);
        const double bound = lagrangian.evaluate(root->prices, value);
        if (bound > value) return {};
        std::vector<double> losses(problem_.model.gates.size());
        lagrangian.losses(1.01 * (value - bound), losses);
        std::vector<Term> fixings;
        for (const Index gate : lagrangian.free_gates()) {
            const Term fixed{problem_.model.gates[gate].column,
                             lagrangian.chosen()[gate] == State::open ? 1.0 : 0.0};
            if (bound + losses[gate] > value && (*now.x)[fixed.column] == fixed.coefficient)
                fixings.push_back(fixed);
        }
        return fixings;
    }

    /// With few lanes to a gate or a further row, the bound is no better than a solver's LP.
    [[nodiscard]] Suitability suitability() const override {
        constexpr std::int64_t many = 8;
        const SplitModel& own = problem_.model;
        const bool has_many = served_lanes(own) > many * (own.gate_count() + own.further_rows());
        if (problem_.network) return has_many ? Suitability::far_ahead : Suitability::suited;
        return has_many ? Suitability::suited : Suitability::not_linked_by_jobs;
    }
    [[nodiscard]] std::string description() const override {
        if (suitability() != Suitability::not_linked_by_jobs) return describe(problem_);
        return describe(problem_) +
               "; a proof is unlikely, because the model is not mainly one of location";
    }

    void count(Statistics& statistics) const override {
        statistics["site nodes"] += tree_.summary().nodes;
        for (const SplitExplorer& each : explorers_) each.count(statistics);
    }

private:
    /// Those that go from a site with a gate to a demand.
    static std::int64_t served_lanes(const SplitModel& model) {
        return std::ranges::count_if(model.lanes, [&](const Lane& lane) {
            return !model.sites[lane.site].openings.empty() &&
                   model.rows[lane.demand].source.row != no_index;
        });
    }

    static GateNode root_of(const SplitProblem& problem) {
        return {-infinity,
                std::make_shared<const Inheritance>(Inheritance{
                    &problem.masters.front(), States(problem.model.gates.size(), State::free),
                    guess_prices(problem.model)})};
    }

    SplitExplorer& explorer(int thread) {
        while (std::ssize(explorers_) <= thread)
            explorers_.emplace_back(problem_, tree_, incumbent_, settings_);
        return explorers_[thread];
    }

    SplitProblem problem_;
    MethodSettings settings_;
    SplitIncumbent incumbent_;
    GateTree tree_;
    std::deque<SplitExplorer> explorers_;
};

}  // namespace exactlift::detail::split
