#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/bound/node_relaxation.hpp"
#include "exactlift/search/prices/ascent.hpp"

namespace exactlift::detail {

/// Chooses the variable to branch on by pseudo-costs (Bénichou and others): how much the bound rose
/// when the variable was fixed before, for each unit by which that moved it.
class Branching {
public:
    struct Parameters {
        /// About how many of the latest samples the mean of a variable rests on, and that of a
        /// kind.
        static constexpr float own_memory = 20;
        static constexpr float kind_memory = 1e5;
        /// How many samples the mean of its kind counts for, in a variable's estimate.
        static constexpr double prior = 0.5;
        static constexpr double least_distance = 0.1;
        /// A priority counts while the variable is at least this fractional. It multiplies the
        /// score by the first factor, or by the second if the variable has a cost.
        static constexpr double least_fractionality = 0.05;
        static constexpr double priority = 4;
        static constexpr double priority_with_cost = 64;
        /// The factor of a separator, however fractional it is.
        static constexpr double separator = 1e9;
        /// The low digits of a continuous column come last, since the integers settle them.
        static constexpr double low_digit = 1e-6;
    };

    explicit Branching(const Problem& problem)
        : problem_(&problem), gains_(2 * static_cast<std::size_t>(problem.variables())) {}

    /// Has the variables go first whose fixing lets the problem fall apart.
    void set_separators(std::span<const Index> separators) {
        if (!separators.empty()) separates_.resize(problem_->variables());
        for (const Index variable : separators) separates_[variable] = 1;
    }

    /// `slack` is how far the bound was from the target. No gain shows as more than that, so gains
    /// in tight nodes are weighted up.
    void learn(Fixing decision, double distance, Ticks gain, Ticks slack) {
        const auto size = [](Ticks ticks) {
            return static_cast<double>(std::max<Ticks>(ticks, 1));
        };
        const double weight = std::sqrt(problem_->typical_cost / size(slack));
        const double rate = weight * size(gain) / std::max(distance, Parameters::least_distance);
        gains_[decision.code()].add(rate, Parameters::own_memory);
        typical_[kind_of(decision)].add(rate, Parameters::kind_memory);
    }

    /// The position of a variable that is still free.
    [[nodiscard]] Index choose(const NodeRelaxation& relaxation,
                               const PrimalAverage& average) const {
        const LocalProblem& local = relaxation.local();
        for (const Index digit : problem_->limit_digits) {
            if (relaxation.domain().is_free(digit)) return local.position_of(digit);
        }
        Index chosen = no_index;
        double best = -1;
        for (Index at = 0; at < local.size(); ++at) {
            const Index variable = local.variables[at];
            if (!relaxation.domain().is_free(variable)) continue;
            const double fractionality = std::min(average[at], 1 - average[at]);
            const double score = favour(variable, fractionality) *
                                 ((fractionality * (1 - fractionality)) + 1e-4) *
                                 rate({variable, false}) * rate({variable, true});
            if (score <= best) continue;
            best = score;
            chosen = at;
        }
        return chosen;
    }

private:
    struct Mean {
        float value = 0;
        float count = 0;

        void add(double sample, float memory) {
            count = std::min(count + 1, memory);
            value += (static_cast<float>(sample) - value) / count;
        }
    };

    /// A variable with priority is favoured while the packings disagree on it. One with a cost goes
    /// nearly always first, because until it is fixed the bound pays only a part of that cost.
    [[nodiscard]] double favour(Index variable, double fractionality) const {
        if (!separates_.empty() && separates_[variable] != 0) return Parameters::separator;
        if (problem_->has_priority[variable] == 0 && problem_->is_dependent[variable] != 0) {
            return Parameters::low_digit;
        }
        if (problem_->has_priority[variable] == 0 ||
            fractionality <= Parameters::least_fractionality)
            return 1;
        return problem_->costs[variable] == 0 ? Parameters::priority
                                              : Parameters::priority_with_cost;
    }

    [[nodiscard]] int kind_of(Fixing fixing) const {
        return (2 * problem_->has_priority[fixing.variable]) + (fixing.value ? 1 : 0);
    }

    /// A variable with few samples is taken to be much like the others of its kind.
    [[nodiscard]] double rate(Fixing fixing) const {
        const Mean own = gains_[fixing.code()];
        constexpr double prior = Parameters::prior;
        const double typical = typical_[kind_of(fixing)].value + 1;
        return ((own.count * own.value) + (prior * typical)) / (own.count + prior);
    }

    const Problem* problem_;
    std::vector<Mean> gains_;
    std::vector<std::uint8_t> separates_;  // empty if none does
    std::array<Mean, 4> typical_{};
};

}  // namespace exactlift::detail
