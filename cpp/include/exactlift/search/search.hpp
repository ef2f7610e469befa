#pragma once

#include "exactlift/core/work.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/search/explain/infeasibility.hpp"
#include "exactlift/search/outcome.hpp"
#include "exactlift/search/run/resumable_search.hpp"
#include "exactlift/search/structure/description.hpp"

namespace exactlift {

/// Solves a model that is made of knapsack rows and of rows that link them, without an LP solver.
/// It declines other models at once. On one thread, the same call always takes the same path.
/// Throws std::invalid_argument for a malformed model or option.
inline Outcome search(const Model& model, const Objective& objective,
                      const SearchOptions& options = {}) {
    const auto start = detail::Clock::now();
    detail::Search search(model, objective, options);
    const double left = options.time_limit - detail::seconds_since(start);
    detail::Slice slice{left, options.progress};
    if (options.should_stop) slice.should_stop = [&](double) { return options.should_stop(); };
    Outcome outcome = search.run(slice);
    const bool is_infeasible = outcome.status == SearchStatus::infeasible;
    if (is_infeasible || outcome.status == SearchStatus::optimal)
        detail::drop_forecast(outcome.structure);
    if (is_infeasible) {
        outcome.reason =
            detail::explain::why_infeasible(model, options.tolerance, options.cutoff.has_value());
    }
    return outcome;
}

}  // namespace exactlift
