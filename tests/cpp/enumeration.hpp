#pragma once

// The tests' oracles. They take the library's plain structs and use none of its functions.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <random>
#include <vector>

#include "exactlift/core/knapsack.hpp"

using Numbers = std::vector<std::int64_t>;
using Items = std::vector<std::int32_t>;

class Random {
public:
    explicit Random(std::uint64_t seed) : bits_(seed) {}
    std::int64_t between(std::int64_t low, std::int64_t high) {
        return low +
               static_cast<std::int64_t>(bits_() % static_cast<std::uint64_t>(high - low + 1));
    }
    Numbers numbers(std::int64_t count, std::int64_t low, std::int64_t high) {
        Numbers result(count);
        for (auto& number : result) number = between(low, high);
        return result;
    }
    Items permutation(std::size_t count) {
        Items result(count);
        std::iota(result.begin(), result.end(), 0);
        std::shuffle(result.begin(), result.end(), bits_);
        return result;
    }

private:
    std::mt19937_64 bits_;
};

inline std::int64_t dot(const Numbers& a, const Numbers& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), std::int64_t{0});
}

/// Every integer point of a small knapsack with finite bounds.
inline std::vector<Numbers> all_points(const exactlift::Knapsack& knapsack) {
    const Numbers weights(knapsack.weights.begin(), knapsack.weights.end());
    std::vector<Numbers> points{Numbers(weights.size())};
    for (std::size_t item = 0; item < weights.size(); ++item) {
        const auto bound = knapsack.upper.empty() ? 1 : knapsack.upper[item];
        const auto group = knapsack.groups.empty() ? -1 : knapsack.groups[item];
        for (std::size_t at = points.size(); at-- > 0;) {
            Numbers point = points[at];
            bool free = true;
            for (std::size_t other = 0; other < item && group >= 0; ++other) {
                free = free && (point[other] == 0 || knapsack.groups[other] != group);
            }
            while (free && ++point[item] <= bound && dot(point, weights) <= knapsack.capacity) {
                points.push_back(point);
            }
        }
    }
    return points;
}
