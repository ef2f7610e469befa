// Time and peak heap memory to lift one row of 50,000 items, as the capacity grows.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <iostream>
#include <new>
#include <random>
#include <utility>

#include "../common/rows.hpp"
#include "exactlift/lifting/lifter.hpp"

namespace {

struct Heap {
    std::size_t live = 0;
    std::size_t peak = 0;
};

Heap& heap() {
    static Heap counts;
    return counts;
}

constexpr std::size_t header = alignof(std::max_align_t);

}  // namespace

void* operator new(std::size_t size) {
    auto* const block = static_cast<std::byte*>(std::malloc(header + size));
    if (block == nullptr) throw std::bad_alloc();
    std::memcpy(block, &size, sizeof size);
    heap().live += size;
    heap().peak = std::max(heap().peak, heap().live);
    return block + header;
}

void operator delete(void* memory) noexcept {
    if (memory == nullptr) return;
    std::byte* const block = static_cast<std::byte*>(memory) - header;
    std::size_t size = 0;
    std::memcpy(&size, block, sizeof size);
    heap().live -= size;
    std::free(block);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
    operator delete(memory);
}

int main() try {
    using namespace exactlift;
    std::cout << "| Capacity | Engine | Milliseconds | Peak heap, kB |\n|---|---|---|---|\n";
    for (const std::int64_t capacity : {1'000'000LL, 1'000'000'000LL, 1'000'000'000'000'000LL}) {
        std::mt19937_64 random(1);
        const bench::Row row = bench::synthetic_row(50'000, capacity, random);
        for (const auto& [label, engine] :
             {std::pair("auto", Engine::automatic), std::pair("table", Engine::table),
              std::pair("list", Engine::list)}) {
            const LiftOptions options{
                engine, engine == Engine::automatic ? Reduction::window : Reduction::paper};
            const std::size_t before = heap().peak = heap().live;
            const double seconds =
                bench::seconds_of([&] { lift(row.knapsack(), row.view(), options); });
            std::cout << "| " << static_cast<double>(capacity) << " | `" << label << "` | "
                      << std::round(1e4 * seconds) / 10 << " | " << (heap().peak - before) / 1000
                      << " |\n";
        }
    }
    return 0;
} catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
    return 1;
}
