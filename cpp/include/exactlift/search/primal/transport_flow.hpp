#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/prices/lp_solver.hpp"
#include "exactlift/search/structure/split_network.hpp"

namespace exactlift::detail::split {

/// The cheapest flow from given sites, by successive shortest paths from a guess of their prices.
///
/// Each demand starts at the sites that are cheapest with their prices. Overloads then move to
/// sites with room, which raises prices. Last, sites that have both room and a price draw load from
/// the others, which lowers prices. All along, no demand has a cheaper lane than those it uses.
/// Lanes are sorted by cost and no price is negative, so a scan of a demand's lanes ends early.
class TransportFlow {
public:
    TransportFlow(const SplitModel& model, const Network& network)
        : model_(&model),
          network_(&network),
          nowhere_(model.site_count()),
          open_arcs_(model.lanes.size()),
          sites_(model.sites.size() + 1),
          demands_(model.demands()) {
        arcs_.reserve(network.arcs.size() + demands_.size());
        for (const Network::Arc& arc : network.arcs) arcs_.push_back({arc});
        for (Index at = 0; at < model.demands(); ++at)
            arcs_.push_back({{at, nowhere_, 0, network.demands[at].optional}});
    }

    /// Prices are for one unit of amount. It gives up once the cost is sure to pass `cutoff`.
    LpStatus solve(const States& open, std::span<const LaneBounds> bounds,
                   std::span<const double> prices, double cutoff) {
        reset(open, prices);
        for (const LaneBounds& own : network_->floors) narrow(own);
        for (const LaneBounds& own : bounds) narrow(own);
        for (Index demand = 0; demand < model_->demands(); ++demand) {
            if (!assign(demand)) return LpStatus::infeasible;
        }
        double least = cost_ + dual_surplus();
        const double most = cutoff * network_->per_amount();
        for (Index site = 0; site < nowhere_; ++site) {
            while (sites_[site].room < 0) {
                if (least > most) return LpStatus::too_dear;
                if (!relieve(site, least) && !forgive(site)) return LpStatus::infeasible;
            }
        }
        if (least > most) return LpStatus::too_dear;
        for (std::size_t round = 0; round < arcs_.size() && fill_priced_sites(); ++round) continue;
        return LpStatus::optimal;
    }

    [[nodiscard]] double cost() const { return cost_ / network_->per_amount(); }
    [[nodiscard]] double site_price(Index site) const { return sites_[site].price; }
    [[nodiscard]] double demand_price(Index demand) const { return demands_[demand].price; }

    /// Calls `use(lane, value)` for the lanes that carry something.
    template <class Use>
    void for_each_flow(const Use& use) const {
        for (Index site = 0; site < nowhere_; ++site) {
            for (const Index at : sites_[site].used) {
                const Count flow = arcs_[at].floor + arcs_[at].flow;
                if (flow > 0) use(at, network_->value_of(at, flow));
            }
        }
    }

    /// After "infeasible": these demands need more than these sites and their other lanes can give.
    [[nodiscard]] std::span<const Index> short_demands() const { return reached_demands_; }
    [[nodiscard]] std::span<const Index> full_sites() const { return reached_sites_; }
    /// Or else the lower bounds of this demand's lanes pass its upper side.
    [[nodiscard]] Index overfull_demand() const { return overfull_; }

    [[nodiscard]] std::int64_t work() const { return work_; }

private:
    /// Its flow and its limit count from its floor.
    struct Arc : Network::Arc {
        Count flow = 0;
        Count floor = 0;
        bool is_listed = false;
    };

    /// A site or a demand. In a path, `from` is the arc by which it is reached.
    struct Node {
        double price = 0;
        double distance = infinity;
        Index from = no_index;
    };
    struct SiteNode : Node {
        bool is_open = false;
        Count room = 0;
        /// The arcs that have had a flow.
        std::vector<Index> used;
    };
    struct DemandNode : Node {
        Count floors = 0;
        /// How many of its arcs have been looked at, and how many of those are open.
        Index seen = 0;
        Index open = 0;
    };

    [[nodiscard]] Index spare_arc(Index demand) const {
        return static_cast<Index>(network_->arcs.size()) + demand;
    }

    void reset(const States& open, std::span<const double> prices) {
        forget_paths();
        cost_ = 0;
        overfull_ = no_index;
        for (Index at = 0; at <= nowhere_; ++at) {
            SiteNode& site = sites_[at];
            for (const Index used : site.used) {
                arcs_[used].flow = arcs_[used].floor = 0;
                arcs_[used].is_listed = false;
                if (at < nowhere_) arcs_[used].limit = network_->arcs[used].limit;
            }
            site.used.clear();
            site.room =
                at < nowhere_ ? network_->room_of(at, model_->sites[at].capacity(open)) : endless;
            site.is_open = site.room > 0;
            site.price = at < nowhere_ && site.is_open ? prices[at] : 0;
        }
        for (DemandNode& demand : demands_) demand = {};
    }

    void list(Index at) {
        if (!std::exchange(arcs_[at].is_listed, true)) sites_[arcs_[at].site].used.push_back(at);
    }

    void narrow(const LaneBounds& bounds) {
        const Lane& lane = model_->lanes[bounds.lane];
        Arc& arc = arcs_[bounds.lane];
        list(bounds.lane);
        const Count top = std::min(arc.floor + arc.limit, network_->count_of(lane, bounds.upper));
        const Count more = std::max<Count>(network_->count_of(lane, bounds.lower) - arc.floor, 0);
        arc.floor += more;
        arc.limit = std::max<Count>(top - arc.floor, 0);
        demands_[arc.demand].floors += more;
        sites_[arc.site].room -= more;
        cost_ += arc.cost * static_cast<double>(more);
    }

    void add_flow(Index at, Count amount) {
        Arc& arc = arcs_[at];
        list(at);
        arc.flow += amount;
        sites_[arc.site].room -= amount;
        cost_ += arc.cost * static_cast<double>(amount);
    }

    /// Calls `use(arc)` for the demand's arcs that can take more, while they cost less than
    /// `limit`, which `use` may lower.
    template <class Use>
    void scan(Index demand, const double& limit, const Use& use) {
        if (arcs_[spare_arc(demand)].flow < arcs_[spare_arc(demand)].limit) use(spare_arc(demand));
        DemandNode& own = demands_[demand];
        const Index first = model_->starts[demand];
        Index place = first;
        for (; place < first + own.open || finds_open_arc(demand, limit); ++place) {
            const Index at = open_arcs_[place];
            if (arcs_[at].cost >= limit) break;
            if (arcs_[at].flow < arcs_[at].limit) use(at);
        }
        work_ += 20 + (8 * (place - first));
    }

    /// Most sites are closed, so a demand's arcs to the others are listed as they are needed.
    bool finds_open_arc(Index demand, double limit) {
        DemandNode& own = demands_[demand];
        const Index first = model_->starts[demand];
        for (Index at = first + own.seen; at < model_->starts[demand + 1] && arcs_[at].cost < limit;
             ++at) {
            ++own.seen;
            work_ += 3;
            if (!sites_[arcs_[at].site].is_open) continue;
            open_arcs_[first + own.open++] = at;
            return true;
        }
        return false;
    }

    bool assign(Index at) {
        DemandNode& demand = demands_[at];
        const Network::Demand& given = network_->demands[at];
        if (demand.floors > given.most) overfull_ = at;
        if (demand.floors > given.most) return false;
        Count left = given.drawn - demand.floors;
        if (left <= 0) scan(at, demand.price, [&](Index arc) { demand.price = arcs_[arc].cost; });
        while (left > 0) {
            double least = infinity;
            Index best = no_index;
            scan(at, least, [&](Index arc) {
                const double cost = arcs_[arc].cost + sites_[arcs_[arc].site].price;
                if (cost >= least) return;
                least = cost;
                best = arc;
            });
            if (best == no_index) break;
            const Count amount = std::min(left, arcs_[best].limit);
            add_flow(best, amount);
            demand.price = least;
            left -= amount;
        }
        // What is left may be the rounding of the lanes' limits.
        if (left <= given.drawn >> 46) return true;
        reached_demands_.push_back(at);
        return false;
    }

    /// What the bound from the sites' prices adds to the cost.
    [[nodiscard]] double dual_surplus() const {
        double sum = 0;
        for (const SiteNode& site : sites_) sum -= site.price * static_cast<double>(site.room);
        return sum;
    }

    void forget_paths() {
        for (const Index at : reached_sites_) sites_[at].distance = infinity;
        for (const Index at : reached_demands_) demands_[at].distance = infinity;
        reached_sites_.clear();
        reached_demands_.clear();
        heap_.clear();
    }

    void reach(Index at, double distance, Index from) {
        SiteNode& site = sites_[at];
        if (site.distance == infinity) reached_sites_.push_back(at);
        site.distance = distance;
        site.from = from;
        heap_.emplace_back(distance, at);
        std::ranges::push_heap(heap_, std::greater{});
        work_ += 40;
    }

    /// Dijkstra's method, with only the sites in the heap. With `seeks_room` it returns the nearest
    /// site that has room. Otherwise no site may start further off than its price.
    Index find_paths(bool seeks_room) {
        double nearest = seeks_room ? infinity : 0;
        while (!heap_.empty()) {
            std::ranges::pop_heap(heap_, std::greater{});
            const auto [distance, at] = heap_.back();
            heap_.pop_back();
            const SiteNode& site = sites_[at];
            if (distance > site.distance) continue;
            if (seeks_room && site.room > 0) return at;
            for (const Index arc : site.used) {
                if (arcs_[arc].flow == 0) continue;
                const double loss =
                    demands_[arcs_[arc].demand].price - arcs_[arc].cost - site.price;
                pass_through(arc, distance + std::max(loss, 0.0), seeks_room, nearest);
            }
        }
        return no_index;
    }

    /// Goes back along an arc to its demand, and on to that demand's other sites.
    void pass_through(Index back, double distance, bool seeks_room, double& nearest) {
        const Index at = arcs_[back].demand;
        DemandNode& demand = demands_[at];
        if (distance >= demand.distance) return;
        if (demand.distance == infinity) reached_demands_.push_back(at);
        demand.distance = distance;
        demand.from = back;
        double limit = nearest - distance + demand.price;
        scan(at, limit, [&](Index arc) {
            const SiteNode& site = sites_[arcs_[arc].site];
            const double far =
                distance + std::max(arcs_[arc].cost + site.price - demand.price, 0.0);
            if (far >= site.distance || (seeks_room && far >= nearest)) return;
            reach(arcs_[arc].site, far, arc);
            if (!seeks_room || site.room <= 0) return;
            nearest = far;
            limit = nearest - distance + demand.price;
        });
    }

    /// Moves as much as it can, up to `amount`, along the path to a site. Returns how much.
    Count augment(Index end, Count amount) {
        for (const bool moves : {false, true}) {
            for (Index at = end; sites_[at].from != no_index && amount > 0;) {
                const Index forth = sites_[at].from;
                const Index back = demands_[arcs_[forth].demand].from;
                if (moves) {
                    add_flow(forth, amount);
                    add_flow(back, -amount);
                } else {
                    amount = std::min(
                        {amount, arcs_[forth].limit - arcs_[forth].flow, arcs_[back].flow});
                }
                at = arcs_[back].site;
            }
        }
        return amount;
    }

    /// Moves some of a site's overload, and adds what the new prices add to the bound.
    bool relieve(Index start, double& bound) {
        forget_paths();
        reach(start, 0, no_index);
        const Index end = find_paths(true);
        if (end == no_index) return false;
        const double length = sites_[end].distance;
        for (const Index at : reached_sites_) {
            SiteNode& site = sites_[at];
            const double rise = std::max(length - site.distance, 0.0);
            site.price += rise;
            bound -= rise * static_cast<double>(site.room);
        }
        for (const Index at : reached_demands_)
            demands_[at].price += std::max(length - demands_[at].distance, 0.0);
        augment(end, std::min(-sites_[start].room, sites_[end].room));
        return true;
    }

    /// An overload that nothing can take may still lie within the tolerance.
    bool forgive(Index site) {
        const double allowance = model_->sites[site].allowance / 2;
        if (!sites_[site].is_open || -sites_[site].room > network_->room_of(site, allowance))
            return false;
        sites_[site].room = 0;
        return true;
    }

    /// Lowers all prices as far as the flow allows. A site that keeps one can then draw load at no
    /// loss from a site without. Returns whether any had room for that.
    bool fill_priced_sites() {
        forget_paths();
        for (Index at = 0; at <= nowhere_; ++at) {
            if (sites_[at].is_open) reach(at, sites_[at].price, no_index);
        }
        find_paths(false);
        for (const Index at : reached_sites_) sites_[at].price -= sites_[at].distance;
        for (const Index at : reached_demands_) demands_[at].price -= demands_[at].distance;
        bool has_moved = false;
        for (const Index at : reached_sites_) {
            if (sites_[at].price > 0 && sites_[at].room > 0)
                has_moved = augment(at, sites_[at].room) > 0 || has_moved;
        }
        return has_moved;
    }

    const SplitModel* model_;
    const Network* network_;
    Index nowhere_;  // the site that gives each demand its optional part
    std::vector<Arc> arcs_;
    std::vector<Index> open_arcs_;
    std::vector<SiteNode> sites_;
    std::vector<DemandNode> demands_;
    std::vector<Index> reached_sites_;
    std::vector<Index> reached_demands_;
    std::vector<std::pair<double, Index>> heap_;
    Index overfull_ = no_index;
    double cost_ = 0;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::split
