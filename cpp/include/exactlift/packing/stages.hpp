#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/packing/options.hpp"

namespace exactlift::detail {

/// The undominated packings after each of a sequence of choices (Nemhauser and Ullmann), each
/// linked to the packing that it extends.
class Stages {
public:
    struct Node {
        Weight weight = 0;
        Value value = 0;
        std::size_t parent = 0;
        const Option* option = nullptr;  // null when the choice was to take nothing
    };

    void start(Weight capacity) {
        capacity_ = capacity;
        nodes_.assign(1, {});
        starts_.assign({0, 1});
    }

    /// Adds a stage, without the packings that fail `keep`.
    template <class Keep>
    void extend(std::span<const Option> choice, WorkMeter& meter, const Keep& keep) {
        const auto [first, end] = range(starts_.size() - 2);
        merged_.clear();
        for (std::size_t at = first; at < end; ++at) {
            merged_.push_back({nodes_[at].weight, nodes_[at].value, at, nullptr});
        }
        for (const Option& option : choice) {
            merge(first, end, option);
            meter.spend(8 * std::ssize(merged_));
            if (end + merged_.size() > max_states) {
                exceed("the packings pass the limit of ", max_states, " states");
            }
        }
        for (const Node& node : merged_) {
            if (keep(node)) nodes_.push_back(node);
        }
        starts_.push_back(nodes_.size());
    }

    /// Every stage's nodes; a parent comes before its children.
    [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }

    /// Where the nodes after so many choices lie, by rising weight and value.
    [[nodiscard]] std::pair<std::size_t, std::size_t> range(std::size_t choices) const {
        return {starts_[choices], starts_[choices + 1]};
    }

    /// Adds the copies in a node's packing to `packing`.
    void write(std::size_t node, std::span<Weight> packing) const {
        for (; node != 0; node = nodes_[node].parent) {
            if (const Option* option = nodes_[node].option) packing[option->item] += option->copies;
        }
    }

private:
    void merge(std::size_t first, std::size_t end, const Option& option) {
        spare_.clear();
        const auto offer = [&](const Node& node) {
            if (!spare_.empty() && node.value <= spare_.back().value) return;
            if (!spare_.empty() && node.weight == spare_.back().weight) spare_.pop_back();
            spare_.push_back(node);
        };
        auto own = merged_.begin();
        for (std::size_t at = first; at < end; ++at) {
            if (nodes_[at].weight > capacity_ - option.weight) break;
            const Node moved{nodes_[at].weight + option.weight, nodes_[at].value + option.value, at,
                             &option};
            for (; own != merged_.end() && own->weight <= moved.weight; ++own) offer(*own);
            offer(moved);
        }
        for (; own != merged_.end(); ++own) offer(*own);
        std::swap(merged_, spare_);
    }

    Weight capacity_ = 0;
    std::vector<Node> nodes_;
    std::vector<std::size_t> starts_;
    std::vector<Node> merged_;
    std::vector<Node> spare_;
};

}  // namespace exactlift::detail
