#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// A 0-1 point that may violate rows, at a penalty for each unit of violation. It also pays a toll
/// on the room that it takes in the blocks, which speaks for the lighter of two equally cheap
/// choices.
class PenalisedPoint {
public:
    explicit PenalisedPoint(const Problem& problem)
        : problem_(&problem), values_(problem.variables()), rows_(problem.rows.size()) {}

    /// `penalty` and `toll` are for an amount as large as the row's average coefficient.
    void reset(std::span<const Index> ones, double penalty, double toll) {
        std::ranges::fill(values_, 0);
        violated_ = short_ = 0;
        for (Index row = 0; row < std::ssize(rows_); ++row) {
            const auto entries = problem_->rows.entries[row];
            const double middle =
                entries.empty() ? 1 : std::abs(entries[entries.size() / 2].coefficient);
            const bool is_block =
                problem_->owner[row] != no_index ||
                (problem_->inside[row] != no_index && problem_->rows.sides[row].lower <= 0 &&
                 problem_->rows.sides[row].upper < endless);
            rows_[row] = {problem_->rows.sides[row], 0, penalty / middle,
                          is_block ? toll / middle : 0};
            count(rows_[row], 1);
        }
        for (const Index variable : ones) flip(variable);
    }

    [[nodiscard]] bool is_one(Index variable) const { return values_[variable] != 0; }
    [[nodiscard]] bool is_feasible() const { return violated_ == 0; }
    /// Whether some row lies below its lower side.
    [[nodiscard]] bool has_shortage() const { return short_ > 0; }

    /// Whether a flip would lessen the violation of some row.
    [[nodiscard]] bool flip_mends(Index variable) const {
        const int sign = is_one(variable) ? -1 : 1;
        return std::ranges::any_of(problem_->columns[variable], [&](Entry entry) {
            const Row& row = rows_[entry.index];
            return row.violation(Weight{sign} * entry.coefficient) < row.violation(0);
        });
    }

    /// By how much a flip would change the cost plus the penalties and tolls.
    [[nodiscard]] double change(Index variable) const {
        const int sign = is_one(variable) ? -1 : 1;
        auto sum = static_cast<double>(sign * problem_->costs[variable]);
        for (const auto [index, coefficient] : problem_->columns[variable]) {
            const Row& row = rows_[index];
            sum += row.toll * sign * coefficient;
            sum += row.penalty * static_cast<double>(row.violation(Weight{sign} * coefficient) -
                                                     row.violation(0));
        }
        return sum;
    }

    void flip(Index variable) {
        const int sign = is_one(variable) ? -1 : 1;
        values_[variable] ^= 1U;
        for (const auto [index, coefficient] : problem_->columns[variable]) {
            Row& row = rows_[index];
            count(row, -1);
            row.activity += Weight{sign} * coefficient;
            count(row, 1);
        }
    }

    /// Multiplies the penalties of the violated rows by one factor, and the others by another.
    void raise_penalties(double violated, double satisfied) {
        constexpr double most = 1e30;
        for (Row& row : rows_) {
            row.penalty =
                std::min(most, row.penalty * (row.violation(0) > 0 ? violated : satisfied));
        }
    }
    void waive_penalty(Index row) { rows_[row].penalty = 0; }
    void waive_tolls() {
        for (Row& row : rows_) row.toll = 0;
    }

    [[nodiscard]] std::vector<Index> ones() const {
        std::vector<Index> ones;
        for (Index variable = 0; variable < std::ssize(values_); ++variable) {
            if (is_one(variable)) ones.push_back(variable);
        }
        return ones;
    }

private:
    struct Row {
        Range sides;
        Weight activity = 0;
        double penalty = 0;
        double toll = 0;

        [[nodiscard]] Weight violation(Weight more) const {
            return std::max(
                {Weight{0}, sides.lower - activity - more, activity + more - sides.upper});
        }
    };

    void count(const Row& row, int sign) {
        violated_ += row.violation(0) > 0 ? sign : 0;
        short_ += row.activity < row.sides.lower ? sign : 0;
    }

    const Problem* problem_;
    std::vector<std::uint8_t> values_;
    std::vector<Row> rows_;
    Index violated_ = 0;
    Index short_ = 0;
};

}  // namespace exactlift::detail
