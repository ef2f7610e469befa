#pragma once

// Runs the search for interchangeable bins on random tasks, and compares with enumeration. Each
// check returns what went wrong, or nothing.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <map>
#include <memory>
#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "exactlift/search/pack.hpp"
#include "exactlift/search/search.hpp"
#include "spellings.hpp"
#include "tasks.hpp"

namespace bin_soak {

namespace bins = exactlift::detail::bins;
using exactlift::detail::join;
using exactlift::detail::StopCheck;

/// How often something happened, to show that the soak reaches it.
using Tally = std::map<std::string, std::int64_t>;

inline bins::BinProblem as_problem(const Task& task) {
    bins::BinProblem problem;
    for (std::size_t at = 0; at < task.bins.size(); ++at) {
        const Task::Bin& bin = task.bins[at];
        if (at == 0 || bin != task.bins[at - 1])
            problem.classes.push_back({bin.capacity, bin.cost, 0, 0, bin.rooms});
        ++problem.classes.back().most;
    }
    if (task.is_makespan) problem.classes[0].cost = 1;
    for (const Task::Item& item : task.items)
        problem.types.push_back({item.weight, item.penalty, item.least, item.most, {}, item.sizes});
    for (const auto& [a, b] : task.apart) problem.keep_apart(a, b);
    return problem;
}

/// With the task's weight as one resource among the others, as the readers make it.
inline bins::BinProblem with_surrogate(bins::BinProblem problem) {
    for (bins::BinClass& own : problem.classes) own.capacities.push_back(own.capacity);
    for (bins::ItemType& item : problem.types) item.sizes.push_back(item.weight);
    bins::weigh_resources(problem);
    return problem;
}

/// Calls `work` with a check that says stop very soon, at a random point.
template <class Work>
void run_briefly(Dice& dice, const Work& work) {
    int polls = dice.pick({1, 1, 4});  // a search within a search asks more often
    StopCheck stop([&] { return --polls < 0; });
    stop.is_over((Whole{1} << 17U) - dice.pick<Whole>({3000, 10'000, 30'000, 100'000}));
    work(stop);
}

/// Lends a node, and has it answered or lost.
inline void share(bins::BinMinimiser& search, bins::BinLoans& loans,
                  const bins::BinParameters& parameters, Dice& dice, Tally& tally) {
    const auto loan = loans.lend(search.search_at_hand());
    if (!loan) return;

    if (dice.one_in(4)) return loans.recall(loan->number);
    run_briefly(dice, [&](StopCheck& stop) {
        loans.settle(loan->number, bins::work_on_loan(loan->words, stop, parameters));
    });
    ++tally["loans"];
}

/// The integer search, with parts switched off, in short slices, with threads and loans.
inline std::string check_search(std::uint64_t seed, Tally& tally) {
    Dice dice(seed);
    bins::BinParameters parameters{dice.one_in(4), !dice.one_in(3), !dice.one_in(3)};
    const Task task = random_task(dice, parameters.pattern_lp ? dice.between(6, 12) : 9);
    const Whole best = optimum(task).value_or(bins::no_solution);
    if (dice.one_in(5)) parameters.memory = {.best_first = 1000, .advice = 3000};
    if (dice.one_in(5)) parameters.first_probe_work = 1000;
    if (dice.one_in(5)) parameters.most_ungrouped_types = 4;
    const int threads = dice.one_in(30) ? 3 : 1;
    std::shared_ptr<bins::BinMinimiser> search;
    if (task.is_makespan) {
        search =
            std::make_shared<bins::MakespanSearch>(as_problem(task), nullptr, threads, parameters);
    } else {
        search = std::make_shared<bins::BinSearch>(
            dice.one_in(3) ? as_problem(task) : with_surrogate(as_problem(task)), nullptr, threads,
            parameters);
    }
    // With the optimum as the cutoff, the bound and the fixings have no slack to hide a mistake in.
    if (dice.one_in(3)) search->lower_cutoff(best);
    bins::BinLoans loans;
    for (const bool is_shared = !parameters.pattern_lp || dice.one_in(2); !search->is_finished();) {
        run_briefly(dice, [&](StopCheck& stop) { search->run(stop); });
        if (search->bound() > best)
            return join("the bound is ", search->bound(), " and the optimum ", best);
        if (search->work() > 20'000'000'000)
            return join("it stalls after ", search->nodes(), " nodes");
        if (is_shared) share(*search, loans, parameters, dice, tally);
    }
    tally["trees"] += search->nodes() > 2 ? 1 : 0;
    tally["trees with several resources"] += search->nodes() > 2 && task.further() > 0 ? 1 : 0;
    tally["infeasible"] += best == bins::no_solution ? 1 : 0;
    if (search->best_cost() == best && search->bound() == best) return "";
    return join("it finds ", search->best_cost(), " with the bound ", search->bound(),
                ", and the optimum is ", best);
}

/// Of a bin with so many copies of each item. It is worth nothing if it joins a pair.
inline std::pair<Whole, double> load_and_worth(const Task& task, const std::vector<Whole>& counts,
                                               const std::vector<bins::SubsetRow>& cuts,
                                               const bins::RealPrices& prices) {
    Whole load = 0;
    double worth = 0;
    for (const auto& [a, b] : task.apart) {
        if (counts[a] > 0 && counts[b] > (a == b ? 1 : 0)) return {0, 0};
    }
    for (std::size_t item = 0; item < counts.size(); ++item) {
        load += counts[item] * task.items[item].weight;
        worth += static_cast<double>(counts[item]) * std::max(prices.items[item], 0.0);
    }
    for (std::size_t at = 0; at < cuts.size(); ++at) {
        Whole held = 0;
        for (const int type : cuts[at].types) held += counts[type];
        worth -= std::floor(static_cast<double>(held) / 2) * std::max(prices.cuts[at], 0.0);
    }
    return {load, worth};
}

inline bool has_rooms(const Task& task, const std::vector<Whole>& counts,
                      std::vector<Whole> rooms) {
    for (std::size_t at = 0; at < rooms.size(); ++at) {
        for (std::size_t item = 0; item < counts.size(); ++item)
            rooms[at] -= counts[item] * task.items[item].sizes[at];
    }
    return std::ranges::all_of(rooms, [](Whole room) { return room >= 0; });
}

/// The knapsack of the bound, at prices and cuts that no LP would propose.
inline std::string check_bound(std::uint64_t seed, Tally& tally) {
    Dice dice(seed);
    Task task = random_task(dice, 9);
    task.is_makespan = false;
    const bins::BinProblem problem = as_problem(task);
    std::vector<bins::SubsetRow> cuts(dice.between(0, 3));
    bins::RealPrices prices;
    const double scale = dice.pick({1e-3, 1.0, 1e3, 1e12});
    const auto random_price = [&](Whole most) {
        return scale * static_cast<double>(dice.between(-1, most));
    };
    for (bins::SubsetRow& cut : cuts) {
        for (int type = 0; type < problem.type_count(); ++type) {
            if (dice.one_in(2)) cut.types.push_back(type);
        }
        prices.cuts.push_back(random_price(20));
    }
    for (const Task::Item& item : task.items)
        prices.items.push_back(random_price(9) + (scale * 100 * static_cast<double>(item.weight) /
                                                  static_cast<double>(task.bins[0].capacity)));
    prices.bins.assign(problem.classes.size(), random_price(120));
    bins::PatternBound bound;
    bound.start(problem, cuts);
    std::vector<bins::Pattern> found;
    const bins::PricingEffort effort{static_cast<int>(dice.between(0, 3)),
                                     dice.pick<Whole>({0, 9, 40, 200, 1 << 15, 1 << 20})};
    bound.evaluate(prices, effort, found);

    // Every choice of counts, as the digits of a number.
    std::vector<Whole> counts(task.items.size());
    for (std::size_t digit = 0; digit < counts.size();) {
        const auto [load, worth] = load_and_worth(task, counts, cuts, prices);
        for (int at = 0; at < problem.class_count(); ++at) {
            if (load <= problem.classes[at].capacity && worth > bound.worth(at) + (1e-4 * scale) &&
                has_rooms(task, counts, problem.classes[at].capacities)) {
                return join("a pattern is worth ", worth, " and the knapsack allows ",
                            bound.worth(at));
            }
        }
        for (digit = 0; digit < counts.size() && ++counts[digit] > task.items[digit].most; ++digit)
            counts[digit] = 0;
    }
    tally["patterns"] += std::ssize(found);
    return "";
}

inline bool satisfies(const WrittenModel& model, const std::vector<double>& x) {
    for (std::size_t at = 0; at < x.size(); ++at) {
        if (x[at] < model.col_lower[at] - 1e-6 || x[at] > model.col_upper[at] + 1e-6) return false;
        if (model.integer[at] != 0 && x[at] != std::round(x[at])) return false;
    }
    for (std::size_t row = 0; row < model.row_lower.size(); ++row) {
        double sum = 0;
        double slack = 1e-6;
        for (auto at = model.indptr[row]; at < model.indptr[row + 1]; ++at) {
            sum += model.data[at] * x[model.indices[at]];
            slack += 1e-14 * std::abs(model.data[at] * x[model.indices[at]]);
        }
        if (sum < model.row_lower[row] - slack || sum > model.row_upper[row] + slack) return false;
    }
    return true;
}

inline bool stayed_with_bins(Tally counts) {
    return counts.contains("bin nodes") && counts["handed over"] == 0;
}

/// A packing has to finish, so it gets more time: a busy machine must not look like a stall.
inline exactlift::Outcome run_patiently(exactlift::detail::Search& search) {
    exactlift::Outcome outcome = search.run({2});
    if (outcome.status == exactlift::SearchStatus::time_limit &&
        stayed_with_bins(search.statistics()))
        outcome = search.run({20});
    return outcome;
}

/// A task as a model in some spelling, through the whole search.
inline std::string check_model(std::uint64_t seed, Tally& tally) {
    using exactlift::SearchStatus;
    Dice dice(seed);
    Task task = random_task(dice, dice.between(4, 9));
    drop_unwritable_pairs(task);
    const WrittenModel written = Speller(task, dice).finish();
    const std::optional<Whole> least = optimum(task, written.extras);
    const double best =
        least ? written.money * static_cast<double>(*least) : exactlift::detail::infinity;
    const double noise = least ? (1e-13 * (written.offset + best)) + 1e-9 : 0;

    const exactlift::Model model{written.indptr,    written.indices,   written.data,
                                 written.row_lower, written.row_upper, written.col_lower,
                                 written.col_upper, written.integer};
    exactlift::SearchOptions options;
    const bool is_cut_off = least && dice.one_in(10);
    if (is_cut_off) options.cutoff = best - (written.money / 2);
    if (least && dice.one_in(10) && !is_cut_off) options.cutoff = best + noise;
    exactlift::detail::Switches off;
    if (dice.one_in(3)) off.insert("bin heuristics");
    exactlift::detail::Search search(model, {written.costs, written.offset}, options, off);
    const exactlift::Outcome outcome = run_patiently(search);
    const bool is_ours = stayed_with_bins(search.statistics());
    ++tally[join(written.is_plain ? "plain" : "other", is_ours ? " models kept" : " models left")];
    tally["further resources in models"] += std::ssize(task.bins[0].rooms);

    if (outcome.bound > best + noise)
        return join("the bound is ", outcome.bound, " and the optimum ", best);
    if (outcome.objective && !satisfies(written, outcome.x)) return "the solution breaks the model";
    if (is_ours && !search.fixings().empty()) return "it fixes variables";
    if (outcome.status == SearchStatus::infeasible)
        return least && !is_cut_off ? "it is not infeasible" : "";
    if (outcome.status != SearchStatus::optimal) return is_ours ? "it does not finish" : "";
    if (!is_cut_off && std::abs(outcome.objective.value_or(-1) - best) <=
                           noise + (is_ours ? 0 : 1e-9 * (best + written.offset)))
        return "";
    return join("it finds ", outcome.objective.value_or(-1), " and the optimum is ", best);
}

inline bool is_overfull(const std::vector<std::vector<double>>& sizes,
                        const std::vector<int>& items, const std::vector<double>& capacity) {
    for (std::size_t at = 0; at < capacity.size(); ++at) {
        double load = 0;
        for (const int item : items) load += sizes[item][at];
        if (load > capacity[at] * (1 + 1e-9)) return true;
    }
    return false;
}

struct PackCall {
    std::vector<std::vector<double>> sizes;
    std::vector<std::int64_t> counts;
    std::vector<exactlift::VectorBinType> types;
};

/// With sizes as decimals. In the task too, all copies become required, and some sizes 0.
inline PackCall as_pack_call(Task& task, Dice& dice) {
    std::vector<double> units(1 + task.further());
    for (double& unit : units) unit = dice.pick({1.0, 0.01, 1.0 / 3, std::numbers::sqrt2});
    const auto in_units = [&](Whole first, const std::vector<Whole>& others) {
        std::vector<double> row = units;
        for (std::size_t at = 0; at < row.size(); ++at)
            row[at] *= static_cast<double>(at == 0 ? first : others[at - 1]);
        return row;
    };
    PackCall call;
    auto& [sizes, counts, types] = call;
    for (Task::Item& item : task.items) {
        item = {dice.one_in(12) ? 0 : item.weight, item.most, item.most, 0, item.sizes};
        if (item.weight == 0 && dice.one_in(2)) std::ranges::fill(item.sizes, 0);
        sizes.push_back(in_units(item.weight, item.sizes));
        counts.push_back(item.most);
    }
    for (const bins::BinClass& own : as_problem(task).classes)
        types.push_back(
            {in_units(own.capacity, own.capacities), static_cast<double>(own.cost), own.most});
    return call;
}

/// The same tasks through `pack`.
inline std::string check_pack(std::uint64_t seed, Tally& tally) {
    Dice dice(seed);
    Task task = random_task(dice, 9);
    task.is_makespan = false;
    auto [sizes, counts, types] = as_pack_call(task, dice);
    const exactlift::Packing packing = exactlift::pack(sizes, types, {counts, task.apart});
    const std::optional<Whole> best = optimum(task);
    if (!best)
        return packing.status == exactlift::SearchStatus::infeasible ? "" : "it is infeasible";
    double cost = 0;
    for (std::size_t at = 0; at < packing.bins.size(); ++at) {
        exactlift::VectorBinType& type = types[packing.types[at]];
        const std::vector<int>& items = packing.bins[at];
        for (auto item = items.begin(); item != items.end(); ++item) {
            --counts[*item];
            if (std::any_of(items.begin(), item,
                            [&](int other) { return task.are_apart(*item, other); }))
                return "a pair is together";
        }
        if (is_overfull(sizes, items, type.capacity) || --type.available < 0)
            return "a bin is overfull, or not there";
        cost += type.cost;
    }
    ++tally["packings"];
    if (std::ranges::count(counts, 0) != std::ssize(counts)) return "an item is missing";
    const bool is_right = packing.status == exactlift::SearchStatus::optimal &&
                          packing.cost == cost && packing.bound == cost &&
                          cost == static_cast<double>(*best);
    return is_right ? ""
                    : join("it finds ", cost, " with the bound ", packing.bound,
                           ", and the optimum is ", *best);
}

/// Runs each check on `count` seeds, and prints what it met. Returns whether all was well.
inline bool run(std::uint64_t first, std::uint64_t count) {
    Tally tally;
    for (std::uint64_t seed = first; seed < first + count; ++seed) {
        for (const auto& [name, check] :
             {std::pair("search", &check_search), std::pair("bound", &check_bound),
              std::pair("model", &check_model), std::pair("pack", &check_pack)}) {
            const std::string failure = check(seed, tally);
            if (failure.empty()) continue;
            std::cout << "seed " << seed << " fails in " << name << ": " << failure << '\n';
            return false;
        }
    }
    for (const auto& [what, times] : tally) std::cout << times << ' ' << what << '\n';
    // Only a few tiny models, in which an item's row looks like any other, may be missed.
    return tally["plain models left"] <= 2 + (tally["plain models kept"] / 50) &&
           std::cmp_greater_equal(tally["trees"], count / 5) && tally["loans"] > 0 &&
           std::cmp_greater_equal(tally["trees with several resources"], count / 20);
}

}  // namespace bin_soak
