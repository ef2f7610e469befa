#include <catch2/catch.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <random>
#include <stdexcept>
#include <vector>

#include "exactlift/search/pack.hpp"
#include "exactlift/search/run/bin_loans.hpp"

namespace {

namespace bins = exactlift::detail::bins;

/// Nine items, of which no bin holds three, do not fit in four bins. Volume alone does not show
/// it, so without an LP the tree must visit every leaf.
bins::BinProblem nine_in_four() {
    bins::BinProblem problem{{{100, 1, 0, 4}}, {}};
    for (const exactlift::Weight weight : {34, 35, 36, 37, 38, 39, 40, 41, 59})
        problem.types.push_back({weight, 0, 1, 1});
    return problem;
}

constexpr bins::BinParameters tree_alone{.heuristics = false, .pattern_lp = false};

/// Runs until the search is finished or the tree has had so many nodes.
void run_bins(bins::BinSearch& search, std::int64_t nodes = 1'000'000) {
    exactlift::detail::StopCheck stop([&] { return search.nodes() >= nodes; });
    search.run(stop);
}

}  // namespace

TEST_CASE("threads visit the same nodes of a bin tree as one thread does", "[bins][threads]") {
    bins::BinSearch alone(nine_in_four(), nullptr, 1, tree_alone);
    bins::BinSearch shared(nine_in_four(), nullptr, 4, tree_alone);
    run_bins(alone);
    run_bins(shared);
    CHECK(alone.nodes() > 400);
    CHECK(shared.nodes() == alone.nodes());
    CHECK(shared.bound() == bins::no_solution);
}

TEST_CASE("a lent node of a bin tree stays open until a sound answer is back", "[bins]") {
    bins::BinSearch alone(nine_in_four(), nullptr, 1, tree_alone);
    run_bins(alone);
    const auto search = std::make_shared<bins::BinSearch>(nine_in_four(), nullptr, 1, tree_alone);
    run_bins(*search, 5);
    bins::BinLoans loans;
    const auto first = loans.lend(search).value_or(exactlift::detail::Loan{});
    const auto second = loans.lend(search).value_or(exactlift::detail::Loan{});
    exactlift::detail::StopCheck until_idle([&] { return search->is_idle(); });
    search->run(until_idle);
    REQUIRE(!search->is_finished());

    exactlift::detail::StopCheck never([] { return false; });
    const auto answer = bins::work_on_loan(first.words, never, tree_alone);
    auto damaged = answer;
    ++damaged[3];
    CHECK_THROWS_AS(loans.settle(first.number, damaged), std::invalid_argument);
    CHECK_THROWS_AS(loans.settle(second.number, answer), std::invalid_argument);
    auto hasty = bins::BinParcel::from_words(answer);
    --hasty.cutoff;
    CHECK_THROWS_AS(loans.settle(first.number, hasty.to_words()), std::invalid_argument);

    loans.settle(first.number, answer);
    CHECK(!search->is_finished());
    loans.recall(second.number);
    run_bins(*search);
    CHECK(search->is_finished());
    CHECK(search->nodes() == alone.nodes());
}

TEST_CASE("a bin tree that is full gives up, and keeps its bound", "[bins]") {
    bins::BinParameters parameters = tree_alone;
    parameters.memory = {0, 0, 600};
    bins::BinSearch search(nine_in_four(), nullptr, 1, parameters);
    run_bins(search);
    CHECK(search.is_full());
    CHECK(!search.is_finished());
    CHECK(search.bound() == 4);
}

TEST_CASE("pack takes sizes and one capacity", "[bins]") {
    const std::array sizes{0.1, 0.2, 0.15, 0.15};
    exactlift::Packing packing = exactlift::pack(sizes, 0.3);
    std::ranges::sort(packing.bins);
    CHECK(packing.status == exactlift::SearchStatus::optimal);
    CHECK(packing.bins == std::vector<std::vector<exactlift::Index>>{{0, 1}, {2, 3}});
    CHECK(packing.bound == 2);
    CHECK_THROWS_WITH(exactlift::pack(sizes, -1), Catch::Contains("capacity is -1"));
}

TEST_CASE("pack takes rows of sizes", "[bins]") {
    const std::vector<std::vector<double>> sizes{{0.1, 5}, {0.1, 6}, {0.2, 4}, {0.2, 5}};
    exactlift::Packing packing = exactlift::pack(sizes, std::array{0.3, 10.0});
    std::ranges::sort(packing.bins);
    CHECK(packing.bins == std::vector<std::vector<exactlift::Index>>{{0, 3}, {1, 2}});
    const std::vector<exactlift::VectorBinType> types{{{0.3, 10}, 2}, {{0.6, 20}, 3}};
    CHECK(exactlift::pack(sizes, types).cost == 3);
    CHECK_THROWS_WITH(exactlift::pack(sizes, std::array{1.0, 2.0, 3.0}),
                      "sizes[0] has 2 resources; capacity has 3");
}

TEST_CASE("a hard pricing problem ends when it is told to, with a safe bound", "[bins]") {
    // The first ten items fill a bin exactly. At these prices only such a bin is worth 1.
    const auto resources = GENERATE(3, 50);
    std::mt19937 random(1);
    bins::BinProblem problem{{{0, 1, 0, 100, bins::Sizes(resources)}}, {}};
    bins::Sizes& capacities = problem.classes[0].capacities;
    for (int item = 0; item < 100; ++item) {
        bins::Sizes sizes(resources);
        for (exactlift::Weight& size : sizes)
            size = static_cast<exactlift::Weight>(random() % 1'000'000);
        bins::add_sizes(capacities, sizes, item < 10 ? 1 : 0);
        problem.types.push_back({1, 0, 1, 1, {}, sizes});
    }
    bins::RealPrices prices{{}, {}, {0.5}};
    for (const bins::ItemType& item : problem.types) {
        double& price = prices.items.emplace_back();
        for (int at = 0; at < resources; ++at)
            price += bins::real(item.sizes[at]) / bins::real(capacities[at]) / resources;
    }
    bins::weigh_resources(problem);
    bins::PatternBound bound;
    bound.start(problem, {});
    int polls = 0;
    exactlift::detail::StopCheck stop([&] { return ++polls == 20; });
    std::vector<bins::Pattern> found;
    bound.evaluate(prices, {0, std::int64_t{1} << 50, &stop}, found);
    CHECK(polls == 20);
    CHECK(bound.new_work() < 10'000'000);
    CHECK(bound.worth(0) > 0.99999);
}

TEST_CASE("several resources are priced also in the shortest of turns", "[bins]") {
    bins::BinProblem problem;
    for (const exactlift::Weight room : {30, 23, 20, 19})
        problem.classes.push_back({0, 0, 0, 1, {room, 750}});
    std::mt19937 random(1);
    const auto below = [&](unsigned end) { return static_cast<std::int64_t>(random() % end); };
    for (int item = 0; item < 12; ++item)
        problem.types.push_back({1, 50 + below(100), 0, 1, {}, {3 + below(12), 230 + below(300)}});
    bins::weigh_resources(problem);
    const bins::BinParameters parameters{.heuristics = false};
    bins::BinSearch at_once(problem, nullptr, 1, parameters);
    run_bins(at_once);
    bins::BinSearch in_turns(problem, nullptr, 1, parameters);
    while (!in_turns.is_finished() && in_turns.nodes() <= at_once.nodes()) {
        int polls = 0;
        exactlift::detail::StopCheck stop([&] { return ++polls > 1; });
        in_turns.run(stop);
    }
    CHECK(at_once.nodes() > 0);
    CHECK(in_turns.nodes() == at_once.nodes());
    CHECK(in_turns.best_cost() == at_once.best_cost());
}

TEST_CASE("single items find their bins even if the first choice was wrong", "[bins]") {
    // The heavier type fits both classes, and the lighter one only the first.
    bins::BinProblem problem{{{9, 1, 3, 3, {9, 9}}, {9, 1, 2, 2, {9, 1}}},
                             {{8, 0, 3, 3, {}, {8, 1}}, {7, 0, 2, 2, {}, {7, 7}}}};
    CHECK(problem.cost_of(bins::BinMatching(problem).find().value_or(bins::Fillings{})) == 5);
    problem.types[0].least = problem.types[0].most = 1;
    problem.types[1].least = problem.types[1].most = 4;
    CHECK(!bins::BinMatching(problem).find());
}

TEST_CASE("the pattern bound keeps the whole cost of bins that are paid for", "[bins]") {
    constexpr bins::Cost dear = 1'000'000'000;
    const bins::BinProblem problem{{{100, dear, 2, 2}}, {{60, 0, 3, 3}}};
    bins::PatternBound bound;
    bound.start(problem, {});
    std::vector<bins::Pattern> found;
    CHECK(bound.evaluate({{1}, {}, {0}}, {0, 1000}, found) == bins::no_solution);
}
