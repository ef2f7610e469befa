#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdint>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/model/prepared_model.hpp"

namespace exactlift::detail {

/// How good a solution has to be, as a minimisation.
struct Aim {
    double gap = 0;
    double absolute_gap = 0;
    double cutoff = infinity;
};

struct Solution {
    /// The variables of the problem that are 1.
    std::vector<Index> ones;
    /// The same in the user's columns.
    std::vector<double> x;
    Ticks cost = endless;
    double objective = infinity;

    [[nodiscard]] bool exists() const { return cost < endless; }
};

/// The best solution so far. Every thread may offer and ask.
class Incumbent {
public:
    Incumbent(const PreparedModel& model, Aim aim)
        : model_(&model),
          aim_(aim),
          ceiling_(model.scale.most_ticks(aim.cutoff + model.scale.rounding())),
          worthwhile_(ceiling()) {}

    /// The most that a solution which is still sought can cost.
    [[nodiscard]] Ticks ceiling() const { return ceiling_.load(std::memory_order_relaxed); }
    /// Whether a solution of this cost could replace the best.
    [[nodiscard]] bool is_worthwhile(Ticks cost) const {
        return cost <= worthwhile_.load(std::memory_order_relaxed);
    }

    [[nodiscard]] bool exists() const {
        const std::scoped_lock lock(mutex_);
        return best_.exists();
    }
    [[nodiscard]] Solution best() const {
        const std::scoped_lock lock(mutex_);
        return best_;
    }

    /// Keeps the point if it is better than the best and the user's own rows accept it.
    bool offer(std::span<const Index> ones) {
        if (!is_worthwhile(cost_of(ones))) return false;
        std::vector<double> x = model_->to_columns(ones);
        return (model_->given.use_up_slack(x) && keep(model_->to_ones(x))) || keep(ones);
    }

private:
    [[nodiscard]] Ticks cost_of(std::span<const Index> ones) const {
        Ticks cost = 0;
        for (const Index variable : ones) cost += model_->problem.costs[variable];
        return cost;
    }

    bool keep(std::span<const Index> ones) {
        const Ticks cost = cost_of(ones);
        if (!is_worthwhile(cost)) return false;
        std::vector<double> x = model_->to_columns(ones);
        const double objective = model_->given.objective(x);
        if (!model_->given.accepts(x)) return false;
        const std::scoped_lock lock(mutex_);
        if (std::pair(objective, cost) >= std::pair(best_.objective, best_.cost)) return false;
        best_ = {{ones.begin(), ones.end()}, std::move(x), cost, objective};
        const CostScale& scale = model_->scale;
        worthwhile_ = std::min(worthwhile_.load(), scale.most_ticks_below(cost, objective));
        const double gap = std::max(aim_.absolute_gap, aim_.gap * std::abs(objective));
        ceiling_ = std::min(
            {ceiling(), worthwhile_.load(), gap > 0 ? scale.most_ticks(objective - gap) : endless});
        return true;
    }

    const PreparedModel* model_;
    Aim aim_;
    std::atomic<Ticks> ceiling_;
    std::atomic<Ticks> worthwhile_;
    mutable std::mutex mutex_;
    Solution best_;
};

}  // namespace exactlift::detail
