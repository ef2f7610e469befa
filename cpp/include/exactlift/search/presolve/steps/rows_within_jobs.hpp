#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "exactlift/search/presolve/steps/jobs.hpp"
#include "exactlift/search/presolve/steps/redundant_rows.hpp"
#include "exactlift/search/presolve/steps/step.hpp"

namespace exactlift::detail {

/// A side on the options of one job, which holds whichever of them is taken. The bounds of a job's
/// machine number or cost leave such a row, and it would pass for a capacity. Dropping a side only
/// loosens a model.
class RowsWithinJobs {
public:
    static constexpr std::string_view name = "rows within jobs";

    std::int64_t apply(WorkingModel& model, Postsolve& /*postsolve*/) {
        shared_.assign(model.rows(), 0);
        std::int64_t count = 0;
        std::int64_t work_left = 8 * model.cells();
        for (Index job = 0; job < model.rows() && work_left > 0; ++job) {
            const std::optional<Count> options = Count::plain(model, job);
            if (!options || options->most != 1) continue;
            for (const Cell& option : model.in_row(job)) {
                for (const Cell& cell : model.in_column(option.column)) {
                    --work_left;
                    if (shared_[cell.row]++ == 0) touched_.push_back(cell.row);
                }
            }
            for (const Index row : touched_) {
                const Index size = model.row(row).size;
                const bool has_one = options->least == 1 && size == model.row(job).size;
                if (shared_[row] == size) count += drop_sides(model, row, has_one);
                shared_[row] = 0;
            }
            touched_.clear();
        }
        return count;
    }

private:
    /// At most one of the row's columns is 1, and exactly one if it `has_one`. Rows that count
    /// binaries, as the job's own does, are left to the other steps.
    static int drop_sides(WorkingModel& model, Index row, bool has_one) {
        if (common_size(model, row) != 0) return 0;
        int count = 0;
        for (const int sign : {1, -1}) {
            if (!model.row(row).has_side(sign)) continue;
            double most = has_one ? -infinity : 0;
            for (const Cell& cell : model.in_row(row)) most = std::max(most, sign * cell.value());
            if (!is_within(model, row, sign, most)) continue;
            model.set_side(row, sign, {infinity});
            ++count;
        }
        return count;
    }

    std::vector<Index> shared_;  // how many of each row's columns are options of the job at hand
    std::vector<Index> touched_;
};

}  // namespace exactlift::detail
