#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "exactlift/lifting/lifter.hpp"

namespace bench {

struct Row {
    std::int64_t capacity = 0;
    std::vector<std::int64_t> weights;
    std::vector<exactlift::Index> seed;
    std::vector<std::int64_t> coefficients;
    std::vector<exactlift::Index> ones;
    std::vector<exactlift::Index> order;

    [[nodiscard]] exactlift::Knapsack knapsack() const { return {weights, capacity}; }
    [[nodiscard]] exactlift::Seed view() const {
        return {.items = seed, .coefficients = coefficients, .ones = ones, .order = order};
    }
};

/// Reads what kernel_rows.py writes: per row the capacity, then each list behind its length.
inline std::vector<Row> read_rows(const std::string& path) {
    std::ifstream file(path);
    const auto read = [&](auto& list) {
        std::size_t size = 0;
        file >> size;
        list.resize(size);
        for (auto& entry : list) file >> entry;
    };
    std::vector<Row> rows;
    for (Row row; file >> row.capacity; rows.push_back(row)) {
        read(row.weights);
        read(row.seed);
        read(row.coefficients);
        read(row.ones);
        read(row.order);
    }
    if (rows.empty()) throw std::runtime_error("no rows in " + path);
    return rows;
}

/// A row shaped like the paper's at lambda = 0.6, with no LP: the first half of the items are ones,
/// and the next ones form the seed, up to a cover.
inline Row synthetic_row(int size, std::int64_t capacity, std::mt19937_64& random) {
    constexpr double lambda = 0.6;
    Row row;
    row.capacity = capacity;
    const auto heaviest =
        static_cast<std::int64_t>(2 * static_cast<double>(capacity) / (lambda * size));
    std::uniform_int_distribution<std::int64_t> draw(1, heaviest);
    std::int64_t packed = 0;
    for (int item = 0; item < size; ++item) {
        row.weights.push_back(draw(random));
        const bool in_cover = packed <= capacity;
        packed += row.weights.back();
        const bool one = item < size / 2 && packed <= capacity;
        if (one) row.ones.push_back(item);
        (in_cover && !one ? row.seed : row.order).push_back(item);
    }
    row.coefficients.assign(row.seed.size(), 1);
    return row;
}

template <class Work>
double seconds_of(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace bench
