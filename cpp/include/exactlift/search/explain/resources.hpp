#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

#include "exactlift/search/explain/reading.hpp"

namespace exactlift::detail::explain {

/// Capacities that share no item, such as the memory of each server.
using Resource = std::vector<Index>;

/// Puts each capacity, in this order, into the first resource that has none of its items. With
/// `by_size`, each job must also have one size throughout a resource.
inline std::vector<Resource> split_into_resources(const Reading& reading,
                                                  std::span<const Index> order, bool by_size) {
    constexpr std::size_t most = 12;
    struct Group {
        std::vector<bool> has_column;
        std::vector<double> size_of_job;
    };
    const Jobs& jobs = reading.jobs;
    const auto size_of = [&](Term item) { return item.coefficient * jobs.most(item.column); };
    const auto clashes = [&](const Group& group, Term item) {
        if (!jobs.is_option(item.column)) return false;
        const double size = group.size_of_job[jobs.of(item.column)];
        return group.has_column[item.column] ||
               (by_size && size != 0 && !is_near(size, size_of(item)));
    };
    std::vector<Group> groups;
    std::vector<Resource> resources;
    for (const Index capacity : order) {
        const auto& items = reading.capacities[capacity].items;
        const auto takes = [&](const Group& group) {
            return std::ranges::none_of(items, [&](Term item) { return clashes(group, item); });
        };
        const auto at =
            static_cast<std::size_t>(std::ranges::find_if(groups, takes) - groups.begin());
        if (at == most) continue;
        if (at == groups.size()) {
            groups.push_back({std::vector<bool>(reading.model.columns()),
                              std::vector<double>(jobs.all().size())});
            resources.emplace_back();
        }
        resources[at].push_back(capacity);
        for (const Term item : items) {
            if (!jobs.is_option(item.column)) continue;
            groups[at].has_column[item.column] = true;
            groups[at].size_of_job[jobs.of(item.column)] = size_of(item);
        }
    }
    return resources;
}

/// Guesses at the resources: by the order of the rows, by the sizes of the jobs, and by how tight
/// the rows are. A wrong guess only finds no cause.
inline std::vector<Resource> guess_resources(const Reading& reading) {
    std::vector<Index> order(reading.capacities.size());
    std::iota(order.begin(), order.end(), 0);
    std::vector<Resource> guesses = split_into_resources(reading, order, false);
    if (guesses.size() < 2) return guesses;
    const auto add = [&](std::vector<Resource> resources) {
        for (Resource& resource : resources) {
            std::ranges::sort(resource);
            if (std::ranges::find(guesses, resource) == guesses.end()) guesses.push_back(resource);
        }
    };
    add(split_into_resources(reading, order, true));
    std::ranges::stable_sort(order, std::greater{}, [&](Index at) {
        const CapacityRow& row = reading.capacities[at];
        return row.room > 0 && is_bound(row.room) ? row.reach / row.room : 0;
    });
    add(split_into_resources(reading, order, false));
    return guesses;
}

}  // namespace exactlift::detail::explain
