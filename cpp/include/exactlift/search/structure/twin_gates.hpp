#pragma once

#include <algorithm>
#include <cstddef>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/split_model.hpp"

namespace exactlift::detail::split {

/// Rows that open sites which are alike in all their numbers from the first one on. Two such sites
/// can trade places in any solution, so each has a counterpart of the same value within these rows.
inline std::vector<LinkingRow> order_of_twins(const GivenModel& given, const SplitModel& model) {
    std::vector<Index> sites_of(model.gates.size());
    for (const Site& site : model.sites) {
        for (const Term opening : site.openings) ++sites_of[opening.column];
    }
    std::vector<std::vector<std::pair<Index, double>>> rows_of(model.gates.size());
    for (Index row = 0; row < model.row_count(); ++row) {
        for (const auto [gate, coefficient] : model.rows[row].gates)
            rows_of[gate].emplace_back(row, coefficient);
    }
    std::vector<const Site*> sites;
    for (const Site& site : model.sites) {
        if (site.openings.size() != 1 || sites_of[site.openings[0].column] != 1) continue;
        if (std::ranges::none_of(site.lanes, [&](Index at) { return model.lanes[at].is_tied; }))
            sites.push_back(&site);
    }
    const auto head = [&](const Site* site) {
        const Term& opening = site->openings[0];
        return std::tie(model.gates[opening.column].cost, opening.coefficient, site->base,
                        site->needs_gate, rows_of[opening.column]);
    };
    const auto numbers = [&](Index at) {
        const Lane& lane = model.lanes[at];
        const Column& column = given.column(lane.column);
        return std::tie(lane.demand, lane.cost, lane.yield, lane.weight, lane.upper, column.lower,
                        column.integer);
    };
    const auto is_before = [&](const Site* a, const Site* b) {
        if (head(a) != head(b)) return head(a) < head(b);
        return std::ranges::lexicographical_compare(a->lanes, b->lanes, {}, numbers, numbers);
    };
    std::ranges::stable_sort(sites, is_before);
    std::vector<LinkingRow> rows;
    for (std::size_t at = 1; at < sites.size(); ++at) {
        if (is_before(sites[at - 1], sites[at])) continue;
        LinkingRow& row = rows.emplace_back();
        row.upper = 0;
        row.gates = {{sites[at]->openings[0].column, 1}, {sites[at - 1]->openings[0].column, -1}};
    }
    return rows;
}

}  // namespace exactlift::detail::split
