#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/sparse_knapsack.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// Proposes a price for each row of a knapsack: the duals of its linear relaxation. Any prices
/// give a valid bound, so a mistake here only costs time.
///
/// It is a dual simplex method with long steps on a dense tableau, which takes in a row only once
/// that is violated. Variables are complemented so that each nonbasic one is 0.
class KnapsackLp {
public:
    struct Parameters {
        static constexpr Index most_rows = 64;
        static constexpr int most_pivots = 256;
        /// In a row whose largest weight is 1.
        static constexpr double tolerance = 1e-6;
    };

    /// `rooms` are those that are left for the `items`. The prices last until the next call.
    std::span<const double> solve(const SparseKnapsack& rows, std::span<const Index> items,
                                  std::span<const Ticks> profits, std::span<const Weight> rooms,
                                  std::int64_t most_work) {
        const std::int64_t end = work_ + most_work;
        start(rows, items, profits, rooms);
        for (int pivots = 0; pivots < Parameters::most_pivots && work_ <= end; ++pivots) {
            Index leaving = most_infeasible();
            if (leaving == no_index) leaving = add_violated_row(rows, items);
            if (leaving == no_index || !leave(leaving)) break;
        }
        prices_.assign(rooms.size(), 0);
        for (Index column = 0; column < width_; ++column) {
            const Index row = nonbasic_[column] - width_;
            if (row >= 0) prices_[row] = std::max(costs_[column], 0.0) / heaviest_[row];
        }
        return prices_;
    }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    /// A basic variable is its value less its line of the tableau times the nonbasic variables.
    /// Variables from `width_` on are the slacks of the rows.
    struct Basic {
        Index variable = 0;
        double value = 0;
    };

    [[nodiscard]] std::span<double> line(Index at) {
        return std::span(tableau_).subspan(static_cast<std::size_t>(at) * width_, width_);
    }
    [[nodiscard]] Index height() const { return static_cast<Index>(basics_.size()); }

    void start(const SparseKnapsack& rows, std::span<const Index> items,
               std::span<const Ticks> profits, std::span<const Weight> rooms) {
        width_ = static_cast<Index>(items.size());
        basics_.clear();
        tableau_.clear();
        nonbasic_.resize(width_);
        costs_.resize(width_);
        is_flipped_.resize(width_);
        sides_.assign(rooms.begin(), rooms.end());
        heaviest_.assign(rooms.size(), 1);
        for (Index at = 0; at < width_; ++at) {
            nonbasic_[at] = at;
            costs_[at] = std::abs(static_cast<double>(profits[items[at]]));
            is_flipped_[at] = profits[items[at]] > 0 ? 1 : 0;
            for (const auto [row, weight] : rows.weights(items[at])) {
                sides_[row] += std::min(weight, 0);
                heaviest_[row] = std::max(heaviest_[row], std::abs(static_cast<double>(weight)));
            }
        }
    }

    Index most_infeasible() {
        Index chosen = no_index;
        double worst = Parameters::tolerance;
        for (Index at = 0; at < height(); ++at) {
            const auto [variable, value] = basics_[at];
            const double excess = std::max(-value, variable < width_ ? value - 1 : 0);
            if (excess <= worst) continue;
            worst = excess;
            chosen = at;
        }
        if (chosen != no_index && basics_[chosen].value > 0) {
            basics_[chosen].value = 1 - basics_[chosen].value;
            is_flipped_[basics_[chosen].variable] ^= 1U;
            for (double& entry : line(chosen)) entry = -entry;
        }
        return chosen;
    }

    /// Returns its place in the tableau.
    Index add_violated_row(const SparseKnapsack& rows, std::span<const Index> items) {
        if (height() == std::min(Parameters::most_rows, rows.rows())) return no_index;
        point_.assign(is_flipped_.begin(), is_flipped_.end());
        for (const auto [variable, value] : basics_) {
            if (variable < width_) point_[variable] = std::abs(point_[variable] - value);
        }
        slacks_ = sides_;
        for (Index at = 0; at < width_; ++at) {
            const auto weights = rows.weights(items[at]);
            for (const auto [row, weight] : weights) slacks_[row] -= weight * point_[at];
            work_ += 4 + (2 * std::ssize(weights));
        }
        for (Index row = 0; row < rows.rows(); ++row) slacks_[row] /= heaviest_[row];
        work_ += rows.rows();
        const auto row = static_cast<Index>(std::ranges::min_element(slacks_) - slacks_.begin());
        if (slacks_[row] >= -2 * Parameters::tolerance) return no_index;
        for (Index at = 0; at < width_; ++at) {
            const auto weights = rows.weights(items[at]);
            const auto entry = std::ranges::find(weights, row, &Entry::index);
            const double weight = entry == weights.end() ? 0 : entry->coefficient / heaviest_[row];
            point_[at] = is_flipped_[at] != 0 ? -weight : weight;
        }
        return add_line({width_ + row, slacks_[row]}, point_);
    }

    Index add_line(Basic slack, std::span<const double> weights) {
        const Index added = height();
        tableau_.resize(tableau_.size() + width_);
        for (Index column = 0; column < width_; ++column) {
            line(added)[column] = nonbasic_[column] < width_ ? weights[nonbasic_[column]] : 0;
        }
        for (Index at = 0; at < added; ++at) {
            const Index variable = basics_[at].variable;
            if (variable < width_) subtract(line(added), weights[variable], line(at));
        }
        basics_.push_back(slack);
        return added;
    }

    /// Raises a basic variable to 0. Returns false if nothing can.
    bool leave(Index leaving) {
        const auto own = line(leaving);
        ratios_.clear();
        for (Index column = 0; column < width_; ++column) {
            if (own[column] < -1e-9) ratios_.emplace_back(costs_[column] / own[column], column);
        }
        std::ranges::make_heap(ratios_);
        work_ += 8 * std::ssize(ratios_);
        for (; !ratios_.empty(); ratios_.pop_back()) {
            std::ranges::pop_heap(ratios_);
            const Index column = ratios_.back().second;
            if (nonbasic_[column] >= width_ || basics_[leaving].value >= own[column] ||
                ratios_.size() == 1) {
                pivot(leaving, column);
                return true;
            }
            flip(column);
        }
        return false;
    }

    void flip(Index column) {
        is_flipped_[nonbasic_[column]] ^= 1U;
        costs_[column] = -costs_[column];
        for (Index at = 0; at < height(); ++at) {
            basics_[at].value -= line(at)[column];
            line(at)[column] = -line(at)[column];
        }
        work_ += 20 + height();
    }

    void pivot(Index leaving, Index column) {
        const auto own = line(leaving);
        const double inverse = 1 / std::exchange(own[column], 1);
        for (double& entry : own) entry *= inverse;
        basics_[leaving].value *= inverse;
        for (Index at = 0; at < height(); ++at) {
            if (at == leaving) continue;
            const double factor = std::exchange(line(at)[column], 0);
            subtract(line(at), factor, own);
            basics_[at].value -= factor * basics_[leaving].value;
        }
        subtract(costs_, std::exchange(costs_[column], 0), own);
        std::swap(basics_[leaving].variable, nonbasic_[column]);
    }

    void subtract(std::span<double> from, double factor, std::span<const double> other) {
        if (factor == 0) return;
        for (std::size_t at = 0; at < from.size(); ++at) from[at] -= factor * other[at];
        work_ += 4 + (width_ / 2);
    }

    Index width_ = 0;
    std::vector<double> tableau_;
    std::vector<Basic> basics_;
    std::vector<Index> nonbasic_;
    std::vector<double> costs_;  // of the nonbasic variables, >= 0
    std::vector<std::uint8_t> is_flipped_;
    std::vector<double> sides_;
    std::vector<double> heaviest_;
    std::vector<double> point_;
    std::vector<double> slacks_;
    std::vector<std::pair<double, Index>> ratios_;
    std::vector<double> prices_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
