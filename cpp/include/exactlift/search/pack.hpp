#pragma once

// Bin packing for those who have sizes and no model.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/search/outcome.hpp"
#include "exactlift/search/run/bin_search.hpp"
#include "exactlift/search/structure/bin_numbers.hpp"
#include "exactlift/search/structure/bin_resources.hpp"
#include "exactlift/search/structure/pack_units.hpp"

namespace exactlift {

/// The most items that `pack` takes, counting every copy; and the most pairs that stay apart.
inline constexpr std::int64_t max_packed_items = 1'000'000;
inline constexpr std::size_t max_bin_types = 1000;
inline constexpr std::size_t max_packed_resources = 1000;
/// For the rows of sizes times the resources.
inline constexpr std::size_t max_packed_sizes = 10'000'000;

struct BinType {
    double capacity = 0;
    double cost = 1;
    /// How many such bins there are.
    std::int64_t available = std::numeric_limits<std::int64_t>::max();
};

/// A type of bin with several resources, such as weight and volume.
struct VectorBinType {
    /// One number for each resource.
    std::vector<double> capacity{};
    double cost = 1;
    std::int64_t available = std::numeric_limits<std::int64_t>::max();
};

struct PackOptions {
    /// How many there are of each item, or empty for one of each.
    std::span<const std::int64_t> counts{};
    /// Pairs of items that may not share a bin. An item paired with itself has one copy a bin at
    /// most.
    std::span<const std::pair<Index, Index>> apart{};
    double time_limit = std::numeric_limits<double>::infinity();
    /// A packing counts as optimal once cost - bound is at most `gap` times its cost.
    double gap = 0;
    /// Asked every few milliseconds. True interrupts the search.
    std::function<bool()> should_stop{};
};

struct Packing {
    SearchStatus status = SearchStatus::declined;
    /// Why there is no packing, where a simple cause exists, or why the search gave up.
    std::string reason{};
    /// For each bin used, its items, with an entry for each copy; and its type.
    std::vector<std::vector<Index>> bins{};
    std::vector<Index> types{};
    /// Of the best packing, if there is one.
    std::optional<double> cost{};
    /// No packing costs less, whatever the status. It is infinite if there is none.
    double bound = 0;
    double seconds = 0;
};

namespace detail::bins {

/// The arguments of `pack` as a BinProblem.
class PackRequest {
public:
    /// `sizes` has a row for each item, as long as the first type's capacity.
    PackRequest(std::span<const double> sizes, std::span<const VectorBinType> types,
                const PackOptions& options)
        : sizes_(sizes), types_(types), apart_(options.apart) {
        check_types();
        resources_ = types[0].capacity.size();
        items_ = sizes.size() / resources_;
        check_limits(options);
        check_entries(options);
        largest_.assign(resources_, -1);
        for (const VectorBinType& type : types) {
            // No packing needs more bins than it has items.
            available_.push_back(std::min(type.available, total_));
            for (std::size_t at = 0; at < resources_ && type.available > 0; ++at)
                largest_[at] = std::max(largest_[at], type.capacity[at]);
        }
    }

    /// Names an item that fits no bin, if there is one.
    [[nodiscard]] std::string misfit() const {
        if (total_ > 0 && largest_[0] < 0) return "no bin is available";
        const auto fits = [](double size, double room) {
            return size <= room * (1 + pack_rounding);
        };
        for (std::size_t item = 0; item < items_; ++item) {
            if (copies_[item] == 0) continue;
            for (std::size_t at = 0; at < resources_; ++at) {
                if (fits(row(item)[at], largest_[at])) continue;
                return join("sizes[", item, "]", place_of(at), " is ", row(item)[at],
                            ", which fits no bin; the largest holds ", largest_[at]);
            }
            const auto holds_it = [&](const VectorBinType& type) {
                return type.available > 0 && std::ranges::equal(row(item), type.capacity, fits);
            };
            if (resources_ > 1 && std::ranges::none_of(types_, holds_it))
                return join("sizes[", item, "] fits no bin; each type lacks room in some resource");
        }
        return "";
    }

    /// Needs every item to fit.
    BinProblem problem() {
        BinProblem problem;
        set_riders_aside();
        std::vector<ItemType> items = weigh(problem);
        std::vector<double> costs;
        double total = 0;
        for (std::size_t at = 0; at < types_.size(); ++at) {
            costs.push_back(available_[at] > 0 ? types_[at].cost : 0);
            total += types_[at].cost * real(available_[at]);
        }
        const Unit unit(costs, total, max_cost);
        LeastRate least_unit;
        Count bins = 0;
        for (std::size_t at = 0; at < types_.size(); ++at) {
            problem.classes[at].cost = unit.count(costs[at]);
            least_unit.add(costs[at], problem.classes[at].cost);
            bins += available_[at];
        }
        if (bins > max_copies) {
            exceed("capacity has ", types_.size(), " bin types for ", total_,
                   " items, which makes ", bins, " possible bins; the limit is ", max_copies,
                   ", so say how many are available");
        }
        cost_unit_ = least_unit.value();
        type_of_ = add_types(problem, items, apart_);
        return problem;
    }

    [[nodiscard]] exactlift::Packing packing(const BinSearch& search) const {
        exactlift::Packing packing;
        const BinIncumbent::Best best = search.best();
        const Cost bound = search.bound();
        packing.bound = bound == no_solution ? infinity : cost_unit_ * real(bound);
        if (best.cost == no_solution) return packing;
        CarefulSum cost;
        for (PackedBin& bin : with_items(best.fillings, type_of_, copies_)) {
            cost.add(types_[bin.bin_class].cost);
            packing.types.push_back(bin.bin_class);
            packing.bins.push_back(std::move(bin.items));
        }
        if (!riders_.empty()) {
            packing.bins[0].insert(packing.bins[0].end(), riders_.begin(), riders_.end());
            std::ranges::sort(packing.bins[0]);
        }
        packing.cost = cost.value();
        // Costs without a common unit were rounded down, by up to 2^-50 of all bins' cost each.
        const bool is_met =
            bound >= best.cost && cost.value() - packing.bound <= 1e-9 * cost.value();
        packing.bound = is_met ? cost.value() : std::min(packing.bound, cost.value());
        return packing;
    }

private:
    [[nodiscard]] std::span<const double> row(std::size_t item) const {
        return sizes_.subspan(item * resources_, resources_);
    }

    /// In a message, after the name of a row.
    [[nodiscard]] std::string place_of(std::size_t resource) const {
        return resources_ == 1 ? "" : join("[", resource, "]");
    }

    static bool is_amount(double number) { return number >= 0 && number < 1e100; }

    template <class... Name>
    static void check_amount(double number, const Name&... name) {
        if (!is_amount(number))
            reject(name..., " is ", number, "; it must be >= 0 and below 1e100");
    }

    void check_types() const {
        if (types_.empty()) reject("capacity is empty; it needs at least one bin type");
        if (types_.size() > max_bin_types)
            exceed("capacity has ", types_.size(), " bin types; the limit is ", max_bin_types);
        const std::size_t resources = types_[0].capacity.size();
        if (resources == 0) reject("capacity has no resource; it needs a number for each");
        if (resources > max_packed_resources)
            exceed("capacity has ", resources, " resources; the limit is ", max_packed_resources);
        for (std::size_t at = 0; at < types_.size(); ++at) {
            const VectorBinType& type = types_[at];
            if (type.capacity.size() != resources) {
                reject("capacity[", at, "] has ", type.capacity.size(),
                       " resources; capacity[0] has ", resources);
            }
            const std::string name = types_.size() == 1 ? "capacity" : join("capacity[", at, "]");
            for (std::size_t of = 0; of < resources; ++of) {
                if (is_amount(type.capacity[of])) continue;
                check_amount(type.capacity[of], name, resources == 1 ? "" : join("[", of, "]"));
            }
            check_amount(type.cost, "costs[", at, "]");
            if (type.available < 0)
                reject("available[", at, "] is ", type.available, "; it must be >= 0");
        }
    }

    void check_limits(const PackOptions& options) const {
        if (std::cmp_greater(items_, max_packed_items) ||
            std::cmp_greater(apart_.size(), max_packed_items)) {
            exceed(apart_.size() > items_ ? "apart" : "sizes", " has more than ", max_packed_items,
                   " entries, which is the limit");
        }
        if (sizes_.size() > max_packed_sizes)
            exceed("sizes has ", sizes_.size(), " numbers in all; the limit is ", max_packed_sizes);
        if (!options.counts.empty()) check_length("counts", options.counts.size(), items_);
        if (!(options.time_limit >= 0))
            reject("time_limit is ", options.time_limit, "; it must be >= 0");
        check_amount(options.gap, "gap");
    }

    void check_entries(const PackOptions& options) {
        for (std::size_t at = 0; at < sizes_.size(); ++at) {
            if (is_amount(sizes_[at])) continue;
            check_amount(sizes_[at], "sizes[", at / resources_, "]", place_of(at % resources_));
        }
        for (std::size_t at = 0; at < items_; ++at) {
            const Count count = options.counts.empty() ? 1 : options.counts[at];
            if (count < 0) reject("counts[", at, "] is ", count, "; it must be >= 0");
            if (count > max_packed_items - total_)
                exceed("counts add up to more than ", max_packed_items,
                       " items, which is the limit");
            total_ += count;
            copies_.push_back(count);
        }
        for (std::size_t at = 0; at < apart_.size(); ++at) {
            for (const Index item : {apart_[at].first, apart_[at].second}) {
                if (item < 0 || std::cmp_greater_equal(item, items_))
                    reject("apart[", at, "] names item ", item, "; there are ", items_, " items");
            }
        }
    }

    /// An item of size 0 that avoids nothing can ride in any bin that is used anyway.
    void set_riders_aside() {
        std::vector<bool> needs_place(items_);
        for (const auto& [a, b] : apart_) needs_place[a] = needs_place[b] = true;
        std::vector<Count> others = copies_;
        for (Index item = 0; std::cmp_less(item, items_); ++item) {
            if (std::ranges::max(row(item)) > 0 || needs_place[item]) continue;
            riders_.insert(riders_.end(), std::exchange(others[item], 0), item);
        }
        if (std::ssize(riders_) == total_) return riders_.clear();
        copies_ = std::move(others);
    }

    /// Gives the problem its classes, and returns the items.
    std::vector<ItemType> weigh(BinProblem& problem) const {
        for (const Count count : available_) problem.classes.push_back({0, 0, 0, count});
        for (const Count count : copies_) problem.types.push_back({1, 0, count, count});
        const bool is_weight = resources_ == 1;
        std::vector<double> sizes(items_);
        for (std::size_t resource = 0; resource < resources_; ++resource) {
            for (std::size_t at = 0; at < items_; ++at) sizes[at] = row(at)[resource];
            const PackUnits units(sizes, copies_, largest_[resource], is_weight);
            for (std::size_t at = 0; at < items_; ++at) {
                ItemType& item = problem.types[at];
                (is_weight ? item.weight : item.sizes.emplace_back()) = units.size(at);
            }
            for (std::size_t at = 0; at < types_.size(); ++at) {
                BinClass& bins = problem.classes[at];
                (is_weight ? bins.capacity : bins.capacities.emplace_back()) =
                    units.capacity(types_[at].capacity[resource]);
            }
        }
        if (!is_weight) weigh_resources(problem);
        return std::exchange(problem.types, {});
    }

    std::span<const double> sizes_;
    std::span<const VectorBinType> types_;
    std::span<const std::pair<Index, Index>> apart_;
    std::vector<Count> copies_;
    std::vector<Index> riders_;
    std::vector<Count> available_;
    Count total_ = 0;
    std::size_t resources_ = 1;
    std::size_t items_ = 0;
    std::vector<double> largest_;  ///< for each resource; -1 if no bin is available
    double cost_unit_ = 0;
    std::vector<Index> type_of_;
};

/// The sizes come row after row.
inline exactlift::Packing pack_rows(std::span<const double> sizes,
                                    std::span<const VectorBinType> types,
                                    const PackOptions& options) {
    const auto start = Clock::now();
    PackRequest request(sizes, types, options);
    if (std::string misfit = request.misfit(); !misfit.empty()) {
        return {SearchStatus::infeasible, std::move(misfit), {}, {}, {}, infinity,
                seconds_since(start)};
    }
    const auto cutoff_for = [&](Cost cost) {
        return cost - 1 - static_cast<Cost>(std::min(options.gap, 1.0) * real(cost));
    };
    BinSearch search(request.problem(), cutoff_for);
    SearchStatus status = SearchStatus::time_limit;
    double next_question = 0.01;
    StopCheck stop([&] {
        const double now = seconds_since(start);
        if (now >= next_question && options.should_stop) {
            next_question = now + 0.01;
            if (options.should_stop()) status = SearchStatus::interrupted;
        }
        // Even with no time at all, there is a first packing.
        return search.work() > 0 &&
               (status == SearchStatus::interrupted || now >= options.time_limit);
    });
    search.run(stop);
    exactlift::Packing packing = request.packing(search);
    packing.status = status;
    if (search.is_finished()) {
        packing.status = packing.cost ? SearchStatus::optimal : SearchStatus::infeasible;
        if (!packing.cost) packing.reason = "the items do not fit in the bins that are available";
    } else if (search.is_full()) {
        packing.status = SearchStatus::declined;
        packing.reason = join("the search tree needs more than ", BinTree::Limits{}.all >> 20U,
                              " MiB; allow a gap, or take the solution so far");
    }
    packing.seconds = seconds_since(start);
    return packing;
}

}  // namespace detail::bins

/// Packs all items into bins of the given types, at the least cost. The same call always takes the
/// same path. Throws std::invalid_argument for a bad argument, and LimitError past the limits
/// above.
inline Packing pack(std::span<const double> sizes, std::span<const BinType> types,
                    const PackOptions& options = {}) {
    std::vector<VectorBinType> rows;
    rows.reserve(types.size());
    for (const auto [capacity, cost, available] : types)
        rows.push_back({{capacity}, cost, available});
    return detail::bins::pack_rows(sizes, rows, options);
}

/// Packs all items into as few bins of one capacity as possible.
inline Packing pack(std::span<const double> sizes, double capacity,
                    const PackOptions& options = {}) {
    const BinType type{capacity};
    return pack(sizes, {&type, 1}, options);
}

/// The same with several resources. Each item has a row of sizes, with a number for each.
inline Packing pack(std::span<const std::vector<double>> sizes,
                    std::span<const VectorBinType> types, const PackOptions& options = {}) {
    std::vector<double> all;
    for (std::size_t at = 0; at < sizes.size() && !types.empty(); ++at) {
        if (sizes[at].size() != types[0].capacity.size()) {
            detail::reject("sizes[", at, "] has ", sizes[at].size(), " resources; capacity has ",
                           types[0].capacity.size());
        }
        all.insert(all.end(), sizes[at].begin(), sizes[at].end());
    }
    return detail::bins::pack_rows(all, types, options);
}

/// Packs rows of sizes into as few bins as possible. `capacity` has a number for each resource.
inline Packing pack(std::span<const std::vector<double>> sizes, std::span<const double> capacity,
                    const PackOptions& options = {}) {
    const VectorBinType type{{capacity.begin(), capacity.end()}};
    return pack(sizes, std::span(&type, 1), options);
}

}  // namespace exactlift
