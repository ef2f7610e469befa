#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/bound/incumbent.hpp"
#include "exactlift/search/run/loans.hpp"
#include "exactlift/search/run/method.hpp"
#include "exactlift/search/run/root.hpp"
#include "exactlift/search/run/workers.hpp"
#include "exactlift/search/structure/description.hpp"
#include "exactlift/search/structure/prepared_model.hpp"
#include "exactlift/search/tree/splitting_explorer.hpp"
#include "exactlift/search/tree/tree.hpp"

namespace exactlift::detail {

/// The method for a model of blocks: the root's prices, then the rounds of the tree, with
/// heuristics in between.
class TreeSearch final : public SearchMethod {
public:
    TreeSearch(GivenModel model, const MethodSettings& settings)
        : model_(std::move(model), settings.needs_capacities),
          threads_(settings.threads),
          off_(settings.off),
          suitability_(suitability_of(model_.problem)),
          incumbent_(model_, settings.limits),
          root_(model_, incumbent_, settings) {}

    [[nodiscard]] const GivenModel& model() const override { return model_.given; }

    void run(StopCheck& stop) override {
        if (!tree_) {
            const std::optional<Node> first = root_.ascend(stop);
            if (!first) return;
            const Targets targets(model_.scale, first->bound, model_.problem.typical_cost);
            tree_.emplace(*first, targets, incumbent_);
        }
        Tree& tree = *tree_;
        SplittingExplorer& own = explorer(0);
        Workers workers;
        for (int thread = 1; thread < threads_; ++thread) {
            workers.add([&tree, &other = explorer(thread)](StopCheck& check) {
                return explore(tree, other, check);
            });
        }
        while (!workers.has_failed() && explore(tree, own, stop)) {
            if (loans_ && tree.has_none_to_give()) loans_->recall_latest(tree);
            const std::int64_t work = own.work();
            root_.follow_tree(work - std::exchange(counted_, work), threads_, tree.is_near_end(),
                              stop);
        }
        workers.join();
    }

    bool offer(std::span<const double> x) override { return incumbent_.offer(model_.to_ones(x)); }

    [[nodiscard]] Progress progress() override {
        // Read in this order, what another thread finds in between cannot make the bound wrong.
        const Tree::Progress tree = tree_ ? tree_->progress() : Tree::Progress{root_.bound()};
        const Ticks cutoff = incumbent_.cutoff();
        Solution best = incumbent_.best();
        Progress progress{bound(std::min(tree.bound, cutoff + 1), best),
                          {},
                          tree.bound > cutoff,
                          "",
                          tree.nodes,
                          tree.nodes_left};
        progress.bound = std::min(progress.bound, incumbent_.least_cut_off());
        if (best.exists()) progress.x = std::move(best.x);
        if (tree_ && tree_->is_full()) {
            progress.obstacle =
                join("the search tree needs more than ", Tree::Parameters::max_bytes >> 20,
                     " MiB; allow a gap, or take the solution so far");
        }
        return progress;
    }

    [[nodiscard]] Forecast forecast() override {
        const Tree::Progress tree = tree_ ? tree_->progress() : Tree::Progress{};
        return {tree.nodes, tree.nodes_left};
    }

    [[nodiscard]] std::vector<Term> fixings() override {
        const Solution best = incumbent_.best();
        if (!best.exists() || root_.bound() == endless) return {};
        const Ticks cost = model_.scale.most_ticks(best.value, model_.given.value_error(best.x));
        NodeRelaxation relaxation(model_.problem, incumbent_);
        relaxation.load(root_.save());
        if (!relaxation.rebuild()) return {};
        const Evaluation& evaluation = relaxation.evaluate_best();
        if (evaluation.bound > cost) return {};
        relaxation.fix_by_penalties(evaluation, cost);
        if (!relaxation.propagate()) return {};
        std::vector<Term> columns;
        for (Index variable = 0; variable < model_.problem.variables(); ++variable) {
            if (relaxation.domain().is_free(variable)) continue;
            const auto fixed = model_.to_binary({variable, relaxation.domain().is_one(variable)});
            if (fixed && fixed->coefficient == best.x[fixed->column]) columns.push_back(*fixed);
        }
        return columns;
    }

    [[nodiscard]] Suitability suitability() const override { return suitability_; }
    [[nodiscard]] std::string description() const override {
        return describe(model_.problem, suitability_);
    }

    void count(Statistics& statistics) const override {
        incumbent_.count(statistics);
        root_.count(statistics);
        if (tree_) tree_->count(statistics);
        if (loans_) loans_->count(statistics);
        for (const SplittingExplorer& each : explorers_) each.count(statistics);
    }

    std::optional<Loan> lend() override {
        if (!tree_) return std::nullopt;
        Tree& tree = *tree_;
        return loans().lend(tree);
    }
    Words work_on(std::span<const std::int64_t> loan, StopCheck& stop) override {
        return loans().work_on(loan, explorer(0), stop);
    }
    void settle(std::int64_t number, std::span<const std::int64_t> answer) override {
        if (!tree_) return;
        Tree& tree = *tree_;
        loans().settle(number, answer, tree);
    }
    void recall(std::int64_t number) override {
        if (!tree_) return;
        Tree& tree = *tree_;
        loans().recall(number, tree);
    }
    [[nodiscard]] bool is_lent(std::int64_t number) const override {
        return loans_ && loans_->is_lent(number);
    }

private:
    SplittingExplorer& explorer(int thread) {
        while (std::ssize(explorers_) <= thread)
            explorers_.emplace_back(model_.problem, incumbent_, off_);
        return explorers_[thread];
    }

    Loans& loans() { return loans_ ? *loans_ : loans_.emplace(model_.problem, incumbent_); }

    /// Explores at most one node. Returns whether to go on.
    static bool explore(Tree& tree, SplittingExplorer& explorer, StopCheck& stop) {
        if (explorer.relaxation().is_stopped_by(stop) || tree.is_finished() || tree.is_full()) {
            return false;
        }
        std::vector<Node> open;
        open.reserve(2);
        auto task = tree.take();
        if (!task) return !stop.is_over_now();
        open.push_back(std::move(task->node));
        NodeCounts counts;
        try {
            counts = explorer.explore_last(open, task->round, stop);
        } catch (...) {
            tree.finish(open, {});  // the user's callback threw, or memory ran out
            throw;
        }
        tree.finish(open, counts);
        return true;
    }

    /// The least value, given that no solution besides `best` costs less than `ticks`.
    [[nodiscard]] double bound(Ticks ticks, const Solution& best) const {
        const CostScale& scale = model_.scale;
        if (ticks > std::min(best.to_beat, scale.dearest())) return best.value;
        return std::min(scale.least_value(scale.round_up(ticks)), best.value);
    }

    PreparedModel model_;
    int threads_;
    Switches off_;
    Suitability suitability_;
    Incumbent incumbent_;
    Root root_;
    std::optional<Tree> tree_;
    std::optional<Loans> loans_;
    std::deque<SplittingExplorer> explorers_;
    std::int64_t counted_ =
        0;  // the work in the tree for which the heuristics have had their share
};

}  // namespace exactlift::detail
