#include <catch2/catch.hpp>

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "enumeration.hpp"
#include "exactlift/packing/oracle.hpp"
#include "exactlift/separation/settings.hpp"

using namespace exactlift;

namespace {

/// Solves, and checks that the packing has the value that is claimed for it.
Value solve(const Knapsack& knapsack, const Numbers& values) {
    detail::PackingOracle oracle;
    detail::WorkMeter meter;
    meter.allow(SeparatorOptions{}.work_limit);
    oracle.start(knapsack, values);
    const Value best = oracle.pack_best(-1, meter);
    const Numbers packing(oracle.packing().begin(), oracle.packing().end());
    REQUIRE(dot(packing, values) == best);
    REQUIRE(dot(packing, {knapsack.weights.begin(), knapsack.weights.end()}) <= knapsack.capacity);
    return best;
}

/// Reads any of the three layouts: only Jooken's numbers its items and ends with the capacity.
Value solve_file(const std::filesystem::path& path) {
    std::ifstream file(path);
    const bool jooken = path.extension() == ".in";
    std::int64_t size = 0;
    Weight capacity = 0;
    file >> size;
    if (!jooken) file >> capacity;
    Numbers values(size);
    Numbers weights(size);
    for (std::int64_t item = 0; item < size; ++item) {
        if (jooken) file >> values[item];
        file >> values[item] >> weights[item];
    }
    if (jooken) file >> capacity;
    REQUIRE(file.good());
    return solve({weights, capacity}, values);
}

void check_published(int stride) {
    const char* const given = std::getenv("EXACTLIFT_DATA");
    const auto folder = std::filesystem::path(given != nullptr ? given : DEFAULT_DATA) / "kp";
    std::ifstream table(folder / "values.tsv");
    if (!table) {
        WARN("skipped: no public test data; set EXACTLIFT_DATA to its folder");
        SUCCEED();
        return;
    }
    int solved = 0;
    int stopped = 0;
    std::string line;
    std::getline(table, line);
    for (int number = 0; std::getline(table, line); ++number) {
        if (number % stride != 0) continue;
        std::string file;
        std::string size;
        std::string capacity;
        std::string optimum;
        std::istringstream(line) >> file >> size >> capacity >> optimum;
        CAPTURE(file);
        try {
            const Value best = solve_file(folder / file);
            if (optimum != "NA") CHECK(best == std::stoll(optimum));
            ++solved;
        } catch (const LimitError&) {
            ++stopped;
        }
    }
    WARN(solved << " solved, " << stopped << " stopped at the limit");
    CHECK(solved > 2 * stopped);
}

}  // namespace

TEST_CASE("the oracle equals enumeration", "[packing]") {
    Random random(1);
    for (int round = 0; round < 900; ++round) {
        const auto size = random.between(0, 8);
        const Weight heaviest = round % 2 == 0 ? 12 : Weight{1} << 55;
        const Numbers weights = random.numbers(size, 0, heaviest);
        const Numbers values = random.numbers(size, -3, round % 5 == 0 ? Value{1} << 54 : 15);
        const Numbers upper = round % 3 == 1 ? random.numbers(size, 0, 3) : Numbers{};
        Items groups(round % 3 == 2 ? size : 0);
        for (Index& group : groups) group = static_cast<Index>(random.between(-1, size / 3));
        const Knapsack knapsack{weights, random.between(0, 3 * heaviest), upper, groups};
        Value best = 0;
        for (const Numbers& point : all_points(knapsack)) best = std::max(best, dot(point, values));
        REQUIRE(solve(knapsack, values) == best);
    }
}

TEST_CASE("the oracle returns a sample of published optima, or stops at its limit", "[packing]") {
    check_published(12);
}

TEST_CASE("the oracle returns all published optima, or stops at its limit", "[.published]") {
    check_published(1);
}
