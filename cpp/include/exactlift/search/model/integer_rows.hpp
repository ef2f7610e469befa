#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "exactlift/core/arithmetic.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/rows/row.hpp"
#include "exactlift/search/model/encoding.hpp"
#include "exactlift/search/model/given_model.hpp"
#include "exactlift/search/model/hash.hpp"
#include "exactlift/search/model/problem.hpp"

namespace exactlift::detail {

/// Collects sides on 0-1 variables as rows of small integers. Each step only lets more points in.
/// Sides with the same coefficients become one row, however they were scaled or turned.
class RowCollector {
public:
    explicit RowCollector(Index variables) : binaries_(variables, Column{0, 1, true}) {}

    /// The side's right-hand side must already hold all allowances.
    void add(Side& side) {
        if (side.terms.empty()) {
            if (side.rhs < 0) add_contradiction();
            return;
        }
        divide_by_unit(side);
        const auto skip = converter_.convert(side, binaries_, {}, knapsack_);
        if (skip == Skip::too_large) decline("constraint ", side.row, " has too large numbers");
        if (skip == Skip::infeasible || (skip == Skip::continuous && side.rhs < 0)) {
            add_contradiction();
        } else if (!skip || skip == Skip::integral) {
            add_knapsack();
        }
    }

    void add_contradiction() { rows_.add({}, {-endless, -1}); }

    [[nodiscard]] IntegerRows take() { return std::move(rows_); }

private:
    static constexpr int coefficient_bits = 26;

    void divide_by_unit(Side& side) {
        const auto whole = [](Term term) { return is_integral(term.coefficient); };
        if (!std::ranges::all_of(side.terms, whole)) {
            sizes_.clear();
            for (const Term term : side.terms) sizes_.push_back(std::abs(term.coefficient));
            const double unit = common_unit(sizes_);
            if (unit == 0) return;
            side.rhs /= unit;
            double error = doubt_about(side.rhs);
            for (Term& term : side.terms) {
                const double multiple = term.coefficient / unit;
                term.coefficient = std::round(multiple);
                error += std::abs(multiple - term.coefficient) + doubt_about(multiple);
            }
            side.rhs += error;
        }
        side.rhs = std::floor(side.rhs);
    }

    /// An item that never fits gets a row of its own, so that it is not mistaken for a gate.
    void keep_out_heavy_items() {
        for (std::size_t item = 0; item < knapsack_.literals.size(); ++item) {
            Weight& weight = knapsack_.knapsack.weights[item];
            if (weight <= knapsack_.knapsack.capacity) continue;
            const Literal& literal = knapsack_.literals[item];
            const std::array row{Entry{literal.column, 1}};
            rows_.add(row, literal.sign > 0 ? Range{-endless, 0} : Range{1, endless});
            weight = 0;
        }
    }

    /// If leaving out any one item is enough, the weights do not matter and become 1.
    void simplify_cover() {
        std::vector<Weight>& weights = knapsack_.knapsack.weights;
        Weight& capacity = knapsack_.knapsack.capacity;
        Weight total = 0;
        for (const Weight weight : weights) total = saturating_sum(total, weight);
        const Weight excess = total - capacity;
        if (total >= max_value || excess <= 0 || std::ranges::min(weights) < excess) return;
        std::ranges::fill(weights, 1);
        capacity = std::ssize(weights) - 1;
    }

    /// Drops the low bits of large weights. Rounded down, weights that fitted still fit.
    void add_knapsack() {
        const std::vector<Weight>& weights = knapsack_.knapsack.weights;
        keep_out_heavy_items();
        simplify_cover();
        const auto heaviest = static_cast<std::uint64_t>(std::ranges::max(weights));
        const int shift =
            std::max(0, static_cast<int>(std::bit_width(heaviest)) - coefficient_bits);
        Range range{-endless, knapsack_.knapsack.capacity >> shift};
        entries_.clear();
        for (std::size_t item = 0; item < weights.size(); ++item) {
            const auto weight = static_cast<std::int32_t>(weights[item] >> shift);
            const Literal& literal = knapsack_.literals[item];
            if (weight > 0) entries_.push_back({literal.column, literal.sign * weight});
            if (literal.sign < 0) range.upper -= weight;
        }
        if (entries_.empty()) return;
        if (entries_.front().coefficient < 0) {
            for (Entry& entry : entries_) entry.coefficient = -entry.coefficient;
            range = range.negated();
        }
        merge(range);
    }

    void merge(Range range) {
        // Pairs are too many to remember, so they are compared with the row before them only.
        Index twin = rows_.size() - 1;
        if (entries_.size() > 2)
            twin = row_by_hash_.try_emplace(hash(), rows_.size()).first->second;
        if (twin < 0 || twin == rows_.size() ||
            !std::ranges::equal(rows_.entries[twin], entries_)) {
            return rows_.add(entries_, range);
        }
        Range& sides = rows_.sides[twin];
        sides = {std::max(sides.lower, range.lower), std::min(sides.upper, range.upper)};
    }

    [[nodiscard]] std::uint64_t hash() const {
        Hash hash;
        for (const Entry entry : entries_) hash.add(std::bit_cast<std::uint64_t>(entry));
        return hash.value;
    }

    std::vector<Column> binaries_;
    RowConverter converter_;
    RowKnapsack knapsack_;
    std::vector<double> sizes_;
    std::vector<Entry> entries_;
    std::unordered_map<std::uint64_t, Index> row_by_hash_;
    IntegerRows rows_;
};

/// Writes a side on the bits of its columns, loosened by all that `GivenModel` would forgive.
inline void write_on_bits(const Side& side, const Encoding& encoding, double tolerance, Side& out) {
    CarefulSum rhs;
    rhs.add(side.rhs);
    double allowance = allowance_for(side, tolerance);
    out.row = side.row;
    out.terms.clear();
    for (const auto [column, coefficient] : side.terms) {
        const double constant = coefficient * encoding.origin(column);
        if (constant != 0) {
            rhs.add(-constant);
            allowance += 2 * doubt_about(constant);
        }
        for (Index bit = encoding.first_bit(column); bit < encoding.first_bit(column + 1); ++bit) {
            const double weight = coefficient * encoding.size_of(bit);
            if (weight != 0) out.terms.push_back({bit, weight});
            allowance += 2 * doubt_about(weight);
        }
    }
    out.rhs = rhs.value() + allowance + doubt_about(rhs.value());
    if (!std::isfinite(out.rhs)) decline("constraint ", side.row, " has too large numbers");
}

inline IntegerRows to_integer_rows(const Model& model, const Encoding& encoding, double tolerance) {
    RowCollector collector(encoding.bits());
    if (encoding.has_empty_grid()) collector.add_contradiction();
    Side side;
    Side on_bits;
    for (Index row = 0; row < model.rows(); ++row) {
        for_each_side(model, row, side, [&](const Side& given) {
            write_on_bits(given, encoding, tolerance, on_bits);
            collector.add(on_bits);
        });
    }
    return collector.take();
}

}  // namespace exactlift::detail
