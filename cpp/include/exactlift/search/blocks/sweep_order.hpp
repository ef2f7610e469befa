#pragma once

#include <algorithm>
#include <vector>

#include "exactlift/search/blocks/sparse_knapsack.hpp"

namespace exactlift::detail {

/// For each item, its place in an order that finishes one row after another, so that few rows are
/// begun and unfinished at a time. Periods of time come out by time, however they are numbered.
class SweepOrder {
public:
    /// Whether no row holds nearly all items, and so stays unfinished throughout.
    static bool suits(const SparseKnapsack& rows) {
        constexpr Index most_rows = 1000;
        return rows.rows() > 1 && rows.rows() <= most_rows &&
               5 * rows.longest_row() < 4 * rows.items();
    }

    /// A first sweep ends at one end of the rows, and the second starts there.
    static std::vector<Index> ranks(const SparseKnapsack& rows) {
        const EntryLists items = rows.weights().transposed(rows.rows());
        std::vector<Index> ranks;
        sweep(rows, items, sweep(rows, items, 0, ranks), ranks);
        return ranks;
    }

private:
    /// The next row is the one with fewest items left, among those begun. Returns the last.
    static Index sweep(const SparseKnapsack& rows, const EntryLists& items, Index row,
                       std::vector<Index>& ranks) {
        const Index not_begun = rows.items() + 1;
        const Index finished = 4 * not_begun;
        std::vector<Index> left(rows.rows());
        for (Index at = 0; at < rows.rows(); ++at)
            left[at] = not_begun + static_cast<Index>(items[at].size());
        ranks.assign(rows.items(), no_index);
        for (Index placed = 0;;) {
            left[row] = finished;
            for (const Entry item : items[row]) {
                if (ranks[item.index] != no_index) continue;
                ranks[item.index] = placed++;
                for (const Entry entry : rows.weights(item.index)) {
                    Index& own = left[entry.index];
                    own = own == finished ? own : (own % not_begun) - 1;
                }
            }
            const auto next = std::ranges::min_element(left);
            if (*next == finished) return row;
            row = static_cast<Index>(next - left.begin());
        }
    }
};

}  // namespace exactlift::detail
