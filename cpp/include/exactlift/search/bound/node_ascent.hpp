#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "exactlift/search/bound/pace.hpp"
#include "exactlift/search/bound/pricer.hpp"

namespace exactlift::detail {

/// Improves the prices that a node inherits, by a few subgradient steps. Their length aims just
/// past the target (Polyak), and each keeps part of the step before (Camerini, Fratta and
/// Maffioli).
class NodeAscent {
public:
    /// Returns the best bound, and leaves its prices in the pricer. Stops once past the target.
    Ticks run(Pricer& pricer, Ticks target, double overshoot, Pace& pace) {
        trial_ = pricer.prices;
        way_.assign(trial_.size(), 0);
        use_.assign(pricer.local.size(), 0);
        total_use_ = 0;
        Ticks best = -endless;
        double scale = 1;
        int stalls = 0;
        for (int step = 0; step < 30; ++step) {
            const Ticks bound = pricer.evaluate(trial_);
            for (const Index at : pricer.relaxation.ones()) use_[at] += 1;
            total_use_ += 1;
            if (bound > best) {
                best = bound;
                pricer.prices = trial_;
                stalls = 0;
            } else if (++stalls >= 4) {
                scale *= 0.6;
                stalls = 0;
            }
            target = std::min(target, pricer.incumbent().ceiling());
            if (best > target || pace.is_over(pricer.new_work())) break;
            if (!move(pricer, scale * (static_cast<double>(target - bound) + overshoot))) break;
        }
        return best;
    }

    /// How often the variable was 1 in the last run, from 0 to 1.
    [[nodiscard]] double use(Index position) const { return use_[position] / total_use_; }

private:
    /// Returns false if the prices are the best there are.
    bool move(const Pricer& pricer, double rise) {
        const LocalRows& rows = pricer.local.rows;
        const auto activities = pricer.relaxation.activities();
        slope_.resize(trial_.size());
        double agreement = 0;
        double old_norm = 0;
        double norm = 0;
        for (Index row = 0; row < rows.size(); ++row) {
            const auto activity = static_cast<double>(activities[row]);
            slope_[row] = rows.scale[row] * shortfall(rows, row, trial_[row], activity);
            // A price that rests on the end of its range keeps no push against that end.
            if (trial_[row] == (way_[row] < 0 ? rows.least_price : rows.most_price)[row])
                way_[row] = 0;
            agreement += slope_[row] * way_[row];
            old_norm += way_[row] * way_[row];
            norm += slope_[row] * slope_[row];
        }
        if (norm == 0) return false;
        const double keep = agreement < 0 ? -1.5 * agreement / old_norm : 0;
        norm += keep * ((2 * agreement) + (keep * old_norm));
        const double length = rise / std::max(norm, 1e-30);
        for (Index row = 0; row < rows.size(); ++row) {
            way_[row] = slope_[row] + (keep * way_[row]);
            trial_[row] = std::clamp(trial_[row] + (length * way_[row] * rows.scale[row]),
                                     rows.least_price[row], rows.most_price[row]);
        }
        return true;
    }

    std::vector<double> trial_;
    std::vector<double> slope_;
    std::vector<double> way_;
    std::vector<float> use_;
    float total_use_ = 0;
};

}  // namespace exactlift::detail
