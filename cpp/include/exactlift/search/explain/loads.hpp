#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "exactlift/search/explain/reading.hpp"

namespace exactlift::detail::explain {

/// A capacity constraint in a solution.
struct Load {
    Index row = 0;
    double used = 0;
    /// What the solution's opening variables, overtime or makespan make it.
    double capacity = 0;
    /// The columns that use it, and how much each uses.
    std::vector<Term> items{};
};

inline std::vector<Load> loads_of(const Model& model, std::span<const double> solution) {
    constexpr double tolerance = 1e-6;
    // A solver leaves such traces of 0 in continuous variables.
    constexpr double trace = 1e-9;
    const Reading reading = read(model, tolerance);
    check_finite("x", solution, model.col_lower.size());
    const std::vector<double> x = reading.model.tidied(solution);
    std::vector<Load> loads;
    for (const CapacityRow& row : reading.capacities) {
        Load& load = loads.emplace_back(Load{reading.sides[row.side].row});
        CarefulSum used;
        for (const auto [column, weight] : row.items) {
            if (std::abs(x[column] * std::max(1.0, weight)) <= trace) continue;
            used.add_product(weight, x[column]);
            load.items.push_back({column, weight * x[column]});
        }
        std::ranges::sort(load.items, {}, &Term::column);
        CarefulSum capacity(row.base);
        for (const auto [column, room] : row.suppliers) capacity.add_product(room, x[column]);
        load.used = used.value();
        load.capacity = row.has_switch ? std::max(capacity.value(), load.used) : capacity.value();
    }
    return loads;
}

}  // namespace exactlift::detail::explain
