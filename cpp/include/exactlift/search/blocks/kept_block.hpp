#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "exactlift/search/blocks/sparse_knapsack.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// A packing of a small block, with a bit for each item.
using ItemSet = std::uint64_t;
inline constexpr std::size_t most_listed_items = 64;

template <class Use>
void for_each_item(ItemSet set, const Use& use) {
    for (; set != 0; set &= set - 1) use(static_cast<Index>(std::countr_zero(set)));
}

struct Shortlist {
    std::vector<ItemSet> packings;
    /// Whether it lacks no packing that matters. If not, it says nothing.
    bool is_whole = false;
};

/// A block that keeps several rows, in one subproblem and for one thread.
struct KeptBlock {
    /// The packings that a solution which is still sought can use, while the block is open. If this
    /// is whole, it stands for the rows.
    Shortlist listed;
    SparseKnapsack rows;
    /// A solver's `losses` may leave here the packings that lose less than enough.
    Shortlist survivors;
    /// The most work for one packing, and how much the latest ones took.
    std::int64_t most_work = 0;
    std::int64_t usual_work = 0;
    /// About the largest loss up to which its packings can be listed.
    Ticks reach = endless;
    /// It is 0 only if the last packing was one of the block's own row alone, and grows while such
    /// packings violate the others.
    int misses = 0;
};

}  // namespace exactlift::detail
