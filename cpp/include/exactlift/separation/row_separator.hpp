#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/lifting/lifter.hpp"
#include "exactlift/rows/row.hpp"
#include "exactlift/separation/cover.hpp"
#include "exactlift/separation/cuts.hpp"
#include "exactlift/separation/exact.hpp"
#include "exactlift/separation/face.hpp"
#include "exactlift/separation/seeds.hpp"
#include "exactlift/separation/settings.hpp"
#include "exactlift/separation/translation.hpp"

namespace exactlift::detail {

/// The point to cut off, and the LP's reduced costs there when they are known.
struct Point {
    std::span<const double> x;
    std::span<const double> reduced_costs;
};

/// Separates one knapsack at a time. Each thread has its own.
///
/// The searches only propose coefficients on the fractional items. The lifter computes the
/// right-hand side again and every other coefficient, so validity rests on it alone.
class RowSeparator {
public:
    CutBuffer cuts;
    std::int64_t limit_hits = 0;
    double lifting_seconds = 0;

    explicit RowSeparator(const SeparatorOptions& options) : options_(options) {}

    [[nodiscard]] WorkMeter& meter() { return lifter_.meter(); }

    void separate(const RowKnapsack& row, std::size_t source, Point point) {
        const Knapsack knapsack = row.knapsack.view();
        const std::span<const double> values = translator_.item_values(row, point.x);
        if (is_within_a_count(knapsack, values) || !face_.assign(knapsack, values)) return;
        meter().allow(options_.work_limit);
        try {
            if (!search({row, source, point})) ++limit_hits;
        } catch (const LimitError&) {
            ++limit_hits;
        }
    }

private:
    /// Method::automatic is content with a cover cut at this distance from the point.
    static constexpr double good_efficacy = 0.05;

    struct Task {
        const RowKnapsack& row;
        std::size_t source;
        Point point;
    };

    /// Items of one weight can only be counted, and the count is their hull's one inequality. Such
    /// knapsacks come from demand rows, once variable bounds have replaced the continuous columns.
    [[nodiscard]] bool is_within_a_count(Knapsack knapsack, std::span<const double> values) const {
        const auto weights = knapsack.weights;
        if (weights.empty() || weights.front() == 0 || !knapsack.groups.empty() ||
            std::ranges::adjacent_find(weights, std::not_equal_to{}) != weights.end()) {
            return false;
        }
        const Weight count = knapsack.capacity / weights.front();
        const double total = std::accumulate(values.begin(), values.end(), 0.0);
        return total - static_cast<double>(count) < options_.min_efficacy;
    }

    /// Returns false when exact separation stopped at a limit.
    bool search(const Task& task) {
        ordered_ = false;
        double found = 0;
        if (!face_.blocked.empty()) {
            const Value one = 1;
            found = lift(task, std::span(face_.blocked).first(1), {&one, 1});
        }
        if (!face_.is_overfull()) return true;
        if (options_.method != Method::exact) {
            seeds_.clear();
            covers_.search(face_, lifter_, lift_options(options_), seeds_);
            found = std::max(found, lift_seeds(task));
            if (options_.method == Method::cover || found >= good_efficacy) return true;
        }
        seeds_.clear();
        const bool finished = exact_.search(face_, seed_limit(options_), meter(), seeds_);
        lift_seeds(task);
        return finished;
    }

    double lift_seeds(const Task& task) {
        double best = 0;
        for (const BestSeeds::Entry& seed : seeds_.entries()) {
            best = std::max(best, lift(task, face_.items, seed.coefficients));
        }
        return best;
    }

    /// Lifts the other fractional items up, then the ones down, then the zeros up. Returns the
    /// efficacy of the cut, or 0 when it is not kept.
    double lift(const Task& task, std::span<const Index> items, std::span<const Value> values) {
        if (!std::exchange(ordered_, true)) {
            sort_by_promise(task, face_.ones);
            sort_by_promise(task, face_.zeros);
        }
        const bool from_blocked = items.data() == face_.blocked.data();
        order_.assign(face_.blocked.begin() + (from_blocked ? 1 : 0), face_.blocked.end());
        if (from_blocked) order_.insert(order_.end(), face_.items.begin(), face_.items.end());
        order_.insert(order_.end(), face_.ones.begin(), face_.ones.end());
        order_.insert(order_.end(), face_.zeros.begin(), face_.zeros.end());

        const Seed seed{
            .items = items, .coefficients = values, .ones = face_.ones, .order = order_};
        const auto start = Clock::now();
        const Inequality& lifted =
            lifter_.lift(task.row.knapsack.view(), seed, lift_options(options_));
        lifting_seconds += seconds_since(start);
        const bool kept =
            translator_.append(task.row, lifted, task.point.x, options_, task.source, cuts);
        return kept ? cuts.entries.back().cut.efficacy : 0;
    }

    /// An earlier item gets the stronger coefficient, so first come the items that the LP is most
    /// likely to move: those of least reduced cost, or else the heaviest. A group stays together,
    /// because returning to one rebuilds the profile.
    void sort_by_promise(const Task& task, std::vector<Index>& items) {
        const Knapsack knapsack = task.row.knapsack.view();
        keyed_.clear();
        group_keys_.assign(knapsack.groups.size(), infinity);
        for (const Index item : items) {
            const Index column = task.row.literals[item].column;
            double key = -static_cast<double>(knapsack.weights[item]);
            if (!task.point.reduced_costs.empty()) {
                key = column < 0 ? 0 : std::abs(task.point.reduced_costs[column]);
            }
            keyed_.emplace_back(key, item);
            if (const Index group = knapsack.group_of(item); group != no_group) {
                group_keys_[group] = std::min(group_keys_[group], key);
            }
        }
        if (knapsack.groups.empty()) {
            std::ranges::sort(keyed_);
        } else {
            std::ranges::sort(keyed_, {}, [&](std::pair<double, Index> entry) {
                const Index group = knapsack.groups[entry.second];
                return std::tuple(group == no_group ? entry.first : group_keys_[group], group,
                                  entry);
            });
        }
        std::ranges::transform(keyed_, items.begin(), &std::pair<double, Index>::second);
    }

    SeparatorOptions options_;
    Translator translator_;
    Face face_;
    CoverSearch covers_;
    ExactSearch exact_;
    BestSeeds seeds_;
    Workspace lifter_;
    bool ordered_ = false;
    std::vector<Index> order_;
    std::vector<std::pair<double, Index>> keyed_;
    std::vector<double> group_keys_;
};

}  // namespace exactlift::detail
