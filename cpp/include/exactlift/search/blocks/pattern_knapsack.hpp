#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/pattern_layers.hpp"
#include "exactlift/search/blocks/pattern_prices.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// The knapsack of a bin with one resource. All classes share one set of layers, which know nothing
/// of cuts or of pairs that stay apart. A depth-first search, heavy items first, adds those rules
/// and takes its bounds from the layers. Without such rules it walks straight to the best pattern.
class PatternKnapsack {
public:
    void start(const BinProblem& problem, std::span<const SubsetRow> cuts) {
        problem_ = &problem;
        cuts_ = cuts;
        capacity_ = problem.largest_capacity();
        fitting_.clear();
        for (const Index type : problem.types_by_weight()) {
            const auto copies = static_cast<Index>(problem.copies_in(type, capacity_));
            if (copies > 0) fitting_.push_back({problem.types[type].weight, 0, copies, type});
        }
        const Weight allowed = std::max<Weight>(most_entries / (std::ssize(fitting_) + 1), 1);
        const bool is_exact = capacity_ <= std::min(allowed, widest_exact_table);
        const auto excess = static_cast<std::uint64_t>(capacity_ / std::min(allowed, coarse_width));
        shift_ = is_exact ? 0 : static_cast<int>(std::bit_width(excess));
        barred_.assign(problem.types.size(), 0);
        uses_.assign(problem.types.size(), 0);
        cuts_of_.resize(problem.types.size());
    }

    /// At any rate per weight, a packing is worth at most the room at that rate plus what each item
    /// earns above it. The weights are the table's, so that this limits its entries too.
    [[nodiscard]] double worth_limit(std::span<const double> prices) const {
        const auto real = [](auto number) { return static_cast<double>(number); };
        double all_prices = 0;
        double all_weights = 1;
        for (const PricedItem& item : fitting_) {
            all_prices += item.copies * prices[item.type];
            all_weights += item.copies * real(item.weight >> shift_);
        }
        const double rate = all_prices / all_weights;
        double limit = rate * real(capacity_ >> shift_);
        for (const PricedItem& item : fitting_) {
            limit += item.copies *
                     std::max(prices[item.type] - (rate * real(item.weight >> shift_)), 0.0);
        }
        return std::min(limit, all_prices);
    }

    void set_prices(const Prices& prices, PricingEffort effort) {
        prices_ = &prices;
        items_.clear();
        for (PricedItem item : fitting_) {
            item.price = prices.items[item.type];
            if (item.price > 0) items_.push_back(item);
            cuts_of_[item.type].clear();
        }
        held_.assign(cuts_.size(), 0);
        for (Index cut = 0; cut < std::ssize(cuts_); ++cut) {
            if (prices.cuts[cut] == 0) continue;
            for (const Index type : cuts_[cut].types) {
                if (problem_->copies_in(type, capacity_) > 0) cuts_of_[type].push_back(cut);
            }
        }
        // The lists are worth their time where the search on a coarse table would take as long.
        const auto states = static_cast<std::size_t>(std::min(effort.steps / 8, most_states));
        uses_lists_ = false;
        if (shift_ > 0 && effort.steps >= steps_for_lists) {
            uses_lists_ = lists_.build(items_, capacity_, states);
            work_ += lists_.work();
        }
        if (!uses_lists_) work_ += table_.build(items_, capacity_, shift_);
        work_ += 10 * std::ssize(fitting_);
    }

    Price pack(Index bin_class, PricingEffort effort, std::vector<Pattern>& out) {
        return uses_lists_ ? pack_with(lists_, bin_class, effort, out)
                           : pack_with(table_, bin_class, effort, out);
    }

    /// Whether the last `pack` found the best pattern, or proved that none is of interest.
    [[nodiscard]] bool was_exhaustive() const { return was_exhaustive_; }

    /// The work since the last call.
    std::int64_t new_work() { return std::exchange(work_, 0); }

private:
    static constexpr Weight most_entries = Weight{1} << 23;
    static constexpr Weight widest_exact_table = Weight{1} << 14;
    static constexpr Weight coarse_width = Weight{1} << 13;
    static constexpr std::int64_t most_states = std::int64_t{1} << 21;
    static constexpr std::int64_t steps_for_lists = std::int64_t{1} << 19;

    /// The patterns whose heaviest item is so many copies of items_[at].
    struct Lead {
        Price limit = 0;
        Index at = 0;
        Index count = 0;
    };

    template <class Layers>
    Price pack_with(const Layers& layers, Index bin_class, PricingEffort effort,
                    std::vector<Pattern>& out) {
        collect_leads(layers, problem_->classes[bin_class].capacity, prices_->bins[bin_class]);
        const Price worth = pack_best(layers, bin_class, effort.steps, out);
        pack_varied(layers, bin_class, effort, out);
        return worth;
    }

    /// Searches lead by lead, best limit first.
    template <class Layers>
    Price pack_best(const Layers& layers, Index bin_class, std::int64_t steps,
                    std::vector<Pattern>& out) {
        Price most = prices_->bins[bin_class];
        was_exhaustive_ = false;
        for (const Lead lead : leads_) {
            if (lead.limit <= most) break;
            if (search(layers, bin_class, lead, most, steps)) {
                out.push_back({bin_class, best_items_});
                most = best_;
            }
            steps = steps_left_;
            // Whatever has not been searched belongs to this lead or to one with a lower limit.
            if (steps < 0) return std::max(most, lead.limit);
        }
        was_exhaustive_ = true;
        return most;
    }

    /// The best patterns all take the same few overpriced items, and an LP learns little from them.
    /// So each lead gets a short search in which the items that were used often are barred.
    template <class Layers>
    void pack_varied(const Layers& layers, Index bin_class, PricingEffort effort,
                     std::vector<Pattern>& out) {
        constexpr Index most_uses = 2;
        constexpr std::int64_t steps_for_a_lead = 200;
        const std::size_t first = out.size();
        std::int64_t steps = effort.steps;
        for (const Lead lead : leads_) {
            if (std::cmp_greater_equal(out.size() - first, effort.patterns) || steps < 0) break;
            if (barred_[items_[lead.at].type] > 0) continue;
            const std::int64_t share = std::max(steps_for_a_lead, effort.steps / 256);
            const bool is_found = search(layers, bin_class, lead, prices_->bins[bin_class], share);
            steps -= share - steps_left_;
            if (!is_found) continue;
            out.push_back({bin_class, best_items_});
            for (const Copies copies : best_items_) {
                if (++uses_[copies.type] == most_uses) barred_[copies.type] = 1;
            }
        }
        for (const Pattern& pattern : std::span(out).subspan(first)) {
            for (const Copies copies : pattern.items) uses_[copies.type] = barred_[copies.type] = 0;
        }
    }

    /// Looks for the lead's best pattern above the floor. Returns whether best_items_ has one.
    template <class Layers>
    bool search(const Layers& layers, Index bin_class, Lead lead, Price floor, std::int64_t steps) {
        steps_left_ = steps;
        rooms_ = problem_->classes[bin_class].capacities;
        best_items_.clear();
        for (const Price tried :
             {lead.limit - 1, floor}) {  // first the straight walk, if there is one
            if (!best_items_.empty()) break;
            best_ = tried;
            take(layers, lead.at, lead.count, problem_->classes[bin_class].capacity, 0);
        }
        work_ += (steps - steps_left_ + 10) * (uses_lists_ ? 30 : 4);
        std::ranges::sort(best_items_);
        return !best_items_.empty();
    }

    template <class Layers>
    void collect_leads(const Layers& layers, Weight room, Price threshold) {
        leads_.clear();
        for (Index at = 0; at < std::ssize(items_) && items_[at].weight <= room; ++at) {
            const PricedItem& item = items_[at];
            for (Index count = 1; count <= item.copies && count * item.weight <= room; ++count) {
                const Price limit =
                    (count * item.price) + layers.best(at, room - (count * item.weight));
                if (limit > threshold) leads_.push_back({limit, at, count});
                work_ += 6;
            }
        }
        std::ranges::sort(leads_, {},
                          [](Lead lead) { return std::tuple(-lead.limit, -lead.at, lead.count); });
        work_ += 20 * std::ssize(leads_);
    }

    /// Packs the copies, and then the best of the lighter items.
    template <class Layers>
    void take(const Layers& layers, Index at, Index count, Weight room, Price worth) {
        const PricedItem& item = items_[at];
        const std::vector<Index>& apart = problem_->types[item.type].apart;
        const Sizes& sizes = problem_->types[item.type].sizes;
        if (copies_fitting(sizes, rooms_, count) < count) return;
        room -= count * item.weight;
        worth += count * item.price;
        for (const Index cut : cuts_of_[item.type]) {
            worth -= prices_->cuts[cut] * (((held_[cut] & 1) + count) / 2);
            held_[cut] += count;
        }
        if (worth + layers.best(at, room) > best_) {
            steps_left_ -= 4 + (std::ssize(apart) / 2);
            for (const Index other : apart) ++barred_[other];
            chosen_.push_back({item.type, count});
            if (worth > best_) {
                best_ = worth;
                best_items_ = chosen_;
            }
            add_sizes(rooms_, sizes, -count);
            extend(layers, at, room, worth);
            add_sizes(rooms_, sizes, count);
            chosen_.pop_back();
            for (const Index other : apart) --barred_[other];
        }
        for (const Index cut : cuts_of_[item.type]) held_[cut] -= count;
    }

    template <class Layers>
    void extend(const Layers& layers, Index end, Weight room, Price worth) {
        const auto lighter = std::span(items_).first(end);
        const auto fitting = std::ranges::upper_bound(lighter, room, {}, &PricedItem::weight);
        for (auto at = static_cast<Index>(fitting - lighter.begin()) - 1; at >= 0; --at) {
            if (--steps_left_ < 0 || worth + layers.best(at + 1, room) <= best_) return;
            const PricedItem& item = items_[at];
            if (barred_[item.type] > 0) continue;
            const Weight most =
                item.copies * item.weight <= room ? item.copies : room / item.weight;
            for (auto count = static_cast<Index>(most); count > 0; --count) {
                const Price rest = layers.best(at, room - (count * item.weight));
                if (worth + (count * item.price) + rest > best_)
                    take(layers, at, count, room, worth);
                if (count > 1 && --steps_left_ < 0) return;
            }
        }
    }

    const BinProblem* problem_ = nullptr;
    std::span<const SubsetRow> cuts_;
    const Prices* prices_ = nullptr;
    Weight capacity_ = 0;
    int shift_ = 0;
    bool uses_lists_ = false;
    std::vector<PricedItem> fitting_;  ///< by rising weight
    std::vector<PricedItem> items_;    ///< those of them that have a price
    WorthTable table_;
    WorthLists lists_;

    std::vector<Lead> leads_;
    std::vector<std::vector<Index>> cuts_of_;  ///< for each type, its cuts that have a price
    std::vector<Index> held_;                  ///< for each cut, the copies chosen
    std::vector<Index> barred_;                ///< for each type, the chosen types that it avoids
    std::vector<Index> uses_;                  ///< for each type, the varied patterns that hold it
    std::vector<Copies> chosen_;
    Sizes rooms_;  ///< what those leave of each resource
    std::vector<Copies> best_items_;
    Price best_ = 0;
    bool was_exhaustive_ = false;
    std::int64_t steps_left_ = 0;
    std::int64_t work_ = 0;
};

static_assert(PatternSolver<PatternKnapsack>);

}  // namespace exactlift::detail::bins
