#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <tuple>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// Some copies of one item, packed together or not at all.
struct Option {
    Weight weight = 0;
    Value value = 0;
    Index item = 0;
    Weight copies = 1;
};

/// A knapsack rewritten as independent choices, each of at most one of its options: a group is one
/// choice, and an integer item is O(log bound) choices with a single option each.
class Choices {
public:
    /// Leaves out items whose value is below `least`, and those that do not fit. An unbounded item
    /// without weight counts as binary. Throws LimitError when the values could sum past the limit.
    void assign(const Knapsack& knapsack, std::span<const Value> values, Value least) {
        options_.clear();
        for (Index item = 0; item < knapsack.size(); ++item) {
            if (values[item] < least) continue;
            const Weight weight = knapsack.weights[item];
            const Weight most = knapsack.copies(item, knapsack.capacity);
            split_copies(most == unbounded && weight == 0 ? 1 : most, [&](Weight copies) {
                options_.push_back(
                    {copies * weight, checked_product(copies, values[item]), item, copies});
            });
        }
        const auto group = [&](const Option& option) { return knapsack.group_of(option.item); };
        if (!knapsack.groups.empty()) {
            std::ranges::sort(options_, {}, [&](const Option& option) {
                return std::tuple(group(option), option.item, option.copies);
            });
        }
        starts_.clear();
        total_value_ = 0;
        for (std::size_t at = 0; at < options_.size(); ++at) {
            const Index own = group(options_[at]);
            if (at == 0 || own == no_group || own != group(options_[at - 1])) starts_.push_back(at);
            total_value_ = checked(total_value_ + options_[at].value);
        }
        starts_.push_back(options_.size());
    }

    [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
    [[nodiscard]] std::span<const Option> operator[](std::size_t choice) const {
        return std::span(options_).subspan(starts_[choice], starts_[choice + 1] - starts_[choice]);
    }
    [[nodiscard]] std::span<const Option> options() const { return options_; }
    [[nodiscard]] bool has_groups() const { return size() < options_.size(); }

    /// More than the rounding error in any bound that is computed in doubles from these values.
    [[nodiscard]] double rounding_margin() const {
        return 4e-15 * static_cast<double>(total_value_);
    }

private:
    std::vector<Option> options_;
    std::vector<std::size_t> starts_;
    Value total_value_ = 0;
};

}  // namespace exactlift::detail
