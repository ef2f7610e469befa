#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace exactlift::detail::split {

/// An item of which any part may be packed.
struct SplitItem {
    /// Its profit for each unit of weight.
    double rate = 0;
    double weight = 0;
};

/// The number or 0, without a branch, which would be mispredicted half of the time.
inline double only_if(bool condition, double number) {
    return std::bit_cast<double>(std::bit_cast<std::uint64_t>(number) &
                                 -static_cast<std::uint64_t>(condition));
}

/// Items above the critical rate are packed whole, and those at that rate by one share.
struct SplitPacking {
    double critical = 0;
    double share = 0;
    double profit = 0;

    [[nodiscard]] double part_of(double rate) const {
        return only_if(rate > critical, 1 - share) + only_if(rate >= critical, share);
    }
};

/// Solves a block of items that may be split (Dantzig), by selection instead of sorting. For any
/// critical rate r >= 0, no packing earns more than
///
///     r * capacity + sum of weight * max(rate - r, 0),
///
/// and that is the profit given. So a wrong rate could only weaken the bound.
class SplitBlock {
public:
    /// Starts a block that will have at most so many items. Its critical rate will be at least
    /// `floor`, so items up to that rate are left out.
    void clear(std::size_t most, double floor) {
        floor_ = floor;
        if (items_.size() <= most) {
            items_.resize(most + 1);
            above_.resize(most + 1);
            below_.resize(most + 1);
        }
        size_ = 0;
    }

    void add(SplitItem item) {
        items_[size_] = item;
        size_ += item.rate > floor_ ? 1 : 0;
    }

    /// Of the items above the floor.
    [[nodiscard]] std::int64_t size() const { return static_cast<std::int64_t>(size_); }

    /// `guess` is a rate near the critical one. If that comes out at a floor above 0, the floor may
    /// have been too high for the best bound.
    SplitPacking pack(double capacity, double guess) {
        const std::span<const SplitItem> items(items_.data(), size_);
        double weight = 0;
        double profit = 0;
        for (const SplitItem item : items) {
            weight += item.weight;
            profit += item.rate * item.weight;
        }
        if (weight <= capacity && floor_ == 0) return {0, 0, profit};
        SplitPacking best{floor_};
        if (weight > capacity)
            best = select(items, capacity, guess > floor_ ? guess : profit / weight);
        best.critical = std::max(best.critical, floor_);
        best.profit = best.critical * capacity;
        for (const SplitItem item : items)
            best.profit +=
                only_if(item.rate > best.critical, item.weight * (item.rate - best.critical));
        return best;
    }

private:
    /// Each round keeps the items on the critical rate's side of a pivot.
    SplitPacking select(std::span<const SplitItem> items, double room, double pivot) {
        for (;;) {
            std::size_t above = 0;
            std::size_t below = 0;
            double weight_above = 0;
            double weight_at = 0;
            for (const SplitItem item : items) {
                above_[above] = below_[below] = item;
                above += item.rate > pivot ? 1 : 0;
                below += item.rate < pivot ? 1 : 0;
                weight_above += only_if(item.rate > pivot, item.weight);
                weight_at += only_if(item.rate >= pivot, item.weight);
            }
            weight_at -= weight_above;
            if (weight_above > room) {
                items = {above_.data(), above};
            } else if (weight_above + weight_at >= room || below == 0) {
                const double left = room - weight_above;
                return {pivot, weight_at > left ? left / weight_at : 1};
            } else {
                room -= weight_above + weight_at;
                items = {below_.data(), below};
            }
            pivot = items[items.size() / 2].rate;
        }
    }

    std::vector<SplitItem> items_;
    std::vector<SplitItem> above_;
    std::vector<SplitItem> below_;
    std::size_t size_ = 0;
    double floor_ = 0;
};

}  // namespace exactlift::detail::split
