#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "exactlift/search/bound/domain.hpp"
#include "exactlift/search/bound/kept_blocks.hpp"
#include "exactlift/search/structure/cost_scale.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail {

/// The free variables of a block, by their positions in a LocalProblem.
struct LocalBlock {
    Index first = 0;
    Index last = 0;
    /// Its number in the Problem.
    Index block = 0;
    BlockKind kind = BlockKind::unconstrained;
    /// The position of the gate, while that is free.
    Index gate = no_index;
    /// With the gate open.
    Weight room = 0;
    /// The least load, for a block that keeps both sides of its row.
    Weight fewest = 0;
    /// If it keeps more than one row.
    KeptBlock* kept = nullptr;

    [[nodiscard]] bool has_no_packing() const {
        return kept != nullptr && gate == no_index && kept->listed.is_whole &&
               kept->listed.packings.empty();
    }

    /// Its entries in a vector that has one for each position.
    template <class Vector>
    [[nodiscard]] auto part_of(Vector& values) const -> decltype(std::span(values)) {
        return {values.data() + first, values.data() + last};
    }
};

/// The priced rows that can still be violated, one array per property.
struct LocalRows {
    std::vector<Index> number;
    /// What is left of the sides. A side that cannot be violated is the activity's own limit.
    std::vector<Weight> lower;
    std::vector<Weight> upper;
    /// The range of the price. A positive price enforces the lower side, a negative one the upper.
    std::vector<double> least_price;
    std::vector<double> most_price;
    /// One over the largest coefficient, which puts the rows' violations on one scale.
    std::vector<double> scale;

    [[nodiscard]] Index size() const { return static_cast<Index>(number.size()); }
    [[nodiscard]] double clamped(Index row, double price) const {
        return std::clamp(price, least_price[row], most_price[row]);
    }
    [[nodiscard]] bool hold_at(std::span<const Weight> activities) const {
        for (Index row = 0; row < size(); ++row) {
            if (activities[row] < lower[row] || activities[row] > upper[row]) return false;
        }
        return true;
    }
    void clear() {
        number.clear();
        lower.clear();
        upper.clear();
        least_price.clear();
        most_price.clear();
        scale.clear();
    }
};

/// What is left of the problem in a domain, stored compactly. The work on a node grows with this,
/// not with the model.
class LocalProblem {
public:
    explicit LocalProblem(const Problem& problem)
        : kept(problem),
          problem_(&problem),
          // A bound sums prices times coefficients and sides, which then stay below 2^60.
          price_limit_(0x1p59 / terms_in_bound(problem)),
          row_place_(problem.rows.size(), unseen),
          keeps_(problem.blocks.size()) {}

    /// The domain must be propagated.
    void build(const Domain& domain) {
        variables = domain.part().free;
        fixed_cost = 0;
        for (const Index variable : domain.part().ones) fixed_cost += problem_->costs[variable];
        for (const Index row : seen_) row_place_[row] = unseen;
        seen_.clear();
        rows.clear();
        others.clear();
        costs.resize(variables.size());
        weights.resize(variables.size());
        choice.resize(variables.size());
        add_blocks(domain);
        for (Index at = 0; at < size(); ++at) add_variable(at, domain);
        for (Index& row : choice) row = row == no_index ? rows.size() : row;
    }

    [[nodiscard]] Index size() const { return static_cast<Index>(variables.size()); }
    /// The variable must be free.
    [[nodiscard]] Index position_of(Index variable) const {
        return static_cast<Index>(std::ranges::lower_bound(variables, variable) -
                                  variables.begin());
    }
    [[nodiscard]] const Problem& problem() const { return *problem_; }

    // For each position:
    std::vector<Index> variables;
    std::vector<Ticks> costs;
    std::vector<std::int32_t> weights;
    /// The variable's choice row in `rows`, or rows.size() if it has none.
    std::vector<Index> choice;
    /// Its entries in the other priced rows.
    EntryLists others;

    LocalRows rows;
    std::vector<LocalBlock> blocks;
    std::vector<LocalBlock> masters;
    Ticks fixed_cost = 0;
    KeptBlocks kept;

private:
    static constexpr Index unseen = -2;

    void add_variable(Index at, const Domain& domain) {
        const Index variable = variables[at];
        costs[at] = problem_->costs[variable];
        weights[at] = problem_->weights[variable];
        choice[at] = no_index;
        for (const auto [row, coefficient] : problem_->columns[variable]) {
            if (row_place_[row] == unseen) add_row(row, domain);
            if (row_place_[row] == no_index) continue;
            if (row == problem_->choice_of[variable]) {
                choice[at] = row_place_[row];
            } else {
                others.add({row_place_[row], coefficient});
            }
        }
        others.end_list();
    }

    void add_row(Index row, const Domain& domain) {
        seen_.push_back(row);
        row_place_[row] = no_index;
        if (const Index inside = problem_->inside[row]; inside != no_index && keeps_[inside] != 0)
            return;
        Range sides = domain.rest(row, problem_->priced[row]);
        if (const Index owner = problem_->owner[row]; owner != no_index) {
            const auto is_free = [&](Index variable) { return domain.is_free(variable); };
            if (std::ranges::none_of(problem_->blocks[owner].shared, is_free))
                sides.upper = endless;
        }
        const Range reach = domain.reach(row);
        if (sides.contains(reach)) return;
        row_place_[row] = rows.size();
        const double scale = 1.0 / std::abs(problem_->rows.entries[row].front().coefficient);
        rows.number.push_back(row);
        rows.lower.push_back(std::max(sides.lower, reach.lower));
        rows.upper.push_back(std::min(sides.upper, reach.upper));
        rows.least_price.push_back(sides.upper < reach.upper ? -price_limit_ * scale : 0);
        rows.most_price.push_back(sides.lower > reach.lower ? price_limit_ * scale : 0);
        rows.scale.push_back(scale);
    }

    void add_blocks(const Domain& domain) {
        blocks.clear();
        masters.clear();
        std::ranges::fill(keeps_, 0);
        for (Index first = 0; first < size();) {
            const Index number = problem_->block_of[variables[first]];
            const Block& block = problem_->blocks[number];
            const auto end =
                std::lower_bound(variables.begin() + first, variables.end(), block.last);
            LocalBlock local{first, static_cast<Index>(end - variables.begin()), number,
                             block.kind};
            // In one part of a node, a row with no free variable may well be violated.
            if (block.row != no_index && !Range{0, 0}.contains(domain.reach(block.row))) {
                const Range sides = domain.rest(block.row, problem_->rows.sides[block.row]);
                const Range reach = domain.reach(block.row);
                local.room = std::min(sides.upper, reach.upper) - reach.lower;
                local.fewest = std::max<Weight>(sides.lower, 0);
            }
            if (block.gate != no_index && domain.is_free(block.gate)) {
                local.gate = position_of(block.gate);
                local.room -= std::max(block.gate_weight, 0);
            }
            keeps_[number] = kept.keeps(number, local.last - first) ? 1 : 0;
            if (keeps_[number] != 0) {
                local.kept = kept.build(number, local.part_of(variables),
                                        {local.fewest, local.room}, domain);
            }
            (number < problem_->first_master ? blocks : masters).push_back(local);
            first = local.last;
        }
    }

    const Problem* problem_;
    double price_limit_;
    std::vector<Index> row_place_;
    std::vector<Index> seen_;
    std::vector<std::uint8_t> keeps_;  // for each block
};

}  // namespace exactlift::detail
