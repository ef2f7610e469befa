#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/packing/options.hpp"

namespace exactlift::detail {

/// Solves a 0-1 knapsack in the manner of Pisinger's MINKNAP. It starts from the greedy packing,
/// and lets items on both sides of the first one left out flip in turn, keeping the undominated
/// states whose linear bound can still beat the best packing.
class ExpandingCore {
public:
    /// Sorts the options, which need values > 0, and packs the best of them until one does not fit.
    void start(const Choices& choices, Weight capacity) {
        items_.clear();
        for (const Option& option : choices.options()) {
            const double ratio = option.weight == 0 ? std::numeric_limits<double>::max()
                                                    : static_cast<double>(option.value) /
                                                          static_cast<double>(option.weight);
            items_.push_back({ratio, &option});
        }
        std::ranges::sort(items_, [](const Item& a, const Item& b) { return a.ratio > b.ratio; });
        margin_ = choices.rounding_margin();
        greedy_ = {.excess = -capacity};
        for (split_ = 0; split_ < std::ssize(items_); ++split_) {
            if (option(split_).weight > -greedy_.excess) break;
            greedy_.excess += option(split_).weight;
            greedy_.value += option(split_).value;
        }
        removable_ = capacity + greedy_.excess;
    }

    /// The options by falling value per weight.
    [[nodiscard]] const Option& option(std::ptrdiff_t rank) const { return *items_[rank].option; }

    /// The value per weight of the first option left out.
    [[nodiscard]] double critical_ratio() const {
        return split_ < std::ssize(items_) ? items_[split_].ratio : 0;
    }

    /// Returns the optimum and adds its copies to `packing`, if that optimum is above `threshold`.
    /// Otherwise returns `threshold`.
    Value solve(Value threshold, std::span<Weight> packing, WorkMeter& meter) {
        best_ = greedy_;
        best_.value = std::max(threshold, greedy_.value);
        states_.assign(1, greedy_);
        history_.clear();
        flipped_.clear();
        best_block_ = 0;
        left_ = split_ - 1;
        right_ = split_;
        if (split_ == std::ssize(items_)) states_.clear();
        while (!states_.empty() && (left_ >= 0 || right_ < std::ssize(items_))) {
            if (right_ < std::ssize(items_)) expand(right_++, 1, meter);
            if (left_ >= 0) expand(left_--, -1, meter);
        }
        if (best_.value > threshold) write(packing);
        return best_.value;
    }

private:
    static constexpr std::size_t block = 64;

    struct Item {
        double ratio;
        const Option* option;
    };
    /// A state records its flips as bits; every 64 steps these move into `history_`.
    struct Flips {
        std::uint64_t bits = 0;
        std::ptrdiff_t earlier = -1;
    };
    struct CoreState {
        Weight excess = 0;  // over the capacity; it lies in [-capacity, capacity]
        Value value = 0;
        Flips flips{};
    };

    [[nodiscard]] bool can_improve(double bound) const {
        return bound + margin_ >= static_cast<double>(best_.value + 1);
    }

    [[nodiscard]] bool is_worth_flipping(const Option& item) const {
        const double ratio = critical_ratio();
        const double loss =
            static_cast<double>(item.value) - (ratio * static_cast<double>(item.weight));
        return can_improve(static_cast<double>(greedy_.value) -
                           (ratio * static_cast<double>(greedy_.excess)) - std::abs(loss));
    }

    void expand(std::ptrdiff_t rank, int sign, WorkMeter& meter) {
        const Option& item = option(rank);
        if (sign < 0) removable_ -= item.weight;
        if (!is_worth_flipping(item)) return;
        if (!flipped_.empty() && flipped_.size() % block == 0) archive();
        merge({sign * item.weight, sign * item.value},
              std::uint64_t{1} << (flipped_.size() % block));
        flipped_.push_back(rank);
        meter.spend(8 * std::ssize(states_));
        if (states_.size() > max_states / 2 || history_.size() > 4 * max_states) {
            exceed("the knapsack oracle passes the limit of ", max_states / 2, " states");
        }
    }

    void merge(State shift, std::uint64_t bit) {
        const double gain = right_ < std::ssize(items_) ? items_[right_].ratio : 0;
        const double loss = left_ >= 0 ? items_[left_].ratio : 0;
        spare_.clear();
        Value highest = -1;
        const auto offer = [&](const CoreState& state) {
            if (state.value <= highest || state.excess > removable_) return;
            highest = state.value;
            if (state.excess <= 0 && state.value > best_.value) {
                best_ = state;
                best_block_ = flipped_.size() / block;
            }
            const double slope = state.excess <= 0 ? gain : loss;
            const auto excess = static_cast<double>(state.excess);
            if (can_improve(static_cast<double>(state.value) - (slope * excess))) {
                spare_.push_back(state);
            }
        };
        auto own = states_.begin();
        for (const CoreState& base : states_) {
            if (shift.weight > 0 && base.excess > removable_ - shift.weight) break;
            const CoreState moved{base.excess + shift.weight,
                                  base.value + shift.value,
                                  {base.flips.bits | bit, base.flips.earlier}};
            for (; own != states_.end() && own->excess < moved.excess; ++own) offer(*own);
            if (own != states_.end() && own->excess == moved.excess && own->value >= moved.value) {
                continue;
            }
            offer(moved);
        }
        std::for_each(own, states_.end(), offer);
        std::swap(states_, spare_);
    }

    void archive() {
        for (CoreState& state : states_) {
            history_.push_back(state.flips);
            state.flips = {0, std::ssize(history_) - 1};
        }
    }

    void write(std::span<Weight> packing) const {
        for (std::ptrdiff_t rank = 0; rank < split_; ++rank) {
            packing[option(rank).item] += option(rank).copies;
        }
        Flips flips = best_.flips;
        for (std::size_t first = best_block_ * block;; first -= block) {
            for (std::size_t step = first; flips.bits != 0; ++step, flips.bits >>= 1U) {
                if ((flips.bits & 1U) == 0) continue;
                const Option& item = option(flipped_[step]);
                packing[item.item] += flipped_[step] < split_ ? -item.copies : item.copies;
            }
            if (flips.earlier < 0) return;
            flips = history_[flips.earlier];
        }
    }

    std::vector<Item> items_;
    std::ptrdiff_t split_ = 0;
    std::ptrdiff_t left_ = 0;   // the next item to try taking out
    std::ptrdiff_t right_ = 0;  // the next item to try putting in
    Weight removable_ = 0;      // the weight of the items up to left_
    double margin_ = 0;
    CoreState greedy_;
    CoreState best_;
    std::size_t best_block_ = 0;
    std::vector<CoreState> states_;
    std::vector<CoreState> spare_;
    std::vector<Flips> history_;
    std::vector<std::ptrdiff_t> flipped_;
};

}  // namespace exactlift::detail
