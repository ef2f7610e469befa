#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_model.hpp"

namespace exactlift::detail::bins {

/// Gives the packed bins of a solution to the model's own bins, in an order that satisfies the rows
/// that only break symmetry. It reads those rows for hints, tries a few orders, and leaves the
/// verdict to the model. So it need not understand any row for certain.
class BinArrangement {
public:
    BinArrangement(const GivenModel& given, const BinModel& model)
        : given_(&given),
          model_(&model),
          grid_(&model.grid),
          is_banned_(given.columns()),
          is_forced_(given.columns()),
          later_(grid_->bins.size()),
          rivals_(grid_->items.size()) {
        Side side;
        given.for_each_side([&](const Side& whole) {
            grid_->drop_fixed(given, whole, side);
            read_bound(side);
            read_order(side);
        });
        for (Index at = 0; at < given.columns(); ++at) {
            if (given.column(at).lower > 0) is_forced_[at] = true;
        }
        order_bins();
    }

    /// Values that the model accepts, if some order gives any.
    [[nodiscard]] std::optional<std::vector<double>> arrange(const Fillings& fillings) const {
        std::vector<PackedBin> packed = with_items(fillings, model_->type_of, model_->copies);
        for (const Order order : {Order::by_measure, Order::by_first_row, Order::by_first_column}) {
            if (order == Order::by_measure && measure_.empty()) continue;
            sort(packed, order);
            std::optional<std::vector<double>> x = place(packed);
            if (x && given_->accepts(*x)) return x;
        }
        return std::nullopt;
    }

private:
    /// The bins with the largest measure come first, or those with the earliest item.
    enum class Order : std::uint8_t { by_measure, by_first_row, by_first_column };

    /// A row may say what a bound could: these cells are 0, or this one is not.
    void read_bound(const Side& side) {
        const auto is_positive = [](Term term) { return term.coefficient > 0; };
        if (side.terms.size() == 1 && side.terms[0].coefficient < 0 && side.rhs < 0) {
            is_forced_[side.terms[0].column] = true;
        }
        if (side.rhs > 0 || !std::ranges::all_of(side.terms, is_positive)) return;
        for (const Term term : side.terms) is_banned_[term.column] = true;
    }

    [[nodiscard]] Index bin_of(Index column) {
        if (owners_.empty()) {
            owners_ = grid_->bin_of;
            for (Index bin = 0; bin < std::ssize(model_->openings); ++bin) {
                for (const BinModel::Opening opening : model_->openings[bin]) {
                    if (opening.column != none) owners_[opening.column] = bin;
                }
            }
        }
        return owners_[column];
    }

    /// In  (something of some bins) <= (something of another bin),  that other bin comes first.
    void read_order(const Side& side) {
        std::vector<Term> larger;
        std::vector<Term> smaller;
        for (const Term term : side.terms) {
            if (bin_of(term.column) == none) return;
            (term.coefficient < 0 ? larger : smaller).push_back(term);
        }
        if (larger.empty() || smaller.empty()) return;
        const Index first = bin_of(larger[0].column);
        const auto is_in_first = [&](Term term) { return bin_of(term.column) == first; };
        if (!std::ranges::all_of(larger, is_in_first) || std::ranges::any_of(smaller, is_in_first))
            return;
        for (const Term term : smaller) later_[first].insert(bin_of(term.column));

        const Index item = grid_->item_of[smaller[0].column];
        const auto is_of_item = [&](Term term) { return grid_->item_of[term.column] == item; };
        if (item == none) return;
        if (grid_->items.size() > 1 && std::ranges::all_of(smaller, is_of_item)) {
            rivals_[item] = std::max(rivals_[item], larger.size());
        } else if (larger.size() > measured_) {
            measured_ = larger.size();
            measure_.assign(grid_->items.size(), 0);
            for (const auto [column, coefficient] : larger) {
                if (grid_->item_of[column] != none) measure_[grid_->item_of[column]] = -coefficient;
            }
        }
    }

    /// Follows the rows that order bins. Otherwise a bin that must be used comes first, and then
    /// one that allows more items.
    void order_bins() {
        using Key = std::tuple<bool, std::ptrdiff_t, Index>;
        const auto key = [&](Index bin) {
            const std::vector<Index>& cells = grid_->bins[bin].cells;
            const auto is_forced = [&](Index column) {
                return column != none && is_forced_[column];
            };
            const auto is_allowed = [&](Index cell) { return !is_banned_[cell]; };
            return Key(std::ranges::none_of(cells, is_forced) &&
                           std::ranges::none_of(model_->openings[bin], is_forced,
                                                &BinModel::Opening::column),
                       -std::ranges::count_if(cells, is_allowed), bin);
        };
        std::vector<Index> earlier(later_.size());
        for (const std::set<Index>& bins : later_) {
            for (const Index bin : bins) ++earlier[bin];
        }
        std::set<Key> ready;
        for (Index bin = 0; bin < std::ssize(later_); ++bin) {
            if (earlier[bin] == 0) ready.insert(key(bin));
        }
        while (!ready.empty()) {
            bins_.push_back(std::get<2>(ready.extract(ready.begin()).value()));
            for (const Index bin : later_[bins_.back()]) {
                if (--earlier[bin] == 0) ready.insert(key(bin));
            }
        }
        for (Index bin = 0; bin < std::ssize(later_); ++bin) {
            if (earlier[bin] > 0) bins_.push_back(bin);  // in or behind a cycle
        }
    }

    /// An item comes earlier if it is tied to an earlier bin, or is allowed in fewer.
    [[nodiscard]] std::vector<double> item_ranks(Order order) const {
        std::vector<Index> position(bins_.size());
        for (Index at = 0; at < std::ssize(bins_); ++at) position[bins_[at]] = at;
        std::vector<std::tuple<Index, std::size_t, Index, Index>> keys;
        for (Index item = 0; item < std::ssize(grid_->items); ++item) {
            const std::vector<Index>& columns = grid_->items[item].columns;
            Index last = 0;
            Index tied = none;
            for (const Index column : columns) {
                if (!is_banned_[column]) last = std::max(last, position[grid_->bin_of[column]]);
                if (is_forced_[column]) tied = position[grid_->bin_of[column]];
            }
            keys.emplace_back(tied != none ? tied : last, rivals_[item],
                              order == Order::by_first_row ? item : std::ranges::min(columns),
                              item);
        }
        std::ranges::sort(keys);
        std::vector<double> ranks(keys.size());
        for (std::size_t at = 0; at < keys.size(); ++at)
            ranks[std::get<3>(keys[at])] = static_cast<double>(at);
        return ranks;
    }

    void sort(std::vector<PackedBin>& packed, Order order) const {
        const bool is_sum = order == Order::by_measure;
        const std::vector<double> numbers = is_sum ? measure_ : item_ranks(order);
        std::ranges::stable_sort(packed, {}, [&](const PackedBin& bin) {
            double key = is_sum ? 0 : infinity;
            for (const Index item : bin.items)
                key = is_sum ? key - numbers[item] : std::min(key, numbers[item]);
            return key;
        });
    }

    /// Of a machine.
    [[nodiscard]] double time_of(Index bin, const std::vector<double>& x) const {
        const GridRow& row = grid_->bins[bin].rows.front();
        CarefulSum load;
        for (const auto [column, coefficient] : row.cells) load.add_product(coefficient, x[column]);
        return load.value() / row.extras[0].coefficient;
    }

    /// Each packed bin takes the first bin of its class that is still free.
    [[nodiscard]] std::optional<std::vector<double>> place(
        const std::vector<PackedBin>& packed) const {
        std::vector<std::vector<std::pair<Index, Index>>> free(model_->problem.classes.size());
        for (auto at = bins_.size(); at-- > 0;) {
            for (const auto [column, bin_class] : model_->openings[bins_[at]])
                free[bin_class].emplace_back(bins_[at], column);
        }
        std::vector<double> x = model_->resting;
        std::vector<bool> is_taken(bins_.size());
        std::vector<Count> held(grid_->items.size());
        double makespan = 0;
        for (const auto& [bin_class, items] : packed) {
            auto& own = free[bin_class];
            while (!own.empty() && is_taken[own.back().first]) own.pop_back();
            if (own.empty()) return std::nullopt;
            const auto [bin, opener] = own.back();
            is_taken[bin] = true;
            if (opener != none) x[opener] = 1;
            for (const Index item : items) ++held[item];
            for (const Index column : grid_->bins[bin].cells) {
                const Index item = grid_->item_of[column];
                x[column] = static_cast<double>(std::exchange(held[item], 0));
                if (grid_->items[item].spare != none) x[grid_->items[item].spare] -= x[column];
            }
            if (std::ranges::any_of(items, [&](Index item) { return held[item] > 0; }))
                return std::nullopt;
            if (model_->makespan != none) makespan = std::max(makespan, time_of(bin, x));
        }
        if (model_->makespan != none) {
            const Column& column = given_->column(model_->makespan);
            if (column.integer) makespan = std::ceil(makespan - (model_->tolerance / 2));
            x[model_->makespan] = std::max(makespan, column.lower) + 0.0;
        }
        return x;
    }

    const GivenModel* given_;
    const BinModel* model_;
    const BinGrid* grid_;
    std::vector<bool> is_banned_;  ///< for each column
    std::vector<bool> is_forced_;
    std::vector<Index> owners_;           ///< for each column, the bin whose cell or opener it is
    std::vector<std::set<Index>> later_;  ///< for each bin, those that rows put after it
    /// For each item, how many items a row lists of which one must be in the bin before.
    std::vector<std::size_t> rivals_;
    std::vector<double> measure_;  ///< for each item, its coefficient in a row that orders bins
    std::size_t measured_ = 0;     ///< the number of cells in that row's larger side
    std::vector<Index> bins_;      ///< in the order of their use
};

}  // namespace exactlift::detail::bins
