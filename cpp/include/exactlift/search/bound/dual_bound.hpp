#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "exactlift/search/presolve/given_model.hpp"

namespace exactlift::detail {

/// The price of a row of a `GivenModel`, in two parts for twice the digits. A positive one is for
/// the lower side, and a negative one for the upper.
struct FinePrice {
    Index row = 0;
    double price = 0;
    double correction = 0;
};

/// Finite bounds for all columns.
struct Box {
    std::vector<double> lower;
    std::vector<double> upper;
};

/// For any prices, costs . x >= prices . sides + (costs - prices A) . x. This works that out in the
/// rows as given, to nearly the last digit and rounded down (Neumaier and Shcherbina).
class DualBound {
public:
    explicit DualBound(const GivenModel& model) : model_(&model) {}

    /// No point of the box that satisfies the rows has a lower value.
    double least_value(std::span<const FinePrice> prices, const Box& box) {
        return bound(prices, box, true);
    }

    /// Whether the prices show that the box has no such point.
    bool refutes(std::span<const FinePrice> ray, const Box& box) {
        return bound(ray, box, false) > 0;
    }

    /// In the last bound, for a column that is not fixed at 0.
    [[nodiscard]] double reduced_cost(Index column) const { return reduced_[column].value(); }

private:
    double bound(std::span<const FinePrice> prices, const Box& box, bool has_costs) {
        reduced_.resize(model_->columns());
        for (Index at = 0; at < model_->columns(); ++at) {
            if (box.lower[at] > box.upper[at]) return infinity;
            if (is_used(box, at)) reduced_[at] = CarefulSum(has_costs ? model_->costs()[at] : 0);
        }
        CarefulSum sum;
        for (const FinePrice& price : prices) add_row(price, box, sum);
        for (Index at = 0; at < model_->columns(); ++at) {
            if (is_used(box, at)) add_column(reduced_[at], box.lower[at], box.upper[at], sum);
        }
        return std::isfinite(sum.lower()) ? sum.lower() : -infinity;
    }

    static bool is_used(const Box& box, Index at) {
        return box.upper[at] != 0 || box.lower[at] != 0;
    }

    void add_row(const FinePrice& price, const Box& box, CarefulSum& sum) {
        const Model matrix = model_->matrix();
        const double whole = price.price + price.correction;
        const double side = whole > 0 ? matrix.row_lower[price.row] : matrix.row_upper[price.row];
        if (whole == 0 || !is_bound(side)) return;
        for (const double part : {price.price, price.correction}) {
            if (part == 0) continue;
            sum.add_product(part, side);
            for (auto at = matrix.indptr[price.row]; at < matrix.indptr[price.row + 1]; ++at) {
                const Index column = matrix.indices[at];
                if (is_used(box, column)) reduced_[column].add_product(-matrix.data[at], part);
            }
        }
    }

    /// Adds the least of reduced * x. A large reduced cost is taken in two parts, so that its
    /// rounding does not count.
    static void add_column(CarefulSum reduced, double lower, double upper, CarefulSum& sum) {
        const double first = reduced.value();
        if (lower == 0 && first > reduced.error()) return;
        const bool is_sure = std::abs(first) > reduced.error();
        const double end = first > 0 ? lower : upper;
        sum.add_product(first, end);
        reduced.add(-first);
        sum.add_product(reduced.value(), end);
        const double doubt =
            reduced.error() + (is_sure ? 0 : std::abs(first) + std::abs(reduced.value()));
        sum.add(-4 * doubt * std::max(std::abs(lower), std::abs(upper)));
    }

    const GivenModel* model_;
    std::vector<CarefulSum> reduced_;
};

}  // namespace exactlift::detail
