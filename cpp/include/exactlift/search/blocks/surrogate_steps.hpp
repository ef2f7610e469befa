#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/profile/layers.hpp"
#include "exactlift/search/blocks/sparse_knapsack.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Some items of a knapsack with several rows, as steps from one partial packing to the next.
///
/// A state is a few 64-bit words, and a step adds a number to each. The first word holds the profit
/// and the space left in one weighted sum of the rows, the surrogate row of Glover. The others hold
/// the room in each row, below a guard bit that an overdraft clears, and a bit for each item.
///
/// A table on the surrogate row bounds what the later steps can earn. A packing that fits the rows
/// fits their sum, also with its sizes rounded down, and profits are rounded up.
class SurrogateSteps {
public:
    using Word = std::uint64_t;

    struct Core {
        const SparseKnapsack* rows = nullptr;
        /// In the order in which they are decided.
        std::span<const Index> items;
        std::span<const Ticks> profits;
        /// What the other items leave, >= 0, and what they earn.
        std::span<const Weight> rooms;
        Ticks sure = 0;
        /// The rows' weights in the sum, >= 0. No weighted sum of sizes may pass 2^61.
        std::span<const Ticks> prices;
    };

    /// The table gets about `width` entries for each item. Returns false if the core is too large.
    bool prepare(const Core& core, Weight width) {
        size_ = static_cast<Index>(core.items.size());
        place_rows(core);
        if (size_ * words() > most_entries / 4) return false;
        build_changes(core);
        build_table(std::clamp<Weight>(most_entries / (size_ + 1), 1, width));
        return true;
    }

    void find_unfinished_rows(const Core& core) {
        unfinished_.resize((size_ + 1) * words());
        std::ranges::copy(guards_, &unfinished_[size_ * words()]);
        for (Index step = size_ - 1; step >= 0; --step) {
            Word* const own = &unfinished_[step * words()];
            std::copy_n(own + words(), words(), own);
            for (const Entry entry : core.rows->weights(core.items[step])) {
                const Index field = fields_[entry.index];
                own[field / 64] |= ((Word{1} << field_bits(core.rooms[entry.index])) - 1)
                                   << (field % 64);
            }
        }
    }

    [[nodiscard]] Index size() const { return size_; }
    [[nodiscard]] std::ptrdiff_t words() const { return std::ssize(guards_); }
    [[nodiscard]] std::span<const Word> start() const { return start_; }
    [[nodiscard]] std::span<const Word> guards() const { return guards_; }
    /// The words to add if the step's item is out, and then those if it is in.
    [[nodiscard]] const Word* changes(Index step) const { return &changes_[2 * words() * step]; }
    /// What that adds to a state's rounded profit.
    [[nodiscard]] Value gain(Index step, Index value) const {
        return static_cast<Value>(changes(step)[value * words()] + (Word{1} << 31U)) >> 32;
    }
    /// After `find_unfinished_rows`: the guards, and the rooms that this step or a later one
    /// changes.
    [[nodiscard]] const Word* unfinished(Index step) const { return &unfinished_[words() * step]; }
    /// By the space left: the most that the steps from this one on can earn.
    [[nodiscard]] const std::int32_t* rest(Index step) const { return table_.layer(size_ - step); }

    static Value profit(const Word* state) { return static_cast<Value>(*state) >> 32; }
    static Value bound(Word head, const std::int32_t* rest) {
        return profit(&head) + rest[std::max(static_cast<std::int32_t>(head), -1)];
    }
    [[nodiscard]] Value bound(const Word* state, Index step) const {
        return bound(*state, rest(step));
    }

    /// Calls `use(step)` for each step whose item is in.
    template <class Use>
    void for_each_in(const Word* state, const Use& use) const {
        for (Index first = -(first_mark_ % 64); first < size_; first += 64) {
            Word marks = state[(first_mark_ + first) / 64] & (~Word{0} << std::max(-first, 0));
            for (; marks != 0; marks &= marks - 1) use(first + std::countr_zero(marks));
        }
    }

    /// A packing that earns more than `ticks` has a rounded profit above this.
    [[nodiscard]] Value narrowed(Ticks ticks) const {
        return std::max<Value>((ticks - base_) >> shift_, -(max_layer_value / 2) - size_ - 1);
    }
    [[nodiscard]] Ticks widened(Value value) const {
        return base_ + (value * (Ticks{1} << shift_));
    }
    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    static constexpr std::ptrdiff_t most_entries = 1 << 21;

    /// What an item adds when it has the `value` at which its size in the sum is >= 0.
    struct Step {
        Ticks gain = 0;
        Weight size = 0;
        bool value = true;
    };

    static int bits(Weight number) {
        return static_cast<int>(std::bit_width(static_cast<Word>(number)));
    }

    static int field_bits(Weight room) { return std::max(bits(room), 1); }

    /// Only rows that the items can overdraw get a field. No guard is the lowest bit of its word.
    void place_rows(const Core& core) {
        totals_.assign(core.rooms.size(), 0);
        for (const Index item : core.items) {
            const auto weights = core.rows->weights(item);
            for (const auto [row, weight] : weights) totals_[row] += std::abs(Weight{weight});
            work_ += 12 + (4 * std::ssize(weights));
        }
        fields_.assign(core.rooms.size(), 0);
        guards_.assign(2, 0);
        start_.assign(2, 0);
        space_ = 0;
        Index next = 64;
        for (std::size_t row = 0; row < fields_.size(); ++row) {
            const Weight room = core.rooms[row];
            if (totals_[row] <= room) continue;
            const int width = field_bits(room);
            if (next + width >= 64 * words()) {
                next = 64 * static_cast<Index>(words());
                guards_.push_back(0);
                start_.push_back(0);
            }
            fields_[row] = next;
            const Word guard = Word{1} << width;
            guards_.back() |= guard << (next % 64);
            start_.back() |= (guard | static_cast<Word>(room)) << (next % 64);
            next += width + 1;
            space_ += core.prices[row] * room;
        }
        first_mark_ = next;
        guards_.resize(((next + size_) / 64) + 1);
        start_.resize(guards_.size());
        work_ += 50 + (2 * std::ssize(fields_)) + (size_ * words());
    }

    void build_changes(const Core& core) {
        steps_.resize(size_);
        changes_.assign(2 * words() * size_, 0);
        base_ = core.sure;
        for (Index at = 0; at < size_; ++at) {
            Word* const out = &changes_[2 * words() * at];
            Word* const in = out + words();
            Weight size = 0;
            for (const auto [row, weight] : core.rows->weights(core.items[at])) {
                const Index field = fields_[row];
                if (field == 0) continue;
                const Weight use = std::min(std::abs(Weight{weight}), core.rooms[row] + 1);
                (weight > 0 ? in : out)[field / 64] -= static_cast<Word>(use) << (field % 64);
                size += core.prices[row] * weight;
                space_ += core.prices[row] * std::min(weight, 0);
            }
            in[(first_mark_ + at) / 64] += Word{1} << ((first_mark_ + at) % 64);
            const Ticks profit = core.profits[core.items[at]];
            steps_[at] = {size < 0 ? -profit : profit, std::abs(size), size >= 0};
            base_ += size < 0 ? profit : 0;
            space_ -= std::min<Weight>(size, 0);
        }
    }

    void build_table(Weight width) {
        Ticks total = 0;
        for (const Step& step : steps_) total += std::abs(step.gain);
        shift_ = bits(total / (max_layer_value / 2));
        // Each of these operations rounds down, so sizes that fitted together still do.
        const Weight space = std::max<Weight>(space_, 0);
        const int coarse = bits(space >> 30);
        const Weight factor = (width << 32) / ((space >> coarse) + 1);
        const auto scaled = [&](Weight size) { return ((size >> coarse) * factor) >> 32; };
        pieces_.resize(size_);
        for (Index at = 0; at < size_; ++at) {
            const Step step = steps_[at];
            const Weight size = step.size > space ? width : scaled(step.size);
            const Value gain = -(-step.gain >> shift_);
            pieces_[size_ - 1 - at] = {static_cast<std::int32_t>(size),
                                       static_cast<std::int32_t>(gain)};
            changes_[((2 * at) + (step.value ? 1 : 0)) * words()] =
                static_cast<Word>((gain << 32) - size);
        }
        start_[0] = static_cast<Word>(space_ < 0 ? -1 : scaled(space));
        table_.build(pieces_, Reach::at_most, scaled(space), scaled(space));
        work_ += table_.steps();
    }

    Index size_ = 0;
    std::vector<Weight> totals_;
    std::vector<Index> fields_;  // for each row, the first bit of its room in a state
    Index first_mark_ = 0;       // and that of the items
    std::vector<Word> guards_;
    std::vector<Word> start_;
    std::vector<Word> changes_;
    std::vector<Word> unfinished_;
    std::vector<Step> steps_;
    Ticks base_ = 0;    // the profit when no step adds anything
    Weight space_ = 0;  // and the room in the weighted sum then
    int shift_ = 0;
    std::vector<Piece> pieces_;
    ArrayLayers table_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
