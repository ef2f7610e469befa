#pragma once

// Sorts the bins of a model into classes.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_grid.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// One way to use a bin of the grid.
struct BinOption {
    Index bin = 0;
    Index column = none;  ///< that must be 1 for it
    Cost cost = 0;
    Sizes capacities{};
    /// The most that it can hold. That is less where it has cells for only a few items.
    Sizes needs{};

    /// Whether it would hold just the same with these capacities.
    [[nodiscard]] bool could_have(const Sizes& others) const {
        for (std::size_t at = 0; at < others.size(); ++at) {
            if (needs[at] < capacities[at] ? others[at] < needs[at] : others[at] != needs[at])
                return false;
        }
        return true;
    }
};

/// Returns each option's class, which costs the same and holds whatever the option can. An option
/// that its few cells cannot fill says little of its capacity, so it joins the others where it can.
inline std::vector<Index> sort_into_classes(const std::vector<BinOption>& options,
                                            std::vector<BinClass>& classes) {
    using Key = std::pair<Cost, Sizes>;  // the cost is negated
    std::map<Key, std::vector<std::size_t>, std::greater<>> members;
    for (const bool is_exact : {true, false}) {
        for (std::size_t at = 0; at < options.size(); ++at) {
            const BinOption& own = options[at];
            if ((own.needs == own.capacities) != is_exact) continue;
            const auto is_like = [&](const auto& entry) {
                return entry.first.first == -own.cost && own.could_have(entry.first.second);
            };
            const Key key(-own.cost, own.capacities);
            const auto like = is_exact || members.contains(key)
                                  ? members.end()
                                  : std::ranges::find_if(members, is_like);
            (like == members.end() ? members[key] : like->second).push_back(at);
        }
    }
    std::vector<Index> class_of(options.size());
    for (const auto& [key, own] : members) {
        for (const std::size_t at : own) class_of[at] = static_cast<Index>(classes.size());
        classes.push_back({0, -key.first, 0, std::ssize(own), key.second});
    }
    return class_of;
}

/// Makes one of classes that are alike, and returns the new number of each.
inline std::vector<Index> merge_twins(std::vector<BinClass>& classes) {
    std::map<std::tuple<Cost, Weight, Sizes>, Index> known;
    std::vector<Index> numbers;
    for (BinClass& bins : std::exchange(classes, {})) {
        const auto [entry, is_new] = known.try_emplace({bins.cost, bins.capacity, bins.capacities},
                                                       static_cast<Index>(classes.size()));
        numbers.push_back(entry->second);
        if (is_new) {
            classes.push_back(std::move(bins));
        } else {
            classes[entry->second].most += bins.most;
        }
    }
    return numbers;
}

}  // namespace exactlift::detail::bins
