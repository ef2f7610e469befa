#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "oracle.hpp"
#include "simplex.hpp"

namespace fraction_soak {

/// For models with too many continuous columns to eliminate. It tries every value of the integers,
/// and solves the LP that is left. Its points have their continuous values too.
class LpOracle {
public:
    LpOracle(const Model& model, Random& random)
        : model_(&model), random_(&random), x_(model.columns.size()) {}

    Truth solve() {
        visit(0);
        return std::move(truth_);
    }

private:
    static constexpr int most_lps = 300;
    static constexpr int most_visits = 100'000;

    void visit(int at) {
        if (++visits_ > most_visits) throw TooLarge();
        if (at == std::ssize(x_)) return solve_lp();
        const Column& column = model_->columns[at];
        if (!column.integer) return visit(at + 1);
        const auto most = static_cast<int>(std::min(column.upper, column.reach));
        for (auto value = static_cast<int>(column.lower); value <= most; ++value) {
            x_[at] = value;
            if (std::ranges::all_of(model_->rows,
                                    [&](const Row& row) { return may_hold(row, at); }))
                visit(at + 1);
        }
    }

    /// With the integers up to `last` set. Doubles settle only what is clear by a wide margin.
    [[nodiscard]] bool may_hold(const Row& row, int last) const {
        double least = 0;
        double most = 0;
        double size = 0;
        for (const auto [at, coefficient] : row.terms) {
            const Column& column = model_->columns[at];
            const bool is_set = column.integer && at <= last;
            const double low = coefficient * (is_set ? x_[at] : column.lower);
            const double high =
                coefficient * (is_set ? x_[at] : std::min(column.upper, column.reach));
            least += std::min(low, high);
            most += std::max(low, high);
            size += std::abs(low) + std::abs(high);
        }
        return !(least - (1e-12 * size) > row.upper || most + (1e-12 * size) < row.lower);
    }

    void solve_lp() {
        if (++lps_ > most_lps) throw TooLarge();
        Simplex simplex(*model_, x_);
        std::optional<Fraction> value = simplex.solve();
        if (!value) return;
        truth_.is_feasible = true;
        if (random_->one_in(++points_)) truth_.any = simplex.point();
        if (truth_.optimum && difference(*value, *truth_.optimum) >= 0) return;
        truth_.optimum = std::move(value);
        truth_.best = simplex.point();
    }

    const Model* model_;
    Random* random_;
    std::vector<double> x_;
    Truth truth_;
    int points_ = 0;
    int visits_ = 0;
    int lps_ = 0;
};

}  // namespace fraction_soak
