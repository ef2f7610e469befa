#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/core/knapsack.hpp"

namespace exactlift::detail {

/// The few inequalities on a face that cut its point off furthest, best first.
class BestSeeds {
public:
    struct Entry {
        std::vector<Value> coefficients;
        double efficacy = 0;
    };

    void clear() { count_ = 0; }
    [[nodiscard]] std::span<const Entry> entries() const { return {entries_.data(), count_}; }

    /// Returns whether the inequality is violated.
    bool offer(const Inequality& inequality, std::span<const double> point) {
        double activity = 0;
        double square = 0;
        for (std::size_t item = 0; item < point.size(); ++item) {
            const auto coefficient = static_cast<double>(inequality.coefficients[item]);
            activity += coefficient * point[item];
            square += coefficient * coefficient;
        }
        const double violation = activity - static_cast<double>(inequality.rhs);
        if (violation <= noise * std::sqrt(square)) return false;
        const auto same = [&](const Entry& e) { return e.coefficients == inequality.coefficients; };
        if (std::ranges::any_of(entries(), same)) return true;

        entries_[count_].coefficients = inequality.coefficients;
        entries_[count_].efficacy = violation / std::sqrt(square);
        for (auto at = count_; at > 0 && entries_[at].efficacy > entries_[at - 1].efficacy; --at) {
            std::swap(entries_[at], entries_[at - 1]);
        }
        count_ = std::min(count_ + 1, kept);
        return true;
    }

private:
    static constexpr std::size_t kept = 3;
    static constexpr double noise = 1e-8;

    std::array<Entry, kept + 1> entries_;
    std::size_t count_ = 0;
};

}  // namespace exactlift::detail
