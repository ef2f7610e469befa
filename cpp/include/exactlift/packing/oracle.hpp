#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/packing/expanding_core.hpp"
#include "exactlift/packing/options.hpp"
#include "exactlift/packing/stages.hpp"

namespace exactlift::detail {

/// Maximises a linear function over a knapsack: binary or integer, with or without groups.
class PackingOracle {
public:
    /// The knapsack must outlive the calls that follow.
    void start(const Knapsack& knapsack, std::span<const Value> values) {
        knapsack_ = knapsack;
        choices_.assign(knapsack, values, 1);
        core_.start(choices_, knapsack.capacity);
    }

    /// Packs by falling value per weight, and returns the value.
    Value pack_greedily() {
        clear();
        Value value = 0;
        for (std::ptrdiff_t rank = 0; rank < std::ssize(choices_.options()); ++rank) {
            if (try_pack(core_.option(rank))) value += core_.option(rank).value;
        }
        return value;
    }

    /// Returns the optimum and packs it, if it is above `threshold`; else returns `threshold`.
    Value pack_best(Value threshold, WorkMeter& meter) {
        clear();
        return choices_.has_groups() ? solve_by_stages(threshold, meter)
                                     : core_.solve(threshold, packing_, meter);
    }

    /// Adds to the packing whatever else still fits.
    void fill() {
        room_ = knapsack_.capacity;
        for (Index item = 0; item < knapsack_.size(); ++item) {
            room_ -= packing_[item] * knapsack_.weights[item];
            if (packing_[item] > 0) occupy(item);
        }
        for (Index item = 0; item < knapsack_.size(); ++item) {
            const Weight copies =
                std::min(knapsack_.bound(item) - packing_[item], knapsack_.copies(item, room_));
            if (copies > 0) try_pack({copies * knapsack_.weights[item], 0, item, copies});
        }
    }

    /// The copies of each item.
    [[nodiscard]] std::span<const Weight> packing() const { return packing_; }

private:
    void clear() {
        packing_.assign(knapsack_.weights.size(), 0);
        occupied_.assign(knapsack_.groups.size(), false);
        room_ = knapsack_.capacity;
    }

    /// Returns whether the item's group was still free.
    bool occupy(Index item) {
        const Index group = knapsack_.group_of(item);
        if (group == no_group) return true;
        if (occupied_[group]) return false;
        occupied_[group] = true;
        return true;
    }

    bool try_pack(const Option& option) {
        if (option.weight > room_ || !occupy(option.item)) return false;
        room_ -= option.weight;
        packing_[option.item] += option.copies;
        return true;
    }

    /// Prunes by the Lagrangian bound: at any price per weight, the choices still to come add no
    /// more than the room at that price plus the surplus of each one's best option.
    Value solve_by_stages(Value threshold, WorkMeter& meter) {
        const double price = core_.critical_ratio();
        surplus_.assign(choices_.size() + 1, 0);
        for (std::size_t choice = choices_.size(); choice-- > 0;) {
            double best = 0;
            for (const Option& option : choices_[choice]) {
                best = std::max(best, static_cast<double>(option.value) -
                                          (price * static_cast<double>(option.weight)));
            }
            surplus_[choice] = surplus_[choice + 1] + best;
        }
        const double needed = static_cast<double>(threshold + 1) -
                              (choices_.rounding_margin() * static_cast<double>(choices_.size()));
        stages_.start(knapsack_.capacity);
        for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
            stages_.extend(choices_[choice], meter, [&](const Stages::Node& node) {
                const auto room = static_cast<double>(knapsack_.capacity - node.weight);
                return static_cast<double>(node.value) + (price * room) + surplus_[choice + 1] >=
                       needed;
            });
        }
        const auto [first, end] = stages_.range(choices_.size());
        if (first == end || stages_.nodes().back().value <= threshold) return threshold;
        stages_.write(end - 1, packing_);
        return stages_.nodes().back().value;
    }

    Knapsack knapsack_;
    Choices choices_;
    ExpandingCore core_;
    Stages stages_;
    std::vector<double> surplus_;
    std::vector<Weight> packing_;
    std::vector<bool> occupied_;
    Weight room_ = 0;
};

}  // namespace exactlift::detail
