#pragma once

// Too many types for the LP become a few hundred groups of nearly equal weight, as in the scheme of
// Fernandez de la Vega and Lueker. Only types that have one resource, must all be packed and
// avoid nothing are grouped.

#include <algorithm>
#include <cstdint>
#include <vector>

#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

class Grouping {
public:
    /// With the lightest weight of each group, every solution stays one, so a bound of the grouped
    /// problem holds. With the heaviest, every solution of the grouped problem is one of the
    /// original.
    enum class Rounding : std::uint8_t { down, up };

    Grouping(const BinProblem& problem, Rounding rounding, Count groups)
        : original_(&problem), grouped_{problem.classes, {}, problem.constant} {
        Count copies = 0;
        for (const ItemType& item : problem.types) copies += item.most;
        const Weight span = (problem.largest_capacity() / groups) + 1;
        const Count size = (copies / groups) + 1;
        for (const Index type : problem.types_by_weight()) {
            const ItemType& item = problem.types[type];
            if (members_.empty() || grouped_.types.back().most + item.most > size ||
                item.weight > problem.types[members_.back().front()].weight + (2 * span)) {
                members_.emplace_back();
                grouped_.types.push_back({item.weight});
            }
            ItemType& group = grouped_.types.back();
            members_.back().push_back(type);
            group.least = group.most += item.most;
            if (rounding == Rounding::up) group.weight = item.weight;
        }
    }

    static bool suits(const BinProblem& problem) {
        return std::ranges::all_of(problem.types, [](const ItemType& item) {
            return item.least == item.most && item.apart.empty() && item.sizes.empty();
        });
    }

    [[nodiscard]] const BinProblem& problem() const { return grouped_; }

    /// Puts members in the place of their groups. The fillings must be a solution.
    [[nodiscard]] Fillings ungrouped(const Fillings& fillings) const {
        std::vector<std::vector<Index>> left;
        for (const std::vector<Index>& members : members_) {
            left.emplace_back();
            for (const Index type : members) {
                left.back().insert(left.back().end(), original_->types[type].most, type);
            }
        }
        Fillings result;
        for (const auto& [pattern, times] : fillings) {
            for (Count bin = 0; bin < times; ++bin) {
                result.push_back({{pattern.bin_class}});
                for (const auto [group, count] : pattern.items) {
                    for (Index copy = 0; copy < count; ++copy) {
                        result.back().pattern.add(left[group].back(), 1);
                        left[group].pop_back();
                    }
                }
            }
        }
        return result;
    }

private:
    const BinProblem* original_;
    BinProblem grouped_;
    std::vector<std::vector<Index>> members_;
};

}  // namespace exactlift::detail::bins
