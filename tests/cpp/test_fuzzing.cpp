#include <catch2/catch.hpp>

#include <cstdint>
#include <vector>

#include "enumeration.hpp"
#include "fuzz_targets.hpp"

TEST_CASE("random bytes give right results or the library's errors", "[fuzzing]") {
    Random random(1);
    for (int round = 0; round < 3000; ++round) {
        const Numbers drawn = random.numbers(400, 0, 255);
        CAPTURE(round);
        REQUIRE_NOTHROW(exercise(std::vector<std::uint8_t>(drawn.begin(), drawn.end())));
    }
}
