#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// The smallest face of the unit box that holds a point, and the knapsack that is left on it.
///
/// Lifting an item that sits at a bound leaves a cut's violation as it is. So a point is outside
/// the hull exactly when its fractional part is outside the hull of this much smaller knapsack.
struct Face {
    std::vector<Index> ones;
    std::vector<Index> zeros;
    /// The fractional items that cannot be packed beside the ones, by falling value.
    std::vector<Index> blocked;
    /// The other fractional items, by falling value. They are the items of `knapsack` and `point`.
    std::vector<Index> items;
    OwnedKnapsack knapsack;
    std::vector<double> point;

    /// Returns false when the point is in the hull, because all its fractional items fit.
    bool assign(const Knapsack& whole, std::span<const double> values) {
        split(whole, values);
        if (items.empty()) return false;
        std::ranges::sort(items, [&](Index a, Index b) {
            if (values[a] != values[b]) return values[a] > values[b];
            return whole.weights[a] != whole.weights[b] ? whole.weights[a] > whole.weights[b]
                                                        : a < b;
        });
        blocked.clear();
        point.clear();
        knapsack.clear();
        Weight total = 0;
        std::erase_if(items, [&](Index item) {
            const Index group = whole.group_of(item);
            const Weight copies = whole.copies(item, knapsack.capacity);
            if (copies == 0 || (group != no_group && leader_[group] == taken)) {
                blocked.push_back(item);
                return true;
            }
            total =
                saturating_sum(total, saturating_product(whole.bound(item), whole.weights[item]));
            append(whole, item, copies, values[item]);
            return false;
        });
        simplify();
        overfull_ = total > knapsack.capacity;
        return overfull_ || !blocked.empty();
    }

    /// Whether `knapsack` rules out any point of the box.
    [[nodiscard]] bool is_overfull() const { return overfull_; }

private:
    static constexpr double at_bound = 1e-7;
    static constexpr Index vacant = -1;
    static constexpr Index taken = -2;

    /// A one that does not fit beside the earlier ones counts as fractional. That happens only at
    /// a point that violates a row.
    void split(const Knapsack& whole, std::span<const double> values) {
        ones.clear();
        zeros.clear();
        items.clear();
        leader_.assign(whole.groups.size(), vacant);
        Weight room = whole.capacity;
        for (Index item = 0; item < whole.size(); ++item) {
            if (values[item] <= at_bound) {
                zeros.push_back(item);
                continue;
            }
            const Weight bound = whole.bound(item);
            const Index group = whole.group_of(item);
            if (values[item] < static_cast<double>(bound) - at_bound ||
                whole.copies(item, room) < bound ||
                (group != no_group && leader_[group] == taken)) {
                items.push_back(item);
                continue;
            }
            ones.push_back(item);
            room -= bound * whole.weights[item];
            if (group != no_group) leader_[group] = taken;
        }
        knapsack.capacity = room;
    }

    void append(const Knapsack& whole, Index item, Weight copies, double value) {
        if (!whole.upper.empty()) knapsack.upper.push_back(copies);
        if (!whole.groups.empty()) {
            const Index group = whole.groups[item];
            const auto position = static_cast<Index>(point.size());
            if (group != no_group && leader_[group] == vacant) leader_[group] = position;
            knapsack.groups.push_back(group == no_group ? position : leader_[group]);
        }
        knapsack.weights.push_back(whole.weights[item]);
        point.push_back(value);
    }

    /// Drops bounds and groups that say nothing on this face, so that the binary code applies.
    void simplify() {
        if (std::ranges::all_of(knapsack.upper, [](Weight bound) { return bound == 1; })) {
            knapsack.upper.clear();
        }
        bool shared = false;
        for (Index item = 0; item < std::ssize(knapsack.groups); ++item) {
            shared = shared || knapsack.groups[item] != item;
            if (knapsack.view().bound(item) > 1) knapsack.groups[item] = no_group;
        }
        if (!shared) knapsack.groups.clear();
    }

    std::vector<Index> leader_;  // per group: its first item in `items`, `vacant` or `taken`
    bool overfull_ = false;
};

}  // namespace exactlift::detail
