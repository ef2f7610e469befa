#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <unordered_map>
#include <utility>
#include <vector>

#include "exactlift/core/numbers.hpp"
#include "exactlift/rows/model.hpp"
#include "exactlift/search/presolve/encoding.hpp"
#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/hash.hpp"
#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail {

/// A side on distinct 0-1 variables, in real numbers. Each coefficient may be off by a few
/// roundings. The right-hand side holds every other allowance.
struct BinarySide {
    Index row = 0;
    std::vector<Term> terms;
    CarefulSum rhs;
};

/// Collects sides on 0-1 variables as rows of small integers. Each step only lets more points in.
/// Sides with the same coefficients become one row, however they were scaled or turned.
///
/// A side is first read as a knapsack: a term of negative coefficient is an item that is in when
/// its variable is 0. Its large numbers are set aside before a scale is chosen, so that a big M
/// costs the other weights no digits.
class RowCollector {
public:
    void add(BinarySide& side) {
        if (!std::ranges::is_sorted(side.terms, {}, &Term::column)) {
            std::ranges::sort(side.terms, {}, &Term::column);
        }
        keep_out_heavy_items(side);
        CarefulSum most_left = side.rhs;
        for (const Term term : side.terms) most_left.add(-std::max(term.coefficient, 0.0));
        const double excess = -most_left.value();
        if (!std::isfinite(excess)) {
            decline("constraint ", side.row, " has too large numbers; scale it down");
        }
        if (excess <= 0) return;
        find_switches(side, excess);
        to_integers(side, excess);
    }

    void add_contradiction() { rows_.add({}, {-endless, -1}); }

    [[nodiscard]] IntegerRows take() { return std::move(rows_); }

private:
    static constexpr int coefficient_bits = 26;

    static double error_of(Term term) { return 8 * epsilon * std::abs(term.coefficient); }

    /// An item that never fits gets a row of its own, so that it is not mistaken for a gate.
    void keep_out_heavy_items(BinarySide& side) {
        CarefulSum sum = side.rhs;
        for (const Term term : side.terms) {
            if (term.coefficient < 0) sum.add(error_of(term) - term.coefficient);
        }
        const double capacity = sum.upper();
        std::erase_if(side.terms, [&](Term term) {
            if (!(std::abs(term.coefficient) - error_of(term) > capacity)) return false;
            const bool must_be_one = term.coefficient < 0;
            rows_.add(std::array{Entry{term.column, 1}},
                      must_be_one ? Range{1, endless} : Range{-endless, 0});
            if (!must_be_one) return true;
            side.rhs.add(-term.coefficient);
            side.rhs.add(error_of(term));
            return true;
        });
    }

    /// A switch is an item whose absence lets all the others in, as that of a big M does. To treat
    /// any item as one only loosens the row. Switches get the least weight that has this effect.
    /// If only some items qualify, they count only if they dwarf all the others together.
    void find_switches(const BinarySide& side, double excess) {
        constexpr double dwarfs = 4;
        double others = 0;
        for (const Term term : side.terms) {
            if (std::abs(term.coefficient) < excess) others += std::abs(term.coefficient);
        }
        least_switch_ = std::max(excess, dwarfs * others);
        sizes_.clear();
        for (const Term term : side.terms) {
            if (!is_switch(term)) sizes_.push_back(std::abs(term.coefficient));
        }
    }

    [[nodiscard]] bool is_switch(Term term) const {
        return std::abs(term.coefficient) >= least_switch_;
    }

    /// With a unit, a weight goes to the nearest multiple, and the capacity grows by what that
    /// adds. Without one, the weights are rounded down to multiples of a power of two.
    void to_integers(const BinarySide& side, double excess) {
        double largest = sizes_.empty() ? 1 : std::ranges::max(sizes_);
        if (!sizes_.empty() && sizes_.size() < side.terms.size())
            largest = std::max(largest, excess);
        double unit = common_unit(sizes_);
        const bool has_unit = largest < std::ldexp(unit, coefficient_bits);
        if (!has_unit) unit = std::ldexp(1.0, std::ilogb(largest) + 1 - coefficient_bits);
        if (!std::isnormal(unit)) return;
        CarefulSum room = side.rhs;  // with every switch in
        double error = 0;
        Weight total = 0;
        entries_.clear();
        for (const Term term : side.terms) {
            const double weight = std::abs(term.coefficient);
            Entry& entry = entries_.emplace_back(Entry{term.column, 0});
            if (is_switch(term)) {
                if (term.coefficient < 0) continue;
                room.add(-weight);
            } else {
                const double count =
                    has_unit ? std::round(weight / unit) : std::floor(weight / unit);
                if (count * unit >= weight) error += distance_from_multiple(weight, count, unit);
                if (term.coefficient < 0) room.add(weight);
                entry.coefficient = static_cast<std::int32_t>(count);
                total += entry.coefficient;
            }
            error += error_of(term);
        }
        room.add(error);
        const double capacity = std::floor(quotient_up(room.upper(), unit));
        if (capacity >= static_cast<double>(total)) return;
        if (capacity < 0) {  // then the row only says that the switches are not all in
            for (Entry& entry : entries_) entry.coefficient = 0;
            return add_knapsack(side, -1, 1);
        }
        add_knapsack(side, static_cast<Weight>(capacity), total - static_cast<Weight>(capacity));
    }

    /// entries_ holds the weights of the items that are no switches, and `room` is for those.
    void add_knapsack(const BinarySide& side, Weight room, Weight switch_weight) {
        Range range{-endless, room};
        for (std::size_t at = 0; at < entries_.size(); ++at) {
            std::int32_t& weight = entries_[at].coefficient;
            if (is_switch(side.terms[at])) {
                weight = static_cast<std::int32_t>(switch_weight);
                range.upper += weight;
            }
            if (side.terms[at].coefficient > 0) continue;
            range.upper -= weight;
            weight = -weight;
        }
        std::erase_if(entries_, [](Entry entry) { return entry.coefficient == 0; });
        if (entries_.empty()) return add_contradiction();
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

    double least_switch_ = 0;
    std::vector<double> sizes_;  // of the items that are no switches
    std::vector<Entry> entries_;
    std::unordered_map<std::uint64_t, Index> row_by_hash_;
    IntegerRows rows_;
};

/// Writes a side on the bits of its columns. It is loosened by what `GivenModel` would forgive, and
/// by how far a grid point can lie from the value that it stands for.
inline void write_on_bits(const Side& side, const GivenModel& model, const Encoding& encoding,
                          BinarySide& out) {
    out.row = model.row_number(side.row);
    out.terms.clear();
    out.rhs = CarefulSum(side.rhs);
    double allowance = model.allowance(side);
    for (const auto [column, coefficient] : side.terms) {
        const Grid& grid = encoding.grid(column);
        if (grid.origin != 0) {
            out.rhs.add_product(-coefficient, grid.origin);
            allowance += 2 * rounding_error(coefficient, grid.origin);
        }
        allowance += grid.error_of(coefficient);
        for (Index bit = encoding.first_bit(column); bit < encoding.first_bit(column + 1); ++bit) {
            const double weight = coefficient * encoding.size_of(bit);
            if (weight != 0) out.terms.push_back({bit, weight});
        }
    }
    out.rhs.add(allowance * (1 + (4 * epsilon)));
}

inline IntegerRows to_integer_rows(const GivenModel& model, const Encoding& encoding) {
    RowCollector collector;
    if (encoding.has_empty_grid()) collector.add_contradiction();
    BinarySide on_bits;
    model.for_each_side([&](const Side& side) {
        write_on_bits(side, model, encoding, on_bits);
        collector.add(on_bits);
    });
    return collector.take();
}

}  // namespace exactlift::detail
