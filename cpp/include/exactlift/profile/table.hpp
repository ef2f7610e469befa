#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/profile/cost.hpp"
#include "exactlift/profile/engine.hpp"
#include "exactlift/profile/kernel.hpp"

namespace exactlift::detail {

/// The profile as W[p], the least weight that reaches a value of at least p (Zemel's table).
///
/// Positions low_..top_ are live, and position i stands for the value base_ + i. Positions from
/// top_ + 1 to below ready_ hold capacity + 1, which a sweep may run over and leaves as it is.
template <class Lane>
class TableEngine {
public:
    /// An entry plus a weight must not wrap.
    static constexpr auto max_capacity = static_cast<Weight>(std::numeric_limits<Lane>::max() / 2);

    void assign(Weight capacity, std::span<const State> states) {
        capacity_ = capacity;
        sweep_ = current_kernel<Lane, Keep::least>();
        base_ = states.front().value;
        low_ = top_ = cursor_ = ready_ = 0;
        prepare(states.back().value - base_);
        weights_[0] = static_cast<Lane>(states.front().weight);
        for (const State state : states.subspan(1)) {
            std::fill(entry(top_ + 1), entry(state.value - base_ + 1),
                      static_cast<Lane>(state.weight));
            top_ = state.value - base_;
        }
    }

    [[nodiscard]] std::ptrdiff_t size() const { return top_ - low_ + 1; }

    [[nodiscard]] Extent extent() const {
        std::uint32_t steps = 0;
        for (std::ptrdiff_t at = low_; at <= top_; ++at) {
            steps += weights_[at] < weights_[at + 1] ? 1 : 0;
        }
        return {steps, state_at(low_), state_at(top_)};
    }

    void copy_states(std::vector<State>& out) const {
        out.clear();
        for (std::ptrdiff_t at = low_; at <= top_; ++at) {
            if (weights_[at] < weights_[at + 1]) out.push_back(state_at(at));
        }
    }

    State best(Weight room) {
        cursor_ = locate(room, std::max(cursor_, low_));
        return state_at(cursor_);
    }

    void add(State item, Weight floor) {
        if (item.value > ready_ - top_ - margin) prepare(item.value);
        relax(entry(low_), size(), item);
        if (low_ > 0 || weights_[0] > 0) {
            low_ += item.value;  // lower entries would have needed the forgotten ones
        } else {
            reach_alone(item);
        }
        raise_top(item.value);
        if (floor > 0 && size() > widest_lanes<Lane>) low_ = locate(floor, low_);
    }

    void add_one_of(std::span<const State> items) {
        const Value largest = std::ranges::max(items, {}, &State::value).value;
        prepare(largest);
        before_.assign(entry(0), entry(size() + margin));
        for (const State item : items) {
            relax(before_.data(), size(), item);
            reach_alone(item);
        }
        raise_top(largest);
    }

private:
    static constexpr std::ptrdiff_t margin = widest_lanes<Lane> + 1;

    [[nodiscard]] Lane* entry(std::ptrdiff_t at) { return weights_.data() + at; }
    [[nodiscard]] State state_at(std::ptrdiff_t at) const {
        return {static_cast<Weight>(weights_[at]), base_ + at};
    }

    [[nodiscard]] std::ptrdiff_t locate(Weight room, std::ptrdiff_t hint) const {
        return last_fitting(low_, top_, hint, [&](std::ptrdiff_t at) {
            return weights_[at] <= static_cast<Lane>(room);
        });
    }

    void relax(const Lane* source, std::ptrdiff_t count, State item) {
        sweep_(entry(low_ + item.value), source, std::max(count, widest_lanes<Lane>),
               static_cast<Lane>(item.weight));
    }

    /// The item by itself reaches every value below its own.
    void reach_alone(State item) {
        const auto weight = static_cast<Lane>(item.weight);
        if (weights_[item.value - 1] <= weight) return;
        Lane* const end = entry(item.value);
        std::fill(std::upper_bound(entry(1), end, weight), end, weight);
    }

    void raise_top(Value by) {
        top_ += by;
        top_ = locate(capacity_, top_);
    }

    /// Makes room for the top to rise, by sliding the live entries down or by growing.
    void prepare(Value rise) {
        checked(base_ + top_ + rise);
        if (size() + rise > max_entries) {
            exceed("engine 'table' would need more than ", max_entries,
                   " entries for these coefficients; use 'list' or 'auto'");
        }
        if (low_ > size()) {
            std::copy(entry(low_), entry(top_ + 1), entry(0));
            base_ += low_;
            top_ -= low_;
            cursor_ = top_;
            ready_ = top_ + 1;
            low_ = 0;
        }
        constexpr std::ptrdiff_t ahead = 128;
        const std::ptrdiff_t needed = top_ + rise + margin + ahead;
        if (needed <= ready_) return;
        if (needed > std::ssize(weights_)) weights_.resize(needed);
        std::fill(entry(ready_), entry(needed),
                  static_cast<Lane>(static_cast<Lane>(capacity_) + 1));
        ready_ = needed;
    }

    Weight capacity_ = 0;
    Kernel<Lane> sweep_ = nullptr;
    std::vector<Lane> weights_;
    std::vector<Lane> before_;
    Value base_ = 0;
    std::ptrdiff_t low_ = 0;
    std::ptrdiff_t top_ = 0;
    std::ptrdiff_t ready_ = 0;
    std::ptrdiff_t cursor_ = 0;  // the last answer; the next is usually beside it
};

}  // namespace exactlift::detail
