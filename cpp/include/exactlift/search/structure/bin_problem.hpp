#pragma once

// Packing with interchangeable bins, in integers. Bins that are alike form a class and items that
// are alike form a type, so nothing here can tell two bins of a class apart.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail::bins {

using Cost = std::int64_t;
using Count = std::int64_t;

// Whoever makes a BinProblem keeps to these limits. Under them no sum in the search can overflow.
/// For the copies of all types together, and for the bins of all classes together.
inline constexpr Count max_copies = Count{1} << 22;
/// For a weight, a size and a capacity.
inline constexpr Weight max_weight = Weight{1} << 38;
/// For BinProblem::dearest().
inline constexpr Cost max_cost = Cost{1} << 53;
/// The bound of a problem that has no solution.
inline constexpr Cost no_solution = Cost{1} << 60;

inline double real(std::int64_t number) {
    return static_cast<double>(number);
}

/// An amount of each resource that a bin has besides its room for weight. With one resource in all,
/// it is empty.
using Sizes = std::vector<Weight>;

/// A negative count takes away.
inline void add_sizes(Sizes& sum, const Sizes& sizes, Count count) {
    for (std::size_t at = 0; at < sizes.size(); ++at) sum[at] += count * sizes[at];
}

inline void raise_to(Sizes& largest, const Sizes& sizes) {
    for (std::size_t at = 0; at < sizes.size(); ++at)
        largest[at] = std::max(largest[at], sizes[at]);
}

inline bool fits_in(const Sizes& sizes, const Sizes& room) {
    return std::ranges::equal(sizes, room, std::less_equal());
}

/// How many copies fit, up to `most`.
inline Count copies_fitting(const Sizes& sizes, const Sizes& room, Count most) {
    for (std::size_t at = 0; at < sizes.size(); ++at) {
        if (sizes[at] > room[at]) return 0;
        if (most * sizes[at] > room[at]) most = room[at] / sizes[at];
    }
    return most;
}

/// Between `least` and `most` of these bins are paid for. A bin that is paid for may stay empty.
struct BinClass {
    Weight capacity = 0;
    Cost cost = 0;
    Count least = 0;
    Count most = 0;
    Sizes capacities{};

    friend bool operator==(const BinClass&, const BinClass&) = default;
};

/// Between `least` and `most` copies are packed, and each copy short of `most` costs the penalty.
struct ItemType {
    Weight weight = 1;  ///< at least 1
    Cost penalty = 0;
    Count least = 0;
    Count most = 0;
    /// The types that share no bin with this one, in rising order. The relation is symmetric. A
    /// type that lists itself has at most one copy in a bin.
    std::vector<Index> apart{};
    Sizes sizes{};

    friend bool operator==(const ItemType&, const ItemType&) = default;
};

struct Copies {
    Index type = 0;
    Index count = 0;

    friend auto operator<=>(const Copies&, const Copies&) = default;
};

/// The contents of one bin, by rising type.
struct Pattern {
    Index bin_class = 0;
    std::vector<Copies> items{};

    [[nodiscard]] Index count_of(Index type) const {
        const auto found = std::ranges::find(items, type, &Copies::type);
        return found == items.end() ? 0 : found->count;
    }

    /// A negative count takes copies out.
    void add(Index type, Index count) {
        auto at = std::ranges::lower_bound(items, type, {}, &Copies::type);
        if (at == items.end() || at->type != type) at = items.insert(at, {type, 0});
        at->count += count;
        if (at->count == 0) items.erase(at);
    }

    friend bool operator==(const Pattern&, const Pattern&) = default;
};

/// So many bins with the same contents.
struct Filling {
    Pattern pattern;
    Count times = 1;
};

using Fillings = std::vector<Filling>;

/// Minimise  constant + sum of cost * (bins paid for) + sum of penalty * (most - copies packed).
/// A bin must have room for its items' weights, and for their sizes in every resource.
/// All numbers are >= 0, so taking an item out of a bin never makes the bin infeasible.
struct BinProblem {
    std::vector<BinClass> classes;
    std::vector<ItemType> types;
    Cost constant = 0;

    friend bool operator==(const BinProblem&, const BinProblem&) = default;

    [[nodiscard]] Index class_count() const { return static_cast<Index>(classes.size()); }
    [[nodiscard]] Index type_count() const { return static_cast<Index>(types.size()); }
    [[nodiscard]] Index resource_count() const {
        return classes.empty() ? 0 : static_cast<Index>(classes[0].capacities.size());
    }

    [[nodiscard]] bool are_apart(Index a, Index b) const {
        return std::ranges::binary_search(types[a].apart, b);
    }

    void keep_apart(Index a, Index b) {
        if (are_apart(a, b)) return;
        types[a].apart.insert(std::ranges::lower_bound(types[a].apart, b), b);
        if (a != b) types[b].apart.insert(std::ranges::lower_bound(types[b].apart, a), a);
    }

    /// The most copies of a type in one bin with room for this much weight.
    [[nodiscard]] Count copies_in(Index type, Weight room) const {
        const ItemType& item = types[type];
        if (item.weight > room) return 0;
        if (item.most <= 1) return item.most;
        return are_apart(type, type) ? 1 : std::min(item.most, room / item.weight);
    }

    [[nodiscard]] Count copies_in(Index type, const BinClass& bins) const {
        return copies_fitting(types[type].sizes, bins.capacities, copies_in(type, bins.capacity));
    }

    /// Of the classes that have a bin.
    [[nodiscard]] Weight largest_capacity() const {
        Weight largest = 0;
        for (const BinClass& bins : classes) {
            if (bins.most > 0) largest = std::max(largest, bins.capacity);
        }
        return largest;
    }

    [[nodiscard]] Weight load(const Pattern& pattern) const {
        Weight sum = 0;
        for (const auto [type, count] : pattern.items) sum += count * types[type].weight;
        return sum;
    }

    /// What the pattern leaves of each resource.
    [[nodiscard]] Sizes rooms(const Pattern& pattern) const {
        Sizes left = classes[pattern.bin_class].capacities;
        for (const auto [type, count] : pattern.items) add_sizes(left, types[type].sizes, -count);
        return left;
    }

    [[nodiscard]] bool fits(const Pattern& pattern) const {
        return load(pattern) <= classes[pattern.bin_class].capacity &&
               std::ranges::all_of(rooms(pattern), [](Weight room) { return room >= 0; });
    }

    [[nodiscard]] bool has_conflict(const Pattern& pattern) const {
        return std::ranges::any_of(pattern.items, [&](Copies own) {
            return !types[own.type].apart.empty() &&
                   std::ranges::any_of(pattern.items, [&](Copies other) {
                       return (other.type != own.type || own.count > 1) &&
                              are_apart(own.type, other.type);
                   });
        });
    }

    /// No solution costs less.
    [[nodiscard]] Cost cheapest() const {
        Cost sum = constant;
        for (const BinClass& bins : classes) sum += bins.cost * bins.least;
        return sum;
    }

    /// No solution costs more.
    [[nodiscard]] Cost dearest() const {
        Cost sum = constant;
        for (const BinClass& bins : classes) sum += bins.cost * bins.most;
        for (const ItemType& item : types) sum += item.penalty * (item.most - item.least);
        return sum;
    }

    /// Every solution costs cheapest() plus a multiple of this. It is 0 when all cost the same.
    [[nodiscard]] Cost cost_step() const {
        Cost step = 0;
        for (const BinClass& bins : classes) {
            if (bins.least < bins.most) step = std::gcd(step, bins.cost);
        }
        for (const ItemType& item : types) {
            if (item.least < item.most && step != 1) step = std::gcd(step, item.penalty);
        }
        return step;
    }

    /// The types that have copies, by rising weight.
    [[nodiscard]] std::vector<Index> types_by_weight() const {
        std::vector<Index> order;
        for (Index type = 0; type < type_count(); ++type) {
            if (types[type].most > 0) order.push_back(type);
        }
        std::ranges::stable_sort(order, {}, [&](Index type) { return types[type].weight; });
        return order;
    }

    /// Leaves the problem of packing the rest, once these bins are filled.
    void take(const Filling& filling) {
        const auto lower = [](auto& range, Count by) {
            range.least = std::max<Count>(range.least - by, 0);
            range.most -= by;
        };
        BinClass& bins = classes[filling.pattern.bin_class];
        constant += bins.cost * filling.times;
        lower(bins, filling.times);
        for (const auto [type, count] : filling.pattern.items) {
            lower(types[type], count * filling.times);
        }
    }

    /// The cost of the fillings, or `no_solution` if they break any rule. They may come from
    /// anywhere.
    [[nodiscard]] Cost cost_of(const Fillings& fillings) const {
        std::vector<Count> used(classes.size());
        std::vector<Count> packed(types.size());
        for (const auto& [pattern, times] : fillings) {
            if (times < 1 || times > max_copies || !is_sound(pattern)) return no_solution;
            used[pattern.bin_class] += times;
            for (const auto [type, count] : pattern.items) {
                packed[type] += times * count;
                if (packed[type] > types[type].most) return no_solution;
            }
        }
        Cost sum = constant;
        for (Index at = 0; at < class_count(); ++at) {
            if (used[at] > classes[at].most) return no_solution;
            sum += classes[at].cost * std::max(used[at], classes[at].least);
        }
        for (Index at = 0; at < type_count(); ++at) {
            if (packed[at] < types[at].least) return no_solution;
            sum += types[at].penalty * (types[at].most - packed[at]);
        }
        return sum;
    }

private:
    [[nodiscard]] bool is_sound(const Pattern& pattern) const {
        if (pattern.bin_class < 0 || pattern.bin_class >= class_count()) return false;
        Index previous = -1;
        for (const auto [type, count] : pattern.items) {
            if (type <= previous || type >= type_count()) return false;
            if (count < 1 || count > types[type].most) return false;
            previous = type;
        }
        return fits(pattern) && !has_conflict(pattern);
    }
};

}  // namespace exactlift::detail::bins
