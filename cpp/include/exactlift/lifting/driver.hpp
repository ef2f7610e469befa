#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/seed.hpp"

namespace exactlift {

/// What happens to an item that cannot be 1 in the room that the fixed ones leave.
enum class Blocked : std::uint8_t {
    /// It is lifted as soon as enough ones are freed, which keeps a facet a facet.
    defer,
    /// It gets 0 at once, as in Wang, Chen and Dai. Valid, but it can lose the facet.
    zero
};

/// What a step did with its item.
enum class Direction : std::uint8_t { up, down, blocked };

namespace detail {

/// The formulas for one kind of knapsack. Each step writes its item's coefficient.
template <class S>
concept LiftingSteps = requires(S steps, Index item, Value coefficient) {
    { steps.room() } -> std::same_as<Weight>;
    { steps.rhs() } -> std::same_as<Value>;
    { steps.is_blocked(item) } -> std::same_as<bool>;
    steps.lift_up(item);
    steps.lift_down(item);
    steps.skip(item, coefficient);
};

/// Frees the items of the plan one at a time, and calls `done(item, direction)` after each.
template <LiftingSteps Steps, class Done>
void lift_in_order(Steps& steps, const Knapsack& knapsack, const Plan& plan, Blocked rule,
                   std::vector<Index>& deferred, const Done& done) {
    deferred.clear();
    Weight lightest = unbounded;  // of the deferred items
    const auto try_lift_up = [&](Index item) {
        if (steps.is_blocked(item)) {
            lightest = std::min(lightest, knapsack.weights[item]);
            return false;
        }
        steps.lift_up(item);
        done(item, Direction::up);
        return true;
    };

    for (const Index item : plan.order()) {
        if (plan.is_one(item)) {
            steps.lift_down(item);
            done(item, Direction::down);
            if (steps.room() >= lightest) {
                lightest = unbounded;
                std::erase_if(deferred, try_lift_up);
            }
        } else if (!try_lift_up(item)) {
            if (rule == Blocked::defer) {
                deferred.push_back(item);
            } else {
                steps.skip(item, 0);
                done(item, Direction::blocked);
            }
        }
    }
    // What is still blocked is 0 at every point, so any coefficient is valid.
    for (const Index item : deferred) {
        steps.skip(item, steps.rhs());
        done(item, Direction::blocked);
    }
}

}  // namespace detail
}  // namespace exactlift
