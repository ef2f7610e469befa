#pragma once

// Signs in a problem's structure that a solver will do better than the search.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>

#include "exactlift/search/presolve/hash.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// How well a model suits the search. The two values in the middle make a proof unlikely. With
/// the last, the search is many times as fast as a solver.
enum class Suitability : std::uint8_t {
    suited,
    not_linked_by_jobs,
    interchangeable_blocks,
    far_ahead
};

/// Whether most blocks are alike in their room, costs and weights, as the bins of bin packing are.
/// The tree then meets every solution once for each order of the blocks.
inline bool has_many_twins(const Problem& problem) {
    constexpr Index few = 6;
    std::unordered_map<std::uint64_t, Index> counts;
    Index most = 0;
    for (const Block& block : problem.capacities()) {
        Hash whole;
        whole.add(problem.rows.sides[block.row].upper, block.gate_weight,
                  block.gate == no_index ? 0 : problem.costs[block.gate]);
        for (Index item = block.first; item < block.last; ++item) {
            Hash own;
            own.add(problem.costs[item], problem.weights[item], problem.choice_of[item]);
            whole.value += own.value;  // a sum, because the order of the items must not matter
        }
        for (const InnerRow inner : block.inner_rows) {
            Hash own;
            own.add(problem.rows.sides[inner.row].upper, inner.gate_weight);
            whole.value += own.value;
        }
        most = std::max(most, ++counts[whole.value]);
    }
    return most > few && 2 * std::ptrdiff_t{most} > std::ssize(problem.capacities());
}

/// Whether the row has items of several blocks.
inline bool spans_blocks(const Problem& problem, Index row) {
    Index seen = no_index;
    for (const Entry entry : problem.rows.entries[row]) {
        if (problem.is_gate(entry.index)) continue;
        const Index block = problem.block_of[entry.index];
        if (seen != no_index && block != seen) return true;
        seen = block;
    }
    return false;
}

/// The rows that link the blocks.
struct Links {
    /// Choice rows, and the variables in them.
    Index jobs = 0;
    std::ptrdiff_t options = 0;
    Index others = 0;
    /// The variables in those others that ask for more than one unit, as a demand does.
    std::ptrdiff_t demanded = 0;
};

inline Links links_of(const Problem& problem) {
    Links links;
    for (Index row = 0; row < problem.rows.size(); ++row) {
        if (problem.owner[row] != no_index || !spans_blocks(problem, row)) continue;
        const auto entries = problem.rows.entries[row];
        const auto [lower, upper] = problem.rows.sides[row];
        const auto is_positive = [](Entry entry) { return entry.coefficient > 0; };
        const auto is_negative = [](Entry entry) { return entry.coefficient < 0; };
        if (problem.is_choice(row)) {
            ++links.jobs;
            links.options += std::ssize(entries);
            continue;
        }
        ++links.others;
        const bool is_demand = (lower > 1 && std::ranges::all_of(entries, is_positive)) ||
                               (upper < -1 && std::ranges::all_of(entries, is_negative));
        links.demanded += is_demand ? std::ssize(entries) : 0;
    }
    return links;
}

/// Whether so many items are a fair share of all, in a model with several capacities.
inline bool is_main_part(const Problem& problem, std::ptrdiff_t items) {
    return problem.capacities().size() > 1 &&
           3 * items >= problem.blocks[problem.first_master].first;
}

/// The bound is strong, and its prices are found quickly, when the blocks are linked mostly by one
/// choice row for each job.
inline bool is_linked_by_jobs(const Problem& problem) {
    constexpr Index few = 10;
    const Links links = links_of(problem);
    return is_main_part(problem, links.options) && links.others <= few + (links.jobs / 2);
}

inline Suitability suitability_of(const Problem& problem) {
    if (!is_linked_by_jobs(problem)) return Suitability::not_linked_by_jobs;
    return has_many_twins(problem) ? Suitability::interchangeable_blocks : Suitability::suited;
}

}  // namespace exactlift::detail
