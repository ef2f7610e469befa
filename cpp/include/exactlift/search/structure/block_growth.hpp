#pragma once

// Which rows belong to one agent. Any answer gives a valid bound, provided that a block's gate
// closes all of its items.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/gates.hpp"

namespace exactlift::detail {

/// A knapsack that was chosen as a block, in the numbering of the bits.
struct ChosenBlock {
    RowSide side;
    std::optional<Fixing> gate;
    std::vector<Entry> items;
    /// Whether the row has no variable besides the items and the gate. If not, it is priced too.
    bool whole = true;
    /// False for a row that only says "none of these items unless the gate is open".
    bool limits = true;
    /// Items that are only in the block's other rows. The gate keeps them from these values.
    std::vector<Fixing> further{};

    [[nodiscard]] std::size_t size() const { return items.size() + further.size(); }
};

/// Lets a block grow along the rows that overlap it, such as a machine's periods of time. Two
/// options of one job belong to different agents, so no row that would join them is followed.
class BlockGrowth {
public:
    BlockGrowth(const IntegerRows& rows, Index variables) : rows_(&rows), home_(variables, none) {}

    [[nodiscard]] bool is_item(Index variable) const { return home_[variable] != none; }
    void settle(Index variable, Index block) { home_[variable] = block; }

    /// Returns whether one block holds all of the side, once it has taken in the side's free
    /// variables and other blocks. Those are left empty. `gate` is the side's own. No variable for
    /// which `is_gate` holds becomes an item.
    template <class IsGate>
    bool absorb(const RowSide& side, std::optional<Fixing> gate, std::vector<ChosenBlock>& blocks,
                const IsGate& is_gate) {
        sort_out(side, blocks);
        if (touched_.empty()) return false;
        const Index main = *std::ranges::max_element(
            touched_, {}, [&](Index block) { return blocks[block].size(); });
        const std::optional<Fixing> own = blocks[main].gate;
        std::erase_if(joining_, [&](Fixing item) { return own && item.variable == own->variable; });
        if (touched_.size() == 1 && joining_.empty()) return true;
        const auto suits = [&](Index at) { return blocks[at].whole && blocks[at].gate == own; };
        if (gate != own || !std::ranges::all_of(touched_, suits) ||
            std::ranges::any_of(joining_, is_gate, &Fixing::variable)) {
            return false;
        }
        std::erase(touched_, main);
        for (const Index other : touched_) list_items(blocks[other]);
        if (!joins_one_agent(main)) return false;
        for (const Index other : touched_) blocks[other] = {};
        for (const Fixing item : joining_) {
            home_[item.variable] = main;
            blocks[main].further.push_back(own ? item : Fixing{item.variable, true});
        }
        return true;
    }

private:
    static constexpr Index none = no_index;

    void sort_out(const RowSide& side, const std::vector<ChosenBlock>& blocks) {
        touched_.clear();
        joining_.clear();
        is_touched_.resize(blocks.size());
        for (const Entry entry : side.entries) {
            const Index block = home_[entry.index];
            if (block == none) {
                joining_.push_back(side.item(entry));
            } else if (std::exchange(is_touched_[block], 1) == 0) {
                touched_.push_back(block);
            }
        }
        for (const Index block : touched_) is_touched_[block] = 0;
    }

    void list_items(const ChosenBlock& block) {
        for (const Entry entry : block.items) joining_.push_back(block.side.item(entry));
        joining_.insert(joining_.end(), block.further.begin(), block.further.end());
    }

    /// Whether some of the variables that would join are options of jobs, and none has a rival in
    /// another of the blocks.
    bool joins_one_agent(Index main) {
        if (job_of_.empty()) find_job_rows();
        for (const Index block : touched_) is_touched_[block] = 1;
        is_touched_[main] = 1;
        const auto has_job = [&](Fixing item) { return job_of_[item.variable] != none; };
        const auto has_rival = [&](Fixing item) {
            if (!has_job(item)) return false;
            return std::ranges::any_of(rows_->entries[job_of_[item.variable]], [&](Entry rival) {
                const Index block = home_[rival.index];
                return block != none && block != home_[item.variable] && is_touched_[block] != 0;
            });
        };
        const bool joins =
            std::ranges::any_of(joining_, has_job) && std::ranges::none_of(joining_, has_rival);
        for (const Index block : touched_) is_touched_[block] = 0;
        is_touched_[main] = 0;
        return joins;
    }

    /// A variable's job is a row that counts it: best one with "exactly", then one with "at least",
    /// and last the longest with "at most one", since short ones are conflicts.
    void find_job_rows() {
        job_of_.assign(home_.size(), none);
        const auto rank = [&](Index row) {
            const auto [lower, upper] = rows_->sides[row];
            const auto length = std::ssize(rows_->entries[row]);
            return std::tuple(lower == upper, lower > 0, lower > 0 ? -length : length);
        };
        for (Index row = 0; row < rows_->size(); ++row) {
            const auto entries = rows_->entries[row];
            const auto [lower, upper] = rows_->sides[row];
            if (entries.size() < 2 || (lower <= 0 && upper != 1) || !only_counts(entries)) continue;
            for (const Entry entry : entries) {
                Index& job = job_of_[entry.index];
                if (job == none || rank(row) > rank(job)) job = row;
            }
        }
    }

    const IntegerRows* rows_;
    std::vector<Index> home_;  // for each variable, the block whose item it is
    std::vector<Index> job_of_;
    // Of the side at hand:
    std::vector<Index> touched_;
    std::vector<std::uint8_t> is_touched_;
    std::vector<Fixing> joining_;
};

}  // namespace exactlift::detail
