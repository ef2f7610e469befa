#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "exactlift/core/errors.hpp"

namespace exactlift {

using Weight = std::int64_t;
using Value = std::int64_t;
using Index = std::int32_t;

/// The upper bound of an integer item that only the capacity limits.
inline constexpr Weight unbounded = std::numeric_limits<Weight>::max();
/// The group of an item that is in none.
inline constexpr Index no_group = -1;

/// The set of integer points x >= 0 with weights . x <= capacity. A view: it owns nothing.
struct Knapsack {
    std::span<const Weight> weights{};
    Weight capacity = 0;
    /// One bound per item, or empty when every item is binary.
    std::span<const Weight> upper{};
    /// One group number in [0, size()) or `no_group` per item, or empty when there are no groups.
    /// At most one item of a group is 1.
    std::span<const Index> groups{};

    [[nodiscard]] Index size() const { return static_cast<Index>(weights.size()); }
    [[nodiscard]] bool is_plain() const { return upper.empty() && groups.empty(); }
    [[nodiscard]] Index group_of(Index item) const {
        return groups.empty() ? no_group : groups[item];
    }
    [[nodiscard]] Weight bound(Index item) const { return upper.empty() ? 1 : upper[item]; }

    /// The most copies of an item that its bound allows and that fit in `room`.
    [[nodiscard]] Weight copies(Index item, Weight room) const {
        const Weight weight = weights[item];
        if (upper.empty()) return weight <= room ? 1 : 0;
        return weight == 0 ? upper[item] : std::min(upper[item], room / weight);
    }
};

/// coefficients . x <= rhs, with one coefficient per item.
struct Inequality {
    std::vector<Value> coefficients;
    Value rhs = 0;
    /// False when a coefficient was rounded to the safe side to avoid overflow.
    bool maximal = true;
};

/// A packing seen through its two totals; also a single item, as the packing that holds it alone.
struct State {
    Weight weight = 0;
    Value value = 0;

    friend bool operator==(const State&, const State&) = default;
};

namespace detail {

/// A knapsack that owns its arrays, for scratch use.
struct OwnedKnapsack {
    std::vector<Weight> weights;
    Weight capacity = 0;
    std::vector<Weight> upper;
    std::vector<Index> groups;

    [[nodiscard]] Knapsack view() const { return {weights, capacity, upper, groups}; }
    void clear() {
        weights.clear();
        upper.clear();
        groups.clear();
    }
};

/// Calls `take(count)` for O(log copies) counts whose subsets sum to each of 0..copies.
template <class Take>
void split_copies(Weight copies, const Take& take) {
    Weight count = 1;
    while (count <= copies / 2) {
        take(count);
        copies -= count;
        count *= 2;
    }
    if (copies > count) {
        take(count);
        copies -= count;
    }
    if (copies > 0) take(copies);
}

inline void check_length(const char* name, std::size_t length, std::size_t expected) {
    if (length != expected) reject(name, " has ", length, " entries; it needs ", expected);
}

inline void check_weights(const Knapsack& knapsack) {
    if (knapsack.weights.size() > max_items) {
        exceed("weights has ", knapsack.weights.size(), " entries; the limit is ", max_items);
    }
    if (knapsack.capacity < 0) reject("capacity is ", knapsack.capacity, "; it must be >= 0");
    Weight signs = 0;
    for (const Weight weight : knapsack.weights) signs |= weight;
    if (signs >= 0) return;
    const auto bad = std::ranges::find_if(knapsack.weights, [](Weight w) { return w < 0; });
    reject("weights[", bad - knapsack.weights.begin(), "] is ", *bad,
           "; weights must be >= 0 (a Separator complements negative ones)");
}

/// Throws std::invalid_argument unless the knapsack is well formed.
inline void check(const Knapsack& knapsack) {
    check_weights(knapsack);
    if (knapsack.is_plain()) return;
    const std::size_t size = knapsack.weights.size();
    if (!knapsack.upper.empty()) check_length("upper", knapsack.upper.size(), size);
    if (!knapsack.groups.empty()) check_length("groups", knapsack.groups.size(), size);
    for (Index item = 0; item < knapsack.size(); ++item) {
        const Weight bound = knapsack.bound(item);
        const Index group = knapsack.group_of(item);
        if (bound < 0) reject("upper[", item, "] is ", bound, "; bounds must be >= 0");
        if (group < no_group || group >= knapsack.size()) {
            reject("groups[", item, "] is ", group, "; group numbers lie in [0, ", size, ")");
        }
        if (group != no_group && bound > 1) {
            reject("upper[", item, "] is above 1, but groups hold binary items only");
        }
    }
}

}  // namespace detail
}  // namespace exactlift
