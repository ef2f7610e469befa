#pragma once

#include <algorithm>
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
class RowKnapsack {
public:
    /// Starts anew, with no item.
    void reset(std::span<const Weight> rooms) {
        rooms_.assign(rooms.begin(), rooms.end());
        weights_.clear();
        is_signed_.clear();
        last_packing.clear();
    }

    /// Each entry is a row and the item's weight in it. No row may come twice.
    void add_item(std::span<const Entry> weights) {
        weights_.add_list(weights);
        is_signed_.push_back(0);
        for (const auto [row, weight] : weights) {
            if (weight >= 0) continue;
            rooms_[row] -= weight;
            is_signed_.back() = 1;
        }
    }

    [[nodiscard]] Index items() const { return weights_.size(); }
    [[nodiscard]] Index rows() const { return static_cast<Index>(rooms_.size()); }
    [[nodiscard]] std::span<const Entry> weights(Index item) const { return weights_[item]; }
    /// Whether it has a negative weight, and so may be worth packing at a loss.
    [[nodiscard]] bool is_signed(Index item) const { return is_signed_[item] != 0; }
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

    /// A hint from one solve to the next. It need not fit.
    std::vector<Index> last_packing;

private:
    EntryLists weights_;
    std::vector<std::uint8_t> is_signed_;
    std::vector<Weight> rooms_;
};

}  // namespace exactlift::detail
