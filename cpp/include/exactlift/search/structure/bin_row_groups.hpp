#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_grid.hpp"

namespace exactlift::detail::bins {

/// Gives a grid its bins. Rows that share a cell or an opener are of one bin, unless that bin would
/// then have two cells for one item. No single row need hold all cells of a bin: a period of time
/// holds only the jobs that run in it.
class RowGrouper {
public:
    RowGrouper(const GivenModel& given, BinGrid& grid)
        : given_(&given), grid_(&grid), opened_cell_(given.columns(), none) {}

    /// Earlier rows have the first say. A row that fits no bin is dropped.
    void group(std::vector<GridRow> rows) && {
        for (GridRow& row : rows) {
            if (!take(row)) row.cells.clear();
        }
        for (GridRow& row : rows) {
            if (row.cells.empty()) continue;
            grid_->bins[grid_->bin_of[row.cells[0].column]].rows.push_back(std::move(row));
        }
    }

private:
    bool take(const GridRow& row) {
        Index bin = none;
        for (const Term cell : row.cells) {
            const Index own = grid_->bin_of[cell.column];
            if (own == none) continue;
            bin = bin == none ? own : join(bin, own);
            if (bin == none) return false;
        }
        const auto is_new = [&](Term cell) { return grid_->bin_of[cell.column] == none; };
        const auto is_unwelcome = [&](Term cell) {
            return is_new(cell) && (!can_grow_[bin] || has_item_of(bin, cell.column));
        };
        if (bin == none) {
            bin = static_cast<Index>(grid_->bins.size());
            grid_->bins.emplace_back();
            can_grow_.push_back(!row.is_clique());
        } else if (std::ranges::any_of(row.cells, is_unwelcome)) {
            return false;
        }
        for (const Term cell : row.cells) {
            if (is_new(cell)) add_cell(bin, cell.column);
        }
        if (!row.extras.empty() && given_->column(row.extras[0].column).is_binary()) {
            Index& cell = opened_cell_[row.extras[0].column];
            if (cell == none) cell = row.cells[0].column;
            join(grid_->bin_of[cell], bin);
        }
        return true;
    }

    void add_cell(Index bin, Index column) {
        grid_->bin_of[column] = bin;
        grid_->bins[bin].cells.push_back(column);
    }

    [[nodiscard]] bool has_item_of(Index bin, Index cell) const {
        return std::ranges::any_of(grid_->items[grid_->item_of[cell]].columns,
                                   [&](Index column) { return grid_->bin_of[column] == bin; });
    }

    /// Returns the bin that has the cells of both, or `none`. The other is left with no cell.
    Index join(Index bin, Index other) {
        if (bin == other) return bin;
        if (grid_->bins[bin].cells.size() < grid_->bins[other].cells.size()) std::swap(bin, other);
        const auto is_twice = [&](Index cell) { return has_item_of(bin, cell); };
        if (!(can_grow_[bin] || can_grow_[other]) ||
            std::ranges::any_of(grid_->bins[other].cells, is_twice)) {
            return none;
        }
        for (const Index cell : std::exchange(grid_->bins[other].cells, {})) add_cell(bin, cell);
        can_grow_[bin] = true;
        return bin;
    }

    const GivenModel* given_;
    BinGrid* grid_;
    /// For each bin, whether it began with more than a clique. Cliques alone make a colouring.
    std::vector<bool> can_grow_;
    std::vector<Index> opened_cell_;  ///< for each column, a cell of the first row that it opens
};

}  // namespace exactlift::detail::bins
