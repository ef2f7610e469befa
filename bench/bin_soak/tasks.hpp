#pragma once

// Small packing tasks, and their optima by enumeration. Nothing here uses the library.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <utility>
#include <vector>

namespace bin_soak {

using Whole = std::int64_t;

class Dice {
public:
    explicit Dice(std::uint64_t seed) : bits_(seed) {}
    Whole between(Whole low, Whole high) {
        return low + static_cast<Whole>(bits_() % static_cast<std::uint64_t>(high - low + 1));
    }
    bool one_in(Whole count) { return between(1, count) == 1; }
    template <class T>
    T pick(std::initializer_list<T> choices) {
        return choices.begin()[between(0, std::ssize(choices) - 1)];
    }
    template <class T>
    void shuffle(std::vector<T>& all) {
        for (Whole at = 1; at < std::ssize(all); ++at) std::swap(all[at], all[between(0, at)]);
    }

private:
    std::mt19937_64 bits_;
};

struct Task {
    struct Bin {
        Whole capacity = 0;
        Whole cost = 0;
        std::vector<Whole> rooms{};  // in each further resource

        friend bool operator==(const Bin&, const Bin&) = default;
    };
    struct Item {
        Whole weight = 0;
        Whole least = 0;
        Whole most = 0;
        Whole penalty = 0;           // for each copy short of the most
        std::vector<Whole> sizes{};  // in each further resource
    };

    std::vector<Bin> bins;  // those that are alike follow each other
    std::vector<Item> items;
    std::vector<std::pair<int, int>> apart;
    /// Then the cost is the largest load, and all bins are alike.
    bool is_makespan = false;

    [[nodiscard]] std::size_t further() const { return bins[0].rooms.size(); }

    [[nodiscard]] bool are_apart(int a, int b) const {
        return std::ranges::count(apart, std::pair(a, b)) +
                   std::ranges::count(apart, std::pair(b, a)) >
               0;
    }
};

enum class Style : std::uint8_t { plain, sizes, knapsacks, mixed, machines };

struct Scales {
    Style style = Style::plain;
    Whole capacity = 0;
    Whole money = 0;
};

/// Weights near a half, a third or a quarter of a bin make for gaps between the LP and the optimum.
/// Returns the total weight.
inline Whole add_items(Task& task, Dice& dice, Scales scales, Whole most_copies) {
    const auto [style, capacity, money] = scales;
    const Whole lightest = capacity / dice.pick<Whole>({4, 5, 12});
    const Whole heaviest = capacity * dice.pick<Whole>({40, 55, 75, 102}) / 100;
    const bool has_counts = dice.one_in(3);
    Whole volume = 0;
    for (Whole left = dice.between((most_copies + 1) / 2, most_copies); left > 0;) {
        Task::Item item{dice.between(lightest, heaviest)};
        // A twin of the item before, or nearly one.
        if (!task.items.empty() && dice.one_in(4))
            item.weight = task.items.back().weight + dice.between(0, 1);
        item.least = item.most = has_counts ? dice.between(1, std::min<Whole>(left, 4)) : 1;
        if (style == Style::knapsacks || (style == Style::mixed && dice.one_in(2))) {
            item.least = dice.one_in(4) ? item.most - 1 : 0;
            item.penalty =
                dice.between(1, money) + (dice.one_in(2) ? money * item.weight / capacity : 0);
        }
        left -= item.most;
        volume += item.most * item.weight;
        task.items.push_back(item);
    }
    return volume;
}

inline void add_bins(Task& task, Dice& dice, Scales scales, Whole volume) {
    const auto [style, capacity, money] = scales;
    const bool is_free = style == Style::knapsacks;
    const Whole needed = (volume / capacity) + 1;
    const Whole count =
        is_free || task.is_makespan ? dice.between(1, needed) : needed + dice.between(0, 3);
    Task::Bin bin{task.is_makespan ? volume : capacity,
                  is_free || dice.one_in(8) ? 0 : dice.between(1, money)};
    while (std::ssize(task.bins) < std::max<Whole>(count, 2)) {
        task.bins.push_back(bin);
        if (style == Style::plain || task.is_makespan || !dice.one_in(3)) continue;
        if (dice.one_in(3)) {  // nearly a twin
            ++(is_free || dice.one_in(2) ? bin.capacity : bin.cost);
        } else {
            bin = {dice.between(capacity / 2, capacity * 3 / 2),
                   is_free ? 0 : dice.between(money / 2, money)};
        }
    }
}

/// Bins that were alike mostly stay so.
inline void add_rooms(Task& task, Dice& dice, Whole room, bool may_lack) {
    const std::vector<Task::Bin> before = task.bins;
    for (std::size_t at = 0; at < before.size(); ++at) {
        const bool is_twin = at == 0 || before[at] == before[at - 1];
        if (!task.is_makespan && dice.one_in(is_twin ? 12 : 2)) {
            const bool is_lacking = may_lack && dice.one_in(2);
            room = is_lacking
                       ? 0
                       : std::max<Whole>(room + dice.pick<Whole>({1, -room / 4, room / 2}), 2);
        }
        task.bins[at].rooms.push_back(room);
    }
}

/// One more resource: one like the weight, one that runs against it, a count, one that few items
/// need and some bins lack, or one that never binds.
inline void add_resource(Task& task, Dice& dice, Whole weight_scale) {
    enum class Kind : std::uint8_t { random, opposed, count, sparse, multiple };
    const auto kind = static_cast<Kind>(std::max<Whole>(dice.between(-2, 4), 0));
    const auto scale = dice.pick<Whole>({12, 30, 1000, 3'000'000, 20'000'000'000});
    Whole room = kind == Kind::count ? dice.between(2, 4) : scale;
    if (kind == Kind::multiple) room = 3 * weight_scale;
    for (std::size_t at = 0; at < task.items.size(); ++at) {
        Task::Item& item = task.items[at];
        Whole size = dice.between(scale / 12, scale * 3 / 5);
        if (kind == Kind::opposed)
            size = scale * std::max<Whole>(70 - (100 * item.weight / weight_scale), 1) / 100;
        if (kind == Kind::count) size = 1;
        if (kind == Kind::sparse && dice.one_in(2)) size = 0;
        if (kind == Kind::multiple) size = (2 * item.weight) + dice.between(0, 1);
        const bool is_twin = at > 0 && task.items[at - 1].weight == item.weight && !dice.one_in(4);
        item.sizes.push_back(is_twin ? task.items[at - 1].sizes.back() : size);
    }
    add_rooms(task, dice, room, kind == Kind::sparse);
}

inline Task random_task(Dice& dice, Whole most_copies) {
    const Scales scales{static_cast<Style>(std::max<Whole>(dice.between(-1, 4), 0)),
                        dice.pick<Whole>({12, 30, 100, 1000, 40'000, 3'000'000}),
                        dice.pick<Whole>({1, 9, 1000, 1'000'000'000})};
    Task task;
    task.is_makespan = scales.style == Style::machines;
    add_bins(task, dice, scales, add_items(task, dice, scales, most_copies));
    if (dice.one_in(2)) {
        // Further resources leave less to pack, so there are more bins.
        task.bins.insert(task.bins.end(), dice.between(0, 3), task.bins.back());
        for (Whole more = dice.pick({1, 1, 2, 3, 4}); more > 0; --more)
            add_resource(task, dice, scales.capacity);
    }
    for (Whole pairs = dice.one_in(3) ? dice.between(1, 8) : 0; pairs > 0; --pairs) {
        const Whole last = std::ssize(task.items) - 1;
        task.apart.emplace_back(dice.between(0, last), dice.between(0, last));
    }
    return task;
}

/// What a spelling adds to a task that is no mere symmetry.
struct Extras {
    /// Item and bin that do not go together.
    std::vector<std::pair<int, int>> banned{};
    Whole most_in_a_bin = 1000;
};

/// Finds the least cost of each set of copies, bin by bin.
class Enumeration {
public:
    Enumeration(const Task& task, const Extras& extras) : task_(&task) {
        for (int item = 0; item < std::ssize(task.items); ++item)
            item_of_.insert(item_of_.end(), task.items[item].most, item);
        loads_.resize(std::size_t{1} << item_of_.size());
        for (std::size_t set = 1; set < loads_.size(); ++set) {
            const int first = item_of_[std::countr_zero(set)];
            const std::size_t rest = set & (set - 1);
            bool is_fine = loads_[rest] != never && std::popcount(set) <= extras.most_in_a_bin;
            for (std::size_t others = rest; is_fine && others != 0; others &= others - 1) {
                is_fine = !task.are_apart(first, item_of_[std::countr_zero(others)]);
            }
            loads_[set] = is_fine ? loads_[rest] + task.items[first].weight : never;
        }
        least_.assign(loads_.size(), never);
        least_[0] = 0;
        for (int bin = 0; bin < std::ssize(task.bins); ++bin) {
            std::size_t banned = 0;
            for (std::size_t copy = 0; copy < item_of_.size(); ++copy) {
                if (std::ranges::count(extras.banned, std::pair(item_of_[copy], bin)) > 0)
                    banned |= std::size_t{1} << copy;
            }
            add(task.bins[bin], banned);
        }
    }

    [[nodiscard]] std::optional<Whole> optimum() const {
        Whole best = never;
        for (std::size_t set = 0; set < least_.size(); ++set) {
            std::vector<Whole> packed(task_->items.size());
            for (std::size_t rest = set; rest != 0; rest &= rest - 1)
                ++packed[item_of_[std::countr_zero(rest)]];
            Whole cost = least_[set];
            for (std::size_t item = 0; item < packed.size() && cost != never; ++item) {
                const Task::Item& own = task_->items[item];
                cost = packed[item] < own.least ? never
                                                : cost + (own.penalty * (own.most - packed[item]));
            }
            best = std::min(best, cost);
        }
        return best == never ? std::nullopt : std::optional(best);
    }

private:
    static constexpr Whole never = std::numeric_limits<Whole>::max();

    [[nodiscard]] bool fits(std::size_t set, const Task::Bin& bin) const {
        std::vector<Whole> rooms = bin.rooms;
        for (std::size_t rest = set; rest != 0; rest &= rest - 1) {
            const Task::Item& item = task_->items[item_of_[std::countr_zero(rest)]];
            for (std::size_t at = 0; at < rooms.size(); ++at) rooms[at] -= item.sizes[at];
        }
        return std::ranges::all_of(rooms, [](Whole room) { return room >= 0; });
    }

    void add(const Task::Bin& bin, std::size_t banned) {
        std::vector<std::uint8_t> is_fine(loads_.size());
        for (std::size_t set = 1; set < loads_.size(); ++set)
            is_fine[set] = loads_[set] <= bin.capacity && fits(set, bin) ? 1 : 0;
        const std::vector<Whole> before = least_;
        for (std::size_t set = 1; set < least_.size(); ++set) {
            for (std::size_t part = set & ~banned; part != 0; part = (part - 1) & set & ~banned) {
                const Whole rest = before[set ^ part];
                if (is_fine[part] == 0 || rest == never) continue;
                least_[set] =
                    std::min(least_[set],
                             task_->is_makespan ? std::max(rest, loads_[part]) : rest + bin.cost);
            }
        }
    }

    const Task* task_;
    std::vector<int> item_of_;  // for each copy
    std::vector<Whole> loads_;  // for each set of copies; `never` if it may not share a bin
    std::vector<Whole> least_;
};

inline std::optional<Whole> optimum(const Task& task, const Extras& extras = {}) {
    return Enumeration(task, extras).optimum();
}

}  // namespace bin_soak
