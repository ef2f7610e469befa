#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/block_solver.hpp"
#include "exactlift/search/blocks/cardinality_block.hpp"
#include "exactlift/search/blocks/knapsack_block.hpp"
#include "exactlift/search/blocks/listed_block.hpp"
#include "exactlift/search/blocks/multi_row_block.hpp"
#include "exactlift/search/blocks/signed_knapsack_block.hpp"
#include "exactlift/search/blocks/unconstrained_block.hpp"
#include "exactlift/search/blocks/window_block.hpp"

namespace exactlift::detail {

/// One solver of each kind, for one thread.
class BlockSolvers {
public:
    explicit BlockSolvers(const Problem& problem)
        : knapsack_(huge_profit(problem)), signed_knapsack_(huge_profit(problem)) {}

    void pack(BlockKind kind, const PricedBlock& block, Packing& best) {
        if (block.kept == nullptr) {
            visit(kind, [&](BlockSolver auto& solver) { solver.pack(block, best); });
        } else if (block.kept->listed.is_whole) {
            listed_.pack(block, best);
        } else if (!pack_one_row(kind, block, best)) {
            multi_row_.pack(block, best);
        }
        assert(std::ranges::all_of(best.items,
                                   [&](Index item) { return item < std::ssize(block.profits); }));
    }

    void losses(BlockKind kind, const PricedBlock& block, const Packing& best, Ticks enough,
                std::span<Ticks> losses) {
        const auto find = [&](BlockSolver auto& own) { own.losses(block, best, enough, losses); };
        if (block.kept != nullptr && block.kept->listed.is_whole) {
            find(listed_);
        } else if (block.kept != nullptr && block.kept->misses > 0) {
            find(multi_row_);
        } else {
            visit(kind, find);
        }
        assert(
            std::ranges::all_of(losses, [&](Ticks loss) { return 0 <= loss && loss <= enough; }));
    }

    [[nodiscard]] std::int64_t work() const {
        return knapsack_.work() + signed_knapsack_.work() + window_.work() + unconstrained_.work() +
               multi_row_.work() + listed_.work();
    }

private:
    /// A miss counts as so many calls. Above the most, the block's own row is not tried alone.
    static constexpr int miss = 16;
    static constexpr int most_misses = 64;

    /// A best packing of one row that satisfies the others is a best packing of all. So rows that
    /// seldom bind cost only that check. Returns whether it does.
    bool pack_one_row(BlockKind kind, const PricedBlock& block, Packing& best) {
        int& misses = block.kept->misses;
        misses = std::max(misses - 1, 0);
        if (misses > most_misses) return false;
        visit(kind, [&](BlockSolver auto& solver) { solver.pack(block, best); });
        const bool holds = block.kept->rows.hold_at(best.items, rooms_);
        misses = holds ? misses / 2 : misses + miss;
        return holds;
    }

    static Ticks huge_profit(const Problem& problem) {
        constexpr double typical_costs = 4096;
        return static_cast<Ticks>(std::min(typical_costs * problem.typical_cost, 0x1p60));
    }

    template <class Use>
    void visit(BlockKind kind, const Use& use) {
        switch (kind) {
            case BlockKind::knapsack:
                return use(knapsack_);
            case BlockKind::signed_knapsack:
                return use(signed_knapsack_);
            case BlockKind::window:
                return use(window_);
            case BlockKind::cardinality:
                return use(cardinality_);
            case BlockKind::unconstrained:
                return use(unconstrained_);
        }
    }

    KnapsackBlock knapsack_;
    SignedKnapsackBlock signed_knapsack_;
    WindowBlock window_;
    CardinalityBlock cardinality_;
    UnconstrainedBlock unconstrained_;
    MultiRowBlock multi_row_;
    ListedBlock listed_;
    std::vector<Weight> rooms_;
};

}  // namespace exactlift::detail
