#pragma once

#include <algorithm>
#include <vector>

#include "exactlift/search/structure/split_scales.hpp"

namespace exactlift::detail::split {

/// A way to leave part of a demand to no site: a lane for shortage, or the slack of its row.
struct Outlet {
    Index demand = 0;
    /// Using it costs (threshold - the demand's price) / scale for each unit of amount.
    double threshold = 0;
    double scale = 1;
    double amount = 0;
};

/// The open sites and the outlets must together supply all demands. This is the sum of the sites'
/// rows, each times its scale, loosened by far more than the rounding of that sum.
class TotalCapacity {
public:
    /// Without outlets the row holds by itself.
    TotalCapacity(const SplitModel& model, const Scales& scales, bool has_outlets)
        : model_(&model), scales_(&scales), has_outlets_(has_outlets), added_(model.gates.size()) {
        constexpr double loosening = 1e-9;
        double need = 0;
        for (Index demand = 0; demand < model.demands(); ++demand) {
            const double scale = scales.demands[demand];
            const double slack = side_of(demand) - std::max(model.rows[demand].lower, 0.0);
            need += scale * std::max(side_of(demand) - model.rows[demand].allowance, 0.0);
            if (slack > 0) outlets.push_back({demand, 0, scale, scale * slack});
        }
        for (const Site& site : model.sites) add_site(site);
        row.lower = need - at_hand_ - (loosening * (need + at_hand_));
        for (Index gate = 0; gate < model.gate_count(); ++gate) {
            if (added_[gate] > 0) row.gates.push_back({gate, added_[gate]});
        }
    }

    LinkingRow row;
    std::vector<Outlet> outlets;

private:
    [[nodiscard]] double side_of(Index demand) const {
        const LinkingRow& own = model_->rows[demand];
        return std::max(has_outlets_ && own.upper < infinity ? own.upper : own.lower, 0.0);
    }

    void add_site(const Site& site) {
        const bool is_outlet = has_outlets_ && !site.has_row() && site.openings.empty();
        double reach = 0;
        double ratio = 0;
        for (const Index at : site.lanes) {
            const Lane& lane = model_->lanes[at];
            const double amount = scales_->amount_of(lane);
            if (side_of(lane.demand) == 0) continue;
            if (is_outlet && !lane.is_tied) {
                outlets.push_back({lane.demand, lane.threshold(), scales_->demands[lane.demand],
                                   amount * lane.upper});
                continue;
            }
            reach += amount * lane.upper;
            ratio = std::max(ratio, amount / lane.weight);
        }
        if (reach == 0) return;
        at_hand_ += ratio * site.allowance;
        if (!site.needs_gate) at_hand_ += std::min(reach, ratio * site.base);
        for (const auto [gate, capacity] : site.openings)
            added_[gate] += std::min(reach, ratio * (capacity + (site.needs_gate ? site.base : 0)));
    }

    const SplitModel* model_;
    const Scales* scales_;
    bool has_outlets_;
    double at_hand_ = 0;
    std::vector<double> added_;  // by each gate
};

}  // namespace exactlift::detail::split
