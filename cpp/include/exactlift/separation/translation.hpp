#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <span>
#include <vector>

#include "exactlift/core/knapsack.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/row.hpp"
#include "exactlift/separation/cuts.hpp"
#include "exactlift/separation/settings.hpp"

namespace exactlift::detail {

/// Carries points from a model's columns to a knapsack's items, and inequalities back.
class Translator {
public:
    /// The value of each item at x. It lasts until the next call.
    std::span<const double> item_values(const RowKnapsack& row, std::span<const double> x) {
        const Knapsack knapsack = row.knapsack.view();
        values_.resize(row.literals.size());
        group_sums_.assign(knapsack.groups.size(), 0);
        for (Index item = 0; item < knapsack.size(); ++item) {
            const auto [column, sign, anchor] = row.literals[item];
            const Index group = knapsack.group_of(item);
            const double value = column == Literal::none_of_group ? 1 - group_sums_[group]
                                                                  : sign * (x[column] - anchor);
            values_[item] = std::clamp(value, 0.0, largest_value);
            if (knapsack.upper.empty()) values_[item] = std::min(values_[item], 1.0);
            if (group != no_group) group_sums_[group] += value;
        }
        return values_;
    }

    /// Appends the inequality as a cut on the columns, if x violates it enough and all its numbers
    /// are small enough to be exact as doubles. Returns whether it did.
    bool append(const RowKnapsack& row, const Inequality& inequality, std::span<const double> x,
                const SeparatorOptions& options, std::size_t source, CutBuffer& buffer) {
        const Value rhs = substitute_groups(row, inequality);
        Value divisor = 0;
        Value largest = 0;
        for (const Value coefficient : coefficients_) {
            if (divisor != 1) divisor = std::gcd(divisor, coefficient);
            largest = std::max(largest, std::abs(coefficient));
        }
        if (divisor == 0 || largest / divisor > options.max_coefficient) return false;

        CutBuffer::Entry entry{.cut = {}, .source = source, .first = buffer.indices.size()};
        Cut& cut = entry.cut;
        cut.row = row.row;
        cut.rhs = static_cast<double>(Ratio{rhs, divisor}.floor());
        double magnitude = std::abs(cut.rhs);
        double activity = 0;
        for (std::size_t item = 0; item < coefficients_.size(); ++item) {
            if (coefficients_[item] == 0) continue;
            const auto [column, sign, anchor] = row.literals[item];
            const Value reduced =
                divisor == 1 ? coefficients_[item] : coefficients_[item] / divisor;
            const auto value = static_cast<double>(sign * reduced);
            buffer.indices.push_back(column);
            buffer.values.push_back(value);
            cut.rhs += value * anchor;
            magnitude += std::abs(value * anchor);
            activity += value * x[column];
            entry.norm += value * value;
        }
        entry.size = buffer.indices.size() - entry.first;
        entry.norm = std::sqrt(entry.norm);
        cut.violation = activity - cut.rhs;
        cut.efficacy = cut.violation / entry.norm;
        if (magnitude < exact_integers && cut.efficacy >= options.min_efficacy) {
            buffer.entries.push_back(entry);
            return true;
        }
        buffer.indices.resize(entry.first);
        buffer.values.resize(entry.first);
        return false;
    }

private:
    static constexpr double largest_value = 1e10;

    /// Fills coefficients_ without the items that stand for "none of the group", by writing each
    /// as 1 less its group's other items. Returns the right-hand side.
    Value substitute_groups(const RowKnapsack& row, const Inequality& inequality) {
        coefficients_ = inequality.coefficients;
        Value rhs = inequality.rhs;
        if (row.literals.back().column != Literal::none_of_group) return rhs;
        shifts_.assign(coefficients_.size(), 0);
        for (std::size_t item = coefficients_.size(); item-- > 0;) {
            const Index group = row.knapsack.groups[item];
            if (row.literals[item].column == Literal::none_of_group) {
                shifts_[group] = coefficients_[item];
                rhs = checked(rhs - shifts_[group]);
            }
            if (group != no_group) coefficients_[item] -= shifts_[group];
        }
        return rhs;
    }

    std::vector<double> values_;
    std::vector<double> group_sums_;
    std::vector<Value> coefficients_;
    std::vector<Value> shifts_;
};

}  // namespace exactlift::detail
