#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/rows/row.hpp"

namespace exactlift::detail {

/// The model's set-packing rows, as the source of groups for its other rows.
class Cliques {
public:
    explicit Cliques(Index columns) : memberships_(columns) {}

    /// Records the knapsack if it allows at most one of its binary items to be 1.
    void offer(const RowKnapsack& row, std::span<const Column> columns) {
        const Knapsack knapsack = row.knapsack.view();
        if (knapsack.size() < 2 || std::ranges::min(knapsack.weights) <= knapsack.capacity / 2) {
            return;
        }
        for (const Literal& literal : row.literals) {
            auto& known = memberships_[literal.column];
            if (columns[literal.column].is_binary() && known.size() < cliques_per_column) {
                known.push_back({count_, literal.sign});
            }
        }
        ++count_;
    }

    /// Partitions the row's items into groups, the largest cliques first.
    void assign_groups(RowKnapsack& row) {
        members_.clear();
        for (Index item = 0; item < std::ssize(row.literals); ++item) {
            for (const auto [clique, sign] : memberships_[row.literals[item].column]) {
                members_.push_back({clique, item, sign != row.literals[item].sign});
            }
        }
        std::ranges::sort(members_, {}, [](Member m) { return std::pair(m.clique, m.item); });
        std::vector<std::span<const Member>> shared;
        for (auto first = members_.begin(); first != members_.end();) {
            const auto end = std::find_if(first, members_.end(),
                                          [&](Member m) { return m.clique != first->clique; });
            if (end - first > 1) shared.emplace_back(first, end);
            first = end;
        }
        std::ranges::stable_sort(shared, [](auto a, auto b) { return a.size() > b.size(); });

        std::vector<Index>& groups = row.knapsack.groups;
        groups.assign(row.literals.size(), no_group);
        for (const auto clique : shared) {
            group_.clear();
            for (const Member member : clique) {
                if (groups[member.item] == no_group) group_.push_back(member);
            }
            if (group_.size() > 1) form_group(row);
        }
        if (std::ranges::all_of(groups, [](Index g) { return g == no_group; })) groups.clear();
    }

private:
    static constexpr std::size_t cliques_per_column = 8;

    struct Membership {
        Index clique;
        int sign;
    };
    struct Member {
        Index clique;
        Index item;
        bool opposed;  // the item is the complement of the clique's literal
    };

    /// With opposed items, at most one of which is 0, the row is first rewritten on the clique's
    /// own literals l (Johnson and Padberg). Let M be the heaviest opposed weight and s = 1 - sum
    /// l:
    ///     sum_opposed w (1 - l) + sum_other w l
    ///         = (sum_opposed w - M) + sum_opposed (M - w) l + sum_other (M + w) l + M s.
    void form_group(RowKnapsack& row) const {
        OwnedKnapsack& knapsack = row.knapsack;
        Weight heaviest = 0;
        Weight total = 0;
        Weight lightest = unbounded;
        for (const auto [clique, item, opposed] : group_) {
            lightest = std::min(lightest, knapsack.weights[item]);
            if (!opposed) continue;
            heaviest = std::max(heaviest, knapsack.weights[item]);
            total = saturating_sum(total, knapsack.weights[item]);
        }
        const bool rewrite = std::ranges::any_of(group_, &Member::opposed);
        if (total == unbounded || total - heaviest > knapsack.capacity) return;
        if (!rewrite && lightest > knapsack.capacity / 2) return;  // the row says so already

        const Index group = group_.front().item;
        knapsack.capacity -= total - heaviest;
        for (const auto [clique, item, opposed] : group_) {
            Weight& weight = knapsack.weights[item];
            Literal& literal = row.literals[item];
            knapsack.groups[item] = group;
            weight = opposed ? heaviest - weight : saturating_sum(heaviest, weight);
            if (opposed) literal = {literal.column, -literal.sign, 1 - literal.anchor};
        }
        if (!rewrite) return;
        row.literals.push_back({.column = Literal::none_of_group});
        knapsack.weights.push_back(heaviest);
        knapsack.groups.push_back(group);
        if (!knapsack.upper.empty()) knapsack.upper.push_back(1);
    }

    std::vector<std::vector<Membership>> memberships_;
    Index count_ = 0;
    std::vector<Member> members_;
    std::vector<Member> group_;
};

}  // namespace exactlift::detail
