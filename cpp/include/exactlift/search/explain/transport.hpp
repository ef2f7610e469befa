#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail::explain {

/// Sends the needs of jobs to capacities along augmenting paths (Ford and Fulkerson). When a job
/// finds no path, the capacities that it can reach are full of jobs that have nowhere else to go:
/// they violate Hall's condition. It only proposes that set.
class Transport {
public:
    struct Lane {
        Index capacity = 0;
        double most = 0;
    };

    /// Each step of a search for a path takes one from `work_left`.
    Transport(std::vector<double> rooms, std::int64_t& work_left)
        : rooms_(std::move(rooms)),
          used_arcs_(rooms_.size()),
          entries_(rooms_.size()),
          work_left_(&work_left) {}

    /// Adds a job. Returns the capacities that are too small, if it does not fit.
    std::vector<Index> add(double need, std::span<const Lane> lanes) {
        const auto job = static_cast<Index>(starts_.size()) - 1;
        for (const Lane lane : lanes) arcs_.push_back({job, lane.capacity, lane.most});
        starts_.push_back(static_cast<Index>(arcs_.size()));
        seen_.push_back(0);
        const double trace = 1e-10 * need;
        while (need > trace && *work_left_ > 0) {
            const Index end = find_room(job, trace);
            if (end == no_index) return reached_;
            need -= push(end, need);
        }
        return {};
    }

private:
    struct Arc {
        Index job = 0;
        Index capacity = 0;
        double most = 0;
        double flow = 0;
        bool is_listed = false;
    };

    /// How a search got to a capacity: a job takes flow off one arc, and puts it on another.
    struct Entry {
        std::int64_t search = 0;
        Index off = no_index;
        Index on = no_index;
    };

    /// Breadth first.
    Index find_room(Index job, double trace) {
        ++search_;
        reached_.clear();
        Index end = leave(job, no_index, trace);
        for (std::size_t next = 0; next < reached_.size() && end == no_index; ++next) {
            for (const Index arc : used_arcs_[reached_[next]]) {
                --*work_left_;
                if (arcs_[arc].flow <= trace || seen_[arcs_[arc].job] == search_) continue;
                end = leave(arcs_[arc].job, arc, trace);
                if (end != no_index) break;
            }
        }
        return end;
    }

    /// Reaches the job's capacities, and returns the first that has room.
    Index leave(Index job, Index off, double trace) {
        seen_[job] = search_;
        for (Index on = starts_[job]; on < starts_[job + 1]; ++on) {
            --*work_left_;
            const Arc& arc = arcs_[on];
            if (arc.most - arc.flow <= trace || entries_[arc.capacity].search == search_) continue;
            entries_[arc.capacity] = {search_, off, on};
            if (rooms_[arc.capacity] > trace) return arc.capacity;
            reached_.push_back(arc.capacity);
        }
        return no_index;
    }

    double push(Index end, double need) {
        const auto along_the_path = [&](const auto& visit) {
            for (Entry entry = entries_[end];; entry = entries_[arcs_[entry.off].capacity]) {
                visit(entry);
                if (entry.off == no_index) return;
            }
        };
        double amount = std::min(need, rooms_[end]);
        along_the_path([&](Entry entry) {
            amount = std::min(amount, arcs_[entry.on].most - arcs_[entry.on].flow);
            if (entry.off != no_index) amount = std::min(amount, arcs_[entry.off].flow);
        });
        along_the_path([&](Entry entry) {
            Arc& arc = arcs_[entry.on];
            arc.flow += amount;
            if (!std::exchange(arc.is_listed, true)) used_arcs_[arc.capacity].push_back(entry.on);
            if (entry.off != no_index) arcs_[entry.off].flow -= amount;
        });
        rooms_[end] -= amount;
        return amount;
    }

    std::vector<double> rooms_;
    std::vector<std::vector<Index>> used_arcs_;
    std::vector<Entry> entries_;
    std::vector<Arc> arcs_;
    /// For each job, its first arc.
    std::vector<Index> starts_{0};
    std::vector<std::int64_t> seen_;
    std::vector<Index> reached_;
    std::int64_t search_ = 0;
    std::int64_t* work_left_;
};

}  // namespace exactlift::detail::explain
