#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "exactlift/search/blocks/cardinality_block.hpp"
#include "exactlift/search/blocks/knapsack_block.hpp"
#include "exactlift/search/bound/shortfall.hpp"
#include "exactlift/search/presolve/rounding.hpp"
#include "exactlift/search/structure/kept_rows.hpp"

namespace exactlift::detail::split {

/// The problem above the blocks: open the free gates of least total value that the master's rows
/// allow. It works in whole ticks, on values that are rounded down.
class GateChoice {
public:
    /// Returns false if a row cannot hold.
    bool load(const Master& master, const States& states) {
        blocks_.resize(master.size());
        free_.clear();
        for (Index gate = 0; gate < std::ssize(states); ++gate) {
            if (states[gate] == State::free) free_.push_back(gate);
        }
        ticks_.resize(states.size());
        for (std::size_t at = 0; at < master.size(); ++at) {
            if (!blocks_[at].load(master[at], states)) return false;
        }
        return true;
    }

    [[nodiscard]] std::span<const Index> free() const { return free_; }

    /// Sets the free gates in `chosen`, and returns a number that no choice stays below, but for
    /// one rounding. A value above `ample` counts only that much, so that it costs no digits.
    double choose(std::span<const double> values, std::span<const double> prices, double ample,
                  States& chosen) {
        double size = 0;
        for (const Index gate : free_) size += std::abs(std::min(values[gate], ample));
        per_tick_ = std::ldexp(1.0, std::ilogb(std::max(size, 1e-200)) - 44);
        const double per_value = 1 / per_tick_;
        Ticks sum = 0;
        for (const Index gate : free_) {
            // Two ticks outweigh both the truncation and the last rounding of the value.
            ticks_[gate] = static_cast<Ticks>(std::min(values[gate], ample) * per_value) - 2;
            chosen[gate] = ticks_[gate] < 0 ? State::open : State::closed;
            sum += std::min<Ticks>(ticks_[gate], 0);
        }
        for (Part& block : blocks_) {
            if (!block.row->outlets.empty())
                block.add_shortfall(prices, most_shortfall * size, per_tick_);
            sum += pack(block, chosen);
        }
        return static_cast<double>(sum) * per_tick_;
    }

    /// For each free gate, how much more a choice is worth at least if the gate has the other state
    /// than in the last one. No loss is worked out beyond `enough`.
    void losses(double enough, std::span<double> losses) {
        const auto most = static_cast<Ticks>(std::clamp(enough / per_tick_, 0.0, 0x1p52)) + 1;
        for (const Index gate : free_)
            losses[gate] = static_cast<double>(std::abs(ticks_[gate])) * per_tick_;
        for (Part& block : blocks_) {
            losses_.resize(block.profits.size());
            if (block.row->is_count) {
                counts_.losses(block.priced(), block.best, most, losses_);
            } else {
                knapsacks_.losses(block.priced(), block.best, most, losses_);
            }
            for (std::size_t at = 0; at < block.members.size(); ++at)
                losses[block.members[at].gate] = static_cast<double>(losses_[at]) * per_tick_;
        }
    }

    /// Adds what outlets take in the last choice.
    void add_shortfalls(std::span<double> activities) const {
        for (const Part& block : blocks_) {
            if (!block.row->outlets.empty()) block.shortfall.add_to(activities);
        }
    }

    [[nodiscard]] std::int64_t work() const { return knapsacks_.work(); }

private:
    /// The most that a shortfall counts, beside the gates' values together. More would cost digits.
    static constexpr double most_shortfall = 200;

    /// The free members of a kept row, and then the items of its shortfall.
    struct Part {
        const KeptRow* row = nullptr;
        Weight fewest = 0;
        Weight room = 0;
        /// Of the members that are fixed out.
        Weight out = 0;
        std::vector<KeptRow::Member> members;
        std::vector<std::int32_t> weights;
        std::vector<Ticks> profits;
        Shortfall shortfall;
        Packing best;

        bool load(const KeptRow& kept, const States& states) {
            row = &kept;
            members.clear();
            weights.clear();
            Weight in = 0;
            Weight all = 0;
            out = 0;
            for (const KeptRow::Member member : kept.members) {
                if (states[member.gate] != State::free) {
                    (states[member.gate] == member.in ? in : out) += member.weight;
                    continue;
                }
                members.push_back(member);
                weights.push_back(member.weight);
                all += member.weight;
            }
            profits.resize(members.size());
            fewest = std::max<Weight>(kept.fewest - in, 0);
            room = std::min(kept.room - in, all);
            return fewest <= room || !kept.outlets.empty();
        }

        void add_shortfall(std::span<const double> prices, double most_cost, double per_tick) {
            weights.resize(members.size());
            profits.resize(members.size());
            shortfall.price(*row, prices);
            const Weight lack = shortfall.add_items(out, most_cost, per_tick, weights, profits);
            room = std::accumulate(weights.begin(), weights.end(), -lack);
        }

        [[nodiscard]] PricedBlock priced() const {
            return {.profits = profits, .weights = weights, .room = room, .fewest = fewest};
        }
    };

    /// Returns what the row adds to the sum of the negative values.
    Ticks pack(Part& block, States& chosen) {
        const auto other = [](State state) {
            return state == State::open ? State::closed : State::open;
        };
        for (std::size_t at = 0; at < block.members.size(); ++at) {
            const KeptRow::Member member = block.members[at];
            block.profits[at] =
                member.in == State::open ? -ticks_[member.gate] : ticks_[member.gate];
            chosen[member.gate] = other(member.in);
        }
        if (block.row->is_count) {
            CardinalityBlock::pack(block.priced(), block.best);
        } else {
            knapsacks_.pack(block.priced(), block.best);
        }
        for (const Index at : block.best.items) {
            if (at >= std::ssize(block.members)) {
                block.shortfall.leave_unused(at - block.members.size());
            } else {
                chosen[block.members[at].gate] = block.members[at].in;
            }
        }
        Ticks gains = 0;
        for (const Ticks profit : block.profits) gains += std::max<Ticks>(profit, 0);
        return gains - block.best.profit;
    }

    std::vector<Index> free_;
    std::vector<Part> blocks_;
    std::vector<Ticks> ticks_;
    std::vector<Ticks> losses_;
    double per_tick_ = 1;
    KnapsackBlock knapsacks_;
    CardinalityBlock counts_;
};

}  // namespace exactlift::detail::split
