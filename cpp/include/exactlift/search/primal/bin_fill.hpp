#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "exactlift/search/bound/meter.hpp"
#include "exactlift/search/bound/volume_bound.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// Fills one bin after the other. Each gets the heaviest item left, and then the lighter ones that
/// leave the least room (Gupta and Ho; Fleszar and Hindi). With no steps to search for those, this
/// is first fit decreasing. With several resources, a second try takes the items whose sizes best
/// match the room that is left (the dot product of Panigrahy, Talwar, Uyeda and Wieder). Of the
/// classes, the one with the least cost per load is taken.
class BinFill {
public:
    /// Uses up bins and items of `left`, and appends to `out`. Items that fit nowhere stay in
    /// `left`. `steps` is for each bin. It drops to 0 once the meter says stop, so the work is
    /// always finished.
    void fill(const BinProblem& problem, Selection& left, std::int64_t steps, Fillings& out,
              Meter& meter) {
        start(problem, left);
        for (Index lead = alive_from(0); lead < std::ssize(order_); lead = alive_from(lead)) {
            Filling filling{best_bin(lead, steps), 0};
            if (meter.is_over(std::exchange(work_, 0))) steps = 0;
            if (filling.pattern.items.empty()) {
                next_[lead] = lead + 1;
                continue;
            }
            filling.times = left.bins[filling.pattern.bin_class];
            for (const auto [at, count] : filling.pattern.items) {
                filling.times = std::min(filling.times, left.items[order_[at]] / count);
            }
            left.bins[filling.pattern.bin_class] -= filling.times;
            if (left.bins[filling.pattern.bin_class] == 0) {
                std::erase(classes_, filling.pattern.bin_class);
            }
            for (auto& [at, count] : filling.pattern.items) {
                left.items[order_[at]] -= filling.times * count;
                if (left.items[order_[at]] == 0) next_[at] = at + 1;
                at = order_[at];
            }
            std::ranges::sort(filling.pattern.items);
            out.push_back(std::move(filling));
        }
    }

private:
    void start(const BinProblem& problem, const Selection& left) {
        problem_ = &problem;
        left_ = &left;
        order_.clear();
        for (Index type = 0; type < problem.type_count(); ++type) {
            if (left.items[type] > 0) order_.push_back(type);
        }
        std::ranges::stable_sort(order_, {},
                                 [&](Index type) { return -problem.types[type].weight; });
        weights_.clear();
        for (const Index type : order_) weights_.push_back(problem.types[type].weight);
        next_.resize(order_.size() + 1);
        std::iota(next_.begin(), next_.end(), 0);
        lightest_ = static_cast<Index>(order_.size()) - 1;
        barred_.assign(problem.types.size(), 0);
        classes_.clear();
        for (Index at = 0; at < problem.class_count(); ++at) {
            if (left.bins[at] > 0) classes_.push_back(at);
        }
        std::ranges::stable_sort(classes_, {}, [&](Index at) {
            const BinClass& bins = problem.classes[at];
            return std::pair(rate(bins, bins.capacity), bins.capacity);
        });
        work_ = 40 * std::int64_t{problem.type_count()};
    }

    static double rate(const BinClass& bins, Weight load) {
        return static_cast<double>(bins.cost) / static_cast<double>(std::max<Weight>(load, 1));
    }

    /// The first position from `at` on whose type has copies left.
    Index alive_from(Index at) {
        while (next_[at] != at) at = next_[at] = next_[next_[at]];
        return at;
    }

    Index first_fitting(Index from, Weight room) {
        const auto fits = std::partition_point(weights_.begin() + from, weights_.end(),
                                               [&](Weight weight) { return weight > room; });
        return alive_from(static_cast<Index>(fits - weights_.begin()));
    }

    /// Skips what the chosen items bar or leave no room for. Among very many types, it takes longer
    /// and longer strides, and may miss some.
    Index first_welcome(Index from, Weight room) {
        constexpr Index misses_per_stride = 64;
        const auto end = static_cast<Index>(order_.size());
        Index at = first_fitting(from, room);
        for (Index stride = 1, misses = 1; at < end;) {
            const Sizes& sizes = problem_->types[order_[at]].sizes;
            if (barred_[order_[at]] == 0 && fits_in(sizes, rooms_)) break;
            work_ += sizes.empty() ? 1 : 6;
            if (!sizes.empty() && ++misses % misses_per_stride == 0) stride *= 2;
            at = alive_from(std::min(at + stride, end));
        }
        return at;
    }

    /// Its items are positions in order_.
    Pattern best_bin(Index lead, std::int64_t steps) {
        constexpr int most_classes = 16;
        while (next_[lightest_] != lightest_) --lightest_;
        Pattern best;
        std::pair<double, Weight> best_score;
        int tried = 0;
        for (const Index at : classes_) {
            const BinClass& bins = problem_->classes[at];
            if (problem_->copies_in(order_[lead], bins) == 0) continue;
            if (tried > 0 && best_score <= std::pair(rate(bins, bins.capacity), Weight{0})) break;
            least_room_ = bins.capacity;
            steps_left_ = steps;
            rooms_ = bins.capacities;
            take(lead, bins.capacity);
            work_ += 20 * (steps - steps_left_ + 4);
            if (!rooms_.empty() && least_room_ > 0) fill_evenly(lead, bins, steps);
            const std::pair score(rate(bins, bins.capacity - least_room_), least_room_);
            if (tried == 0 || score < best_score) {
                best_score = score;
                best = {at, best_items_};
            }
            if (++tried == most_classes) break;
        }
        return best;
    }

    [[nodiscard]] bool is_done() const { return least_room_ == 0 || steps_left_ < 0; }

    /// Tries each number of copies from position `at`, with the best of the lighter items.
    void take(Index at, Weight room) {
        const Index type = order_[at];
        const std::vector<Index>& apart = problem_->types[type].apart;
        for (const Index other : apart) ++barred_[other];
        work_ += std::ssize(apart);
        Count count = barred_[type] > 0 ? 1 : left_->items[type];
        if (count > 1) count = std::min(count, room / weights_[at]);
        const Sizes& sizes = problem_->types[type].sizes;
        count = copies_fitting(sizes, rooms_, count);
        chosen_.push_back({at, 0});
        for (; count > 0; --count) {
            chosen_.back().count = static_cast<Index>(count);
            --steps_left_;
            add_sizes(rooms_, sizes, -count);
            extend(at + 1, room - (count * weights_[at]));
            add_sizes(rooms_, sizes, count);
            if (is_done()) break;
        }
        chosen_.pop_back();
        for (const Index other : apart) --barred_[other];
    }

    void extend(Index from, Weight room) {
        constexpr std::size_t deepest = 128;
        if (chosen_.size() >= deepest) return extend_greedily(from, room);
        bool is_extended = false;
        for (Index at = first_welcome(from, room); at < std::ssize(order_);) {
            is_extended = true;
            take(at, room);
            if (is_done()) return;
            // A lighter item can only do better if there is room for another beside it.
            at = first_welcome(at + 1, room - weights_[lightest_]);
        }
        if (!is_extended) keep_if_fuller(room);
    }

    /// Takes whatever fits, with no recursion.
    void extend_greedily(Index from, Weight room) {
        const std::size_t before = chosen_.size();
        for (Index at = first_welcome(from, room); at < std::ssize(order_);
             at = first_welcome(at + 1, room)) {
            --steps_left_;
            room -= choose(at, most_copies(at, room));
        }
        keep_if_fuller(room);
        while (chosen_.size() > before) undo_choice();
    }

    /// Leaves the last two items or so to the search, if that has steps.
    void fill_evenly(Index lead, const BinClass& bins, std::int64_t steps) {
        Weight room = bins.capacity;
        for (Index at = lead; at < std::ssize(order_); at = best_match(lead, room, bins)) {
            if (steps > 0 && at != lead && room < 3 * weights_[at]) break;
            room -= choose(at, (most_copies(at, room) + 1) / 2);
        }
        steps_left_ = steps;
        extend(lead + 1, room);
        work_ += 20 * (steps - steps_left_);
        while (!chosen_.empty()) undo_choice();
    }

    /// Of a sample of the types that fit. It is the end of order_ if there is none.
    Index best_match(Index from, Weight room, const BinClass& bins) {
        constexpr Index sample = 48;
        const auto end = static_cast<Index>(order_.size());
        shares_.resize(rooms_.size());
        for (std::size_t at = 0; at < rooms_.size(); ++at) {
            const double capacity = real(bins.capacities[at] + 1);
            shares_[at] = real(rooms_[at]) / capacity / capacity;
        }
        const Index first = first_fitting(from, room);
        const Index stride = ((end - first) / sample) + 1;
        std::pair<double, Index> best{-1, end};
        for (Index at = first; at < end; at = alive_from(std::min(at + stride, end))) {
            const Sizes& sizes = problem_->types[order_[at]].sizes;
            work_ += 10 + std::ssize(sizes);
            if (barred_[order_[at]] > 0 || !fits_in(sizes, rooms_)) continue;
            double match = 0;
            for (std::size_t of = 0; of < sizes.size(); ++of)
                match += shares_[of] * real(sizes[of]);
            if (match > best.first) best = {match, at};
        }
        return best.second;
    }

    [[nodiscard]] Count most_copies(Index at, Weight room) const {
        const Index type = order_[at];
        const Count copies = std::min(left_->items[type], problem_->copies_in(type, room));
        return copies_fitting(problem_->types[type].sizes, rooms_, copies);
    }

    /// Returns their weight. The type is then barred, with those that it avoids.
    Weight choose(Index at, Count count) {
        const ItemType& item = problem_->types[order_[at]];
        ++barred_[order_[at]];
        for (const Index other : item.apart) ++barred_[other];
        add_sizes(rooms_, item.sizes, -count);
        chosen_.push_back({at, static_cast<Index>(count)});
        return count * item.weight;
    }

    void undo_choice() {
        const auto [at, count] = chosen_.back();
        const ItemType& item = problem_->types[order_[at]];
        --barred_[order_[at]];
        for (const Index other : item.apart) --barred_[other];
        add_sizes(rooms_, item.sizes, count);
        chosen_.pop_back();
    }

    void keep_if_fuller(Weight room) {
        if (room >= least_room_) return;
        least_room_ = room;
        best_items_ = chosen_;
    }

    const BinProblem* problem_ = nullptr;
    const Selection* left_ = nullptr;
    std::vector<Index> order_;  ///< the types, by falling weight
    std::vector<Weight> weights_;
    std::vector<Index>
        next_;  ///< a position itself while its type has copies left, else a later one
    Index lightest_ = 0;
    std::vector<Index> classes_;  ///< that have bins left, by rising cost per capacity
    std::vector<Index> barred_;
    std::vector<Copies> chosen_;
    Sizes rooms_;  ///< what those leave of each resource
    std::vector<Copies> best_items_;
    std::vector<double> shares_;
    Weight least_room_ = 0;
    std::int64_t steps_left_ = 0;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::bins
