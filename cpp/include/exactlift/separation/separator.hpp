#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <limits>
#include <span>
#include <thread>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/work.hpp"
#include "exactlift/rows/knapsack_rows.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/separation/cuts.hpp"
#include "exactlift/separation/row_separator.hpp"
#include "exactlift/separation/settings.hpp"

namespace exactlift {

/// What one call of `Separator::separate` may use and return.
struct Round {
    /// The LP's reduced costs, one per column, or empty. They order the lifting, and give cuts that
    /// stay useful for longer.
    std::span<const double> reduced_costs{};
    std::size_t max_cuts = std::numeric_limits<std::size_t>::max();
    /// No row is begun after so many seconds.
    double time_limit = std::numeric_limits<double>::infinity();
};

/// Knapsack cuts for any solver. Every cut holds at every point that satisfies the rows, bounds and
/// integrality of the model given. One Separator serves one call at a time.
class Separator {
public:
    /// Throws std::invalid_argument for a malformed model. A row it cannot use is counted.
    explicit Separator(const Model& model, const SeparatorOptions& options = {}, Poll poll = {})
        : knapsacks_(validated(model, options), detail::row_options(options)),
          rows_(model.rows()),
          columns_(model.columns()) {
        stats_.usable_rows = knapsacks_.counts().usable;
        stats_.skipped = knapsacks_.counts().skipped;
        const auto count = std::clamp<std::size_t>(knapsacks_.size(), 1, options.threads);
        workers_.resize(count, Worker{detail::RowSeparator(options)});
        workers_.front().separator.meter().set_poll(std::move(poll));
    }

    /// Cuts that x violates, by falling efficacy. x should satisfy the rows, as an LP solution
    /// does; at any other point the cuts are still valid, but some may be missed.
    std::vector<Cut> separate(std::span<const double> x, const Round& round = {}) {
        const auto start = detail::Clock::now();
        detail::check_finite("x", x, columns_);
        if (!round.reduced_costs.empty()) {
            detail::check_finite("reduced_costs", round.reduced_costs, columns_);
        }
        run({x, round.reduced_costs}, start, round.time_limit);
        for (Worker& worker : workers_) {
            selector_.add(worker.separator.cuts);
            stats_.limit_hits += std::exchange(worker.separator.limit_hits, 0);
            stats_.lifting_seconds += std::exchange(worker.separator.lifting_seconds, 0);
        }
        std::vector<Cut> cuts = selector_.select(rows_, columns_, round.max_cuts);
        ++stats_.calls;
        stats_.cuts += std::ssize(cuts);
        stats_.seconds += detail::seconds_since(start);
        return cuts;
    }

    [[nodiscard]] const SeparatorStats& stats() const { return stats_; }

private:
    struct alignas(64) Worker {
        detail::RowSeparator separator;
        detail::KnapsackRows::Scratch scratch{};
        std::exception_ptr failure{};
    };

    static Model validated(const Model& model, const SeparatorOptions& options) {
        detail::check(model);
        detail::check(options);
        return model;
    }

    /// Threads take knapsacks from one counter. A knapsack's cuts depend on nothing else that its
    /// worker did, and the selector breaks ties by knapsack, so the schedule leaves no trace.
    void run(detail::Point point, detail::Clock::time_point start, double time_limit) {
        knapsacks_.move_to(point.x);
        const std::size_t count = knapsacks_.size();
        const bool timed = time_limit < detail::infinity;
        std::atomic<std::size_t> next = 0;
        const auto work = [&](Worker& worker) {
            worker.separator.cuts.clear();
            worker.failure = nullptr;
            try {
                for (std::size_t at = next++; at < count; at = next++) {
                    if (timed && detail::seconds_since(start) >= time_limit) break;
                    const auto* row = knapsacks_.at(at, worker.scratch);
                    if (row != nullptr) worker.separator.separate(*row, at, point);
                }
            } catch (...) {
                worker.failure = std::current_exception();
                next = count;
            }
        };
        try {
            for (Worker& worker : std::span(workers_).subspan(1)) {
                threads_.emplace_back(work, std::ref(worker));
            }
            work(workers_.front());
        } catch (...) {  // a thread could not start
            workers_.front().failure = std::current_exception();
        }
        for (std::thread& thread : threads_) thread.join();
        threads_.clear();
        for (const Worker& worker : workers_) {
            if (worker.failure) std::rethrow_exception(worker.failure);
        }
    }

    SeparatorStats stats_;
    detail::KnapsackRows knapsacks_;
    Index rows_;
    Index columns_;
    std::vector<Worker> workers_;
    std::vector<std::thread> threads_;
    detail::CutSelector selector_;
};

}  // namespace exactlift
