#pragma once

// Items that some bins do not take, such as frozen goods in a truck with no cooling.

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_classes.hpp"
#include "exactlift/search/structure/bin_units.hpp"

namespace exactlift::detail::bins {

/// For each item, whether the bin has no cell for it, or a row in which no cell fits.
inline std::vector<bool> banned_items(const BinGrid& grid, const GridBin& bin) {
    std::vector<bool> is_banned(grid.items.size(), true);
    for (const Index cell : bin.cells) is_banned[grid.item_of[cell]] = false;
    for (const GridRow& row : bin.rows) {
        if (!row.extras.empty()) continue;
        const double room = room_with(bin, row, none);
        if (!std::ranges::all_of(row.cells, [&](Term cell) { return cell.coefficient > room; }))
            continue;
        for (const Term cell : row.cells) is_banned[grid.item_of[cell.column]] = true;
    }
    return is_banned;
}

/// Each set of banned items as a resource that they need and its bins lack. There are none unless
/// the bans go by kinds of bin: those against symmetry set single bins apart from their twins.
inline std::vector<CountedResource> bans_as_resources(const BinGrid& grid,
                                                      std::span<const ItemType> items,
                                                      std::span<const BinOption> options) {
    constexpr std::size_t most_sets = 64;
    std::map<std::vector<bool>, std::size_t> sets;
    std::vector<std::size_t> set_of;
    for (const GridBin& bin : grid.bins) {
        set_of.push_back(sets.try_emplace(banned_items(grid, bin), sets.size()).first->second);
        if (sets.size() > std::min(most_sets, grid.bins.size() / 2)) return {};
    }
    if (sets.size() == 1) return {};
    std::map<std::pair<Cost, Sizes>, std::map<std::size_t, Count>> twins;
    for (const BinOption& option : options)
        ++twins[{option.cost, option.capacities}][set_of[option.bin]];
    for (const auto& [kind, counts] : twins) {
        const auto is_single = [](const auto& entry) { return entry.second == 1; };
        if (counts.size() > 1 && std::ranges::any_of(counts, is_single)) return {};
    }
    std::vector<CountedResource> resources;
    for (const auto& [is_banned, number] : sets) {
        CountedResource& resource = resources.emplace_back();
        resource.sizes.assign(is_banned.begin(), is_banned.end());
        Weight all = 0;
        for (std::size_t at = 0; at < items.size(); ++at)
            all += resource.sizes[at] * items[at].most;
        for (const BinOption& option : options)
            resource.capacities.push_back(set_of[option.bin] == number ? 0 : all);
        resource.needs = resource.capacities;
    }
    return resources;
}

}  // namespace exactlift::detail::bins
