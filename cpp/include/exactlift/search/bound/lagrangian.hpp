#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/block_solvers.hpp"
#include "exactlift/search/bound/local_problem.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// The relaxation's optimum at one set of prices. Variables are named by their local positions.
struct Evaluation {
    /// No solution of the subproblem costs less.
    Ticks bound = 0;
    /// The variables at 1.
    std::vector<Index> ones;
    /// Of the priced rows.
    std::vector<Weight> activities;
    /// Price less cost. A gate's profit includes that of the blocks that it opens.
    std::vector<Ticks> profits;
    /// By the number of the block in the Problem: its best packing if it is open.
    std::vector<Packing> packings;
    /// For the gates.
    std::vector<std::uint8_t> is_open;

    [[nodiscard]] bool opens(const LocalBlock& block) const {
        return block.gate == no_index || is_open[block.gate] != 0;
    }
    [[nodiscard]] PricedBlock priced(const LocalProblem& local, const LocalBlock& block) const {
        return {block.part_of(profits), block.part_of(local.weights), block.room, block.fewest,
                block.kept};
    }
};

/// The Lagrangian relaxation of a local problem.
///
/// For a solution x, and a price whose sign suits the side, price * (side - row . x) <= 0. Adding
/// these terms to the cost gives at most the cost. What results is a constant less the profits of
/// the variables, and no solution earns more than the best packings of the blocks. So any prices
/// give a bound. They are cut to their ranges and to whole ticks, and from there on all is exact or
/// rounded safely.
class Lagrangian {
public:
    Lagrangian(const LocalProblem& local, BlockSolvers& solvers)
        : local_(&local), solvers_(&solvers) {
        result_.packings.resize(local.problem().blocks.size());
    }

    /// The result lasts until the next call, or until the local problem is built anew.
    const Evaluation& evaluate(std::span<const double> prices) {
        result_.bound = local_->fixed_cost + set_prices(prices);
        set_profits();
        pack_blocks();
        pack_masters();
        sum_rows();
        work_ += local_->size() + (4 * local_->rows.size()) + std::ssize(local_->others.all());
        return result_;
    }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    /// Returns the priced sides. The comparisons also turn NaN into a price.
    Ticks set_prices(std::span<const double> prices) {
        const LocalRows& rows = local_->rows;
        prices_.resize(prices.size() + 1);
        prices_.back() = 0;
        Ticks sum = 0;
        for (std::size_t row = 0; row < prices.size(); ++row) {
            const auto price = static_cast<Ticks>(
                std::min(rows.most_price[row], std::max(rows.least_price[row], prices[row])));
            prices_[row] = price;
            sum += price * (price > 0 ? rows.lower[row] : rows.upper[row]);
        }
        return sum;
    }

    void set_profits() {
        const Index size = local_->size();
        result_.profits.resize(size);
        Ticks* const profits = result_.profits.data();
        const Ticks* const prices = prices_.data();
        const Ticks* const costs = local_->costs.data();
        const Index* const choice = local_->choice.data();
        for (Index at = 0; at < size; ++at) profits[at] = prices[choice[at]] - costs[at];
        if (local_->others.all().empty()) return;
        for (Index at = 0; at < size; ++at) {
            for (const auto [row, coefficient] : local_->others[at]) {
                profits[at] += prices[row] * coefficient;
            }
        }
    }

    const Packing& pack(const LocalBlock& block) {
        Packing& packing = result_.packings[block.block];
        solvers_->pack(block.kind, result_.priced(*local_, block), packing);
        return packing;
    }

    void pack_blocks() {
        for (const LocalBlock& block : local_->blocks) {
            const Ticks profit = pack(block).profit;
            if (block.gate == no_index) {
                result_.bound -= profit;
            } else {
                result_.profits[block.gate] += profit;
            }
        }
    }

    void pack_masters() {
        result_.ones.clear();
        result_.is_open.resize(local_->size());
        for (const LocalBlock& master : local_->masters) {
            const Packing& packing = pack(master);
            result_.bound -= packing.profit;
            std::ranges::fill(master.part_of(result_.is_open), 0);
            for (const Index gate : packing.items) {
                result_.is_open[master.first + gate] = 1;
                result_.ones.push_back(master.first + gate);
            }
        }
    }

    void sum_rows() {
        std::vector<Index>& ones = result_.ones;
        for (const LocalBlock& block : local_->blocks) {
            if (!result_.opens(block)) continue;
            for (const Index item : result_.packings[block.block].items) {
                ones.push_back(block.first + item);
            }
        }
        std::vector<Weight>& activities = result_.activities;
        activities.assign(prices_.size(), 0);
        for (const Index at : ones) ++activities[local_->choice[at]];
        if (local_->others.all().empty()) return;
        for (const Index at : ones) {
            for (const auto [row, coefficient] : local_->others[at]) activities[row] += coefficient;
        }
    }

    const LocalProblem* local_;
    BlockSolvers* solvers_;
    std::vector<Ticks> prices_;  // with a last entry of 0, for variables without a choice row
    Evaluation result_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
