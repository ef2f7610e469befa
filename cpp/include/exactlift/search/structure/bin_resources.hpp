#pragma once

// Bins with several resources. The weight of such a problem is a weighted sum of its resources (a
// surrogate row), so whatever looks at weights alone sees a relaxation.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// For each resource, the largest capacity of any class.
inline Sizes largest_capacities(const BinProblem& problem) {
    Sizes largest(problem.resource_count());
    for (const BinClass& bins : problem.classes) raise_to(largest, bins.capacities);
    return largest;
}

/// For each resource, what all copies of all types need.
inline Sizes total_sizes(const BinProblem& problem) {
    Sizes total(problem.resource_count());
    for (const ItemType& item : problem.types) add_sizes(total, item.sizes, item.most);
    return total;
}

/// For each resource, how many bins of the mean capacity the items would fill.
inline std::vector<double> scarcities(const BinProblem& problem) {
    const Sizes total = total_sizes(problem);
    Sizes supply(total.size(), 1);
    Count count = 0;
    for (const BinClass& bins : problem.classes) {
        add_sizes(supply, bins.capacities, bins.most);
        count += bins.most;
    }
    std::vector<double> needed(total.size());
    for (std::size_t at = 0; at < total.size(); ++at)
        needed[at] = real(total[at]) / real(supply[at]) * real(count);
    return needed;
}

/// A few of the resources, the scarcest last.
inline std::vector<Index> scarcest_resources(const BinProblem& problem) {
    constexpr std::ptrdiff_t few = 8;
    const std::vector<double> needed = scarcities(problem);
    std::vector<Index> order(needed.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Index at) { return needed[at]; });
    order.erase(order.begin(), order.end() - std::min(few, std::ssize(order)));
    return order;
}

/// The relaxation with this resource as its weight, and no other rule. Types that do not need the
/// resource are gone.
inline BinProblem with_one_resource(const BinProblem& problem, Index resource) {
    BinProblem single{{}, {}, problem.constant};
    for (const BinClass& bins : problem.classes)
        single.classes.push_back({bins.capacities[resource], bins.cost, bins.least, bins.most});
    for (const ItemType& item : problem.types) {
        if (item.sizes[resource] == 0) continue;
        single.types.push_back({item.sizes[resource], item.penalty, item.least, item.most});
    }
    return single;
}

/// The relaxation with only the weight.
inline BinProblem without_resources(BinProblem problem) {
    for (BinClass& bins : problem.classes) bins.capacities.clear();
    for (ItemType& item : problem.types) item.sizes.clear();
    return problem;
}

/// Finds the resources that forbid no bin which the others allow.
class IdleResources {
public:
    explicit IdleResources(const BinProblem& problem)
        : problem_(&problem), total_(total_sizes(problem)), is_idle_(total_.size()) {
        for (Index at = problem.resource_count() - 1; at >= 0; --at) {
            is_idle_[at] = std::ranges::all_of(
                problem.classes, [&](const BinClass& bins) { return is_implied(at, bins); });
        }
    }

    void erase_from(Sizes& sizes) const {
        std::size_t kept = 0;
        for (std::size_t at = 0; at < sizes.size(); ++at) {
            if (!is_idle_[at]) sizes[kept++] = sizes[at];
        }
        sizes.resize(kept);
        sizes.shrink_to_fit();
    }

private:
    static constexpr Index few = 8;

    /// Whether there is room for everything, or some other resource that is kept runs out first: no
    /// item takes a larger share of this one, or, among few resources, Dantzig's bound says so.
    bool is_implied(Index resource, const BinClass& bins) {
        const Weight capacity = bins.capacities[resource];
        if (bins.most == 0 || total_[resource] <= capacity) return true;
        for (Index other = 0; other < problem_->resource_count() && steps_left_ > 0; ++other) {
            if (other == resource || is_idle_[other]) continue;
            const auto is_smaller = [&](const ItemType& item) {
                --steps_left_;
                return item.sizes[other] > bins.capacities[other] || item.sizes[resource] == 0 ||
                       (item.sizes[other] > 0 &&
                        is_at_most(item.sizes[resource], capacity, item.sizes[other],
                                   bins.capacities[other]));
            };
            if (std::ranges::all_of(problem_->types, is_smaller)) return true;
            if (problem_->resource_count() <= few &&
                most_load(resource, other, bins) < real(capacity + 1))
                return true;
        }
        return false;
    }

    /// At any rate, a bin's load in the resource is at most the other's capacity at that rate, plus
    /// what each copy needs above it. The best rate is that of the first copy that does not fit.
    double most_load(Index resource, Index other, const BinClass& bins) {
        std::vector<std::pair<double, Weight>> rates;
        const auto copies = [&](const ItemType& item) {
            const Weight size = item.sizes[other];
            return size == 0 ? item.most : std::min(item.most, bins.capacities[other] / size);
        };
        for (const ItemType& item : problem_->types) {
            if (item.sizes[other] == 0) continue;
            rates.emplace_back(real(item.sizes[resource]) / real(item.sizes[other]),
                               copies(item) * item.sizes[other]);
        }
        steps_left_ -= 20 * std::ssize(rates);
        std::ranges::sort(rates, std::greater());
        Weight room = bins.capacities[other];
        auto first_out = rates.begin();
        for (; first_out != rates.end() && first_out->second <= room; ++first_out)
            room -= first_out->second;
        const double rate = first_out == rates.end() ? 0 : first_out->first;
        double load = rate * real(bins.capacities[other]);
        for (const ItemType& item : problem_->types)
            load += real(copies(item)) *
                    std::max(real(item.sizes[resource]) - (rate * real(item.sizes[other])), 0.0);
        return load + (1e-9 * (load + real(total_[resource])));
    }

    /// Whether  a / b <= c / d  for certain, where a, c and d are above 0.
    static bool is_at_most(Weight a, Weight b, Weight c, Weight d) {
        if (a <= c && b >= d) return true;
        const double left = real(a) * real(d);
        const double right = real(c) * real(b);
        return right < 0x1p52 ? left <= right : left < right;
    }

    const BinProblem* problem_;
    Sizes total_;
    std::vector<bool> is_idle_;
    std::int64_t steps_left_ = 20'000'000;
};

/// Keeps every solution.
inline void drop_idle_resources(BinProblem& problem) {
    if (problem.resource_count() == 0) return;
    const IdleResources idle(problem);
    for (BinClass& bins : problem.classes) idle.erase_from(bins.capacities);
    for (ItemType& item : problem.types) idle.erase_from(item.sizes);
}

/// Gives each type a weight and each class a capacity that its resources imply: in each resource,
/// both are scaled by the same factor and rounded down, and scarce resources count for more.
inline void weigh_by_surrogate(BinProblem& problem) {
    constexpr double units_in_a_bin = 1 << 20;
    const Sizes largest = largest_capacities(problem);
    std::vector<double> shares = scarcities(problem);
    double all = 1e-9;
    for (double& share : shares) all += share *= share;
    const auto weigh = [&](const Sizes& sizes) {
        Weight weight = 0;
        for (std::size_t at = 0; at < sizes.size(); ++at) {
            const auto units = static_cast<Weight>(shares[at] / all * units_in_a_bin);
            weight +=
                std::min(sizes[at], largest[at] + 1) * units / std::max<Weight>(largest[at], 1);
        }
        return weight;
    };
    Count raised = 0;  // copies whose weight would be 0
    for (ItemType& item : problem.types) {
        const Weight weight = weigh(item.sizes);
        item.weight = std::max<Weight>(weight, 1);
        raised += weight == 0 ? item.most : 0;
    }
    for (BinClass& bins : problem.classes) bins.capacity = weigh(bins.capacities) + raised;
}

/// Completes a problem that has only sizes and capacities so far. A resource that is left alone,
/// and that every type needs, becomes the weight itself.
inline void weigh_resources(BinProblem& problem) {
    if (problem.resource_count() > 1) drop_idle_resources(problem);
    const auto needs_it = [](const ItemType& item) { return item.sizes[0] > 0; };
    if (problem.resource_count() != 1 || !std::ranges::all_of(problem.types, needs_it))
        return weigh_by_surrogate(problem);
    for (BinClass& bins : problem.classes) bins.capacity = std::exchange(bins.capacities, {})[0];
    for (ItemType& item : problem.types) item.weight = std::exchange(item.sizes, {})[0];
}

}  // namespace exactlift::detail::bins
