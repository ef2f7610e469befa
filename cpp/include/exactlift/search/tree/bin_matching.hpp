#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <vector>

#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// Gives every copy a bin of its own, by augmenting paths. That settles a problem in which no
/// decision is left: every count is fixed, and no two items can share a bin.
class BinMatching {
public:
    explicit BinMatching(const BinProblem& problem)
        : problem_(&problem), held_(problem.classes.size()) {
        for (const BinClass& bins : problem.classes) free_.push_back(bins.most);
    }

    /// Nothing if there is no way.
    std::optional<Fillings> find() && {
        std::vector<Index> types = problem_->types_by_weight();
        std::ranges::reverse(types);
        for (const Index type : types) {
            for (Count left = problem_->types[type].most; left > 0;) {
                is_visited_.assign(held_.size(), false);
                const Count placed = place(type, left);
                if (placed == 0) return std::nullopt;
                left -= placed;
            }
        }
        Fillings fillings;
        for (Index at = 0; at < problem_->class_count(); ++at) {
            for (const auto& [type, count] : held_[at]) {
                if (count > 0) fillings.push_back({{at, {{type, 1}}}, count});
            }
        }
        return fillings;
    }

private:
    /// Finds bins for up to so many copies, and moves others on if it must. Returns for how many.
    Count place(Index type, Count most) {
        std::vector<Index> full;
        for (Index at = 0; at < problem_->class_count(); ++at) {
            if (is_visited_[at] || problem_->copies_in(type, problem_->classes[at]) == 0) continue;
            if (const Count count = std::min(most, free_[at]); count > 0) {
                free_[at] -= count;
                held_[at][type] += count;
                return count;
            }
            is_visited_[at] = true;
            full.push_back(at);
        }
        for (const Index at : full) {
            for (auto& [other, count] : held_[at]) {
                const Count moved = count > 0 ? place(other, std::min(most, count)) : 0;
                if (moved == 0) continue;
                count -= moved;
                held_[at][type] += moved;
                return moved;
            }
        }
        return 0;
    }

    const BinProblem* problem_;
    std::vector<Count> free_;                   ///< for each class
    std::vector<std::map<Index, Count>> held_;  ///< for each class, the copies of each type
    std::vector<bool> is_visited_;              ///< for each class, on this path
};

}  // namespace exactlift::detail::bins
