#pragma once

// What the variables of a problem are for. A wrong guess here only costs time.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <tuple>
#include <vector>

#include "exactlift/search/structure/master_rows.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Rows "exactly one" go first, then "at least one", then "at most one". Among equals, long
/// rows go before short ones. Rows inside a block come last of all.
inline void find_choices(Problem& problem) {
    problem.choice_of.assign(problem.variables(), no_index);
    std::vector<Index> choices;
    for (Index row = 0; row < problem.rows.size(); ++row) {
        const auto [lower, upper] = problem.priced[row];
        if ((lower == 1 || upper == 1) && only_counts(problem.rows.entries[row])) {
            choices.push_back(row);
        }
    }
    std::ranges::stable_sort(choices, std::ranges::greater{}, [&](Index row) {
        const auto [lower, upper] = problem.priced[row];
        return std::tuple(problem.inside[row] == no_index, lower == 1, upper == 1,
                          problem.rows.entries[row].size());
    });
    for (const Index row : choices) {
        const auto entries = problem.rows.entries[row];
        const auto is_new = [&](Entry entry) { return problem.choice_of[entry.index] == no_index; };
        if (!std::ranges::all_of(entries, is_new)) continue;
        for (const Entry entry : entries) problem.choice_of[entry.index] = row;
    }
}

/// Gates, and variables outside the choices that many blocks share or that outweigh the choices
/// in their block, such as the high digits of a makespan or of overtime.
inline void set_priorities(Problem& problem) {
    problem.has_priority.resize(problem.variables());
    for (const Block& block : problem.blocks) {
        const auto is_choice = [&](Index variable) {
            return problem.choice_of[variable] != no_index;
        };
        std::int32_t heaviest = 0;
        for (Index item = block.first; item < block.last; ++item) {
            if (is_choice(item)) heaviest = std::max(heaviest, problem.weights[item]);
        }
        for (Index item = block.first; item < block.last; ++item) {
            const bool heavy = heaviest > 0 && problem.weights[item] > heaviest;
            if (heavy || problem.is_gate(item)) problem.has_priority[item] = 1;
        }
        for (const Index variable : block.shared) {
            if (!is_choice(variable)) problem.has_priority[variable] = 1;
        }
    }
}

/// A digit is high if it is not small beside the heaviest item of a block. `is_wide` marks the
/// bits of columns that are not binary. The costs must be known.
inline void find_limit_digits(Problem& problem, std::vector<std::uint8_t> is_wide) {
    constexpr Weight small = 16;
    for (const Block& block : problem.capacities()) {
        if (block.shared.empty() || block.first == block.last) continue;
        for (const auto [variable, coefficient] : problem.rows.entries[block.row]) {
            const bool is_high =
                small * std::abs(coefficient) >= std::abs(problem.weights[block.first]);
            if (is_high && problem.choice_of[variable] == no_index &&
                problem.costs[variable] != 0 && !problem.is_gate(variable) &&
                problem.has_priority[variable] != 0 && is_wide[variable] != 0) {
                problem.limit_digits.push_back(variable);
                is_wide[variable] = 0;
            }
        }
    }
    std::ranges::stable_sort(problem.limit_digits, std::ranges::greater{},
                             [&](Index variable) { return std::abs(problem.costs[variable]); });
}

}  // namespace exactlift::detail
