#pragma once

// Checks the solvers of one block with several rows against enumeration.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "exactlift/search/blocks/listed_block.hpp"
#include "exactlift/search/blocks/multi_row_block.hpp"
#include "small_models.hpp"

namespace soak {

inline void require(bool holds, const char* claim) {
    if (!holds) throw std::logic_error(claim);
}

class RowBlockTrial {
public:
    explicit RowBlockTrial(Dice& dice)
        : dice_(&dice),
          size_(dice.below(dice.one_in(8) ? 12 : 8)),
          weights_(size_),
          rooms_(dice.one_in(3) ? dice.below(16) : 1 + dice.below(5)),
          is_sparse_(dice.one_in(2)) {
        for (std::size_t row = 0; row < rooms_.size(); ++row) draw_row(static_cast<int>(row));
        kept_.rows.reset(rooms_);
        for (const auto& weights : weights_) kept_.rows.add_item(weights);
        for (ItemSet set = 0; set < ItemSet{1} << size_; ++set) {
            if (fits(set)) packings_.push_back(set);
        }
    }

    /// Several times, so that the solver's hints come into play.
    void run() {
        for (int left = 3; left > 0; --left) {
            const Whole largest = Whole{1} << dice_->between(1, 55);
            profits_.resize(size_);
            for (Whole& profit : profits_) {
                profit = dice_->between(-largest / 3, largest) >> (dice_->one_in(6) ? 25 : 0);
            }
            const Whole enough = 1 + (largest >> dice_->below(6));
            is_short_ = dice_->one_in(2);
            kept_.most_work = is_short_ ? dice_->between(0, 600) : 100'000'000;
            kept_.usual_work = kept_.most_work;
            // This has a sparse block go through a diagram.
            kept_.rows.hints.search_work = dice_->one_in(3) ? 0 : 1'000'000'000;
            check(solver_, enough);
            if (!kept_.survivors.is_whole) continue;
            // Among the survivors, a list must give what enumeration gives.
            kept_.listed = kept_.survivors;
            const std::vector<ItemSet> all = std::exchange(packings_, kept_.listed.packings);
            exactlift::detail::ListedBlock listed;
            is_short_ = false;
            check(listed, enough);
            packings_ = all;
        }
    }

private:
    using ItemSet = exactlift::detail::ItemSet;

    /// A capacity, a least load, or a row of both signs.
    void draw_row(int row) {
        const Whole heaviest = dice_->among(std::array<Whole, 4>{1, 9, 1000, 2'000'000'000});
        const Whole sign = dice_->one_in(6) ? -1 : 1;
        const Whole lightest = dice_->one_in(4) ? -heaviest : 0;
        Whole least = 0;
        Whole most = 0;
        for (auto& weights : weights_) {
            if (dice_->one_in(is_sparse_ ? 2 : 6)) continue;
            const Whole weight = sign * dice_->between(lightest, heaviest);
            weights.push_back({row, static_cast<std::int32_t>(weight)});
            (weight < 0 ? least : most) += weight;
        }
        rooms_[row] =
            dice_->between(least + ((most - least) / 3), most) - (dice_->one_in(40) ? 1 : 0);
    }

    static bool has(ItemSet set, int item) { return ((set >> item) & 1U) != 0; }

    [[nodiscard]] bool fits(ItemSet set) const {
        std::vector<Whole> left = rooms_;
        for (int item = 0; item < size_; ++item) {
            for (const auto [row, weight] : weights_[item])
                left[row] -= has(set, item) ? weight : 0;
        }
        return std::ranges::all_of(left, [](Whole room) { return room >= 0; });
    }

    [[nodiscard]] Whole profit_of(ItemSet set) const {
        Whole profit = 0;
        for (int item = 0; item < size_; ++item) profit += has(set, item) ? profits_[item] : 0;
        return profit;
    }

    void check(exactlift::detail::BlockSolver auto& solver, Whole enough) {
        const exactlift::detail::PricedBlock block{profits_, {}, 0, 0, &kept_};
        exactlift::detail::Packing best;
        solver.pack(block, best);
        ItemSet packed = 0;
        for (const int item : best.items) packed |= ItemSet{1} << item;
        require(
            is_short_ || packings_.empty() || (fits(packed) && profit_of(packed) == best.profit),
            "a block's packing is a best one");
        std::vector<Whole> losses(size_);
        solver.losses(block, best, enough, losses);
        require(is_short_ || kept_.survivors.is_whole, "an easy block lists its packings");
        std::vector<ItemSet> survivors = kept_.survivors.packings;
        std::ranges::sort(survivors);
        std::vector<Whole> exact(size_, enough);
        for (const ItemSet set : packings_) {
            const Whole loss = best.profit - profit_of(set);
            require(loss >= 0, "no packing passes the block's bound");
            require(loss >= enough || !kept_.survivors.is_whole ||
                        std::ranges::binary_search(survivors, set),
                    "a whole list lacks no packing");
            for (int item = 0; item < size_; ++item) {
                if (has(set ^ packed, item)) exact[item] = std::min(exact[item], loss);
            }
        }
        for (int item = 0; item < size_; ++item) {
            require(0 <= losses[item] && losses[item] <= exact[item], "no loss is overstated");
        }
        require(is_short_ || losses == exact, "an easy block's losses are exact");
    }

    Dice* dice_;
    int size_;
    std::vector<std::vector<exactlift::detail::Entry>> weights_;
    std::vector<Whole> rooms_;
    bool is_sparse_;
    std::vector<ItemSet> packings_;
    std::vector<Whole> profits_;
    bool is_short_ = false;  // of work
    exactlift::detail::KeptBlock kept_;
    exactlift::detail::MultiRowBlock solver_;
};

}  // namespace soak
