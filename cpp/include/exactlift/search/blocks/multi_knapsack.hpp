#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/blocks/knapsack_lp.hpp"
#include "exactlift/search/blocks/row_knapsack.hpp"
#include "exactlift/search/blocks/surrogate_search.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Solves 0-1 knapsacks with several rows. One object serves any number of them, on one thread.
///
/// Prices on the rows give a bound, and each item a margin: its profit less its priced weights. A
/// packing that goes against the sign of a margin falls short of the bound by its size. So only
/// items of small margin are searched.
class MultiKnapsack {
public:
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
    Result solve(RowKnapsack& rows, std::span<const Ticks> profits, const Limits& limits) {
        const std::int64_t end = work() + std::min(limits.work, WorkMeter::unlimited);
        rows_ = &rows;
        profits_ = profits;
        best_ = limits.floor;
        is_found_ = false;
        packing_.clear();
        Ticks bound = best_;
        if (collect()) {
            set_margins(lp_.solve(rows, items_, profits, rows.rooms(), limits.work));
            try_last_packing();
            fill_greedily();
            bound = search(end, limits.stop);
        }
        std::ranges::sort(packing_);
        if (is_found_) rows.last_packing = packing_;
        return {bound, best_, is_found_, packing_};
    }

    [[nodiscard]] std::int64_t work() const { return work_ + lp_.work() + search_.work(); }

private:
    /// Of the first round. Each further round has more of all three.
    static constexpr std::size_t first_items = 40;
    static constexpr Weight first_width = 256;
    static constexpr std::int64_t first_work = 100'000;

    /// Lists the items that may be in a best packing. Returns false if there is no packing.
    bool collect() {
        const auto rooms = rows_->rooms();
        items_.clear();
        total_ = 0;
        for (Index item = 0; item < rows_->items(); ++item) {
            if (!rows_->is_signed(item) &&
                (profits_[item] <= 0 || !rows_->fits({item, true}, rooms))) {
                continue;
            }
            items_.push_back(item);
            total_ += std::abs(profits_[item]);
        }
        work_ += 100 + (2 * rows_->items()) + (40 * std::ssize(items_)) + (4 * rows_->rows());
        return std::ranges::all_of(rooms, [](Weight room) { return room >= 0; });
    }

    /// The prices are cut to whole numbers, in a unit that is finer than a small profit.
    void set_margins(std::span<const double> prices) {
        const auto rooms = rows_->rooms();
        scale_ = std::max(44 - static_cast<int>(std::bit_width(std::uint64_t(total_))), 0);
        double sum = 0;
        for (Index row = 0; row < rows_->rows(); ++row) {
            sum += prices[row] * static_cast<double>(rooms[row] + 1);
        }
        for (const Index item : items_) {
            for (const auto [row, weight] : rows_->weights(item)) {
                sum += prices[row] * std::abs(static_cast<double>(weight));
            }
        }
        const double factor = std::min(std::ldexp(1.0, scale_), 0x1p60 / (sum + 1));
        prices_.resize(rooms.size());
        relaxed_ = 0;
        for (Index row = 0; row < rows_->rows(); ++row) {
            prices_[row] = std::isfinite(sum) ? static_cast<Ticks>(prices[row] * factor) : 0;
            relaxed_ += prices_[row] * rooms[row];
        }
        margins_.resize(rows_->items());
        for (const Index item : items_) {
            Ticks margin = scaled(profits_[item]);
            for (const auto [row, weight] : rows_->weights(item)) {
                margin -= prices_[row] * weight;
                relaxed_ += prices_[row] * std::min(weight, 0);
            }
            margins_[item] = margin;
            relaxed_ += std::max<Ticks>(margin, 0);
        }
        std::ranges::sort(items_, [&](Index a, Index b) {
            return std::pair(std::abs(margins_[a]), a) > std::pair(std::abs(margins_[b]), b);
        });
    }

    [[nodiscard]] Ticks scaled(Ticks profit) const { return profit * (Ticks{1} << scale_); }

    void try_last_packing() {
        wanted_.assign(rows_->items(), 0);
        for (const Index item : rows_->last_packing) wanted_[item] = 1;
        fill([&](Index item) { return wanted_[item] != 0; });
    }

    void fill_greedily() {
        fill([&](Index item) { return margins_[item] > 0; });
    }

    /// Gives each item the value that it wants if that fits, and then adds what still pays.
    template <class Wants>
    void fill(const Wants& wants) {
        rooms_.assign(rows_->rooms().begin(), rows_->rooms().end());
        trial_.clear();
        later_.clear();
        const auto decide = [&](Index item, bool value) {
            if (!rows_->fits({item, value}, rooms_)) value = !value;
            rows_->take({item, value}, rooms_);
            if (value) trial_.push_back(item);
        };
        for (const Index item : items_) {
            const bool value = wants(item);
            value || rows_->is_signed(item) ? decide(item, value) : later_.push_back(item);
        }
        for (auto at = std::ssize(later_) - 1; at >= 0; --at) decide(later_[at], true);
        if (std::ranges::all_of(rooms_, [](Weight room) { return room >= 0; })) keep_trial();
    }

    void keep_trial() {
        Ticks profit = 0;
        for (const Index item : trial_) profit += profits_[item];
        if (profit <= best_) return;
        best_ = profit;
        is_found_ = true;
        packing_ = trial_;
    }

    /// Early rounds are short, and have few items. A better packing lets the next settle more.
    Ticks search(std::int64_t end, StopCheck* stop) {
        Ticks bound = relaxed_ >> scale_;
        // No packing earns less than this, so a lower bound proves that there is none.
        const Ticks least = -total_;
        for (int round = 0; bound > best_ && bound >= least && work() < end; ++round) {
            const Ticks gap = relaxed_ - scaled(std::max(best_ + 1, least));
            const auto is_settled = [&](Index item) { return std::abs(margins_[item]) > gap; };
            const auto open = std::ranges::partition_point(items_, is_settled);
            const auto count = std::min<std::size_t>(items_.end() - open, first_items << round);
            const std::int64_t left = end - work();
            const bool is_last = round >= 4 && count == std::size_t(items_.end() - open);
            const std::int64_t share = first_work << (2 * std::min(round, 4));
            Ticks most = search_core(count, first_width << std::min(round, 4),
                                     is_last ? left : std::min(left, share), stop);
            if (const auto next = items_.end() - std::ptrdiff_t(count); next != open) {
                most = std::max(most, (relaxed_ - std::abs(margins_[next[-1]])) >> scale_);
            }
            bound = std::min(bound, most);
            if (is_last || (stop != nullptr && stop->was_over())) break;
        }
        return bound < least ? best_ : std::max(bound, best_);
    }

    /// Searches the last `count` items, with the others as their margins say. Returns a bound.
    Ticks search_core(std::size_t count, Weight width, std::int64_t most_work, StopCheck* stop) {
        rooms_.assign(rows_->rooms().begin(), rows_->rooms().end());
        trial_.clear();
        Ticks sure = 0;
        for (const Index item : std::span(items_).first(items_.size() - count)) {
            rows_->take({item, margins_[item] > 0}, rooms_);
            if (margins_[item] <= 0) continue;
            trial_.push_back(item);
            sure += profits_[item];
        }
        if (std::ranges::any_of(rooms_, [](Weight room) { return room < 0; })) return -endless;
        const auto core = std::span(items_).last(count);
        if (!search_.prepare({rows_, core, profits_, rooms_, prices_}, width)) return endless;
        const Ticks before = std::max(best_, -total_ - 1) - sure;
        Ticks best = before;
        const Ticks bound = search_.run(best, most_work, stop);
        if (best > before) {
            for (Index at = 0; at < std::ssize(core); ++at) {
                if (search_.is_in(at)) trial_.push_back(core[at]);
            }
            keep_trial();
        }
        return sure + bound;
    }

    // Of the call at hand:
    const RowKnapsack* rows_ = nullptr;
    std::span<const Ticks> profits_;
    std::vector<Index> items_;  // by falling size of the margin
    Ticks total_ = 0;           // the sizes of their profits
    Ticks best_ = 0;
    bool is_found_ = false;
    std::vector<Index> packing_;
    // In units of 2^-scale_ ticks:
    int scale_ = 0;
    std::vector<Ticks> prices_;
    std::vector<Ticks> margins_;
    Ticks relaxed_ = 0;  // the bound that the prices give

    KnapsackLp lp_;
    SurrogateSearch search_;
    std::vector<Weight> rooms_;
    std::vector<Index> trial_;
    std::vector<Index> later_;
    std::vector<std::uint8_t> wanted_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
