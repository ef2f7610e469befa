#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/bound/meter.hpp"
#include "exactlift/search/bound/volume_bound.hpp"
#include "exactlift/search/primal/random_generator.hpp"
#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

/// A local search over bins that are never overfull, and a pool of items that are not packed yet. A
/// move swaps up to two items of a bin for up to two of the pool that are more urgent, as in the
/// search of Buljubasic and Vasquez. When no move is left, the items in the pool become more
/// urgent.
class BinSwaps {
public:
    /// Tries to pack the items of `left` into the fillings and the bins of `left`, and updates
    /// both.
    void pack(const BinProblem& problem, Fillings& fillings, Selection& left,
              std::int64_t most_work, RandomGenerator& random, Meter& meter) {
        start(problem, fillings, left, random);
        const auto largest = static_cast<double>(problem.largest_capacity());
        for (const ItemType& item : problem.types) {
            const auto weight = static_cast<double>(item.weight);
            urgency_.push_back(weight * (1 + (heavy_bonus * weight / largest)));
        }
        for (const std::int64_t end = meter.total() + most_work; !pool_.empty();) {
            const bool has_moved = sweep(end, meter);
            if (meter.total() >= end || meter.is_over(0)) break;
            if (has_moved) continue;
            for (const Index type : pool_) {
                const auto weight = static_cast<double>(problem.types[type].weight);
                urgency_[type] += most_raise * weight * random.uniform();
            }
        }
        finish(fillings, left);
    }

    /// Swaps optional items of `left` in while that lowers the penalties.
    void improve(const BinProblem& problem, Fillings& fillings, Selection& left,
                 std::int64_t most_work, RandomGenerator& random, Meter& meter) {
        start(problem, fillings, left, random);
        const auto dearest = static_cast<double>(problem.dearest());
        for (const ItemType& item : problem.types) {
            urgency_.push_back(item.least > 0 ? 2 * dearest : static_cast<double>(item.penalty));
        }
        const std::int64_t end = meter.total() + most_work;
        while (!pool_.empty() && sweep(end, meter)) continue;
        finish(fillings, left);
    }

private:
    /// An item's urgency starts at its weight, plus up to this share for being heavy.
    static constexpr double heavy_bonus = 0.1;
    /// It rises by up to this share of the weight at a time.
    static constexpr double most_raise = 0.1;

    struct Bin {
        Index bin_class = 0;
        Weight room = 0;
        Sizes rooms{};
        std::vector<Index> items{};
    };

    /// Up to two items, by their positions in a bin or in the pool.
    struct Group {
        Weight weight = 0;
        double urgency = 0;
        std::array<Index, 2> at{-1, -1};
    };

    void start(const BinProblem& problem, const Fillings& fillings, const Selection& left,
               RandomGenerator& random) {
        problem_ = &problem;
        random_ = &random;
        bins_.clear();
        pool_.clear();
        urgency_.clear();
        for (const auto& [pattern, times] : fillings) {
            Bin bin{pattern.bin_class,
                    problem.classes[pattern.bin_class].capacity - problem.load(pattern),
                    problem.rooms(pattern)};
            for (const auto [type, count] : pattern.items)
                bin.items.insert(bin.items.end(), count, type);
            bins_.insert(bins_.end(), times, bin);
        }
        for (Index at = 0; at < problem.class_count(); ++at) {
            bins_.insert(bins_.end(), left.bins[at],
                         {at, problem.classes[at].capacity, problem.classes[at].capacities});
        }
        for (Index type = 0; type < problem.type_count(); ++type) {
            pool_.insert(pool_.end(), left.items[type], type);
        }
        work_ = 200 * std::ssize(bins_);
    }

    void finish(Fillings& fillings, Selection& left) {
        fillings.clear();
        std::ranges::fill(left.bins, 0);
        std::ranges::fill(left.items, 0);
        for (const Index type : pool_) ++left.items[type];
        for (Bin& bin : bins_) {
            Pattern pattern{bin.bin_class};
            std::ranges::sort(bin.items);
            for (const Index type : bin.items) pattern.add(type, 1);
            if (pattern.items.empty()) {
                ++left.bins[bin.bin_class];
            } else if (!fillings.empty() && fillings.back().pattern == pattern) {
                ++fillings.back().times;
            } else {
                fillings.push_back({std::move(pattern)});
            }
        }
    }

    /// Lists the single items and the pairs. Of many items, it takes some at random.
    void list_groups(std::vector<Index>& items, std::size_t singles, std::vector<Group>& groups) {
        constexpr std::size_t paired = 8;
        singles = std::min(singles, items.size());
        for (std::size_t at = 0; items.size() > paired && at < singles; ++at) {
            if (at == paired && singles == items.size()) break;
            std::swap(items[at], items[at + random_->below(items.size() - at)]);
        }
        groups.clear();
        for (std::size_t at = 0; at < singles; ++at) {
            groups.push_back({problem_->types[items[at]].weight,
                              urgency_[items[at]],
                              {static_cast<Index>(at), -1}});
        }
        for (Index second = 1; std::cmp_less(second, std::min(singles, paired)); ++second) {
            for (Index first = 0; first < second; ++first) {
                groups.push_back({groups[first].weight + groups[second].weight,
                                  groups[first].urgency + groups[second].urgency,
                                  {second, first}});
            }
        }
        work_ += 6 * std::ssize(groups);
    }

    void list_pool() {
        list_groups(pool_, 48, offers_);
        std::erase_if(offers_, [&](const Group& group) {
            return group.at[1] >= 0 && problem_->are_apart(pool_[group.at[0]], pool_[group.at[1]]);
        });
        std::ranges::stable_sort(offers_, {}, [](const Group& group) { return -group.urgency; });
        work_ += 30 * std::ssize(offers_);
        if (problem_->resource_count() == 0) return;
        offered_sizes_.clear();
        for (const Group& offer : offers_) {
            space_.assign(problem_->resource_count(), 0);
            add_group(space_, offer, pool_, 1);
            offered_sizes_.insert(offered_sizes_.end(), space_.begin(), space_.end());
        }
        work_ += 2 * std::ssize(offered_sizes_);
    }

    /// Offers the pool to each bin once. Returns whether any took something, and there is time
    /// left.
    bool sweep(std::int64_t end, Meter& meter) {
        bool has_moved = false;
        list_pool();
        const std::size_t first = bins_.empty() ? 0 : random_->below(bins_.size());
        for (std::size_t step = 0; step < bins_.size() && !pool_.empty(); ++step) {
            const std::size_t at = first + step;
            if (swap_into(bins_[at < bins_.size() ? at : at - bins_.size()])) {
                has_moved = true;
                list_pool();
            }
            if (meter.is_over(std::exchange(work_, 0)) || meter.total() >= end) return false;
        }
        meter.is_over(std::exchange(work_, 0) + 50);
        return has_moved;
    }

    void add_group(Sizes& sum, const Group& group, const std::vector<Index>& items,
                   Count count) const {
        for (const Index at : group.at) {
            if (at >= 0) add_sizes(sum, problem_->types[items[at]].sizes, count);
        }
    }

    /// Whether the offer fits in space_.
    [[nodiscard]] bool has_space(const Group& in) {
        const Weight* const sizes =
            offered_sizes_.data() + ((&in - offers_.data()) * std::ssize(space_));
        work_ += 3;
        for (std::size_t at = 0; at < space_.size(); ++at) {
            if (sizes[at] > space_[at]) return false;
        }
        return true;
    }

    [[nodiscard]] bool is_welcome(const Bin& bin, const Group& in, const Group& out) {
        for (const Index from : in.at) {
            if (from < 0 || problem_->types[pool_[from]].apart.empty()) continue;
            work_ += 8 * std::ssize(bin.items);
            for (Index at = 0; at < std::ssize(bin.items); ++at) {
                const bool stays = at != out.at[0] && at != out.at[1];
                if (stays && problem_->are_apart(pool_[from], bin.items[at])) return false;
            }
        }
        return true;
    }

    bool swap_into(Bin& bin) {
        list_groups(bin.items, 24, outs_);
        outs_.emplace_back();
        double best_gain = 1e-6;
        const Group* best_in = nullptr;
        const Group* best_out = nullptr;
        const bool has_sizes = !bin.rooms.empty();
        for (const Group& out : outs_) {
            if (has_sizes) {
                space_ = bin.rooms;
                add_group(space_, out, bin.items, 1);
                work_ += 8 + std::ssize(space_);
            }
            for (const Group& in : offers_) {
                if (in.urgency - out.urgency <= best_gain) break;
                ++work_;
                if (in.weight > bin.room + out.weight || (has_sizes && !has_space(in)) ||
                    !is_welcome(bin, in, out))
                    continue;
                best_gain = in.urgency - out.urgency;
                best_in = &in;
                best_out = &out;
            }
        }
        if (best_in == nullptr) return false;
        bin.room += best_out->weight - best_in->weight;
        add_group(bin.rooms, *best_out, bin.items, 1);
        add_group(bin.rooms, *best_in, pool_, -1);
        // The later position goes first, and what is appended does not move the earlier ones.
        const auto transfer = [](const Group& group, std::vector<Index>& from,
                                 std::vector<Index>& to) {
            for (const Index at : group.at) {
                if (at < 0) continue;
                to.push_back(from[at]);
                from[at] = from.back();
                from.pop_back();
            }
        };
        transfer(*best_out, bin.items, pool_);
        transfer(*best_in, pool_, bin.items);
        return true;
    }

    const BinProblem* problem_ = nullptr;
    RandomGenerator* random_ = nullptr;
    std::vector<Bin> bins_;
    std::vector<Index> pool_;
    std::vector<double> urgency_;        ///< for each type
    std::vector<Group> offers_;          ///< from the pool, most urgent first
    std::vector<Weight> offered_sizes_;  ///< of each offer in turn
    std::vector<Group> outs_;
    Sizes space_;  ///< in a bin without one of its groups
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::bins
