#pragma once

#include <cstddef>
#include <span>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/seed.hpp"

namespace exactlift::detail {

/// Padberg's sequential lifting of binary items, over a profile that holds the seed.
template <class Profile>
class BinarySteps {
public:
    BinarySteps(Profile& profile, const Knapsack& knapsack, const Seed& seed, Weight room,
                std::span<Value> coefficients)
        : profile_(profile),
          weights_(knapsack.weights),
          capacity_(knapsack.capacity),
          coefficients_(coefficients),
          room_(room),
          rhs_(starting_rhs(seed, profile.best(room).value)) {
        for (std::size_t at = 0; at < seed.items.size(); ++at) {
            coefficients_[seed.items[at]] = seed.coefficient(at);
        }
    }

    [[nodiscard]] Weight room() const { return room_; }
    [[nodiscard]] Value rhs() const { return rhs_; }
    [[nodiscard]] bool is_blocked(Index item) const { return weights_[item] > room_; }

    /// Frees an item that was fixed at zero. With the item packed, the others reach at most the
    /// best value in the room that it leaves, and it may have all the rest of the right-hand side.
    [[gnu::always_inline]] void lift_up(Index item) {
        const Weight weight = weights_[item];
        if (weight <= slack_) return finish(item, 0);
        const State rest = profile_.best(room_ - weight);
        if (rest.value == rhs_) slack_ = room_ - rest.weight;
        finish(item, rhs_ - rest.value);
    }

    /// Frees an item that was fixed at one. The new right-hand side is the best value that fits
    /// once the item's weight is given back, so the inequality stays valid and tight.
    void lift_down(Index item) {
        room_ += weights_[item];
        slack_ = -1;
        const Value coefficient = profile_.best(room_).value - rhs_;
        rhs_ += coefficient;
        finish(item, coefficient);
    }

    /// Lifts leading items in bulk where the profile can, and drops them from `items`.
    void lift_run(std::span<const Index>& items)
        requires requires(Profile& profile) { profile.is_sorted(); }
    {
        constexpr std::size_t long_run = 24;
        if (items.size() < long_run || !profile_.is_sorted()) return;
        const State freed = profile_.lift_run(items, room_, rhs_, coefficients_);
        room_ += freed.weight;
        rhs_ += freed.value;
        slack_ = -1;
    }

    /// Settles a blocked item without lifting it.
    void skip(Index item, Value coefficient) {
        coefficients_[item] = coefficient;
        if (weights_[item] <= capacity_) profile_.add({weights_[item], coefficient});
    }

private:
    [[gnu::always_inline]] void finish(Index item, Value coefficient) {
        coefficients_[item] = coefficient;
        profile_.add({weights_[item], coefficient});
    }

    Profile& profile_;
    std::span<const Weight> weights_;
    Weight capacity_;
    std::span<Value> coefficients_;
    Weight room_;
    Value rhs_;
    /// The room that some packing with value rhs_ leaves. An item that fits in it gets 0.
    Weight slack_ = -1;
};

}  // namespace exactlift::detail
