#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/lifting/lifter.hpp"

namespace exactlift {

/// One item's lifting. `rhs`, `room` and `states` are as the step leaves them.
struct Step {
    Index item = 0;
    Direction direction = Direction::up;
    Weight room = 0;
    Value coefficient = 0;
    Value rhs = 0;
    std::vector<State> states;
};

struct Trace {
    std::vector<Step> steps;
    Inequality inequality;
};

/// Lifts as `lift` does, and records each step with its dominance list, in the given weights.
inline Trace trace(const Knapsack& knapsack, const Seed& seed, Blocked blocked = Blocked::defer,
                   Poll poll = {}) {
    const LiftOptions options{.engine = Engine::list,
                              .reduction = Reduction::none,
                              .blocked = blocked,
                              .divide_by_gcd = false};
    Trace result;
    detail::Workspace workspace;
    workspace.meter().set_poll(std::move(poll));
    std::size_t recorded = 0;
    const auto record = [&](const auto& steps, Index item, Direction direction) {
        Step step{item, direction, steps.room(), workspace.coefficients()[item], steps.rhs(), {}};
        workspace.copy_states(knapsack, step.states);
        recorded += step.states.size();
        if (recorded > max_states) {
            detail::exceed("the trace passes the limit of ", max_states, " states in all");
        }
        result.steps.push_back(std::move(step));
    };
    result.inequality = workspace.lift(knapsack, seed, options, record);
    return result;
}

}  // namespace exactlift
