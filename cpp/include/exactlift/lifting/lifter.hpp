#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/lifting/binary_steps.hpp"
#include "exactlift/lifting/driver.hpp"
#include "exactlift/lifting/general_steps.hpp"
#include "exactlift/lifting/outlook.hpp"
#include "exactlift/lifting/seed.hpp"
#include "exactlift/lifting/staged_profile.hpp"
#include "exactlift/profile/any_engine.hpp"
#include "exactlift/profile/choice.hpp"
#include "exactlift/profile/small_table.hpp"

namespace exactlift {

struct LiftOptions {
    Engine engine = Engine::automatic;
    /// Applies to binary items without groups.
    Reduction reduction = Reduction::window;
    Blocked blocked = Blocked::defer;
    /// Whether the weights are first divided by their greatest common divisor.
    bool divide_by_gcd = true;
    /// Integer items can need fractional coefficients, and the inequality is then scaled. Past this
    /// size the coefficient is rounded instead. The default keeps every number exact as a double.
    Value scale_limit = Value{1} << 53;
};

namespace detail {

/// Lifting with all its scratch memory.
class Workspace {
public:
    [[nodiscard]] WorkMeter& meter() { return profile_.engine().meter(); }

    /// `done(steps, item, direction)` is called after each item. The result lasts until the next
    /// call.
    template <class Done>
    const Inequality& lift(Knapsack knapsack, const Seed& seed, const LiftOptions& options,
                           const Done& done) {
        check(knapsack);
        const bool sorted = has_unit_seed(knapsack, seed, options);
        // With such a seed the divisor costs more to find than it saves.
        if (options.divide_by_gcd && !sorted) knapsack = divided(knapsack);
        plan_.assign(knapsack, seed);
        profile_.engine().request(options.engine);
        result_.coefficients.assign(knapsack.weights.size(), 0);
        result_.maximal = true;
        const auto run = [&](auto steps) {
            result_.rhs = lift_in_order(steps, knapsack, plan_, options.blocked, deferred_, done);
        };
        if (knapsack.is_plain()) {
            profile_.start(knapsack, seed, plan_, options.reduction, sorted);
            run(BinarySteps(profile_, knapsack, seed, plan_.room(), result_.coefficients));
        } else {
            run(GeneralSteps(choices_, profile_.engine(), knapsack, seed, plan_.room(),
                             std::min(options.scale_limit, max_value), result_));
        }
        return result_;
    }

    const Inequality& lift(const Knapsack& knapsack, const Seed& seed, const LiftOptions& options) {
        if (is_short(knapsack, seed, options) && lift_short(knapsack, seed, options.blocked)) {
            return result_;
        }
        return lift(knapsack, seed, options, unobserved);
    }

    /// The inequality so far, from within `done`. Its right-hand side is the steps'.
    [[nodiscard]] const std::vector<Value>& coefficients() const { return result_.coefficients; }

    /// The states of the profile, from within `done`, when the engine was named.
    void copy_states(const Knapsack& knapsack, std::vector<State>& out) {
        if (knapsack.is_plain()) return profile_.engine().copy_states(out);
        choices_.copy_states(out);
    }

private:
    static constexpr auto unobserved = [](const auto&, Index, Direction) {};

    static bool has_unit_seed(const Knapsack& knapsack, const Seed& seed,
                              const LiftOptions& options) {
        return options.engine == Engine::automatic && knapsack.is_plain() &&
               std::ranges::all_of(seed.coefficients, [](Value c) { return c <= 1; });
    }

    /// The table has about one entry for each item of the cover. Past these sizes, sorted weights
    /// are faster.
    static bool is_short(const Knapsack& knapsack, const Seed& seed, const LiftOptions& options) {
        constexpr std::size_t few_items = 128;
        constexpr std::size_t small_cover = 44;
        return knapsack.weights.size() <= few_items &&
               seed.items.size() + seed.ones.size() <= small_cover &&
               has_unit_seed(knapsack, seed, options);
    }

    /// Returns false if the coefficients outgrow the small table.
    bool lift_short(const Knapsack& knapsack, const Seed& seed, Blocked blocked) {
        check(knapsack);
        plan_.assign(knapsack, seed);
        result_.coefficients.assign(knapsack.weights.size(), 0);
        result_.maximal = true;
        small_.start(knapsack.capacity);
        for (std::size_t at = 0; at < seed.items.size(); ++at) {
            const Weight weight = knapsack.weights[seed.items[at]];
            if (weight <= knapsack.capacity) small_.add({weight, seed.coefficient(at)});
        }
        const BinarySteps steps(small_, knapsack, seed, plan_.room(), result_.coefficients);
        result_.rhs = lift_in_order(steps, knapsack, plan_, blocked, deferred_, unobserved);
        return !small_.is_full();
    }

    Knapsack divided(Knapsack knapsack) {
        const Weight divisor = common_divisor(knapsack.weights, knapsack.capacity);
        if (divisor == 1) return knapsack;
        weights_.assign(knapsack.weights.begin(), knapsack.weights.end());
        knapsack.capacity = divide_by_gcd(weights_, knapsack.capacity, divisor);
        knapsack.weights = weights_;
        return knapsack;
    }

    std::vector<Weight> weights_;
    std::vector<Index> deferred_;
    Plan plan_;
    StagedProfile profile_;
    ChoiceProfile choices_;
    SmallTable small_;
    Inequality result_;
};

}  // namespace detail

/// Exact sequential lifting. It keeps its memory between calls, so use one per thread.
class Lifter {
public:
    Lifter() = default;
    explicit Lifter(Poll poll) { workspace_.meter().set_poll(std::move(poll)); }

    /// Returns an inequality that is valid for the whole knapsack. It lasts until the next call.
    /// Throws std::invalid_argument for bad input, and LimitError past a limit.
    const Inequality& lift(const Knapsack& knapsack, const Seed& seed,
                           const LiftOptions& options = {}) {
        return workspace_.lift(knapsack, seed, options);
    }

private:
    detail::Workspace workspace_;
};

/// Lifts one seed. For many, a Lifter saves the allocations.
inline Inequality lift(const Knapsack& knapsack, const Seed& seed,
                       const LiftOptions& options = {}) {
    return Lifter().lift(knapsack, seed, options);
}

}  // namespace exactlift
