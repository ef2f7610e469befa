#pragma once

#include <utility>
#include <vector>

#include "exactlift/search/explain/capacities.hpp"
#include "exactlift/search/explain/jobs.hpp"
#include "exactlift/search/explain/load_variables.hpp"

namespace exactlift::detail::explain {

/// A model as jobs and capacities.
struct Reading {
    GivenModel model;
    Jobs jobs;
    std::vector<Inequality> sides;
    std::vector<CapacityRow> capacities;
};

/// Throws std::invalid_argument for a malformed model.
inline Reading read(const Model& given, double tolerance) {
    check(given);
    GivenModel model(given, std::vector<double>(given.col_lower.size()), 0, tolerance);
    const std::vector<Inequality> as_written = sides_of(model);
    Jobs jobs(model, as_written);
    LoadVariables loads(model, jobs, as_written);
    std::vector<Inequality> sides = loads.written_out();

    const ShapeReader reader(model, jobs, loads);
    std::vector<CapacityRow> rows;
    for (Index at = 0; at < std::ssize(sides); ++at) {
        if (auto row = reader.read(sides[at], at)) rows.push_back(std::move(*row));
    }
    rows = CapacityChooser(model, jobs, sides).choose(std::move(rows));
    return {std::move(model), std::move(jobs), std::move(sides), std::move(rows)};
}

}  // namespace exactlift::detail::explain
