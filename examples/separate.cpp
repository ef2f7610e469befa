// Lifts one cover, then separates a point from a one-row model.

#include <cstddef>
#include <cstdint>
#include <exception>
#include <iostream>
#include <vector>

#include <exactlift/exactlift.hpp>

int main() try {
    using exactlift::Index;

    // 5 x0 + 5 x1 + 5 x2 + 9 x3 <= 13, from the cover {0, 1, 2}
    const std::vector<exactlift::Weight> weights{5, 5, 5, 9};
    const std::vector<Index> cover{0, 1, 2};
    const exactlift::Inequality lifted = exactlift::lift({weights, 13}, {.items = cover});
    for (const exactlift::Value coefficient : lifted.coefficients) std::cout << coefficient << ' ';
    std::cout << "<= " << lifted.rhs << '\n';

    // 9 x0 + 7 x1 + 7 x2 + 5 x3 <= 13 on binary columns, in compressed sparse rows
    const std::vector<std::int64_t> indptr{0, 4};
    const std::vector<Index> indices{0, 1, 2, 3};
    const std::vector<double> data{9, 7, 7, 5};
    const std::vector<double> row_lower{-1e20};
    const std::vector<double> row_upper{13};
    const std::vector<double> col_lower(4, 0);
    const std::vector<double> col_upper(4, 1);
    const std::vector<std::uint8_t> integer(4, 1);
    exactlift::Separator separator(
        {indptr, indices, data, row_lower, row_upper, col_lower, col_upper, integer});

    const std::vector<double> x{0.1, 0.8, 0.7, 0.3};
    const exactlift::Cut best = separator.separate(x).at(0);
    for (std::size_t at = 0; at < best.indices.size(); ++at) {
        std::cout << best.values[at] << " x" << best.indices[at] << ' ';
    }
    std::cout << "<= " << best.rhs << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
