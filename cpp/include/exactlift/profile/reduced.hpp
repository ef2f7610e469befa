#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/profile/engine.hpp"

namespace exactlift::detail {

/// What is known in advance about the queries that a profile will get.
struct Outlook {
    /// The weight of all items still to be added, or `unbounded` to keep the whole profile.
    Weight pending = unbounded;
    /// The room at the start.
    Weight room = 0;
    /// A guess at how far below the room the queries will reach, or `unbounded` for no guess.
    Weight reserve = unbounded;
};

/// A profile that is kept only from a floor upward. Two things raise the floor.
///
/// The reduction of Wang, Chen and Dai: no query falls below the capacity less the weight of the
/// items still to come. That allows for every one of them getting a positive coefficient.
///
/// The window: few do, so the floor starts at a guess just under the room, and rises by the weight
/// of each item added, as it must for F to stay exact above it. A query below the floor rebuilds
/// the profile with a larger reserve. A wrong guess costs time, and never changes an answer.
template <ProfileEngine E>
class ReducedProfile {
public:
    [[nodiscard]] E& engine() { return engine_; }

    /// Forgets all items. `include` then names the first ones, and `build` adds them.
    void start(Weight capacity, Outlook outlook) {
        capacity_ = capacity;
        outlook_ = outlook;
        items_.clear();
    }
    void include(State item) {
        if (item.value > 0 && item.weight <= capacity_) items_.push_back(item);
    }
    [[nodiscard]] std::span<const State> items() const { return items_; }
    void build() { rebuild(outlook_.room); }

    /// The floor that `build` would start from.
    [[nodiscard]] Weight first_floor() const { return floor_under(outlook_.room); }
    /// In place of `build`, when the items' states from that floor on are at hand.
    void build_from(std::span<const State> states) {
        floor_ = first_floor();
        engine_.assign(capacity_, states);
    }

    [[gnu::noinline]] State best(Weight room) {
        if (room < floor_) {
            constexpr Weight growth = 4;
            outlook_.reserve =
                saturating_product(growth, std::max(outlook_.reserve, floor_ - room));
            rebuild(room);
        }
        return engine_.best(room);
    }

    /// Marks a pending item as done. It must follow a query, and fit in the capacity.
    void add(State item) {
        if (outlook_.pending != unbounded) outlook_.pending -= item.weight;
        if (item.value > 0) add_valuable(item);
    }

private:
    [[gnu::noinline]] void add_valuable(State item) {
        const bool guessing = outlook_.reserve != unbounded;
        if (guessing) items_.push_back(item);
        if (guessing || floor_ > 0) floor_ += item.weight;
        floor_ = std::max(floor_, capacity_ - outlook_.pending);
        engine_.add(item, floor_);
    }

    [[nodiscard]] Weight floor_under(Weight room) const {
        return std::max(room - outlook_.reserve, capacity_ - outlook_.pending);
    }

    void rebuild(Weight room) {
        floor_ = floor_under(room);
        // Each item needs F lower by its weight, so the early ones are added with no floor at all.
        std::size_t unreduced = items_.size();
        Weight floor = floor_;
        while (unreduced > 0 && floor > 0) floor -= items_[--unreduced].weight;
        clear(engine_, capacity_);
        for (std::size_t at = 0; at < items_.size(); ++at) {
            if (at >= unreduced) floor += items_[at].weight;
            engine_.add(items_[at], at >= unreduced ? floor : 0);
        }
    }

    E engine_;
    Weight capacity_ = 0;
    Outlook outlook_;
    Weight floor_ = 0;
    std::vector<State> items_;  // all that a rebuild must add
};

}  // namespace exactlift::detail
