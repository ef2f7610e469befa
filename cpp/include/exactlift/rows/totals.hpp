#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <functional>
#include <iterator>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/disjoint_sets.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/rows/model.hpp"

namespace exactlift::detail {

/// A side that several rows imply together.
struct Total {
    Side side;
    /// The capacity rows that were summed. The least is the side's row.
    std::vector<Index> rows;
};

/// Finds the rows that say "the capacity opened must cover the total demand", which location,
/// fleet and bin packing models imply and seldom state (Aardal; Yang, Chu and Chen).
///
/// A demand is a row sum x >= amount on columns >= 0. If each of its columns has a load, a positive
/// coefficient in one of some capacity rows, then in the sum of those rows its terms come to at
/// least the least load times the amount. That constant replaces them, and other loads are
/// dropped. The LP knows the result already, but not the cuts of the knapsack that is left.
///
/// Any choice of rows is valid as long as no column serves two demands. The rest of the search only
/// looks for a useful choice.
class Totals {
public:
    Totals(const Model& model, std::span<const Column> columns, double tolerance)
        : tolerance_(tolerance), demand_of_(columns.size(), none) {
        Side side;
        std::vector<Index> others;
        for (Index row = 0; row < model.rows(); ++row) {
            const std::size_t before = demands_.size();
            for_each_side(model, row, side, [&](const Side& s) { offer_demand(s, columns); });
            if (demands_.size() == before) others.push_back(row);
        }
        if (demands_.empty()) return;
        layers_of_.resize(columns.size());
        // Longest first, so that short rows on a few of the columns do not scatter the capacity
        // rows.
        std::ranges::stable_sort(others, std::ranges::greater{}, [&](Index row) {
            return model.indptr[row + 1] - model.indptr[row];
        });
        for (const Index row : others) {
            for_each_side(model, row, side, [&](const Side& s) {
                if (!is_counting(s, columns)) offer_capacity(s);
            });
        }
    }

    [[nodiscard]] std::vector<Total> find() const {
        std::vector<Total> totals;
        for (const std::vector<Side>& layer : layers_) sum_layer(layer, totals);
        return totals;
    }

private:
    static constexpr Index none = -1;
    static constexpr std::size_t max_layers = 8;

    struct Demand {
        Index columns = 0;
        double amount = 0;
    };

    /// How one layer serves a demand.
    struct Service {
        Index columns = 0;
        Index side = none;
        double least_load = infinity;
    };

    /// A total in the making. `magnitude` is the size of all that went into its right-hand side.
    struct Sum {
        Total total;
        double magnitude = 0;
        double operations = 4;  // for the rounding within each amount

        void add(double amount) {
            total.side.rhs += amount;
            magnitude += std::abs(amount);
            ++operations;
        }
    };

    /// The right-hand side that a solver enforces.
    [[nodiscard]] double loosened(double rhs) const { return rhs + allowance_of(rhs, tolerance_); }

    void offer_demand(const Side& side, std::span<const Column> columns) {
        if (side.terms.size() < 2 || loosened(side.rhs) >= 0) return;
        const double coefficient = side.terms.front().coefficient;
        if (coefficient > 0) return;
        // Claiming one column at a time also refuses a column that is listed twice.
        auto term = side.terms.begin();
        for (; term != side.terms.end(); ++term) {
            if (term->coefficient != coefficient || columns[term->column].lower < 0 ||
                demand_of_[term->column] != none) {
                break;
            }
            demand_of_[term->column] = static_cast<Index>(demands_.size());
        }
        if (term == side.terms.end()) {
            const auto size = static_cast<Index>(side.terms.size());
            demands_.push_back({size, loosened(side.rhs) / coefficient});
            return;
        }
        while (term != side.terms.begin()) demand_of_[(--term)->column] = none;
    }

    [[nodiscard]] bool is_load(Term term) const {
        return term.coefficient > 0 && demand_of_[term.column] != none;
    }

    /// Sums of conflicts, cardinalities and the like are many, and too weak to repay an LP.
    static bool is_counting(const Side& side, std::span<const Column> columns) {
        return std::ranges::all_of(side.terms, [&](Term term) {
            return columns[term.column].integer &&
                   std::abs(term.coefficient) == std::abs(side.terms.front().coefficient);
        });
    }

    /// A column can use several resources, such as weight and volume. So the capacity rows go into
    /// layers, each into the first where its columns have no load yet.
    void offer_capacity(const Side& side) {
        unsigned taken = 0;
        std::size_t loads = 0;
        for (const Term term : side.terms) {
            if (!is_load(term)) continue;
            taken |= layers_of_[term.column];
            ++loads;
        }
        const auto layer = static_cast<std::size_t>(std::countr_one(taken));
        if (loads < 2 || layer >= max_layers) return;
        if (layer == layers_.size()) layers_.emplace_back();
        bool repeats = false;
        for (const Term term : side.terms) {
            if (!is_load(term)) continue;
            repeats = repeats || ((layers_of_[term.column] >> layer) & 1U) != 0;
            layers_of_[term.column] |= 1U << layer;
        }
        if (!repeats) layers_[layer].push_back(side);
    }

    /// Gives one total for each set of sides that the fully served demands connect.
    void sum_layer(std::span<const Side> sides, std::vector<Total>& totals) const {
        const std::vector<Service> services = serve(sides);
        const auto is_served = [&](Index demand) {
            return services[demand].columns == demands_[demand].columns;
        };
        DisjointSets sets(sides.size());
        for (Index at = 0; at < std::ssize(sides); ++at) {
            for (const Term term : sides[at].terms) {
                const Index demand = demand_of_[term.column];
                if (is_load(term) && is_served(demand)) sets.join(at, services[demand].side);
            }
        }
        std::vector<Sum> sums(sides.size());
        for (Index at = 0; at < std::ssize(sides); ++at) {
            Sum& sum = sums[sets.find(at)];
            sum.add(loosened(sides[at].rhs));
            sum.total.rows.push_back(sides[at].row);
            std::ranges::remove_copy_if(sides[at].terms, std::back_inserter(sum.total.side.terms),
                                        [&](Term term) { return is_load(term); });
        }
        for (Index demand = 0; demand < std::ssize(demands_); ++demand) {
            if (!is_served(demand)) continue;
            const Service& service = services[demand];
            sums[sets.find(service.side)].add(-service.least_load * demands_[demand].amount);
        }
        for (Sum& sum : sums) finish(sum, totals);
    }

    [[nodiscard]] std::vector<Service> serve(std::span<const Side> sides) const {
        std::vector<Service> services(demands_.size());
        for (Index at = 0; at < std::ssize(sides); ++at) {
            for (const Term term : sides[at].terms) {
                if (!is_load(term)) continue;
                Service& service = services[demand_of_[term.column]];
                service = {service.columns + 1, at, std::min(service.least_load, term.coefficient)};
            }
        }
        return services;
    }

    /// Keeps a sum of several rows that has terms left, with the worst case of its rounding.
    static void finish(Sum& sum, std::vector<Total>& totals) {
        Side& side = sum.total.side;
        side.rhs += sum.magnitude * sum.operations * std::numeric_limits<double>::epsilon();
        if (sum.total.rows.size() < 2 || side.terms.empty() || !is_bound(side.rhs)) return;
        side.row = std::ranges::min(sum.total.rows);
        totals.push_back(std::move(sum.total));
    }

    double tolerance_;
    std::vector<Demand> demands_;
    std::vector<Index> demand_of_;
    std::vector<unsigned> layers_of_;  // per column, a bit for each layer in which it has a load
    std::vector<std::vector<Side>> layers_;
};

}  // namespace exactlift::detail
