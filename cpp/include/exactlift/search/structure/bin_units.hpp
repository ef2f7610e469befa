#pragma once

// One resource of a grid in integers. Any sizes will do, because each bin's capacity is then worked
// out from its own rows.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/search/structure/bin_classes.hpp"
#include "exactlift/search/structure/bin_grid.hpp"
#include "exactlift/search/structure/bin_numbers.hpp"

namespace exactlift::detail::bins {

/// The most that a row's cells can add up to, if this column of the bin's is 1 and its others are
/// 0. It is infinite if the row depends on anything else.
inline double room_with(const GridBin& bin, const GridRow& row, Index column) {
    double extra = 0;
    for (const Term term : row.extras) {
        const bool is_other_size = bin.extras().size() > 1 &&
                                   std::ranges::count(bin.extras(), term.column, &Term::column) > 0;
        if (term.column == column) extra = term.coefficient;
        if (term.column != column && !is_other_size) return infinity;
    }
    return row.room + extra + row.allowance + (16 * epsilon * (std::abs(row.room) + extra));
}

/// For a bin with several sizes: whether no cell fits while none of them is chosen.
inline bool is_empty_while_closed(const GridBin& bin) {
    std::vector<Index> barred;
    for (const GridRow& row : bin.rows) {
        const double room = room_with(bin, row, none);
        for (const auto [column, coefficient] : row.cells) {
            if (coefficient > room) barred.push_back(column);
        }
    }
    std::ranges::sort(barred);
    return std::ranges::all_of(
        bin.cells, [&](Index cell) { return std::ranges::binary_search(barred, cell); });
}

class ResourceUnits {
public:
    /// No bin has more room than `largest_room`, in the scale of the weights.
    ResourceUnits(const BinGrid& grid, const GridResource& resource,
                  std::span<const ItemType> items, double largest_room)
        : grid_(&grid) {
        double total = 0;
        for (std::size_t at = 0; at < items.size(); ++at)
            total += resource.weights[at] * real(items[at].most);
        const Unit unit(resource.weights, std::max(std::min(largest_room, total), 0.0), max_weight);
        is_exact_ = unit.is_common();
        for (const auto [bin, row, scale] : resource.uses) {
            const double allowance = grid.bins[bin].rows[row].allowance;
            const double blur = std::min(allowance / scale / unit.size(), 0x1p18) + 0x1p8;
            if (!is_exact_) blur_ = std::max(blur_, static_cast<Weight>(blur));
        }
        for (std::size_t at = 0; at < items.size(); ++at) {
            const double weight = resource.weights[at];
            const bool fits = weight == 0 || weight <= largest_room;
            total_ += sizes_.emplace_back(fits ? unit.count(weight) : max_weight) * items[at].most;
        }
    }

    [[nodiscard]] const Sizes& sizes() const { return sizes_; }
    [[nodiscard]] Weight total() const { return total_; }
    /// Whether the weights are whole multiples of the unit, and not rounded to it.
    [[nodiscard]] bool is_exact() const { return is_exact_; }

    /// A load of L units in the bin makes the row's left-hand side at least L times this. An item
    /// that does not fit the room may be ignored: it is in no solution.
    [[nodiscard]] double rate_of(const GridRow& row, double room) const {
        LeastRate rate;
        for (const auto [column, coefficient] : row.cells) {
            if (coefficient <= room) rate.add(coefficient, sizes_[grid_->item_of[column]]);
        }
        return rate.value();
    }

    /// The most units that fit in this room. Nothing if those are too many.
    [[nodiscard]] std::optional<Weight> capacity_at(double rate, double room) const {
        const double units = rate > 0 ? std::floor(room / rate * (1 + (16 * epsilon))) : 0;
        const auto capacity = std::min(static_cast<Weight>(std::clamp(units, 0.0, 0x1p61)), total_);
        return capacity < max_weight ? std::optional(capacity) : std::nullopt;
    }

    /// In fine units, bins that are alike differ by their rows' tolerances. They get the largest.
    void even_out(Sizes& capacities) const {
        std::vector<Weight*> order;
        for (Weight& capacity : capacities) order.push_back(&capacity);
        std::ranges::sort(order, std::greater(), [](const Weight* capacity) { return *capacity; });
        for (std::size_t at = 1; at < order.size(); ++at) {
            if (*order[at - 1] - *order[at] <= blur_) *order[at] = *order[at - 1];
        }
    }

private:
    const BinGrid* grid_;
    Sizes sizes_;
    Weight total_ = 0;
    Weight blur_ = 0;  ///< by how many units the capacities of bins that are alike may differ
    bool is_exact_ = false;
};

struct CountedResource {
    Sizes sizes;         ///< for each item
    Sizes capacities{};  ///< for each option
    Sizes needs{};       ///< for each option, as in BinOption
};

/// Nothing if a capacity would pass `max_weight`. An option that no row limits has room for all.
inline std::optional<CountedResource> count_resource(const BinGrid& grid,
                                                     const GridResource& resource,
                                                     std::span<const ItemType> items,
                                                     std::span<const BinOption> options) {
    std::vector<std::vector<GridResource::Use>> uses(grid.bins.size());
    for (const GridResource::Use use : resource.uses) uses[use.bin].push_back(use);
    double largest_room = 0;
    for (const BinOption& option : options) {
        const GridBin& bin = grid.bins[option.bin];
        double room = infinity;
        for (const GridResource::Use use : uses[option.bin])
            room = std::min(room, room_with(bin, bin.rows[use.row], option.column) / use.scale);
        largest_room = std::max(largest_room, room * (1 + 1e-8));
    }
    const ResourceUnits units(grid, resource, items, largest_room);
    CountedResource counted{units.sizes()};
    for (const BinOption& option : options) {
        const GridBin& bin = grid.bins[option.bin];
        Weight capacity = units.total();
        for (const GridResource::Use use : uses[option.bin]) {
            const GridRow& row = bin.rows[use.row];
            const double room = room_with(bin, row, option.column);
            capacity = std::min(
                capacity, units.capacity_at(units.rate_of(row, room), room).value_or(capacity));
        }
        if (capacity >= max_weight) return std::nullopt;
        counted.capacities.push_back(capacity);
    }
    units.even_out(counted.capacities);
    for (const BinOption& option : options) {
        Weight all = 0;
        for (const Index cell : grid.bins[option.bin].cells)
            all += counted.sizes[grid.item_of[cell]] * items[grid.item_of[cell]].most;
        counted.needs.push_back(std::min(all, counted.capacities[counted.needs.size()]));
    }
    return counted;
}

}  // namespace exactlift::detail::bins
