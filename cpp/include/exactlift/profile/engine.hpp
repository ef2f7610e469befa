#pragma once

#include <concepts>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// Storage for the profile F(z): the largest value that the items added so far reach with a
/// weight of at most z.
///
/// - `assign(capacity, states)` starts from undominated states in rising order.
/// - `best(room)` is a state of value F(room) whose weight is at most `room`.
/// - `add(item, floor)` adds an item with value > 0 and weight <= capacity, and may then forget F
///   below `floor`. Once a floor above 0 was given, each later one must be higher than the one
///   before by at least the item's weight: below that, F is no longer known.
/// - `add_one_of(items)` adds a choice of at most one such item. It needs all of F.
/// - `copy_states(out)` lists the undominated states in rising order.
template <class E>
concept ProfileEngine = requires(E engine, Weight weight, State item, std::span<const State> states,
                                 std::vector<State>& out) {
    engine.assign(weight, states);
    { engine.best(weight) } -> std::same_as<State>;
    engine.add(item, weight);
    engine.add_one_of(states);
    engine.copy_states(out);
};

/// Makes the engine hold the empty packing alone.
template <ProfileEngine E>
void clear(E& engine, Weight capacity) {
    const State empty{};
    engine.assign(capacity, {&empty, 1});
}

/// The last position in [low, high] at which `fits` holds. It must hold at `low`, and fail from
/// some position on. Steps double outward from `hint`, so a near answer costs O(1).
template <class Fits>
std::ptrdiff_t last_fitting(std::ptrdiff_t low, std::ptrdiff_t high, std::ptrdiff_t hint,
                            const Fits& fits) {
    if (fits(hint)) {
        low = hint;
        for (std::ptrdiff_t step = 1; step <= high - low; step *= 2) {
            if (!fits(low + step)) {
                high = low + step - 1;
                break;
            }
            low += step;
        }
    } else {
        high = hint - 1;
        for (std::ptrdiff_t step = 0; step < high - low; step = (2 * step) + 1) {
            if (fits(high - step)) {
                low = high - step;
                break;
            }
            high -= step + 1;
        }
    }
    for (std::ptrdiff_t length = high - low + 1; length > 1;) {
        const std::ptrdiff_t half = length / 2;
        low += fits(low + half) ? half : 0;
        length -= half;
    }
    return low;
}

}  // namespace exactlift::detail
