#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/search/structure/kept_rows.hpp"
#include "exactlift/search/structure/split_network.hpp"
#include "exactlift/search/structure/twin_gates.hpp"

namespace exactlift::detail::split {

/// All that the threads of a search share and never change. Its parts point to each other.
struct SplitProblem {
    SplitProblem(GivenModel whole, SplitModel read)
        : given(std::move(whole)), model(std::move(read)), scales(model) {
        LinkingRow total = TotalCapacity(model, scales, false).row;
        if (total.lower > 0) model.rows.push_back(std::move(total));
        twin_order = order_of_twins(given, model);
        masters = masters_of(model, TotalCapacity(model, scales, true));
        if (scales.is_network) network.emplace(given, model, scales);
        for (const Gate& gate : model.gates) dearest += std::max(gate.cost, 0.0);
        for (const Lane& lane : model.lanes) {
            dearest += std::max(lane.cost, 0.0) * lane.upper;
        }
        dearest *= 2;
        for (Index at = 0; at < given.columns(); ++at) {
            const Column& column = given.column(at);
            lowers.push_back(column.lower);
            fixed.push_back(column.lower == column.upper ? column.lower : 0);
        }
        if (network) value_unit = network->value_unit();
    }
    SplitProblem(const SplitProblem&) = delete;
    SplitProblem& operator=(const SplitProblem&) = delete;
    ~SplitProblem() = default;

    GivenModel given;
    SplitModel model;
    Scales scales;
    std::vector<Master> masters;
    /// Only the tree knows these rows, so no fixing rests on them.
    std::vector<LinkingRow> twin_order;
    std::optional<Network> network;
    /// For each column: its lower bound, and its value if it is fixed or else 0.
    std::vector<double> lowers;
    std::vector<double> fixed;
    /// No point has a higher value.
    double dearest = 0;
    /// If it is not 0, the best value with any given gates is a multiple of this.
    double value_unit = 0;

    /// The model whose rows the sites and the linking rows stand for.
    [[nodiscard]] const GivenModel& source() const {
        return model.rounded ? *model.rounded : given;
    }

    /// The point with these gates and values of lanes.
    [[nodiscard]] std::vector<double> point(const States& open, std::span<const Term> lanes) const {
        std::vector<double> x = fixed;
        for (Index gate = 0; gate < model.gate_count(); ++gate)
            x[model.gates[gate].column] = open[gate] == State::open ? 1 : 0;
        for (const auto [lane, value] : lanes) x[model.lanes[lane].column] = value;
        return x;
    }

    [[nodiscard]] double gate_costs(const States& open) const {
        double sum = 0;
        for (Index gate = 0; gate < model.gate_count(); ++gate)
            sum += open[gate] == State::open ? model.gates[gate].cost : 0;
        return sum;
    }
};

/// The structure in a modeller's words.
inline std::string describe(const SplitProblem& problem) {
    const SplitModel& model = problem.model;
    const auto counted = [](auto count, const char* noun) {
        return join(count, " ", noun, count == 1 ? "" : "s");
    };
    const auto rows = [&](Index first, Index end) {
        return std::count_if(model.rows.begin() + first, model.rows.begin() + end,
                             [](const LinkingRow& row) { return row.source.row != no_index; });
    };
    const auto has_gate = [](const Site& site) { return !site.openings.empty(); };
    const auto sites = std::ranges::count_if(
        model.sites, [&](const Site& site) { return site.has_row() || has_gate(site); });
    const auto gated = std::ranges::count_if(model.sites, has_gate);
    const auto others = rows(model.demands(), model.row_count());
    return join(counted(sites, "site"),
                gated > 0 ? join(" (", gated, " with an opening variable)") : "", " that share ",
                counted(rows(0, model.demands()), "demand"),
                others > 0 ? join(", and ", counted(others, "other constraint")) : "");
}

}  // namespace exactlift::detail::split
