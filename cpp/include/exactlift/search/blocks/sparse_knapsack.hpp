#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail {

/// The rows `weights . x <= room` of a 0-1 knapsack, item by item. Weights have either sign.
///
/// A weight takes up room when its item is in, or, if it is negative, when its item is out. Seen
/// so, no choice ever gives room back, and a row that is overdrawn stays so.
class SparseKnapsack {
public:
    /// Starts anew, with no item.
    void reset(std::span<const Weight> rooms) {
        sides_.assign(rooms.begin(), rooms.end());
        rooms_ = sides_;
        weights_.clear();
        leeways_.clear();
        lengths_.assign(rooms.size(), 0);
        longest_row_ = 0;
        extents_.resize(rooms.size());
        for (Index row = 0; row < rows(); ++row) extents_[row] = std::abs(rooms[row]) + 1;
        hints.prices.clear();
        hints.recent = 0;
        hints.ranks.clear();
    }

    /// Each entry is a row and the item's weight in it. No row may come twice.
    void add_item(std::span<const Entry> weights) {
        weights_.add_list(weights);
        leeways_.push_back(0);
        for (const auto [row, weight] : weights) {
            extents_[row] += std::abs(Weight{weight});
            longest_row_ = std::max(longest_row_, ++lengths_[row]);
            if (weight >= 0) continue;
            rooms_[row] -= weight;
            leeways_.back() = endless;
        }
    }

    [[nodiscard]] Index items() const { return weights_.size(); }
    [[nodiscard]] Index rows() const { return static_cast<Index>(rooms_.size()); }
    [[nodiscard]] Index longest_row() const { return longest_row_; }
    [[nodiscard]] const EntryLists& weights() const { return weights_; }
    [[nodiscard]] std::span<const Entry> weights(Index item) const { return weights_[item]; }
    /// Whether it has a negative weight, and so may be worth packing at a loss.
    [[nodiscard]] bool is_signed(Index item) const { return leeways_[item] != 0; }
    /// `least`, or far less for a signed item.
    [[nodiscard]] Weight least_profit(Index item, Weight least) const {
        return least - leeways_[item];
    }
    /// As they were given.
    [[nodiscard]] std::span<const Weight> sides() const { return sides_; }
    /// More than the sizes of the row's numbers together.
    [[nodiscard]] Weight extent(Index row) const { return extents_[row]; }
    /// Before any item is decided on.
    [[nodiscard]] std::span<const Weight> rooms() const { return rooms_; }

    /// The room that a weight takes up when its item has this value.
    static Weight use(Weight weight, bool value) {
        return std::max<Weight>(value ? weight : -weight, 0);
    }
    void take(Fixing choice, std::span<Weight> rooms) const {
        for (const auto [row, weight] : weights(choice.variable)) {
            rooms[row] -= use(weight, choice.value);
        }
    }
    [[nodiscard]] bool fits(Fixing choice, std::span<const Weight> rooms) const {
        return std::ranges::all_of(weights(choice.variable), [&](Entry entry) {
            return use(entry.coefficient, choice.value) <= rooms[entry.index];
        });
    }

    /// Whether exactly these items fit. `left` is scratch.
    bool hold_at(std::span<const Index> items, std::vector<Weight>& left) const {
        left = sides_;
        for (const Index item : items) {
            for (const auto [row, weight] : weights(item)) left[row] -= weight;
        }
        return std::ranges::all_of(left, [](Weight room) { return room >= 0; });
    }

    /// What the solver remembers from one solve to the next.
    struct Hints {
        /// The latest best packings, and how many there were since `reset`.
        std::array<std::vector<Index>, 8> packings;
        std::size_t recent = 0;
        /// For the rows, and the work that was done since they were found.
        std::vector<double> prices;
        std::int64_t age = 0;
        /// The items' places in a `SweepOrder`, once that is needed.
        std::vector<Index> ranks;
        /// These outlast `reset`: the width of the table, and the work of late in a
        /// `SurrogateSearch` and in a `StateDiagram`.
        Weight width = 128;
        std::int64_t search_work = 0;
        std::int64_t diagram_work = 0;
    };
    Hints hints;

private:
    EntryLists weights_;
    std::vector<Weight> leeways_;
    std::vector<Weight> sides_;
    std::vector<Weight> extents_;
    std::vector<Index> lengths_;
    Index longest_row_ = 0;
    std::vector<Weight> rooms_;
};

}  // namespace exactlift::detail
