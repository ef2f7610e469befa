#include <catch2/catch.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <vector>

#include "allocations.hpp"
#include "enumeration.hpp"
#include "exactlift/separation/separator.hpp"

using namespace exactlift;

namespace {

/// Rows on binary columns, and a point.
struct Rows {
    std::vector<std::int64_t> indptr{0};
    Items indices;
    std::vector<double> data;
    std::vector<double> row_lower;
    std::vector<double> row_upper;
    std::vector<double> col_lower;
    std::vector<double> col_upper;
    std::vector<std::uint8_t> integer;
    std::vector<double> x;

    explicit Rows(int columns)
        : col_lower(columns, 0), col_upper(columns, 1), integer(columns, 1) {}

    /// Dense rows `weights . x <= capacity`, and a point that is tight in each.
    Rows(Random& random, int rows, int columns) : Rows(columns) {
        for (const auto eighths : random.numbers(columns, -6, 14)) {
            x.push_back(std::clamp(static_cast<double>(eighths) / 8, 0.0, 1.0));
        }
        for (int row = 0; row < rows; ++row) {
            double activity = 0;
            for (int column = 0; column < columns; ++column) {
                put(column, random.between(1, 60));
                activity += data.back() * x[column];
            }
            end_row(activity);
        }
    }

    void put(Index column, Weight coefficient) {
        indices.push_back(column);
        data.push_back(static_cast<double>(coefficient));
    }

    void end_row(double upper) {
        indptr.push_back(std::ssize(data));
        row_lower.push_back(-std::numeric_limits<double>::infinity());
        row_upper.push_back(upper);
    }

    [[nodiscard]] Model model() const {
        return {indptr, indices, data, row_lower, row_upper, col_lower, col_upper, integer};
    }
};

bool same(const Cut& a, const Cut& b) {
    return a.indices == b.indices && a.values == b.values && a.rhs == b.rhs && a.row == b.row;
}

}  // namespace

TEST_CASE("cuts are violated at the point and hold at every packing", "[separation]") {
    const Method method = GENERATE(Method::automatic, Method::cover, Method::exact);
    Random random(2);
    int found = 0;
    for (int round = 0; round < 150; ++round) {
        const Rows rows(random, 1, 9);
        const Numbers weights(rows.data.begin(), rows.data.end());
        const auto points = all_points({weights, static_cast<Weight>(rows.row_upper[0])});
        for (const Cut& cut : Separator(rows.model(), {.method = method}).separate(rows.x)) {
            Numbers dense(weights.size());
            double activity = 0;
            for (std::size_t at = 0; at < cut.indices.size(); ++at) {
                dense[cut.indices[at]] = static_cast<Value>(cut.values[at]);
                activity += cut.values[at] * rows.x[cut.indices[at]];
            }
            REQUIRE(activity > cut.rhs);
            REQUIRE(std::ranges::all_of(points, [&](const Numbers& point) {
                return static_cast<double>(dot(point, dense)) <= cut.rhs;
            }));
            ++found;
        }
    }
    CHECK(found > 75);
}

TEST_CASE("the cuts of a total hold wherever every customer is served", "[separation]") {
    constexpr int sites = 4;
    Random random(7);
    int found = 0;
    for (int round = 0; round < 60; ++round) {
        // The sites' columns, then those of the first customer, and those of the second.
        const Numbers capacities = random.numbers(sites, 8, 14);
        const Numbers loads = random.numbers(2, 4, 8);
        Rows rows(3 * sites);
        for (int site = 0; site < sites; ++site) {
            rows.put(site, -capacities[site]);
            rows.put(sites + site, loads[0]);
            rows.put((2 * sites) + site, loads[1]);
            rows.end_row(0);
        }
        for (const int first : {sites, 2 * sites}) {
            for (int site = 0; site < sites; ++site) rows.put(first + site, -1);
            rows.end_row(-1);
        }
        rows.x.assign(rows.integer.size(), 0.3);
        for (const Cut& cut : Separator(rows.model(), {.totals = true}).separate(rows.x)) {
            if (cut.indices.back() >= sites) continue;
            Numbers dense(sites);
            for (std::size_t at = 0; at < cut.indices.size(); ++at) {
                dense[cut.indices[at]] = static_cast<Value>(cut.values[at]);
            }
            for (const Numbers& open : all_points({Numbers(sites, 0), 0})) {
                // Any site has room for one customer.
                if (dot(open, capacities) < loads[0] + loads[1]) continue;
                REQUIRE(static_cast<double>(dot(open, dense)) <= cut.rhs);
            }
            ++found;
        }
    }
    CHECK(found > 15);
}

TEST_CASE("a warm separator allocates only for the cuts it returns", "[separation]") {
    const Method method = GENERATE(Method::automatic, Method::cover, Method::exact);
    Random random(3);
    const Rows rows(random, 30, 40);
    Separator separator(rows.model(), {.method = method});
    // Buffers trade places, so it takes a few calls before each has been the largest.
    for (int call = 0; call < 8; ++call) separator.separate(rows.x);
    const std::size_t before = allocation_count();
    const std::vector<Cut> cuts = separator.separate(rows.x);
    const std::size_t made = allocation_count() - before;
    REQUIRE(!cuts.empty());
    CHECK(made == 1 + (2 * cuts.size()));
}

TEST_CASE("a row at the work limit is counted, and the others go on", "[separation]") {
    Random random(4);
    const Rows rows(random, 5, 60);
    Separator separator(rows.model(), {.method = Method::exact, .work_limit = 500});
    separator.separate(rows.x);
    CHECK(separator.stats().limit_hits == 5);
}

TEST_CASE("threads return the serial cuts in the serial order", "[threads]") {
    Random random(5);
    const Rows rows(random, 120, 30);
    const auto serial = Separator(rows.model()).separate(rows.x);
    REQUIRE(serial.size() > 50);
    Separator threaded(rows.model(), {.threads = 4});
    for (int call = 0; call < 3; ++call) {
        CHECK(std::ranges::equal(threaded.separate(rows.x), serial, same));
    }
}

TEST_CASE("a poll that throws stops all threads, and the separator works after it", "[threads]") {
    Random random(6);
    const Rows rows(random, 300, 60);
    bool stop = true;
    const auto poll = [&] {
        if (stop) throw std::domain_error("stop");
    };
    const SeparatorOptions options{.method = Method::exact, .threads = 2};
    Separator separator(rows.model(), options, poll);
    CHECK_THROWS_AS(separator.separate(rows.x), std::domain_error);
    stop = false;
    const auto fresh = Separator(rows.model(), options).separate(rows.x);
    CHECK(std::ranges::equal(separator.separate(rows.x), fresh, same));
}
