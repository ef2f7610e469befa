#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// The profile of items that all have the value 1: the best packing is the lightest that fit.
///
/// Lifting asks only near the current right-hand side, where the heaviest few items decide. So only
/// those are kept in order. Any lighter item joins an unsorted pile, at the cost of one comparison.
///
/// The packing at hand is the pile and the first `taken_` sorted items. All items together fit in
/// the capacity, because the heaviest is dropped when they do not: no packing could hold it.
class SortedProfile {
public:
    /// Makes room for so many calls of `add`.
    void start(Weight capacity, std::size_t items) {
        if (pile_.size() < items) {
            pile_.resize(items);
            sorted_.resize(items);
        }
        free_ = capacity;
        packed_ = 0;
        piled_ = taken_ = size_ = 0;
        kept_ = std::clamp<std::ptrdiff_t>(static_cast<std::ptrdiff_t>(items) / 256, 2, 8);
        pile_limit_ = -1;
    }

    State best(Weight room) {
        while (packed_ > room) {
            if (taken_ == 0) sort_more();
            packed_ -= sorted_[--taken_];
        }
        while (taken_ < size_ && sorted_[taken_] <= room - packed_) packed_ += sorted_[taken_++];
        return {packed_, piled_ + taken_};
    }

    void add(Weight weight) {
        if (weight > pile_limit_ || weight > free_) return add_near_top(weight);
        add_to_pile(weight);
    }

    /// Adds many light items to the pile at once, with the sums in the caller's registers.
    class Batch {
    public:
        explicit Batch(SortedProfile& profile)
            : end_(profile.pile_.data() + profile.piled_),
              limit_(profile.pile_limit_),
              free_(profile.free_) {}

        /// Returns false for an item that needs `SortedProfile::add`.
        bool try_add(Weight weight) {
            if (weight > limit_ || weight > free_) return false;
            *end_++ = weight;
            free_ -= weight;
            return true;
        }

        /// Returns the totals of the items added.
        State commit(SortedProfile& profile) const {
            const State added{profile.free_ - free_, end_ - profile.pile_.data() - profile.piled_};
            profile.piled_ += added.value;
            profile.packed_ += added.weight;
            profile.free_ = free_;
            return added;
        }

    private:
        Weight* end_;
        Weight limit_;
        Weight free_;
    };

    /// Whether inserting in order has come to cost more than a table's sweep.
    [[nodiscard]] bool is_crowded() const { return size_ > 512; }

    /// The lightest item that the last answer of `best` leaves out, or `unbounded`.
    [[nodiscard]] Weight next_weight() const {
        return taken_ < size_ ? sorted_[taken_] : unbounded;
    }

    /// Lists the states that answer for every room from `floor` on.
    void copy_states(Weight floor, std::vector<State>& out) {
        out.assign(1, best(std::max<Weight>(floor, 0)));
        for (std::ptrdiff_t at = taken_; at < size_; ++at) {
            const State next{out.back().weight + sorted_[at], out.back().value + 1};
            out.push_back(next);
        }
    }

    /// Calls `use(weight)` for each item that a best packing can hold.
    template <class Use>
    void for_each(const Use& use) const {
        std::for_each_n(pile_.begin(), piled_, use);
        std::for_each_n(sorted_.begin(), size_, use);
    }

private:
    void add_to_pile(Weight weight) {
        pile_[piled_++] = weight;
        packed_ += weight;
        free_ -= weight;
    }

    [[gnu::noinline]] void add_near_top(Weight weight) {
        if (weight > free_) {
            if (size_ == 0) sort_more();
            if (size_ == 0 || weight >= sorted_[size_ - 1]) return;
            free_ += sorted_[--size_];
            if (taken_ > size_) packed_ -= sorted_[--taken_];
            if (weight <= pile_limit_) return add_to_pile(weight);
        }
        free_ -= weight;
        std::ptrdiff_t at = size_++;
        for (; at > 0 && sorted_[at - 1] > weight; --at) sorted_[at] = sorted_[at - 1];
        sorted_[at] = weight;
        if (at <= taken_) {
            ++taken_;
            packed_ += weight;
        }
        if (taken_ > 3 * kept_) sort_fewer();
    }

    void sort_fewer() {
        const std::ptrdiff_t count = taken_ - kept_;
        pile_limit_ = sorted_[count];
        std::copy_n(sorted_.begin(), count, pile_.begin() + piled_);
        std::copy(sorted_.begin() + count, sorted_.begin() + size_, sorted_.begin());
        piled_ += count;
        taken_ -= count;
        size_ -= count;
    }

    /// Twice as many each time, so that this happens O(log n) times.
    [[gnu::noinline]] void sort_more() {
        kept_ = std::min(2 * kept_, std::ssize(pile_));
        const std::ptrdiff_t count = std::min(kept_, piled_);
        if (count == 0) return;
        const auto end = pile_.begin() + piled_;
        std::nth_element(pile_.begin(), end - count, end);
        std::sort(end - count, end);
        std::copy_backward(sorted_.begin(), sorted_.begin() + size_,
                           sorted_.begin() + size_ + count);
        std::copy(end - count, end, sorted_.begin());
        pile_limit_ = sorted_[0];
        piled_ -= count;
        taken_ += count;
        size_ += count;
    }

    std::vector<Weight> pile_;
    std::vector<Weight> sorted_;
    Weight pile_limit_ = -1;  // no piled item is heavier, and no sorted item is lighter
    Weight packed_ = 0;
    Weight free_ = 0;  // the capacity less the weight of all items
    std::ptrdiff_t piled_ = 0;
    std::ptrdiff_t taken_ = 0;
    std::ptrdiff_t size_ = 0;
    std::ptrdiff_t kept_ = 0;  // how many taken items stay sorted
};

}  // namespace exactlift::detail
