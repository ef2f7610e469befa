#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "exactlift/search/presolve/ball.hpp"
#include "exactlift/search/structure/split_model.hpp"

namespace exactlift::detail::split {

/// One measure of amounts for all rows, whether lanes are shares or quantities, and however the
/// rows are scaled. In a network, each lane has demands[j] * yield = sites[s] * weight.
struct Scales {
    /// The amount in one unit of each row. A site without a row has none.
    std::vector<double> demands;
    std::vector<double> sites;
    bool is_network = true;

    explicit Scales(const SplitModel& model) : demands(model.demands()), sites(model.sites.size()) {
        for (Index site = 0; site < model.site_count(); ++site) {
            if (model.sites[site].has_row() && sites[site] == 0) spread_from(model, site);
        }
        for (Index demand = 0; demand < model.demands(); ++demand) {
            if (demands[demand] == 0) demands[demand] = 1 / model.lanes[model.starts[demand]].yield;
        }
        for (const Lane& lane : model.lanes) {
            if (sites[lane.site] == 0) continue;
            is_network = is_network && is_near(amount_of(lane), sites[lane.site] * lane.weight);
        }
        is_network = is_network && model.further_rows() == 0;
    }

    /// Of one unit of the lane.
    [[nodiscard]] double amount_of(const Lane& lane) const {
        return demands[lane.demand] * lane.yield;
    }

private:
    void spread_from(const SplitModel& model, Index first) {
        std::vector<Index> queue{first};
        sites[first] = 1;
        while (!queue.empty()) {
            const Index site = queue.back();
            queue.pop_back();
            for (const Index at : model.sites[site].lanes) {
                const Lane& lane = model.lanes[at];
                if (demands[lane.demand] != 0) continue;
                demands[lane.demand] =
                    std::clamp(sites[site] * lane.weight / lane.yield, 1e-60, 1e60);
                for (const Index next : model.lanes_of(lane.demand)) {
                    const Lane& other = model.lanes[next];
                    if (sites[other.site] != 0 || !model.sites[other.site].has_row()) continue;
                    sites[other.site] = amount_of(other) / other.weight;
                    queue.push_back(other.site);
                }
            }
        }
    }
};

}  // namespace exactlift::detail::split
