#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "exactlift/search/explain/capacity_shape.hpp"
#include "exactlift/search/presolve/hash.hpp"

namespace exactlift::detail::explain {

/// Tells the capacity constraints from rows that only look like them: links to an opening variable,
/// big Ms, conflicts, optional demands, and limits on the number of sites.
class CapacityChooser {
public:
    CapacityChooser(const GivenModel& model, const Jobs& jobs, std::span<const Inequality> sides)
        : jobs_(&jobs),
          sides_(sides),
          home_(model.columns(), no_index),
          is_supplier_(model.columns()) {}

    /// In the order of their rows.
    [[nodiscard]] std::vector<CapacityRow> choose(std::vector<CapacityRow> rows) && {
        drop_big_ms(rows);
        for (const CapacityRow& row : rows) {
            if (evidence_of(row) != Evidence::strong) continue;
            for (const Term supplier : row.suppliers) is_supplier_[supplier.column] = 1;
        }
        std::erase_if(rows, [&](const CapacityRow& row) {
            return std::ranges::all_of(row.items,
                                       [&](Term t) { return is_supplier_[t.column] != 0; });
        });
        std::ranges::stable_sort(rows, {}, [&](const CapacityRow& row) {
            return std::pair(evidence_of(row), row.items.size());
        });
        for (CapacityRow& row : rows) {
            if (is_capacity(row)) add(std::move(row));
        }
        std::ranges::stable_sort(chosen_, {},
                                 [&](const CapacityRow& row) { return sides_[row.side].row; });
        return std::move(chosen_);
    }

private:
    enum class Evidence : std::uint8_t {
        /// Different weights, or a variable that gives room.
        strong,
        /// A plain sum with a limit, which could be an optional demand too.
        plain_sum,
        /// It is a capacity only for jobs that have no other.
        weak,
        single_item,
        none,
    };

    /// An opening variable with this many times the room that the row can use has a big M.
    static constexpr double huge = 100;

    [[nodiscard]] Evidence evidence_of(const CapacityRow& row) const {
        const Term first = row.items.front();
        const bool can_bind = row.reach > row.room;
        if (row.is_gated && is_bound(row.room) && row.room >= huge * row.reach && row.reach > 0) {
            return Evidence::none;
        }
        if (row.items.size() == 1) {
            const bool is_link = row.is_gated && is_near(row.reach, row.room);
            const bool is_plain = first.coefficient == 1 && !(can_bind && row.room > 1);
            return is_link || is_plain || row.room <= 0 ? Evidence::none : Evidence::single_item;
        }
        if (sides_[row.side].role == Inequality::Role::bound && !can_bind) return Evidence::weak;
        if (!row.has_equal_weights) return Evidence::strong;
        if (row.room <= 0 && row.suppliers.empty()) return Evidence::none;
        if (row.room <= first.coefficient || (row.is_gated && !can_bind && is_bound(row.room))) {
            return Evidence::weak;
        }
        return row.suppliers.empty() ? Evidence::plain_sum : Evidence::strong;
    }

    [[nodiscard]] bool is_capacity(const CapacityRow& row) const {
        const auto all = [&](const auto& holds) {
            return std::ranges::all_of(row.items, [&](Term item) { return holds(item.column); });
        };
        const auto is_homeless_option = [&](Index at) {
            return jobs_->is_option(at) && home_[at] == no_index;
        };
        const auto lies_elsewhere = [&](Index at) {
            return !jobs_->is_option(at) && home_[at] != no_index;
        };
        const auto shares_home = [&](Index at) { return home_[at] == home_[row.items[0].column]; };
        switch (evidence_of(row)) {
            case Evidence::strong:
                return true;
            case Evidence::plain_sum:
                return !all(lies_elsewhere) || all(shares_home);
            case Evidence::weak:
            case Evidence::single_item:
                return all(is_homeless_option);
            case Evidence::none:
                break;
        }
        return false;
    }

    void add(CapacityRow row) {
        for (const Term item : row.items) {
            if (row.items.size() > 1 && home_[item.column] == no_index)
                home_[item.column] = row.side;
        }
        chosen_.push_back(std::move(row));
    }

    /// Of load <= C and load <= M open, with C <= M, the second is only a link.
    static void drop_big_ms(std::vector<CapacityRow>& rows) {
        const auto size = [](const CapacityRow& row) {
            return std::pair(row.room / heaviest(row), row.is_gated);
        };
        std::unordered_map<std::uint64_t, std::pair<double, bool>> least;
        for (const CapacityRow& row : rows) {
            auto& known = least.try_emplace(hash_of(row), size(row)).first->second;
            known = std::min(known, size(row));
        }
        std::erase_if(rows, [&](const CapacityRow& row) {
            return row.is_gated && is_bound(row.room) && least.at(hash_of(row)) < size(row);
        });
    }

    static double heaviest(const CapacityRow& row) {
        return std::ranges::max(row.items, {}, &Term::coefficient).coefficient;
    }

    /// It is the same for the same load in other units, and in any order.
    static std::uint64_t hash_of(const CapacityRow& row) {
        const double unit = heaviest(row);
        std::uint64_t sum = 0;
        for (const auto [column, weight] : row.items) {
            Hash own;
            own.add(column, std::bit_cast<std::uint32_t>(static_cast<float>(weight / unit)),
                    column);
            sum += own.value;
        }
        return sum;
    }

    const Jobs* jobs_;
    std::span<const Inequality> sides_;
    /// For each column, the side of the first capacity that has it as an item.
    std::vector<Index> home_;
    std::vector<std::uint8_t> is_supplier_;
    std::vector<CapacityRow> chosen_;
};

}  // namespace exactlift::detail::explain
