#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/split_model.hpp"
#include "exactlift/search/structure/split_rows.hpp"

namespace exactlift::detail::split {

/// Gives each lane a site. Lanes that the same gates switch off form a site without a row, and a
/// limit on some of them makes those a site of their own. Openings name their gates by column.
class SiteFinder {
public:
    SiteFinder(const SplitRows& rows, std::span<const double> uppers)
        : sites(1),
          site_of(uppers.size()),
          weights(uppers.size(), 1),
          rows_(&rows),
          uppers_(uppers),
          added_(uppers.size()) {
        group_by_gates();
        // Long and tight rows go first, since they may imply the others.
        std::vector<std::tuple<Index, double, Index>> order;
        for (Index row = 0; row < rows.model().rows(); ++row) {
            if (rows[row].kind == RowKind::limit && rows[row].lanes > 1)
                order.emplace_back(-rows[row].lanes, looseness(row), row);
        }
        std::ranges::sort(order);
        for (const auto& entry : order) place(std::get<2>(entry));
        for (Index row = 0; row < rows.model().rows(); ++row) {
            if (rows[row].kind == RowKind::limit && rows[row].lanes == 1) place(row);
        }
    }

    /// Some have no lane.
    std::vector<Site> sites;
    /// For each column.
    std::vector<Index> site_of;
    std::vector<double> weights;
    /// The limits that no site keeps or implies.
    std::vector<Index> left_over;

private:
    /// Of the rows that switch a lane off, the one with the fewest gates and most lanes counts.
    void group_by_gates() {
        const SplitRows& rows = *rows_;
        const auto rank = [&](Index row) { return std::pair(rows[row].gates, -rows[row].lanes); };
        std::vector<Index> chosen(uppers_.size(), no_index);
        std::map<std::vector<Index>, Index> known;
        std::vector<Index> gates;
        for (Index row = 0; row < rows.model().rows(); ++row) {
            if (rows[row].kind != RowKind::limit || rows[row].gates == 0 || rows[row].upper != 0)
                continue;
            Index site = no_index;
            rows.for_each(Role::lane, row, [&](Index column, double) {
                if (chosen[column] != no_index && rank(chosen[column]) <= rank(row)) return;
                if (site == no_index) site = site_for(row, gates, known);
                chosen[column] = row;
                site_of[column] = site;
            });
        }
    }

    Index site_for(Index row, std::vector<Index>& gates,
                   std::map<std::vector<Index>, Index>& known) {
        gates.clear();
        rows_->for_each(Role::gate, row, [&](Index column, double) { gates.push_back(column); });
        std::ranges::sort(gates);
        const auto [entry, is_new] = known.try_emplace(gates, static_cast<Index>(sites.size()));
        if (is_new) {
            Site& site = sites.emplace_back();
            site.needs_gate = true;
            for (const Index gate : gates) site.openings.push_back({gate, 0});
        }
        return entry->second;
    }

    [[nodiscard]] double looseness(Index row) const {
        double room = (*rows_)[row].upper;
        rows_->for_each(Role::gate, row, [&](Index, double coefficient) { room -= coefficient; });
        double load = 0;
        rows_->for_each(Role::lane, row,
                        [&](Index column, double weight) { load += weight * uppers_[column]; });
        return load > 0 && load < infinity ? room / load : infinity;
    }

    /// What the lanes of a row can add up to.
    struct Load {
        double most = 0;
        /// Their site, if they have only one, and the most that a unit of its load adds.
        Index site = no_index;
        double ratio = 0;
    };

    [[nodiscard]] Load load_of(Index row) const {
        Load load;
        bool is_first = true;
        rows_->for_each(Role::lane, row, [&](Index column, double coefficient) {
            load.most += coefficient * uppers_[column];
            load.ratio = std::max(load.ratio, coefficient / weights[column]);
            if (std::exchange(is_first, false)) load.site = site_of[column];
            if (load.site != site_of[column]) load.site = no_index;
        });
        return load;
    }

    void place(Index row) {
        const Load load = load_of(row);
        rows_->for_each(Role::gate, row, [&](Index gate, double size) { added_[gate] = -size; });
        if (!is_implied(row, load) && !make_site(row, load.site)) left_over.push_back(row);
        rows_->for_each(Role::gate, row, [&](Index gate, double) { added_[gate] = 0; });
    }

    /// Leaving a row out only loosens the model, so this need not be exact.
    [[nodiscard]] bool is_implied(Index row, const Load& load) const {
        const double upper = (*rows_)[row].upper;
        const auto fits = [&](double capacity, double room) {
            return std::min(load.most, load.ratio * capacity) <= room * (1 + 1e-13);
        };
        if (fits(infinity, upper)) return true;
        if (load.site == no_index) return false;
        const Site& site = sites[load.site];
        if (!site.needs_gate && !fits(site.base, upper)) return false;
        double all = site.base;
        double all_added = upper;
        for (const auto [gate, capacity] : site.openings) {
            if (!fits(site.base + capacity, upper + added_[gate])) return false;
            all += capacity;
            all_added += added_[gate];
        }
        return fits(all, all_added);
    }

    bool make_site(Index row, Index from) {
        if (from == no_index || sites[from].has_row()) return false;
        const RowShape& shape = (*rows_)[row];
        Site site = sites[from];
        if (!site.needs_gate) {
            rows_->for_each(Role::gate, row,
                            [&](Index gate, double) { site.openings.push_back({gate, 0}); });
        }
        Index shared = 0;
        for (auto& [gate, capacity] : site.openings) {
            capacity = added_[gate];
            shared += capacity > 0 ? 1 : 0;
        }
        if (shared < shape.gates) return false;
        site.source = {row, static_cast<double>(shape.sign)};
        site.base = shape.upper;
        site.allowance = rows_->allowance(row);
        rows_->for_each(Role::lane, row, [&](Index column, double weight) {
            site_of[column] = static_cast<Index>(sites.size());
            weights[column] = weight;
        });
        sites.push_back(std::move(site));
        return true;
    }

    const SplitRows* rows_;
    std::span<const double> uppers_;
    std::vector<double> added_;  // by each gate of the row at hand
};

}  // namespace exactlift::detail::split
