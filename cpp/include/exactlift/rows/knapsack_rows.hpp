#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/rows/cliques.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/rows/options.hpp"
#include "exactlift/rows/row.hpp"
#include "exactlift/rows/totals.hpp"
#include "exactlift/rows/variable_bounds.hpp"

namespace exactlift::detail {

/// All the knapsacks of a model. Most are converted once. A side with a variable bound gives a
/// different knapsack at each point, and is converted on demand.
class KnapsackRows {
public:
    struct Scratch {
        RowConverter converter;
        Side side;
        RowKnapsack row;
    };

    KnapsackRows(const Model& model, const RowOptions& options)
        : options_(options),
          columns_(read_columns(model, options.tolerance)),
          bounds_(model, columns_, options.tolerance) {
        Cliques cliques(options.groups ? model.columns() : 0);
        Scratch scratch;
        std::vector<bool> usable(model.rows());
        if (options.totals) add_totals(model, scratch, usable);
        for (Index row = 0; row < model.rows(); ++row) {
            Skip reason = Skip::redundant;
            for_each_side(model, row, scratch.side, [&](Side& side) {
                const bool mixed = bounds_.apply_to(side);
                const auto skip = add(side, mixed, scratch);
                if (options.groups && !mixed && skip.value_or(Skip::integral) == Skip::integral) {
                    cliques.offer(scratch.row, columns_);
                }
                usable[row] = usable[row] || !skip;
                reason = std::max(reason, skip.value_or(reason));
            });
            ++(usable[row] ? counts_.usable : counts_.skipped[static_cast<std::size_t>(reason)]);
        }
        if (!options.groups) return;
        for (RowKnapsack& row : fixed_) cliques.assign_groups(row);
    }

    [[nodiscard]] const RowCounts& counts() const { return counts_; }
    [[nodiscard]] std::size_t size() const { return fixed_.size() + mixed_.size(); }

    /// Sets the point that `at` gives knapsacks for.
    void move_to(std::span<const double> x) { bounds_.choose_at(x, columns_); }

    /// The knapsack to separate the point on, or null when there is none. It may live in `scratch`.
    const RowKnapsack* at(std::size_t index, Scratch& scratch) const {
        if (index < fixed_.size()) return &fixed_[index];
        const double moved = bounds_.relax(mixed_[index - fixed_.size()], scratch.side);
        const auto skip =
            scratch.converter.convert(scratch.side, columns_, options_, scratch.row, moved);
        return skip ? nullptr : &scratch.row;
    }

private:
    /// Returns why the side is left out, if it is. Unless it is `mixed`, `scratch.row` has it.
    std::optional<Skip> add(Side& side, bool mixed, Scratch& scratch) {
        if (mixed) {
            mixed_.push_back(side);
            return std::nullopt;
        }
        const auto skip = scratch.converter.convert(side, columns_, options_, scratch.row);
        if (!skip) fixed_.push_back(scratch.row);
        return skip;
    }

    void add_totals(const Model& model, Scratch& scratch, std::vector<bool>& usable) {
        for (Total& total : Totals(model, columns_, options_.tolerance).find()) {
            const auto skip = add(total.side, bounds_.apply_to(total.side), scratch);
            if (skip) continue;
            for (const Index row : total.rows) usable[row] = true;
        }
    }

    RowOptions options_;
    RowCounts counts_;
    std::vector<Column> columns_;
    VariableBounds bounds_;
    std::vector<RowKnapsack> fixed_;
    std::vector<Side> mixed_;
};

}  // namespace exactlift::detail
