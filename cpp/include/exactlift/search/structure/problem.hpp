#pragma once

// The model as the search sees it: minimise integer costs over 0-1 variables and integer rows.
// Every solution of the user's model, or one that is as good, is a solution of this problem.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail {

/// Costs, prices and bounds in fixed point. `CostScale` says how much a tick is.
using Ticks = std::int64_t;

/// Which `BlockSolver` a block needs.
enum class BlockKind : std::uint8_t {
    /// The upper side of its row, with weights >= 0.
    knapsack,
    /// The same with weights of either sign.
    signed_knapsack,
    /// Both sides of a row with weights >= 0, which lie close together.
    window,
    /// Both sides of a row whose coefficients are all 1.
    cardinality,
    /// The variables that are in no other block. It has no row.
    unconstrained,
};

/// A row on a block's items and gate alone, with sides that its `BlockKind` does not cover.
struct InnerRow {
    Index row = 0;
    /// The coefficient of the gate.
    std::int32_t gate_weight = 0;
};

/// The variables first..last-1, which the bound keeps within one row instead of pricing that row.
struct Block {
    Index first = 0;
    Index last = 0;
    BlockKind kind = BlockKind::unconstrained;
    Index row = no_index;
    /// The opening variable. While it is 0, so are all the block's variables.
    Index gate = no_index;
    /// The coefficient of the gate in the row.
    std::int32_t gate_weight = 0;
    /// Variables in the row that belong to other blocks. While one is free, the row has a price
    /// too.
    std::vector<Index> shared{};
    /// Further resources, counts, least loads, conflicts and periods of time. The bound either
    /// keeps these within the block too, or prices them.
    std::vector<InnerRow> inner_rows{};
};

struct Problem {
    /// In each row, the largest coefficients come first.
    IntegerRows rows;
    EntryLists columns;
    /// For each row, the sides that no block's kind covers.
    std::vector<Range> priced;
    /// For each row, the block whose knapsack it is, if any.
    std::vector<Index> owner;
    /// For each row, the block whose inner row it is, if any.
    std::vector<Index> inside;
    /// The blocks lie in the order of their variables. The blocks of items come first. From
    /// `first_master` on come the master blocks, whose variables are gates.
    std::vector<Block> blocks;
    Index first_master = 0;

    // For each variable:
    std::vector<Ticks> costs;
    std::vector<Index> block_of;
    /// Its coefficient in the row of its block. That of an item is >= 0, except in a least load.
    std::vector<std::int32_t> weights;
    /// A priced row that wants exactly, at least or at most one of its variables at 1, such as the
    /// row of a job.
    std::vector<Index> choice_of;
    /// Whether it bears on many others, as a gate does. Branching favours such variables.
    std::vector<std::uint8_t> has_priority;
    /// What the variable's being 1 says of a bit of the `Encoding`.
    std::vector<Fixing> meaning;
    /// Whether it is a bit of a continuous column, whose true value follows from the integers.
    std::vector<std::uint8_t> is_dependent;

    /// The mean size of the ordinary costs, by which steps of prices and targets are measured.
    double typical_cost = 0;
    /// The high digits of a column that has a cost and limits many blocks, the highest first. Until
    /// they are fixed, every block may take the room that one of them needs.
    std::vector<Index> limit_digits;
    /// Bits past those of the `Encoding` are copies. These are the bits that they copy.
    std::vector<Index> originals;

    [[nodiscard]] Index variables() const { return static_cast<Index>(meaning.size()); }
    /// The blocks of items that have a row. They come before all others.
    [[nodiscard]] std::span<const Block> capacities() const {
        const auto end = std::ranges::find(blocks, BlockKind::unconstrained, &Block::kind);
        return {blocks.begin(), end};
    }
    [[nodiscard]] std::ptrdiff_t inner_rows() const {
        return std::ssize(inside) - std::ranges::count(inside, no_index);
    }
    [[nodiscard]] bool is_choice(Index row) const {
        return !rows.entries[row].empty() && choice_of[rows.entries[row].front().index] == row;
    }
    [[nodiscard]] bool is_gate(Index variable) const { return block_of[variable] >= first_master; }
};

inline Ticks cost_of(const Problem& problem, std::span<const Index> ones) {
    Ticks cost = 0;
    for (const Index variable : ones) cost += problem.costs[variable];
    return cost;
}

}  // namespace exactlift::detail
