#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/bound/split_lagrangian.hpp"
#include "exactlift/search/structure/split_problem.hpp"

namespace exactlift::detail::split {

/// Prices at which each demand just pays for its cheapest lane, with that lane's share of a gate.
inline std::vector<double> guess_prices(const SplitModel& model) {
    std::vector<double> rents;
    for (const Site& site : model.sites) {
        double reach = 0;
        for (const Index at : site.lanes) reach += model.lanes[at].weight * model.lanes[at].upper;
        double rent = site.needs_gate ? infinity : 0;
        for (const auto [gate, added] : site.openings) {
            const double capacity = std::min(site.base + added, reach);
            if (capacity > 0)
                rent = std::min(rent, std::max(model.gates[gate].cost, 0.0) / capacity);
        }
        rents.push_back(rent);
    }
    std::vector<double> prices(model.rows.size());
    for (Index demand = 0; demand < model.demands(); ++demand) {
        double least = infinity;
        for (const Index at : model.lanes_of(demand)) {
            const Lane& lane = model.lanes[at];
            least = std::min(least, (lane.cost + (rents[lane.site] * lane.weight)) / lane.yield);
        }
        prices[demand] = least < infinity ? least : 0;
    }
    return prices;
}

/// Proposes prices by subgradient steps. A step's length aims just past a target (Polyak), and each
/// keeps part of the direction before (Sherali and Ulular).
class SplitAscent {
public:
    /// How it steps, and how long it keeps at it.
    struct Effort {
        int most_steps = 0;
        /// After so many steps without a better bound, the steps shrink.
        int patience = 0;
        /// It looks at its gain after so many steps, and gives up when the target is further off
        /// than `hope` times that gain.
        int steps_per_look = 0;
        double hope = 0;
        /// The length of the first step, as a share of Polyak's.
        double first_scale = 0;
        /// The length of the old direction in the new, as a share of the subgradient's.
        double deflection = 0;
        /// As a share of the distance from the first bound to the target.
        double overshoot = 0;
    };

    struct Parameters {
        /// The steps change by the first factor after a stall, and by the second with a new bound.
        static constexpr double shrinkage = 0.55;
        static constexpr double growth = 1.05;
        static constexpr double most_scale = 2;
        /// As a multiple of the distance that is left.
        static constexpr double most_overshoot = 4;
        /// See `reach`.
        static constexpr double reach_share = 0.25;
        /// The least weight of the latest gates in their average.
        static constexpr double recency = 0.1;
        /// How much a row of gates reacts to its price, beside the demands.
        static constexpr double gate_reaction = 0.06;
    };

    explicit SplitAscent(const SplitProblem& problem)
        : model_(&problem.model), metric_(problem.model.rows.size()) {
        measure(problem.scales);
        find_cheapest_lanes();
    }

    void start(std::span<const double> prices, const Master& master, Effort effort) {
        const SplitModel& model = *model_;
        least_.clear();
        most_.clear();
        for (const LinkingRow& row : model.rows) {
            least_.push_back(row.upper < infinity ? -1e100 : 0);
            most_.push_back(row.lower > -infinity ? 1e100 : 0);
        }
        for (const KeptRow& kept : master) {
            if (kept.row != no_index) least_[kept.row] = most_[kept.row] = 0;
        }
        trial_.resize(prices.size());
        for (std::size_t row = 0; row < prices.size(); ++row)
            trial_[row] = std::clamp(prices[row], least_[row], most_[row]);
        best_ = trial_;
        direction_.assign(prices.size(), 0);
        subgradient_.resize(prices.size());
        average_.assign(model.gates.size(), 0);
        run_ = {effort};
        run_.scale = effort.first_scale;
    }

    /// One evaluation and one step. Returns whether to go on. No bound is needed above `cutoff`,
    /// and none is expected above `aim`.
    bool step(SplitLagrangian& lagrangian, double cutoff, double aim) {
        const double bound = lagrangian.evaluate(trial_, cutoff);
        note(bound, lagrangian);
        if (run_.bound > cutoff || run_.steps >= run_.effort.most_steps || std::isinf(bound))
            return false;
        const double target =
            std::min(aim > run_.bound ? std::min(aim, cutoff) : cutoff, run_.bound + reach());
        if (run_.steps == 1) run_.overshoot = run_.effort.overshoot * (target - bound);
        run_.overshoot =
            std::min(run_.overshoot, Parameters::most_overshoot * (target - run_.bound));
        if (run_.steps % run_.effort.steps_per_look == 0) {
            const double gain = run_.bound - std::exchange(run_.at_last_look, run_.bound);
            if (run_.effort.hope * gain < target - run_.bound) return false;
        }
        find_subgradient(lagrangian.activities());
        return move(run_.scale * (target + run_.overshoot - bound));
    }

    [[nodiscard]] int steps() const { return run_.steps; }
    /// The best bound, its prices, and whether the last step found them.
    [[nodiscard]] double bound() const { return run_.bound; }
    [[nodiscard]] const std::vector<double>& prices() const { return best_; }
    [[nodiscard]] bool has_risen() const { return run_.has_risen; }
    /// How often each free gate was open of late, which estimates the fractional optimum.
    [[nodiscard]] std::span<const double> average() const { return average_; }

private:
    struct Run {
        Effort effort{};
        int steps = 0;
        int stalls = 0;
        bool has_risen = false;
        double scale = 1;
        double overshoot = 0;
        double bound = -infinity;
        double at_last_look = -infinity;
    };

    /// A price should move by less the more its row reacts. A lane reacts over a range of costs
    /// that grows with its amount, and about one lane of each demand is near the point of reacting.
    void measure(const Scales& scales) {
        const SplitModel& model = *model_;
        const auto reaction = [&](Index at, double coefficient) {
            const Lane& lane = model.lanes[at];
            const double rivals = model.starts[lane.demand + 1] - model.starts[lane.demand];
            return coefficient * coefficient * lane.upper / scales.amount_of(lane) / rivals;
        };
        double total = 0;
        for (Index row = 0; row < model.demands(); ++row) {
            for (const Index at : model.lanes_of(row))
                metric_[row] += reaction(at, model.lanes[at].yield);
            total += metric_[row] * scales.demands[row] * scales.demands[row];
        }
        const double load = total / std::max(1, model.gate_count());
        for (Index row = model.demands(); row < model.row_count(); ++row) {
            for (const auto [lane, coefficient] : model.rows[row].lanes)
                metric_[row] += reaction(lane, coefficient);
            for (const Term term : model.rows[row].gates)
                metric_[row] +=
                    Parameters::gate_reaction * term.coefficient * term.coefficient / load;
        }
        for (double& entry : metric_) entry = std::isnormal(entry) ? 1 / entry : 0;
    }

    void find_cheapest_lanes() {
        const SplitModel& model = *model_;
        std::vector<double> spreads;
        for (Index row = 0; row < model.demands(); ++row) {
            const Index second = std::min(model.starts[row] + 1, model.starts[row + 1] - 1);
            const Lane& first = model.lanes[model.starts[row]];
            floors_.push_back(first.threshold());
            sizes_.push_back(first.yield * first.upper);
            spreads.push_back(sizes_.back() * (model.lanes[second].threshold() - floors_.back()));
        }
        least_reach_ = quantile(std::move(spreads), 0.5) * model.demands();
    }

    /// How far the target may lie above the bound. A poor solution must not throw the prices far
    /// off, so this is a share of what the demands pay above their cheapest lanes.
    [[nodiscard]] double reach() const {
        double paid = least_reach_;
        for (std::size_t row = 0; row < floors_.size(); ++row)
            paid += sizes_[row] * std::abs(best_[row] - floors_[row]);
        return paid > 0 ? Parameters::reach_share * paid : infinity;
    }

    void note(double bound, const SplitLagrangian& lagrangian) {
        ++run_.steps;
        run_.has_risen = bound > run_.bound;
        if (run_.has_risen) {
            run_.bound = bound;
            best_ = trial_;
            run_.stalls = 0;
            run_.scale = std::min(Parameters::most_scale, run_.scale * Parameters::growth);
        } else if (++run_.stalls >= run_.effort.patience) {
            run_.scale *= Parameters::shrinkage;
            run_.stalls = 0;
        }
        const double weight = std::max(Parameters::recency, 1.0 / run_.steps);
        for (const Index gate : lagrangian.free_gates()) {
            const double open = lagrangian.chosen()[gate] == State::open ? 1 : 0;
            average_[gate] += weight * (open - average_[gate]);
        }
    }

    void find_subgradient(std::span<const double> activities) {
        for (std::size_t at = 0; at < trial_.size(); ++at) {
            const LinkingRow& row = model_->rows[at];
            const double least = trial_[at] < 0 ? row.upper : row.lower;
            const double most = trial_[at] > 0 ? row.lower : row.upper;
            const double suited = std::min(std::max(activities[at], least), most);
            subgradient_[at] = least_[at] < most_[at] ? suited - activities[at] : 0;
            // A price that rests on the end of its range keeps no push against that end.
            if (trial_[at] == (direction_[at] < 0 ? least_[at] : most_[at])) direction_[at] = 0;
        }
    }

    bool move(double rise) {
        double agreement = 0;
        double old_norm = 0;
        double norm = 0;
        for (std::size_t row = 0; row < trial_.size(); ++row) {
            agreement += metric_[row] * subgradient_[row] * direction_[row];
            old_norm += metric_[row] * direction_[row] * direction_[row];
            norm += metric_[row] * subgradient_[row] * subgradient_[row];
        }
        const double keep = old_norm > 0 ? run_.effort.deflection * std::sqrt(norm / old_norm) : 0;
        norm += keep * ((2 * agreement) + (keep * old_norm));
        const double length = rise / norm;
        if (!(length > 0 && length < 1e100)) return false;
        for (std::size_t row = 0; row < trial_.size(); ++row) {
            direction_[row] = subgradient_[row] + (keep * direction_[row]);
            trial_[row] = std::clamp(trial_[row] + (length * metric_[row] * direction_[row]),
                                     least_[row], most_[row]);
        }
        return true;
    }

    const SplitModel* model_;
    // For each demand: the threshold of its cheapest lane, and what that can yield.
    std::vector<double> floors_;
    std::vector<double> sizes_;
    double least_reach_ = 0;
    // For each row:
    std::vector<double> metric_;
    std::vector<double> least_;
    std::vector<double> most_;
    std::vector<double> trial_;
    std::vector<double> best_;
    std::vector<double> subgradient_;
    std::vector<double> direction_;
    std::vector<double> average_;
    Run run_;
};

}  // namespace exactlift::detail::split
