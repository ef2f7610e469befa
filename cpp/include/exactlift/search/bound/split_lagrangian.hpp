#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/blocks/split_block.hpp"
#include "exactlift/search/bound/gate_choice.hpp"
#include "exactlift/search/structure/split_model.hpp"

namespace exactlift::detail::split {

/// The bound from prices on the linking rows (Cornuéjols, Sridharan and Thizy; Görtz and Klose).
/// Each site packs the lanes that make a profit. A gate is worth its cost less the profit that it
/// adds, and `GateChoice` picks the gates. Profit is concave in the capacity, so several gates of
/// one site add no more than the sum of what each adds alone. Integer lanes count as split.
///
/// It holds for any prices. It is worked out in doubles, and lowered by all that they can lose.
class SplitLagrangian {
public:
    explicit SplitLagrangian(const SplitModel& model)
        : model_(&model),
          blocks_(model.sites.size()),
          next_(model.starts),
          thresholds_(model.demands(), -infinity),
          sizes_(model.rows.size()),
          values_(model.gates.size()),
          activities_(model.rows.size()) {
        measure();
    }

    /// Returns false if the master's rows cannot hold.
    bool load(const Master& master, const States& states) {
        states_ = chosen_ = states;
        live_.clear();
        bool has_new_site = false;
        for (Index site = 0; site < model_->site_count(); ++site) {
            const bool was_live = blocks_[site].is_live;
            load_site(site);
            has_new_site = has_new_site || (blocks_[site].is_live && !was_live);
        }
        if (has_new_site) forget_lanes();
        return choice_.load(master, states);
    }

    /// The prices must have the signs that the rows' sides allow. A bound far above `cutoff` may be
    /// understated.
    double evaluate(std::span<const double> prices, double cutoff) {
        if (idle_lanes_ > listing_cost * (useful_lanes_ + std::ssize(tied_) + model_->demands()))
            forget_lanes();
        useful_lanes_ = 0;
        double bound = 0;
        double size = rewards_;
        for (Index row = 0; row < model_->row_count(); ++row) {
            const double price = prices[row];
            if (price == 0) continue;
            bound += price * (price > 0 ? model_->rows[row].lower : model_->rows[row].upper);
            size += std::abs(price) * sizes_[row];
        }
        for (Index demand = 0; demand < model_->demands(); ++demand) {
            if (prices[demand] > thresholds_[demand]) list_lanes(demand, prices[demand]);
        }
        price_further_rows(prices);
        for (const Index site : live_) bound -= pack(site, prices);
        double gains = 0;
        for (Index gate = 0; gate < model_->gate_count(); ++gate) {
            if (states_[gate] == State::free) gains -= std::min(values_[gate], 0.0);
            if (states_[gate] != State::open) continue;
            bound += values_[gate];
            size += std::abs(values_[gate]);
        }
        const double ample = (2 * std::max(cutoff - bound + gains, 0.0)) + (1e-6 * size);
        const double choice = choice_.choose(values_, prices, ample, chosen_);
        work_ += (20 * model_->row_count()) + (12 * model_->gate_count());
        bound += choice - (error_share_ * (size + std::abs(choice)));
        return std::isfinite(bound) ? bound : -infinity;
    }

    // The rest is about the last evaluation.

    [[nodiscard]] const States& chosen() const { return chosen_; }
    [[nodiscard]] std::span<const Index> free_gates() const { return choice_.free(); }
    /// What opening each gate costs at these prices.
    [[nodiscard]] std::span<const double> values() const { return values_; }
    /// By how much the bound rises at least if a free gate has the other state than the chosen.
    void losses(double enough, std::span<double> losses) {
        choice_.losses(enough, losses);
        for (const Index gate : choice_.free()) losses[gate] *= 1 - error_share_;
    }

    /// What a unit of the site's capacity is worth, with about these gates.
    [[nodiscard]] double site_price(Index site, const States& open) const {
        const SiteBlock& block = blocks_[site];
        for (const Option& option : block.options) {
            if (open[option.gate] == State::open) return option.packing.critical;
        }
        return block.capacity > 0 ? block.packing.critical : 0;
    }

    /// Of each row, with the chosen gates and their packings.
    std::span<const double> activities() {
        std::ranges::fill(activities_, 0);
        for (const Index lane : tied_) flows_[lane] = 0;
        for (const Index site : live_) {
            const SiteBlock& block = blocks_[site];
            double own = 1;
            for (const Option& option : block.options) {
                if (chosen_[option.gate] != State::open) continue;
                add_packing(block, option.packing, 1);
                own -= 1;
            }
            if (block.capacity > 0 && own != 0) add_packing(block, block.packing, own);
        }
        for (Index row = model_->demands(); row < model_->row_count(); ++row) {
            double sum = 0;
            for (const auto [lane, coefficient] : model_->rows[row].lanes)
                sum += coefficient * flows_[lane];
            for (const auto [gate, coefficient] : model_->rows[row].gates)
                sum += chosen_[gate] == State::open ? coefficient : 0;
            activities_[row] = sum;
        }
        choice_.add_shortfalls(activities_);
        return activities_;
    }

    [[nodiscard]] std::int64_t work() const { return work_ + choice_.work(); }

private:
    /// Listing a lane anew takes about as long as looking at it so many times.
    static constexpr int listing_cost = 16;
    /// A site's margin grows when its floor was too high, and otherwise fades.
    static constexpr double margin_growth = 1.6;
    static constexpr double margin_fading = 0.97;

    /// A lane at its upper bound. Its yield and cost are for one unit of weight.
    struct Listed {
        Index demand = 0;
        Index lane = 0;
        double yield = 0;
        double cost = 0;
        double weight = 0;
        double rate = 0;
    };

    /// A site with one more gate open.
    struct Option {
        Index gate = 0;
        double capacity = 0;
        SplitPacking packing{};
    };

    /// It lists only the lanes that have made a profit of late, which are few.
    struct SiteBlock {
        bool is_live = false;
        double capacity = 0;
        SplitPacking packing;
        /// The next critical rate is expected above this, which lies that share below the last.
        double floor = 0;
        double margin = 0.3;
        std::vector<Option> options;
        std::vector<Listed> lanes;
    };

    /// Each number that is added up is at most the sum of |price| * size over the rows, plus the
    /// rewards, because a lane that makes a profit costs less than its prices pay. No term passes
    /// through more roundings than the lists below are long.
    void measure() {
        const SplitModel& model = *model_;
        for (Index at = 0; at < std::ssize(model.lanes); ++at) {
            const Lane& lane = model.lanes[at];
            sizes_[lane.demand] += lane.yield * lane.upper;
            rewards_ += std::max(-lane.cost, 0.0) * lane.upper;
            if (lane.is_tied) tied_.push_back(at);
        }
        for (const Gate& gate : model.gates) rewards_ += std::max(-gate.cost, 0.0);
        if (!tied_.empty()) flows_.resize(model.lanes.size());
        for (Index at = 0; at < model.row_count(); ++at) {
            const LinkingRow& row = model.rows[at];
            for (const double side : {row.lower, row.upper})
                sizes_[at] += std::isinf(side) ? 0 : std::abs(side);
            for (const auto [lane, coefficient] : row.lanes)
                sizes_[at] += std::abs(coefficient) * model.lanes[lane].upper;
            for (const Term term : row.gates) sizes_[at] += std::abs(term.coefficient);
        }
        std::size_t longest = 0;
        std::size_t options = 0;
        for (const Site& site : model.sites) {
            longest = std::max(longest, site.lanes.size());
            options = std::max(options, site.openings.size());
        }
        const std::size_t roundings =
            longest + model.sites.size() + model.rows.size() + model.gates.size() + 16;
        error_share_ = epsilon * static_cast<double>(roundings * (1 + (2 * options)));
    }

    void load_site(Index at) {
        const Site& site = model_->sites[at];
        SiteBlock& block = blocks_[at];
        const double guess = block.options.empty() ? 0 : block.options.front().packing.critical;
        block.options.clear();
        block.capacity = site.capacity(states_);
        for (const auto [gate, added] : site.openings) {
            if (states_[gate] == State::free)
                block.options.push_back({gate, site.capacity(states_, added), {guess}});
        }
        block.is_live = block.capacity > 0 || !block.options.empty();
        if (block.is_live) live_.push_back(at);
    }

    void forget_lanes() {
        for (const Index site : live_) blocks_[site].lanes.clear();
        for (Index demand = 0; demand < model_->demands(); ++demand) {
            next_[demand] = model_->starts[demand];
            thresholds_[demand] = -infinity;
        }
        for (const Index lane : tied_) list(lane);
        idle_lanes_ = useful_lanes_ = 0;
    }

    void list(Index at) {
        const Lane& lane = model_->lanes[at];
        SiteBlock& block = blocks_[lane.site];
        if (!block.is_live) return;
        const double per_weight = 1 / lane.weight;
        block.lanes.push_back({lane.demand, at, lane.yield * per_weight, lane.cost * per_weight,
                               lane.weight * lane.upper});
    }

    void list_lanes(Index demand, double price) {
        Index& next = next_[demand];
        for (; next < model_->starts[demand + 1]; ++next) {
            const Lane& lane = model_->lanes[next];
            thresholds_[demand] = lane.threshold();
            if (thresholds_[demand] >= price) return;
            if (!lane.is_tied) list(next);
            work_ += 8;
        }
        thresholds_[demand] = infinity;
    }

    /// Moves their prices into the costs of gates and tied lanes. `flows_` holds the latter.
    void price_further_rows(std::span<const double> prices) {
        const SplitModel& model = *model_;
        for (Index gate = 0; gate < model.gate_count(); ++gate)
            values_[gate] = model.gates[gate].cost;
        for (const Index lane : tied_) flows_[lane] = model.lanes[lane].cost;
        for (Index row = model.demands(); row < model.row_count(); ++row) {
            const double price = prices[row];
            if (price == 0) continue;
            for (const auto [lane, coefficient] : model.rows[row].lanes)
                flows_[lane] -= price * coefficient;
            for (const auto [gate, coefficient] : model.rows[row].gates)
                values_[gate] -= price * coefficient;
        }
        if (tied_.empty()) return;
        work_ += 8 * std::ssize(tied_);
        for (const Index site : live_) {
            for (Listed& listed : blocks_[site].lanes) {
                const Lane& lane = model.lanes[listed.lane];
                if (lane.is_tied) listed.cost = flows_[listed.lane] / lane.weight;
            }
        }
    }

    /// Returns the profit with the open gates, and takes what a free gate adds off its value.
    double pack(Index site, std::span<const double> prices) {
        SiteBlock& block = blocks_[site];
        double critical = pack_above(block.floor, block, prices);
        if (block.floor > 0 && critical <= block.floor) {
            block.margin = std::min(block.margin * margin_growth, 1.0);
            critical = pack_above(0, block, prices);
        }
        block.margin = std::max(block.margin * margin_fading, 1e-3);
        block.floor = critical * (1 - block.margin);
        for (const Option& option : block.options)
            values_[option.gate] -= std::max(option.packing.profit - block.packing.profit, 0.0);
        return block.packing.profit;
    }

    /// Returns the least critical rate of the site's packings.
    double pack_above(double floor, SiteBlock& block, std::span<const double> prices) {
        solver_.clear(block.lanes.size(), floor);
        std::int64_t useful = 0;
        for (Listed& lane : block.lanes) {
            lane.rate = (prices[lane.demand] * lane.yield) - lane.cost;
            useful += lane.rate > 0 ? 1 : 0;
            solver_.add({lane.rate, lane.weight});
        }
        useful_lanes_ += useful;
        idle_lanes_ += std::ssize(block.lanes) - useful;
        work_ += 50 + (2 * std::ssize(block.lanes));
        double least = infinity;
        const auto solve = [&](double capacity, SplitPacking& packing) {
            packing = solver_.pack(capacity, packing.critical);
            least = std::min(least, packing.critical);
            work_ += 8 * solver_.size();
        };
        if (block.capacity > 0) {
            solve(block.capacity, block.packing);
        } else {
            block.packing = {};
        }
        for (Option& option : block.options) solve(option.capacity, option.packing);
        return least;
    }

    void add_packing(const SiteBlock& block, const SplitPacking& packing, double times) {
        for (const Listed& lane : block.lanes)
            activities_[lane.demand] +=
                times * packing.part_of(lane.rate) * lane.weight * lane.yield;
        if (tied_.empty()) return;
        for (const Listed& lane : block.lanes)
            flows_[lane.lane] +=
                times * packing.part_of(lane.rate) * model_->lanes[lane.lane].upper;
    }

    const SplitModel* model_;
    States states_;
    States chosen_;
    std::vector<SiteBlock> blocks_;
    std::vector<Index> live_;
    // For each demand, its first lane that is not listed, and at most that lane's threshold.
    std::vector<Index> next_;
    std::vector<double> thresholds_;
    // How many listed lanes made a profit in the last evaluation, and how many did not in all of
    // them.
    std::int64_t useful_lanes_ = 0;
    std::int64_t idle_lanes_ = 0;
    std::vector<Index> tied_;
    std::vector<double> flows_;
    std::vector<double> sizes_;
    double rewards_ = 0;
    double error_share_ = 0;
    std::vector<double> values_;
    std::vector<double> activities_;
    SplitBlock solver_;
    GateChoice choice_;
    std::int64_t work_ = 0;
};

}  // namespace exactlift::detail::split
