#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/explain/implied_bounds.hpp"

namespace exactlift::detail::explain {

/// The most that some capacities hold together, beyond what the lower bounds put into them.
struct Room {
    double size = 0;
    /// The sides that keep the opening variables from all being at their upper bounds.
    std::vector<Index> limits{};
};

/// Works out rooms, also where a row limits the opening variables: a number of sites, a budget, or
/// one size for each site.
class Rooms {
public:
    Rooms(const Reading& reading, const ImpliedBounds& bounds)
        : reading_(&reading), bounds_(&bounds) {
        for (const CapacityRow& row : reading.capacities) {
            for (const Term supplier : row.suppliers) limits_of_.try_emplace(supplier.column);
        }
        const auto is_supplier = [&](Term t) {
            return is_positive(t) && limits_of_.contains(t.column);
        };
        for (Index at = 0; at < std::ssize(reading.sides); ++at) {
            const Inequality& side = reading.sides[at];
            if (side.terms.size() < 2 || !std::ranges::all_of(side.terms, is_supplier)) continue;
            const Slack slack = bounds.slack(side);
            if (!std::isfinite(slack.value)) continue;
            slacks_[at] = std::max(0.0, slack.value + slack.error);
            for (const Term term : side.terms)
                limits_of_[term.column].emplace_back(at, term.coefficient);
        }
    }

    [[nodiscard]] Room of(std::span<const Index> capacities) const {
        Room room;
        std::map<Index, double> gains;
        for (const Index capacity : capacities) {
            const Inequality& side = reading_->sides[reading_->capacities[capacity].side];
            const Slack slack = bounds_->slack(side);
            room.size += slack.value + slack.error;
            for (const auto [column, coefficient] : side.terms) {
                if (coefficient < 0 && limits_of_.contains(column)) gains[column] -= coefficient;
            }
        }
        if (std::isfinite(room.size)) apply_limits(gains, room);
        return room;
    }

private:
    /// A supplier, the room that a unit of it gives, and what that takes of a limit.
    struct Offer {
        Index column = 0;
        double gain = 0;
        double price = 0;
    };

    /// Takes limits that share no supplier, the most telling first.
    void apply_limits(std::map<Index, double>& gains, Room& room) const {
        std::map<Index, std::vector<Offer>> offers;
        for (const auto& [column, gain] : gains) {
            for (const auto& [limit, price] : limits_of_.at(column))
                offers[limit].push_back({column, gain, price});
        }
        std::vector<std::pair<double, Index>> losses;
        losses.reserve(offers.size());
        for (auto& [limit, own] : offers) losses.emplace_back(loss(own, slacks_.at(limit)), limit);
        std::ranges::sort(losses, std::greater{});
        for (const auto& [lost, limit] : losses) {
            const auto is_free = [&](const Offer& offer) { return gains.contains(offer.column); };
            if (!(lost > 0) || !std::ranges::all_of(offers[limit], is_free)) continue;
            for (const Offer& offer : offers[limit]) gains.erase(offer.column);
            room.size -= lost;
            room.limits.push_back(limit);
        }
    }

    /// The room that even the best use of the slack leaves unopened (Dantzig's bound).
    [[nodiscard]] double loss(std::vector<Offer>& offers, double slack) const {
        std::ranges::sort(offers, std::greater{}, [](const Offer& o) { return o.gain / o.price; });
        double lost = 0;
        for (const Offer& offer : offers) {
            const Column& column = (*bounds_)[offer.column];
            const double range = column.upper - column.lower;
            const double taken = std::min(range, quotient_up(slack, offer.price));
            slack = std::max(0.0, slack - (taken * offer.price));
            lost += (range - taken) * offer.gain;
        }
        return lost;
    }

    const Reading* reading_;
    const ImpliedBounds* bounds_;
    /// For each supplier, the limits that it is in, and its coefficients there.
    std::map<Index, std::vector<std::pair<Index, double>>> limits_of_;
    std::map<Index, double> slacks_;
};

}  // namespace exactlift::detail::explain
