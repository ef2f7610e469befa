#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/integer_model.hpp"
#include "exactlift/search/structure/block_choice.hpp"
#include "exactlift/search/structure/master_rows.hpp"

namespace exactlift::detail {

/// One side of a row that is kept as a block.
struct Capacity {
    struct Item {
        /// The value with which the bit takes up room.
        Fixing literal;
        std::int32_t weight = 0;
    };

    Index row = 0;
    /// 1 for the upper side, -1 for the lower.
    int sign = 1;
    Weight capacity = 0;
    std::vector<Item> items{};
    /// The value of a bit that lets the items in.
    std::optional<Fixing> gate{};
    /// Whether the row has no bit besides the items and the gate. If not, it is priced too.
    bool whole = true;
    /// Items that are only in the block's other rows.
    std::vector<Fixing> further{};
};

/// What a model is made of, in the numbering of its bits.
struct Structure {
    /// The model's rows, and after them some that they imply.
    IntegerRows rows;
    /// They share no item.
    std::vector<Capacity> capacities{};
    /// Rows on gates alone that share no gate, and are kept above the capacities.
    std::vector<Index> master_rows{};
    /// For each bit that is a gate, the value that opens.
    std::vector<std::optional<bool>> opens_at{};
    /// The last bits are copies. These are the bits that they copy.
    std::vector<Index> originals{};

    [[nodiscard]] Index bits() const { return static_cast<Index>(opens_at.size()); }
};

/// The model's structure has been read, and is not that of knapsacks.
class NoCapacities : public Declined {
public:
    using Declined::Declined;
};

/// Declines a model whose bits are mostly in no capacity, unless it is tiny.
inline void check_cover(std::span<const ChosenBlock> chosen, Index bits) {
    constexpr Index tiny = 24;
    std::ptrdiff_t covered = 0;
    for (const ChosenBlock& block : chosen) covered += block.limits ? std::ssize(block) : 0;
    if (bits <= tiny || 3 * covered >= bits) return;
    if (covered == 0)
        throw NoCapacities(
            "no constraint is a capacity on variables of different weights; this is a model for a "
            "general solver");
    throw NoCapacities(join("only ", 100 * covered / bits,
                            "% of the variables lie in separate capacity constraints; this is a "
                            "model for a general solver"));
}

/// An item that a total needs is in a block already. So the total gets a copy of it, which counts
/// as a gate, and a priced row keeps the two equal (Guignard and Kim).
inline IntegerRows on_copies(const IntegerRows& totals, Structure& structure) {
    IntegerRows result{{}, totals.sides};
    for (Index total = 0; total < totals.size(); ++total) {
        for (Entry entry : totals.entries[total]) {
            if (!structure.opens_at[entry.index]) {
                const Index copy = structure.bits();
                structure.rows.add(std::array{Entry{entry.index, 1}, Entry{copy, -1}}, {0, 0});
                structure.originals.push_back(std::exchange(entry.index, copy));
                structure.opens_at.emplace_back(true);
            }
            result.entries.add(entry);
        }
        result.entries.end_list();
    }
    return result;
}

/// With `needs_capacities`, it throws Declined if the rows are not made of them.
inline Structure detect_structure(IntegerRows rows, Index bits, bool needs_capacities) {
    Structure structure{std::move(rows)};
    const std::vector<ChosenBlock> chosen = BlockChooser(structure.rows, bits).choose();
    if (needs_capacities) check_cover(chosen, bits);
    structure.opens_at.resize(bits);
    for (const ChosenBlock& block : chosen) {
        const RowSide& side = block.side;
        Capacity& capacity = structure.capacities.emplace_back(Capacity{
            side.row, side.sign, side.capacity, {}, block.gate, block.whole, block.further});
        for (const Entry item : block.items) {
            capacity.items.push_back({side.item(item), RowSide::weight(item)});
        }
        if (const auto gate = block.gate) structure.opens_at[gate->variable] = gate->value;
    }
    const auto mark_gates = [&] {
        std::vector<std::uint8_t> is_gate;
        is_gate.reserve(structure.opens_at.size());
        for (const auto& value : structure.opens_at) is_gate.push_back(value ? 1 : 0);
        return is_gate;
    };
    const std::vector<std::uint8_t> gives_room = mark_sizes(chosen, mark_gates());
    if (std::ranges::count(gives_room, 1) == 0) return structure;
    const IntegerRows totals =
        on_copies(GateTotals(structure.rows, chosen, gives_room).find(), structure);
    structure.master_rows = choose_master_rows(structure.rows, totals, mark_gates());
    return structure;
}

}  // namespace exactlift::detail
