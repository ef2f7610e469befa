// One call of a Separator on 1000 rows, with one thread and with two.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <iostream>
#include <random>
#include <stdexcept>
#include <vector>

#include "../common/rows.hpp"
#include "exactlift/separation/separator.hpp"

int main() try {
    using namespace exactlift;
    constexpr int rows = 1000;
    constexpr int length = 100;
    std::mt19937_64 random(1);
    std::vector<std::int64_t> indptr{0};
    std::vector<Index> indices;
    std::vector<double> data;
    std::vector<double> x;
    std::vector<double> row_upper(rows);
    for (double& capacity : row_upper) {
        for (int item = 0; item < length; ++item) {
            // About a tenth of the items are fractional, and the row is tight.
            x.push_back(std::clamp(std::uniform_real_distribution(-6.0, 4.0)(random), 0.0, 1.0));
            data.push_back(std::uniform_int_distribution(1, 1000)(random));
            indices.push_back(static_cast<Index>(indices.size()));
            capacity += data.back() * x.back();
        }
        indptr.push_back(std::ssize(data));
    }
    const std::vector<double> row_lower(rows, -1e20);
    const std::vector<double> lower(x.size(), 0);
    const std::vector<double> upper(x.size(), 1);
    const std::vector<std::uint8_t> integer(x.size(), 1);
    const Model model{indptr, indices, data, row_lower, row_upper, lower, upper, integer};

    std::array separators{Separator(model, {.threads = 1}), Separator(model, {.threads = 2})};
    std::array<std::vector<Cut>, 2> cuts;
    std::array fastest{1e9, 1e9};
    for (std::size_t pass = 0; pass < 60; ++pass) {
        const std::size_t at = pass % 2;
        const double seconds = bench::seconds_of([&] { cuts[at] = separators[at].separate(x); });
        fastest[at] = std::min(fastest[at], seconds);
    }
    const auto same = [](const Cut& a, const Cut& b) {
        return a.indices == b.indices && a.values == b.values && a.rhs == b.rhs;
    };
    if (!std::ranges::equal(cuts[0], cuts[1], same)) throw std::runtime_error("the cuts differ");
    std::cout << "1000 rows, " << cuts[0].size() << " cuts: " << 1e3 * fastest[0]
              << " ms on one thread, " << 1e3 * fastest[1] << " ms on two, "
              << fastest[0] / fastest[1] << " times as fast\n";
    return 0;
} catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
