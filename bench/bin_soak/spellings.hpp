#pragma once

// Writes a task as a model, in one of the ways that people do. Nothing here uses the library.

#include <algorithm>
#include <cstdint>
#include <limits>
#include <numeric>
#include <utility>
#include <vector>

#include "tasks.hpp"

namespace bin_soak {

struct WrittenModel {
    std::vector<std::int64_t> indptr{0};
    std::vector<std::int32_t> indices;
    std::vector<double> data, row_lower, row_upper, col_lower, col_upper, costs;
    std::vector<std::uint8_t> integer;
    /// The objective is this times the task's cost.
    double money = 1;
    double offset = 0;
    Extras extras;
    /// Whether the model says no more than the task and rows against symmetry.
    bool is_plain = true;
};

/// One row keeps two items apart only if each has a single copy.
inline void drop_unwritable_pairs(Task& task) {
    std::erase_if(task.apart, [&](auto pair) {
        return pair.first != pair.second &&
               task.items[pair.first].most + task.items[pair.second].most > 2;
    });
}

class Speller {
public:
    enum class Symmetry : std::uint8_t {
        none,
        openers,
        loads,
        counts,
        first_item,
        triangle,
        first_seen
    };

    Speller(const Task& task, Dice& dice)
        : task_(&task),
          dice_(&dice),
          bins_(static_cast<int>(task.bins.size())),
          items_(static_cast<int>(task.items.size())),
          unit_(dice.pick({1.0, 1.0, 0.01, 1.0 / 3, 250.0})) {
        model_.money = task.is_makespan ? unit_ : dice.pick({1.0, 1.0, 0.01, 1.0 / 7});
        add_columns();
        for (int item = 0; item < items_; ++item) add_item(item);
        for (int bin = 0; bin < bins_; ++bin) add_bin(bin);
        for (std::size_t resource = 0; resource < task.further(); ++resource)
            add_resource(resource);
        if (dice.one_in(6)) {
            add_extras();
        } else {
            add_symmetry(static_cast<Symmetry>(dice.between(0, 6)));
        }
    }

    /// With rows and columns in any order, and rows in any scale.
    WrittenModel finish() && {
        std::vector<int> place(columns_.size());
        std::iota(place.begin(), place.end(), 0);
        const bool is_disguised = dice_->one_in(2);
        if (is_disguised) dice_->shuffle(place);
        if (is_disguised) dice_->shuffle(rows_);
        for (auto* numbers : {&model_.col_lower, &model_.col_upper, &model_.costs})
            numbers->resize(place.size());
        model_.integer.resize(place.size());
        for (std::size_t at = 0; at < place.size(); ++at) {
            model_.col_lower[place[at]] = columns_[at].lower;
            model_.col_upper[place[at]] = columns_[at].upper;
            model_.costs[place[at]] = columns_[at].cost;
            model_.integer[place[at]] = columns_[at].integer ? 1 : 0;
        }
        for (const Row& row : rows_) {
            const double scale = is_disguised ? dice_->pick({1.0, 1.0, -1.0, 2.0, 0.1}) : 1;
            for (const auto& [column, coefficient] : row.terms) {
                model_.indices.push_back(place[column]);
                model_.data.push_back(scale * coefficient);
            }
            model_.indptr.push_back(std::ssize(model_.indices));
            model_.row_lower.push_back(scale * (scale > 0 ? row.lower : row.upper));
            model_.row_upper.push_back(scale * (scale > 0 ? row.upper : row.lower));
        }
        return std::move(model_);
    }

private:
    static constexpr double endless = std::numeric_limits<double>::infinity();
    using Terms = std::vector<std::pair<int, double>>;
    struct Row {
        Terms terms;
        double lower = -endless;
        double upper = 0;
    };
    struct Variable {
        double lower = 0;
        double upper = 1;
        double cost = 0;
        bool integer = true;
    };

    static double real(Whole number) { return static_cast<double>(number); }
    [[nodiscard]] int x(int item, int bin) const { return (item * bins_) + bin; }
    [[nodiscard]] int y(int bin) const { return (items_ * bins_) + (task_->is_makespan ? 0 : bin); }

    [[nodiscard]] Terms contents(int bin, bool is_weighed, double sign = 1) const {
        Terms terms;
        for (int item = 0; item < items_; ++item) {
            terms.emplace_back(x(item, bin),
                               sign * (is_weighed ? unit_ * real(task_->items[item].weight) : 1));
        }
        return terms;
    }

    void add_columns() {
        const bool is_bounded = dice_->one_in(2);
        for (int item = 0; item < items_; ++item) {
            const double most = task_->are_apart(item, item) ? 1 : real(task_->items[item].most);
            columns_.insert(columns_.end(), bins_, {0, most == 1 || is_bounded ? most : endless});
        }
        const auto is_free = [](const Task::Bin& bin) { return bin.cost == 0; };
        has_openers_ =
            !task_->is_makespan && !(std::ranges::all_of(task_->bins, is_free) && dice_->one_in(2));
        link_ = has_openers_ ? dice_->between(0, 3) : 0;
        if (task_->is_makespan) columns_.push_back({0, endless, 1, unit_ >= 1 && dice_->one_in(2)});
        for (int bin = 0; has_openers_ && bin < bins_; ++bin) {
            columns_.push_back({0, 1, model_.money * real(task_->bins[bin].cost)});
        }
    }

    void add_item(int item) {
        const Task::Item& own = task_->items[item];
        const double penalty = model_.money * real(own.penalty);
        Row row{{}, real(own.least), real(own.most)};
        for (int bin = 0; bin < bins_; ++bin) row.terms.emplace_back(x(item, bin), 1);
        if (own.least == own.most) {
            if (dice_->one_in(2)) row.upper = endless;
        } else if (dice_->one_in(3)) {
            row.terms.emplace_back(static_cast<int>(columns_.size()), 1);
            row.lower = row.upper;
            columns_.push_back({0, real(own.most - own.least), penalty, dice_->one_in(2)});
        } else {
            for (int bin = 0; bin < bins_; ++bin) columns_[x(item, bin)].cost = -penalty;
            model_.offset += penalty * real(own.most);
            if (own.least == 0) row.lower = -endless;
        }
        rows_.push_back(std::move(row));
    }

    /// The opener is in the load's row (0), in a row for each item (1) or for all (2), or in both
    /// (3).
    void add_bin(int bin) {
        const double capacity = unit_ * real(task_->bins[bin].capacity);
        Row load{contents(bin, true)};
        if (task_->is_makespan || (has_openers_ && link_ % 3 == 0)) {
            load.terms.emplace_back(y(bin), task_->is_makespan ? -1 : -capacity);
        } else {
            load.upper = capacity;
        }
        rows_.push_back(std::move(load));
        for (int item = 0; link_ % 2 == 1 && item < items_; ++item) {
            rows_.push_back({{{x(item, bin), 1}, {y(bin), -real(task_->items[item].most)}}});
        }
        if (link_ == 2) {
            rows_.push_back({contents(bin, false)});
            rows_.back().terms.emplace_back(y(bin), -1000);
        }
        for (const auto& [a, b] : task_->apart) {
            if (a == b) continue;
            rows_.push_back({{{x(a, bin), 1}, {x(b, bin), 1}}, -endless, 1});
            if (!has_openers_ || dice_->one_in(2)) continue;
            rows_.back().terms.emplace_back(y(bin), -1);
            rows_.back().upper = 0;
        }
    }

    /// Each resource has a unit of its own. Its rows may do without the opener, and some people
    /// leave out those that cannot bind.
    void add_resource(std::size_t resource) {
        const bool is_huge = task_->bins[0].rooms[resource] > 1'000'000'000;
        const double unit = is_huge ? 1 : dice_->pick({1.0, 0.1, 0.001, 1.0 / 3, 64.0});
        const bool has_opener = has_openers_ && !is_huge && !dice_->one_in(3);
        const bool is_thrifty = dice_->one_in(4);
        for (int bin = 0; bin < bins_; ++bin) {
            const Whole room = task_->bins[bin].rooms[resource];
            Row row{{}, -endless, has_opener ? 0 : unit * real(room)};
            Whole all = 0;
            for (int item = 0; item < items_; ++item) {
                const Whole size = task_->items[item].sizes[resource];
                if (size > 0) row.terms.emplace_back(x(item, bin), unit * real(size));
                all += size * task_->items[item].most;
            }
            // What only one bin has, or only one item, the reader may leave to another method.
            if (all > room && (row.terms.size() < 2 || is_thrifty)) model_.is_plain = false;
            if (has_opener && room > 0) row.terms.emplace_back(y(bin), -unit * real(room));
            if (!is_thrifty || all > room) rows_.push_back(std::move(row));
        }
    }

    void ban(int item, int bin, bool by_row) {
        if (by_row) rows_.push_back({{{x(item, bin), 1}}, 0, 0});
        if (!by_row) columns_[x(item, bin)].upper = 0;
    }

    /// Rows that look much like those against symmetry, and do change the optimum.
    void add_extras() {
        model_.is_plain = false;
        if (dice_->one_in(2)) {
            model_.extras.most_in_a_bin = dice_->between(2, 3);
            for (int bin = 0; bin < bins_; ++bin) {
                rows_.push_back(
                    {contents(bin, false), -endless, real(model_.extras.most_in_a_bin)});
            }
            return;
        }
        // Bans for all bins from some bin on, or for single bins.
        const auto first =
            static_cast<int>(dice_->one_in(2) ? dice_->between(1, bins_ - 1) : bins_);
        for (int item = 0; item < items_; ++item) {
            for (int bin = dice_->one_in(3) ? first : bins_; bin < bins_; ++bin) {
                model_.extras.banned.emplace_back(item, bin);
                ban(item, bin, dice_->one_in(2));
            }
        }
        for (Whole count = first < bins_ ? 0 : dice_->between(1, items_); count > 0; --count) {
            model_.extras.banned.emplace_back(dice_->between(0, items_ - 1),
                                              dice_->between(0, bins_ - 1));
            ban(model_.extras.banned.back().first, model_.extras.banned.back().second,
                dice_->one_in(2));
        }
    }

    void add_symmetry(Symmetry symmetry) {
        const auto are_twins = [&](int a, int b) { return task_->bins[a] == task_->bins[b]; };
        bool are_all_twins = true;
        const bool orders_openers =
            has_openers_ && (symmetry == Symmetry::openers || dice_->one_in(3));
        for (int bin = 1; bin < bins_; ++bin) {
            are_all_twins = are_all_twins && are_twins(0, bin);
            if (!are_twins(bin - 1, bin)) continue;
            if (orders_openers) rows_.push_back({{{y(bin), 1}, {y(bin - 1), -1}}});
            if (symmetry != Symmetry::loads && symmetry != Symmetry::counts) continue;
            rows_.push_back({contents(bin, symmetry == Symmetry::loads)});
            for (const auto& term : contents(bin - 1, symmetry == Symmetry::loads, -1))
                rows_.back().terms.push_back(term);
        }
        const auto is_one = [](const Task::Item& item) {
            return item.least == 1 && item.most == 1;
        };
        if (are_all_twins && std::ranges::all_of(task_->items, is_one)) order_items(symmetry);
    }

    void order_items(Symmetry symmetry) {
        const bool by_row = dice_->one_in(2);
        if (symmetry == Symmetry::first_item && by_row) rows_.push_back({{{x(0, 0), 1}}, 1, 1});
        if (symmetry == Symmetry::first_item && !by_row) columns_[x(0, 0)].lower = 1;
        for (int item = 0; item < items_; ++item) {
            for (int bin = 1; bin < bins_; ++bin) {
                if (symmetry == Symmetry::triangle && bin > item) ban(item, bin, by_row);
                if (symmetry != Symmetry::first_seen) continue;
                rows_.push_back({{{x(item, bin), 1}}});
                for (int other = 0; other < item; ++other)
                    rows_.back().terms.emplace_back(x(other, bin - 1), -1);
            }
        }
    }

    const Task* task_;
    Dice* dice_;
    int bins_;
    int items_;
    double unit_;
    bool has_openers_ = false;
    Whole link_ = 0;
    std::vector<Variable> columns_;
    std::vector<Row> rows_;
    WrittenModel model_;
};

}  // namespace bin_soak
