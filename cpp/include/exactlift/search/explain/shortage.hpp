#pragma once

// Jobs that need more than the capacities open to them. Take capacities that share no option, and
// add up their rows. Each job does what it can outside them, and the rest where it is lightest. If
// the jobs then need more than the room, these rows and the bounds have no solution.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/explain/resources.hpp"
#include "exactlift/search/explain/rooms.hpp"
#include "exactlift/search/explain/transport.hpp"

namespace exactlift::detail::explain {

/// In what the rows are added up.
struct Measure {
    enum class Unit : std::uint8_t {
        /// Their own.
        amount,
        /// Each row's average weight, which tells more where some agents are faster than others.
        average_item,
        /// Only items that take more than 1 / (most + 1) of a capacity count, and it holds `most`.
        large_items,
    };

    Unit unit = Unit::amount;
    Index most = 0;
};

struct Shortage {
    Measure measure;
    double need = 0;
    double room = 0;
    /// These three hold rows.
    std::vector<Index> jobs{};
    std::vector<Index> capacities{};
    std::vector<Index> limits{};
    /// Further rows that it rests on.
    std::vector<Index> grounds{};
    /// Whether lower bounds have taken a part of the capacities already.
    bool is_partly_taken = false;
    /// Whether some job could need more of them than it is counted with.
    bool is_at_best = false;
};

class ShortageFinder {
public:
    ShortageFinder(const Reading& reading, const ImpliedBounds& bounds, std::int64_t& work_left)
        : reading_(&reading), bounds_(&bounds), rooms_(reading, bounds), work_left_(&work_left) {
        for (Index at = 0; at < std::ssize(reading.capacities); ++at) {
            own_rooms_.push_back(rooms_.of(std::array{at}));
        }
    }

    [[nodiscard]] std::optional<Shortage> find(Resource resource, Measure measure) {
        std::erase_if(resource, [&](Index at) { return !is_bound(own_rooms_[at].size); });
        measure_ = measure;
        if (auto found = shortage_of(too_small(resource))) return found;
        // The transport knows nothing of a limit on the number of sites.
        return shortage_of(resource);
    }

    /// The number of items that a capacity holds at most, where all are as small as the smallest.
    [[nodiscard]] Index most_items(const Resource& resource) const {
        double most = 0;
        for (const Index at : resource) {
            for (const Term item : reading_->capacities[at].items) {
                if (is_positive(item))
                    most = std::max(most, own_rooms_[at].size / item.coefficient);
            }
        }
        return static_cast<Index>(std::min(most, 1e6));
    }

private:
    /// Where an option goes, and what one unit of it takes there.
    struct Use {
        Index capacity = no_index;
        double size = 0;
    };

    /// An option's part of its job: how much it can do, and what each unit of that takes.
    struct Way {
        Index column = 0;
        double most = 0;
        double rate = 0;
    };

    [[nodiscard]] const Inequality& side_of(Index capacity) const {
        return reading_->sides[reading_->capacities[capacity].side];
    }

    [[nodiscard]] double room_of(Index capacity) const {
        if (measure_.unit == Measure::Unit::large_items) return measure_.most;
        return std::max(0.0, own_rooms_[capacity].size) / unit_of(capacity);
    }

    [[nodiscard]] double unit_of(Index capacity) const {
        if (measure_.unit != Measure::Unit::average_item) return 1;
        const auto& items = reading_->capacities[capacity].items;
        double sum = 0;
        for (const Term item : items) sum += std::abs(item.coefficient);
        return sum / static_cast<double>(items.size());
    }

    void mark_uses(std::span<const Index> capacities) {
        uses_.assign(reading_->model.columns(), {});
        *work_left_ -= reading_->model.columns();
        for (const Index capacity : capacities) {
            const double unit = unit_of(capacity);
            const double most =
                own_rooms_[capacity].size + reading_->model.allowance(side_of(capacity));
            for (const auto [column, weight] : reading_->capacities[capacity].items) {
                double size = weight / unit;
                if (measure_.unit == Measure::Unit::large_items) {
                    size =
                        (*bounds_)[column].integer && weight * (measure_.most + 1) > most ? 1 : 0;
                }
                if (weight > 0) uses_[column] = {capacity, size};
            }
        }
    }

    /// Lists the job's ways, and returns how much of it the lower bounds leave to be done.
    double list_ways(const Job& job) {
        ways_.clear();
        *work_left_ -= std::ssize(job.options);
        if (job.is_optional) return 0;
        double left = job.amount;
        for (const auto [at, part] : job.options) {
            const Column& column = (*bounds_)[at];
            left -= part * column.lower;
            ways_.push_back({at, part * (column.upper - column.lower), uses_[at].size / part});
        }
        return left;
    }

    /// The transport counts each job at its lowest rate.
    [[nodiscard]] std::vector<Index> too_small(const Resource& resource) {
        mark_uses(resource);
        std::vector<double> rooms(own_rooms_.size());
        for (const Index capacity : resource) rooms[capacity] = room_of(capacity);
        Transport transport(std::move(rooms), *work_left_);
        std::vector<Transport::Lane> lanes;
        for (const Job& job : reading_->jobs.all()) {
            double left = list_ways(job);
            double rate = infinity;
            lanes.clear();
            for (const Way& way : ways_) {
                if (way.rate == 0) left -= way.most;
                if (way.rate == 0 || way.most == 0) continue;
                rate = std::min(rate, way.rate);
                lanes.push_back({uses_[way.column].capacity, way.most});
            }
            if (!(left > 0) || lanes.empty()) continue;
            for (Transport::Lane& lane : lanes) lane.most *= rate;
            std::vector<Index> full = transport.add(left * rate, lanes);
            if (!full.empty()) return full;
        }
        return {};
    }

    [[nodiscard]] std::optional<Shortage> shortage_of(std::span<const Index> capacities) {
        mark_uses(capacities);
        Shortage shortage{measure_};
        std::vector<Index> steps;
        for (const Job& job : reading_->jobs.all()) add_need(job, shortage, steps);
        std::vector<Index> limits;
        double scale = shortage.need;
        for (const Index capacity : capacities) {
            const auto& own = own_rooms_[capacity].limits;
            limits.insert(limits.end(), own.begin(), own.end());
            shortage.room += room_of(capacity);
            scale += room_of(capacity);
        }
        const auto is_short = [&] { return shortage.need - shortage.room > 1e-9 * scale; };
        if (!is_short() && measure_.unit == Measure::Unit::amount) {
            Room joint = rooms_.of(capacities);
            shortage.room = joint.size;
            limits = std::move(joint.limits);
        }
        if (shortage.jobs.empty() || !is_short()) return {};
        name_rows(capacities, limits, std::move(steps), shortage);
        return shortage;
    }

    /// Fills the job in the order of the rates. It rests on the upper bound of each way that it
    /// uses up, and on every lower bound.
    void add_need(const Job& job, Shortage& shortage, std::vector<Index>& steps) {
        double left = list_ways(job);
        const double trace = 1e-9 * job.amount;
        std::ranges::stable_sort(ways_, {}, &Way::rate);
        const std::size_t steps_before = steps.size();
        double need = 0;
        for (const Way& way : ways_) {
            steps.push_back(bounds_->step_behind({way.column, 1}));
            if (left <= trace) continue;
            if (way.most < left) steps.push_back(bounds_->step_behind({way.column, -1}));
            need += std::min(left, way.most) * way.rate;
            left -= way.most;
        }
        if (need == 0) return steps.resize(steps_before);
        shortage.need += need;
        shortage.jobs.push_back(job.row);
        const auto inside =
            std::ranges::find_if(ways_, [](const Way& way) { return way.rate > 0; });
        shortage.is_at_best = shortage.is_at_best || !is_near(inside->rate, ways_.back().rate);
    }

    void name_rows(std::span<const Index> capacities, std::span<const Index> limits,
                   std::vector<Index> steps, Shortage& shortage) const {
        const auto add = [&](const Inequality& side, std::vector<Index>& rows) {
            rows.push_back(side.row);
            ImpliedBounds::add_rows_of(side, shortage.grounds);
            for (const Term term : side.terms) steps.push_back(bounds_->step_behind(term));
        };
        for (const Index limit : limits) add(reading_->sides[limit], shortage.limits);
        for (const Index capacity : capacities) {
            add(side_of(capacity), shortage.capacities);
            for (const Term item : reading_->capacities[capacity].items) {
                shortage.is_partly_taken =
                    shortage.is_partly_taken || (*bounds_)[item.column].lower > 0;
            }
        }
        for (const Index row : bounds_->rows_behind(std::move(steps)))
            shortage.grounds.push_back(row);
    }

    const Reading* reading_;
    const ImpliedBounds* bounds_;
    Rooms rooms_;
    std::vector<Room> own_rooms_;
    std::int64_t* work_left_;
    Measure measure_;
    std::vector<Use> uses_;
    std::vector<Way> ways_;
};

}  // namespace exactlift::detail::explain
