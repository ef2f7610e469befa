#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/structure/split_scales.hpp"

namespace exactlift::detail::split {

/// A whole number of the network's units.
using Count = std::int64_t;

/// The transportation problem of a model whose scales make it a network. Its amounts are whole, so
/// that a flow loses nothing to rounding. The unit is a decimal one where the amounts have one.
class Network {
public:
    struct Arc {
        Index demand = 0;
        Index site = 0;
        /// For one unit of amount.
        double cost = 0;
        Count limit = 0;
    };

    /// A demand draws exactly `drawn`. Of that, `optional` may come from nowhere.
    struct Demand {
        Count drawn = 0;
        Count optional = 0;
        /// The upper side of its row.
        Count most = 0;
    };

    Network(const GivenModel& given, const SplitModel& model, const Scales& scales)
        : model_(&model), scales_(&scales) {
        std::vector<double> drawn;
        for (Index demand = 0; demand < model.demands(); ++demand) {
            drawn.push_back(scales.demands[demand] * most_drawn(given, demand));
            total_ += drawn.back();
        }
        choose_unit(given, drawn);
        for (Index demand = 0; demand < model.demands(); ++demand) {
            const LinkingRow& row = model.rows[demand];
            const Count whole = count(drawn[demand]);
            const Count least = count(scales.demands[demand] * std::max(row.lower, 0.0));
            demands.push_back({whole, std::max<Count>(whole - least, 0),
                               count(scales.demands[demand] * row.upper)});
        }
        arcs.reserve(model.lanes.size());
        for (const Lane& lane : model.lanes) {
            const double lower = given.column(lane.column).lower;
            if (lower > 0) floors.push_back({static_cast<Index>(arcs.size()), lower, lane.upper});
            arcs.push_back({lane.demand, lane.site, lane.threshold() / scales.demands[lane.demand],
                            count_of(lane, lane.upper)});
        }
    }

    /// One for each lane.
    std::vector<Arc> arcs;
    std::vector<Demand> demands;
    /// The lanes whose lower bound is not 0.
    std::vector<LaneBounds> floors;

    [[nodiscard]] double per_amount() const { return per_amount_; }
    [[nodiscard]] Count count_of(const Lane& lane, double value) const {
        return count(scales_->amount_of(lane) * value);
    }

    /// Amounts that are equal but for their rounding must fit.
    [[nodiscard]] Count room_of(Index site, double capacity) const {
        if (capacity == 0) return 0;
        if (!model_->sites[site].has_row()) return count(infinity);
        return count(scales_->sites[site] * capacity * (is_decimal_ ? 1 : 1 + (2 * epsilon)));
    }

    /// The lane's value when it carries so much.
    [[nodiscard]] double value_of(Index at, Count flow) const {
        const Lane& lane = model_->lanes[at];
        if (flow == arcs[at].limit) return lane.upper;
        double per_unit = scales_->amount_of(lane) * per_amount_;
        if (std::abs(per_unit - std::round(per_unit)) <= 4 * epsilon * per_unit)
            per_unit = std::round(per_unit);
        return static_cast<double>(flow) / per_unit;
    }

    /// A cheapest flow is whole. This is the unit of its cost and of the gates' costs, or 0 if they
    /// have none that is far above all their rounding.
    [[nodiscard]] double value_unit() const {
        if (!is_decimal_) return 0;
        std::vector<double> costs;
        double size = 0;
        for (const Gate& gate : model_->gates) size += costs.emplace_back(std::abs(gate.cost));
        double dearest = 0;
        for (const Arc& arc : arcs) dearest = std::max(dearest, std::abs(arc.cost));
        size += dearest * total_;
        for (const Lane& lane : model_->lanes) {
            const double own = scales_->sites[lane.site] * lane.weight;
            if (own != 0 && std::abs(scales_->amount_of(lane) - own) > 4 * epsilon * own) return 0;
        }
        for (const Arc& arc : arcs) costs.push_back(std::abs(arc.cost) / per_amount_);
        if (size == 0 || decimal_scale(costs, 100 * size) == 0) return 0;
        std::erase(costs, 0.0);
        return common_unit(costs);
    }

private:
    static constexpr double most_count = 0x1p60;

    [[nodiscard]] Count count(double amount) const {
        return static_cast<Count>(std::clamp((amount * per_amount_) + 0.5, 0.0, most_count));
    }

    /// More than the lower side is drawn only for a profit, or for a lane's lower bound.
    [[nodiscard]] double most_drawn(const GivenModel& given, Index demand) const {
        double wanted = 0;
        for (const Index at : model_->lanes_of(demand)) {
            const Lane& lane = model_->lanes[at];
            wanted += lane.yield * (lane.cost < 0 ? lane.upper : given.column(lane.column).lower);
        }
        const LinkingRow& row = model_->rows[demand];
        return std::max(std::min(row.upper, std::max(row.lower, wanted)), 0.0);
    }

    void choose_unit(const GivenModel& given, std::vector<double> sizes) {
        for (const Lane& lane : model_->lanes) {
            const double unit = scales_->amount_of(lane);
            const Column& column = given.column(lane.column);
            if (unit * lane.upper < sizes[lane.demand]) sizes.push_back(unit * lane.upper);
            if (column.lower > 0) sizes.push_back(unit * column.lower);
            if (column.integer && unit != sizes.back()) sizes.push_back(unit);
        }
        for (Index demand = 0; demand < model_->demands(); ++demand)
            sizes.push_back(scales_->demands[demand] * std::max(model_->rows[demand].lower, 0.0));
        for (Index at = 0; at < model_->site_count(); ++at) {
            const Site& site = model_->sites[at];
            if (!site.has_row()) continue;
            sizes.push_back(scales_->sites[at] * site.base);
            for (const Term opening : site.openings)
                sizes.push_back(scales_->sites[at] * opening.coefficient);
        }
        per_amount_ = decimal_scale(sizes, 2 * total_);
        is_decimal_ = per_amount_ > 0;
        if (!is_decimal_) per_amount_ = std::ldexp(most_count, -std::ilogb(total_) - 3);
    }

    const SplitModel* model_;
    const Scales* scales_;
    double total_ = 0;
    double per_amount_ = 1;
    bool is_decimal_ = true;
};

}  // namespace exactlift::detail::split
