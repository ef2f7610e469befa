#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/search/structure/total_capacity.hpp"

namespace exactlift::detail::split {

/// A row of gates that the bound keeps instead of pricing it, loosened to small integers. The
/// weights of its members that are in add up to a number from `fewest` to `room`.
struct KeptRow {
    struct Member {
        Index gate = 0;
        std::int32_t weight = 1;
        /// The state in which it is in.
        State in = State::open;
    };

    Index row = no_index;
    bool is_count = false;
    Weight fewest = 0;
    Weight room = 0;
    std::vector<Member> members{};
    /// For a knapsack: the amount that the members which are out must cover, and that of a weight.
    double need = 0;
    double unit = 1;
    /// These may cover a part of it, at a cost. Such a row is not one of the model's.
    std::vector<Outlet> outlets{};
};

/// Kept rows that share no gate.
using Master = std::vector<KeptRow>;

/// For a row whose coefficients are all the same.
inline KeptRow as_count(const LinkingRow& row) {
    const double size = row.gates.front().coefficient;
    const double slack = (row.allowance / std::abs(size)) + 1e-9;
    const auto whole = [&](double count) {
        return static_cast<Weight>(
            std::clamp(count, -1.0, static_cast<double>(row.gates.size() + 1)));
    };
    KeptRow kept{no_index, true,
                 whole(std::ceil(((size > 0 ? row.lower : row.upper) / size) - slack)),
                 whole(std::floor(((size > 0 ? row.upper : row.lower) / size) + slack))};
    for (const Term term : row.gates) kept.members.push_back({term.column});
    return kept;
}

/// For a row with one side, as `sum of sizes of the members that are out >= need`. Sizes are
/// rounded up. Where one is a hair above a multiple of the unit, the need falls by that share.
inline KeptRow as_knapsack(const LinkingRow& row) {
    constexpr double hair = 1e-10;
    constexpr double most_weight = 0x1p16;
    const double sign = row.upper == infinity ? 1 : -1;
    double need = (sign > 0 ? row.lower : -row.upper) - row.allowance;
    double total = std::abs(need);
    for (const Term term : row.gates) {
        need += std::max(-sign * term.coefficient, 0.0);
        total += sign * term.coefficient < 0 ? std::abs(term.coefficient) : 0;
    }
    need -= 4 * hair * total;
    KeptRow kept;
    if (need <= 0) return kept;
    std::vector<double> sizes;
    for (const Term term : row.gates) {
        if (std::abs(term.coefficient) < need) sizes.push_back(std::abs(term.coefficient));
    }
    const double largest = sizes.size() < row.gates.size() ? need : std::ranges::max(sizes);
    const double unit = std::max(sizes.empty() ? need : common_unit(sizes), largest / most_weight);
    const double count = std::min(std::ceil(need / unit), 0x1p60);
    kept.need = need;
    kept.unit = unit;
    kept.room = -static_cast<Weight>(count);
    for (const auto [gate, coefficient] : row.gates) {
        const double weight = std::min(std::ceil(std::abs(coefficient) / unit * (1 - hair)), count);
        kept.members.push_back({gate, static_cast<std::int32_t>(weight),
                                sign * coefficient > 0 ? State::closed : State::open});
        kept.room += kept.members.back().weight;
    }
    return kept;
}

inline std::optional<KeptRow> as_kept(const LinkingRow& row) {
    if (row.gates.size() < 2) return std::nullopt;
    const auto [least, most] = std::ranges::minmax(row.gates, {}, &Term::coefficient);
    if (least.coefficient == most.coefficient) return as_count(row);
    if ((row.lower > -infinity) == (row.upper < infinity)) return std::nullopt;
    return as_knapsack(row);
}

/// The masters that are worth a try. The first keeps the total capacity, which is the model's last
/// row unless it has outlets. The others keep the model's longest rows, and its shortest.
inline std::vector<Master> masters_of(const SplitModel& model, TotalCapacity total) {
    std::vector<KeptRow> rows;
    if (!total.outlets.empty() && !total.row.gates.empty() && total.row.lower > 0) {
        rows.push_back(as_knapsack(total.row));
        rows.back().outlets = std::move(total.outlets);
    }
    for (Index row = model.row_count() - 1; row >= model.first_gate_row; --row) {
        std::optional<KeptRow> kept = as_kept(model.rows[row]);
        if (!kept || kept->members.empty()) continue;
        kept->row = row;
        rows.push_back(std::move(*kept));
    }
    std::vector<Master> masters;
    const auto add_master = [&] {
        Master master;
        std::vector<std::uint8_t> is_taken(model.gates.size());
        const auto has_master = [&](KeptRow::Member member) { return is_taken[member.gate] != 0; };
        for (const KeptRow& row : rows) {
            if (std::ranges::any_of(row.members, has_master)) continue;
            for (const KeptRow::Member member : row.members) is_taken[member.gate] = 1;
            master.push_back(row);
        }
        std::ranges::sort(master, {}, &KeptRow::row);
        const auto is_same = [&](const Master& other) {
            return std::ranges::equal(master, other, {}, &KeptRow::row, &KeptRow::row);
        };
        if (std::ranges::none_of(masters, is_same)) masters.push_back(std::move(master));
    };
    add_master();
    for (const int way : {-1, 1}) {
        std::ranges::stable_sort(rows, {}, [&](const KeptRow& row) {
            const bool is_total = row.row == no_index || model.rows[row.row].source.row == no_index;
            return std::pair(is_total, way * std::ssize(row.members));
        });
        add_master();
    }
    return masters;
}

}  // namespace exactlift::detail::split
