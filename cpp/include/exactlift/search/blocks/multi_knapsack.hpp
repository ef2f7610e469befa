#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/blocks/knapsack_lp.hpp"
#include "exactlift/search/blocks/knapsack_margins.hpp"
#include "exactlift/search/blocks/sparse_knapsack.hpp"
#include "exactlift/search/blocks/state_diagram.hpp"
#include "exactlift/search/blocks/surrogate_search.hpp"
#include "exactlift/search/blocks/sweep_order.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Solves 0-1 knapsacks with several rows. One object serves any number of them, on one thread.
///
/// `KnapsackMargins` settle most items, and the rest go through a `SurrogateSearch` or a
/// `StateDiagram`, whichever has taken less work on these rows.
class MultiKnapsack {
public:
    struct Parameters {
        /// The first round has at most so many items. Its work is a constant, and so many times
        /// that of its table, or of a usual diagram.
        static constexpr std::size_t first_items = 100;
        static constexpr std::int64_t first_work = 20'000;
        static constexpr std::int64_t patience = 16;
        static constexpr int last_round = 24;
        static constexpr std::int64_t most_diagram_work = 20'000'000;
        /// The table's width is steered so that a round takes this many times the table's work.
        static constexpr std::int64_t balance = 5;
        static constexpr Weight least_width = 32;
        static constexpr Weight most_width = 8192;
        static constexpr Weight diagram_width = 512;
        /// Prices are found anew after so much work for each item.
        static constexpr std::int64_t price_life = 1000;
    };

    struct Limits {
        /// Packings that earn this or less are of no interest.
        Ticks floor = -endless;
        /// In steps of about a nanosecond. A few passes over the weights come on top.
        std::int64_t work = WorkMeter::unlimited;
        /// It is told of the work in long searches, and asked about every 0.1 ms.
        StopCheck* stop = nullptr;
    };

    struct Result {
        /// No packing earns more. It is at least the floor.
        Ticks bound = 0;
        /// That of the best packing found, or the floor if none was found above that.
        Ticks profit = 0;
        bool is_found = false;
        /// The items of that packing, in rising order. They last until the next call.
        std::span<const Index> items;

        /// Whether the packing is a best one, or it is proved that none passes the floor.
        [[nodiscard]] bool is_exact() const { return bound == profit; }
    };

    /// The sizes of the profits must add up to less than 2^60.
    Result solve(SparseKnapsack& rows, std::span<const Ticks> profits, const Limits& limits) {
        best_ = limits.floor;
        is_found_ = false;
        packing_.clear();
        if (!start(rows, profits, limits, 0)) return {best_, best_, false, {}};
        const bool is_first = rows.hints.recent == 0;
        is_first ? fill_greedily() : try_recent_packings();
        const Ticks before = best_;
        const Ticks bound = search(limits.stop);
        std::ranges::sort(packing_);
        if (is_found_ && (is_first || best_ > before)) {
            rows.hints.packings[rows.hints.recent++ % rows.hints.packings.size()] = packing_;
        }
        return {bound, best_, is_found_, packing_};
    }

    /// Calls `found(items, profit)` for each packing above the floor, and perhaps for a few more.
    /// It returns the floor from then on, which may rise. No packing may earn more than `most`.
    /// Returns a profit that no packing passes which was not listed.
    template <class Found>
    Ticks list(SparseKnapsack& rows, std::span<const Ticks> profits, Ticks most,
               const Limits& limits, const Found& found) {
        // Without an item that loses so much, a packing above the floor would pass the most.
        diagram_.clear();
        if (!start(rows, profits, limits, limits.floor - most)) return -endless;
        settle(limits.floor, items_.size());
        return search_core(
            limits.floor, 2 * rows.hints.width, limits.work, limits.stop,
            [&](Ticks profit) { return found(std::span<const Index>(trial_), profit); });
    }

    /// During or after `list`: whether `bound_with` needs no listing to be exact.
    [[nodiscard]] bool has_exact_bounds() const { return diagram_.is_whole(); }

    /// After `list`: a profit that no packing above its first floor passes in which an item has
    /// this value.
    [[nodiscard]] Ticks bound_with(Fixing choice) const {
        const auto [item, value] = choice;
        if (!has_room_) return -endless;
        if (profits_[item] <= rows_->least_profit(item, least_))
            return value ? -endless : margins_.bound();
        const Ticks against = std::max<Ticks>(value ? -margins_.of(item) : margins_.of(item), 0);
        const auto step = has_exact_bounds() ? std::ranges::find(core_, item) : core_.end();
        if (step == core_.end()) return margins_.bound_against(against);
        return diagram_.bound_with(static_cast<Index>(step - core_.begin()), value);
    }

    [[nodiscard]] std::int64_t work() const {
        return work_ + lp_.work() + steps_.work() + search_.work() + diagram_.work();
    }

private:
    /// Finds the margins of the items that fit and earn more than `least`, and of those that give
    /// room. Returns false if there is no packing.
    bool start(SparseKnapsack& rows, std::span<const Ticks> profits, const Limits& limits,
               Ticks least) {
        end_ = work() + std::min(limits.work, WorkMeter::unlimited);
        rows_ = &rows;
        profits_ = profits;
        least_ = least;
        has_room_ = std::ranges::none_of(rows.rooms(), is_negative);
        if (!has_room_) return false;
        items_.resize(rows.items() + 1);
        std::size_t count = 0;
        for (Index item = 0; item < rows.items(); ++item) {
            items_[count] = item;
            count += profits[item] > rows.least_profit(item, least) ? 1 : 0;
        }
        items_.resize(count);
        work_ += 100 + (Weight{2} * rows.items()) + (30 * std::ssize(items_)) +
                 (Weight{4} * rows.rows());
        SparseKnapsack::Hints& hints = rows.hints;
        if (hints.prices.empty() || hints.age > Parameters::price_life * std::ssize(items_)) {
            const auto prices = lp_.solve(rows, items_, profits, rows.rooms(), limits.work / 2);
            hints.prices.assign(prices.begin(), prices.end());
            hints.age = 0;
        }
        margins_.compute(rows, items_, profits, hints.prices);
        return true;
    }

    static bool is_negative(Weight room) { return room < 0; }

    /// A packing still fits without items that give no room.
    void try_recent_packings() {
        const SparseKnapsack::Hints& hints = rows_->hints;
        const auto stays = [&](Index item) {
            return profits_[item] > rows_->least_profit(item, 0);
        };
        const auto profit_of = [&](const std::vector<Index>& packing) {
            Ticks profit = 0;
            for (const Index item : packing) profit += stays(item) ? profits_[item] : 0;
            return profit;
        };
        const auto recent =
            std::span(hints.packings).first(std::min(hints.recent, hints.packings.size()));
        trial_.clear();
        std::ranges::copy_if(*std::ranges::max_element(recent, {}, profit_of),
                             std::back_inserter(trial_), stays);
        keep_trial(trial_profit());
    }

    /// Takes the items by falling margin, while they pay and fit.
    void fill_greedily() {
        sort_by_margin(items_);
        rooms_.assign(rows_->rooms().begin(), rows_->rooms().end());
        trial_.clear();
        for (const Index item : items_) {
            bool value = !rows_->is_signed(item) || margins_.of(item) > 0;
            if (!rows_->fits({item, value}, rooms_)) value = !value;
            rows_->take({item, value}, rooms_);
            if (value) trial_.push_back(item);
        }
        if (std::ranges::none_of(rooms_, is_negative)) keep_trial(trial_profit());
    }

    void sort_by_margin(std::vector<Index>& items) {
        ranked_.clear();
        for (const Index item : items) ranked_.emplace_back(-margins_.of(item), item);
        std::ranges::sort(ranked_, {}, &std::pair<Ticks, Index>::first);
        for (std::size_t at = 0; at < items.size(); ++at) items[at] = ranked_[at].second;
    }

    [[nodiscard]] Ticks trial_profit() const {
        Ticks profit = 0;
        for (const Index item : trial_) profit += profits_[item];
        return profit;
    }

    Ticks keep_trial(Ticks profit) {
        if (profit > best_) {
            best_ = profit;
            is_found_ = true;
            packing_ = trial_;
        }
        return best_;
    }

    /// Each round has more items and more work than the one before, and its better packing lets it
    /// settle more.
    Ticks search(StopCheck* stop) {
        const SparseKnapsack::Hints& hints = rows_->hints;
        Ticks bound = margins_.bound();
        const auto is_open = [&] { return bound > best_ && bound >= margins_.least(); };
        for (int round = 0; is_open() && work() < end_; ++round) {
            const bool sweeps = prefers_diagram();
            const Ticks outside =
                settle(best_, sweeps ? items_.size() : Parameters::first_items << round);
            const bool is_last =
                round == Parameters::last_round ||
                (hints.width >= Parameters::most_width && outside <= best_ && !may_sweep());
            const std::int64_t usual = sweeps ? hints.diagram_work : table_work();
            const std::int64_t share =
                (Parameters::patience * usual) + (Parameters::first_work << std::min(round, 10));
            const std::int64_t before = work();
            const Ticks inside = search_core(best_, hints.width, is_last ? end_ : share, stop,
                                             [&](Ticks profit) { return keep_trial(profit); });
            bound = std::min(bound, std::max(inside, outside));
            learn(sweeps, work() - before, is_open());
            if (is_last || (stop != nullptr && stop->is_over(sweeps ? work() - before : 0))) break;
        }
        return is_open() ? bound : best_;
    }

    [[nodiscard]] std::int64_t table_work() const {
        return rows_->hints.width * (std::ssize(core_) + 1) / 8;
    }

    [[nodiscard]] bool may_sweep() const {
        return SweepOrder::suits(*rows_) &&
               rows_->hints.diagram_work < 3 * Parameters::most_diagram_work;
    }

    [[nodiscard]] bool prefers_diagram() const {
        const SparseKnapsack::Hints& hints = rows_->hints;
        return hints.search_work > hints.diagram_work + Parameters::first_work && may_sweep();
    }

    /// The method that was not used seems a little cheaper each time, so that it gets another try.
    /// The table is kept in proportion to the search.
    void learn(bool swept, std::int64_t spent, bool has_failed) {
        SparseKnapsack::Hints& hints = rows_->hints;
        hints.age += spent;
        std::int64_t& own = swept ? hints.diagram_work : hints.search_work;
        std::int64_t& other = swept ? hints.search_work : hints.diagram_work;
        own = has_failed ? std::max(own, 4 * spent) : own + ((spent - own) / 4);
        other -= other / 128;
        if (swept) return;
        const Weight change = spent > Parameters::balance * table_work() ? 1 : -1;
        hints.width = has_failed ? 4 * hints.width : hints.width + (change * hints.width / 10);
        hints.width = std::clamp(hints.width, Parameters::least_width, Parameters::most_width);
    }

    /// Leaves in the core the items on which packings above the floor may differ, or the `most` of
    /// smallest margin. Returns a bound on the packings that go against any other margin.
    Ticks settle(Ticks floor, std::size_t most) {
        const auto size = [&](Index item) { return std::abs(margins_.of(item)); };
        Ticks reach = margins_.reach(floor);
        Ticks outside = floor;
        if (items_.size() > most) {
            std::ranges::nth_element(items_, items_.begin() + static_cast<std::ptrdiff_t>(most), {},
                                     size);
            if (size(items_[most]) <= reach) {
                reach = size(items_[most]) - 1;
                outside = margins_.bound_against(reach + 1);
            }
        }
        rooms_.assign(rows_->rooms().begin(), rows_->rooms().end());
        trial_.clear();
        core_.clear();
        for (const Index item : items_) {
            const bool value = margins_.of(item) > 0;
            if (size(item) <= reach) {
                core_.push_back(item);
            } else if (value || rows_->is_signed(item)) {
                rows_->take({item, value}, rooms_);
                if (value) trial_.push_back(item);
            }
        }
        return outside;
    }

    /// Puts the core's packings above the floor in `trial_`, and calls `found(profit)` for each,
    /// which returns the floor from then on. Returns a bound on those that it has not listed.
    template <class Found>
    Ticks search_core(Ticks floor, Weight width, std::int64_t most_work, StopCheck* stop,
                      const Found& found) {
        if (std::ranges::any_of(rooms_, is_negative)) return floor;
        const bool sweeps = prefers_diagram();
        sweeps ? sort_for_sweep() : sort_by_margin(core_);
        most_work = std::min(most_work, end_ - work());
        width = sweeps ? Parameters::diagram_width
                       : std::min(width, 2 * (most_work / (std::ssize(core_) + 1)));
        const SurrogateSteps::Core core{rows_,  core_,          profits_,
                                        rooms_, trial_profit(), margins_.prices()};
        if (!steps_.prepare(core, std::max(width, Parameters::least_width))) return endless;
        const std::size_t settled = trial_.size();
        const auto read = [&](const auto& for_each_in) {
            trial_.resize(settled);
            for_each_in([&](Index step) { trial_.push_back(core_[step]); });
            return found(trial_profit());
        };
        if (!sweeps) return search_.run(steps_, floor, most_work, stop, read);
        steps_.find_unfinished_rows(core);
        return diagram_.run(steps_, floor, std::min(most_work, Parameters::most_diagram_work),
                            read);
    }

    void sort_for_sweep() {
        std::vector<Index>& ranks = rows_->hints.ranks;
        if (ranks.empty()) {
            ranks = SweepOrder::ranks(*rows_);
            work_ +=
                (10 * std::ssize(rows_->weights().all())) + (Weight{rows_->rows()} * rows_->rows());
        }
        std::ranges::sort(core_, {}, [&](Index item) { return ranks[item]; });
    }

    // Of the call at hand:
    SparseKnapsack* rows_ = nullptr;
    std::span<const Ticks> profits_;
    std::int64_t end_ = 0;
    Ticks least_ = 0;
    std::vector<Index> items_;
    Ticks best_ = 0;
    bool has_room_ = false;
    bool is_found_ = false;
    std::vector<Index> packing_;
    // Of the round at hand:
    std::vector<Index> core_;
    std::vector<Index> trial_;   // the items outside the core that are in, and then more
    std::vector<Weight> rooms_;  // what the items outside the core leave

    KnapsackLp lp_;
    KnapsackMargins margins_;
    SurrogateSteps steps_;
    SurrogateSearch search_;
    StateDiagram diagram_;
    std::vector<std::pair<Ticks, Index>> ranked_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
