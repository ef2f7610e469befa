#pragma once

// Prices that need no LP.

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/pattern_prices.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// The price of a unit of room at which the bins that pay have room for the items that pay.
inline double volume_rate(const BinProblem& problem) {
    std::vector<std::pair<double, double>> steps;  // from this rate on, so much more room is spare
    double spare = 0;
    for (const BinClass& bins : problem.classes) {
        spare += real(bins.capacity * bins.least);
        if (bins.least == bins.most || bins.capacity == 0) continue;
        steps.emplace_back(real(bins.cost) / real(bins.capacity),
                           real(bins.capacity * (bins.most - bins.least)));
    }
    for (const ItemType& item : problem.types) {
        spare -= real(item.weight * item.most);
        if (item.least == item.most) continue;
        steps.emplace_back(real(item.penalty) / real(item.weight),
                           real(item.weight * (item.most - item.least)));
    }
    std::ranges::sort(steps);
    double rate = 0;
    for (auto step = steps.begin(); step != steps.end() && spare < 0; ++step) {
        rate = step->first;
        spare += step->second;
    }
    return rate;
}

/// Whether the task is just to use few bins of one class.
inline bool is_plain_bin_packing(const BinProblem& problem) {
    const auto is_required = [](const ItemType& item) { return item.least == item.most; };
    return problem.classes.size() == 1 && problem.classes[0].cost > 0 &&
           problem.classes[0].capacity > 0 && std::ranges::all_of(problem.types, is_required);
}

/// For each type, a share of a bin such that the shares in any bin add up to at most 1. It is the
/// best of Martello and Toth's bound L2 and of the first dual feasible functions of Fekete and
/// Schepers.
inline std::vector<double> bin_shares(const BinProblem& problem) {
    constexpr Weight most_parts = 12;
    const Weight capacity = problem.classes[0].capacity;
    const std::vector<Index> order = problem.types_by_weight();
    const auto weight_at = [&](auto at) { return problem.types[order[at]].weight; };
    const auto copies_at = [&](auto at) { return problem.types[order[at]].most; };

    // L2: items below a threshold count as nothing, and those that leave less room as a whole bin.
    Weight threshold = 0;
    Weight gain = 0;
    Weight best_gain = 0;
    for (std::size_t low = 0, high = order.size(); low < high; ++low) {
        const Weight tried = std::min(weight_at(low), (capacity + 1) / 2);
        for (; high > low && weight_at(high - 1) > capacity - tried; --high) {
            gain += copies_at(high - 1) * (capacity - weight_at(high - 1));
        }
        if (gain > best_gain) {
            best_gain = gain;
            threshold = tried;
        }
        if (tried < weight_at(low)) break;
        gain -= copies_at(low) * weight_at(low);
    }
    const auto share = [&](Weight parts, Weight weight) {
        if (parts > 0 && weight * (parts + 1) % capacity != 0) {
            return real(weight * (parts + 1) / capacity) / real(parts);
        }
        if (parts == 0 && weight < threshold) return 0.0;
        return parts == 0 && weight > capacity - threshold ? 1 : real(weight) / real(capacity);
    };
    std::pair<double, Weight> best{0, 0};
    for (Weight parts = 0; parts <= most_parts; ++parts) {
        double sum = 0;
        for (const ItemType& item : problem.types)
            sum += real(item.most) * share(parts, item.weight);
        if (sum > best.first + 1e-9) best = {sum, parts};
    }
    std::vector<double> shares;
    shares.reserve(problem.types.size());
    for (const ItemType& item : problem.types) shares.push_back(share(best.second, item.weight));
    return shares;
}

inline RealPrices first_prices(const BinProblem& problem) {
    RealPrices prices;
    if (is_plain_bin_packing(problem)) {
        prices.items = bin_shares(problem);
        prices.bins = {real(problem.classes[0].cost)};
        for (double& price : prices.items) price *= prices.bins[0];
        return prices;
    }
    const double rate = volume_rate(problem);
    for (const ItemType& item : problem.types) {
        const double price = rate * real(item.weight);
        prices.items.push_back(item.least > 0 ? price : std::min(price, real(item.penalty)));
    }
    prices.bins.assign(problem.classes.size(), 0);
    return prices;
}

}  // namespace exactlift::detail::bins
