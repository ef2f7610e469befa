#pragma once

// Location with split demand, in the spellings that people use and with awkward numbers.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include "model.hpp"
#include "numbers.hpp"

namespace fraction_soak {

class SplitDraft {
public:
    explicit SplitDraft(Random& random) : random_(&random), numbers_(random) {
        model_.needs_lp = true;
        model_.ordinary_cost = numbers_.ordinary_cost();
        model_.constant = numbers_.constant();
        is_integer_ = has("integer quantities", 8);
        has_shares_ = !is_integer_ && has("shares", 2);
        is_degenerate_ = has("many ties", 4);
        draw_customers();
        draw_sites();
        draw_lanes();
        if (has("twin sites", 5)) copy_first_site();
        add_demands();
        for (Site& site : sites_) add_site(site);
        add_rows_on_gates();
        if (has("plants", 8)) add_plants();
        if (has("a further row on lanes", 10)) add_further_row();
        if (has("scaled rows", 4)) scale_rows();
        random.shuffle(model_.rows);
        // Rounding may let a lane pass its demand by a hair, or need it to.
        for (Column& column : model_.columns) column.reach *= column.integer ? 1 : 2;
    }

    [[nodiscard]] Model take() && { return std::move(model_); }

private:
    struct Customer {
        double demand = 0;
        bool is_whole = false;
        Terms lanes{};
    };
    struct Site {
        /// With their capacities. A site without any is always open.
        Terms gates{};
        double capacity = 0;
        /// With their weights.
        Terms lanes{};
    };

    bool has(std::string_view trait, int one_in) {
        const bool does = random_->one_in(one_in);
        if (does) model_.traits.insert(trait);
        return does;
    }

    double cost() {
        return is_degenerate_ ? model_.ordinary_cost * random_->between(0, 2) : numbers_.cost();
    }
    double amount_near(double amount) {
        return is_integer_ ? std::ceil(amount) + random_->among({0, 0, 0, 0, 0.5})
                           : numbers_.amount_near(amount);
    }

    void draw_customers() {
        const bool is_mixed = has_shares_ && has("whole and split", 3);
        const double same = numbers_.weight();
        customers_.resize(is_integer_ ? 2 : random_->between(2, 4));
        for (Customer& customer : customers_) {
            customer.demand = is_degenerate_ ? same : numbers_.weight();
            if (is_integer_) customer.demand = random_->between(1, 3);
            customer.is_whole =
                is_mixed && &customer - customers_.data() < 2 && !random_->one_in(3);
            total_ += customer.demand;
        }
    }

    void draw_sites() {
        sites_.resize(random_->between(2, is_integer_ ? 3 : 4));
        const bool has_sizes = has("several sizes", 6);
        const bool is_tight = has("tight or short capacity", 3);
        for (Site& site : sites_) {
            const double share =
                is_tight ? random_->among({0.25, 1.0 / 3, 0.5}) : 0.3 + random_->share();
            site.capacity = amount_near(total_ * share);
            if (has("always open", 12)) continue;
            for (int size = has_sizes && random_->one_in(2) ? 2 : 1; size > 0; --size) {
                const double lower = has("a gate that is fixed", 25) ? 1 : 0;
                const double price = random_->one_in(20) ? -cost() : cost();
                site.gates.push_back(
                    {model_.add({lower, 1, price}), amount_near(site.capacity / size)});
            }
        }
    }

    void draw_lanes() {
        const bool has_gaps = has("missing lanes", 3);
        const bool has_losses = !is_integer_ && has("weights that differ by site", 12);
        const bool has_bounds = has("bounds on lanes", 6);
        has_profit_ = has("profit", 5);
        for (Site& site : sites_) {
            for (Customer& customer : customers_) {
                if (has_gaps && random_->one_in(3)) continue;
                const int lane = model_.add(draw_lane(customer, has_bounds));
                const double weight = has_shares_ ? customer.demand : 1;
                customer.lanes.push_back({lane, 1});
                site.lanes.push_back(
                    {lane, has_losses ? weight * random_->among({1, 1.25, 2}) : weight});
            }
        }
    }

    Column draw_lane(const Customer& customer, bool has_bounds) {
        const double all = has_shares_ ? 1 : customer.demand;
        Column lane{0, has_shares_ && random_->one_in(2) ? 1 : infinity, cost(),
                    is_integer_ || customer.is_whole, all};
        if (has_profit_) lane.cost -= model_.ordinary_cost * random_->among({0.5, 1, 1});
        if (!has_shares_ && !is_integer_) lane.cost /= numbers_.heaviest();
        if (customer.is_whole) lane.upper = 1;
        if (has_bounds && !lane.integer && random_->one_in(3))
            lane.upper = all * random_->among({0.5, 0.3, 0.75});
        if (has_bounds && !lane.integer && random_->one_in(10)) lane.lower = all * 0.25;
        return lane;
    }

    /// The last site becomes like the first, as far as their gates and lanes pair up.
    void copy_first_site() {
        const Site& first = sites_.front();
        Site& last = sites_.back();
        last.capacity = first.capacity;
        for (const auto terms : {&Site::gates, &Site::lanes}) {
            if ((first.*terms).size() != (last.*terms).size()) continue;
            for (std::size_t at = 0; at < (first.*terms).size(); ++at) {
                if (random_->one_in(15)) continue;
                const Term own = (first.*terms)[at];
                Term& twin = (last.*terms)[at];
                model_.columns[twin.column].cost = model_.columns[own.column].cost;
                if (terms == &Site::gates) twin.coefficient = own.coefficient;
            }
        }
    }

    void add_demands() {
        const bool has_shortage = has("shortage", 4);
        const bool is_at_least = !has_profit_ && has("demands as >=", 3) && !has_reward();
        for (Customer& customer : customers_) {
            const double all = has_shares_ ? 1 : customer.demand;
            Row row{customer.lanes, all, is_at_least ? infinity : all};
            if (has_profit_) row.lower = random_->among({-infinity, -infinity, 0, all / 2, all});
            if (has_shortage)
                row.terms.push_back({model_.add({0, infinity, numbers_.penalty(), false, all}), 1});
            model_.rows.push_back(std::move(row));
        }
        is_at_least_ = is_at_least;
    }

    [[nodiscard]] bool has_reward() const {
        return std::ranges::any_of(model_.columns, [](const Column& c) { return c.cost < 0; });
    }

    static Terms less(Terms terms, const Terms& gates, double size = 0) {
        for (const auto [gate, capacity] : gates)
            terms.push_back({gate, size > 0 ? -size : -capacity});
        return terms;
    }

    void add_site(const Site& site) {
        std::vector<Row>& rows = model_.rows;
        if (site.gates.empty()) return rows.push_back({site.lanes, -infinity, site.capacity});
        const bool has_links = has("x <= y", 4);
        for (const Term lane : has_links ? site.lanes : Terms{}) {
            const double most = model_.columns[lane.column].reach;
            if (most > 0)
                rows.push_back({less({{lane.column, 1}}, site.gates, most), -infinity, 0});
        }
        if (site.gates.size() > 1 && !has("sizes that add up", 4))
            rows.push_back({less({}, site.gates, 1), -1});
        if (has("big M", 4)) {
            const double big = random_->one_in(2) ? numbers_.big_m() : total_ + 1;
            rows.push_back({less(site.lanes, site.gates, big), -infinity, 0});
            if (!has("no capacity", 3)) rows.push_back({site.lanes, -infinity, site.capacity});
        } else {
            const double base = has("capacity while closed", 15) ? amount_near(total_ / 4) : 0;
            rows.push_back({less(site.lanes, site.gates), -infinity, base});
        }
    }

    void add_rows_on_gates() {
        Terms count;
        Terms budget;
        double spent = 0;
        for (const Site& site : sites_) {
            for (const Term gate : site.gates) {
                count.push_back({gate.column, 1});
                budget.push_back({gate.column, numbers_.weight() + numbers_.heaviest()});
                spent += random_->one_in(3) ? 0 : budget.back().coefficient;
            }
        }
        if (count.size() < 2) return;
        const double most = random_->between(1, static_cast<int>(count.size()));
        if (has("a limit on sites", 4))
            model_.rows.push_back({count, random_->one_in(3) ? most : 0, most});
        if (has("a budget", 5)) model_.rows.push_back({budget, -infinity, spent});
        if (has("one site needs another", 8))
            model_.rows.push_back({{count[0], {count[1].column, -1}}, -infinity, 0});
    }

    void add_plants() {
        std::vector<Row> plants(2);
        for (const Site& site : sites_) {
            Row balance{less({}, site.lanes), 0, random_->one_in(3) ? infinity : 0};
            for (Row& plant : plants) {
                const int lane =
                    model_.add({0, infinity, std::abs(cost()) / numbers_.heaviest(), false});
                plant.terms.push_back({lane, 1});
                balance.terms.push_back({lane, 1});
            }
            model_.rows.push_back(std::move(balance));
        }
        for (Row& plant : plants) {
            plant.upper = amount_near(total_ * random_->among({0.5, 0.7, 2}));
            model_.rows.push_back(std::move(plant));
        }
    }

    /// A least load of an open site, or a limit on some lanes of several.
    void add_further_row() {
        const Site& site = sites_.front();
        if (!site.gates.empty() && !is_at_least_ && random_->one_in(2))
            return model_.rows.push_back(
                {with(site.lanes, site.gates[0].column, -amount_near(site.capacity / 2)), 0});
        Row row{{}, -infinity, amount_near(total_ / 2)};
        for (const Site& each : sites_) {
            for (const Term lane : each.lanes) {
                if (random_->one_in(2)) row.terms.push_back(lane);
            }
        }
        model_.rows.push_back(std::move(row));
    }

    void scale_rows() {
        const bool is_printed = has("12 digits", 3);
        model_.has_near_multiples = is_printed;
        // A demand that is rounded up by a hair can take one more of an integer lane.
        for (Column& column : model_.columns) column.reach += is_integer_ && is_at_least_ ? 1 : 0;
        for (Row& row : model_.rows) {
            const double factor = random_->among({1, -1, -1, 2, 0.1, -1.0 / 3, 1000});
            const auto scale = [&](double& number) {
                number = is_printed ? printed(number * factor) : number * factor;
            };
            for (Term& term : row.terms) scale(term.coefficient);
            scale(row.lower);
            scale(row.upper);
            if (factor < 0) std::swap(row.lower, row.upper);
        }
    }

    Random* random_;
    Numbers numbers_;
    Model model_;
    bool is_integer_ = false;
    bool has_shares_ = false;
    bool is_degenerate_ = false;
    bool has_profit_ = false;
    bool is_at_least_ = false;
    double total_ = 0;
    std::vector<Customer> customers_;
    std::vector<Site> sites_;
};

inline Model split_model(Random& random) {
    return SplitDraft(random).take();
}

}  // namespace fraction_soak
