#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/bound/leaf_box.hpp"
#include "exactlift/search/prices/lp_solver.hpp"
#include "exactlift/search/primal/transport_flow.hpp"

namespace exactlift::detail::split {

/// The cheapest values of the lanes for given gates. Integer lanes may be split.
struct Flows {
    LpStatus status = LpStatus::failed;
    /// With the gates' costs.
    double value = infinity;
    /// The lanes that are not 0.
    std::vector<Term> lanes{};
    /// Those that bound the value, or that show that there is none.
    std::vector<FinePrice> prices{};
};

/// What is asked of a `FlowFinder`.
struct FlowQuestion {
    const States* open = nullptr;
    std::span<const LaneBounds> bounds{};
    /// For each site, a guess of the price of its row.
    std::span<const double> guesses{};
    double cutoff = infinity;
};

/// Proposes flows and their prices.
class FlowFinder {
public:
    FlowFinder() = default;
    FlowFinder(const FlowFinder&) = delete;
    FlowFinder& operator=(const FlowFinder&) = delete;
    virtual ~FlowFinder() = default;

    virtual Flows solve(const FlowQuestion& question) = 0;
    [[nodiscard]] virtual std::int64_t work() const = 0;
};

/// For a problem that has a network.
class NetworkFlows final : public FlowFinder {
public:
    NetworkFlows(const SplitProblem& problem, const Network& network)
        : problem_(&problem), flow_(problem.model, network), guesses_(problem.model.sites.size()) {}

    Flows solve(const FlowQuestion& question) override {
        const std::vector<double>& scales = problem_->scales.sites;
        for (std::size_t site = 0; site < scales.size(); ++site)
            guesses_[site] = scales[site] > 0 ? question.guesses[site] / scales[site] : 0;
        const double gates = problem_->gate_costs(*question.open);
        Flows flows{
            flow_.solve(*question.open, question.bounds, guesses_, question.cutoff - gates)};
        if (flows.status == LpStatus::infeasible) add_ray(flows);
        if (flows.status != LpStatus::optimal) return flows;
        flows.value = gates + flow_.cost();
        flow_.for_each_flow(
            [&](Index lane, double value) { flows.lanes.push_back({lane, value}); });
        for (Index at = 0; at < problem_->model.demands(); ++at)
            add_demand(flows, at, flow_.demand_price(at));
        for (Index at = 0; at < problem_->model.site_count(); ++at)
            add_site(flows, at, flow_.site_price(at));
        return flows;
    }

    [[nodiscard]] std::int64_t work() const override { return flow_.work(); }

private:
    void add_ray(Flows& flows) const {
        if (flow_.overfull_demand() != no_index) add_demand(flows, flow_.overfull_demand(), -1);
        for (const Index demand : flow_.short_demands()) add_demand(flows, demand, 1);
        for (const Index site : flow_.full_sites()) add_site(flows, site, 1);
    }

    void add_demand(Flows& flows, Index demand, double price) const {
        const Source source = problem_->model.rows[demand].source;
        if (source.row == no_index) return;
        flows.prices.push_back(
            {source.row, source.sign * price * problem_->scales.demands[demand]});
    }

    void add_site(Flows& flows, Index site, double price) const {
        const Source source = problem_->model.sites[site].source;
        if (source.row == no_index || price == 0) return;
        flows.prices.push_back({source.row, -source.sign * price * problem_->scales.sites[site]});
    }

    const SplitProblem* problem_;
    TransportFlow flow_;
    std::vector<double> guesses_;
};

/// For any problem. The LP has the rows of the sites, of the demands, and the further ones.
class LpFlows final : public FlowFinder {
public:
    LpFlows(const SplitProblem& problem, const LpSolver& solver)
        : problem_(&problem),
          rows_(rows_of(problem.model)),
          model_(with_rows(problem.source(), rows_)) {
        solver_ = is_small(problem.model) ? dense_lp : solver;
    }

    /// Whether it needs no solver from outside.
    static bool is_small(const SplitModel& model) {
        const std::int64_t rows = model.site_count() + model.first_gate_row;
        return rows * (std::ssize(model.lanes) + model.gate_count()) <= most_dense_entries;
    }

    Flows solve(const FlowQuestion& question) override {
        fill_box(*problem_, *question.open, question.bounds, box_);
        if (!std::ranges::equal(box_.lower, box_.upper, std::less_equal{}))
            return {LpStatus::infeasible};
        if (!lp_) lp_ = solver_(model_);
        const LpAnswer answer = lp_(box_, question.cutoff);
        work_ += work_per_entry * (std::ssize(model_.matrix().data) + model_.columns());
        Flows flows{answer.status};
        for (std::size_t at = 0; at < std::min(rows_.size(), answer.prices.size()); ++at) {
            if (std::isfinite(answer.prices[at]))
                flows.prices.push_back({rows_[at], answer.prices[at]});
        }
        if (answer.status != LpStatus::optimal) return flows;
        if (std::ssize(answer.x) != model_.columns()) return {};
        flows.value = problem_->gate_costs(*question.open);
        for (Index at = 0; at < std::ssize(problem_->model.lanes); ++at) {
            const Lane& lane = problem_->model.lanes[at];
            const double value = tidied(answer.x[lane.column], lane.column);
            if (value != 0) flows.lanes.push_back({at, value});
            flows.value += lane.cost * value;
        }
        return flows;
    }

    [[nodiscard]] std::int64_t work() const override { return work_; }

private:
    /// About what a simplex takes from the last basis.
    static constexpr std::int64_t work_per_entry = 300;

    static std::vector<Index> rows_of(const SplitModel& model) {
        std::vector<Index> rows;
        rows.reserve(model.sites.size() + model.rows.size());
        for (const Site& site : model.sites) rows.push_back(site.source.row);
        for (Index row = 0; row < model.first_gate_row; ++row)
            rows.push_back(model.rows[row].source.row);
        std::erase(rows, no_index);
        return rows;
    }

    static GivenModel with_rows(const GivenModel& given, std::span<const Index> rows) {
        ModelBuilder builder(given);
        std::vector<Index> place;
        place.reserve(given.columns());
        for (Index at = 0; at < given.columns(); ++at)
            place.push_back(builder.add_column(at, given.column(at), given.costs()[at]));
        for (const Index row : rows) builder.copy_row(row, place);
        return std::move(builder).build(0);
    }

    /// A simplex leaves noise on values that lie at a bound.
    [[nodiscard]] double tidied(double value, Index column) const {
        const double noise = 1e-13 * box_.upper[column];
        if (!(value > box_.lower[column] + noise)) return box_.lower[column];
        return value < box_.upper[column] - noise ? value : box_.upper[column];
    }

    const SplitProblem* problem_;
    std::vector<Index> rows_;
    GivenModel model_;
    LpSolver solver_;
    Lp lp_;
    Box box_;
    std::int64_t work_ = 0;
};

inline std::unique_ptr<FlowFinder> make_flow_finder(const SplitProblem& problem,
                                                    const LpSolver& solver) {
    if (problem.network) return std::make_unique<NetworkFlows>(problem, *problem.network);
    return std::make_unique<LpFlows>(problem, solver);
}

/// Of the integer lanes whose values are not whole, the one that splits the largest amount.
inline std::optional<Term> most_split_lane(const SplitProblem& problem, const Flows& flows) {
    std::optional<Term> best;
    double most = 0;
    for (const Term flow : flows.lanes) {
        const Lane& lane = problem.model.lanes[flow.column];
        const double distance = std::abs(flow.coefficient - std::round(flow.coefficient));
        if (distance <= 1e-12 * lane.upper || !problem.given.column(lane.column).integer) continue;
        const double amount = distance * problem.scales.amount_of(lane);
        if (amount > most) best = flow;
        most = std::max(most, amount);
    }
    return best;
}

}  // namespace exactlift::detail::split
