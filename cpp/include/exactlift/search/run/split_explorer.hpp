#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/prices/split_ascent.hpp"
#include "exactlift/search/primal/site_heuristics.hpp"
#include "exactlift/search/run/leaf_judge.hpp"
#include "exactlift/search/tree/gate_branching.hpp"

namespace exactlift::detail::split {

/// One thread's work on the tree, in steps so short that it can stop after any. It follows one
/// child of each node down to a leaf, and leaves the other to the tree.
class SplitExplorer {
public:
    struct Parameters {
        static constexpr SplitAscent::Effort at_root{1000, 11, 45, 30, 1.1, 0.82, 0.08};
        static constexpr SplitAscent::Effort in_tree{36, 5, 9, 4, 0.8, 0.6, 0.2};
        /// A node is priced again if penalties fix this share of its free gates.
        static constexpr double much_fixed_at_root = 0.2;
        static constexpr double much_fixed_in_tree = 0.65;
        /// The child with the gate open goes first if the gate's average is at least this.
        static constexpr double likely_open = 0.25;
        /// The root's first prices are too rough for heuristics.
        static constexpr int rough_steps = 20;
        /// A solution waits for its check at most so much work for each nonzero of the model.
        static constexpr std::int64_t work_per_check = 100;
        /// The most work that flows for heuristics get for each step of work on the bound.
        static constexpr double heuristic_share = 0.25;
    };

    SplitExplorer(const SplitProblem& problem, GateTree& tree, SplitIncumbent& incumbent,
                  const MethodSettings& settings)
        : problem_(&problem),
          tree_(&tree),
          incumbent_(&incumbent),
          lp_solver_(&settings.lp_solver),
          has_heuristics_(!settings.off.contains("repairs")),
          domain_(problem.model, problem.twin_order),
          lagrangian_(problem.model),
          ascent_(problem),
          finder_(make_flow_finder(problem, settings.lp_solver)),
          heuristics_(problem, *finder_),
          judge_(problem, incumbent),
          branching_(gate_sizes(problem)),
          losses_(problem.model.gates.size()) {}

    /// Returns whether to go on.
    bool step(StopCheck& stop) {
        if (is_stopped_by(stop)) return false;
        if (phase_ == Phase::idle) return take(stop);
        if (node_.bound > incumbent_->cutoff()) {
            close();
        } else if (phase_ == Phase::fresh) {
            begin();
        } else if (phase_ == Phase::ascent) {
            ascend(stop);
        } else {
            settle_leaf(stop);
        }
        return true;
    }

    /// Offers the solution that the heuristics hold back.
    void publish() {
        published_ = work();
        if (const auto x = heuristics_.take()) counts_["repairs"] += incumbent_->offer(*x) ? 1 : 0;
    }

    /// The root's best prices and their master, once it has been priced.
    [[nodiscard]] const std::optional<Inheritance>& root() const { return root_; }

    void count(Statistics& statistics) const {
        for (const auto& [name, count] : counts_) statistics[name] += count;
        statistics["site evaluations"] += evaluations_;
        statistics["site work"] += lagrangian_.work();
        statistics["flows"] += heuristics_.tries();
        statistics["flow work"] += finder_->work();
    }

private:
    enum class Phase : std::uint8_t { idle, fresh, ascent, leaf };

    [[nodiscard]] bool is_root() const { return node_.gate == no_index && node_.lanes.empty(); }

    [[nodiscard]] std::int64_t work() const { return lagrangian_.work() + finder_->work(); }

    /// A long step counts as several looks, since callers measure turns in those.
    bool is_stopped_by(StopCheck& stop) {
        constexpr std::int64_t per_look = 1 << 17;
        std::int64_t left = work() - std::exchange(counted_, work());
        while (left > per_look && !stop.is_over(per_look)) left -= per_look;
        return stop.is_over(left + 100);
    }

    bool take(StopCheck& stop) {
        std::optional<GateNode> node = tree_->take(incumbent_->cutoff());
        if (!node) return tree_->summary().open > 0 && !stop.is_over_now();
        node_ = std::move(*node);
        phase_ = Phase::fresh;
        return true;
    }

    void close(double kept = infinity) {
        tree_->finish(node_, kept);
        phase_ = Phase::idle;
    }

    void raise(double bound) {
        if (!(bound > node_.bound)) return;
        tree_->raise(node_.bound, bound);
        node_.bound = bound;
    }

    void begin() {
        if (!domain_.load(node_.parent->states)) return close();
        if (node_.gate != no_index && !domain_.fix(node_.gate, node_.state)) return close();
        master_ = node_.parent->master;
        is_first_ascent_ = true;
        is_second_try_ = false;
        if (node_.lanes.empty()) return start_ascent(node_.parent->prices);
        guesses_ = node_.parent->prices;
        phase_ = Phase::leaf;
    }

    void start_ascent(std::vector<double> prices) {
        if (!lagrangian_.load(*master_, domain_.states())) return close();
        ascent_.start(prices, *master_, is_root() ? Parameters::at_root : Parameters::in_tree);
        phase_ = Phase::ascent;
    }

    void ascend(StopCheck& stop) {
        ++evaluations_;
        const bool goes_on = ascent_.step(lagrangian_, incumbent_->cutoff(),
                                          is_root() ? heuristics_.aim() : infinity);
        if (is_root()) {
            raise(ascent_.bound());
            if (ascent_.has_risen() && ascent_.steps() > Parameters::rough_steps)
                try_heuristics(stop, false);
        }
        const auto entries = std::ssize(problem_->given.matrix().data);
        if (work() - published_ > Parameters::work_per_check * entries) publish();
        if (goes_on) return;
        if (std::exchange(is_first_ascent_, false))
            branching_.learn(node_, std::min(ascent_.bound(), incumbent_->cutoff()));
        if (is_root() && tries_another_master()) return;
        publish();
        raise(ascent_.bound());
        if (node_.bound > incumbent_->cutoff()) return close();
        const double bound = lagrangian_.evaluate(ascent_.prices(), incumbent_->cutoff());
        try_heuristics(stop, is_root());
        publish();
        fix_and_branch(bound);
    }

    void try_heuristics(StopCheck& stop, bool must) {
        const auto has_time = [&] {
            return static_cast<double>(heuristic_work_) <=
                   Parameters::heuristic_share * static_cast<double>(lagrangian_.work());
        };
        if (!has_heuristics_ || !(must || has_time())) return;
        const std::int64_t before = finder_->work();
        heuristics_.run(domain_.states(), lagrangian_, ascent_.average(), incumbent_->cutoff(),
                        stop);
        heuristic_work_ += finder_->work() - before;
    }

    /// The root is priced with each master in turn, and then once more with the best.
    bool tries_another_master() {
        const std::vector<Master>& masters = problem_->masters;
        if (masters_tried_ >= masters.size()) return false;
        if (!root_ || ascent_.bound() > root_->bound)
            root_ = Inheritance{master_, domain_.states(), ascent_.prices(), ascent_.bound()};
        if (!prices_given_gate_row()) masters_tried_ = std::max(masters_tried_, masters.size() - 1);
        const Master* next =
            ++masters_tried_ < masters.size() ? &masters[masters_tried_] : root_->master;
        if (std::exchange(master_, next) == next) return false;
        start_ascent(root_->prices);
        return true;
    }

    /// If the best prices need none for the model's rows of gates, keeping those will gain little.
    [[nodiscard]] bool prices_given_gate_row() const {
        const SplitModel& model = problem_->model;
        for (Index row = model.first_gate_row; row < model.row_count(); ++row) {
            if (model.rows[row].source.row != no_index && ascent_.prices()[row] != 0) return true;
        }
        return false;
    }

    /// `bound` is that of the last evaluation.
    void fix_and_branch(double bound) {
        const double cutoff = incumbent_->cutoff();
        if (bound > cutoff) return close();
        lagrangian_.losses(1.01 * (cutoff - bound), losses_);
        double fixed = 0;
        for (const Index gate : lagrangian_.free_gates()) {
            if (!(bound + losses_[gate] > cutoff)) continue;
            if (!domain_.fix(gate, lagrangian_.chosen()[gate])) return close();
            ++fixed;
        }
        if (!domain_.has_free()) {
            guesses_ = guess_site_prices(problem_->model, lagrangian_, domain_.states());
            phase_ = Phase::leaf;
        } else if (fixed >
                   (is_root() ? Parameters::much_fixed_at_root : Parameters::much_fixed_in_tree) *
                       static_cast<double>(lagrangian_.free_gates().size())) {
            start_ascent(ascent_.prices());
        } else {
            branch_on_gate(bound);
        }
    }

    void branch_on_gate(double bound) {
        const Index gate = branching_.choose(domain_.states(), ascent_.average());
        const double average = ascent_.average()[gate];
        const auto parent = std::make_shared<const Inheritance>(
            Inheritance{master_, domain_.states(), ascent_.prices(), bound});
        const auto child = [&](State state) {
            const double loss = state == lagrangian_.chosen()[gate] ? 0 : losses_[gate];
            return GateNode{std::max(node_.bound, bound + loss), parent, gate, state,
                            state == State::open ? 1 - average : average};
        };
        branch(child(State::closed), child(State::open), average >= Parameters::likely_open);
    }

    void branch(GateNode down, GateNode up, bool goes_up) {
        GateNode& first = goes_up ? up : down;
        tree_->branch(node_, first, std::move(goes_up ? down : up));
        node_ = std::move(first);
        phase_ = Phase::fresh;
    }

    /// Rows that were printed to 12 digits may be only nearly a network. An LP takes them as they
    /// are.
    bool has_second_finder() {
        if (!problem_->network || !(*lp_solver_ || LpFlows::is_small(problem_->model)))
            return false;
        if (!second_finder_) second_finder_ = std::make_unique<LpFlows>(*problem_, *lp_solver_);
        return true;
    }

    void settle_leaf(StopCheck& stop) {
        FlowFinder& finder = is_second_try_ ? *second_finder_ : *finder_;
        Flows flows = finder.solve({&domain_.states(), node_.lanes, guesses_});
        if (flows.status == LpStatus::unfinished) return void(stop.is_over_now());
        ++counts_[is_second_try_ ? "second tries at leaves" : "flow leaves"];
        const auto [bound, split] = judge_.judge(domain_.states(), node_.lanes, std::move(flows));
        is_second_try_ = !is_second_try_ && !split && bound < infinity && has_second_finder();
        if (is_second_try_) return raise(bound);
        if (!split) return close(std::max(bound, node_.bound));
        // Below here, the prices that are handed down are those of the sites.
        const auto parent = !node_.lanes.empty() ? node_.parent
                                                 : std::make_shared<const Inheritance>(Inheritance{
                                                       master_, domain_.states(), guesses_});
        GateNode down{std::max(bound, node_.bound), parent};
        down.lanes = node_.lanes;
        GateNode up = down;
        const double whole = std::floor(split->coefficient);
        down.lanes.push_back({split->column, 0, whole});
        up.lanes.push_back({split->column, whole + 1, infinity});
        branch(std::move(down), std::move(up), split->coefficient - whole >= 0.5);
    }

    const SplitProblem* problem_;
    GateTree* tree_;
    SplitIncumbent* incumbent_;
    const LpSolver* lp_solver_;
    bool has_heuristics_;
    GateDomain domain_;
    SplitLagrangian lagrangian_;
    SplitAscent ascent_;
    std::unique_ptr<FlowFinder> finder_;
    std::unique_ptr<FlowFinder> second_finder_;
    SiteHeuristics heuristics_;
    LeafJudge judge_;
    GateBranching branching_;

    Phase phase_ = Phase::idle;
    GateNode node_;
    const Master* master_ = nullptr;
    bool is_first_ascent_ = true;
    bool is_second_try_ = false;
    std::vector<double> losses_;
    std::vector<double> guesses_;
    std::optional<Inheritance> root_;
    std::size_t masters_tried_ = 0;

    std::int64_t counted_ = 0;  // the work that the stop check has been told of
    std::int64_t published_ = 0;
    std::int64_t heuristic_work_ = 0;
    std::int64_t evaluations_ = 0;
    Statistics counts_;
};

}  // namespace exactlift::detail::split
