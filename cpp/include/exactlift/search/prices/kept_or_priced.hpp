#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "exactlift/search/bound/node_relaxation.hpp"

namespace exactlift::detail {

/// Measures whether the blocks should keep their inner rows or have them priced. Keeping them never
/// gives a lower bound unless a block runs out of work, but each evaluation takes longer.
class KeptOrPriced {
public:
    struct Parameters {
        /// Rows are kept if that multiplies the work by no more than this. For each further
        /// doubling, the bound must rise by a share of a typical cost.
        static constexpr double cheap = 32;
        static constexpr double gain_per_doubling = 0.03;
        static constexpr int trials = 4;
        static constexpr std::int64_t most_work = 30'000'000;
        /// Where they are priced, a block still keeps them once it has no more free variables.
        static constexpr Index few_items = 20;
    };

    /// The relaxation must hold good prices for all rows. It is left rebuilt, as was decided.
    /// Returns whether all blocks keep their rows.
    static bool decide(NodeRelaxation& relaxation) {
        const Problem& problem = relaxation.local().problem();
        const PricedPart priced = relaxation.save();
        const Trial before = measure(relaxation);
        relaxation.keep_rows(problem.variables());
        relaxation.rebuild();
        const std::int64_t end = relaxation.work() + Parameters::most_work;
        // The blocks' solver learns from each evaluation, so there are several.
        for (int left = Parameters::trials; left > 0 && relaxation.work() < end; --left) {
            const Trial after = measure(relaxation);
            const double doublings = std::log2(after.work / before.work / Parameters::cheap);
            const double gain = (after.bound - before.bound) / problem.typical_cost;
            if (doublings <= 0 || gain >= Parameters::gain_per_doubling * doublings) return true;
        }
        relaxation.load(priced);
        relaxation.keep_rows(std::min<Index>(Parameters::few_items, problem.variables()));
        relaxation.rebuild();
        return false;
    }

private:
    struct Trial {
        double bound = 0;
        double work = 0;
    };

    static Trial measure(NodeRelaxation& relaxation) {
        const std::int64_t start = relaxation.work();
        const Ticks bound = relaxation.evaluate_best().bound;
        return {static_cast<double>(bound), static_cast<double>(relaxation.work() - start + 1)};
    }
};

}  // namespace exactlift::detail
