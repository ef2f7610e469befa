#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <tuple>
#include <unordered_set>
#include <utility>
#include <vector>

#include "exactlift/search/bound/gate_domain.hpp"
#include "exactlift/search/bound/split_lagrangian.hpp"
#include "exactlift/search/presolve/hash.hpp"
#include "exactlift/search/primal/flow_finder.hpp"

namespace exactlift::detail::split {

/// A guess of each site's price, from the last evaluation.
inline std::vector<double> guess_site_prices(const SplitModel& model,
                                             const SplitLagrangian& lagrangian,
                                             const States& open) {
    std::vector<double> guesses(model.sites.size());
    for (Index site = 0; site < model.site_count(); ++site)
        guesses[site] = lagrangian.site_price(site, open);
    return guesses;
}

/// Proposes solutions: it rounds the gates that the prices suggest, and finds the flows for them.
/// It holds the best one back until it is asked, since checking one takes a pass over the model.
class SiteHeuristics {
public:
    SiteHeuristics(const SplitProblem& problem, FlowFinder& finder)
        : problem_(&problem), finder_(&finder), domain_(problem.model) {}

    /// Tries the gates that the last evaluation chose, and those that were mostly open of late.
    void run(const States& states, const SplitLagrangian& lagrangian,
             std::span<const double> average, double cutoff, StopCheck& stop) {
        if (domain_.load(lagrangian.chosen())) complete(lagrangian, cutoff, stop);
        if (domain_.load(states) && round(lagrangian, average)) complete(lagrangian, cutoff, stop);
    }

    /// The least value of flows so far, even with integer lanes split.
    [[nodiscard]] double aim() const { return aim_; }
    [[nodiscard]] std::optional<std::vector<double>> take() {
        if (std::exchange(value_, infinity) == infinity) return std::nullopt;
        return problem_->point(open_, lanes_);
    }

    [[nodiscard]] std::int64_t tries() const { return std::ssize(seen_); }

private:
    /// Opens the gates that were mostly open, and closes the others as far as the rows allow,
    /// starting with the least used. Returns whether the rows hold.
    bool round(const SplitLagrangian& lagrangian, std::span<const double> average) {
        std::vector<Index> order(lagrangian.free_gates().begin(), lagrangian.free_gates().end());
        std::ranges::sort(order, {}, [&](Index gate) {
            const double way = average[gate] >= 0.5 ? -1 : 1;
            return std::tuple(way * average[gate], -way * lagrangian.values()[gate], gate);
        });
        return std::ranges::all_of(order, [&](Index gate) {
            const State wish = average[gate] >= 0.5 ? State::open : State::closed;
            return !domain_.is_free(gate) || domain_.fix(gate, wish);
        });
    }

    void complete(const SplitLagrangian& lagrangian, double cutoff, StopCheck& stop) {
        const States& open = domain_.states();
        Hash hash;
        for (const State state : open) hash.add(static_cast<int>(state));
        if (!seen_.insert(hash.value).second) return;
        const std::vector<double> guesses = guess_site_prices(problem_->model, lagrangian, open);
        std::vector<LaneBounds> bounds;
        const auto solve = [&] {
            Flows flows{LpStatus::unfinished};
            while (flows.status == LpStatus::unfinished && !stop.is_over_now())
                flows = finder_->solve({&open, bounds, guesses, std::min(cutoff, value_)});
            return flows;
        };
        Flows flows = solve();
        aim_ = std::min(aim_, flows.value);
        // A dive rounds the split integer lanes one by one, up if that leaves a flow.
        for (int step = 0; step < most_dive_steps && flows.value <= std::min(cutoff, value_);
             ++step) {
            const std::optional<Term> split = most_split_lane(*problem_, flows);
            if (!split) return keep(open, std::move(flows));
            const LaneBounds up{split->column, std::ceil(split->coefficient), infinity};
            const LaneBounds down{split->column, 0, std::floor(split->coefficient)};
            const bool goes_up = split->coefficient - down.upper >= 0.5;
            bounds.push_back(goes_up ? up : down);
            flows = solve();
            if (flows.status == LpStatus::optimal) continue;
            bounds.back() = goes_up ? down : up;
            flows = solve();
        }
    }

    void keep(const States& open, Flows flows) {
        open_ = open;
        value_ = flows.value;
        lanes_ = std::move(flows.lanes);
    }

    static constexpr int most_dive_steps = 200;

    const SplitProblem* problem_;
    FlowFinder* finder_;
    GateDomain domain_;
    std::unordered_set<std::uint64_t> seen_;
    double aim_ = std::numeric_limits<double>::max();
    // The solution that is held back.
    double value_ = infinity;
    States open_;
    std::vector<Term> lanes_;
};

}  // namespace exactlift::detail::split
