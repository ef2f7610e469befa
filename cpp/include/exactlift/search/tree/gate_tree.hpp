#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <stdexcept>
#include <utility>
#include <vector>

#include "exactlift/search/structure/kept_rows.hpp"

namespace exactlift::detail::split {

/// What the children of a node inherit.
struct Inheritance {
    const Master* master = nullptr;
    States states;
    std::vector<double> prices;
    double bound = -infinity;
};

/// A node of the tree. It holds all that is needed to explore it, in any thread and at any time.
struct GateNode {
    /// No solution in the node that is still sought has a lower value.
    double bound = -infinity;
    std::shared_ptr<const Inheritance> parent{};
    /// The gate that it fixes, if any, and how far that lies from the parent's average.
    Index gate = no_index;
    State state = State::free;
    double distance = 0;
    /// Lanes are narrowed only once no gate is free.
    std::vector<LaneBounds> lanes{};
};

/// The open nodes, which every thread may take and give. The one of least bound goes first, until
/// they fill their memory; from then on, new nodes are explored depth first.
class GateTree {
public:
    static constexpr std::size_t max_bytes = std::size_t{1} << 28;

    struct Summary {
        /// Of the nodes that are not closed, and of those among them that can still be explored.
        double bound = infinity;
        double open_bound = infinity;
        std::int64_t nodes = 0;
        std::int64_t open = 0;
    };

    explicit GateTree(GateNode root)
        : most_nodes_(max_bytes /
                      (256 + root.parent->states.size() + (8 * root.parent->prices.size()))) {
        heap_.push_back(std::move(root));
    }

    /// The caller must `finish` the node.
    std::optional<GateNode> take(double cutoff) {
        const std::scoped_lock lock(mutex_);
        while (!stack_.empty() || !heap_.empty()) {
            std::vector<GateNode>& nodes = stack_.empty() ? heap_ : stack_;
            if (stack_.empty()) std::ranges::pop_heap(heap_, std::greater{}, &GateNode::bound);
            GateNode node = std::move(nodes.back());
            nodes.pop_back();
            if (node.bound <= cutoff) {
                taken_.insert(node.bound);
                return node;
            }
            ++leaves_;
        }
        if (taken_.empty() && leaves_ != branchings_ + 1)
            throw std::logic_error("the search tree has lost a node");
        return std::nullopt;
    }

    /// For a node that was taken with the bound `old`, and has a better one.
    void raise(double old, double bound) {
        const std::scoped_lock lock(mutex_);
        taken_.erase(taken_.find(old));
        taken_.insert(bound);
    }

    /// Ends a node as a leaf. One that could not be closed keeps its bound `kept`.
    void finish(const GateNode& node, double kept = infinity) {
        const std::scoped_lock lock(mutex_);
        taken_.erase(taken_.find(node.bound));
        kept_ = std::min(kept_, kept);
        ++leaves_;
        ++explored_;
    }

    /// Ends a node by splitting it. The caller goes on with `first`, as if it had taken that.
    void branch(const GateNode& node, const GateNode& first, GateNode second) {
        const std::scoped_lock lock(mutex_);
        if (heap_.size() < most_nodes_) {
            heap_.push_back(std::move(second));
            std::ranges::push_heap(heap_, std::greater{}, &GateNode::bound);
        } else {
            stack_.push_back(std::move(second));
        }
        taken_.insert(first.bound);
        taken_.erase(taken_.find(node.bound));
        ++branchings_;
        ++explored_;
    }

    [[nodiscard]] Summary summary() const {
        const std::scoped_lock lock(mutex_);
        double least = taken_.empty() ? infinity : *taken_.begin();
        if (!heap_.empty()) least = std::min(least, heap_.front().bound);
        for (const GateNode& node : stack_) least = std::min(least, node.bound);
        return {std::min(least, kept_), least, explored_, branchings_ + 1 - leaves_};
    }

private:
    mutable std::mutex mutex_;
    std::size_t most_nodes_;
    std::vector<GateNode> heap_;
    std::vector<GateNode> stack_;
    std::multiset<double> taken_;  // the bounds of the nodes that threads hold
    double kept_ = infinity;
    std::int64_t branchings_ = 0;
    std::int64_t leaves_ = 0;
    std::int64_t explored_ = 0;
};

}  // namespace exactlift::detail::split
