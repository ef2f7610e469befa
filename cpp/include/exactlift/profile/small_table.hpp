#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// Zemel's table for a short row, where starting an engine would cost more than the lifting. It has
/// a fixed size, no reduction and no choice of lanes.
class SmallTable {
public:
    void start(Weight capacity) {
        beyond_ = static_cast<Entry>(capacity) + 1;
        least_[0] = 0;
        least_[1] = beyond_;
        top_ = cursor_ = 0;
        is_full_ = false;
    }

    /// Whether an item was left out for lack of entries. Every later answer is then void.
    [[nodiscard]] bool is_full() const { return is_full_; }

    [[gnu::always_inline]] State best(Weight room) {
        const auto limit = static_cast<Entry>(room);
        Value at = cursor_;
        while (least_[at] > limit) --at;
        while (least_[at + 1] <= limit) ++at;
        cursor_ = at;
        return {static_cast<Weight>(least_[at]), at};
    }

    /// The item must fit in the capacity.
    [[gnu::always_inline]] void add(State item) {
        if (item.value <= 0) return;
        if (item.value > 1 || top_ + 2 >= entries) return add_any(item);
        const auto weight = static_cast<Entry>(item.weight);
        const Entry beyond = beyond_;
        const Value last = top_ + 1;
        Entry offer = weight;
        for (Value at = 1; at <= last; ++at) {
            const Entry held = least_[at];
            least_[at] = std::min(held, offer);
            offer = held + weight;
        }
        least_[last + 1] = beyond;
        top_ = least_[last] == beyond ? last - 1 : last;
    }

private:
    /// Unsigned, so that an entry plus a weight cannot wrap.
    using Entry = std::uint64_t;
    static constexpr Value entries = 256;

    [[gnu::noinline]] void add_any(State item) {
        Value top = top_ + item.value;
        if (top + 1 >= entries) {
            is_full_ = true;
            return;
        }
        const auto weight = static_cast<Entry>(item.weight);
        for (Value at = top_ + 2; at <= top + 1; ++at) least_[at] = beyond_;
        for (Value at = top; at > 0; --at) {
            least_[at] = std::min(least_[at], least_[std::max<Value>(at - item.value, 0)] + weight);
        }
        while (least_[top] == beyond_) --top;
        top_ = top;
    }

    /// The least weight that reaches each value up to top_, and then beyond_.
    std::array<Entry, entries> least_{};
    Entry beyond_ = 1;  // the capacity plus one
    Value top_ = 0;
    Value cursor_ = 0;  // the last answer; the next is usually beside it
    bool is_full_ = false;
};

}  // namespace exactlift::detail
