#pragma once

// Every node of the tree is a BinProblem of its own, which a list of decisions makes of the root's.
// No decision names a bin.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_problem.hpp"

namespace exactlift::detail::bins {

struct Decision {
    enum class Kind : std::uint8_t {
        bins_at_most,    ///< of class `subject`
        bins_at_least,   ///<
        items_at_most,   ///< are packed, of type `subject`
        items_at_least,  ///<
        apart,           ///< no bin holds both a copy of `subject` and another of `number`
        together,        ///< some bin does (Ryan and Foster)
    };

    Kind kind = Kind::apart;
    Index subject = 0;
    Index number = 0;

    friend bool operator==(const Decision&, const Decision&) = default;

    /// Each solution satisfies a decision or its opposite.
    [[nodiscard]] Decision opposite() const {
        switch (kind) {
            case Kind::bins_at_most:
                return {Kind::bins_at_least, subject, number + 1};
            case Kind::bins_at_least:
                return {Kind::bins_at_most, subject, number - 1};
            case Kind::items_at_most:
                return {Kind::items_at_least, subject, number + 1};
            case Kind::items_at_least:
                return {Kind::items_at_most, subject, number - 1};
            default:
                return {kind == Kind::apart ? Kind::together : Kind::apart, subject, number};
        }
    }
};

/// One copy of each of two types, joined into a copy of a third.
struct Joint {
    Index first = 0;
    Index second = 0;
    Index joined = 0;
};

class BranchedProblem {
public:
    void reset(const BinProblem& root) {
        problem_ = root;
        joints_.clear();
    }

    /// Whether the decision names things that exist, and leaves each range with a count in it.
    [[nodiscard]] bool allows(Decision decision) const {
        const auto [kind, subject, number] = decision;
        const auto holds = [&](const auto& all) {
            return subject >= 0 && subject < std::ssize(all) && all[subject].least <= number &&
                   number <= all[subject].most;
        };
        if (kind <= Decision::Kind::bins_at_least) return holds(problem_.classes);
        if (kind <= Decision::Kind::items_at_least) return holds(problem_.types);
        if (std::min(subject, number) < 0 || std::max(subject, number) >= problem_.type_count()) {
            return false;
        }
        const ItemType& a = problem_.types[subject];
        const ItemType& b = problem_.types[number];
        const auto holds_both = [&](const BinClass& bins) {
            if (bins.most == 0 || a.weight + b.weight > bins.capacity) return false;
            for (std::size_t at = 0; at < a.sizes.size(); ++at) {
                if (a.sizes[at] + b.sizes[at] > bins.capacities[at]) return false;
            }
            return true;
        };
        return a.most > 0 && b.most > (subject == number ? 1 : 0) &&
               std::ranges::any_of(problem_.classes, holds_both) &&
               !problem_.are_apart(subject, number);
    }

    /// The decision must be allowed. Solutions keep their costs.
    void apply(Decision decision) {
        const auto [kind, subject, number] = decision;
        if (kind == Decision::Kind::bins_at_most) problem_.classes[subject].most = number;
        if (kind == Decision::Kind::bins_at_least) problem_.classes[subject].least = number;
        if (kind == Decision::Kind::items_at_least) problem_.types[subject].least = number;
        if (kind == Decision::Kind::items_at_most) {
            ItemType& item = problem_.types[subject];
            problem_.constant += item.penalty * (item.most - number);
            item.most = number;
        }
        if (kind == Decision::Kind::apart) problem_.keep_apart(subject, number);
        if (kind == Decision::Kind::together) join(subject, number);
    }

    [[nodiscard]] const BinProblem& problem() const { return problem_; }
    [[nodiscard]] const std::vector<Joint>& joints() const { return joints_; }

    /// The same bins, with the root's types in them.
    [[nodiscard]] Fillings at_root(Fillings fillings) const {
        for (auto& [pattern, times] : fillings) {
            for (auto at = joints_.size(); at-- > 0;) {
                const auto [first, second, joined] = joints_[at];
                const Index count = pattern.count_of(joined);
                if (count == 0) continue;
                pattern.add(joined, -count);
                pattern.add(first, count);
                pattern.add(second, count);
            }
        }
        return fillings;
    }

private:
    /// The two copies become one item, which must be packed and avoids all that either avoids.
    void join(Index first, Index second) {
        std::vector<Index> apart;
        std::ranges::set_union(problem_.types[first].apart, problem_.types[second].apart,
                               std::back_inserter(apart));
        for (const Index part : {first, second}) {
            ItemType& item = problem_.types[part];
            item.least = std::max<Count>(item.least - 1, 0);
            --item.most;
        }
        // An earlier item of the same parts and the same rules is of the same type.
        const auto twin = std::ranges::find_if(joints_, [&](const Joint& joint) {
            return joint.first == first && joint.second == second &&
                   problem_.types[joint.joined].apart == apart;
        });
        const Index joined = twin == joints_.end() ? problem_.type_count() : twin->joined;
        if (joined == problem_.type_count()) {
            ItemType both{.weight = problem_.types[first].weight + problem_.types[second].weight,
                          .sizes = problem_.types[first].sizes};
            add_sizes(both.sizes, problem_.types[second].sizes, 1);
            problem_.types.push_back(std::move(both));
            for (const Index other : apart) problem_.keep_apart(joined, other);
        }
        ++problem_.types[joined].least;
        ++problem_.types[joined].most;
        joints_.push_back({first, second, joined});
    }

    BinProblem problem_;
    std::vector<Joint> joints_;
};

}  // namespace exactlift::detail::bins
