#pragma once

// The table of variables "so many of this item in that bin", and the rows that limit each bin.

#include <algorithm>
#include <cstddef>
#include <vector>

#include "exactlift/search/presolve/given_model.hpp"

namespace exactlift::detail::bins {

inline constexpr Index none = -1;

/// A row that adds up one item's columns, with equal coefficients.
struct GridItem {
    double lower = 0;  ///< of the sum, each moved out by the tolerance
    double upper = 0;
    bool is_whole = true;  ///< whether they were whole numbers or infinite before that
    std::vector<Index> columns{};
    Index spare = none;  ///< the one column, if any, that lies in no bin: the copies left out
};

/// One side of a row:  cells . x  <=  room + extras . y,  with all coefficients > 0.
struct GridRow {
    std::vector<Term> cells{};
    std::vector<Term> extras{};
    double room = 0;
    double allowance = 0;
    bool is_timed = false;  ///< whether its one extra looks like a makespan

    [[nodiscard]] bool is_even() const {
        return std::ranges::count(cells, cells[0].coefficient, &Term::coefficient) ==
               std::ssize(cells);
    }
    /// With the first extra at 1.
    [[nodiscard]] double open_room() const {
        return room + (extras.empty() ? 0 : extras[0].coefficient);
    }
    /// Whether it seems to say no more than that one copy fits and two do not.
    [[nodiscard]] bool is_clique() const {
        const double coefficient = cells[0].coefficient;
        return coefficient <= open_room() && open_room() < 2 * coefficient && is_even();
    }
};

struct GridBin {
    std::vector<Index> cells{};
    /// Rows on its cells alone. The first is the one that looks most like a capacity.
    std::vector<GridRow> rows{};

    /// The columns that may open it.
    [[nodiscard]] const std::vector<Term>& extras() const { return rows.front().extras; }
};

/// Rows of several bins that weigh the items alike.
struct GridResource {
    /// The row holds just those cells of its bin whose items have a weight, each at about `scale`
    /// times that weight.
    struct Use {
        Index bin = 0;
        Index row = 0;
        double scale = 1;
    };

    std::vector<double> weights{};  ///< for each item
    std::vector<Use> uses{};
};

/// A cell is an integer column >= 0 that lies in exactly one of the items and one of the bins.
struct BinGrid {
    std::vector<GridItem> items;
    std::vector<GridBin> bins;
    std::vector<GridResource> resources;
    std::vector<Index> item_of;  ///< for each column
    std::vector<Index> bin_of;   ///< for each column; `none` unless it is a cell

    /// Moves the columns that are fixed, and belong to no item, into the right-hand side. Those
    /// that are fixed at 0 go in any case. Returns a bound on the rounding error.
    double drop_fixed(const GivenModel& given, const Side& side, Side& out) const {
        out.terms.resize(side.terms.size());
        std::size_t kept = 0;
        out.row = side.row;
        CarefulSum rhs(side.rhs);
        double error = 0;
        for (const Term term : side.terms) {
            const Column& column = given.column(term.column);
            if (column.lower != column.upper ||
                (column.lower != 0 && item_of[term.column] != none)) {
                out.terms[kept++] = term;
            } else {
                rhs.add_product(-term.coefficient, column.lower);
                error += rounding_error(term.coefficient, column.lower);
            }
        }
        out.terms.resize(kept);
        out.rhs = rhs.value();
        return error + rhs.error();
    }
};

}  // namespace exactlift::detail::bins
