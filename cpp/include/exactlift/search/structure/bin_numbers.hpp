#pragma once

// Real weights and costs as the integers of a BinProblem.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/search/presolve/rounding.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// Counts numbers >= 0 in a unit: the one that they are all multiples of, if `total` is then at
/// most `most_units`, and otherwise the finest power of two that keeps it so.
class Unit {
public:
    Unit(std::vector<double> numbers, double total, std::int64_t most_units)
        : most_(static_cast<double>(most_units)) {
        std::erase_if(numbers, [&](double number) { return number == 0 || number > total; });
        size_ = common_unit(numbers);
        is_common_ = size_ > 0 && total / size_ <= most_ / 2;
        if (!is_common_) size_ = std::ldexp(1.0, std::ilogb(std::max(total, 0x1p-900) / most_) + 2);
    }

    /// About number / size. Only `least_rate` says for certain what such a count stands for.
    [[nodiscard]] std::int64_t count(double number) const {
        const double units = is_common_ ? std::round(number / size_) : std::floor(number / size_);
        return static_cast<std::int64_t>(std::min(units, most_));
    }

    [[nodiscard]] double size() const { return size_; }
    [[nodiscard]] bool is_common() const { return is_common_; }

private:
    double most_;
    double size_ = 1;
    bool is_common_ = false;
};

/// The largest rate such that  rate * count <= number  for every pair that was added.
class LeastRate {
public:
    void add(double number, std::int64_t count) {
        if (count > 0) rate_ = std::min(rate_, quotient_down(number, static_cast<double>(count)));
    }
    /// It is 0 if no count was above 0.
    [[nodiscard]] double value() const { return std::isinf(rate_) ? 0 : rate_; }

private:
    double rate_ = std::numeric_limits<double>::infinity();
};

/// Adds items to a problem, those that are alike as one type. Returns each item's type. The items'
/// `apart` must be empty, and `apart` lists pairs of items.
inline std::vector<Index> add_types(BinProblem& problem, std::span<const ItemType> items,
                                    std::span<const std::pair<Index, Index>> apart) {
    std::vector<bool> is_special(items.size());
    for (const auto& [a, b] : apart) {
        if (a != b || items[a].most > 1) is_special[a] = is_special[b] = true;
    }
    std::map<std::tuple<Weight, Cost, bool, Sizes>, Index> known;
    std::vector<Index> type_of;
    for (const ItemType& item : items) {
        // Optional and required copies of one type could stand in for each other, so they stay
        // apart.
        const bool is_required = item.least == item.most;
        const bool is_alone = is_special[type_of.size()] || (!is_required && item.least > 0);
        const std::tuple key(item.weight, is_required ? 0 : item.penalty, is_required, item.sizes);
        const Index type = is_alone ? problem.type_count()
                                    : known.try_emplace(key, problem.type_count()).first->second;
        if (type == problem.type_count())
            problem.types.push_back({item.weight, std::get<1>(key), 0, 0, {}, item.sizes});
        problem.types[type].least += item.least;
        problem.types[type].most += item.most;
        type_of.push_back(type);
    }
    for (const auto& [a, b] : apart) {
        if (a == b && items[a].most <= 1) continue;
        problem.types[type_of[a]].apart.push_back(type_of[b]);
        problem.types[type_of[b]].apart.push_back(type_of[a]);
    }
    for (ItemType& type : problem.types) {
        std::ranges::sort(type.apart);
        type.apart.erase(std::ranges::unique(type.apart).begin(), type.apart.end());
    }
    return type_of;
}

/// One bin, with an entry for each copy of an item in it.
struct PackedBin {
    Index bin_class = 0;
    std::vector<Index> items{};
};

/// Undoes `add_types` for a solution. `copies` has the most copies of each item.
inline std::vector<PackedBin> with_items(const Fillings& fillings, std::span<const Index> type_of,
                                         std::span<const Count> copies) {
    std::vector<std::vector<std::pair<Index, Count>>> left;
    for (auto item = static_cast<Index>(type_of.size()) - 1; item >= 0; --item) {
        if (type_of[item] >= std::ssize(left)) left.resize(type_of[item] + 1);
        if (copies[item] > 0) left[type_of[item]].emplace_back(item, copies[item]);
    }
    std::vector<PackedBin> bins;
    for (const auto& [pattern, times] : fillings) {
        for (Count bin = 0; bin < times && !pattern.items.empty(); ++bin) {
            bins.push_back({pattern.bin_class});
            for (const auto [type, count] : pattern.items) {
                for (Index copy = 0; copy < count; ++copy) {
                    bins.back().items.push_back(left[type].back().first);
                    if (--left[type].back().second == 0) left[type].pop_back();
                }
            }
            std::ranges::sort(bins.back().items);
        }
    }
    return bins;
}

}  // namespace exactlift::detail::bins
