#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>

#include "exactlift/search/model/hash.hpp"
#include "exactlift/search/model/problem.hpp"

namespace exactlift::detail {

/// Whether most blocks are alike in their room, costs and weights, as the bins of bin packing are.
/// The tree then meets every solution once for each order of the blocks.
inline bool has_many_twins(const Problem& problem) {
    constexpr Index few = 6;
    std::unordered_map<std::uint64_t, Index> counts;
    Index most = 0;
    for (const Block& block : std::span(problem.blocks).first(problem.first_top - 1)) {
        Hash whole;
        whole.add(problem.rows.sides[block.row].upper, block.gate_weight,
                  block.gate == no_index ? 0 : problem.costs[block.gate]);
        for (Index item = block.first; item < block.last; ++item) {
            Hash own;
            own.add(problem.costs[item], problem.weights[item], problem.choice_of[item]);
            whole.value += own.value;  // a sum, because the order of the items must not matter
        }
        most = std::max(most, ++counts[whole.value]);
    }
    return most > few && 2 * most >= problem.first_top;
}

}  // namespace exactlift::detail
