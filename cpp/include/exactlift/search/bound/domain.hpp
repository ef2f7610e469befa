#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <span>
#include <vector>

#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// A part of the problem. Variables in neither list are 0.
struct Subproblem {
    /// In rising order, and so block by block.
    std::vector<Index> free;
    std::vector<Index> ones;
};

/// The variables that are fixed in a subproblem, and what the rows conclude from them.
class Domain {
public:
    explicit Domain(const Problem& problem)
        : problem_(&problem),
          states_(problem.variables(), State::zero),
          queued_(problem.rows.size()),
          opened_by_(blocks_by_gate(problem)) {}

    /// Frees every variable. Each row is looked at by the next `propagate`.
    void reset() {
        Subproblem whole{std::vector<Index>(states_.size()), {}};
        std::iota(whole.free.begin(), whole.free.end(), 0);
        load(whole);
        for (Index row = 0; row < problem_->rows.size(); ++row) enqueue(row);
    }

    /// The subproblem must be one that `propagate` left.
    void load(const Subproblem& part) {
        for (const Index variable : part_.free) states_[variable] = State::zero;
        for (const Index variable : part_.ones) states_[variable] = State::zero;
        for (const Index row : queue_) queued_[row] = 0;
        queue_.clear();
        part_ = part;
        failed_ = false;
        activities_.assign(queued_.size(), {});
        for (const Index variable : part.ones) {
            states_[variable] = State::one;
            for (const auto [row, coefficient] : problem_->columns[variable]) {
                activities_[row].fixed += coefficient;
            }
        }
        for (const Index variable : part.free) {
            states_[variable] = State::free;
            for (const auto [row, coefficient] : problem_->columns[variable]) {
                activities_[row].open(coefficient) += coefficient;
            }
        }
    }

    /// Up to date after `propagate`.
    [[nodiscard]] const Subproblem& part() const { return part_; }
    [[nodiscard]] bool is_free(Index variable) const { return states_[variable] == State::free; }
    [[nodiscard]] bool is_one(Index variable) const { return states_[variable] == State::one; }

    /// The least and the most that the free variables can add to the row.
    [[nodiscard]] Range reach(Index row) const { return activities_[row].free; }
    /// What is left of these sides of the row for its free variables.
    [[nodiscard]] Range rest(Index row, Range sides) const {
        return {sides.lower - activities_[row].fixed, sides.upper - activities_[row].fixed};
    }

    void fix(Fixing fixing) {
        if (!assign(fixing)) return;
        if (fixing.value) {
            const Index gate = problem_->blocks[problem_->block_of[fixing.variable]].gate;
            if (gate != no_index) assign({gate, true});
        } else if (problem_->is_gate(fixing.variable)) {
            close(fixing.variable);
        }
    }

    /// For a subproblem that is known to hold no solution.
    void contradict() { failed_ = true; }

    /// Fixes what the rows force.
    void draw_conclusions() {
        while (!queue_.empty() && !failed_) {
            const Index row = queue_.back();
            queue_.pop_back();
            queued_[row] = 0;
            tighten(row);
        }
    }

    /// The same, and updates `part`. Returns false if the fixings contradict the rows or each
    /// other.
    bool propagate() {
        draw_conclusions();
        std::erase_if(part_.free, [&](Index variable) { return !is_free(variable); });
        assert(failed_ || activities_are_right());
        return !failed_;
    }

private:
    enum class State : std::uint8_t { zero, one, free };

    struct Activity {
        Weight fixed = 0;
        Range free{0, 0};

        Weight& open(std::int32_t coefficient) { return coefficient < 0 ? free.lower : free.upper; }
    };

    static EntryLists blocks_by_gate(const Problem& problem) {
        EntryLists gates;
        for (const Block& block : problem.blocks) {
            if (block.gate != no_index) gates.add({block.gate, 1});
            gates.end_list();
        }
        return gates.transposed(problem.variables());
    }

    /// It samples one row, so that a debug build stays quick.
    [[nodiscard]] bool activities_are_right() const {
        if (activities_.empty()) return true;
        const auto row =
            static_cast<Index>((part_.free.size() + part_.ones.size()) % activities_.size());
        Activity sum;
        for (const auto [variable, coefficient] : problem_->rows.entries[row]) {
            if (is_one(variable)) sum.fixed += coefficient;
            if (is_free(variable)) sum.open(coefficient) += coefficient;
        }
        const Activity& kept = activities_[row];
        return sum.fixed == kept.fixed && sum.free.contains(kept.free) &&
               kept.free.contains(sum.free);
    }

    void enqueue(Index row) {
        if (queued_[row] == 0) queue_.push_back(row);
        queued_[row] = 1;
    }

    /// Returns whether the variable was free.
    bool assign(Fixing fixing) {
        const auto [variable, value] = fixing;
        if (!is_free(variable)) {
            failed_ = failed_ || is_one(variable) != value;
            return false;
        }
        states_[variable] = value ? State::one : State::zero;
        if (value) part_.ones.push_back(variable);
        for (const auto [row, coefficient] : problem_->columns[variable]) {
            activities_[row].open(coefficient) -= coefficient;
            if (value) activities_[row].fixed += coefficient;
            enqueue(row);
        }
        return true;
    }

    void close(Index gate) {
        for (const Entry opened : opened_by_[gate]) {
            const Block& block = problem_->blocks[opened.index];
            for (Index item = block.first; item < block.last; ++item) assign({item, false});
        }
    }

    void tighten(Index row) {
        const Range sides = rest(row, problem_->rows.sides[row]);
        const Range free = reach(row);
        const Weight may_rise = sides.upper - free.lower;
        const Weight may_fall = free.upper - sides.lower;
        failed_ = may_rise < 0 || may_fall < 0 || sides.lower > sides.upper;
        if (failed_ || sides.contains(free)) return;
        for (const auto [variable, coefficient] : problem_->rows.entries[row]) {
            const Weight size = std::abs(coefficient);
            if (size <= std::min(may_rise, may_fall)) return;
            // Each fixing queues the row again, so a contradiction is found then.
            if (is_free(variable)) fix({variable, (size > may_rise) == (coefficient < 0)});
        }
    }

    const Problem* problem_;
    Subproblem part_;
    std::vector<State> states_;
    std::vector<Activity> activities_;
    std::vector<Index> queue_;
    std::vector<std::uint8_t> queued_;
    EntryLists opened_by_;
    bool failed_ = false;
};

}  // namespace exactlift::detail
