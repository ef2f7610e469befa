#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_bans.hpp"
#include "exactlift/search/structure/bin_classes.hpp"
#include "exactlift/search/structure/bin_grid_finder.hpp"
#include "exactlift/search/structure/bin_numbers.hpp"
#include "exactlift/search/structure/bin_resources.hpp"
#include "exactlift/search/structure/bin_rules.hpp"
#include "exactlift/search/structure/bin_units.hpp"

namespace exactlift::detail::bins {

/// A model as a BinProblem that relaxes it: each solution of the model gives one of the problem, by
/// taking out copies that are more than needed, and `least_value` of its cost is at most its value.
struct BinModel {
    /// One way to use a bin of the grid.
    struct Opening {
        Index column = none;  ///< that must be 1 for it
        Index bin_class = 0;
    };

    BinGrid grid;
    BinProblem problem{};
    std::vector<Index> type_of{};                  ///< for each item of the grid
    std::vector<Count> copies{};                   ///< for each item, the most that are packed
    std::vector<std::vector<Opening>> openings{};  ///< for each bin of the grid
    /// A value for each column when no bin is used. The columns that the problem leaves out are at
    /// their cheapest.
    std::vector<double> resting{};

    /// A column that bounds every load, or `none`. With one, the problem has one class, whose
    /// capacity is the largest load allowed, and a solution's cost is its largest load.
    Index makespan = none;
    double unit = 0;  ///< of a cost, in value; with a makespan, in that column's units
    bool is_exact =
        false;             ///< whether costs are whole multiples of the unit, and not rounded to it
    double constant = 0;   ///< at most the value that does not depend on the cost
    double tolerance = 0;  ///< by how much an integer makespan may lie below a load

    /// It never falls as the cost rises.
    [[nodiscard]] double least_value(const GivenModel& given, Cost cost) const {
        CarefulSum sum(constant);
        if (makespan == none) {
            sum.add_product(unit, static_cast<double>(cost));
            return sum.lower();
        }
        CarefulSum span;
        span.add_product(unit, static_cast<double>(cost));
        const Column& column = given.column(makespan);
        const double least = column.integer
                                 ? std::ceil((span.lower() * (1 - (16 * epsilon))) - tolerance)
                                 : span.lower();
        sum.add_product(given.costs()[makespan], std::max(least, column.lower));
        return sum.lower();
    }
};

class BinModelReader {
public:
    BinModelReader(const GivenModel& given, BinGrid grid)
        : given_(&given),
          model_{std::move(grid)},
          rules_(RuleFinder(given, model_.grid).find()),
          is_read_(given.columns()) {}

    /// Nothing if some part of the grid has a meaning that a BinProblem cannot hold.
    std::optional<BinModel> read() && {
        model_.resting.assign(given_->columns(), 0);
        const auto read_each_item = [&](const GridItem& item) { return read_item(item); };
        if (!std::ranges::all_of(model_.grid.items, read_each_item)) return {};
        const std::vector<Term>& extras = model_.grid.bins.front().extras();
        const bool is_shared = extras.size() == 1 && !given_->column(extras[0].column).is_binary();
        if (!(is_shared ? read_machines(extras[0].column) : read_bins()) || !read_others())
            return {};
        for (const ItemType& item : items_) model_.copies.push_back(item.most);
        model_.type_of = add_types(model_.problem, items_, rules_.apart);
        model_.constant = constant_.lower();
        // Where nothing has a cost, the number of bins still shows the LP the way. It has no value.
        BinProblem& problem = model_.problem;
        if (problem.classes.size() == 1 && problem.dearest() == 0) {
            problem.classes[0].cost = 1;
            model_.unit = 0;
        }
        return std::isfinite(model_.constant) ? std::optional(std::move(model_)) : std::nullopt;
    }

private:
    [[nodiscard]] double cost_of(Index column) const {
        return column == none ? 0 : given_->costs()[column];
    }

    /// With z copies in the bins, the item costs  price * z  plus a constant. If price >= 0 the
    /// least z is best, and any more can be taken out. Otherwise each copy short of the most has a
    /// penalty.
    bool read_item(const GridItem& item) {
        std::optional<double> cost;
        double reach = 0;
        double fixed = 0;  // the model's offset pays for these copies already
        for (const Index at : item.columns) {
            const Column& column = given_->column(at);
            is_read_[at] = true;
            reach += column.upper;
            if (column.lower == column.upper) {
                fixed += column.lower;
            } else if (std::exchange(cost, cost_of(at)).value_or(cost_of(at)) != cost_of(at)) {
                return false;
            }
        }
        const double cell_cost = cost.value_or(0);
        const double spare_cost = cost_of(item.spare);
        double least = std::max(std::ceil(item.lower), 0.0);
        double most = std::floor(item.upper);
        if (least > most) return false;
        constant_.add_product(-cell_cost, fixed);
        if (item.spare != none) {
            // The sum is best at its least, and the spare column makes up the difference.
            const Column& spare = given_->column(item.spare);
            const bool is_least_best = least == most || (cell_cost >= 0 && spare_cost >= 0);
            if (!is_least_best || spare.lower != 0 || !(spare.integer || item.is_whole))
                return false;
            is_read_[item.spare] = true;
            model_.resting[item.spare] = most = least;
            constant_.add_product(spare_cost, most);
            least = std::max(std::ceil(item.lower - spare.upper - (2 * given_->tolerance())), 0.0);
        }
        most = cell_cost >= spare_cost ? least : std::max(std::min(most, reach), least);
        copies_ += most;
        if (!(copies_ <= static_cast<double>(max_copies))) return false;
        constant_.add_product(cell_cost, most);
        constant_.add_product(-spare_cost, most);
        CarefulSum penalty(spare_cost);
        penalty.add(-cell_cost);
        penalties_.push_back(least < most ? std::max(penalty.lower(), 0.0) : 0);
        items_.push_back({1, 0, static_cast<Count>(least), static_cast<Count>(most)});
        return true;
    }

    /// Appends the ways to use a bin. Unless it is always open, it must be empty while it is
    /// closed.
    bool list_options(Index at, std::vector<BinOption>& options) {
        const std::vector<Term>& extras = model_.grid.bins[at].extras();
        const auto open_with = [&](Index column) {
            options.push_back({at, column});
            if (column == none) return true;
            const bool is_own = !is_read_[column];
            is_read_[column] = true;
            return is_own && cost_of(column) >= 0;
        };
        if (extras.empty() || rules_.openers[at] != none) return open_with(rules_.openers[at]);
        // Several sizes, of which at most one is chosen.
        const auto is_choice = [&](const BinRules::Limit& limit) {
            return limit.most <= 1 && std::ranges::all_of(extras, [&](Term extra) {
                       return std::ranges::binary_search(limit.columns, extra.column);
                   });
        };
        return is_empty_while_closed(model_.grid.bins[at]) &&
               std::ranges::any_of(rules_.limits, is_choice) &&
               std::ranges::all_of(extras, open_with, &Term::column);
    }

    bool read_bins() {
        std::vector<BinOption> options;
        for (Index at = 0; at < std::ssize(model_.grid.bins); ++at) {
            if (!list_options(at, options)) return false;
        }
        if (std::ssize(options) > max_copies) return false;
        std::vector<double> costs = penalties_;
        double total = 0;
        for (std::size_t at = 0; at < items_.size(); ++at)
            total += penalties_[at] * static_cast<double>(items_[at].most);
        for (const BinOption& option : options) total += costs.emplace_back(cost_of(option.column));
        if (!std::isfinite(total)) return false;
        const Unit unit(costs, total, max_cost);
        LeastRate least_unit;
        for (const double cost : costs) least_unit.add(cost, unit.count(cost));
        model_.unit = least_unit.value();
        model_.is_exact = unit.is_common();
        for (std::size_t at = 0; at < items_.size(); ++at)
            items_[at].penalty = unit.count(penalties_[at]);
        for (BinOption& option : options) option.cost = unit.count(cost_of(option.column));

        const std::optional<CountedResource> lead =
            count_resource(model_.grid, model_.grid.resources.front(), items_, options);
        if (!lead) return false;
        add_resource(*lead, options);
        add_further_resources(options);
        for (const CountedResource& ban : bans_as_resources(model_.grid, items_, options))
            add_resource(ban, options);
        add_classes(options);
        return true;
    }

    void add_resource(const CountedResource& counted, std::vector<BinOption>& options) {
        for (std::size_t at = 0; at < items_.size(); ++at)
            items_[at].sizes.push_back(counted.sizes[at]);
        for (std::size_t at = 0; at < options.size(); ++at) {
            options[at].capacities.push_back(counted.capacities[at]);
            options[at].needs.push_back(counted.needs[at]);
        }
    }

    /// One whose numbers would be too large is left out.
    void add_further_resources(std::vector<BinOption>& options) {
        for (const GridResource& resource : std::span(model_.grid.resources).subspan(1)) {
            if (const auto counted = count_resource(model_.grid, resource, items_, options))
                add_resource(*counted, options);
        }
    }

    void add_classes(const std::vector<BinOption>& options) {
        BinProblem& problem = model_.problem;
        const std::vector<Index> first_class = sort_into_classes(options, problem.classes);
        problem.types = std::move(items_);
        weigh_resources(problem);
        items_ = std::exchange(problem.types, {});
        const std::vector<Index> merged = merge_twins(problem.classes);
        model_.openings.resize(model_.grid.bins.size());
        for (std::size_t at = 0; at < options.size(); ++at)
            model_.openings[options[at].bin].push_back(
                {options[at].column, merged[first_class[at]]});
        apply_limits();
    }

    /// A limit on a set of columns that holds all openers of a class limits its bins.
    void apply_limits() {
        std::vector<Index> class_of(given_->columns(), none);
        for (const std::vector<BinModel::Opening>& openings : model_.openings) {
            for (const auto [column, bin_class] : openings) {
                if (column != none) class_of[column] = bin_class;
            }
        }
        const std::vector<BinClass> all = model_.problem.classes;
        for (const BinRules::Limit& limit : rules_.limits) {
            std::map<Index, Count> held;
            for (const Index column : limit.columns) ++held[class_of[column]];
            for (const auto& [at, count] : held) {
                if (at == none || count != all[at].most) continue;
                Count& most = model_.problem.classes[at].most;
                most = static_cast<Count>(std::min(static_cast<double>(most), limit.most));
            }
        }
    }

    /// Identical machines: every bin's first row is  load <= makespan, in some scale.
    bool read_machines(Index makespan) {
        const Column& column = given_->column(makespan);
        const auto is_optional = [](const ItemType& item) { return item.least < item.most; };
        if (!(cost_of(makespan) > 0) || std::ranges::any_of(items_, is_optional)) return false;
        const GridResource& time = model_.grid.resources.front();
        if (std::ranges::count(time.uses, 0, &GridResource::Use::row) !=
            std::ssize(model_.grid.bins))
            return false;
        const ResourceUnits units(model_.grid, time, items_, infinity);
        if (std::ranges::count(units.sizes(), 0) > 0) return false;
        double least = infinity;
        double most = 0;
        std::vector<BinOption> options;
        for (const GridBin& bin : model_.grid.bins) {
            const GridRow& row = bin.rows.front();
            if (row.extras.size() != 1 || row.extras[0].column != makespan || row.room != 0)
                return false;
            const double rate =
                quotient_down(units.rate_of(row, infinity), row.extras[0].coefficient);
            least = std::min(least, rate);
            most = std::max(most, rate);
            model_.tolerance =
                std::max(model_.tolerance, quotient_up(row.allowance, row.extras[0].coefficient));
            model_.openings.push_back({{none, 0}});
            options.push_back({static_cast<Index>(options.size())});
        }
        const auto capacity =
            units.capacity_at(least, column.upper + given_->tolerance() + model_.tolerance);
        if (!std::isnormal(least) || most > least * (1 + 1e-9) || !capacity) return false;
        add_further_resources(options);
        add_machines(*capacity, units.sizes(), options);
        model_.unit = least;
        model_.is_exact = units.is_exact();
        model_.makespan = makespan;
        is_read_[makespan] = true;
        return true;
    }

    /// Time is the weight. Of every other resource, all machines get the most that any has.
    void add_machines(Weight most_time, const Sizes& times, const std::vector<BinOption>& options) {
        BinClass machines{most_time, 1, 0, std::ssize(options), options[0].capacities};
        for (const BinOption& option : options) raise_to(machines.capacities, option.capacities);
        BinProblem& problem = model_.problem;
        problem = {{std::move(machines)}, std::move(items_)};
        drop_idle_resources(problem);
        items_ = std::exchange(problem.types, {});
        for (std::size_t at = 0; at < items_.size(); ++at) items_[at].weight = times[at];
    }

    /// Every other column loses its rows, and rests where it is cheapest.
    bool read_others() {
        for (Index at = 0; at < given_->columns(); ++at) {
            const Column& column = given_->column(at);
            if (column.lower > column.upper) return false;
            if (is_read_[at]) continue;
            const double wish = cost_of(at) == 0 ? 0 : -cost_of(at) * infinity;
            model_.resting[at] = std::clamp(wish, column.lower, column.upper);
            if (std::isinf(model_.resting[at])) return false;
            constant_.add_product(cost_of(at), model_.resting[at]);
        }
        return true;
    }

    const GivenModel* given_;
    BinModel model_;
    BinRules rules_;
    std::vector<bool> is_read_;  ///< for each column, whether the problem accounts for its cost
    std::vector<ItemType> items_;
    std::vector<double> penalties_;
    double copies_ = 0;
    CarefulSum constant_;
};

/// Nothing unless the model gives items to bins, at sizes and a cost that do not depend on the
/// bin.
inline std::optional<BinModel> read_bin_model(const GivenModel& given) {
    std::optional<BinGrid> grid = GridFinder(given).find();
    return grid ? BinModelReader(given, std::move(*grid)).read() : std::nullopt;
}

}  // namespace exactlift::detail::bins
