// Times every way to lift the same rows, and checks that all give the same coefficients.
//
//     kernel                  twenty generated rows of 3000 items
//     kernel ROWS [SECONDS]   the rows in a file; each contender gets about SECONDS
//
// Prints one line per contender: its name, microseconds per row, and the rows it was timed on.
// The lines named work-... are counts.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <iostream>
#include <random>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "../common/rows.hpp"
#include "baselines.hpp"
#include "exactlift/lifting/lifter.hpp"

namespace {

using bench::Row;
using namespace exactlift;

struct Contender {
    std::string name;
    /// Returns null when it makes no inequality.
    std::function<const Inequality*(const Row&)> run;
    std::size_t rows = 0;
    double fastest = 0;  // seconds for those rows
    double spent = 0;
};

std::vector<Contender> make_contenders() {
    std::vector<Contender> all;
    const auto ours = [&](const char* name, Engine engine, Reduction reduction) {
        const LiftOptions options{engine, reduction, Blocked::zero};
        all.push_back({name, [options, lifter = Lifter()](const Row& row) mutable {
                           return &lifter.lift(row.knapsack(), row.view(), options);
                       }});
    };
    const auto baseline = [&](const char* name, auto lifter) {
        all.push_back({name, [lifter](const Row& row) mutable { return &lifter.lift(row); }});
    };
    ours("auto", Engine::automatic, Reduction::window);
    baseline("scalar-list", bench::PlainLifter<bench::ScalarList>());
    baseline("scalar-table", bench::PlainLifter<bench::ScalarTable>());
    ours("list-whole", Engine::list, Reduction::none);
    ours("list", Engine::list, Reduction::paper);
    ours("list-window", Engine::list, Reduction::window);
    ours("array-whole", Engine::array, Reduction::none);
    ours("array", Engine::array, Reduction::paper);
    ours("array-window", Engine::array, Reduction::window);
    ours("table-whole", Engine::table, Reduction::none);
    ours("table", Engine::table, Reduction::paper);
    ours("table-window", Engine::table, Reduction::window);
    all.push_back({"sort", [copy = std::vector<Weight>()](const Row& row) mutable {
                       copy = row.weights;
                       std::ranges::sort(copy);
                       return static_cast<const Inequality*>(nullptr);
                   }});
    return all;
}

/// Checks rows until they or the time run out. A slow contender is then timed on that sample.
void check(Contender& contender, std::span<const Row> rows, std::span<const Inequality> expected,
           double budget) {
    while (contender.rows < rows.size() && contender.spent < budget) {
        const Inequality* got = nullptr;
        contender.spent += bench::seconds_of([&] { got = contender.run(rows[contender.rows]); });
        const Inequality& right = expected[contender.rows++];
        if (got != nullptr && (got->coefficients != right.coefficients || got->rhs != right.rhs)) {
            throw std::runtime_error(contender.name + " gives other coefficients");
        }
    }
    contender.fastest = contender.spent;
}

/// Prints what an unreduced profile goes through per row, for the fit of the cost model: the items
/// added, and the sums of its states, of its table bytes and of its array bytes.
void print_work(std::span<const Row> rows, std::span<const Inequality> lifted) {
    double items = 0;
    double states = 0;
    double table = 0;
    double array = 0;
    detail::ListEngine list;
    for (std::size_t at = 0; at < rows.size(); ++at) {
        const Row& row = rows[at];
        detail::clear(list, row.capacity);
        for (const auto& part : {row.seed, row.order}) {
            for (const Index item : part) {
                if (lifted[at].coefficients[item] <= 0) continue;
                ++items;
                states += static_cast<double>(list.states().size());
                list.add({row.weights[item], lifted[at].coefficients[item]}, 0);
                const State last = list.states().back();
                table += static_cast<double>(last.value * detail::table_lane_bytes(row.capacity));
                array += static_cast<double>(last.weight * detail::lane_bytes(last.value));
            }
        }
    }
    for (const auto& [name, sum] : {std::pair("items", items), std::pair("list", states),
                                    std::pair("table", table), std::pair("array", array)}) {
        std::cout << "work-" << name << '\t' << sum / static_cast<double>(rows.size()) << '\t'
                  << rows.size() << '\n';
    }
}

void compare(std::span<const Row> rows, double budget) {
    constexpr int most_passes = 25;
    std::vector<Contender> contenders = make_contenders();
    std::vector<Inequality> expected;
    for (const Row& row : rows) expected.push_back(*contenders.front().run(row));
    std::erase_if(contenders, [&](Contender& contender) {
        try {
            check(contender, rows, expected, budget);
            return false;
        } catch (const LimitError&) {
            return true;  // the array refuses a huge capacity
        }
    });
    // Passes alternate between the contenders, so that a noisy moment does not fall on one alone.
    for (int pass = 0; pass < most_passes; ++pass) {
        for (Contender& contender : contenders) {
            if (contender.spent > 2 * budget) continue;
            const double seconds = bench::seconds_of([&] {
                for (const Row& row : rows.first(contender.rows)) contender.run(row);
            });
            contender.fastest = std::min(contender.fastest, seconds);
            contender.spent += seconds;
        }
    }
    for (const Contender& contender : contenders) {
        std::cout << contender.name << '\t'
                  << 1e6 * contender.fastest / static_cast<double>(contender.rows) << '\t'
                  << contender.rows << '\n';
        if (contender.name == "list-whole") print_work(rows.first(contender.rows), expected);
    }
}

}  // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    std::vector<Row> rows;
    if (arguments.empty()) {
        std::mt19937_64 random(1);
        while (rows.size() < 20) rows.push_back(bench::synthetic_row(3000, 100'000, random));
    } else {
        rows = bench::read_rows(arguments[0]);
    }
    compare(rows, arguments.size() > 1 ? std::stod(arguments[1]) : 0.2);
    return 0;
} catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
