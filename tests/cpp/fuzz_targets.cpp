#include "fuzz_targets.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "enumeration.hpp"
#include "exactlift/exactlift.hpp"

using namespace exactlift;

namespace {

/// Draws values from the bytes: mostly small ones, and some at the edges of their type.
class Source {
public:
    explicit Source(std::span<const std::uint8_t> bytes) : bytes_(bytes) {}

    int below(int limit) { return (next_ < bytes_.size() ? bytes_[next_++] : 0) % limit; }

    std::int64_t integer(int small) {
        const int kind = below(256);
        if (kind < 232) return kind % small;
        if (kind < 252) return (std::int64_t{1} << below(63)) + below(3) - 1;
        return std::array<std::int64_t, 4>{-1, -7, unbounded, -unbounded - 1}[kind - 252];
    }

    double real() {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        const int kind = below(256);
        const double sign = below(4) == 0 ? -1 : 1;
        if (kind < 200) return sign * (kind % 20);
        if (kind < 230) return sign * below(256) / 100;
        if (kind < 248) return std::ldexp(sign * (1 + below(7)), below(140) - 70);
        if (kind < 253) return std::ldexp(sign, (8 * below(256)) - 1024);
        return std::array{infinity, sign * 1e20, std::nan("")}[kind - 253];
    }

private:
    std::span<const std::uint8_t> bytes_;
    std::size_t next_ = 0;
};

void require(bool holds, const char* what) {
    if (!holds) throw std::logic_error(what);
}

/// Stops work that is within the limits, but too long for a fuzzer.
void impatient() {
    throw LimitError("too long");
}

template <class Work>
auto attempt(const Work& work) -> std::optional<decltype(work())> {
    try {
        return work();
    } catch (const LimitError&) {
        return std::nullopt;
    } catch (const std::invalid_argument&) {
        return std::nullopt;
    }
}

std::optional<Inequality> lift_on_every_engine(const Knapsack& knapsack, const Seed& seed,
                                               Blocked blocked, Source& source) {
    Lifter lifter(impatient);
    std::optional<Inequality> first;
    for (const Engine engine : {Engine::list, Engine::automatic, Engine::table, Engine::array}) {
        // A named engine may rightly take hundreds of megabytes, which would starve the fuzzer.
        if (engine == Engine::array && knapsack.capacity > 1 << 16) continue;
        if (engine == Engine::table && !(first && first->rhs < 1 << 12)) continue;
        const LiftOptions options{engine, static_cast<Reduction>(source.below(3)), blocked};
        const auto got = attempt([&] { return lifter.lift(knapsack, seed, options); });
        if (!got) continue;
        if (!first) first = got;
        require(got->coefficients == first->coefficients && got->rhs == first->rhs,
                "the engines disagree");
    }
    return first;
}

void exercise_lifting(Source& source) {
    const int size = source.below(source.below(8) == 0 ? 90 : 9);
    const int kind = source.below(4);
    const int largest = 2 + source.below(6);
    Numbers weights;
    Numbers upper;
    Numbers values;
    Items groups;
    Items items;
    Items ones;
    Items order;
    for (Index item = 0; item < size; ++item) {
        weights.push_back(source.integer(13));
        if (kind == 1) upper.push_back(source.integer(4));
        if (kind == 2) groups.push_back(source.below(std::min(4, size + 1)) - 1);
        const int role = source.below(256);
        const Index named = role == 255 ? source.below(100) - 1 : item;
        (role % 3 == 0 ? items : order).push_back(named);
        if (role % 3 == 0) values.push_back(source.integer(largest));
        if (role % 6 == 1) ones.push_back(named);
    }
    const Knapsack knapsack{weights, source.integer(1 + (6 * size)), upper, groups};
    Seed seed{.items = items, .coefficients = values, .ones = ones, .order = order};
    if (source.below(8) == 0) seed.rhs = source.integer(20);
    const auto blocked = static_cast<Blocked>(source.below(2));

    const auto first = lift_on_every_engine(knapsack, seed, blocked, source);
    Numbers claimed = first ? first->coefficients : values;
    claimed.resize(size);
    const Value rhs = first ? first->rhs : source.integer(9);
    const auto proof = attempt([&] { return verify(knapsack, claimed, rhs, impatient); });
    require(!first || !proof || proof->valid, "a lifted inequality is not valid");
    if (size < 9) attempt([&] { return trace(knapsack, seed, blocked, impatient); });
}

void exercise_separation(Source& source) {
    const int columns = 1 + source.below(8);
    std::vector<std::int64_t> indptr{0};
    Items indices;
    std::vector<double> data;
    std::vector<double> row_lower;
    std::vector<double> row_upper;
    for (int row = source.below(4); row >= 0; --row) {
        const bool clique = source.below(4) == 0;
        for (int entry = source.below(9); entry > 0; --entry) {
            indices.push_back(source.below(columns));
            data.push_back(clique ? 1 : source.real());
        }
        indptr.push_back(std::ssize(data));
        row_lower.push_back(source.below(3) == 0 ? source.real() : -1e30);
        row_upper.push_back(clique ? 1 : source.real());
    }
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<double> x;
    std::vector<std::uint8_t> integer;
    for (int column = 0; column < columns; ++column) {
        const int kind = source.below(8);
        integer.push_back(kind == 7 ? 0 : 1);
        lower.push_back(kind < 6 ? 0 : -source.real());
        upper.push_back(kind < 5 ? 1 : source.real());
        x.push_back(source.below(16) == 0 ? source.real() : source.below(6) / 5.0);
    }
    const Model model{indptr, indices, data, row_lower, row_upper, lower, upper, integer};
    const SeparatorOptions options{.method = static_cast<Method>(source.below(3)),
                                   .integers = source.below(4) > 0,
                                   .groups = source.below(2) > 0,
                                   .work_limit = 100'000,
                                   .totals = source.below(2) > 0};
    const auto cuts = attempt([&] { return Separator(model, options).separate(x); });
    for (const Cut& cut : cuts.value_or(std::vector<Cut>{})) {
        require(cut.violation > 0 && std::isfinite(cut.rhs), "a cut is not violated");
        require(!cut.indices.empty() && std::ranges::is_sorted(cut.indices), "a cut is malformed");
    }
    attempt([&] { return to_integers(data, row_upper.front()); });
}

}  // namespace

void exercise(std::span<const std::uint8_t> bytes) {
    Source source(bytes);
    source.below(2) == 0 ? exercise_lifting(source) : exercise_separation(source);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    exercise({data, size});
    return 0;
}
