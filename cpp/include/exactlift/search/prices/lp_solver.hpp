#pragma once

// The seam for an LP solver from outside. It only proposes: its points are checked in the rows as
// given, and its prices go through `DualBound`.

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/bound/dual_bound.hpp"
#include "exactlift/search/presolve/model_builder.hpp"
#include "exactlift/search/prices/dense_lp.hpp"

namespace exactlift::detail {

enum class LpStatus : std::uint8_t {
    optimal,
    infeasible,
    /// The value passes the cutoff.
    too_dear,
    /// It has paused, and goes on if it is asked the same again.
    unfinished,
    failed,
};

struct LpAnswer {
    LpStatus status = LpStatus::failed;
    std::vector<double> x{};
    /// One for each row, with the signs of a `FinePrice`. After "infeasible" they are a ray.
    std::vector<double> prices{};
};

/// Minimises one model's value within a box, given a cutoff. It ignores that columns are integers.
using Lp = std::function<LpAnswer(const Box&, double)>;
/// Sets an `Lp` up for a model, which outlives it.
using LpSolver = std::function<Lp(const GivenModel&)>;

/// Rows times columns up to which `dense_lp` takes no more than a millisecond or so.
inline constexpr std::int64_t most_dense_entries = 2'000;

inline Lp dense_lp(const GivenModel& model) {
    return [&model](const Box& box, double /*cutoff*/) {
        ModelBuilder builder(model);
        std::vector<Index> place;
        place.reserve(model.columns());
        for (Index at = 0; at < model.columns(); ++at)
            place.push_back(
                builder.add_column(at, {box.lower[at], box.upper[at]}, model.costs()[at]));
        for (Index row = 0; row < model.rows(); ++row) builder.copy_row(row, place);
        std::optional<DenseLp::Answer> answer = DenseLp(std::move(builder).build(0)).solve();
        if (!answer) return LpAnswer{};
        return LpAnswer{answer->is_feasible ? LpStatus::optimal : LpStatus::infeasible,
                        std::move(answer->x), std::move(answer->prices)};
    };
}

}  // namespace exactlift::detail
