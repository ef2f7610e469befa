#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/lifter.hpp"
#include "exactlift/separation/face.hpp"
#include "exactlift/separation/seeds.hpp"

namespace exactlift::detail {

/// Looks for violated inequalities on a face by lifting seeds whose coefficients are all 1.
///
/// The items are ranked in a few ways. Each ranking gives a minimal cover (Crowder, Johnson and
/// Padberg; Kaparis and Letchford), the same cover with its leading items fixed and lifted down,
/// and the prefixes that stop just short of the capacity or just past it, which lift to
/// inequalities like Weismantel's extended weight inequalities. Items are lifted by falling value.
class CoverSearch {
public:
    void search(const Face& face, Workspace& lifter, const LiftOptions& options, BestSeeds& seeds) {
        const Knapsack knapsack = face.knapsack.view();
        const auto weight = [&](Index item) { return static_cast<double>(knapsack.weights[item]); };
        const auto gap = [&](Index item) {
            return static_cast<double>(knapsack.bound(item)) - face.point[item];
        };
        const auto lift = [&](std::span<const Index> items, std::size_t fixed) {
            const Seed seed = make_seed(knapsack, items, fixed);
            seeds.offer(lifter.lift(knapsack, seed, options), face.point);
        };
        const auto try_ranking = [&](const auto& key) {
            rank(knapsack.size(), key);
            const std::size_t fitting = fitting_prefix(knapsack);
            if (fitting == ranking_.size()) return;
            find_minimal_cover(knapsack, fitting + 1);
            lift(cover_, 0);
            if (cover_.size() > 2) lift(cover_, cover_.size() - 2);
            if (cover_.size() > 3) lift(cover_, (cover_.size() - 2) / 2);
            for (const std::size_t length : {fitting - 1, fitting, fitting + 2}) {
                if (length > 0 && length <= ranking_.size()) lift({ranking_.data(), length}, 0);
            }
        };
        try_ranking([](Index) { return 0.0; });
        try_ranking([&](Index item) { return gap(item) / (weight(item) + 1); });
        try_ranking([&](Index item) { return -face.point[item] * weight(item); });
    }

private:
    /// By rising key; ties stay in the face's order, which is by falling value.
    template <class Key>
    void rank(Index size, const Key& key) {
        keyed_.clear();
        for (Index item = 0; item < size; ++item) keyed_.emplace_back(key(item), item);
        std::ranges::sort(keyed_);
        ranking_.clear();
        for (const auto& entry : keyed_) ranking_.push_back(entry.second);
    }

    static Weight full_weight(const Knapsack& knapsack, Index item) {
        return knapsack.bound(item) * knapsack.weights[item];
    }

    /// Keeps the first item of each group in the ranking, and returns how many
    /// items fit from the front.
    std::size_t fitting_prefix(const Knapsack& knapsack) {
        marked_.assign(knapsack.groups.size(), false);
        std::erase_if(ranking_, [&](Index item) {
            const Index group = knapsack.group_of(item);
            if (group == no_group) return false;
            const bool repeated = marked_[group];
            marked_[group] = true;
            return repeated;
        });
        room_ = knapsack.capacity;
        std::size_t count = 0;
        for (; count < ranking_.size() && full_weight(knapsack, ranking_[count]) <= room_;
             ++count) {
            room_ -= full_weight(knapsack, ranking_[count]);
        }
        return count;
    }

    /// Takes items out of the prefix while it stays a cover, the least valuable first.
    void find_minimal_cover(const Knapsack& knapsack, std::size_t length) {
        cover_.assign(ranking_.data(), ranking_.data() + length);
        Weight excess = full_weight(knapsack, cover_.back()) - room_;
        std::ranges::sort(cover_, std::greater{});
        std::erase_if(cover_, [&](Index item) {
            if (full_weight(knapsack, item) >= excess) return false;
            excess -= full_weight(knapsack, item);
            return true;
        });
        std::ranges::reverse(cover_);
    }

    /// The first `fixed` items are lifted down, after the items outside are lifted up.
    Seed make_seed(const Knapsack& knapsack, std::span<const Index> items, std::size_t fixed) {
        marked_.assign(knapsack.weights.size(), false);
        for (const Index item : items) marked_[item] = true;
        order_.clear();
        for (Index item = 0; item < knapsack.size(); ++item) {
            if (!marked_[item]) order_.push_back(item);
        }
        const auto ones = items.first(fixed);
        order_.insert(order_.end(), ones.rbegin(), ones.rend());
        return {.items = items.subspan(fixed), .ones = ones, .order = order_};
    }

    std::vector<std::pair<double, Index>> keyed_;
    std::vector<Index> ranking_;
    std::vector<Index> cover_;
    std::vector<Index> order_;
    std::vector<bool> marked_;
    Weight room_ = 0;  // what the fitting prefix leaves
};

}  // namespace exactlift::detail
