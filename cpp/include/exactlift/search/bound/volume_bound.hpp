#pragma once

// Bounds from volume alone, as if items could be poured from bin to bin.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/packing/oracle.hpp"
#include "exactlift/search/blocks/counted_knapsack.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// How many bins of each class to use, and how many copies of each type to pack.
struct Selection {
    std::vector<Count> bins;
    std::vector<Count> items;
};

/// Cuts each capacity to the largest load that the items can add up to. No pattern is lost.
inline void shrink_capacities(BinProblem& problem) {
    constexpr Weight most_word_steps = Weight{1} << 20;
    Weight divisor = 0;
    for (const ItemType& item : problem.types) divisor = std::gcd(divisor, item.weight);
    if (divisor == 0) return;
    for (BinClass& bins : problem.classes) bins.capacity -= bins.capacity % divisor;

    const Weight largest = problem.largest_capacity();
    const Weight words = (largest / 64) + 1;
    if (words * problem.type_count() > most_word_steps) return;
    std::vector<std::uint64_t> loads(words);  // bit z says that some items weigh z
    loads[0] = 1;
    for (Index type = 0; type < problem.type_count(); ++type) {
        split_copies(problem.copies_in(type, largest), [&](Weight copies) {
            const Weight weight = copies * problem.types[type].weight;
            const auto bits = static_cast<unsigned>(weight % 64);
            for (Weight to = words - 1, from = to - (weight / 64); from >= 0; --to, --from) {
                const std::uint64_t carry = from > 0 ? loads[from - 1] >> 1U >> (63 - bits) : 0;
                loads[to] |= (loads[from] << bits) | carry;
            }
        });
    }
    for (BinClass& bins : problem.classes) {
        if (bins.most == 0) continue;
        while ((loads[bins.capacity / 64] >> (bins.capacity % 64) & 1U) == 0) --bins.capacity;
    }
}

/// The cheapest selection whose bins have room for its items' total weight: the surrogate bound of
/// Martello and Toth. Starting from all bins and only the required items, the spare room can be
/// spent on closing bins and on packing optional items, and that is one knapsack, with a row for
/// each resource.
class VolumeBound {
public:
    /// The knapsack is given up after so much work, and the bound is then weaker.
    Cost evaluate(const BinProblem& problem, std::int64_t most_work) {
        const Weight spare = collect(problem);
        work_ = 30 * (problem.type_count() + problem.class_count() + (4 * std::ssize(weights_)));
        if (spare < 0) return no_solution;
        if (problem.resource_count() > 0) return pour_resources(problem, spare, most_work);
        oracle_.start({weights_, spare, counts_}, savings_);
        Cost bound = problem.cheapest();
        Value saved = oracle_.pack_greedily();
        std::vector<Weight> chosen(oracle_.packing().begin(), oracle_.packing().end());
        WorkMeter meter;
        meter.allow(most_work);
        try {
            if (const Value best = oracle_.pack_best(saved, meter); best > saved) {
                saved = best;
                chosen.assign(oracle_.packing().begin(), oracle_.packing().end());
            }
            bound = problem.dearest() - saved;
        } catch (const LimitError&) {  // NOLINT(bugprone-empty-catch): the greedy choice stands
        }
        work_ += most_work - meter.remaining();
        select(problem, chosen);
        return bound;
    }

    /// The best selection of the last evaluation, unless that gave `no_solution`.
    [[nodiscard]] const Selection& selection() const { return selection_; }
    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    /// Returns the spare room, which is negative if the required items cannot fit.
    Weight collect(const BinProblem& problem) {
        weights_.clear();
        savings_.clear();
        counts_.clear();
        sizes_.clear();
        const auto offer = [&](Weight weight, const Sizes& sizes, Cost saving, Count count) {
            sizes_.push_back(&sizes);
            weights_.push_back(weight);
            savings_.push_back(saving);
            counts_.push_back(count);
        };
        const Weight largest = problem.largest_capacity();
        Weight spare = 0;
        for (const BinClass& bins : problem.classes) {
            spare += bins.capacity * bins.most;
            if (bins.least < bins.most)
                offer(bins.capacity, bins.capacities, bins.cost, bins.most - bins.least);
        }
        for (const ItemType& item : problem.types) {
            if (item.weight > largest && item.least > 0) return -1;
            spare -= item.weight * item.least;
            if (item.least == item.most || item.weight > largest) continue;
            offer(item.weight, item.sizes, item.penalty, item.most - item.least);
        }
        return spare;
    }

    Cost pour_resources(const BinProblem& problem, Weight spare, std::int64_t most_work) {
        Sizes spares(problem.resource_count());
        for (const BinClass& bins : problem.classes) add_sizes(spares, bins.capacities, bins.most);
        for (const ItemType& item : problem.types) add_sizes(spares, item.sizes, -item.least);
        if (std::ranges::min(spares) < 0) return no_solution;
        const std::int64_t before = knapsack_.work();
        knapsack_.start(spare, spares);
        for (std::size_t at = 0; at < weights_.size(); ++at)
            knapsack_.add_item(weights_[at], *sizes_[at], counts_[at], savings_[at]);
        const auto result = knapsack_.solve({0, most_work});
        work_ += knapsack_.work() - before + (problem.type_count() * std::ssize(spares));
        select(problem, knapsack_.counts(result));
        return std::max(problem.dearest() - result.bound, problem.cheapest());
    }

    void select(const BinProblem& problem, const std::vector<Weight>& chosen) {
        const Weight largest = problem.largest_capacity();
        auto next = chosen.begin();
        selection_.bins.clear();
        selection_.items.clear();
        for (const BinClass& bins : problem.classes) {
            selection_.bins.push_back(bins.most - (bins.least < bins.most ? *next++ : 0));
        }
        for (const ItemType& item : problem.types) {
            const bool is_open = item.least < item.most && item.weight <= largest;
            selection_.items.push_back(item.least + (is_open ? *next++ : 0));
        }
    }

    std::vector<Weight> weights_;
    std::vector<Value> savings_;
    std::vector<Weight> counts_;
    std::vector<const Sizes*> sizes_;
    PackingOracle oracle_;
    CountedKnapsack knapsack_;
    Selection selection_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::bins
