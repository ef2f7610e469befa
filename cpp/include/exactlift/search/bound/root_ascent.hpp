#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "exactlift/search/bound/pricer.hpp"

namespace exactlift::detail {

/// Finds nearly the best prices from scratch, by the volume algorithm of Barahona and Anbil. Each
/// step starts at the best prices so far, and follows the shortfalls of an average of past
/// packings.
class RootAscent {
public:
    explicit RootAscent(Pricer& pricer) : pricer_(&pricer), trial_(pricer.prices.size()) {
        start_prices();
        best_ = pricer.evaluate(pricer.prices);
        const auto activities = pricer.relaxation.activities();
        mean_.assign(activities.begin(), activities.end());
        for (const Index at : pricer.relaxation.ones()) {
            rise_ += std::abs(static_cast<double>(pricer.local.costs[at]));
        }
        rise_ = std::max(rise_, typical_cost()) * 0.002;
        first_rise_ = rise_;
    }

    [[nodiscard]] Ticks bound() const { return best_; }
    [[nodiscard]] int steps() const { return steps_; }
    [[nodiscard]] bool has_converged() const {
        return rise_ < first_rise_ * 1e-4 || steps_ >= 5000;
    }

    void step() {
        ++steps_;
        const LocalRows& rows = pricer_->local.rows;
        std::vector<double>& prices = pricer_->prices;
        way_.resize(prices.size());
        double norm = 1e-9;
        for (Index row = 0; row < rows.size(); ++row) {
            way_[row] = rows.scale[row] * shortfall(rows, row, prices[row], mean_[row]);
            norm += way_[row] * way_[row];
        }
        for (Index row = 0; row < rows.size(); ++row) {
            trial_[row] = std::clamp(prices[row] + (rise_ / norm * way_[row] * rows.scale[row]),
                                     rows.least_price[row], rows.most_price[row]);
        }
        const Ticks bound = pricer_->evaluate(trial_);
        const auto activities = pricer_->relaxation.activities();
        double agreement = 0;
        for (Index row = 0; row < rows.size(); ++row) {
            const auto activity = static_cast<double>(activities[row]);
            agreement += way_[row] * rows.scale[row] * shortfall(rows, row, trial_[row], activity);
            mean_[row] += 0.05 * (activity - mean_[row]);
        }
        if (bound > best_) {
            best_ = bound;
            prices = trial_;
            stalls_ = 0;
            if (agreement > 0) rise_ = std::min(rise_ * 1.1, 1e18);
        } else if (++stalls_ >= 20) {
            stalls_ = 0;
            rise_ *= 0.66;
        }
    }

    [[nodiscard]] double typical_cost() const {
        double sum = 0;
        for (const Ticks cost : pricer_->local.costs) sum += std::abs(static_cast<double>(cost));
        return sum > 0 ? sum / pricer_->local.size() : 0x1p30;
    }

private:
    /// At its second-least cost, a choice row makes one variable profitable.
    void start_prices() {
        const LocalProblem& local = pricer_->local;
        std::vector<Range> cheapest(pricer_->prices.size() + 1, {endless, endless});
        for (Index at = 0; at < local.size(); ++at) {
            auto& [first, second] = cheapest[local.choice[at]];
            second = std::min(second, std::max(first, local.costs[at]));
            first = std::min(first, local.costs[at]);
        }
        for (Index row = 0; row < local.rows.size(); ++row) {
            if (cheapest[row].upper == endless) continue;
            pricer_->prices[row] =
                std::clamp(static_cast<double>(cheapest[row].upper), local.rows.least_price[row],
                           local.rows.most_price[row]);
        }
    }

    Pricer* pricer_;
    std::vector<double> trial_;
    std::vector<double> way_;
    std::vector<double> mean_;
    Ticks best_ = 0;
    double rise_ = 0;
    double first_rise_ = 0;
    int steps_ = 0;
    int stalls_ = 0;
};

}  // namespace exactlift::detail
