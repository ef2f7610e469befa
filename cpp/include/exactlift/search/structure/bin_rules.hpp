#pragma once

// What the rows of a model imply for the bins of its grid. A rule that is missed only loosens it.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_grid.hpp"

namespace exactlift::detail::bins {

struct BinRules {
    /// For each bin, a binary column at whose 0 the bin is empty, or `none`.
    std::vector<Index> openers;
    /// Pairs of items, the lower number first, that share no bin. An item may be paired with
    /// itself.
    std::vector<std::pair<Index, Index>> apart;

    /// At most so many of these binary columns, which are no cells, are 1.
    struct Limit {
        std::vector<Index> columns;  ///< in rising order
        double most = 0;
    };
    std::vector<Limit> limits;
};

class RuleFinder {
public:
    RuleFinder(const GivenModel& given, const BinGrid& grid)
        : given_(&given), grid_(&grid), is_gated_(given.columns()) {
        for (const GridBin& bin : grid.bins) {
            const bool is_one =
                bin.extras().size() == 1 && given.column(bin.extras()[0].column).is_binary();
            rules_.openers.push_back(is_one ? bin.extras()[0].column : none);
        }
    }

    BinRules find() && {
        Side side;
        given_->for_each_side([&](const Side& whole) {
            // Every solution has  side.terms . x <= room.
            const double error = grid_->drop_fixed(*given_, whole, side) + given_->allowance(whole);
            const double room = side.rhs + error + (4 * epsilon * std::abs(side.rhs));
            read_limit(side, room);
            read_side_of_bin(side, room);
        });
        for (std::size_t bin = 0; bin < grid_->bins.size(); ++bin) {
            const auto is_gated = [&](Index cell) { return is_gated_[cell]; };
            if (!std::ranges::all_of(grid_->bins[bin].cells, is_gated)) rules_.openers[bin] = none;
        }
        keep_pairs_of_all_bins();
        return std::move(rules_);
    }

private:
    static constexpr double upwards = 1 + (16 * epsilon);
    static constexpr std::size_t most_pairs = std::size_t{1} << 23U;

    void read_limit(const Side& side, double room) {
        const auto belongs = [&](Term term) {
            return term.coefficient > 0 && term.coefficient == side.terms[0].coefficient &&
                   grid_->item_of[term.column] == none && given_->column(term.column).is_binary();
        };
        if (side.terms.size() < 2 || room < 0 || !std::ranges::all_of(side.terms, belongs)) return;
        BinRules::Limit limit{{}, std::floor(room / side.terms[0].coefficient * upwards)};
        for (const Term term : side.terms) limit.columns.push_back(term.column);
        std::ranges::sort(limit.columns);
        rules_.limits.push_back(std::move(limit));
    }

    /// Reads a side of the form  cells of one bin . x  <=  room + extra * (one binary column).
    void read_side_of_bin(const Side& side, double room) {
        Index bin = none;
        Term extra{none, 0};
        double least = infinity;
        double most = 0;
        for (const auto [column, coefficient] : side.terms) {
            const Index own = grid_->bin_of[column];
            if (coefficient > 0 && own != none && (bin == none || bin == own)) {
                bin = own;
                least = std::min(least, coefficient);
                most = std::max(most, coefficient);
            } else if (coefficient < 0 && extra.column == none && grid_->item_of[column] == none &&
                       given_->column(column).is_binary()) {
                extra = {column, -coefficient};
            } else {
                return;
            }
        }
        if (bin == none) return;
        Index& opener = rules_.openers[bin];
        if (opener == none && grid_->bins[bin].extras().empty()) opener = extra.column;
        for (const auto [column, coefficient] : side.terms) {
            if (opener != none && extra.column == opener && coefficient > room * upwards)
                is_gated_[column] = true;
        }
        const double widest =
            room + extra.coefficient + (16 * epsilon * (std::abs(room) + extra.coefficient));
        if (least == most && 2 * least > widest * upwards) read_clique(side, bin);
    }

    /// No two copies from the side's cells fit.
    void read_clique(const Side& side, Index bin) {
        if (pairs_.size() + (side.terms.size() * side.terms.size()) > most_pairs) return;
        for (const Term first : side.terms) {
            for (const Term second : side.terms) {
                const Index a = grid_->item_of[first.column];
                const Index b = grid_->item_of[second.column];
                const bool is_news = a < b || (a == b && given_->column(first.column).upper > 1);
                if (a != none && is_news) pairs_.emplace_back(a, b, bin);
            }
        }
    }

    /// A pair counts only if it is kept apart in every bin that has a cell for both.
    void keep_pairs_of_all_bins() {
        for (std::size_t item = 0; item < grid_->items.size(); ++item) {
            const GridItem& own = grid_->items[item];
            for (const Index column : own.columns) {
                if (given_->column(column).upper > 1 || own.upper < 2) continue;
                pairs_.emplace_back(item, item, grid_->bin_of[column]);
            }
        }
        std::ranges::sort(pairs_);
        pairs_.erase(std::ranges::unique(pairs_).begin(), pairs_.end());
        std::vector<std::size_t> marks(grid_->bins.size(), pairs_.size());
        for (std::size_t first = 0, last = 0; first < pairs_.size(); first = last) {
            const Index a = std::get<0>(pairs_[first]);
            const Index b = std::get<1>(pairs_[first]);
            while (last < pairs_.size() && std::get<0>(pairs_[last]) == a &&
                   std::get<1>(pairs_[last]) == b)
                ++last;
            for (const Index column : grid_->items[a].columns) marks[grid_->bin_of[column]] = first;
            const auto shared = std::ranges::count_if(grid_->items[b].columns, [&](Index column) {
                return marks[grid_->bin_of[column]] == first;
            });
            if (std::cmp_equal(shared, last - first)) rules_.apart.emplace_back(a, b);
        }
    }

    const GivenModel* given_;
    const BinGrid* grid_;
    BinRules rules_;
    std::vector<bool> is_gated_;  ///< for each cell, whether its bin's opener at 0 keeps it at 0
    std::vector<std::tuple<Index, Index, Index>>
        pairs_;  ///< two items, and a bin that they do not share
};

}  // namespace exactlift::detail::bins
