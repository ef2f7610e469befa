#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/counted_knapsack.hpp"
#include "exactlift/search/blocks/pattern_knapsack.hpp"

namespace exactlift::detail::bins {

/// The knapsack of a bin with any number of resources. A PatternKnapsack finds many patterns at
/// little cost, and with one resource it is all there is. Its tables know only the weight, so with
/// several, what its short search leaves open goes to the knapsack with several rows.
class ResourceKnapsack {
public:
    void start(const BinProblem& problem, std::span<const SubsetRow> cuts) {
        problem_ = &problem;
        cuts_ = cuts;
        by_weight_.start(problem, cuts);
    }

    [[nodiscard]] double worth_limit(std::span<const double> prices) const {
        return by_weight_.worth_limit(prices);
    }

    void set_prices(const Prices& prices, PricingEffort effort) {
        prices_ = &prices;
        work_at_prices_ = work();
        by_weight_.set_prices(prices, shortened(effort));
    }

    Price pack(Index bin_class, PricingEffort effort, std::vector<Pattern>& out) {
        if (problem_->resource_count() == 0) return by_weight_.pack(bin_class, effort, out);
        const bool is_long =
            work() - work_at_prices_ + (work_per_step * effort.steps) > unbroken_work;
        if (!is_long) effort.stop = nullptr;
        const bool is_stopped = effort.stop != nullptr && effort.stop->is_over_now();
        const Price worth =
            by_weight_.pack(bin_class, is_stopped ? PricingEffort{} : shortened(effort), out);
        work_by_weight_ += by_weight_.new_work();
        if (is_stopped || by_weight_.was_exhaustive()) return worth;
        return std::min(worth, pack_all_rows(bin_class, effort, out));
    }

    std::int64_t new_work() {
        work_by_weight_ += by_weight_.new_work();
        return work() - std::exchange(work_told_, work());
    }

private:
    static constexpr std::int64_t short_steps = 1 << 14;
    static constexpr std::int64_t work_per_step = 8;
    /// So much is done at each set of prices whatever the stop check says. Otherwise a search that
    /// runs in short turns would never get a bound.
    static constexpr std::int64_t unbroken_work = 1 << 21;

    [[nodiscard]] std::int64_t work() const { return work_by_weight_ + by_rows_.work(); }

    [[nodiscard]] PricingEffort shortened(PricingEffort effort) const {
        if (problem_->resource_count() > 0) effort.steps = std::min(effort.steps, short_steps);
        return effort;
    }

    Price pack_all_rows(Index bin_class, PricingEffort effort, std::vector<Pattern>& out) {
        const BinClass& bins = problem_->classes[bin_class];
        by_rows_.start(bins.capacity, bins.capacities);
        for (Index type = 0; type < problem_->type_count(); ++type) {
            const ItemType& item = problem_->types[type];
            by_rows_.add_item(item.weight, item.sizes, problem_->copies_in(type, bins.capacity),
                              prices_->items[type]);
        }
        for (Index type = 0; type < problem_->type_count(); ++type) {
            const std::vector<Index>& apart = problem_->types[type].apart;
            by_rows_.keep_apart(type, {std::ranges::upper_bound(apart, type), apart.end()});
        }
        for (std::size_t at = 0; at < cuts_.size(); ++at) {
            const Price price = std::min(prices_->cuts[at], 2 * max_worth);
            if (price > 0) by_rows_.charge_pairs(cuts_[at].types, price);
        }
        const auto result =
            by_rows_.solve({prices_->bins[bin_class], work_per_step * effort.steps, effort.stop});
        Pattern pattern{bin_class};
        const std::vector<Count> counts = by_rows_.counts(result);
        for (Index type = 0; type < problem_->type_count(); ++type) {
            if (counts[type] > 0) pattern.items.push_back({type, static_cast<Index>(counts[type])});
        }
        if (result.is_found && problem_->fits(pattern)) out.push_back(std::move(pattern));
        return result.bound;
    }

    const BinProblem* problem_ = nullptr;
    std::span<const SubsetRow> cuts_;
    const Prices* prices_ = nullptr;
    PatternKnapsack by_weight_;
    CountedKnapsack by_rows_;
    std::int64_t work_by_weight_ = 0;
    std::int64_t work_at_prices_ = 0;
    std::int64_t work_told_ = 0;
};

static_assert(PatternSolver<ResourceKnapsack>);

}  // namespace exactlift::detail::bins
