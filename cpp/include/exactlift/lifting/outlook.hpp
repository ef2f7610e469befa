#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/seed.hpp"
#include "exactlift/profile/reduced.hpp"

namespace exactlift {

/// How much of the profile is kept. The coefficients do not depend on it.
enum class Reduction : std::uint8_t {
    none,
    /// All that a later step could ask for (DL-R and DP-R in Wang, Chen and Dai).
    paper,
    /// What later steps are likely to ask for, rebuilt when the guess fails.
    window
};

namespace detail {

/// Tells the profile what to expect from lifting this seed.
///
/// The window must hold the weight of the up-lifted items that get a positive coefficient. With a
/// cover-like seed those are the items as heavy as its heaviest (the extended cover), and a few
/// more. With larger coefficients nearly every item gets one, so no guess is made. A short
/// row is not worth the pass over its items.
inline Outlook make_outlook(const Knapsack& knapsack, const Seed& seed, const Plan& plan,
                            Reduction reduction) {
    constexpr Weight spare_items = 12;
    constexpr std::size_t few_items = 64;
    Outlook outlook{.room = plan.room()};
    const bool guess = reduction == Reduction::window &&
                       std::ranges::all_of(seed.coefficients, [](Value c) { return c <= 4; });
    if (reduction == Reduction::none || (guess && knapsack.weights.size() <= few_items)) {
        return outlook;
    }

    Weight heaviest = 0;
    for (const Index item : seed.items) heaviest = std::max(heaviest, knapsack.weights[item]);
    Weight pending = 0;
    Weight extension = 0;
    for (const Index item : plan.order()) {
        const Weight weight = knapsack.weights[item];
        const Weight fitting = weight <= knapsack.capacity ? weight : 0;
        pending = saturating_sum(pending, fitting);
        extension = saturating_sum(extension, weight < heaviest || plan.is_one(item) ? 0 : fitting);
    }
    outlook.pending = pending;

    if (guess) {
        outlook.reserve = saturating_sum(extension, saturating_product(spare_items, heaviest));
    }
    return outlook;
}

}  // namespace detail
}  // namespace exactlift
