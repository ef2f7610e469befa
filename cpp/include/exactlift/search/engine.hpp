#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <deque>
#include <future>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/tree/explorer.hpp"
#include "exactlift/search/heuristics/heuristics.hpp"
#include "exactlift/search/bound/incumbent.hpp"
#include "exactlift/search/bound/pace.hpp"
#include "exactlift/search/model/prepared_model.hpp"
#include "exactlift/search/bound/root_ascent.hpp"
#include "exactlift/search/tree/tree.hpp"

namespace exactlift::detail {

/// The search from start to end: the root's prices, then the rounds of the tree, with heuristics in
/// between. It can be stopped after any step, and goes on from there.
class SearchEngine {
public:
    SearchEngine(const PreparedModel& model, Aim aim, int threads)
        : model_(&model),
          threads_(threads),
          incumbent_(model, aim),
          root_(model.problem, incumbent_),
          heuristics_(model, incumbent_),
          bound_(model.scale.cheapest()) {
        root_.domain.reset();
        if (!root_.rebuild()) bound_ = endless;
    }

    /// Works until the search is finished, the tree is full, or the pace says stop.
    void run(Pace& pace) {
        if (!tree_) ascend(pace);
        if (!tree_) return;
        while (std::ssize(explorers_) < threads_) explorers_.emplace_back(*model_, incumbent_);
        std::atomic<bool> stop = false;
        std::vector<std::future<void>> helpers;
        // Declared after the helpers, so that they are told to stop before they are waited for.
        const auto raise = [](std::atomic<bool>* flag) { *flag = true; };
        std::unique_ptr<std::atomic<bool>, decltype(raise)> stopper(&stop, raise);
        for (int thread = 1; thread < threads_; ++thread) {
            helpers.push_back(std::async(std::launch::async, [this, thread, &stop] {
                Pace own([&stop] { return stop.load(); });
                while (explore(explorers_[thread], own)) continue;
            }));
        }
        Explorer& explorer = explorers_.front();
        while (explore(explorer, pace)) {
            if (heuristics_.work() * 8 < explorer.pricer().work() * threads_) {
                heuristics_.step(root_, typical_, pace);
            }
        }
        stopper.reset();
        for (auto& helper : helpers) helper.get();
    }

    [[nodiscard]] Incumbent& incumbent() { return incumbent_; }
    [[nodiscard]] bool is_full() const { return tree_ && tree_->is_full(); }
    [[nodiscard]] Tree::Progress progress() {
        return tree_ ? tree_->progress() : Tree::Progress{bound_};
    }

    /// Variables that have one value in all solutions of at most this cost.
    [[nodiscard]] std::vector<Fixing> fixings(Ticks cost) {
        std::vector<Fixing> fixings;
        if (bound_ == endless) return fixings;
        Pricer pricer(model_->problem, incumbent_);
        pricer.load(root_.save());
        if (!pricer.rebuild() || pricer.relaxation.evaluate(pricer.prices) > cost) return fixings;
        pricer.fix_by_penalties(cost);
        if (!pricer.domain.propagate()) return fixings;
        for (Index variable = 0; variable < model_->problem.variables(); ++variable) {
            if (pricer.domain.is_free(variable)) continue;
            fixings.push_back({variable, pricer.domain.is_one(variable)});
        }
        return fixings;
    }

private:
    void ascend(Pace& pace) {
        const auto is_finished = [&] { return bound_ > incumbent_.ceiling(); };
        while (!is_finished() && !pace.is_over(root_.new_work())) {
            if (!ascent_) {
                ascent_.emplace(root_);
                typical_ = ascent_->typical_cost();
            } else if (ascent_->has_converged()) {
                heuristics_.repair(root_, typical_, 20, pace);
                return plant();
            }
            ascent_->step();
            bound_ = std::max(bound_, ascent_->bound());
        }
    }

    void plant() {
        const Node root{std::make_shared<const PricedPart>(root_.save()), {}, bound_};
        tree_.emplace(root, Targets(model_->scale, bound_, typical_), incumbent_);
    }

    /// Explores at most one node. Returns whether to go on.
    bool explore(Explorer& explorer, Pace& pace) {
        if (pace.is_over(explorer.pricer().new_work()) || tree_->is_finished() ||
            tree_->is_full()) {
            return false;
        }
        const auto task = tree_->take();
        if (!task) return !pace.is_over_now();
        std::vector<Node> children;
        try {
            explorer.expand(task->node, task->target, pace, children);
        } catch (...) {
            // The user's callback threw, or memory ran out. The node must not be lost.
            children.assign(1, task->node);
            tree_->finish(children, 0);
            throw;
        }
        tree_->finish(children);
        return true;
    }

    const PreparedModel* model_;
    int threads_;
    Incumbent incumbent_;
    Pricer root_;
    Heuristics heuristics_;
    std::optional<RootAscent> ascent_;
    std::optional<Tree> tree_;
    std::deque<Explorer> explorers_;
    Ticks bound_;
    double typical_ = 0;
};

}  // namespace exactlift::detail
