#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/separation/cliques.hpp"
#include "exactlift/separation/model.hpp"
#include "exactlift/separation/row.hpp"
#include "exactlift/separation/settings.hpp"
#include "exactlift/separation/variable_bounds.hpp"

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

    /// Counts the usable and the skipped rows in `stats`.
    KnapsackRows(const Model& model, const SeparatorOptions& options, SeparatorStats& stats)
        : options_(options),
          columns_(read_columns(model, options.tolerance)),
          bounds_(model, columns_) {
        Cliques cliques(options.groups ? model.columns() : 0);
        Scratch scratch;
        for (Index row = 0; row < model.rows(); ++row) {
            const std::size_t before = size();
            Skip reason = Skip::redundant;
            for_each_side(model, row, scratch.side, [&](Side& side) {
                if (bounds_.apply_to(side)) return mixed_.push_back(side);
                const auto skip = scratch.converter.convert(side, columns_, options, scratch.row);
                if (options.groups && skip.value_or(Skip::integral) == Skip::integral) {
                    cliques.offer(scratch.row, columns_);
                }
                if (!skip) return fixed_.push_back(scratch.row);
                reason = std::max(reason, *skip);
            });
            ++(size() > before ? stats.usable_rows
                               : stats.skipped[static_cast<std::size_t>(reason)]);
        }
        if (!options.groups) return;
        for (RowKnapsack& row : fixed_) cliques.assign_groups(row);
    }

    [[nodiscard]] std::size_t size() const { return fixed_.size() + mixed_.size(); }

    /// The knapsack to separate x on, or null when there is none. It may live in `scratch`.
    const RowKnapsack* at(std::size_t index, std::span<const double> x, Scratch& scratch) const {
        if (index < fixed_.size()) return &fixed_[index];
        const double moved =
            bounds_.relax(mixed_[index - fixed_.size()], columns_, x, scratch.side);
        const auto skip =
            scratch.converter.convert(scratch.side, columns_, options_, scratch.row, moved);
        return skip ? nullptr : &scratch.row;
    }

private:
    SeparatorOptions options_;
    std::vector<Column> columns_;
    VariableBounds bounds_;
    std::vector<RowKnapsack> fixed_;
    std::vector<Side> mixed_;
};

}  // namespace exactlift::detail
