#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/structure/split_problem.hpp"
#include "exactlift/search/tree/gate_tree.hpp"

namespace exactlift::detail::split {

/// Chooses the gate to branch on, by pseudocosts (Bénichou and others). A gate that has not been
/// tried is expected to gain in proportion to its capacity.
class GateBranching {
public:
    struct Parameters {
        /// A decision that lies closer than this to the average says little of the gate.
        static constexpr double least_distance = 0.1;
        /// Added to every distance, so that gates with a whole average still differ.
        static constexpr double least_move = 0.01;
        /// As so many observations of a gate counts what is expected of its size.
        static constexpr double prior_weight = 1.5;
    };

    explicit GateBranching(std::vector<double> sizes)
        : sizes_(std::move(sizes)), gains_(sizes_.size()) {}

    /// For a child whose bound has been worked out.
    void learn(const GateNode& node, double bound) {
        if (node.gate == no_index || node.distance < Parameters::least_distance ||
            !std::isfinite(bound))
            return;
        const std::size_t side = node.state == State::open ? 1 : 0;
        const double gain = std::max(bound - node.parent->bound, 0.0) / node.distance;
        gains_[node.gate][side].add(gain, 1);
        all_[side].add(gain, sizes_[node.gate]);
    }

    /// `average` estimates the fractional optimum. Some gate must be free.
    [[nodiscard]] Index choose(const States& states, std::span<const double> average) const {
        Index best = no_index;
        double most = -1;
        for (Index gate = 0; gate < std::ssize(states); ++gate) {
            if (states[gate] != State::free) continue;
            const double down = (average[gate] + Parameters::least_move) * expected(gate, 0);
            const double up = (1 - average[gate] + Parameters::least_move) * expected(gate, 1);
            const double score = down * up;
            if (!(score > most) && best != no_index) continue;
            most = score;
            best = gate;
        }
        return best;
    }

private:
    struct Mean {
        double sum = 0;
        double weight = 0;

        void add(double value, double own_weight) {
            sum += value;
            weight += own_weight;
        }
    };

    [[nodiscard]] double expected(Index gate, std::size_t side) const {
        const Mean& all = all_[side];
        const double prior = sizes_[gate] * (all.sum > 0 ? all.sum / all.weight : 1);
        const Mean& own = gains_[gate][side];
        return (own.sum + (Parameters::prior_weight * prior)) /
               (own.weight + Parameters::prior_weight);
    }

    std::vector<double> sizes_;
    std::vector<std::array<Mean, 2>> gains_;
    std::array<Mean, 2> all_{};
};

/// The amount that each gate lets its sites supply, and a little for one that has no site.
inline std::vector<double> gate_sizes(const SplitProblem& problem) {
    const SplitModel& model = problem.model;
    std::vector<double> sizes(model.gates.size());
    double largest = 0;
    for (Index at = 0; at < model.site_count(); ++at) {
        const Site& site = model.sites[at];
        double reach = 0;
        for (const Index lane : site.lanes)
            reach += problem.scales.amount_of(model.lanes[lane]) * model.lanes[lane].upper;
        for (const auto [gate, added] : site.openings) {
            sizes[gate] += site.has_row()
                               ? std::min(reach, problem.scales.sites[at] * (site.base + added))
                               : reach;
            largest = std::max(largest, sizes[gate]);
        }
    }
    for (double& size : sizes) size = largest > 0 ? std::max(size / largest, 0.01) : 1;
    return sizes;
}

}  // namespace exactlift::detail::split
