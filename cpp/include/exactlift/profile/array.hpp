#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/profile/kernel.hpp"

namespace exactlift::detail {

/// The profile as F(z) for each z (Bellman's dynamic programme).
/// Entries low_..reach_ are live; F is constant above reach_, the total weight added.
template <class Lane>
class ArrayEngine {
public:
    static constexpr auto max_total =
        static_cast<Value>(std::min<std::uint64_t>(std::numeric_limits<Lane>::max(), max_value));

    void assign(Weight capacity, std::span<const State> states) {
        if (capacity >= max_entries) {
            exceed("engine 'array' cannot index a capacity of ", capacity,
                   " (as an integer, over the weights' common divisor); the limit is ",
                   max_entries - 1, ", so use 'list', 'table' or 'auto'");
        }
        capacity_ = capacity;
        sweep_ = current_kernel<Lane, Keep::greatest>();
        if (std::ssize(values_) <= capacity) values_.resize(capacity + 1);
        low_ = reach_ = states.front().weight;
        for (const State state : states) {
            extend(state.weight - reach_);
            values_[reach_] = static_cast<Lane>(state.value);
        }
    }

    [[nodiscard]] std::ptrdiff_t size() const { return reach_ - low_ + 1; }

    /// Whether the lanes can hold the values after adding this much.
    [[nodiscard]] bool can_add(Value value) const {
        return value <= max_total - static_cast<Value>(values_[reach_]);
    }

    void copy_states(std::vector<State>& out) const {
        out.assign(1, best(low_));
        for (Weight room = low_ + 1; room <= reach_; ++room) {
            if (values_[room] > values_[room - 1]) out.push_back(best(room));
        }
    }

    [[nodiscard]] State best(Weight room) const {
        room = std::min(room, reach_);
        return {room, static_cast<Value>(values_[room])};
    }

    void add(State item, Weight floor) {
        extend(item.weight);
        relax(values_.data() + low_, item);
        low_ = std::clamp(floor, low_, reach_);
    }

    void add_one_of(std::span<const State> items) {
        extend(std::ranges::max(items, {}, &State::weight).weight);
        before_.assign(values_.begin(), values_.begin() + reach_ + 1);
        for (const State item : items) relax(before_.data(), item);
    }

private:
    void extend(Weight by) {
        const Weight reach = std::min(capacity_, reach_ + by);
        std::fill(values_.begin() + reach_ + 1, values_.begin() + reach + 1, Lane{values_[reach_]});
        reach_ = reach;
    }

    void relax(const Lane* source, State item) {
        sweep_(values_.data() + low_ + item.weight, source, size() - item.weight,
               static_cast<Lane>(item.value));
    }

    Weight capacity_ = 0;
    Kernel<Lane> sweep_ = nullptr;
    std::vector<Lane> values_;
    std::vector<Lane> before_;
    Weight low_ = 0;
    Weight reach_ = 0;
};

}  // namespace exactlift::detail
