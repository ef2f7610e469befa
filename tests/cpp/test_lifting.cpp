#include <catch2/catch.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <vector>

#include "enumeration.hpp"
#include "exactlift/lifting/lifter.hpp"
#include "exactlift/lifting/trace.hpp"

using namespace exactlift;

namespace {

struct Case {
    Numbers weights;
    Weight capacity = 0;
    Items items;
    Numbers coefficients;
    Items ones;
    Items order;

    [[nodiscard]] Knapsack knapsack() const { return {weights, capacity}; }
    [[nodiscard]] Seed seed() const { return {items, coefficients, std::nullopt, ones, order}; }
};

Case paper_example() {
    return {{3, 4, 5, 4, 2, 3, 6}, 18, {0, 1, 2}, {}, {4, 6}, {3, 4, 5, 6}};
}

Case random_case(Random& random, std::int64_t size, Weight heaviest, Value largest) {
    Case drawn;
    drawn.weights = random.numbers(size, 0, heaviest);
    drawn.capacity = random.between(0, heaviest * size / 2);
    Weight room = drawn.capacity;
    const auto seed_share = random.between(1, 6);
    for (const Index item : random.permutation(size)) {
        if (random.between(0, 9) < seed_share) {
            drawn.items.push_back(item);
            drawn.coefficients.push_back(largest == 1 ? 1 : random.between(-1, largest));
            continue;
        }
        drawn.order.push_back(item);
        if (drawn.weights[item] <= room && random.between(0, 2) == 0) {
            drawn.ones.push_back(item);
            room -= drawn.weights[item];
        }
    }
    return drawn;
}

/// Lifting from its definition, over the enumerated points.
Inequality lift_by_enumeration(const Case& given, Blocked rule) {
    const auto points = all_points(given.knapsack());
    Inequality result{Numbers(given.weights.size()), 0};
    Numbers fixed(given.weights.size(), 0);  // -1 once free
    for (const Index item : given.ones) fixed[item] = 1;
    for (std::size_t at = 0; at < given.items.size(); ++at) {
        fixed[given.items[at]] = -1;
        result.coefficients[given.items[at]] = given.coefficients[at];
    }
    const auto best = [&](const Numbers& face) {
        std::optional<Value> found;
        for (const Numbers& point : points) {
            const auto agrees = [](auto x, auto f) { return f < 0 || x == f; };
            if (!std::ranges::equal(point, face, agrees)) continue;
            found = std::max(found, std::optional(dot(point, result.coefficients)));
        }
        return found;
    };
    const auto flipped = [&](Index item) {
        Numbers face = fixed;
        face[item] = 1 - face[item];
        return best(face);
    };
    result.rhs = best(fixed).value_or(0);
    Items waiting = given.order;
    while (!waiting.empty()) {
        const auto next = std::ranges::find_if(
            waiting, [&](Index item) { return rule == Blocked::zero || flipped(item); });
        if (next == waiting.end()) break;
        const Value reached = flipped(*next).value_or(result.rhs);
        result.coefficients[*next] =
            fixed[*next] == 1 ? reached - result.rhs : result.rhs - reached;
        if (fixed[*next] == 1) result.rhs = reached;
        fixed[*next] = -1;
        waiting.erase(next);
    }
    for (const Index item : waiting) result.coefficients[item] = result.rhs;
    return result;
}

/// Checks every engine, reduction and vector path against the expected inequality.
void require_everywhere(Lifter& lifter, const Case& given, Blocked rule, const Inequality& expected,
                        bool with_array) {
    const SimdPath before = simd_path();
    for (const SimdPath path : {SimdPath::portable, SimdPath::avx2, SimdPath::avx512}) {
        if (!is_supported(path)) continue;
        set_simd_path(path);
        for (const Engine engine :
             {Engine::automatic, Engine::list, Engine::table, Engine::array}) {
            if (engine == Engine::array && !with_array) continue;
            for (const auto reduction : {Reduction::none, Reduction::paper, Reduction::window}) {
                const auto& got =
                    lifter.lift(given.knapsack(), given.seed(), {engine, reduction, rule});
                CAPTURE(path, engine, reduction, rule, given.weights, given.capacity);
                REQUIRE(got.coefficients == expected.coefficients);
                REQUIRE(got.rhs == expected.rhs);
            }
        }
    }
    set_simd_path(before);
}

}  // namespace

TEST_CASE("the paper's example gives its inequality and its lists", "[lifting]") {
    const Case example = paper_example();
    Lifter lifter;
    require_everywhere(lifter, example, Blocked::zero, {{1, 1, 1, 1, 1, 0, 2}, 5}, true);

    const Trace steps = trace(example.knapsack(), example.seed());
    REQUIRE(steps.steps[0].item == 3);
    CHECK(steps.steps[0].states == std::vector<State>{{0, 0}, {3, 1}, {7, 2}, {11, 3}, {16, 4}});
}

TEST_CASE("the reduction leaves the paper's reduced lists", "[profile]") {
    const Case example = paper_example();
    detail::Plan plan;
    plan.assign(example.knapsack(), example.seed());
    detail::StagedProfile profile;
    Numbers coefficients(7);
    const Knapsack knapsack = example.knapsack();
    const Seed seed = example.seed();
    profile.engine().request(Engine::list);
    profile.start(knapsack, seed, plan, Reduction::paper, false);
    detail::BinarySteps steps(profile, knapsack, seed, plan.room(), coefficients);
    const auto states = [&] {
        std::vector<State> out;
        profile.engine().copy_states(out);
        return out;
    };
    CHECK(states() == std::vector<State>{{3, 1}, {7, 2}, {12, 3}});
    steps.lift_up(3);
    CHECK(states() == std::vector<State>{{7, 2}, {11, 3}, {16, 4}});
    steps.lift_down(4);
    CHECK(states() == std::vector<State>{{9, 3}, {13, 4}, {18, 5}});
}

TEST_CASE("every engine on every path equals enumeration", "[lifting]") {
    const Weight heaviest = GENERATE(as<Weight>{}, 3, 30, 20'000, Weight{1} << 40);
    const Value largest = GENERATE(1, 6, 3000);
    Random random(heaviest + largest);
    Lifter lifter;
    for (int round = 0; round < 25; ++round) {
        const Case drawn = random_case(random, random.between(0, 9), heaviest, largest);
        for (const Blocked rule : {Blocked::defer, Blocked::zero}) {
            require_everywhere(lifter, drawn, rule, lift_by_enumeration(drawn, rule),
                               heaviest < 1'000'000);
        }
    }
}

TEST_CASE("the engines agree on rows that fill many vectors", "[lifting]") {
    const Weight heaviest = GENERATE(as<Weight>{}, 4, 200, 1'000'000, Weight{1} << 45);
    const Value largest = GENERATE(1, 3, 40);
    Random random(heaviest - largest);
    Lifter lifter;
    for (int round = 0; round < 4; ++round) {
        Case drawn = random_case(random, random.between(100, 500), heaviest, largest);
        if (round % 2 == 0)
            std::ranges::sort(drawn.order, {}, [&](Index item) { return drawn.weights[item]; });
        const Inequality expected =
            lift(drawn.knapsack(), drawn.seed(), {Engine::list, Reduction::none});
        require_everywhere(lifter, drawn, Blocked::defer, expected, heaviest < 1000);
    }
}

TEST_CASE("sorted weights give the list's coefficients, before and after the hand-over",
          "[lifting]") {
    Random random(7);
    Lifter lifter;
    detail::Workspace workspace;
    int handed_over = 0;
    for (int round = 0; round < 600; ++round) {
        // Nearly equal weights keep the coefficients at 1 for long, and tie often.
        Case drawn = random_case(random, random.between(1, round % 10 == 0 ? 1500 : 120), 40, 1);
        const Weight base = random.between(0, 2) * 30;
        for (Weight& weight : drawn.weights) weight += base;
        drawn.capacity +=
            base * (std::ssize(drawn.ones) + random.between(0, std::ssize(drawn.items)));
        if (round % 3 > 0) {
            const Weight sign = round % 3 == 1 ? 1 : -1;
            std::ranges::sort(drawn.order, {},
                              [&](Index item) { return sign * drawn.weights[item]; });
        }
        const Blocked rule = round % 2 == 0 ? Blocked::defer : Blocked::zero;
        const Inequality expected =
            lift(drawn.knapsack(), drawn.seed(), {Engine::list, Reduction::none, rule});
        const Inequality& got = lifter.lift(drawn.knapsack(), drawn.seed(), {.blocked = rule});
        REQUIRE(got.coefficients == expected.coefficients);
        REQUIRE(got.rhs == expected.rhs);
        // With an observer, short rows go to the sorted weights too, and not to the small table.
        const Inequality& observed =
            workspace.lift(drawn.knapsack(), drawn.seed(), {.blocked = rule},
                           [](const auto&, Index, Direction) {});
        REQUIRE(observed.coefficients == expected.coefficients);
        REQUIRE(observed.rhs == expected.rhs);
        handed_over += std::ranges::max(got.coefficients) > 1 ? 1 : 0;
    }
    CHECK(handed_over > 50);
    CHECK(handed_over < 550);
}

TEST_CASE("a short row whose coefficients outgrow the small table is lifted again", "[lifting]") {
    // The first item takes all of the slack in the right-hand side, and the second must see that.
    const Numbers weights{5, 5, 5, 3, 4};
    const Items cover{0, 1, 2};
    Lifter lifter;
    for (Value rhs = 245; rhs < 265; ++rhs) {
        const Inequality& lifted = lifter.lift({weights, 13}, {.items = cover, .rhs = rhs});
        REQUIRE(lifted.coefficients == Numbers{1, 1, 1, rhs - 2, 1});
        REQUIRE(lifted.rhs == rhs);
    }
}

TEST_CASE("a window that is too small is rebuilt", "[profile]") {
    // Every light item gets a positive coefficient, though none is as heavy as the seed's heaviest.
    Case given{.weights = Numbers(400, 10),
               .capacity = 2005,
               .items = {0},
               .coefficients = {},
               .ones = {},
               .order = {}};
    given.weights[0] = 11;
    for (Index item = 1; item < 400; ++item)
        (item <= 200 ? given.items : given.order).push_back(item);
    Lifter lifter;
    require_everywhere(lifter, given, Blocked::defer, {Numbers(400, 1), 200}, true);
}

TEST_CASE("capacities at the edge of a lane do not wrap", "[profile]") {
    const Weight capacity =
        GENERATE(as<Weight>{}, 32'767, 32'768, 65'535, 0x7fff'ffff, 0x8000'0000, unbounded);
    const Weight half = (capacity - 1) / 2;
    const Case given{
        {half, half + 1, half + 2, capacity, 1}, capacity, {1, 2}, {1, 1}, {}, {3, 0, 4}};
    Lifter lifter;
    require_everywhere(lifter, given, Blocked::defer, {{0, 1, 1, 1, 0}, 1}, capacity < 1'000'000);
}

TEST_CASE("the automatic engine follows the states", "[profile]") {
    detail::AnyEngine engine;
    detail::clear(engine, Weight{1} << 40);
    engine.add({1000, 1}, 0);
    CHECK(engine.active() == Engine::table);
    engine.add({5000, 1'000'000'000}, 0);
    CHECK(engine.active() == Engine::list);

    detail::clear(engine, 500);
    for (Weight weight = 1; weight < 30; ++weight) engine.add({weight, (weight * 10'000) + 7}, 0);
    CHECK(engine.active() == Engine::array);
    CHECK(engine.best(3).value == 30'014);
}

TEST_CASE("a weightless item in a group leaves the list in order", "[profile]") {
    detail::ListEngine list;
    detail::clear(list, 10);
    list.add({4, 2}, 0);
    list.add_one_of(std::vector<State>{{0, 3}, {1, 1}, {2, 4}});
    std::vector<State> states;
    list.copy_states(states);
    CHECK(states == std::vector<State>{{0, 3}, {2, 4}, {4, 5}, {6, 6}});
}

TEST_CASE("limits and bad seeds are errors, and the lifter works after them", "[lifting]") {
    Lifter lifter;
    const Numbers weights{3'000'000'001, 3'000'000'002, 5};
    const Items items{0, 1};
    const Knapsack knapsack{weights, 6'000'000'000};
    const Numbers huge{max_value, max_value};
    const Items twice{0, 0};
    CHECK_THROWS_AS(lifter.lift(knapsack, {items}, {Engine::array}), LimitError);
    CHECK_THROWS_AS(lifter.lift(knapsack, {items, huge}, {Engine::table}), LimitError);
    CHECK_THROWS_AS(lifter.lift({weights, unbounded}, {items, huge}), LimitError);
    CHECK_THROWS_AS(lifter.lift(knapsack, {.items = items, .rhs = 0}), std::invalid_argument);
    CHECK_THROWS_AS(lifter.lift(knapsack, {twice}), std::invalid_argument);
    CHECK(lifter.lift(knapsack, {items}).coefficients == Numbers{1, 1, 0});
}

TEST_CASE("fractions compare exactly", "[lifting]") {
    using detail::Ratio;
    Random random(5);
    for (int round = 0; round < 2000; ++round) {
        const Ratio a{random.between(-30, 30), random.between(1, 30)};
        const Ratio b{random.between(-30, 30), random.between(1, 30)};
        REQUIRE((a < b) == (a.numerator * b.denominator < b.numerator * a.denominator));
    }
    CHECK(Ratio{max_value - 2, max_value - 1} < Ratio{max_value - 1, max_value});
}
