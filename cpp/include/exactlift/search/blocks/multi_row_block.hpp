#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/block_solver.hpp"
#include "exactlift/search/blocks/multi_knapsack.hpp"

namespace exactlift::detail {

/// Solves a block that keeps several rows. A call that runs out of work gives a higher profit and
/// lower losses.
class MultiRowBlock {
public:
    struct Parameters {
        /// A listing may take as long as so many packings before its floor rises, by a quarter of
        /// the way to the best packing. The short share is for one that is unlikely to get through.
        static constexpr std::int64_t long_share = 80;
        static constexpr std::int64_t short_share = 8;
        /// The floor then rises so often in each further share.
        static constexpr std::int64_t rises = 8;
        static constexpr std::size_t longest_list = 20'000;
        static constexpr std::size_t short_list = 2500;
    };

    void pack(const PricedBlock& block, Packing& best) {
        KeptBlock& kept = *block.kept;
        const std::int64_t before = work();
        const auto result = knapsack_.solve(kept.rows, block.profits, {.work = kept.most_work});
        kept.usual_work += (work() - before - kept.usual_work) / 8;
        best.items.assign(result.items.begin(), result.items.end());
        // With no packing at all, any profit is a bound.
        best.profit = result.bound == -endless ? 0 : result.bound;
    }

    /// Lists the packings that lose less than `enough`. While those prove too many, it asks for
    /// less.
    void losses(const PricedBlock& block, const Packing& best, Ticks enough,
                std::span<Ticks> losses) {
        KeptBlock& kept = *block.kept;
        std::ranges::fill(losses, enough);
        mark_items(best, losses.size(), packed_);
        kept.survivors.packings.clear();
        const bool may_list = losses.size() <= most_listed_items;
        const bool is_hopeless = enough / 2 > kept.reach;
        const std::int64_t packings =
            is_hopeless ? Parameters::short_share : Parameters::long_share;
        const std::int64_t share = std::min(kept.most_work, packings * (kept.usual_work + 2000));
        std::int64_t next_rise = work() + share;
        Ticks floor = best.profit - enough;
        std::size_t count = 0;
        const auto note = [&](std::span<const Index> items, Ticks profit) {
            const ItemSet set = note_losses(items, best, best.profit - profit, losses);
            if (may_list) kept.survivors.packings.push_back(set);
            // Where the losses are known anyway, only a short list is worth its time.
            if (knapsack_.has_exact_bounds() && (!may_list || ++count > Parameters::short_list)) {
                floor = best.profit;
            }
            for (; work() > next_rise; next_rise += (share / Parameters::rises) + 1) {
                floor += (best.profit - floor + 3) / 4;
            }
            return floor;
        };
        const Ticks unlisted = knapsack_.list(kept.rows, block.profits, best.profit,
                                              {.floor = floor, .work = 4 * kept.most_work}, note);
        const bool is_whole = unlisted <= best.profit - enough;
        kept.survivors.is_whole =
            is_whole && may_list && kept.survivors.packings.size() <= Parameters::longest_list;
        if (is_whole) {
            kept.reach = std::max(kept.reach, enough);
        } else {
            kept.reach = is_hopeless ? kept.reach + (kept.reach / 8) + 1
                                     : std::max<Ticks>(best.profit - unlisted, 0);
        }
        for (Index item = 0; item < std::ssize(losses); ++item) {
            const Ticks forced =
                std::min(unlisted, knapsack_.bound_with({item, packed_[item] == 0}));
            losses[item] = std::clamp<Ticks>(best.profit - forced, 0, losses[item]);
        }
    }

    [[nodiscard]] std::int64_t work() const { return work_ + knapsack_.work(); }

private:
    /// Lowers the losses of the items on which a packing differs from the best. Returns its set, if
    /// the block has few items.
    ItemSet note_losses(std::span<const Index> items, const Packing& best, Ticks loss,
                        std::span<Ticks> losses) {
        ItemSet set = 0;
        const auto lower = [&](Index item) {
            losses[item] = std::min(losses[item], packed_[item] == 1 ? loss : endless);
        };
        for (const Index item : items) {
            set |= ItemSet{1} << (item % most_listed_items);
            packed_[item] ^= 1U;
            lower(item);
        }
        for (const Index item : best.items) lower(item);
        for (const Index item : items) packed_[item] ^= 1U;
        work_ += 3 * std::ssize(items);
        return set;
    }

    MultiKnapsack knapsack_;
    std::vector<std::uint8_t> packed_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
