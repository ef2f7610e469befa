#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/explain/inequality.hpp"
#include "exactlift/search/explain/jobs.hpp"
#include "exactlift/search/explain/load_variables.hpp"

namespace exactlift::detail::explain {

/// An inequality, read as items . x <= base + suppliers . x.
struct CapacityRow {
    /// The position of the inequality.
    Index side = 0;
    std::vector<Term> items{};
    /// Opening variables, overtime, a makespan, and with a negative coefficient closing variables.
    std::vector<Term> suppliers{};
    double base = 0;
    /// Whether a big M can switch the row off. The base is the capacity while it is on.
    bool has_switch = false;

    // What tells a capacity from other rows of this shape:
    /// The largest load that the bounds and the jobs allow.
    double reach = 0;
    /// The largest capacity that the bounds allow.
    double room = 0;
    bool has_equal_weights = false;
    /// Whether only integer variables give it room.
    bool is_gated = false;
};

/// Reads one inequality at a time, with no regard to other capacities.
class ShapeReader {
public:
    ShapeReader(const GivenModel& model, const Jobs& jobs, const LoadVariables& loads)
        : model_(&model), jobs_(&jobs), loads_(&loads), rows_of_(model.columns()) {
        for (const Index column : model.matrix().indices) ++rows_of_[column];
    }

    [[nodiscard]] std::optional<CapacityRow> read(const Inequality& side, Index position) const {
        if (side.role == Inequality::Role::helper) return {};
        CapacityRow row{.side = position, .base = side.rhs};
        for (const auto [column, coefficient] : side.terms) {
            if (coefficient < 0) {
                row.suppliers.push_back({column, -coefficient});
            } else if (model_->column(column).lower >= 0) {
                row.items.push_back({column, coefficient});
            } else {
                return {};
            }
        }
        if (side.is_equation) drop_slack(row);
        if (row.items.empty() || is_one_job(row.items) || is_balance(side, row)) return {};
        take_in_negative_items(row);
        take_out_switches(row);
        row.room = row.base;
        row.is_gated = row.base == 0 && !row.suppliers.empty();
        for (const auto [at, coefficient] : row.suppliers) {
            const Column& column = model_->column(at);
            row.room += coefficient * (coefficient > 0 ? column.upper : column.lower);
            row.is_gated = row.is_gated && column.integer;
        }
        row.has_equal_weights = has_equal_weights(row.items);
        if (side.is_equation && row.has_equal_weights && !jobs_->are_mixed(row.items)) return {};
        return row;
    }

private:
    [[nodiscard]] bool is_one_job(std::span<const Term> items) const {
        const Index job = jobs_->of(items.front().column);
        return job != no_index && (items.size() > 1 || jobs_->all()[job].options.size() == 1) &&
               has_equal_weights(items) &&
               std::ranges::all_of(items, [&](Term item) { return jobs_->of(item.column) == job; });
    }

    /// Whether it compares two loads, or what flows in with what flows out.
    [[nodiscard]] bool is_balance(const Inequality& side, const CapacityRow& row) const {
        Index flows = 0;
        for (const Term supplier : row.suppliers) {
            const Inequality* sum = loads_->definition(supplier.column);
            if (sum != nullptr && jobs_->are_mixed(sum->terms)) return true;
            flows += is_continuous(model_->column(supplier.column)) ? 1 : 0;
        }
        const bool is_two_loads =
            jobs_->are_mixed(row.suppliers) && 2 * row.suppliers.size() > row.items.size();
        const bool has_flows = flows > (side.is_equation ? 0 : 2);
        return is_two_loads || (row.base <= 0 && has_flows);
    }

    void drop_slack(CapacityRow& row) const {
        const auto is_slack = [&](Term term) {
            return rows_of_[term.column] == 1 && !is_yes_or_no(model_->column(term.column));
        };
        if (std::ranges::count_if(row.items, is_slack) == 1) std::erase_if(row.items, is_slack);
    }

    /// A job can free some of a capacity.
    void take_in_negative_items(CapacityRow& row) const {
        if (row.base <= 0 || !jobs_->are_mixed(row.suppliers)) return;
        const auto is_option = [&](Term term) { return jobs_->is_option(term.column); };
        for (const Term term : row.suppliers) {
            if (is_option(term)) row.items.push_back({term.column, -term.coefficient});
        }
        std::erase_if(row.suppliers, is_option);
    }

    /// These are load + C closed <= C, load + M on <= C + M, and load - M off <= C.
    void take_out_switches(CapacityRow& row) const {
        const auto heaviest = std::ranges::max_element(row.items, {}, &Term::coefficient);
        const Term last = *heaviest;
        const bool may_switch = is_yes_or_no(model_->column(last.column)) &&
                                !jobs_->is_option(last.column) && jobs_->are_mixed(row.items);
        if (may_switch) {
            std::vector<Term> others = row.items;
            others.erase(others.begin() + (heaviest - row.items.begin()));
            const bool closes = is_near(last.coefficient, row.base);
            const bool is_big_m =
                !closes && row.base >= reach_of(others) && 2 * last.coefficient >= row.base;
            if (closes) row.suppliers.push_back({last.column, -last.coefficient});
            if (is_big_m) row.base -= last.coefficient;
            if (closes || is_big_m) row.items = std::move(others);
            row.has_switch = is_big_m;
        }
        row.reach = reach_of(row.items);
        const auto lifts_the_limit = [&](Term term) {
            return row.base > 0 && term.coefficient >= row.reach &&
                   is_yes_or_no(model_->column(term.column));
        };
        row.has_switch = std::erase_if(row.suppliers, lifts_the_limit) > 0 || row.has_switch;
    }

    /// No job is taken to do more than it must.
    [[nodiscard]] double reach_of(std::span<const Term> items) const {
        std::vector<std::pair<Index, double>> shares;
        double reach = 0;
        for (const auto [column, weight] : items) {
            if (weight < 0) continue;
            const double most = model_->column(column).upper;
            if (jobs_->is_option(column)) {
                shares.emplace_back(jobs_->of(column),
                                    weight * std::min(most, jobs_->most(column)));
            } else {
                reach += weight * most;
            }
        }
        std::ranges::sort(shares);
        for (std::size_t at = 0; at < shares.size(); ++at) {
            const auto [job, share] = shares[at];
            const bool is_largest = at + 1 == shares.size() || shares[at + 1].first != job;
            if (is_largest || jobs_->all()[job].amount > 1) reach += share;
        }
        return reach;
    }

    const GivenModel* model_;
    const Jobs* jobs_;
    const LoadVariables* loads_;
    std::vector<Index> rows_of_;
};

}  // namespace exactlift::detail::explain
