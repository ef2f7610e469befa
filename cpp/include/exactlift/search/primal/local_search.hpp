#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/work.hpp"
#include "exactlift/search/bound/node_relaxation.hpp"
#include "exactlift/search/primal/penalised_point.hpp"

namespace exactlift::detail {

/// Repairs the packings of a relaxation into solutions, and improves them.
///
/// The gates stay as the relaxation chose them. Each choice row picks one of its variables, and
/// each other variable is a choice of its own. A move changes one pick, or one pick and then
/// another in the block that it entered: a short ejection chain, as in the method of Yagiura,
/// Ibaraki and Glover. Penalties rise on the rows that stay violated.
class LocalSearch {
public:
    struct Parameters {
        /// The first penalty and the toll, as shares of a typical cost.
        static constexpr double first_penalty = 3;
        static constexpr double toll = 0.01;
        /// Room in several resources is harder to find, so every other repair then values it more.
        static constexpr double thrifty_penalty = 0.5;
        static constexpr double thrifty_toll = 0.3;
        /// After each pass, the penalties of violated rows and of the others grow by these factors.
        static constexpr double violated_growth = 1.3;
        static constexpr double satisfied_growth = 1.08;
        /// Chains cost far more than shifts. They are tried in one of so many passes, and look only
        /// at the few most profitable options of a choice.
        static constexpr int passes_per_chain = 8;
        static constexpr std::size_t few_options = 5;
    };

    LocalSearch(const Problem& problem, Incumbent& incumbent)
        : problem_(&problem),
          incumbent_(&incumbent),
          point_(problem),
          has_inner_rows_(problem.inner_rows() > 0) {}

    /// It will give up after about as much work as `sweeps` looks at every variable would take.
    void start(NodeRelaxation& relaxation, const Evaluation& evaluation, int sweeps) {
        limit_ = work_ + (std::int64_t{30} * sweeps * (relaxation.local().size() + 100));
        read(relaxation, evaluation);
        phase_ = point_.is_feasible() ? Phase::mended : Phase::mending;
        pass_ = 1;
        next_choice_ = 0;
        ++starts_;
    }

    [[nodiscard]] bool is_running() const { return phase_ != Phase::done; }

    /// Goes on until it is done, or is told to stop.
    void resume(StopCheck& stop) {
        while (is_running() && !stop.is_over(work_ - std::exchange(reported_, work_))) step();
    }

    [[nodiscard]] std::int64_t work() const { return work_; }
    [[nodiscard]] std::int64_t starts() const { return starts_; }

private:
    enum class Phase : std::uint8_t { mending, mended, shifting, shifting_without_tolls, done };

    void step() {
        if (phase_ == Phase::mending) return mend();
        if (phase_ == Phase::mended) {
            point_.raise_penalties(1, 1e9);  // so that no shift violates a row
            phase_ = Phase::shifting;
        } else if (work_ >= limit_ || !shift_all()) {
            point_.waive_tolls();
            phase_ = phase_ == Phase::shifting ? Phase::shifting_without_tolls : Phase::done;
            if (phase_ == Phase::done && point_.is_feasible()) incumbent_->offer(point_.ones());
        }
    }

    /// Looks at one choice, or ends a pass.
    void mend() {
        if (next_choice_ < options_.size() && work_ < limit_) {
            const Index choice = next_choice_++;
            const bool chains = pass_ % Parameters::passes_per_chain == 0;
            if (may_mend(choice) && !shift(choice) && chains) eject(choice);
            return;
        }
        work_ += std::int64_t{10} * (options_.size() + problem_->rows.size());
        point_.raise_penalties(Parameters::violated_growth, Parameters::satisfied_growth);
        ++pass_;
        next_choice_ = 0;
        if (work_ >= limit_) phase_ = Phase::done;
        if (point_.is_feasible()) phase_ = Phase::mended;
    }

    struct Move {
        Index option = no_index;
        double change = 0;
    };

    /// For each choice row, the positions that it can pick from with the gates as they are. A
    /// variable without such a row becomes a choice of its own.
    std::vector<std::vector<Index>> sort_into_choices(const LocalProblem& local,
                                                      const Evaluation& evaluation) {
        std::vector<std::vector<Index>> members(local.rows.size());
        for (const LocalBlock& block : local.blocks) {
            if (!evaluation.opens(block)) continue;
            for (Index at = block.first; at < block.last; ++at) {
                if (local.choice[at] < local.rows.size()) {
                    members[local.choice[at]].push_back(at);
                } else {
                    add_choice(std::span(&local.variables[at], 1), true);
                }
            }
        }
        for (const LocalBlock& master : local.masters) {
            for (Index gate = master.first; gate < master.last; ++gate) {
                const Index row = local.choice[gate];
                if (row == local.rows.size() || evaluation.is_open[gate] == 0) continue;
                for (const Index at : std::exchange(members[row], {})) clear(local.variables[at]);
            }
        }
        return members;
    }

    void read(NodeRelaxation& relaxation, const Evaluation& evaluation) {
        const LocalProblem& local = relaxation.local();
        const std::vector<Ticks>& profits = evaluation.profits;
        const bool is_thrifty = has_inner_rows_ && starts_ % 2 == 0;
        const double penalty = is_thrifty ? Parameters::thrifty_penalty : Parameters::first_penalty;
        const double toll = is_thrifty ? Parameters::thrifty_toll : Parameters::toll;
        point_.reset(relaxation.ones_in(evaluation), penalty * problem_->typical_cost,
                     toll * problem_->typical_cost);
        options_.clear();
        picks_.clear();
        std::vector<std::vector<Index>> members = sort_into_choices(local, evaluation);
        for (Index row = 0; row < local.rows.size(); ++row) {
            if (members[row].empty()) continue;
            std::ranges::stable_sort(members[row], std::ranges::greater{},
                                     [&](Index at) { return profits[at]; });
            for (Index& at : members[row]) at = local.variables[at];
            point_.waive_penalty(local.rows.number[row]);
            add_choice(members[row], local.rows.lower[row] < 1);
        }
        index_blocks();
        for (Index choice = 0; choice < options_.size(); ++choice) {
            if (picks_[choice] == no_index)
                pick(choice, best_move(choice, options_[choice]).option);
        }
        work_ += 30 * std::ssize(local.variables);
    }

    void clear(Index variable) {
        if (point_.is_one(variable)) point_.flip(variable);
    }

    /// The variables come best first. The first that is 1 stays so.
    void add_choice(std::span<const Index> variables, bool optional) {
        Index picked = no_index;
        for (const Index variable : variables) {
            if (picked == no_index && point_.is_one(variable)) picked = variable;
            if (variable != picked) clear(variable);
            options_.add({variable, 1});
        }
        if (optional) options_.add({no_index, 1});
        options_.end_list();
        picks_.push_back(picked);
    }

    void index_blocks() {
        EntryLists blocks;
        for (Index choice = 0; choice < options_.size(); ++choice) {
            for (const Entry option : options_[choice]) {
                if (option.index != no_index)
                    blocks.add({problem_->block_of[option.index], option.index});
            }
            blocks.end_list();
        }
        in_block_ = blocks.transposed(problem_->first_master);
    }

    /// Returns the change in cost plus penalties.
    double pick(Index choice, Index option) {
        double change = 0;
        for (const Index variable : {std::exchange(picks_[choice], option), option}) {
            if (variable == no_index) continue;
            change += point_.change(variable);
            point_.flip(variable);
        }
        work_ += 30;
        return change;
    }

    /// The best other option.
    Move best_move(Index choice, std::span<const Entry> options) {
        const Index now = picks_[choice];
        const double leaving = pick(choice, no_index);
        Move best{now, infinity};
        for (const Entry option : options) {
            if (option.index == now) continue;
            const double change =
                leaving + (option.index == no_index ? 0 : point_.change(option.index));
            if (change < best.change) best = {option.index, change};
        }
        pick(choice, now);
        work_ += 15 * std::ssize(options);
        return best;
    }

    bool shift(Index choice) {
        const Move move = best_move(choice, options_[choice]);
        if (move.change < -1) pick(choice, move.option);
        return move.change < -1;
    }

    /// Returns whether any pick changed.
    bool shift_all() {
        bool moved = false;
        for (Index choice = 0; choice < options_.size(); ++choice) moved = shift(choice) || moved;
        return moved;
    }

    [[nodiscard]] std::span<const Entry> first_options(Index choice) const {
        return options_[choice].first(std::min(options_[choice].size(), Parameters::few_options));
    }

    /// A pick can end an excess by leaving, and an option can end a shortage by entering.
    [[nodiscard]] bool may_mend(Index choice) const {
        if (picks_[choice] != no_index && point_.flip_mends(picks_[choice])) return true;
        return point_.has_shortage() || (picks_[choice] == no_index);
    }

    void eject(Index choice) {
        const Index before = picks_[choice];
        for (const Entry option : first_options(choice)) {
            if (option.index == before || option.index == no_index) continue;
            const double first = pick(choice, option.index);
            const auto neighbours = in_block_[problem_->block_of[option.index]];
            work_ += std::ssize(neighbours);
            for (const auto [other, variable] : neighbours) {
                if (other == choice || !point_.is_one(variable)) continue;
                const Move second = best_move(other, first_options(other));
                if (first + second.change >= -1) continue;
                pick(other, second.option);
                return;
            }
            pick(choice, before);
        }
    }

    const Problem* problem_;
    Incumbent* incumbent_;
    PenalisedPoint point_;
    bool has_inner_rows_;
    EntryLists options_;   // for each choice, its variables, and no_index if it may pick none
    EntryLists in_block_;  // for each block, the choices that can enter it, with their variable
    std::vector<Index> picks_;
    Phase phase_ = Phase::done;
    int pass_ = 0;
    Index next_choice_ = 0;
    std::int64_t limit_ = 0;
    std::int64_t starts_ = 0;
    std::int64_t work_ = 0;
    std::int64_t reported_ = 0;
};

}  // namespace exactlift::detail
