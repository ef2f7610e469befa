#pragma once

// Rows on gates alone, such as "open exactly p sites". Kept as small problems above the blocks,
// they give a better bound than they would with a price.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/rows/model.hpp"
#include "exactlift/rows/totals.hpp"
#include "exactlift/search/presolve/integer_rows.hpp"
#include "exactlift/search/structure/block_choice.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Marks, besides the gates, the bits that buy a block much room, such as a number of trucks.
inline std::vector<std::uint8_t> mark_sizes(std::span<const ChosenBlock> blocks,
                                            std::vector<std::uint8_t> is_gate) {
    for (const ChosenBlock& block : blocks) {
        Weight buyable = 0;
        for (const Entry item : block.items) {
            if (!block.side.item(item).value) buyable += RowSide::weight(item);
        }
        if (block.gate || !block.whole || 2 * buyable < block.side.capacity) continue;
        for (const Entry item : block.items) {
            if (!block.side.item(item).value) is_gate[item.index] = 1;
        }
    }
    return is_gate;
}

/// Finds the rows "the capacity opened covers the demand", which models imply and seldom state.
/// An option of a job that takes no room, such as leaving it unserved, counts as capacity: as much
/// as the job's heaviest option needs, which is no less than the job adds to the demand.
class GateTotals {
public:
    GateTotals(const IntegerRows& rows, std::span<const ChosenBlock> blocks,
               std::span<const std::uint8_t> is_gate)
        : is_gate_(is_gate), loads_(is_gate.size()) {
        for (const ChosenBlock& block : blocks) {
            for (const Entry item : block.items) loads_[item.index] += RowSide::weight(item);
        }
        for (Index row = 0; row < rows.size(); ++row) {
            if (rows.sides[row].lower <= 0 || !only_counts(rows.entries[row])) continue;
            const auto on_gate = [&](Entry entry) { return is_gate[entry.index] != 0; };
            if (!std::ranges::all_of(rows.entries[row], on_gate))
                add_demand(rows.entries[row], rows.sides[row].lower);
        }
        for (const ChosenBlock& block : blocks) add_capacity(block);
    }

    [[nodiscard]] IntegerRows find() const {
        const std::vector<double> lower(upper_.size(), -infinity);
        const std::vector<Column> binaries(is_gate_.size(), Column{0, 1, true});
        RowCollector collector;
        for (Total& total : Totals({indptr_, indices_, data_, lower, upper_}, binaries, 0).find()) {
            BinarySide side{total.side.row, {}, CarefulSum(total.side.rhs)};
            std::vector<Term> terms = spare_options_;
            // The coefficients are whole, so their sums are exact. Each term that is not on a gate
            // is replaced by its least value.
            for (const Term term : total.side.terms) {
                if (is_gate_[term.column] == 0) {
                    side.rhs.add(-std::min(term.coefficient, 0.0));
                } else {
                    terms.push_back(term);
                }
            }
            std::ranges::sort(terms, {}, &Term::column);
            for (const Term term : terms) {
                if (!side.terms.empty() && side.terms.back().column == term.column) {
                    side.terms.back().coefficient += term.coefficient;
                } else {
                    side.terms.push_back(term);
                }
            }
            std::erase_if(side.terms, [](Term term) { return term.coefficient == 0; });
            collector.add(side);
        }
        return collector.take();
    }

private:
    void add_term(Fixing fixing, Weight coefficient) {
        if (coefficient == 0) return;
        indices_.push_back(fixing.variable);
        data_.push_back(static_cast<double>(fixing.value ? coefficient : -coefficient));
        if (!fixing.value) constant_ += coefficient;
    }

    void add_demand(std::span<const Entry> options, Weight amount) {
        Weight heaviest = 0;
        for (const Entry option : options) heaviest = std::max(heaviest, loads_[option.index]);
        const auto is_spare = [&](Entry option) {
            return heaviest > 0 && loads_[option.index] == 0 && is_gate_[option.index] == 0;
        };
        const bool has_one_spare = std::ranges::count_if(options, is_spare) == 1;
        for (const Entry option : options) {
            if (has_one_spare && is_spare(option)) {
                spare_options_.push_back({option.index, -static_cast<double>(heaviest)});
            } else {
                add_term({option.index, true}, -1);
            }
        }
        end_row(-amount);
    }

    void end_row(Weight rhs) {
        indptr_.push_back(std::ssize(indices_));
        upper_.push_back(static_cast<double>(rhs - constant_));
        constant_ = 0;
    }

    /// The row "load <= room * gate", in whichever way the model says it.
    void add_capacity(const ChosenBlock& block) {
        const RowSide& side = block.side;
        for (const Entry item : block.items) add_term(side.item(item), RowSide::weight(item));
        if (!block.gate) return end_row(side.capacity);
        Weight room = side.capacity;
        for (const Entry entry : side.entries) {
            if (side.item(entry) == block.gate) room -= RowSide::weight(entry);
        }
        add_term(*block.gate, -room);
        end_row(0);
    }

    std::span<const std::uint8_t> is_gate_;
    std::vector<Weight> loads_;
    std::vector<Term> spare_options_;
    std::vector<std::int64_t> indptr_{0};
    std::vector<Index> indices_;
    std::vector<double> data_;
    std::vector<double> upper_;
    Weight constant_ = 0;
};

/// Chooses rows on gates that share no gate. The totals are appended to the rows.
inline std::vector<Index> choose_master_rows(IntegerRows& rows, const IntegerRows& totals,
                                             std::vector<std::uint8_t> is_free_gate) {
    std::vector<Index> chosen;
    const auto claim = [&](std::span<const Entry> entries) {
        const auto is_free = [&](Entry entry) { return is_free_gate[entry.index] != 0; };
        if (entries.size() < 2 || !std::ranges::all_of(entries, is_free)) return false;
        for (const Entry entry : entries) is_free_gate[entry.index] = 0;
        return true;
    };
    std::vector<Index> candidates;
    for (Index row = 0; row < rows.size(); ++row) {
        const auto entries = rows.entries[row];
        if (!entries.empty() && is_free_gate[entries[0].index] != 0) candidates.push_back(row);
    }
    std::ranges::stable_sort(candidates, std::ranges::greater{},
                             [&](Index row) { return rows.entries[row].size(); });
    // An exact count says more than a total, and a total more than most other rows.
    for (const Index row : candidates) {
        const bool exact = rows.sides[row].lower == rows.sides[row].upper;
        if (exact && only_counts(rows.entries[row]) && claim(rows.entries[row])) {
            chosen.push_back(row);
        }
    }
    for (Index total = 0; total < totals.size(); ++total) {
        if (totals.sides[total].upper < endless && totals.entries[total].empty()) {
            rows.add({}, totals.sides[total]);  // the demand cannot be met
        }
        const bool is_count = only_counts(totals.entries[total]);
        const auto same = [&](Index row) {
            return std::ranges::equal(rows.entries[row], totals.entries[total]);
        };
        if (const auto twin = std::ranges::find_if(candidates, same);
            is_count && twin != candidates.end()) {
            Weight& lower = rows.sides[*twin].lower;
            lower = std::max(lower, totals.sides[total].lower);
        } else if (claim(totals.entries[total])) {
            chosen.push_back(rows.size());
            rows.add(totals.entries[total], totals.sides[total]);
        }
    }
    for (const Index row : candidates) {
        if (claim(rows.entries[row])) chosen.push_back(row);
    }
    return chosen;
}

}  // namespace exactlift::detail
