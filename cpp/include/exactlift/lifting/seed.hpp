#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift {

/// Where lifting starts: an inequality on some items, valid while `ones` are fixed at their upper
/// bound and all other items at 0. A view: it owns nothing.
struct Seed {
    std::span<const Index> items{};
    /// One per entry of `items`, or empty for 1 each.
    std::span<const Value> coefficients{};
    /// The least valid one when absent.
    std::optional<Value> rhs{};
    std::span<const Index> ones{};
    /// Every item outside the seed, once. When absent: the ones, then the rest by index.
    std::optional<std::span<const Index>> order{};

    [[nodiscard]] Value coefficient(std::size_t at) const {
        return coefficients.empty() ? 1 : coefficients[at];
    }
};

namespace detail {

/// The value at which an item in `ones` is fixed.
inline Weight fixed_copies(const Knapsack& knapsack, Index item) {
    const Weight bound = knapsack.bound(item);
    return bound == unbounded ? knapsack.copies(item, knapsack.capacity) : bound;
}

/// A seed checked against its knapsack: the role of each item, the order and the starting room.
class Plan {
public:
    /// Throws std::invalid_argument, naming the entry at fault.
    void assign(const Knapsack& knapsack, const Seed& seed) {
        roles_.assign(knapsack.weights.size(), zero);
        mark_seed(seed);
        mark_ones(knapsack, seed.ones);
        if (seed.order) {
            order_ = *seed.order;
            check_order(roles_.size() - seed.items.size());
            return;
        }
        default_order_.assign(seed.ones.begin(), seed.ones.end());
        for (Index item = 0; item < knapsack.size(); ++item) {
            if (roles_[item] == zero) default_order_.push_back(item);
        }
        order_ = default_order_;
    }

    [[nodiscard]] std::span<const Index> order() const { return order_; }
    [[nodiscard]] bool is_one(Index item) const { return (roles_[item] & one) != 0; }
    /// The capacity less the weight of the ones.
    [[nodiscard]] Weight room() const { return room_; }

private:
    // Wider than a byte, because a store through a byte may alias every pointer in reach.
    using Role = std::uint16_t;
    static constexpr Role zero = 0;
    static constexpr Role one = 1;
    static constexpr Role in_seed = 2;
    static constexpr Role in_order = 4;

    void check_range(const char* name, std::size_t at, Index item) const {
        if (static_cast<std::size_t>(item) >= roles_.size()) {
            reject(name, "[", at, "] is ", item, "; items lie in [0, ", roles_.size(), ")");
        }
    }

    [[noreturn]] void reject_repeat(const char* name, std::size_t at, Index item) const {
        reject(name, "[", at, "] is ", item,
               roles_[item] == in_seed ? ", which is already in the seed" : ", which is repeated");
    }

    template <class Then>
    void mark(const char* name, std::span<const Index> items, Role role, const Then& then) {
        for (std::size_t at = 0; at < items.size(); ++at) {
            const Index item = items[at];
            check_range(name, at, item);
            if (roles_[item] != zero) reject_repeat(name, at, item);
            roles_[item] = role;
            then(at, item);
        }
    }

    void mark_seed(const Seed& seed) {
        mark("seed", seed.items, in_seed, [](std::size_t, Index) {});
        if (!seed.coefficients.empty()) {
            check_length("seed coefficients", seed.coefficients.size(), seed.items.size());
        }
        const auto too_large = [](Value value) { return value > max_value || value < -max_value; };
        for (std::size_t at = 0; at < seed.coefficients.size(); ++at) {
            if (too_large(seed.coefficients[at])) {
                exceed("the seed coefficient of item ", seed.items[at],
                       " passes the limit of 2^61");
            }
        }
        if (seed.rhs && too_large(*seed.rhs)) exceed("rhs passes the limit of 2^61");
    }

    void mark_ones(const Knapsack& knapsack, std::span<const Index> ones) {
        const bool binary = knapsack.upper.empty();
        Weight room = knapsack.capacity;
        mark("ones", ones, one, [&](std::size_t at, Index item) {
            const Weight copies = binary ? 1 : fixed_copies(knapsack, item);
            if (copies == unbounded) {
                reject("ones[", at, "] has no weight and no upper bound to be fixed at");
            }
            const Weight weight = knapsack.weights[item];
            if (binary ? weight > room : knapsack.copies(item, room) < copies) {
                reject("ones exceed the capacity from ones[", at, "] on");
            }
            room -= copies * weight;
        });
        room_ = room;
    }

    void check_order(std::size_t expected) {
        for (std::size_t at = 0; at < order_.size(); ++at) {
            const Index item = order_[at];
            check_range("order", at, item);
            if (roles_[item] >= in_seed) reject_repeat("order", at, item);
            roles_[item] |= in_order;
        }
        if (order_.size() == expected) return;
        std::size_t missing = 0;
        while (roles_[missing] >= in_seed) ++missing;
        reject("order misses item ", missing, "; it must list every item outside the seed once");
    }

    std::vector<Role> roles_;
    std::vector<Index> default_order_;
    std::span<const Index> order_;
    Weight room_ = 0;
};

/// The right-hand side to start from, given the largest left-hand side that the seed reaches.
inline Value starting_rhs(const Seed& seed, Value reached) {
    if (seed.rhs && *seed.rhs < reached) {
        reject("the seed is not valid: rhs is ", *seed.rhs, ", but a packing of its items reaches ",
               reached);
    }
    return seed.rhs.value_or(reached);
}

}  // namespace detail
}  // namespace exactlift
