#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/heuristics/fined_point.hpp"
#include "exactlift/search/bound/pace.hpp"
#include "exactlift/search/bound/pricer.hpp"

namespace exactlift::detail {

/// Repairs the packings of a relaxation into solutions, and improves them.
///
/// The gates stay as the relaxation chose them. Each choice row picks one of its few most
/// profitable variables, and each other variable is a choice of its own. A move changes one pick,
/// or one pick and then another in the block that it entered: a short ejection chain, as in the
/// method of Yagiura, Ibaraki and Glover. Fines rise on rows that stay violated, and fall when none
/// is.
class LocalSearch {
public:
    LocalSearch(const Problem& problem, Incumbent& incumbent)
        : problem_(&problem), incumbent_(&incumbent), point_(problem) {}

    /// Starts from the pricer's last evaluation. `fine` is the first fine for a typical violation.
    void run(Pricer& pricer, double fine, int passes, Pace& pace) {
        start(pricer, fine);
        for (int pass = 0; pass < passes; ++pass) {
            bool moved = false;
            for (Index choice = 0; choice < options_.size(); ++choice)
                moved = shift(choice) || moved;
            offer();
            for (Index choice = 0; choice < options_.size() && !moved; ++choice) {
                eject(choice);
                if (pace.is_over(work_ - std::exchange(reported_, work_))) return;
            }
            offer();
            if (point_.is_feasible()) {
                point_.scale_fines(1, 0.7);
            } else {
                point_.scale_fines(1.4, 1);
            }
            if (pace.is_over(std::ssize(picks_))) return;
        }
    }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    static constexpr std::ptrdiff_t most_options = 6;

    struct Move {
        Index option = no_index;
        double change = 0;
    };

    void start(Pricer& pricer, double fine) {
        const LocalProblem& local = pricer.local;
        const auto profits = pricer.relaxation.profits();
        point_.reset(pricer.relaxed_ones(), fine);
        options_.clear();
        picks_.clear();
        std::vector<std::vector<Index>> members(local.rows.size());
        std::vector<Index> alone(1);
        for (const LocalBlock& block : local.blocks) {
            if (block.gate != no_index && !pricer.relaxation.is_open(block.gate)) continue;
            for (Index at = block.first; at < block.last; ++at) {
                if (local.choice[at] < local.rows.size()) {
                    members[local.choice[at]].push_back(at);
                } else {
                    add_choice(std::span(&local.variables[at], 1), true);
                }
            }
        }
        for (const LocalBlock& top : local.tops) {
            for (Index gate = top.first; gate < top.last; ++gate) {
                const Index row = local.choice[gate];
                if (row == local.rows.size() || !pricer.relaxation.is_open(gate)) continue;
                for (const Index at : std::exchange(members[row], {})) clear(local.variables[at]);
            }
        }
        for (Index row = 0; row < local.rows.size(); ++row) {
            if (members[row].empty()) continue;
            std::ranges::stable_sort(members[row], std::ranges::greater{},
                                     [&](Index at) { return profits[at]; });
            for (Index& at : members[row]) at = local.variables[at];
            point_.waive_fine(local.rows.number[row]);
            add_choice(members[row], local.rows.lower[row] < 1);
        }
        index_blocks();
        for (Index choice = 0; choice < options_.size(); ++choice) {
            if (picks_[choice] == no_index) pick(choice, best_move(choice).option);
        }
        work_ += 30 * local.size();
    }

    void clear(Index variable) {
        if (point_.is_one(variable)) point_.flip(variable);
    }

    /// The variables come best first. The first that is 1 stays so.
    void add_choice(std::span<const Index> variables, bool optional) {
        Index picked = no_index;
        for (std::ptrdiff_t rank = 0; rank < std::ssize(variables); ++rank) {
            const Index variable = variables[rank];
            if (picked == no_index && point_.is_one(variable)) picked = variable;
            if (variable != picked) clear(variable);
            if (rank < most_options || variable == picked) options_.add({variable, 1});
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
        in_block_ = blocks.transposed(problem_->first_top);
    }

    /// Returns the change in cost plus fines.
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
    Move best_move(Index choice) {
        const Index now = picks_[choice];
        const double leaving = pick(choice, no_index);
        Move best{now, infinity};
        for (const Entry option : options_[choice]) {
            if (option.index == now) continue;
            const double change =
                leaving + (option.index == no_index ? 0 : point_.change(option.index));
            if (change < best.change) best = {option.index, change};
        }
        pick(choice, now);
        work_ += 8 * std::ssize(options_[choice]);
        return best;
    }

    bool shift(Index choice) {
        const Move move = best_move(choice);
        if (move.change < -1) pick(choice, move.option);
        return move.change < -1;
    }

    void eject(Index choice) {
        const Index before = picks_[choice];
        for (const Entry option : options_[choice]) {
            if (option.index == before || option.index == no_index) continue;
            const Index from = before;
            // The gain without the fines in the block entered must leave something to pay with.
            const double gain = from == no_index ? 0 : point_.change(from);
            const double first = pick(choice, option.index);
            if (gain + static_cast<double>(problem_->costs[option.index]) < 1e300) {
                const auto neighbours = in_block_[problem_->block_of[option.index]];
                work_ += std::ssize(neighbours);
                for (const auto [other, variable] : neighbours) {
                    if (other == choice || !point_.is_one(variable)) continue;
                    const Move second = best_move(other);
                    if (first + second.change >= -1) continue;
                    pick(other, second.option);
                    return offer();
                }
            }
            pick(choice, before);
        }
    }

    void offer() {
        if (!point_.is_feasible() || !incumbent_->is_worthwhile(point_.cost())) return;
        incumbent_->offer(point_.ones());
        work_ += 20 * problem_->variables();
    }

    const Problem* problem_;
    Incumbent* incumbent_;
    FinedPoint point_;
    EntryLists options_;   // for each choice, its variables, and no_index if it may pick none
    EntryLists in_block_;  // for each block, the choices that can enter it, with their variable
    std::vector<Index> picks_;
    std::int64_t work_ = 0;
    std::int64_t reported_ = 0;
};

}  // namespace exactlift::detail
