// Gives two jobs to two machines. Both jobs are cheaper on the first, which has room for one.

#include <cstdint>
#include <exception>
#include <iostream>
#include <vector>

#include <exactlift/exactlift.hpp>

int main() try {
    // x0 + x2 = 1, x1 + x3 = 1, 6 x0 + 7 x1 <= 10 and 5 x2 + 8 x3 <= 10, in compressed sparse rows
    const std::vector<std::int64_t> indptr{0, 2, 4, 6, 8};
    const std::vector<exactlift::Index> indices{0, 2, 1, 3, 0, 1, 2, 3};
    const std::vector<double> data{1, 1, 1, 1, 6, 7, 5, 8};
    const std::vector<double> row_lower{1, 1, 0, 0};
    const std::vector<double> row_upper{1, 1, 10, 10};
    const std::vector<double> col_lower(4, 0);
    const std::vector<double> col_upper(4, 1);
    const std::vector<std::uint8_t> integer(4, 1);
    const exactlift::Model model{indptr,    indices,   data,      row_lower,
                                 row_upper, col_lower, col_upper, integer};

    const std::vector<double> costs{1, 2, 5, 4};
    const exactlift::Outcome outcome =
        exactlift::search(model, {.costs = costs}, {.time_limit = 60, .threads = 2});

    std::cout << name(outcome.status) << ' ' << outcome.bound << ':';
    for (const double value : outcome.x) std::cout << ' ' << value;
    std::cout << '\n';
    return 0;
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
