#pragma once

// Finds in a model the table of variables "so many of this item in that bin". Any choice of rows
// made here is safe, because the rows that are not chosen are dropped, which only loosens the
// model.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_grid.hpp"
#include "exactlift/search/structure/bin_row_groups.hpp"
#include "exactlift/search/structure/bin_row_kinds.hpp"

namespace exactlift::detail::bins {

class GridFinder {
public:
    explicit GridFinder(const GivenModel& given) : given_(&given) {
        grid_.item_of.assign(given.columns(), none);
        grid_.bin_of.assign(given.columns(), none);
    }

    /// Nothing unless each item costs and weighs the same in every bin.
    std::optional<BinGrid> find() && {
        find_items();
        if (grid_.items.empty() || !std::ranges::all_of(grid_.items, [&](const GridItem& item) {
                return has_one_cost(item);
            })) {
            return std::nullopt;
        }
        RowGrouper(*given_, grid_).group(candidate_rows());
        if (!ResourceFinder(*given_, grid_).find()) return std::nullopt;
        std::size_t cells = 0;
        for (GridItem& item : grid_.items) {
            for (const Index column : item.columns) {
                if (grid_.bin_of[column] != none) {
                    ++cells;
                } else if (std::exchange(item.spare, column) != none) {
                    return std::nullopt;
                }
            }
            std::erase(item.columns, item.spare);
            if (item.columns.empty()) return std::nullopt;
        }
        // A table that is cut to a triangle against symmetry is still half full.
        const bool is_dense = 3 * cells >= grid_.items.size() * grid_.bins.size();
        if (grid_.bins.size() < 2 || !is_dense) return std::nullopt;
        return std::move(grid_);
    }

private:
    [[nodiscard]] bool is_zero(Index column) const {
        return given_->column(column).lower == 0 && given_->column(column).upper == 0;
    }

    /// A quick test that ends the search in most other models. The spare column may differ.
    [[nodiscard]] bool has_one_cost(const GridItem& item) const {
        std::vector<double> costs;
        for (const Index column : item.columns) {
            const Column& own = given_->column(column);
            if (own.lower != own.upper) costs.push_back(given_->costs()[column]);
        }
        if (costs.size() < 3) return true;
        const double usual = costs[0] == costs[1] ? costs[0] : costs[2];
        return std::ranges::count(costs, usual) + 1 >= std::ssize(costs);
    }

    /// The columns that look as if they open a bin: alone on the larger side of an inequality.
    [[nodiscard]] std::vector<bool> likely_openers() const {
        std::vector<bool> is_opener(given_->columns());
        given_->for_each_side([&](const Side& side) {
            const auto is_negative = [](Term term) { return term.coefficient < 0; };
            const auto negatives = std::ranges::count_if(side.terms, is_negative);
            const auto positives = std::ssize(side.terms) - negatives;
            if (positives == 0 || negatives == 0 || (negatives > 1 && 2 * negatives > positives))
                return;
            for (const Term term : side.terms) {
                const bool is_likely =
                    (positives > 1 && negatives == 1) || given_->costs()[term.column] > 0;
                if (is_negative(term) && is_likely) is_opener[term.column] = true;
            }
        });
        return is_opener;
    }

    [[nodiscard]] std::optional<GridItem> as_item(Index row,
                                                  const std::vector<bool>& is_opener) const {
        const Model matrix = given_->matrix();
        GridItem item;
        double coefficient = 0;
        std::size_t openers = 0;
        for (auto at = matrix.indptr[row]; at < matrix.indptr[row + 1]; ++at) {
            const Index column = matrix.indices[at];
            if (is_zero(column)) continue;
            if (coefficient == 0) coefficient = matrix.data[at];
            if (matrix.data[at] != coefficient || given_->column(column).lower < 0) return {};
            item.columns.push_back(column);
            openers += is_opener[column] ? 1 : 0;
        }
        if (item.columns.empty() || 2 * openers > item.columns.size()) return {};
        // The sum of an item's columns, as far as the side `sign * row <= sign * bound` lets it go.
        const auto reach = [&](double bound, double sign) {
            const double outwards = std::copysign(1.0, sign * coefficient);
            if (!is_bound(bound)) return outwards * infinity;
            const double sum = bound / coefficient;
            item.is_whole =
                item.is_whole && std::abs(sum - std::round(sum)) <= 1e-11 * std::abs(sum);
            const double allowance = given_->allowance({row, {{0, coefficient}}, bound});
            return sum + (outwards *
                          ((allowance / std::abs(coefficient)) + (16 * epsilon * std::abs(sum))));
        };
        const double from = reach(matrix.row_lower[row], -1);
        const double to = reach(matrix.row_upper[row], 1);
        item.lower = coefficient > 0 ? from : to;
        item.upper = coefficient > 0 ? to : from;
        const auto pays = [&](Index column) { return given_->costs()[column] < 0; };
        const bool is_limit = item.upper > 0.5 && item.upper < infinity;
        if (item.lower > 0.5 || (is_limit && std::ranges::any_of(item.columns, pays))) return item;
        return std::nullopt;
    }

    /// Equations come first, then demands, then the tightest limits; and long rows before short
    /// ones.
    void find_items() {
        const std::vector<bool> is_opener = likely_openers();
        std::vector<GridItem> candidates;
        for (Index row = 0; row < given_->rows(); ++row) {
            if (auto item = as_item(row, is_opener)) candidates.push_back(std::move(*item));
        }
        std::vector<GridItem*> order;
        order.reserve(candidates.size());
        for (GridItem& item : candidates) order.push_back(&item);
        std::ranges::stable_sort(order, {}, [](const GridItem* item) {
            const bool is_demand = item->lower > 0.5;
            return std::tuple(item->columns.size() == 1, !is_demand,
                              item->upper - item->lower > 0.5,
                              is_demand ? 0 : std::floor(item->upper), -std::ssize(item->columns));
        });
        const auto number_of = [&](Index column) { return grid_.item_of[column]; };
        for (GridItem* item : order) {
            const Index first = number_of(item->columns.front());
            if (std::ranges::count(item->columns, first, number_of) != std::ssize(item->columns)) {
                item->columns.clear();
            } else if (first == none) {
                for (const Index at : item->columns)
                    grid_.item_of[at] = static_cast<Index>(item - candidates.data());
            } else {
                GridItem& known = candidates[first];
                if (known.columns.size() == item->columns.size()) {
                    known.lower = std::max(known.lower, item->lower);
                    known.upper = std::min(known.upper, item->upper);
                    known.is_whole = known.is_whole && item->is_whole;
                }
                item->columns.clear();
            }
        }
        for (GridItem& item : candidates) {
            for (const Index at : item.columns)
                grid_.item_of[at] = static_cast<Index>(grid_.items.size());
            if (!item.columns.empty()) grid_.items.push_back(std::move(item));
        }
    }

    [[nodiscard]] std::optional<GridRow> as_bin_row(const Side& side,
                                                    std::vector<const Side*>& seen) const {
        std::size_t cells = 0;
        for (const auto [column, coefficient] : side.terms) {
            const Index item = grid_.item_of[column];
            if ((item == none) != (coefficient < 0)) return {};
            if (item == none) continue;
            if (!given_->column(column).integer || std::exchange(seen[item], &side) == &side)
                return {};
            ++cells;
        }
        if (cells == 0) return {};
        GridRow row{std::vector<Term>(cells), std::vector<Term>(side.terms.size() - cells),
                    side.rhs};
        std::ranges::partition_copy(side.terms, row.extras.begin(), row.cells.begin(),
                                    [](Term term) { return term.coefficient < 0; });
        for (Term& extra : row.extras) extra.coefficient = -extra.coefficient;
        return row;
    }

    /// A makespan has a cost, is not binary, and is the one extra of several rows.
    void mark_timed(std::vector<GridRow>& rows) const {
        std::vector<Index> uses(given_->columns());
        for (const GridRow& row : rows) {
            if (row.extras.size() == 1) ++uses[row.extras[0].column];
        }
        for (GridRow& row : rows) {
            if (row.extras.size() != 1) continue;
            const Index at = row.extras[0].column;
            row.is_timed =
                uses[at] > 1 && given_->costs()[at] > 0 && !given_->column(at).is_binary();
        }
    }

    /// Rows of a makespan come first, then those with different weights, then long rows, then those
    /// that hold fewest items. For a single cell that would favour x <= y, so there the largest
    /// coefficient is taken for a weight.
    [[nodiscard]] std::vector<GridRow> candidate_rows() const {
        std::vector<GridRow> candidates;
        candidates.reserve(given_->rows());
        std::vector<const Side*> seen(grid_.items.size());
        Side side;
        given_->for_each_side([&](const Side& whole) {
            const double error = grid_.drop_fixed(*given_, whole, side);
            if (auto bin = as_bin_row(side, seen)) {
                bin->allowance = given_->allowance(whole) + error;
                candidates.push_back(std::move(*bin));
            }
            for (const Term term : side.terms) {
                if (grid_.item_of[term.column] != none) seen[grid_.item_of[term.column]] = nullptr;
            }
        });
        mark_timed(candidates);
        std::vector<std::tuple<bool, bool, std::ptrdiff_t, double, bool, std::size_t>> order;
        order.reserve(candidates.size());
        for (const GridRow& row : candidates) {
            const bool is_even = row.is_even();
            const double coefficient = row.cells[0].coefficient;
            const double last_resort =
                row.cells.size() == 1 ? -coefficient : row.open_room() / coefficient;
            order.emplace_back(!row.is_timed, is_even, -std::ssize(row.cells),
                               is_even ? last_resort : 0, row.extras.empty(), order.size());
        }
        std::ranges::stable_sort(order);  // merging is quick on rows that come in runs
        std::vector<GridRow> sorted;
        sorted.reserve(order.size());
        for (const auto& key : order) sorted.push_back(std::move(candidates[std::get<5>(key)]));
        return sorted;
    }

    const GivenModel* given_;
    BinGrid grid_;
};

}  // namespace exactlift::detail::bins
