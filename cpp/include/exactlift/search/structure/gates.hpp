#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

inline bool only_counts(std::span<const Entry> entries) {
    return std::ranges::all_of(entries, [](Entry entry) { return entry.coefficient == 1; });
}

/// One side of a row as a knapsack. An entry takes up room when its variable is 1, or, if its
/// coefficient counts negatively on this side, when its variable is 0.
struct RowSide {
    Index row = 0;
    /// 1 for the upper side, -1 for the lower.
    int sign = 1;
    std::span<const Entry> entries;
    Weight capacity = 0;
    Weight total = 0;

    [[nodiscard]] Fixing item(Entry entry) const {
        return {entry.index, entry.coefficient * sign > 0};
    }
    static std::int32_t weight(Entry entry) { return std::abs(entry.coefficient); }

    /// The heaviest entry, unless all weigh the same. Among equals, a variable at 0 goes first.
    [[nodiscard]] std::optional<Entry> heaviest() const {
        const auto rank = [&](Entry entry) { return std::pair(weight(entry), !item(entry).value); };
        const auto [least, most] = std::ranges::minmax(entries, {}, rank);
        return weight(least) < weight(most) ? std::optional(most) : std::nullopt;
    }

    /// Whether the entry, once in, leaves room for no other.
    [[nodiscard]] bool excludes_all(Entry entry) const {
        return std::ranges::all_of(entries, [&](Entry other) {
            return other == entry || Weight{weight(entry)} + weight(other) > capacity;
        });
    }
};

/// Calls `use(side)` for each side of the row that some point violates.
template <class Use>
void for_each_side(const IntegerRows& rows, Index row, const Use& use) {
    for (const int sign : {1, -1}) {
        RowSide side{row, sign, rows.entries[row]};
        side.capacity = sign > 0 ? rows.sides[row].upper : -rows.sides[row].lower;
        if (side.capacity == endless) continue;
        for (const Entry entry : side.entries) {
            side.total += RowSide::weight(entry);
            if (!side.item(entry).value) side.capacity += RowSide::weight(entry);
        }
        if (side.total > side.capacity) use(side);
    }
}

/// Finds the variable that opens a knapsack: with one of its values, no item can be in. Modellers
/// say so by `- capacity * y` in the row, by rows x <= y, or by a row sum x <= n * y.
class GateFinder {
public:
    GateFinder(const IntegerRows& rows, Index variables)
        : votes_(2 * static_cast<std::size_t>(variables)) {
        EntryLists excluded;
        for (Index row = 0; row < rows.size(); ++row) {
            for_each_side(rows, row, [&](const RowSide& side) { collect(side, excluded); });
        }
        excluded_by_ = excluded.transposed(2 * variables);
        voter_.assign(votes_.size(), no_index);
    }

    /// The value of a variable that lets the items of the side in, if there is such a variable.
    std::optional<Fixing> gate_of(const RowSide& side) {
        if (const auto heaviest = side.heaviest(); heaviest && side.excludes_all(*heaviest)) {
            return side.item(*heaviest).opposite();
        }
        // Every item votes for the fixings that keep it out. One of the first two items is no gate.
        for (const Entry entry : side.entries) vote(side.item(entry));
        std::optional<Fixing> gate;
        for (const Entry entry : side.entries.first(2)) {
            for (const Entry by : excluded_by_[side.item(entry).code()]) {
                const Fixing closer = closers_[by.index];
                if (votes_[closer.code()] == std::ssize(side.entries)) gate = closer.opposite();
            }
        }
        for (const Index code : voted_) {
            votes_[code] = 0;
            voter_[code] = no_index;
        }
        voted_.clear();
        return gate;
    }

private:
    void collect(const RowSide& side, EntryLists& excluded) {
        const auto record = [&](Entry closer) {
            if (!side.excludes_all(closer)) return;
            for (const Entry entry : side.entries) {
                if (entry != closer) excluded.add({side.item(entry).code(), 1});
            }
            excluded.end_list();
            closers_.push_back(side.item(closer));
        };
        if (side.entries.size() == 2) {
            std::ranges::for_each(side.entries, record);
        } else if (side.entries.size() > 2) {
            if (const auto heaviest = side.heaviest()) record(*heaviest);
        }
    }

    void vote(Fixing item) {
        const auto vote_for = [&](Fixing closer) {
            const Index code = closer.code();
            if (voter_[code] == item.variable) return;
            voter_[code] = item.variable;
            if (votes_[code]++ == 0) voted_.push_back(code);
        };
        vote_for(item);  // the gate may itself be in the row
        vote_for(item.opposite());
        for (const Entry by : excluded_by_[item.code()]) vote_for(closers_[by.index]);
    }

    std::vector<Fixing> closers_;
    EntryLists excluded_by_;  // for each fixing, the positions in closers_ that rule it out
    std::vector<Index> votes_;
    std::vector<Index> voter_;
    std::vector<Index> voted_;
};

}  // namespace exactlift::detail
