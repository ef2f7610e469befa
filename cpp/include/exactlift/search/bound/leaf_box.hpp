#pragma once

#include <algorithm>
#include <span>

#include "exactlift/search/bound/dual_bound.hpp"
#include "exactlift/search/structure/split_problem.hpp"

namespace exactlift::detail::split {

/// The bounds of all columns once no gate is free.
inline void fill_box(const SplitProblem& problem, const States& open,
                     std::span<const LaneBounds> bounds, Box& box) {
    const SplitModel& model = problem.model;
    box.lower = problem.lowers;
    box.upper = problem.fixed;
    for (Index gate = 0; gate < model.gate_count(); ++gate) {
        const Index column = model.gates[gate].column;
        box.lower[column] = box.upper[column] = open[gate] == State::open ? 1 : 0;
    }
    for (const Site& site : model.sites) {
        if (site.capacity(open) == 0) continue;
        for (const Index at : site.lanes) box.upper[model.lanes[at].column] = model.lanes[at].upper;
    }
    for (const auto [lane, lower, upper] : bounds) {
        const Index column = model.lanes[lane].column;
        box.lower[column] = std::max(box.lower[column], lower);
        box.upper[column] = std::min(box.upper[column], upper);
    }
}

}  // namespace exactlift::detail::split
