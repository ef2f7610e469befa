#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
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

/// Lifts the deferred items that are no longer blocked. Returns the least weight of the others.
template <LiftingSteps Steps, class Done>
Weight lift_deferred(Steps& steps, const Knapsack& knapsack, std::vector<Index>& deferred,
                     const Done& done) {
    Weight lightest = unbounded;
    std::size_t kept = 0;
    for (const Index item : deferred) {
        if (steps.is_blocked(item)) {
            lightest = std::min(lightest, knapsack.weights[item]);
            deferred[kept++] = item;
        } else {
            steps.lift_up(item);
            done(steps, item, Direction::up);
        }
    }
    deferred.resize(kept);
    return lightest;
}

/// Frees the items of the plan one at a time, and calls `done(steps, item, direction)` after each
/// that the steps do not take in bulk. Returns the right-hand side.
template <LiftingSteps Steps, class Done>
Value lift_in_order(Steps steps, const Knapsack& knapsack, const Plan& plan, Blocked rule,
                    std::vector<Index>& deferred, const Done& done) {
    deferred.clear();
    Weight lightest = unbounded;  // of the deferred items
    for (std::span<const Index> rest = plan.order(); !rest.empty(); rest = rest.subspan(1)) {
        if constexpr (requires { steps.lift_run(rest); }) {
            if (deferred.empty()) steps.lift_run(rest);
            if (rest.empty()) break;
        }
        const Index item = rest.front();
        if (plan.is_one(item)) {
            steps.lift_down(item);
            done(steps, item, Direction::down);
            if (steps.room() >= lightest) lightest = lift_deferred(steps, knapsack, deferred, done);
        } else if (!steps.is_blocked(item)) {
            steps.lift_up(item);
            done(steps, item, Direction::up);
        } else if (rule == Blocked::defer) {
            deferred.push_back(item);
            lightest = std::min(lightest, knapsack.weights[item]);
        } else {
            steps.skip(item, 0);
            done(steps, item, Direction::blocked);
        }
    }
    // What is still blocked is 0 at every point, so any coefficient is valid.
    for (const Index item : deferred) {
        steps.skip(item, steps.rhs());
        done(steps, item, Direction::blocked);
    }
    return steps.rhs();
}

}  // namespace detail
}  // namespace exactlift
