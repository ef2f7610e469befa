#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/multi_knapsack.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// Items with copies, in a weight and further resources, as a MultiKnapsack. Copies are split into
/// pieces of 1, 2, 4 and so on. Large numbers lose their lowest bits, which only lets more in: the
/// bound holds, and a packing may be a little too full.
class CountedKnapsack {
public:
    void start(Weight room, const Sizes& rooms) {
        room_ = room;
        rooms_ = rooms;
        short_rooms_.clear();
        shifts_.clear();
        add_resource(room);
        for (const Weight own : rooms) add_resource(own);
        pieces_.clear();
        profits_.clear();
        starts_.assign(1, 0);
    }

    /// Items are numbered in the order in which they are added. The weight must be at least 0.
    void add_item(Weight weight, const Sizes& sizes, Count copies, Ticks profit) {
        if (weight > 0) copies = std::min(copies, room_ / weight);
        split_copies(profit > 0 ? copies_fitting(sizes, rooms_, copies) : 0, [&](Weight count) {
            std::vector<Entry>& entries = add_piece(count, count * profit);
            for (Index row = 0; row < std::ssize(shifts_); ++row) {
                const Weight size = (count * (row == 0 ? weight : sizes[row - 1])) >> shifts_[row];
                if (size > 0) entries.push_back({row, static_cast<std::int32_t>(size)});
            }
        });
        starts_.push_back(static_cast<Index>(pieces_.size()));
    }

    /// No packing holds the item and any of the others:  others + M * item <= M.
    void keep_apart(Index item, std::span<const Index> others) {
        for (Index piece = starts_[item]; piece < starts_[item + 1]; ++piece) {
            const auto row = static_cast<Index>(short_rooms_.size());
            Index rivals = 0;
            for (const Index other : others) {
                for (Index at = starts_[other]; at < starts_[other + 1]; ++at, ++rivals)
                    entries_[at].push_back({row, 1});
            }
            if (rivals == 0) return;
            entries_[piece].push_back({row, rivals});
            short_rooms_.push_back(rivals);
        }
    }

    /// Each whole pair of copies from these items costs the price:  copies - 2 * pairs <= 1.
    void charge_pairs(std::span<const Index> items, Ticks price) {
        const auto row = static_cast<Index>(short_rooms_.size());
        Count copies = 0;
        for (const Index item : items) {
            for (Index at = starts_[item]; at < starts_[item + 1]; ++at) {
                entries_[at].push_back({row, pieces_[at].count});
                copies += pieces_[at].count;
            }
        }
        short_rooms_.push_back(1);
        split_copies(copies / 2, [&](Weight pairs) {
            add_piece(0, -pairs * price).push_back({row, static_cast<std::int32_t>(-2 * pairs)});
        });
    }

    /// Call it once, after all items and then all rules.
    MultiKnapsack::Result solve(const MultiKnapsack::Limits& limits) {
        rows_.reset(short_rooms_);
        for (const std::vector<Entry>& entries : std::span(entries_).first(pieces_.size())) {
            rows_.add_item(entries);
            work_ += 40 + (8 * std::ssize(entries));
        }
        return solver_.solve(rows_, profits_, limits);
    }

    /// Of each item, in the result's packing.
    [[nodiscard]] std::vector<Count> counts(const MultiKnapsack::Result& result) const {
        std::vector<Count> packed(starts_.size() - 1);
        for (const Index at : result.items) {
            if (pieces_[at].count > 0) packed[pieces_[at].type] += pieces_[at].count;
        }
        return packed;
    }

    [[nodiscard]] std::int64_t work() const { return work_ + solver_.work(); }

private:
    void add_resource(Weight room) {
        shifts_.push_back(static_cast<int>(std::bit_width(static_cast<std::uint64_t>(room >> 30))));
        short_rooms_.push_back(room >> shifts_.back());
    }

    /// Of the item that is being added. Returns its entries, which are empty.
    std::vector<Entry>& add_piece(Count count, Ticks profit) {
        pieces_.push_back({static_cast<Index>(starts_.size()) - 1, static_cast<Index>(count)});
        profits_.push_back(profit);
        if (entries_.size() < pieces_.size()) entries_.emplace_back();
        entries_[pieces_.size() - 1].clear();
        return entries_[pieces_.size() - 1];
    }

    Weight room_ = 0;
    Sizes rooms_;
    std::vector<int> shifts_;          ///< for the weight and each resource, the bits that are lost
    std::vector<Weight> short_rooms_;  ///< of those rows, and then of the rules
    std::vector<Copies> pieces_;
    std::vector<Index> starts_;  ///< for each item, its first piece
    std::vector<Ticks> profits_;
    std::vector<std::vector<Entry>> entries_;
    SparseKnapsack rows_;
    MultiKnapsack solver_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::bins
