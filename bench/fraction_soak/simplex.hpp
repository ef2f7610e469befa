#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "exact.hpp"
#include "model.hpp"

namespace fraction_soak {

/// The LP that is left of a model when its integers are set, solved in exact numbers by the dual
/// simplex method with Bland's rule. Its continuous columns need finite lower bounds, and finite
/// upper ones or a `reach` where their costs are negative.
///
/// The tableau is free of fractions (Edmonds): all entries share the last pivot as denominator.
class Simplex {
public:
    Simplex(const Model& model, std::span<const double> x)
        : model_(&model), x_(x.begin(), x.end()) {
        std::vector<Exact> costs(1);
        for (int at = 0; at < std::ssize(model.columns); ++at) {
            const Column& column = model.columns[at];
            if (!column.integer) {
                // Each starts at its cheaper end, so that all reduced costs are at least 0.
                x_[at] = column.cost < 0 ? std::fmin(column.upper, column.reach) : column.lower;
                moves_.push_back({at, column.cost < 0 ? -1.0 : 1.0});
                others_.push_back(static_cast<int>(others_.size()));
                costs.emplace_back(std::abs(column.cost));
            }
            costs[0] = costs[0] + (Exact(column.cost) * Exact(x_[at]));
        }
        rows_.push_back(std::move(costs));
        for (const Term move : moves_) {
            const Column& column = model.columns[move.column];
            add_side({{move.column, 1}}, move.coefficient,
                     move.coefficient > 0 ? column.upper : column.lower);
        }
        for (const Row& row : model.rows) {
            add_side(row.terms, 1, row.upper);
            add_side(row.terms, -1, row.lower);
        }
    }

    /// The least value with the constant, or nothing if no point is feasible.
    std::optional<Fraction> solve() {
        for (;;) {
            std::size_t leaving = 0;
            for (std::size_t row = 1; row < rows_.size(); ++row) {
                if (rows_[row][0].sign() < 0 && (leaving == 0 || basics_[row] < basics_[leaving]))
                    leaving = row;
            }
            if (leaving == 0) return over_denominator(rows_[0][0], model_->constant);
            const std::size_t entering = entering_for(rows_[leaving]);
            if (entering == 0) return std::nullopt;
            pivot(leaving, entering);
        }
    }

    /// The optimal point, rounded.
    [[nodiscard]] std::vector<double> point() const {
        std::vector<double> x = x_;
        for (std::size_t row = 1; row < rows_.size(); ++row) {
            if (basics_[row] >= std::ssize(moves_)) continue;
            const auto [at, way] = moves_[basics_[row]];
            x[at] = over_denominator(Exact(way) * rows_[row][0], x[at]).rounded();
        }
        return x;
    }

private:
    /// With a constant added, and with both parts in the range of doubles.
    [[nodiscard]] Fraction over_denominator(const Exact& entry, double constant) const {
        const int places = -denominator_.end();
        return {(entry + (Exact(constant) * denominator_)).shifted(places),
                denominator_.shifted(places)};
    }

    /// Adds the slack sign * (side - terms . x), as a constant and a coefficient for each move.
    void add_side(const Terms& terms, double sign, double side) {
        if (std::isinf(side)) return;
        std::vector<Exact> row(moves_.size() + 1);
        row[0] = Exact(sign * side);
        for (const auto [at, coefficient] : terms) {
            row[0] = row[0] - (Exact(sign * coefficient) * Exact(x_[at]));
            for (std::size_t move = 0; move < moves_.size(); ++move) {
                if (moves_[move].column == at)
                    row[move + 1] =
                        row[move + 1] - Exact(sign * coefficient * moves_[move].coefficient);
            }
        }
        basics_.push_back(static_cast<int>(moves_.size() + rows_.size()));
        rows_.push_back(std::move(row));
    }

    [[nodiscard]] std::size_t entering_for(const std::vector<Exact>& row) const {
        std::size_t best = 0;
        for (std::size_t at = 1; at < row.size(); ++at) {
            if (row[at].sign() <= 0) continue;
            const int order =
                best == 0 ? -1 : ((rows_[0][at] * row[best]) - (rows_[0][best] * row[at])).sign();
            if (order < 0 || (order == 0 && others_[at - 1] < others_[best - 1])) best = at;
        }
        return best;
    }

    void pivot(std::size_t leaving, std::size_t entering) {
        std::vector<Exact>& own = rows_[leaving];
        const Exact pivot = own[entering];
        for (std::vector<Exact>& row : rows_) {
            if (&row == &own) continue;
            for (std::size_t at = 0; at < row.size(); ++at) {
                if (at != entering)
                    row[at] = ((row[at] * pivot) - (row[entering] * own[at])) / denominator_;
            }
        }
        for (Exact& entry : own) entry = -entry;
        own[entering] = std::exchange(denominator_, pivot);
        std::swap(basics_[leaving], others_[entering - 1]);
    }

    const Model* model_;
    std::vector<double> x_;
    /// The continuous columns, and the way in which each leaves its start.
    Terms moves_;
    /// The value, and then the basic variables, in terms of the others.
    std::vector<std::vector<Exact>> rows_;
    Exact denominator_{1.0};
    std::vector<int> basics_{-1};
    std::vector<int> others_;
};

}  // namespace fraction_soak
