#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// Union-find with path halving.
class DisjointSets {
public:
    explicit DisjointSets(std::size_t size) : parents_(size) {
        std::iota(parents_.begin(), parents_.end(), 0);
    }

    Index find(Index element) {
        while (parents_[element] != element) {
            element = parents_[element] = parents_[parents_[element]];
        }
        return element;
    }

    void join(Index a, Index b) { parents_[find(a)] = find(b); }

private:
    std::vector<Index> parents_;
};

}  // namespace exactlift::detail
