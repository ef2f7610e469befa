#include <catch2/catch.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "../../bench/search_soak/soak.hpp"
#include "enumeration.hpp"
#include "exactlift/search/search.hpp"

using namespace exactlift;

namespace {

struct PricedItems {
    Numbers profits;
    Items weights;
    Weight room = 0;

    /// By the plain recursion over all weights that occur. The item `without` is left out.
    [[nodiscard]] Value best(Weight space, std::size_t without) const {
        std::vector<std::pair<Weight, Value>> states{{0, 0}};
        for (std::size_t item = 0; item < profits.size(); ++item) {
            std::map<Weight, Value> next(states.begin(), states.end());
            for (const auto& [weight, value] : states) {
                if (item == without || weight + weights[item] > space) break;
                Value& held = next[weight + weights[item]];
                held = std::max(held, value + profits[item]);
            }
            states.clear();
            for (const auto& [weight, value] : next) {
                if (states.empty() || value > states.back().second)
                    states.emplace_back(weight, value);
            }
        }
        return states.back().second;
    }
};

/// The profits are small enough for the lanes, so that nothing is rounded.
PricedItems random_block(Random& random) {
    const Weight heaviest = std::array{20, 300, 1'000'000}[random.between(0, 2)];
    PricedItems block;
    Weight total = 0;
    for (auto left = random.between(1, 20); left > 0; --left) {
        const Weight weight = random.between(0, heaviest);
        block.weights.push_back(static_cast<std::int32_t>(weight));
        block.profits.push_back((1000 * weight / heaviest) + random.between(-300, 300));
        total += weight;
    }
    block.room = random.between(0, total);
    return block;
}

/// A hard assignment model, in which light jobs cost more.
struct Assignment {
    Assignment(Index agents, Index jobs, Random random) : row_lower(agents, -1), row_upper(agents) {
        for (Index agent = 0; agent < agents; ++agent) {
            for (const auto load : random.numbers(jobs, 1, 100)) {
                indices.push_back(static_cast<Index>(costs.size()));
                data.push_back(static_cast<double>(load));
                costs.push_back(static_cast<double>(111 - load + random.between(-10, 10)));
                row_upper[agent] += 0.8 * data.back() / agents;
            }
            indptr.push_back(std::ssize(indices));
        }
        for (Index job = 0; job < jobs; ++job) {
            for (Index agent = 0; agent < agents; ++agent) indices.push_back((agent * jobs) + job);
            indptr.push_back(std::ssize(indices));
        }
        data.resize(indices.size(), 1);
        row_lower.resize(agents + jobs, 1);
        row_upper.resize(agents + jobs, 1);
        zeros.resize(costs.size(), 0);
        ones.resize(costs.size(), 1);
        integer.resize(costs.size(), 1);
    }

    [[nodiscard]] Model model() const {
        return {indptr, indices, data, row_lower, row_upper, zeros, ones, integer};
    }
    [[nodiscard]] Outcome solve(const SearchOptions& options) const {
        return search(model(), {costs}, options);
    }

    std::vector<std::int64_t> indptr{0};
    std::vector<Index> indices;
    std::vector<double> data;
    std::vector<double> row_lower;
    std::vector<double> row_upper;
    std::vector<double> costs;
    std::vector<double> zeros;
    std::vector<double> ones;
    std::vector<std::uint8_t> integer;
};

}  // namespace

TEST_CASE("A block's packing and its losses are those of the plain recursion", "[search]") {
    Random random(1);
    detail::KnapsackBlock solver;
    for (int trial = 0; trial < 300; ++trial) {
        CAPTURE(trial);
        const PricedItems block = random_block(random);
        const detail::PricedBlock knapsack{block.profits, block.weights, block.room};
        const std::size_t size = block.profits.size();
        detail::Packing packing{.items = {}, .warm_start = random.between(0, 100)};
        solver.pack(knapsack, packing);
        const Value best = packing.profit;
        REQUIRE(best == block.best(block.room, size));
        std::vector<std::uint8_t> packed(size);
        for (const Index item : packing.items) packed[item] = 1;
        const Numbers x(packed.begin(), packed.end());
        REQUIRE(dot(x, block.profits) == best);
        REQUIRE(dot(x, {block.weights.begin(), block.weights.end()}) <= block.room);

        const Value enough = random.between(1, 500);
        Numbers losses(size);
        solver.losses(knapsack, packing, enough, losses);
        for (std::size_t item = 0; item < size; ++item) {
            const Weight space = block.room - (packed[item] != 0 ? 0 : block.weights[item]);
            const Value forced =
                block.best(space, item) + (packed[item] != 0 ? 0 : block.profits[item]);
            REQUIRE(losses[item] == (space < 0 ? enough : std::min(enough, best - forced)));
        }
    }
}

TEST_CASE("Hundreds of items in several rows are packed as a table packs them", "[search]") {
    constexpr Index room = 40;
    Random random(2);
    detail::MultiKnapsack solver;
    for (const Index groups : {1, 1, 1, 4, 4, 12}) {
        // Each group has two rows and items of its own.
        detail::SparseKnapsack rows;
        rows.reset(Numbers(2 * static_cast<std::size_t>(groups), room));
        Numbers profits;
        Value optimum = 0;
        for (Index group = 0; group < groups; ++group) {
            std::vector<Numbers> best(room + 1, Numbers(room + 1));
            for (int item = 0; item < 180 / groups; ++item) {
                const auto a = static_cast<Index>(random.between(1, 20));
                const auto b = static_cast<Index>(random.between(1, 20));
                rows.add_item(std::array<detail::Entry, 2>{{{2 * group, a}, {(2 * group) + 1, b}}});
                profits.push_back((Value{1000} * (a + b)) + random.between(0, 300));
                for (Index x = room; x >= a; --x) {
                    for (Index y = room; y >= b; --y) {
                        best[x][y] = std::max(best[x][y], best[x - a][y - b] + profits.back());
                    }
                }
            }
            optimum += best[room][room];
        }
        for (const std::int64_t work : {0, 30'000, 300'000}) {
            const auto result = solver.solve(rows, profits, {.work = work});
            REQUIRE((result.profit <= optimum && optimum <= result.bound));
        }
        const auto result = solver.solve(rows, profits, {.work = 200'000'000});
        REQUIRE((result.profit == optimum && result.is_exact()));
    }
}

TEST_CASE("A knapsack with 50 rows keeps to its work limit, and stops when asked", "[search]") {
    Random random(1);
    const Numbers rooms(50, 5000);
    detail::SparseKnapsack rows;
    rows.reset(rooms);
    Numbers profits;
    for (int item = 0; item < 300; ++item) {
        std::vector<detail::Entry> weights;
        profits.push_back(random.between(0, 50));
        for (const auto weight : random.numbers(std::ssize(rooms), 1, 100)) {
            weights.push_back({static_cast<Index>(weights.size()), static_cast<Index>(weight)});
            profits.back() += weight;
        }
        rows.add_item(weights);
    }
    detail::MultiKnapsack solver;
    const auto limited = solver.solve(rows, profits, {.work = 1'000'000});
    REQUIRE(solver.work() < 1'500'000);
    REQUIRE((limited.is_found && limited.profit < limited.bound));
    int asked = 0;
    detail::StopCheck stop([&] { return ++asked > 5; });
    const auto stopped = solver.solve(rows, profits, {.stop = &stop});
    REQUIRE(solver.work() < 10'000'000);
    REQUIRE(std::max(limited.profit, stopped.profit) < std::min(limited.bound, stopped.bound));
}

TEST_CASE("Threads that share a tree visit every leaf, with no heuristic to help", "[threads]") {
    for (int seed = 0; seed < 2; ++seed) {
        const Assignment model(5, 25, Random(seed));
        detail::Search search(model.model(), {model.costs}, {.threads = 4}, {"repairs", "dives"});
        const Outcome shared = search.run({.progress = [](const Outcome&) {}});
        REQUIRE(shared.status == SearchStatus::optimal);
        REQUIRE(shared.objective == model.solve({}).objective);
        detail::Statistics counts = search.statistics();
        REQUIRE(counts["repairs"] + counts["dives"] == 0);
        REQUIRE(counts["branchings"] > 10);
        REQUIRE(counts["leaves"] + counts["open nodes"] == counts["branchings"] + counts["rounds"]);
    }
}

TEST_CASE("Words that pass their hash are still checked for their format and lengths", "[search]") {
    const Assignment model(2, 3, Random(1));
    const detail::PreparedModel prepared({model.model(), model.costs, 0, 1e-6});
    const auto part =
        std::make_shared<const detail::PricedPart>(detail::PricedPart{{{1, 2}, {0}}, {}});
    const detail::Words words = detail::to_words({{5, 1.0}, {{part, {1, true}}}}, 7);
    const auto read = [&](std::size_t from_end, std::int64_t word) {
        detail::Words changed(words.begin(), words.end() - 1);
        changed[changed.size() - from_end] = word;
        changed.push_back(static_cast<std::int64_t>(detail::Hash::of(changed)));
        return detail::to_parcel(changed, prepared.problem, 7);
    };
    REQUIRE(read(2, 3).nodes.at(0).parent->part.ones == Items{3});
    REQUIRE_THROWS_WITH(read(2, 6), Catch::Contains("damaged"));
    REQUIRE_THROWS_WITH(read(3, 1'000'000), Catch::Contains("damaged"));
    REQUIRE_THROWS_WITH(read(3, 0), Catch::Contains("damaged"));
    REQUIRE_THROWS_WITH(read(words.size() - 1, 1), Catch::Contains("same build"));
}

TEST_CASE("A search on several threads stops when asked", "[threads]") {
    std::int64_t nodes = 0;
    const Outcome outcome = Assignment(10, 100, Random(1))
                                .solve({.threads = 3,
                                        .progress = [&](const Outcome& now) { nodes = now.nodes; },
                                        .should_stop = [&] { return nodes > 0; }});
    REQUIRE(outcome.status == SearchStatus::interrupted);
    REQUIRE(outcome.nodes >= nodes);
}

TEST_CASE("An infeasible model has a reason", "[search]") {
    const std::vector<std::int64_t> indptr{0, 2, 4};
    const std::vector<Index> indices{0, 1, 0, 1};
    const std::vector<double> data{1, 1, 3, 4};
    const std::vector<double> lower{2, 0};
    const std::vector<double> upper{2, 6};
    const std::vector<double> zeros{0, 0};
    const std::vector<double> ones{1, 1};
    const std::vector<std::uint8_t> integer{1, 1};
    const Model model{indptr, indices, data, lower, upper, zeros, ones, integer};
    CHECK(search(model, {ones})
              .reason.starts_with("the job of constraint 0 needs at least 7 in constraint 1, which "
                                  "has room for only 6"));
}

TEST_CASE("A bad option of the search is named", "[search]") {
    const Assignment model(2, 3, Random(1));
    REQUIRE_THROWS_WITH(model.solve({.gap = -1}), Catch::StartsWith("gap is -1"));
    REQUIRE_THROWS_WITH(model.solve({.threads = 0}), Catch::StartsWith("threads is 0"));
}

TEST_CASE("A cutoff lets in a solution that misses it only by rounding", "[search]") {
    const std::vector<std::int64_t> indptr{0, 2};
    const std::vector<Index> indices{0, 1};
    const std::vector<double> zeros{0, 0};
    const std::vector<double> ones{1, 1};
    const std::vector<double> two{2};
    const std::vector<std::uint8_t> integer{1, 1};
    const Model both{indptr, indices, ones, two, two, zeros, ones, integer};
    const std::vector<double> costs{146211.75, -146070.25};
    REQUIRE(search(both, {costs}, {.cutoff = 141.5 - 2e-11}).status == SearchStatus::optimal);
    REQUIRE(search(both, {costs}, {.cutoff = 141.5 - 1e-6}).status == SearchStatus::infeasible);

    // An item of negative weight moves its cost into the constant, which is then rounded.
    const std::vector<std::int64_t> starts{0, 3};
    const std::vector<Index> columns{0, 1, 2};
    const std::vector<double> weights{2, -3, 4};
    const std::vector<double> lower(3, 0);
    const std::vector<double> upper(3, 1);
    const std::vector<double> least{-9};
    const std::vector<std::uint8_t> flags(3, 1);
    const Model turned{starts, columns, weights, least, two, lower, upper, flags};
    const std::vector<double> thirds(3, 1.0 / 3);
    for (int whole = -100; whole <= 100; ++whole) {
        const auto offset = static_cast<double>(whole);
        REQUIRE(search(turned, {thirds, offset}, {.cutoff = offset}).objective == offset);
    }
}

// The soak is part of this program, so that the sanitized search is compiled only once.

TEST_CASE("small models agree with enumeration", "[search_soak]") {
    REQUIRE(search_soak::run("", 2000));
}

TEST_CASE("interchangeable bins agree with enumeration", "[bin_soak]") {
    REQUIRE(search_soak::run("bins", 300, 300));
}

TEST_CASE("awkward numbers agree with fractions", "[numbers_soak]") {
    REQUIRE(search_soak::run("numbers", 1000));
}

TEST_CASE("presolved models agree with fractions", "[presolve_soak]") {
    REQUIRE(search_soak::run("presolve", 400));
}

TEST_CASE("split demand agrees with an exact simplex", "[split_soak]") {
    REQUIRE(search_soak::run("split", 150));
}
