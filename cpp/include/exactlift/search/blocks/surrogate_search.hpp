#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/profile/layers.hpp"
#include "exactlift/search/blocks/row_knapsack.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Searches some items of a knapsack with several rows, depth first.
///
/// The bound is a table on one weighted sum of the rows, the surrogate row of Glover. A packing
/// that fits the rows fits their sum, also with its sizes rounded down, and the table's profits are
/// rounded up. The rows themselves are checked exactly. They lie side by side in 64-bit words, each
/// below a guard bit that an overdraft clears.
class SurrogateSearch {
public:
    /// What is searched. The `items` are decided in this order.
    struct Core {
        const RowKnapsack* rows = nullptr;
        std::span<const Index> items;
        std::span<const Ticks> profits;
        /// What the other items leave, >= 0.
        std::span<const Weight> rooms;
        /// The rows' weights in the sum, >= 0. No weighted sum of sizes may pass 2^61.
        std::span<const Ticks> prices;
    };

    /// The table gets about `width` entries for each item. Returns false if that is too much.
    bool prepare(const Core& core, Weight width) {
        count_ = static_cast<Index>(core.items.size());
        place_rows(core);
        if ((count_ + 1) * words_ > most_entries) return false;
        build_steps(core);
        build_table(std::clamp<Weight>(most_entries / (count_ + 1), 1, width));
        return true;
    }

    /// Looks for packings that earn more than `best`, which it raises. Returns a profit that none
    /// passes. That is `best` if it was not stopped.
    Ticks run(Ticks& best, std::int64_t most_work, StopCheck* stop) {
        return words_ == 1 ? descend<1>(best, most_work, stop) : descend<0>(best, most_work, stop);
    }

    /// In the packing that last raised `best`, by the position in the core.
    [[nodiscard]] bool is_in(Index at) const { return (found_[at] != 0) == steps_[at].value; }
    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    using Word = std::uint64_t;
    static constexpr std::ptrdiff_t most_entries = 1 << 21;
    static constexpr Ticks nothing = -2 * endless;

    struct Field {
        Index word = no_index;
        int shift = 0;
    };
    /// To take a step is to give its item the `value` at which it adds to the weighted sum.
    struct Step {
        Ticks gain = 0;
        Weight size = 0;
        bool value = true;
    };
    /// The steps before `depth` are decided.
    struct State {
        Ticks bound = 0;
        Ticks profit = 0;
        Weight space = 0;
        Index depth = 0;
        Index took = 0;
    };

    /// Only rows that the items can overdraw get a field.
    void place_rows(const Core& core) {
        totals_.assign(core.rooms.size(), 0);
        for (const Index item : core.items) {
            const auto weights = core.rows->weights(item);
            for (const auto [row, weight] : weights) totals_[row] += std::abs(Weight{weight});
            work_ += 12 + (4 * std::ssize(weights));
        }
        fields_.assign(core.rooms.size(), {});
        guards_.assign(1, 0);
        rooms_.assign(1, 0);
        space_ = 0;
        int used = 0;
        for (std::size_t row = 0; row < fields_.size(); ++row) {
            if (totals_[row] <= core.rooms[row]) continue;
            const auto room = static_cast<Word>(core.rooms[row]);
            const auto bits = static_cast<int>(std::bit_width(room));
            if (used + bits >= 64) {
                guards_.push_back(0);
                rooms_.push_back(0);
                used = 0;
            }
            fields_[row] = {static_cast<Index>(guards_.size()) - 1, used};
            guards_.back() |= Word{1} << (used + bits);
            rooms_.back() |= ((Word{1} << bits) | room) << used;
            used += bits + 1;
            space_ += core.prices[row] * core.rooms[row];
        }
        words_ = std::ssize(guards_);
        work_ += 50 + (2 * std::ssize(fields_)) + (count_ * words_);
    }

    void build_steps(const Core& core) {
        steps_.resize(count_);
        uses_.assign(2 * words_ * count_, 0);
        base_ = 0;
        for (Index at = 0; at < count_; ++at) {
            Word* const uses = uses_.data() + (2 * words_ * at);
            Weight size = 0;
            for (const auto [row, weight] : core.rows->weights(core.items[at])) {
                const auto [word, shift] = fields_[row];
                if (word == no_index) continue;
                const Weight use = std::min(std::abs(Weight{weight}), core.rooms[row] + 1);
                uses[(weight > 0 ? words_ : 0) + word] |= static_cast<Word>(use) << shift;
                size += core.prices[row] * weight;
                space_ += core.prices[row] * std::min(weight, 0);
            }
            const Ticks profit = core.profits[core.items[at]];
            steps_[at] = {size < 0 ? -profit : profit, std::abs(size), size >= 0};
            if (size >= 0) continue;
            std::swap_ranges(uses, uses + words_, uses + words_);
            base_ += profit;
            space_ -= size;
        }
    }

    void build_table(Weight width) {
        const auto bits = [](Weight number) {
            return static_cast<int>(std::bit_width(static_cast<Word>(number)));
        };
        Ticks total = 0;
        for (const Step& step : steps_) total += std::abs(step.gain);
        shift_ = bits(total / (max_layer_value / 2));
        if (space_ < 0) return;
        // Each of these operations rounds down, so sizes that fitted together still do.
        const int coarse = bits(space_ >> 30);
        const Weight factor = (width << 32) / ((space_ >> coarse) + 1);
        const auto scaled = [&](Weight size) { return ((size >> coarse) * factor) >> 32; };
        pieces_.resize(count_);
        for (Index at = 0; at < count_; ++at) {
            Step& step = steps_[at];
            step.size = step.size > space_ ? width : scaled(step.size);
            pieces_[count_ - 1 - at] = {static_cast<std::int32_t>(step.size),
                                        static_cast<std::int32_t>(-(-step.gain >> shift_))};
        }
        space_ = scaled(space_);
        table_.build(pieces_, Reach::at_most, space_, space_);
        work_ += table_.steps();
    }

    /// The most that the steps from `depth` on can gain.
    [[nodiscard]] Ticks rest(Index depth, Weight space) const {
        return table_.best(count_ - depth, space) * (Ticks{1} << shift_);
    }

    /// `Words` is their number, or 0 if that is not known to the compiler.
    template <std::ptrdiff_t Words>
    Ticks descend(Ticks& best, std::int64_t most_work, StopCheck* stop) {
        if (space_ < 0) return best;
        const std::ptrdiff_t words = Words == 0 ? words_ : Words;
        open_.resize(count_ + 2);
        rooms_.resize((count_ + 2) * words);
        path_.resize(count_ + 1);
        open_[0] = {base_ + rest(0, space_), base_, space_, 0, 0};
        std::ptrdiff_t top = 0;
        for (const std::int64_t end = work_ + most_work; top >= 0 && work_ < end;) {
            const std::int64_t slice = std::min<std::int64_t>(end - work_, 1 << 16);
            const std::int64_t cost = 7 + words;
            std::int64_t spent = 0;
            for (; top >= 0 && spent < slice; spent += cost) top = expand(top, words, best);
            work_ += spent;
            if (stop != nullptr && top >= 0 && stop->is_over(spent)) break;
        }
        Ticks bound = best;
        for (; top >= 0; --top) bound = std::max(bound, open_[top].bound);
        return bound;
    }

    /// Replaces the last open state by its children, the better one last. Returns the new last.
    std::ptrdiff_t expand(std::ptrdiff_t top, std::ptrdiff_t words, Ticks& best) {
        const State state = open_[top];
        if (state.bound <= best) return top - 1;
        path_[state.depth] = static_cast<std::uint8_t>(state.took);
        if (state.depth == count_) {
            best = state.profit;
            found_.assign(path_.begin() + 1, path_.end());
            return top - 1;
        }
        const Step step = steps_[state.depth];
        const Index depth = state.depth + 1;
        State first{state.profit + rest(depth, state.space), state.profit, state.space, depth, 0};
        State second{0, state.profit + step.gain, state.space - step.size, depth, 1};
        second.bound = second.profit + rest(depth, second.space);
        if (first.bound > second.bound) std::swap(first, second);
        const Word* const uses = uses_.data() + (2 * words * state.depth);
        Word* const rooms = rooms_.data() + (top * words);
        Word first_lost = 0;
        Word second_lost = 0;
        for (std::ptrdiff_t word = 0; word < words; ++word) {
            rooms[words + word] = rooms[word] - uses[(second.took * words) + word];
            rooms[word] -= uses[(first.took * words) + word];
            first_lost |= guards_[word] & ~rooms[word];
            second_lost |= guards_[word] & ~rooms[words + word];
        }
        if (first_lost != 0) first.bound = nothing;
        open_[top] = first;
        open_[top + 1] = second;
        return second_lost != 0 ? top : top + 1;
    }

    Index count_ = 0;
    std::ptrdiff_t words_ = 1;
    std::vector<Weight> totals_;
    std::vector<Field> fields_;
    std::vector<Word> guards_;
    std::vector<Step> steps_;
    std::vector<Word> uses_;  // for each step, the words if it is not taken, and those if it is
    Ticks base_ = 0;          // the profit if no step is taken
    Weight space_ = 0;        // the room in the weighted sum
    int shift_ = 0;
    std::vector<Piece> pieces_;
    ArrayLayers table_;
    std::vector<State> open_;
    std::vector<Word> rooms_;  // the words of each open state
    std::vector<std::uint8_t> path_;
    std::vector<std::uint8_t> found_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
