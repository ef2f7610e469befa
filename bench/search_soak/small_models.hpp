#pragma once

// Small random models, written in whole numbers so that enumeration is exact. The search gets them
// disguised: scaled, turned round, shuffled, shifted and with decimal costs.

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <random>
#include <utility>
#include <vector>

namespace soak {

using Whole = std::int64_t;
inline constexpr Whole open_side = Whole{1} << 60;

struct WholeRow {
    std::vector<std::pair<int, Whole>> terms;
    Whole lower = -open_side;
    Whole upper = open_side;
};

struct WholeColumn {
    Whole lower = 0;
    Whole upper = 1;
    Whole cost = 0;
    /// A continuous column has coefficients of 1 or -1, and no other shares its rows. So its whole
    /// values are enough for an optimum.
    bool integer = true;
    /// Whether the search is told that there is no upper bound. The optimum never needs more.
    bool hides_upper = false;
};

struct WholeModel {
    std::vector<WholeColumn> columns;
    std::vector<WholeRow> rows;
};

class Dice {
public:
    explicit Dice(std::uint64_t seed) : random_(seed) {}

    Whole between(Whole least, Whole most) {
        return least + static_cast<Whole>(random_() % static_cast<std::uint64_t>(most - least + 1));
    }
    int below(std::size_t count) { return static_cast<int>(random_() % count); }
    bool one_in(std::size_t count) { return below(count) == 0; }
    template <class T, std::size_t size>
    T among(const std::array<T, size>& choices) {
        return choices[below(size)];
    }
    std::vector<int> order(std::size_t count) {
        std::vector<int> order(count);
        std::iota(order.begin(), order.end(), 0);
        for (std::size_t at = 1; at < count; ++at) std::swap(order[at], order[below(at + 1)]);
        return order;
    }

private:
    std::mt19937_64 random_;
};

/// Assignment and location models with every complication, and models without any structure.
class ModelMaker {
public:
    explicit ModelMaker(Dice& dice)
        : dice_(&dice),
          heaviest_(dice.among(std::array<Whole, 5>{4, 12, 300, 1'000'000, 4'000'000'000})),
          dearest_(dice.among(std::array<Whole, 5>{1, 9, 50, 100'000, 1'000'000'000})),
          has_resources_(dice.one_in(3)) {}

    WholeModel make() {
        if (dice_->one_in(6)) {
            add_regions();
            return std::move(model_);
        }
        if (dice_->one_in(5)) {
            for (Whole left = dice_->between(0, 11); left > 0; --left) add_plain_column();
        } else {
            add_assignment();
        }
        for (Whole left = dice_->between(-1, 3); left > 0; --left) add_random_row();
        return std::move(model_);
    }

private:
    int add_column(WholeColumn column) {
        model_.columns.push_back(column);
        return static_cast<int>(model_.columns.size()) - 1;
    }

    void add_plain_column() {
        const Whole lower = dice_->one_in(6) ? dice_->between(-3, 3) : 0;
        const Whole range = dice_->one_in(6) ? dice_->between(0, 3) : 1;
        add_column({lower, lower + range, dice_->between(-dearest_, dearest_)});
    }

    void add_assignment() {
        const int blocks = 1 + dice_->below(4);
        const int jobs = 2 + dice_->below(blocks > 2 ? 4 : 6);
        const bool profits = dice_->one_in(4);
        jobs_.resize(jobs);
        for (WholeRow& job : jobs_) {
            job.lower = profits || dice_->one_in(12) ? -open_side : 1;
            job.upper = dice_->one_in(12) ? dice_->between(1, 2) : 1;
            if (dice_->one_in(10))
                job.terms.emplace_back(add_column({0, 1, 2 * dearest_, dice_->one_in(2)}), 1);
        }
        const bool gated = dice_->one_in(2);
        const bool same_weights = dice_->one_in(2);
        if (heaviest_ <= 12 && dice_->one_in(6)) {
            makespan_ =
                add_column({0, 2 * heaviest_, dice_->between(0, dearest_), dice_->one_in(2)});
        }
        for (int block = 0; block < blocks; ++block) {
            if (block == 0 || !same_weights) draw_weights();
            add_block(profits, gated, blocks);
        }
        model_.rows.insert(model_.rows.end(), jobs_.begin(), jobs_.end());
        if (gates_.size() > 1 && dice_->one_in(2))
            add_row_on(gates_, dice_->one_in(2) ? 1 : heaviest_, false);
    }

    /// Regions with two agents and jobs of their own. They fall apart once it is decided which of
    /// them gets a spare machine.
    void add_regions() {
        WholeRow spare{{}, -open_side, 1};
        const int regions = 2 + dice_->below(2);
        for (int region = 0; region < regions; ++region) {
            jobs_.assign(regions == 2 ? 6 : 4, {{}, 1, 1});
            for (int block = 0; block < 2; ++block) {
                draw_weights();
                WholeRow row;
                std::vector<int> items;
                for (std::size_t job = 0; job < jobs_.size(); ++job) {
                    const Whole cost =
                        dearest_ - (dearest_ / 2 * (weights_[job] * 64 / heaviest_) / 64);
                    const int item = add_column({0, 1, cost - dice_->between(0, dearest_ / 4)});
                    items.push_back(item);
                    row.terms.emplace_back(item, weights_[job]);
                    jobs_[job].terms.emplace_back(item, 1);
                }
                row.upper =
                    std::reduce(weights_.begin(), weights_.end()) * dice_->between(4, 6) / 10;
                if (block == 0) {
                    spare.terms.emplace_back(add_column({0, 1, dice_->between(0, dearest_ / 8)}),
                                             1);
                    row.terms.emplace_back(spare.terms.back().first, -heaviest_ / 2);
                }
                first_row_ = model_.rows.size();
                model_.rows.push_back(row);
                if (has_resources_) add_resources(items, -1, 2);
            }
            model_.rows.insert(model_.rows.end(), jobs_.begin(), jobs_.end());
        }
        model_.rows.push_back(spare);
    }

    void draw_weights() {
        weights_.resize(jobs_.size());
        for (Whole& weight : weights_)
            weight = dice_->between(dice_->one_in(10) ? 0 : 1, heaviest_);
    }

    void add_block(bool profits, bool gated, int blocks) {
        WholeRow row;
        std::vector<int> items;
        for (std::size_t job = 0; job < jobs_.size(); ++job) {
            for (int level = dice_->one_in(12) ? 2 * dice_->below(2) : 1; level > 0; --level) {
                const Whole cost = dice_->between(0, dearest_);
                items.push_back(add_column({0, 1, profits ? -cost : cost}));
                row.terms.emplace_back(items.back(), weights_[job] / level);
                jobs_[job].terms.emplace_back(items.back(), 1);
            }
        }
        const Whole total = std::reduce(weights_.begin(), weights_.end());
        row.upper = total * dice_->between(8, gated ? 30 : 18) / (10 * Whole{blocks});
        const std::size_t gates = gates_.size();
        if (gated && !dice_->one_in(8)) add_gate(row, items);
        if (dice_->one_in(12)) row.lower = row.upper - dice_->between(0, total);
        if (makespan_ >= 0) {
            row.terms.emplace_back(makespan_, -1);
            row.upper /= 2;
        } else if (heaviest_ <= 12 && row.lower == -open_side && dice_->one_in(8)) {
            const bool hides = dice_->one_in(2);
            const Whole most = hides ? 3 * total : dice_->between(0, 5);
            row.terms.emplace_back(add_column({0, most, dice_->between(0, dearest_), false, hides}),
                                   -1);
        }
        first_row_ = model_.rows.size();
        model_.rows.push_back(row);
        if (dice_->one_in(8)) add_row_on(items, dice_->one_in(2) ? 1 : heaviest_, false);
        if (has_resources_)
            add_resources(items, gates_.size() > gates ? gates_.back() : -1, blocks);
    }

    /// Up to four further rows on a block's items: resources, counts, least loads, conflicts and
    /// rows of both signs. Some hold only a period's items, and then so may the first row.
    void add_resources(const std::vector<int>& items, int gate, int blocks) {
        auto& first = model_.rows[first_row_].terms;
        if (items.size() > 3 && dice_->one_in(3)) first.erase(first.begin(), first.begin() + 2);
        for (int left = 1 + dice_->below(4); left > 0 && !items.empty(); --left) {
            const bool is_period = dice_->one_in(3);
            const int from = is_period ? dice_->below(items.size()) : 0;
            const auto to =
                std::min<Whole>(std::ssize(items), is_period ? from + 2 + dice_->below(3) : 99);
            const Whole heaviest = dice_->one_in(4) ? 1 : heaviest_;
            const Whole lightest = dice_->one_in(5) ? -heaviest / 2 : 1;
            WholeRow row;
            Whole total = 0;
            for (int at = from; at < to; ++at) {
                total += std::abs(
                    row.terms.emplace_back(items[at], dice_->between(lightest, heaviest)).second);
            }
            const bool is_least = dice_->one_in(6);
            Whole& side = is_least ? row.lower : row.upper;
            side = total * (is_least ? dice_->between(1, 6) : dice_->between(10, 24)) /
                   (10 * Whole{std::max(blocks, 2)});
            if (gate >= 0 && dice_->one_in(2))
                row.terms.emplace_back(gate, -std::exchange(side, 0));
            model_.rows.push_back(row);
        }
    }

    void add_gate(WholeRow& row, const std::vector<int>& items) {
        const bool is_item = !items.empty() && dice_->one_in(6);
        const Whole trucks = dice_->one_in(8) ? 3 : 1;
        const int gate = is_item ? items.front()
                                 : add_column({0, trucks, dice_->between(-dearest_ / 4, dearest_)});
        gates_.push_back(gate);
        const int style = dice_->below(4);
        if (style <= 1) row.terms.emplace_back(gate, -std::exchange(row.upper, 0));
        WholeRow all{{{gate, -std::ssize(items)}}, -open_side, 0};
        for (const int item : items) {
            all.terms.emplace_back(item, 1);
            if (style == 1 || style == 2)
                model_.rows.push_back({{{item, 1}, {gate, -1}}, -open_side, 0});
        }
        if (style == 3) model_.rows.push_back(all);
    }

    void add_random_row() {
        std::vector<int> columns;
        const std::size_t rarity = dice_->one_in(2) ? 2 : 6;
        for (int column = 0; column < std::ssize(model_.columns); ++column) {
            if (model_.columns[column].integer && dice_->one_in(rarity)) columns.push_back(column);
        }
        add_row_on(columns, dice_->one_in(2) ? 1 : heaviest_, dice_->one_in(2));
    }

    /// Its sides lie near the activity of a random point.
    void add_row_on(const std::vector<int>& columns, Whole largest, bool any_sign) {
        WholeRow row;
        Whole activity = 0;
        for (const int column : columns) {
            const Whole coefficient = dice_->between(any_sign ? -largest : 1, largest);
            row.terms.emplace_back(column, coefficient);
            activity += coefficient *
                        dice_->between(model_.columns[column].lower, model_.columns[column].upper);
        }
        const int sense = dice_->below(6);
        if (sense <= 3) row.upper = activity;
        if (sense >= 3) row.lower = activity - (sense == 3 ? dice_->below(2) * largest : largest);
        model_.rows.push_back(row);
    }

    Dice* dice_;
    Whole heaviest_;
    Whole dearest_;
    bool has_resources_;
    std::size_t first_row_ = 0;  // of the block at hand
    WholeModel model_;
    std::vector<WholeRow> jobs_;
    std::vector<Whole> weights_;
    std::vector<int> gates_;
    int makespan_ = -1;
};

}  // namespace soak
