#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/kept_block.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// The free variables of one block at given prices: maximise profits . x within the block's row.
struct PricedBlock {
    /// Of either sign.
    std::span<const Ticks> profits;
    std::span<const std::int32_t> weights;
    /// The room when no item is in. An item of negative weight is in when its variable is 0.
    Weight room = 0;
    /// The least load, for a block that keeps both sides of its row.
    Weight fewest = 0;
    /// For a block that keeps several rows.
    KeptBlock* kept = nullptr;
};

/// A solver's answer for one block. It is kept from one set of prices to the next.
struct Packing {
    /// The positions of the variables at 1. They steer the prices, and need not be a best choice.
    std::vector<Index> items;
    /// No packing of the block earns more.
    Ticks profit = 0;
    /// A hint from the solver to its next call on this block.
    Ticks warm_start = 0;
};

/// All that the bound needs of a kind of block, and all that a proof rests on:
/// - `pack` sets `best.profit` to no less than any packing earns.
/// - `losses` gives each variable a number from 0 to `enough`. A packing in which the variable has
///   the other value than in `best` earns at most best.profit less that number.
/// - `work` counts its steps so far, each of about a nanosecond.
template <class Solver>
concept BlockSolver = requires(Solver solver, const PricedBlock& block, Packing& best, Ticks enough,
                               std::span<Ticks> losses) {
    solver.pack(block, best);
    solver.losses(block, static_cast<const Packing&>(best), enough, losses);
    { solver.work() } -> std::same_as<std::int64_t>;
};

inline void mark_items(const Packing& packing, std::size_t size, std::vector<std::uint8_t>& marks) {
    marks.assign(size, 0);
    for (const Index item : packing.items) marks[item] = 1;
}

}  // namespace exactlift::detail
