#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace exactlift {

/// costs . x + offset, to be minimised unless `maximize` is set.
struct Objective {
    std::span<const double> costs{};
    double offset = 0;
    bool maximize = false;
};

enum class SearchStatus : std::uint8_t { optimal, infeasible, time_limit, interrupted, declined };

inline std::string_view name(SearchStatus status) {
    constexpr std::array<std::string_view, 5> names{"optimal", "infeasible", "time_limit",
                                                    "interrupted", "declined"};
    return names[static_cast<std::size_t>(status)];
}

/// What the search knows.
struct Outcome {
    SearchStatus status = SearchStatus::declined;
    /// Why it declined, or why the model is infeasible.
    std::string reason{};
    /// The best solution and its objective, if there is one.
    std::vector<double> x{};
    std::optional<double> objective{};
    /// No solution is better than this, whatever the status. It may be infinite.
    double bound = 0;
    std::int64_t nodes = 0;
    double seconds = 0;
    /// The blocks and linking rows that were found, in plain words.
    std::string structure{};
};

struct SearchOptions {
    /// A solution to start from. It is ignored if it violates the model.
    std::span<const double> start{};
    double time_limit = std::numeric_limits<double>::infinity();
    /// A solution counts as optimal once |objective - bound| is at most `gap` times |objective|, or
    /// at most `absolute_gap`.
    double gap = 0;
    double absolute_gap = 0;
    /// Solutions that are worse than this count as infeasible.
    std::optional<double> cutoff{};
    /// By how much a solution may violate a row or a bound.
    double tolerance = 1e-6;
    int threads = 1;
    /// Called a few times a second, in the caller's thread, with the status `time_limit`.
    std::function<void(const Outcome&)> progress{};
    /// Asked every few milliseconds, in the caller's thread. True interrupts the search.
    std::function<bool()> should_stop{};
};

}  // namespace exactlift
