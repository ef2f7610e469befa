#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "exactlift/core/work.hpp"
#include "exactlift/search/bound/node_relaxation.hpp"
#include "exactlift/search/prices/kept_or_priced.hpp"
#include "exactlift/search/prices/momentum_steps.hpp"
#include "exactlift/search/primal/allowance.hpp"
#include "exactlift/search/primal/heuristics.hpp"
#include "exactlift/search/run/method.hpp"
#include "exactlift/search/tree/node.hpp"

namespace exactlift::detail {

/// The prices of the whole problem, and the heuristics, which all start from those prices.
class Root {
public:
    struct Parameters {
        /// The first step size, and the noise at which the prices are final, as shares of a typical
        /// cost.
        static constexpr double first_size = 0.05;
        static constexpr double precision = 1e-3;
        static constexpr int most_steps = 2000;
        /// The same for blocks with inner rows: the step size once it is decided how to treat
        /// those, and the noise that will do until then, or if they are kept.
        static constexpr double second_size = 0.01;
        static constexpr double rough_precision = 5e-3;
        /// The work before the first repair. It doubles from each repair to the next.
        static constexpr std::int64_t first_repair = 50'000'000;
        /// A repair gets the first number of sweeps, and one more for so many steps of the prices.
        static constexpr int least_sweeps = 5;
        static constexpr int steps_per_sweep = 10;
        /// For the repair at the final prices.
        static constexpr int last_sweeps = 60;
    };

    Root(const PreparedModel& model, Incumbent& incumbent, const MethodSettings& settings)
        : typical_(model.problem.typical_cost),
          relaxation_(model.problem, incumbent),
          steps_(Parameters::first_size * typical_),
          heuristics_(model, incumbent, relaxation_, settings.off),
          allowance_(settings.heuristic_share),
          bound_(model.scale.cheapest()),
          may_keep_rows_(model.problem.inner_rows() > 0 && !settings.off.contains("kept rows")) {
        relaxation_.load_whole();
        if (relaxation_.rebuild()) {
            ascent_.start(relaxation_, guess_prices(relaxation_.local()), steps_);
        } else {
            bound_ = endless;
        }
    }

    [[nodiscard]] Ticks bound() const { return bound_; }
    [[nodiscard]] PricedPart save() const { return relaxation_.save(); }

    /// Improves the prices. Returns the tree's first node once they are final, and nothing if it
    /// was stopped before, or if the bound has passed the cutoff.
    std::optional<Node> ascend(StopCheck& stop) {
        while (bound_ <= relaxation_.cutoff() && heuristics_.finish_repair(stop) &&
               !relaxation_.is_stopped_by(stop)) {
            if (is_final_) return Node{std::make_shared<const PricedPart>(save()), {}, bound_};
            if (may_keep_rows_ &&
                is_calm(Parameters::rough_precision, Parameters::most_steps / 4)) {
                try_keeping_rows(stop);
            } else if (is_calm(kept_rows_ > 0 ? Parameters::rough_precision : Parameters::precision,
                               Parameters::most_steps)) {
                is_final_ = true;
                heuristics_.start_repair(Parameters::last_sweeps);
            } else if (relaxation_.work() > next_repair_) {
                // The first is short, because a large model should have some solution soon.
                const bool is_first = next_repair_ == Parameters::first_repair;
                const int more = is_first ? 0 : steps_.steps() / Parameters::steps_per_sweep;
                heuristics_.start_repair(Parameters::least_sweeps + more);
                next_repair_ = 2 * relaxation_.work();
            } else {
                step(stop);
            }
        }
        return std::nullopt;
    }

    /// Gives the heuristics their share for work that one of the `threads` did in the tree.
    void follow_tree(std::int64_t work, int threads, bool is_near_end, StopCheck& stop) {
        allowance_.earn_in_tree(work, threads, is_near_end);
        look_for_solutions(stop);
    }

    void count(Statistics& statistics) const {
        statistics["evaluations at the root"] += relaxation_.evaluations();
        statistics["work at the root"] += relaxation_.work();
        statistics["kept rows"] += kept_rows_;
        heuristics_.count(statistics);
    }

private:
    [[nodiscard]] bool is_calm(double precision, int most_steps) const {
        return steps_.noise() <= precision * typical_ || steps_.steps() > most_steps;
    }

    /// Priced rows give good prices for the jobs quickly, and those are refined if rows are kept.
    void try_keeping_rows(StopCheck& stop) {
        may_keep_rows_ = false;
        heuristics_.start_repair(Parameters::last_sweeps);
        if (KeptOrPriced::decide(relaxation_))
            kept_rows_ = relaxation_.local().problem().inner_rows();
        steps_ = MomentumSteps(Parameters::second_size * typical_);
        ascent_.start(relaxation_, relaxation_.prices(), steps_);
        step(stop);
    }

    void step(StopCheck& stop) {
        const std::int64_t before = relaxation_.work();
        ascent_.step(steps_);
        bound_ = std::max(bound_, relaxation_.bound());
        allowance_.earn_at_root(relaxation_.work() - before);
        look_for_solutions(stop);
    }

    void look_for_solutions(StopCheck& stop) {
        const Ticks cutoff = relaxation_.cutoff();
        if (std::exchange(seen_cutoff_, cutoff) != cutoff || !heuristics_.had_fair_chance()) {
            allowance_.refresh();
        }
        while (heuristics_.may_dive() && allowance_.is_left() && !stop.is_over(0)) {
            allowance_.spend(heuristics_.step(bound_, stop));
        }
    }

    double typical_;
    NodeRelaxation relaxation_;
    Ascent ascent_;
    MomentumSteps steps_;
    Heuristics heuristics_;
    Allowance allowance_;
    Ticks bound_;
    Ticks seen_cutoff_ = endless;
    std::int64_t next_repair_ = Parameters::first_repair;
    bool is_final_ = false;
    bool may_keep_rows_;  // until that is decided
    std::int64_t kept_rows_ = 0;
};

}  // namespace exactlift::detail
