#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "exactlift/search/bound/node_ascent.hpp"
#include "exactlift/search/bound/pace.hpp"
#include "exactlift/search/model/prepared_model.hpp"
#include "exactlift/search/bound/pricer.hpp"

namespace exactlift::detail {

/// A node of the tree. It holds all that is needed to explore it, in any thread and at any time.
struct Node {
    std::shared_ptr<const PricedPart> parent;
    /// The root has none.
    Fixing decision;
    /// No solution in the node that meets the target costs less.
    Ticks bound = -endless;
};

/// Explores one node at a time.
class Explorer {
public:
    Explorer(const PreparedModel& model, Incumbent& incumbent)
        : model_(&model), pricer_(model.problem, incumbent) {}

    /// Appends the node's children, the more promising one last. Every solution in the node that
    /// costs at most the target, and at most the incumbent's ceiling, is in a child or was offered.
    void expand(const Node& node, Ticks target, Pace& pace, std::vector<Node>& children) {
        pricer_.load(*node.parent);
        bound_ = node.bound;
        target_ = target;
        if (is_past_target()) return;
        if (node.decision.variable != no_index) {
            pricer_.domain.fix(node.decision);
        } else if (!pricer_.rebuild() || !fix()) {
            return;
        }
        if (!pricer_.rebuild()) return;
        for (;;) {
            const double overshoot = 0.5 * static_cast<double>(model_->scale.unit()) +
                                     0.0 * static_cast<double>(target_ - bound_);
            bound_ = std::max(bound_, ascent_.run(pricer_, target_, overshoot, pace));
            if (is_past_target() || !fix() || !pricer_.domain.propagate()) return;
            const auto left = static_cast<double>(pricer_.domain.part().free.size());
            if (left > 0.8 * pricer_.local.size()) break;
            if (!pricer_.rebuild()) return;
        }
        branch(children);
    }

    [[nodiscard]] Pricer& pricer() { return pricer_; }

private:
    bool is_past_target() {
        target_ = std::min(target_, pricer_.incumbent().ceiling());
        return bound_ > target_;
    }

    bool fix() {
        bound_ = std::max(bound_, pricer_.evaluate(pricer_.prices));
        if (is_past_target()) return false;
        pricer_.fix_by_penalties(target_);
        return true;
    }

    void branch(std::vector<Node>& children) {
        const LocalProblem& local = pricer_.local;
        Index pick = no_index;
        double best = -1;
        for (Index at = 0; at < local.size(); ++at) {
            if (!pricer_.domain.is_free(local.variables[at])) continue;
            const double use = ascent_.use(at);
            const double doubt = std::min(use, 1 - use);
            const Index row = local.choice[at];
            double score =
                (doubt + 1e-3) *
                (1 + (row < local.rows.size() ? std::abs(pricer_.prices[row])
                                              : std::abs(static_cast<double>(local.costs[at]))));
            if (model_->problem.is_gate(local.variables[at]) && doubt > 0.02) score = doubt * 1e30;
            if (score > best) {
                best = score;
                pick = at;
            }
        }
        const auto parent = std::make_shared<const PricedPart>(pricer_.save());
        const bool first = ascent_.use(pick) > 0.3;
        for (const bool value : {!first, first}) {
            const Penalties& penalties = pricer_.penalties;
            const Ticks penalty = value ? penalties.at_one(pick) : penalties.at_zero(pick);
            const Ticks bound = std::max(bound_, pricer_.relaxation.bound() + penalty);
            children.push_back({parent, {local.variables[pick], value}, bound});
        }
    }

    const PreparedModel* model_;
    Pricer pricer_;
    NodeAscent ascent_;
    Ticks bound_ = 0;
    Ticks target_ = 0;
};

}  // namespace exactlift::detail
