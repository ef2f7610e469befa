#pragma once

// The two methods that exactlift is measured against, written plainly. Both keep their buffers
// between rows, skip items whose coefficient is 0, and give a blocked item 0. Neither checks its
// input.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "../common/rows.hpp"

namespace bench {

/// DL-R of Wang, Chen and Dai: a dominance list, a scalar merge, and their reduction.
class ScalarList {
public:
    void start(const Row& row) {
        capacity_ = row.capacity;
        pending_ = 0;
        for (const std::int64_t weight : row.weights) pending_ += weight;
        states_.resize(std::max<std::size_t>(states_.size(), 1));
        states_[0] = {0, 0};
        first_ = 0;
        size_ = 1;
    }

    [[nodiscard]] std::int64_t best(std::int64_t room) const {
        const auto after = std::upper_bound(
            states_.begin() + first_, states_.begin() + size_, room,
            [](std::int64_t limit, const Pair& state) { return limit < state.weight; });
        return (after - 1)->value;
    }

    void add(std::int64_t weight, std::int64_t value) {
        pending_ -= weight;
        if (value > 0) merge(weight, value);
        while (first_ + 1 < size_ && states_[first_ + 1].weight <= capacity_ - pending_) {
            ++first_;
        }
    }

private:
    struct Pair {
        std::int64_t weight;
        std::int64_t value;
    };

    void merge(std::int64_t weight, std::int64_t value) {
        if (std::ssize(merged_) < 2 * size_) merged_.resize(4 * size_);
        Pair* out = merged_.data();
        std::int64_t highest = -1;
        const auto keep = [&](Pair state) {
            if (state.value <= highest) return;
            highest = state.value;
            *out++ = state;
        };
        const Pair* const end = states_.data() + size_;
        const Pair* own = states_.data() + first_;
        const std::int64_t room = capacity_ - weight;
        for (const Pair* base = own; base != end && base->weight <= room; ++base) {
            const Pair moved{base->weight + weight, base->value + value};
            while (own != end && own->weight < moved.weight) keep(*own++);
            if (own == end || own->weight > moved.weight || own->value < moved.value) keep(moved);
        }
        while (own != end) keep(*own++);
        size_ = out - merged_.data();
        std::swap(states_, merged_);
        first_ = 0;
    }

    std::int64_t capacity_ = 0;
    std::int64_t pending_ = 0;
    std::vector<Pair> states_;
    std::vector<Pair> merged_;
    std::ptrdiff_t first_ = 0;
    std::ptrdiff_t size_ = 0;
};

/// Zemel's table of least weights in 64 bits, updated in place from the top: SCIP's method.
class ScalarTable {
public:
    void start(const Row& row) {
        capacity_ = row.capacity;
        least_.assign(1, 0);
    }

    [[nodiscard]] std::int64_t best(std::int64_t room) const {
        return std::ranges::upper_bound(least_, room) - least_.begin() - 1;
    }

    void add(std::int64_t weight, std::int64_t value) {
        if (value <= 0) return;
        least_.resize(least_.size() + value, capacity_ + 1);
        std::int64_t* const least = least_.data();
        std::int64_t at = std::ssize(least_) - 1;
        for (; at >= value; --at) least[at] = std::min(least[at], least[at - value] + weight);
        for (; at > 0; --at) least[at] = std::min(least[at], weight);
        while (least_.back() > capacity_) least_.pop_back();
    }

private:
    std::int64_t capacity_ = 0;
    std::vector<std::int64_t> least_;
};

/// The lifting loop over either baseline.
template <class Profile>
class PlainLifter {
public:
    const exactlift::Inequality& lift(const Row& row) {
        std::vector<std::int64_t>& coefficients = result_.coefficients;
        coefficients.assign(row.weights.size(), 0);
        fixed_at_one_.assign(row.weights.size(), 0);
        std::int64_t room = row.capacity;
        for (const auto item : row.ones) {
            fixed_at_one_[item] = 1;
            room -= row.weights[item];
        }
        profile_.start(row);
        for (std::size_t at = 0; at < row.seed.size(); ++at) {
            coefficients[row.seed[at]] = row.coefficients[at];
            profile_.add(row.weights[row.seed[at]], row.coefficients[at]);
        }
        std::int64_t rhs = profile_.best(room);
        for (const auto item : row.order) {
            const std::int64_t weight = row.weights[item];
            if (fixed_at_one_[item] != 0) {
                room += weight;
                coefficients[item] = profile_.best(room) - rhs;
                rhs += coefficients[item];
            } else if (weight <= room) {
                coefficients[item] = rhs - profile_.best(room - weight);
            }
            profile_.add(weight, coefficients[item]);
        }
        result_.rhs = rhs;
        return result_;
    }

private:
    Profile profile_;
    std::vector<char> fixed_at_one_;
    exactlift::Inequality result_;
};

}  // namespace bench
