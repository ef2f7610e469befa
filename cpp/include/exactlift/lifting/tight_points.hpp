#pragma once

#include <cstddef>
#include <cstdlib>
#include <optional>
#include <span>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/packing/options.hpp"
#include "exactlift/packing/stages.hpp"

namespace exactlift::detail {

/// A small set of points that has the same affine hull as all tight points of a valid inequality.
///
/// Each is an undominated packing of the choices before some choice, an option of that choice or
/// none, and an undominated packing of the choices after it. They suffice. Take any tight point,
/// and for k = 1, 2, ... swap its first k choices for the lightest packing of the same value,
/// which is undominated because the inequality is valid. Each swap moves the point by the
/// difference of two points of this set, and the last one ends on a point of it.
class TightPoints {
public:
    TightPoints(const Knapsack& knapsack, std::span<const Value> coefficients, Value rhs,
                WorkMeter& meter)
        : knapsack_(knapsack), meter_(meter) {
        choices_.assign(knapsack, coefficients, 0);
        const auto all = [](const Stages::Node&) { return true; };
        before_.start(knapsack.capacity);
        after_.start(knapsack.capacity);
        for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
            before_.extend(choices_[choice], meter, all);
            after_.extend(choices_[choices_.size() - 1 - choice], meter, all);
        }
        if (rhs == 0) points_.push_back({0, nullptr, 0});
        for (std::size_t choice = 0; choice < choices_.size(); ++choice) {
            collect(choice, nullptr, rhs);
            for (const Option& option : choices_[choice]) collect(choice, &option, rhs);
        }
    }

    /// A point with normal . x + constant != 0, if there is one.
    std::optional<std::vector<Weight>> find_off(std::span<const Value> normal, Value constant) {
        Value reach = std::abs(constant);
        for (const Option& option : choices_.options()) {
            reach = checked(reach + std::abs(checked_product(option.copies, normal[option.item])));
        }
        const auto term = [&](const Option* option) {
            return option == nullptr ? 0 : option->copies * normal[option->item];
        };
        const auto accumulate = [&](const Stages& stages, std::vector<Value>& sums) {
            sums.assign(1, 0);
            for (const Stages::Node& node : stages.nodes().subspan(1)) {
                sums.push_back(sums[node.parent] + term(node.option));
            }
        };
        accumulate(before_, sums_before_);
        accumulate(after_, sums_after_);
        meter_.spend(4 *
                     (std::ssize(sums_before_) + std::ssize(sums_after_) + std::ssize(points_)));
        for (const auto& [before, option, after] : points_) {
            if (sums_before_[before] + term(option) + sums_after_[after] + constant == 0) continue;
            std::vector<Weight> point(knapsack_.weights.size());
            before_.write(before, point);
            after_.write(after, point);
            if (option != nullptr) point[option->item] += option->copies;
            return point;
        }
        return std::nullopt;
    }

private:
    struct Point {
        std::size_t before;
        const Option* option;
        std::size_t after;
    };

    void collect(std::size_t choice, const Option* option, Value rhs) {
        const Option taken = option == nullptr ? Option{} : *option;
        const auto [first, end] = before_.range(choice);
        std::size_t rest = after_.range(choices_.size() - 1 - choice).second - 1;
        for (std::size_t at = first; at < end; ++at) {
            const Stages::Node& head = before_.nodes()[at];
            const Weight room = knapsack_.capacity - taken.weight - head.weight;
            if (room < 0) break;
            while (after_.nodes()[rest].weight > room) --rest;
            if (head.value + taken.value + after_.nodes()[rest].value == rhs) {
                points_.push_back({at, option, rest});
            }
        }
        if (points_.size() > 2 * max_states) exceed("too many tight points");
    }

    Knapsack knapsack_;
    WorkMeter& meter_;
    Choices choices_;
    Stages before_;
    Stages after_;
    std::vector<Point> points_;
    std::vector<Value> sums_before_;
    std::vector<Value> sums_after_;
};

}  // namespace exactlift::detail
