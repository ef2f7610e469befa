#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/blocks/block_solvers.hpp"
#include "exactlift/search/bound/domain.hpp"
#include "exactlift/search/bound/goal.hpp"
#include "exactlift/search/bound/incumbent.hpp"
#include "exactlift/search/bound/lagrangian.hpp"
#include "exactlift/search/bound/local_problem.hpp"
#include "exactlift/search/bound/penalties.hpp"

namespace exactlift::detail {

struct RowPrice {
    Index row = 0;
    double price = 0;
};

/// A subproblem, and good prices for the rows that are left in it.
struct PricedPart {
    Subproblem part;
    std::vector<RowPrice> prices;
    /// Fixed variables that only stand for the best of their values; see `SplittingExplorer`.
    std::vector<Index> settled{};
    Keeping keeping{};

    [[nodiscard]] std::size_t bytes() const {
        return (sizeof(Index) * (part.free.size() + part.ones.size() + settled.size())) +
               (sizeof(RowPrice) * prices.size()) + keeping.bytes();
    }
};

/// One thread's subproblem with its bound. It is used in this order:
///
///     load, fix ...  ->  rebuild  ->  evaluate ...  ->  fix_by_penalties  ->  save, or rebuild
///
/// It keeps the best bound and its prices itself, so whoever proposes prices cannot spoil either.
class NodeRelaxation {
public:
    NodeRelaxation(const Problem& problem, Goal& goal)
        : domain_(problem),
          local_(problem),
          solvers_(problem),
          lagrangian_(local_, solvers_),
          penalties_(local_, solvers_),
          goal_(&goal),
          row_prices_(problem.rows.size()) {}
    NodeRelaxation(const NodeRelaxation&) = delete;
    NodeRelaxation& operator=(const NodeRelaxation&) = delete;

    void load_whole() {
        domain_.reset();
        keep_rows(0);
        is_built_ = false;
    }

    void load(const PricedPart& from) {
        domain_.load(from.part);
        local_.kept.keeping = from.keeping;
        for (const auto [row, price] : from.prices) row_prices_[row] = price;
        prices_.clear();
        is_built_ = false;
        work_ += 4 * (std::ssize(from.part.ones) + std::ssize(row_prices_));
    }

    /// From the next `rebuild` on, blocks of at most so many free variables keep their inner rows.
    void keep_rows(Index most_items) { local_.kept.keeping = {most_items}; }
    void limit_block_work(std::int64_t work) { local_.kept.most_work = work; }

    /// Fixings take effect in the bound at the next `rebuild`.
    void fix(Fixing fixing) { domain_.fix(fixing); }
    void draw_conclusions() { domain_.draw_conclusions(); }
    /// Returns false if the fixings leave no solution.
    bool propagate() { return domain_.propagate(); }

    /// Propagates, and relaxes what is left. Returns false if nothing is left to search.
    bool rebuild() {
        keep_prices();
        is_built_ = domain_.propagate() && !close_leaf();
        if (!is_built_) return false;
        local_.build(domain_);
        work_ += 30 * std::ssize(local_.variables);
        if (std::ranges::any_of(local_.blocks, &LocalBlock::has_no_packing)) {
            domain_.contradict();
            return is_built_ = false;
        }
        const LocalRows& rows = local_.rows;
        for (Index row = 0; row < rows.size(); ++row) {
            prices_.push_back(rows.clamped(row, row_prices_[rows.number[row]]));
        }
        bound_ = -endless;
        return true;
    }

    /// Tries one price for each local row. Packings that satisfy those rows are offered as a
    /// solution. The result lasts until the next evaluation or `rebuild`.
    const Evaluation& evaluate(std::span<const double> trial) {
        assert(is_built_ && trial.size() == prices_.size());
        const Evaluation& evaluation = lagrangian_.evaluate(trial);
        ++evaluations_;
        last_ones_ = evaluation.ones.size();
        if (evaluation.bound > bound_) {
            bound_ = evaluation.bound;
            if (trial.data() != prices_.data()) std::ranges::copy(trial, prices_.begin());
        }
        if (local_.rows.hold_at(evaluation.activities)) goal_->offer(ones_in(evaluation));
        return evaluation;
    }
    const Evaluation& evaluate_best() { return evaluate(prices_); }

    /// Penalties stop at `enough`, which must be > 0. They last until the next call.
    const Penalties& find_penalties(const Evaluation& evaluation, Ticks enough) {
        assert(is_built_ && enough > 0);
        penalties_.compute(evaluation, enough);
        return penalties_;
    }

    /// Fixes the variables that have one value in all solutions of cost at most `target`, which
    /// must be no less than the evaluation's bound. Small blocks of several rows are left with a
    /// list of the packings that such solutions can use.
    const Penalties& fix_by_penalties(const Evaluation& evaluation, Ticks target) {
        find_penalties(evaluation, target - evaluation.bound + 1).fix(domain_);
        for (const LocalBlock& block : local_.blocks) {
            if (block.kept == nullptr) continue;
            local_.kept.keep_survivors(block.block, block.part_of(local_.variables));
        }
        work_ += 20 * std::ssize(local_.variables);
        return penalties_;
    }

    /// The subproblem as it was last propagated, with the best prices.
    [[nodiscard]] PricedPart save() const {
        PricedPart saved{
            domain_.part(), std::vector<RowPrice>(prices_.size()), {}, local_.kept.keeping};
        for (Index row = 0; row < std::ssize(prices_); ++row) {
            saved.prices[row] = {local_.rows.number[row], prices_[row]};
        }
        return saved;
    }

    /// The variables of the problem that are 1 in the evaluation.
    [[nodiscard]] std::span<const Index> ones_in(const Evaluation& evaluation) {
        ones_ = domain_.part().ones;
        for (const Index at : evaluation.ones) ones_.push_back(local_.variables[at]);
        return ones_;
    }

    [[nodiscard]] const Domain& domain() const { return domain_; }
    [[nodiscard]] const LocalProblem& local() const { return local_; }
    /// The best since `rebuild`, and its prices. Before any evaluation those are inherited.
    [[nodiscard]] Ticks bound() const { return bound_; }
    [[nodiscard]] std::span<const double> prices() const { return prices_; }
    /// The most that a solution which is still sought can cost.
    [[nodiscard]] Ticks cutoff() const { return goal_->cutoff(); }
    /// How many variables were 1 in the last evaluation.
    [[nodiscard]] std::size_t ones() const { return last_ones_; }
    [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }

    /// In steps of about a nanosecond. Unlike a clock, it is the same in every run.
    [[nodiscard]] std::int64_t work() const {
        return work_ + local_.kept.work() + lagrangian_.work() + solvers_.work();
    }
    /// Reports the work since the last call.
    [[nodiscard]] bool is_stopped_by(StopCheck& stop) {
        const std::int64_t before = std::exchange(reported_, work());
        return stop.is_over(reported_ - before);
    }

private:
    /// Once the integers are fixed, their completion is the best that the subproblem holds. The
    /// free bits take their cheaper values, so that the offer is not turned down for its ticks.
    bool close_leaf() {
        const Problem& problem = local_.problem();
        const Subproblem& part = domain_.part();
        const auto is_dependent = [&](Index at) { return problem.is_dependent[at] != 0; };
        if (!std::ranges::all_of(part.free, is_dependent)) return false;
        ones_ = part.ones;
        for (const Index variable : part.free) {
            if (problem.costs[variable] < 0) ones_.push_back(variable);
        }
        goal_->offer(ones_);
        return true;
    }

    void keep_prices() {
        for (Index row = 0; row < std::ssize(prices_); ++row) {
            row_prices_[local_.rows.number[row]] = prices_[row];
        }
        prices_.clear();
    }

    Domain domain_;
    LocalProblem local_;
    BlockSolvers solvers_;
    Lagrangian lagrangian_;
    Penalties penalties_;
    Goal* goal_;
    bool is_built_ = false;
    Ticks bound_ = -endless;
    std::vector<double> prices_;
    std::vector<double> row_prices_;  // for all rows of the problem, from one rebuild to the next
    std::vector<Index> ones_;
    std::size_t last_ones_ = 0;
    std::int64_t evaluations_ = 0;
    std::int64_t work_ = 0;
    std::int64_t reported_ = 0;
};

}  // namespace exactlift::detail
