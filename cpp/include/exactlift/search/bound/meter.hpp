#pragma once

#include <cstdint>

#include "exactlift/core/work.hpp"

namespace exactlift::detail::bins {

/// Adds one thread's work to its total, by which the parts of the search share that thread without
/// a clock, and passes it on to the stop check.
class Meter {
public:
    /// It also says stop after `turn` more work.
    Meter(StopCheck& stop, std::int64_t& total, std::int64_t turn = WorkMeter::unlimited)
        : stop_(&stop), total_(&total), end_(total + turn) {}

    /// Returns whether to stop.
    bool is_over(std::int64_t work) {
        *total_ += work;
        return stop_->is_over(work) || *total_ > end_;
    }

    /// For work that cannot be resumed, and so should not end with the turn.
    [[nodiscard]] StopCheck& stop_check() const { return *stop_; }
    [[nodiscard]] std::int64_t total() const { return *total_; }

private:
    StopCheck* stop_;
    std::int64_t* total_;
    std::int64_t end_;
};

}  // namespace exactlift::detail::bins
