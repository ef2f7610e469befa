#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/block_growth.hpp"
#include "exactlift/search/structure/gates.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Chooses knapsacks that share no item, from the structure of the rows alone.
class BlockChooser {
public:
    BlockChooser(const IntegerRows& rows, Index variables)
        : gates_(rows, variables),
          growth_(rows, variables),
          opens_(variables),
          contention_(variables),
          loads_(variables) {
        for (Index row = 0; row < rows.size(); ++row) {
            for_each_side(rows, row, [&](const RowSide& side) { offer(side); });
        }
    }

    [[nodiscard]] std::vector<ChosenBlock> choose() {
        for (Candidate& candidate : candidates_) rate(candidate);
        std::ranges::stable_sort(candidates_, [](const Candidate& a, const Candidate& b) {
            return std::tie(b.share, a.looseness) < std::tie(a.share, b.looseness);
        });
        std::vector<ChosenBlock> blocks;
        for (const Candidate& candidate : candidates_) claim(candidate.side, true, blocks);
        for (const RowSide& link : links_) claim(link, false, blocks);
        std::erase_if(blocks, [](const ChosenBlock& block) { return block.side.entries.empty(); });
        return blocks;
    }

private:
    struct Candidate {
        RowSide side;
        /// How much of its variables' contention is its own, in a few classes.
        double share = 0;
        double looseness = 0;
    };

    /// A long row, such as a budget on all variables, must not displace many short ones. But
    /// neither must a few very short rows break up the others. The square root lies in between.
    static double claim_of(const RowSide& side) {
        return 1 / std::sqrt(static_cast<double>(side.entries.size()));
    }

    /// A row of equal weights is no candidate, because pricing it loses nothing.
    void offer(const RowSide& side) {
        const auto heaviest = side.entries.size() < 3 ? std::nullopt : side.heaviest();
        if (!heaviest) return;
        if (side.total - RowSide::weight(*heaviest) <= side.capacity &&
            side.excludes_all(*heaviest)) {
            return links_.push_back(side);
        }
        candidates_.push_back({side});
        for (const Entry entry : side.entries) {
            contention_[entry.index] += claim_of(side);
            loads_[entry.index] += side.item(entry).value ? 1 : 0;
        }
    }

    void rate(Candidate& candidate) const {
        constexpr double classes = 8;
        const RowSide& side = candidate.side;
        double share = 0;
        for (const Entry entry : side.entries) share += claim_of(side) / contention_[entry.index];
        share /= static_cast<double>(side.entries.size());
        candidate.share = std::round(classes * std::log2(share));
        candidate.looseness = static_cast<double>(side.capacity) / static_cast<double>(side.total);
    }

    /// An item that fills the row alone looks like a gate that opens at 0. It stays an item if it
    /// is in further capacities.
    std::optional<Fixing> gate_of(const RowSide& side) {
        const std::optional<Fixing> gate = gates_.gate_of(side);
        const bool is_item = gate && !gate->value && loads_[gate->variable] > 1;
        return is_item ? std::nullopt : gate;
    }

    void claim(const RowSide& side, bool limits, std::vector<ChosenBlock>& blocks) {
        const auto is_gate = [&](Index variable) { return opens_[variable].has_value(); };
        const auto is_taken = [&](Entry entry) {
            return growth_.is_item(entry.index) || is_gate(entry.index);
        };
        ChosenBlock block{side, gate_of(side), {}, true, limits};
        if (limits && growth_.absorb(side, block.gate, blocks, is_gate)) return;
        if (2 * std::ranges::count_if(side.entries, is_taken) >= std::ssize(side.entries)) return;
        if (block.gate) {
            std::optional<Fixing>& opens = opens_[block.gate->variable];
            if (growth_.is_item(block.gate->variable) || (opens && opens != block.gate)) {
                block.gate.reset();
            } else {
                opens = block.gate;
            }
        }
        for (const Entry entry : side.entries) {
            if (block.gate && entry.index == block.gate->variable) continue;
            if (is_taken(entry)) {
                block.whole = false;
            } else {
                block.items.push_back(entry);
                growth_.settle(entry.index, static_cast<Index>(blocks.size()));
            }
        }
        blocks.push_back(std::move(block));
    }

    GateFinder gates_;
    BlockGrowth growth_;
    std::vector<std::optional<Fixing>> opens_;  // for each variable that is a gate
    std::vector<double> contention_;
    std::vector<Index> loads_;  // the number of candidates in which the variable takes room at 1
    std::vector<Candidate> candidates_;
    std::vector<RowSide> links_;
};

}  // namespace exactlift::detail
