#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace exactlift::detail {

/// Tells one thread when to stop. It asks its `check` only after some work, about every 0.1 ms, so
/// that loops can ask it at every step.
class Pace {
public:
    explicit Pace(std::function<bool()> check) : check_(std::move(check)) {}

    /// `work` is the work since the last call, in steps of about a nanosecond.
    bool is_over(std::int64_t work) {
        unchecked_ += work;
        if (!over_ && unchecked_ >= interval) {
            unchecked_ = 0;
            over_ = check_();
        }
        return over_;
    }

    bool is_over_now() { return is_over(interval); }

private:
    static constexpr std::int64_t interval = 1 << 17;

    std::function<bool()> check_;
    std::int64_t unchecked_ = interval;
    bool over_ = false;
};

}  // namespace exactlift::detail
