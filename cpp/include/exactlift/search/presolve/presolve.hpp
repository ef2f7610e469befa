#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "exactlift/core/work.hpp"
#include "exactlift/search/presolve/postsolve.hpp"
#include "exactlift/search/presolve/reduced_model.hpp"
#include "exactlift/search/presolve/statistics.hpp"
#include "exactlift/search/presolve/steps/big_m.hpp"
#include "exactlift/search/presolve/steps/bounds.hpp"
#include "exactlift/search/presolve/steps/free_moves.hpp"
#include "exactlift/search/presolve/steps/jobs.hpp"
#include "exactlift/search/presolve/steps/merged_rows.hpp"
#include "exactlift/search/presolve/steps/redundant_rows.hpp"
#include "exactlift/search/presolve/steps/rows_within_jobs.hpp"
#include "exactlift/search/presolve/steps/spreads.hpp"
#include "exactlift/search/presolve/steps/substitution.hpp"

namespace exactlift::detail {

/// Applies steps to a model. It may be stopped between any two, since each leaves a valid model.
class Presolver {
public:
    /// So that the time is about linear in the size of the model.
    static constexpr int most_rounds = 25;

    Presolver(const GivenModel& given, const Switches& off, StopCheck& stop)
        : model(given), postsolve(given.columns()), off_(&off), stop_(&stop) {}

    /// Applies each step once, in order. Returns whether any changed the model.
    template <class... Steps>
    bool round(Steps&&... steps) {
        const std::int64_t before = changes_;
        (apply(steps), ...);
        return changes_ > before;
    }

    [[nodiscard]] bool has_changed() const { return changes_ > 0 || model.is_infeasible(); }

    WorkingModel model;
    Postsolve postsolve;
    Statistics counts;

private:
    template <PresolveStep Step>
    void apply(Step& step) {
        constexpr std::int64_t work_per_cell = 5;
        if (off_->contains(Step::name) || model.is_infeasible()) return;
        if (stop_->is_over(work_per_cell * model.cells())) return;
        const std::int64_t count = step.apply(model, postsolve);
        if (count > 0) counts[std::string(Step::name)] += count;
        changes_ += count;
    }

    const Switches* off_;
    StopCheck* stop_;
    std::int64_t changes_ = 0;
};

struct Presolved {
    ReducedModel reduced;
    Postsolve postsolve;
    Statistics counts;
};

/// The same model in the plainest spelling that the steps find. Nothing if they find none.
inline std::optional<Presolved> presolve(const GivenModel& given, const Switches& off,
                                         StopCheck& stop) {
    Presolver presolver(given, off, stop);
    DefinedColumns defined(presolver.model);
    ComplementedOptions complemented;
    // The last steps look for the plain form, so they wait until the helpers are gone.
    for (int round = 0; round < Presolver::most_rounds; ++round) {
        if (!presolver.round(SingletonRows{}, WholeSlacks{}, ImpliedBounds{}, FixedColumns{},
                             SlackSides{}, ParallelRows{}, SlackColumns{}, UnlockedColumns{},
                             TightRows{}, defined) &&
            !presolver.round(SummedRows{}, RowsWithinJobs{}, Spreads{}, CopiedBinaries{},
                             complemented, PairwiseJobs{}, WholeOpenings{}, OpeningRows{}, BigMs{},
                             DominatedChoices{})) {
            break;
        }
    }
    if (!presolver.has_changed()) return std::nullopt;
    std::optional<ReducedModel> reduced = ReducedModelWriter(given, presolver.model).write();
    if (!reduced) return std::nullopt;
    return Presolved{std::move(*reduced), std::move(presolver.postsolve),
                     std::move(presolver.counts)};
}

}  // namespace exactlift::detail
