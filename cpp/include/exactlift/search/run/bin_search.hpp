#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "exactlift/search/primal/bin_descent.hpp"
#include "exactlift/search/run/bin_worker.hpp"
#include "exactlift/search/run/workers.hpp"
#include "exactlift/search/structure/bin_grouping.hpp"
#include "exactlift/search/structure/bin_resources.hpp"

namespace exactlift::detail::bins {

class BinSearch;

/// A search that can be stopped at any time, and goes on from there. The cost of a solution is that
/// of its BinProblem, or its makespan. All calls come from one thread, also from within the stop
/// check.
class BinMinimiser {
public:
    BinMinimiser() = default;
    BinMinimiser(const BinMinimiser&) = delete;
    BinMinimiser& operator=(const BinMinimiser&) = delete;
    virtual ~BinMinimiser() = default;

    /// Works until the search is finished, the tree is full, or the check says stop.
    virtual void run(StopCheck& stop) = 0;
    /// No solution costs less.
    [[nodiscard]] virtual Cost bound() const = 0;
    /// Whether it is proved that no solution is within the cutoff.
    [[nodiscard]] virtual bool is_finished() const = 0;
    [[nodiscard]] virtual bool is_full() const = 0;
    [[nodiscard]] virtual std::int64_t nodes() const = 0;
    /// Of the caller's thread, in steps of about a nanosecond.
    [[nodiscard]] virtual std::int64_t work() const = 0;
    [[nodiscard]] virtual Cost best_cost() const = 0;
    [[nodiscard]] virtual BinIncumbent::Best best() const = 0;
    /// Solutions that cost more are no longer sought.
    virtual void lower_cutoff(Cost cutoff) = 0;
    /// The search whose nodes can be lent, if any. This minimiser must be owned by a shared_ptr.
    [[nodiscard]] virtual std::shared_ptr<BinSearch> search_at_hand() = 0;
};

/// Minimises a BinProblem: first with quick bounds and heuristics, which settle most, and then by
/// branch and price.
class BinSearch final : public BinMinimiser, public std::enable_shared_from_this<BinSearch> {
public:
    explicit BinSearch(BinProblem problem, BinIncumbent::CutoffRule rule = {}, int threads = 1,
                       const BinParameters& parameters = {})
        : problem_(simplified(std::move(problem))),
          parameters_(parameters),
          threads_(threads),
          incumbent_(problem_, std::move(rule)),
          root_bound_(problem_.cheapest()),
          resources_left_(scarcest_resources(problem_)) {}

    void run(StopCheck& stop) override {
        Meter meter(stop, root_work_);
        while (!tree_ && !is_finished() && !meter.is_over(0)) step_at_root(stop, meter);
        if (!tree_) return;
        // Helpers have nothing to do until the root has children.
        while ((threads_ == 1 || tree_->explored() == 0) && step_in_tree(workers_.front(), stop))
            continue;
        if (threads_ > 1 && !is_finished() && !stop.is_over(0)) run_threads(stop);
    }

    [[nodiscard]] Cost bound() const override {
        // Read in this order, what another thread finds in between cannot make the bound wrong.
        const Cost open = open_bound();
        return std::max(root_bound_, std::min(open, round_up(problem_, incumbent_.cutoff() + 1)));
    }

    [[nodiscard]] bool is_finished() const override { return open_bound() > incumbent_.cutoff(); }
    [[nodiscard]] bool is_full() const override { return tree_ && tree_->is_full(); }
    [[nodiscard]] std::int64_t nodes() const override { return tree_ ? tree_->explored() : 0; }
    [[nodiscard]] std::int64_t work() const override {
        return root_work_ + (workers_.empty() ? 0 : workers_.front().work());
    }
    [[nodiscard]] Cost best_cost() const override { return incumbent_.cost(); }
    [[nodiscard]] BinIncumbent::Best best() const override { return incumbent_.best(); }
    void lower_cutoff(Cost cutoff) override { incumbent_.lower_cutoff(cutoff); }
    [[nodiscard]] std::shared_ptr<BinSearch> search_at_hand() override {
        return shared_from_this();
    }

    [[nodiscard]] const BinProblem& problem() const { return problem_; }
    [[nodiscard]] const BinParameters& parameters() const { return parameters_; }
    [[nodiscard]] BinIncumbent& incumbent() { return incumbent_; }
    [[nodiscard]] BinTree* tree() { return tree_.get(); }
    /// Whether the caller's thread has found no node to work on.
    [[nodiscard]] bool is_idle() const { return !workers_.empty() && workers_.front().is_idle(); }

private:
    enum class Stage : std::uint8_t { pour, price, split, fill, aim, descend, group, last };

    /// Beside the tree, the heuristics without an LP get this share of its work.
    static constexpr double descent_share = 0.1;

    /// A search of the problem with its types in groups.
    struct Grouped {
        Grouping grouping;
        std::unique_ptr<BinSearch> search;
    };

    /// Keeps every solution and its cost. A bin that is free may as well be paid for.
    static BinProblem simplified(BinProblem problem) {
        shrink_capacities(problem);
        for (BinClass& bins : problem.classes) {
            if (bins.cost == 0) bins.least = bins.most;
        }
        return problem;
    }

    [[nodiscard]] Cost open_bound() const {
        return tree_ ? std::max(root_bound_, tree_->bound()) : root_bound_;
    }

    void step_at_root(StopCheck& stop, Meter& meter) {
        const Stage stage = stage_;
        if (stage != Stage::last) stage_ = static_cast<Stage>(static_cast<int>(stage) + 1);
        if (stage == Stage::pour) return pour(meter);
        if (stage == Stage::price && parameters_.pattern_lp) price(problem_, meter);
        if (stage == Stage::split && bound_by_next_resource(meter)) stage_ = stage;
        if (stage == Stage::group && step_in_groups(stop, meter)) stage_ = stage;
        if (!descent_) return stage == Stage::last ? plant_tree() : void();

        const BinRepair::Effort effort = descent_->first_effort();
        const bool is_far = incumbent_.cutoff() > root_bound_;
        if (stage == Stage::fill) descent_->fill(effort.fill_steps, meter);
        if (stage == Stage::aim) descent_->aim_at(root_bound_, effort, meter);
        if (stage == Stage::descend && is_far && descent_->drop_a_bin(effort, meter))
            stage_ = stage;
        if (stage != Stage::last) return;
        if (problem_.type_count() <= parameters_.most_lp_types) return plant_tree();
        descent_->try_harder(root_bound_, meter);
    }

    void pour(Meter& meter) {
        VolumeBound volume;
        root_bound_ =
            std::max(root_bound_, round_up(problem_, volume.evaluate(problem_, 30'000'000)));
        meter.is_over(volume.work());
        if (root_bound_ == no_solution || !parameters_.heuristics) return;
        descent_.emplace(problem_, volume.selection(), incumbent_);
        descent_->fill(0, meter);
    }

    /// For the problem or a relaxation of it, by its weights alone.
    void price(const BinProblem& problem, Meter& meter) {
        constexpr Index most_types = 20'000;
        if (problem.type_count() > most_types) return;
        if (problem.resource_count() > 0) return price(without_resources(problem), meter);
        PatternBound relaxation;
        std::vector<Pattern> patterns;
        relaxation.start(problem, {});
        root_bound_ = std::max(
            root_bound_,
            round_up(problem_, relaxation.evaluate(first_prices(problem), {0, 2000}, patterns)));
        meter.is_over(relaxation.new_work());
    }

    /// Takes the first prices of one resource alone. Returns false once none is left.
    bool bound_by_next_resource(Meter& meter) {
        if (resources_left_.empty() || !parameters_.pattern_lp) return false;
        BinProblem single = with_one_resource(problem_, resources_left_.back());
        resources_left_.pop_back();
        shrink_capacities(single);
        price(single, meter);
        return true;
    }

    /// Solves the roots of the two grouped problems, for a bound and a solution. Returns false once
    /// that is done.
    bool step_in_groups(StopCheck& stop, Meter& meter) {
        const bool is_small = problem_.type_count() <= parameters_.most_ungrouped_types;
        if (is_small || groupings_done_ == 2 || !Grouping::suits(problem_)) return false;
        const auto rounding =
            groupings_done_ == 0 ? Grouping::Rounding::up : Grouping::Rounding::down;
        if (!grouped_) {
            Grouping grouping(problem_, rounding, (parameters_.most_ungrouped_types / 2) + 1);
            BinParameters own = parameters_;
            own.most_ungrouped_types = grouping.problem().type_count();
            auto search = std::make_unique<BinSearch>(grouping.problem(), nullptr, 1, own);
            grouped_.emplace(std::move(grouping), std::move(search));
        }
        BinSearch& search = *grouped_->search;
        const std::int64_t before = search.work();
        StopCheck at_root([&] { return stop.is_over_now() || search.nodes() > 0; });
        search.run(at_root);
        meter.is_over(search.work() - before);
        if (rounding == Grouping::Rounding::down) {
            root_bound_ = std::max(root_bound_, search.bound());
        } else if (search.best_cost() < incumbent_.cost()) {
            incumbent_.offer(grouped_->grouping.ungrouped(search.best().fillings));
        }
        if (search.is_finished() || search.nodes() > 0) {
            grouped_.reset();
            ++groupings_done_;
        }
        return true;
    }

    void plant_tree() {
        auto advice = std::make_shared<LpStart>();
        for (Filling& filling : incumbent_.best().fillings) {
            advice->basis.push_back(std::move(filling.pattern));
        }
        while (std::ssize(workers_) < threads_)
            workers_.emplace_back(problem_, incumbent_, parameters_);
        tree_ = std::make_unique<BinTree>(BinNode{{}, root_bound_, advice}, parameters_.memory);
    }

    /// Returns whether to go on.
    bool step_in_tree(BinWorker& worker, StopCheck& stop) {
        if (stop.is_over(1000) || is_finished() || is_full()) return false;
        if (&worker == &workers_.front() && descent_ &&
            real(root_work_) < descent_share * real(worker.work())) {
            Meter meter(stop, root_work_);
            descent_->try_harder(bound(), meter);
            return true;
        }
        if (worker.step(*tree_, stop) || is_finished()) return true;
        std::this_thread::sleep_for(std::chrono::microseconds(100));
        return !stop.is_over_now();
    }

    void run_threads(StopCheck& stop) {
        Workers helpers;
        for (int thread = 1; thread < threads_; ++thread) {
            helpers.add(
                [this, thread](StopCheck& own) { return step_in_tree(workers_[thread], own); });
        }
        while (!helpers.has_failed() && step_in_tree(workers_.front(), stop)) continue;
        helpers.join();
    }

    BinProblem problem_;
    BinParameters parameters_;
    int threads_;
    BinIncumbent incumbent_;
    Cost root_bound_;

    std::vector<Index> resources_left_;  ///< whose own bounds are still to be taken
    Stage stage_ = Stage::pour;
    std::optional<BinDescent> descent_;
    std::optional<Grouped> grouped_;
    int groupings_done_ = 0;
    std::int64_t root_work_ = 0;

    std::unique_ptr<BinTree> tree_;
    std::deque<BinWorker> workers_;
};

}  // namespace exactlift::detail::bins
