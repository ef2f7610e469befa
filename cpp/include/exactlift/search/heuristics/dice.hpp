#pragma once

#include <cstddef>
#include <random>

namespace exactlift::detail {

/// The standard distributions differ between libraries, and the search must not.
class Dice {
public:
    double uniform() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }
    std::size_t below(std::size_t count) { return random_() % count; }

private:
    std::mt19937_64 random_;
};

}  // namespace exactlift::detail
