#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/structure/kept_rows.hpp"
#include "exactlift/search/structure/problem.hpp"

namespace exactlift::detail::split {

/// What it costs at least to fall short of a row that has outlets, as further items of its
/// knapsack.
///
/// The bound counts no loss for an outlet, so each unit that one takes costs its reduced cost on
/// top. Outlets that make no loss count as full. All others count with the least loss among them.
class Shortfall {
public:
    void price(const KeptRow& row, std::span<const double> prices) {
        unit_ = row.unit;
        need_ = row.need;
        rate_ = infinity;
        cheapest_ = nullptr;
        for (const Outlet& outlet : row.outlets) {
            const double loss = outlet.threshold - prices[outlet.demand];
            if (loss <= 0) need_ -= outlet.amount;
            if (loss <= 0 || loss >= rate_ * outlet.scale) continue;
            rate_ = loss / outlet.scale;
            cheapest_ = &outlet;
        }
    }

    /// Appends items that can make up any lack of weight, given the weight of the gates that are
    /// open. An item that is in the knapsack is not used. Returns the weight that must stay out.
    Weight add_items(Weight open, double most_cost, double per_tick,
                     std::vector<std::int32_t>& weights, std::vector<Ticks>& profits) {
        constexpr double most_lack = 0x1p28;
        const double count = std::max(std::ceil(need_ / unit_), 0.0);
        const auto lack =
            static_cast<Weight>(std::clamp(count - static_cast<double>(open), 0.0, most_lack));
        amounts_.clear();
        if (lack == 0) return 0;
        const double most_rate = most_cost / (2 * static_cast<double>(lack) * unit_);
        if (rate_ > most_rate) cheapest_ = nullptr;
        const double ticks = std::min(rate_, most_rate) * (1 - 1e-9) / per_tick;
        // The first weight that is lacking stands for less than a unit. The others double.
        double amount = std::clamp(need_ - ((count - 1) * unit_), 0.0, unit_);
        for (Weight weight = 1, sum = 0; sum < lack;
             weight = sum, amount = unit_ * static_cast<double>(weight)) {
            weights.push_back(static_cast<std::int32_t>(weight));
            profits.push_back(static_cast<Ticks>(ticks * amount));
            amounts_.push_back(amount);
            sum += weight;
        }
        return lack;
    }

    /// For an item that is in the knapsack.
    void leave_unused(std::size_t item) { amounts_[item] = 0; }

    /// Adds what the cheapest outlet takes to the activity of its demand.
    void add_to(std::span<double> activities) const {
        if (cheapest_ == nullptr) return;
        for (const double amount : amounts_)
            activities[cheapest_->demand] += amount / cheapest_->scale;
    }

private:
    double unit_ = 1;
    double need_ = 0;
    double rate_ = 0;
    const Outlet* cheapest_ = nullptr;
    std::vector<double> amounts_;
};

}  // namespace exactlift::detail::split
