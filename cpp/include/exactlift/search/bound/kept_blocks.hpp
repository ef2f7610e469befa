#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/kept_block.hpp"
#include "exactlift/search/blocks/listed_block.hpp"
#include "exactlift/search/bound/domain.hpp"

namespace exactlift::detail {

/// The values that a block's variables can take together while it is open. They were its free ones
/// when the list was made. Like a fixing, it holds for the solutions that meet a target.
struct SavedList {
    std::vector<Index> variables;
    std::vector<ItemSet> packings;
};

/// How the blocks of a subproblem treat their inner rows. Any number of them may be left out.
struct Keeping {
    /// A block with at most so many free variables keeps them. A larger one has them priced.
    Index most_items = 0;
    /// For each block, or empty.
    std::vector<std::shared_ptr<const SavedList>> lists{};

    [[nodiscard]] std::size_t bytes() const {
        std::size_t sum = 0;
        for (const auto& list : lists) {
            sum += sizeof(list) + (list ? sizeof(ItemSet) * list->packings.size() : 0);
        }
        return sum;
    }
};

/// What is left in a domain of the blocks that keep their inner rows. A gate counts as open.
class KeptBlocks {
public:
    explicit KeptBlocks(const Problem& problem) : problem_(&problem) {}

    Keeping keeping;
    /// For one evaluation of all blocks, so that none can stall the search.
    std::int64_t most_work = 20'000'000;

    [[nodiscard]] bool keeps(Index number, std::ptrdiff_t free) const {
        return free <= keeping.most_items && !problem_->blocks[number].inner_rows.empty();
    }

    /// `items` are the block's free ones, and `load` holds the room and the least load of its own
    /// row. Returns null if that row is all that is left of it.
    KeptBlock* build(Index number, std::span<const Index> items, Range load, const Domain& domain) {
        places_.resize(problem_->rows.size());
        blocks_.resize(problem_->blocks.size());
        KeptBlock& kept = blocks_[number];
        kept.most_work = most_work / problem_->first_master;
        const SavedList* const list = keeping.lists.empty() ? nullptr : keeping.lists[number].get();
        kept.listed.is_whole = list != nullptr;
        if (list == nullptr) return build_rows(number, items, load, domain) ? &kept : nullptr;
        narrow(*list, domain, kept.listed.packings);
        return &kept;
    }

    /// To be called when the penalties are turned into fixings.
    void keep_survivors(Index number, std::span<const Index> items) {
        const Shortlist& survivors = blocks_[number].survivors;
        if (!survivors.is_whole) return;
        keeping.lists.resize(problem_->blocks.size());
        keeping.lists[number] = std::make_shared<const SavedList>(
            SavedList{{items.begin(), items.end()}, survivors.packings});
    }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    /// The rows of the knapsack that stand for a row's sides.
    struct Place {
        Index upper = no_index;
        Index lower = no_index;
    };

    /// Keeps the packings that agree with the fixings, and drops the bits of the fixed variables.
    void narrow(const SavedList& list, const Domain& domain, std::vector<ItemSet>& packings) {
        ItemSet fixed = 0;
        ItemSet ones = 0;
        ItemSet next = 1;
        bits_.assign(list.variables.size(), 0);
        for (std::size_t at = 0; at < bits_.size(); ++at) {
            if (domain.is_free(list.variables[at])) {
                bits_[at] = std::exchange(next, next << 1U);
            } else {
                fixed |= ItemSet{1} << at;
                ones |= domain.is_one(list.variables[at]) ? ItemSet{1} << at : 0;
            }
        }
        packings.resize(list.packings.size());
        std::size_t count = 0;
        for (const ItemSet packing : list.packings) {
            packings[count] = packing;
            count += (packing & fixed) == ones ? 1 : 0;
        }
        packings.resize(count);
        work_ += 100 + std::ssize(list.packings) + (3 * std::ssize(packings));
        count = 0;
        if (fixed == 0) return;
        sums_.for_each(packings, bits_, [&](ItemSet, ItemSet moved) { packings[count++] = moved; });
    }

    /// Returns whether the items can violate an inner row.
    bool build_rows(Index number, std::span<const Index> items, Range load, const Domain& domain) {
        const Block& block = problem_->blocks[number];
        rooms_.assign(1, load.upper);
        for (const Index item : items) rooms_[0] += std::min(problem_->weights[item], 0);
        for (const InnerRow& inner : block.inner_rows) add_sides(block, inner, domain);
        work_ += 10 * std::ssize(block.inner_rows);
        if (rooms_.size() == 1) return false;
        const auto least = static_cast<Index>(rooms_.size());
        if (block.kind == BlockKind::window) rooms_.push_back(-load.lower);
        SparseKnapsack& knapsack = blocks_[number].rows;
        knapsack.reset(rooms_);
        for (const Index item : items) {
            weights_.clear();
            if (const std::int32_t weight = problem_->weights[item]; weight != 0) {
                weights_.push_back({0, weight});
                if (block.kind == BlockKind::window) weights_.push_back({least, -weight});
            }
            for (const auto [row, coefficient] : problem_->columns[item]) {
                if (problem_->inside[row] != number) continue;
                const auto [upper, lower] = places_[row];
                if (upper != no_index) weights_.push_back({upper, coefficient});
                if (lower != no_index) weights_.push_back({lower, -coefficient});
            }
            knapsack.add_item(weights_);
            work_ += 10 * std::ssize(weights_);
        }
        return true;
    }

    /// A row with no free item is left out. In one part of a node it may well be violated.
    void add_sides(const Block& block, InnerRow inner, const Domain& domain) {
        Range sides = domain.rest(inner.row, problem_->priced[inner.row]);
        Range reach = domain.reach(inner.row);
        if (inner.gate_weight != 0 && domain.is_free(block.gate)) {
            sides = {sides.lower - inner.gate_weight, sides.upper - inner.gate_weight};
            (inner.gate_weight < 0 ? reach.lower : reach.upper) -= inner.gate_weight;
        }
        const auto add = [&](bool binds, Weight room) {
            if (!binds || reach.lower == reach.upper) return no_index;
            rooms_.push_back(room);
            return static_cast<Index>(rooms_.size()) - 1;
        };
        places_[inner.row] = {add(sides.upper < reach.upper, sides.upper),
                              add(sides.lower > reach.lower, -sides.lower)};
    }

    const Problem* problem_;
    std::vector<KeptBlock> blocks_;
    std::vector<Place> places_;  // for each row
    std::vector<Weight> rooms_;
    std::vector<Entry> weights_;
    std::vector<ItemSet> bits_;
    PackingSums<ItemSet> sums_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail
