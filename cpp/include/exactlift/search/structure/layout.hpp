#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/structure/problem.hpp"
#include "exactlift/search/structure/roles.hpp"
#include "exactlift/search/structure/structure.hpp"

namespace exactlift::detail {

/// Lays a problem out around its blocks. Variables are renumbered block by block, and complemented
/// where needed so that an item takes up room at 1, except in a least load, and a gate is open
/// at 1.
class Layout {
public:
    explicit Layout(const Structure& structure)
        : structure_(&structure), place_(structure.bits()), owners_(structure.rows.size()) {}

    /// Everything but the costs.
    [[nodiscard]] Problem build() {
        const Structure& structure = *structure_;
        problem_.weights.resize(place_.size());
        problem_.originals = structure.originals;
        for (const Capacity& capacity : structure.capacities) add_items(capacity);
        for (Index bit = 0; bit < structure.bits(); ++bit) {
            if (!structure.opens_at[bit]) add_variable({bit, true});
        }
        end_block();
        problem_.first_master = static_cast<Index>(problem_.blocks.size());
        add_gates();
        add_rows();
        problem_.columns = problem_.rows.entries.transposed(problem_.variables());
        find_choices(problem_);
        set_priorities(problem_);
        return std::move(problem_);
    }

private:
    /// How a block keeps a row.
    struct Owner {
        Index block = no_index;
        int sign = 1;
        bool whole = true;
    };

    void add_variable(Fixing meaning) {
        if (place_[meaning.variable].variable != no_index) return;
        place_[meaning.variable] = {problem_.variables(), meaning.value};
        problem_.meaning.push_back(meaning);
        problem_.block_of.push_back(static_cast<Index>(problem_.blocks.size()));
    }

    /// Returns its number.
    Index end_block() {
        const Index first = problem_.blocks.empty() ? 0 : problem_.blocks.back().last;
        problem_.blocks.push_back({first, problem_.variables()});
        return static_cast<Index>(problem_.blocks.size()) - 1;
    }

    /// The heaviest go first. A packing's layers then narrow early, since little weight is to come.
    void add_items(const Capacity& capacity) {
        std::vector<Capacity::Item> items = capacity.items;
        std::ranges::stable_sort(items, std::ranges::greater{}, &Capacity::Item::weight);
        // A least load would have every item complemented, and the rows of its jobs would not
        // count.
        const auto is_plain = [](const Capacity::Item& item) { return item.literal.value; };
        const bool covers = !capacity.gate && std::ranges::none_of(items, is_plain);
        for (const Capacity::Item& item : items) {
            problem_.weights[problem_.variables()] = covers ? -item.weight : item.weight;
            add_variable(covers ? item.literal.opposite() : item.literal);
        }
        for (const Fixing item : capacity.further) add_variable(item);
        owners_[capacity.row] = {end_block(), capacity.sign, capacity.whole};
    }

    void add_gates() {
        const Structure& structure = *structure_;
        const auto add_gate = [&](Index bit) {
            add_variable({bit, structure.opens_at[bit].value_or(true)});
        };
        for (const Index row : structure.master_rows) {
            for (const Entry entry : structure.rows.entries[row]) add_gate(entry.index);
            owners_[row] = {end_block(), structure.rows.sides[row].upper < endless ? 1 : -1};
        }
        for (Index bit = 0; bit < structure.bits(); ++bit) add_gate(bit);
        end_block();
        for (std::size_t at = 0; at < structure.capacities.size(); ++at) {
            if (const auto gate = structure.capacities[at].gate) {
                problem_.blocks[at].gate = place_[gate->variable].variable;
            }
        }
    }

    void add_rows() {
        for (Index row = 0; row < structure_->rows.size(); ++row) {
            const Owner owner = owners_[row];
            Range sides = translate(row);
            const auto negative = [](Entry entry) { return entry.coefficient < 0; };
            const bool all_negative = std::ranges::all_of(entries_, negative);
            const bool counts_gates = owner.block >= problem_.first_master && has_unit_sizes() &&
                                      (all_negative || std::ranges::none_of(entries_, negative));
            if (owner.block == no_index || counts_gates ? all_negative : owner.sign < 0) {
                for (Entry& entry : entries_) entry.coefficient = -entry.coefficient;
                sides = sides.negated();
            }
            if (owner.block == no_index && (is_said_by_gate(sides) || is_said_by_knapsack(sides))) {
                continue;
            }
            problem_.priced.push_back(owner.block == no_index ? sides : keep(owner, sides));
            problem_.owner.push_back(owner.block);
            problem_.inside.push_back(place_inside(problem_.priced.back()));
            std::ranges::stable_sort(entries_, std::ranges::greater{}, RowSide::weight);
            problem_.rows.add(entries_, sides);
        }
    }

    [[nodiscard]] bool has_unit_sizes() const {
        return std::ranges::all_of(entries_,
                                   [](Entry entry) { return RowSide::weight(entry) == 1; });
    }

    /// Puts the row, on the new variables, in entries_, and returns its sides.
    Range translate(Index row) {
        Range sides = structure_->rows.sides[row];
        entries_.clear();
        for (const auto [bit, coefficient] : structure_->rows.entries[row]) {
            const Fixing place = place_[bit];
            entries_.push_back({place.variable, place.value ? coefficient : -coefficient});
            if (!place.value) sides = sides.less(coefficient);
        }
        return sides;
    }

    /// Gives the row in entries_ to its block, and returns the sides that still need a price.
    Range keep(Owner owner, Range sides) {
        Block& block = problem_.blocks[owner.block];
        block.row = problem_.rows.size();
        block.kind = BlockKind::knapsack;
        if (block.first < block.last && problem_.weights[block.first] < 0)
            block.kind = BlockKind::signed_knapsack;
        if (owner.block >= problem_.first_master) {
            block.kind =
                only_counts(entries_) ? BlockKind::cardinality : BlockKind::signed_knapsack;
        }
        for (const auto [variable, coefficient] : entries_) {
            if (problem_.block_of[variable] == owner.block)
                problem_.weights[variable] = coefficient;
            else if (variable == block.gate)
                block.gate_weight = coefficient;
            else
                block.shared.push_back(variable);
        }
        if (block.kind == BlockKind::knapsack && owner.whole && is_window(block, sides))
            block.kind = BlockKind::window;
        if (block.kind == BlockKind::cardinality || block.kind == BlockKind::window) return {};
        return {sides.lower, owner.whole ? endless : sides.upper};
    }

    /// Makes the row in entries_ an inner row of a block, if it is one, and returns that block.
    Index place_inside(Range priced) {
        if (entries_.size() < 2 || priced.contains({})) return no_index;
        const Index first = std::ranges::min(entries_, {}, &Entry::index).index;
        const Index number = problem_.block_of[first];
        if (number >= std::ssize(structure_->capacities)) return no_index;
        Block& block = problem_.blocks[number];
        InnerRow inner{problem_.rows.size()};
        for (const auto [variable, coefficient] : entries_) {
            if (variable == block.gate) {
                inner.gate_weight = coefficient;
            } else if (problem_.block_of[variable] != number) {
                return no_index;
            }
        }
        // A row that a closed block violates needs its price, which speaks for opening the block.
        if (block.gate != no_index && !priced.contains({0, 0})) return no_index;
        block.inner_rows.push_back(inner);
        return number;
    }

    /// A price on the lower side cannot tell that few packings hit a narrow window. Its tables hold
    /// every load for every item, so they must be small.
    [[nodiscard]] bool is_window(const Block& block, Range sides) const {
        constexpr Weight most_entries = 1 << 17;
        constexpr Weight narrowness = 32;
        return block.gate == no_index && block.first < block.last && sides.lower > 0 &&
               sides.lower <= sides.upper &&
               sides.upper <= most_entries / (block.last - block.first) &&
               narrowness * (sides.upper - sides.lower) < problem_.weights[block.first];
    }

    /// Whether the row in entries_ holds whenever its items are 0 while their gate is.
    [[nodiscard]] bool is_said_by_gate(Range sides) const {
        const auto is_gate = [&](Entry entry) { return problem_.is_gate(entry.index); };
        const auto gate = std::ranges::find_if(entries_, is_gate);
        if (gate == entries_.end()) return false;
        Range open{gate->coefficient, gate->coefficient};
        for (const Entry entry : entries_) {
            if (entry == *gate) continue;
            if (problem_.blocks[problem_.block_of[entry.index]].gate != gate->index) return false;
            (entry.coefficient < 0 ? open.lower : open.upper) += entry.coefficient;
        }
        return sides.contains({0, 0}) && sides.contains(open);
    }

    /// Whether the row in entries_ only forbids its items to be all in, and they do not all fit.
    [[nodiscard]] bool is_said_by_knapsack(Range sides) const {
        if (entries_.empty()) return false;
        const Index block = problem_.block_of[entries_.front().index];
        if (block >= std::ssize(structure_->capacities)) return false;
        Weight total = 0;
        Weight least = endless;
        Weight load = 0;
        for (const auto [variable, coefficient] : entries_) {
            if (problem_.block_of[variable] != block) return false;
            total += coefficient;
            least = std::min<Weight>(least, coefficient);
            load += problem_.weights[variable];
        }
        return least > 0 && sides.contains({0, total - least}) &&
               load > structure_->capacities[block].capacity;
    }

    const Structure* structure_;
    std::vector<Fixing> place_;  // for each bit, its variable and the bit's value when that is 1
    std::vector<Owner> owners_;
    std::vector<Entry> entries_;
    Problem problem_;
};

}  // namespace exactlift::detail
