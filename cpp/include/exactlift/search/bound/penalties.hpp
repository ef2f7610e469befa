#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/block_solvers.hpp"
#include "exactlift/search/bound/domain.hpp"
#include "exactlift/search/bound/lagrangian.hpp"
#include "exactlift/search/bound/local_problem.hpp"

namespace exactlift::detail {

/// By how much the bound rises, at least, when a variable is fixed at 0 or at 1.
class Penalties {
public:
    Penalties(const LocalProblem& local, BlockSolvers& solvers)
        : local_(&local), solvers_(&solvers) {}

    /// Penalties stop at `enough`, which must be > 0.
    void compute(const Evaluation& evaluation, Ticks enough) {
        const LocalProblem& local = *local_;
        bound_ = evaluation.bound;
        enough_ = enough;
        find_losses(evaluation);
        at_zero_.resize(local.size());
        at_one_.resize(local.size());
        for (const LocalBlock& master : local.masters) add_gate(master);
        for (const LocalBlock& block : local.blocks) add_gate(block);
        add_cliques(local);
    }

    [[nodiscard]] Ticks at_zero(Index position) const { return at_zero_[position]; }
    [[nodiscard]] Ticks at_one(Index position) const { return at_one_[position]; }
    /// No solution in which the variable has this value costs less.
    [[nodiscard]] Ticks bound_with(Index position, bool value) const {
        return bound_ + (value ? at_one(position) : at_zero(position));
    }

    /// Fixes each variable whose other value has a penalty of `enough`.
    void fix(Domain& domain) const {
        // Gates come last. Closing them first saves fixing their items one by one.
        for (Index at = local_->size() - 1; at >= 0; --at) {
            if (at_one_[at] >= enough_) domain.fix({local_->variables[at], false});
            if (at_zero_[at] >= enough_) domain.fix({local_->variables[at], true});
        }
    }

private:
    [[nodiscard]] Ticks sum(Ticks a, Ticks b) const { return std::min(enough_, a + b); }

    void find_losses(const Evaluation& evaluation) {
        losses_.assign(local_->size(), enough_);
        packed_.assign(local_->size(), 0);
        const auto find = [&](const LocalBlock& block) {
            if (block.kept != nullptr) block.kept->survivors.is_whole = false;
            const Ticks enough = enough_ - (evaluation.opens(block) ? 0 : losses_[block.gate]);
            if (enough == 0) return;
            const Packing& packing = evaluation.packings[block.block];
            for (const Index item : packing.items) packed_[block.first + item] = 1;
            solvers_->losses(block.kind, evaluation.priced(*local_, block), packing, enough,
                             block.part_of(losses_));
        };
        std::ranges::for_each(local_->masters, find);
        std::ranges::for_each(local_->blocks, find);
    }

    /// An item at 1 needs its gate open, and one at 0 may have its gate closed instead.
    void add_gate(const LocalBlock& block) {
        const Ticks opening = block.gate == no_index ? 0 : at_one_[block.gate];
        const Ticks closing = block.gate == no_index ? enough_ : at_zero_[block.gate];
        for (Index item = block.first; item < block.last; ++item) {
            const Ticks loss = losses_[item];
            at_one_[item] = sum(opening, packed_[item] != 0 ? 0 : loss);
            at_zero_[item] = std::min(closing, packed_[item] != 0 ? loss : 0);
        }
    }

    /// A variable at 1 keeps the others of its choice row at 0, if that row allows only one. Blocks
    /// that are open for sure lose independently of each other, so their losses add up. Within a
    /// block only the largest counts.
    void add_cliques(const LocalProblem& local) {
        const auto rows = static_cast<std::size_t>(local.rows.size()) + 1;
        all_out_.assign(rows, 0);
        own_out_.assign(rows, 0);
        for (const LocalBlock& block : local.blocks) {
            if (block.gate != no_index) continue;
            mark_own(local, block);
            for (Index item = block.first; item < block.last; ++item) {
                const Index row = local.choice[item];
                all_out_[row] = sum(all_out_[row], std::exchange(own_out_[row], 0));
            }
        }
        for (const LocalBlock& block : local.blocks) {
            if (block.gate == no_index) mark_own(local, block);
            for (Index item = block.first; item < block.last; ++item) {
                const Index row = local.choice[item];
                if (row == local.rows.size() || local.rows.upper[row] > 1) continue;
                at_one_[item] = sum(at_one_[item], all_out_[row] - own_out_[row]);
            }
            for (Index item = block.first; item < block.last; ++item)
                own_out_[local.choice[item]] = 0;
        }
    }

    void mark_own(const LocalProblem& local, const LocalBlock& block) {
        for (Index item = block.first; item < block.last; ++item) {
            Ticks& own = own_out_[local.choice[item]];
            own = std::max(own, at_zero_[item]);
        }
    }

    const LocalProblem* local_;
    BlockSolvers* solvers_;
    Ticks bound_ = 0;
    Ticks enough_ = 0;
    std::vector<Ticks> losses_;
    std::vector<std::uint8_t> packed_;
    std::vector<Ticks> at_zero_;
    std::vector<Ticks> at_one_;
    std::vector<Ticks> all_out_;  // for each choice row, the losses if all its variables are 0
    std::vector<Ticks> own_out_;  // the part of that in the block at hand
};

}  // namespace exactlift::detail
