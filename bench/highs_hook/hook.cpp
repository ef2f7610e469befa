// Exact lifting in place of HiGHS's superadditive lifting of binary covers. __main__.py links
// this file into HiGHS, and calls it from separateLiftedKnapsackCover.

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <span>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/lifting/lifter.hpp"

namespace {

using namespace exactlift;

std::atomic<std::int64_t>& lifted_covers() {
    static std::atomic<std::int64_t> count = 0;
    return count;
}

/// Drops the items of least LP value while the rest still is a cover. Empty when it is no cover
/// once the tolerance is allowed for.
std::vector<Index> minimal_cover(const IntegerRow& row, std::span<const int> given,
                                 const double* x) {
    std::vector<Index> cover(given.begin(), given.end());
    double excess = -static_cast<double>(row.capacity);
    for (const Index item : cover) excess += static_cast<double>(row.weights[item]);
    if (excess <= 0) return {};
    std::ranges::stable_sort(cover, {}, [&](Index item) { return x[item]; });
    std::erase_if(cover, [&](Index item) {
        const auto weight = static_cast<double>(row.weights[item]);
        if (weight >= excess) return false;
        excess -= weight;
        return true;
    });
    return cover;
}

/// As in the paper: HiGHS's cover inequality is the seed, and DL-R lifts the other items up in the
/// order of the row, in which HiGHS takes them too.
const Inequality& lift_own_cover(Lifter& lifter, const IntegerRow& row,
                                 std::span<const int> cover) {
    return lifter.lift({row.weights, row.capacity}, {.items = cover, .rhs = std::ssize(cover) - 1},
                       {.engine = Engine::list, .reduction = Reduction::paper});
}

/// Kaparis and Letchford's order: the other fractional items, the cover's ones, the zeros.
const Inequality& lift_up_and_down(Lifter& lifter, const IntegerRow& row,
                                   std::span<const Index> cover, const double* x,
                                   double tolerance) {
    std::vector<Index> items;
    std::vector<Index> ones;
    std::vector<bool> covered(row.weights.size());
    for (const Index item : cover) {
        (items.size() > 1 && x[item] >= 1 - tolerance ? ones : items).push_back(item);
        covered[item] = true;
    }
    std::vector<Index> order;
    for (Index item = 0; item < std::ssize(covered); ++item) {
        if (!covered[item]) order.push_back(item);
    }
    std::ranges::stable_sort(order, {}, [&](Index item) { return -x[item]; });
    const auto zeros =
        std::ranges::find_if(order, [&](Index item) { return x[item] <= tolerance; });
    order.insert(zeros, ones.begin(), ones.end());
    return lifter.lift({row.weights, row.capacity}, {.items = items, .ones = ones, .order = order});
}

bool& keeps_own_cover() {
    static bool keeps = true;
    return keeps;
}

}  // namespace

/// To be called before HiGHS runs.
extern "C" void exactlift_keep_own_cover(int keeps) {
    keeps_own_cover() = keeps != 0;
}

extern "C" std::int64_t exactlift_lifted_covers() {
    return lifted_covers();
}

/// Overwrites the row with a lifted cover and returns its right-hand side, or returns -1 and
/// leaves the row to HiGHS. The lifter computes or checks the right-hand side, so the cut is valid
/// whatever the cover and x are; in conflict analysis x is no LP point.
extern "C" double exactlift_lift_cover(int size, double* values, double capacity, double tolerance,
                                       const double* x, int cover_size, const int* given) try {
    // The row is scaled and aggregated, so its numbers carry rounding errors.
    const IntegerRow row =
        to_integers({values, values + size}, capacity + (tolerance * std::max(1.0, capacity)));
    const std::span<const int> own(given, given + cover_size);
    std::vector<Index> minimal;
    if (!keeps_own_cover()) {
        minimal = minimal_cover(row, own, x);
        if (minimal.empty()) return -1;
    }
    thread_local Lifter lifter;
    const Inequality& lifted = keeps_own_cover()
                                   ? lift_own_cover(lifter, row, own)
                                   : lift_up_and_down(lifter, row, minimal, x, tolerance);
    std::ranges::copy(lifted.coefficients, values);
    ++lifted_covers();
    return static_cast<double>(lifted.rhs);
} catch (const std::exception&) {
    return -1;
}
