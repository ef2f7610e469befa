#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <ostream>
#include <set>
#include <string_view>
#include <vector>

namespace fraction_soak {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

struct Term {
    int column = 0;
    double coefficient = 0;
};
using Terms = std::vector<Term>;

/// A column may appear more than once.
struct Row {
    Terms terms{};
    double lower = -infinity;
    double upper = infinity;
};

struct Column {
    double lower = 0;
    double upper = 1;
    double cost = 0;
    bool integer = true;
    /// For a column with an infinite bound: some optimal solution is no larger in size than this.
    double reach = infinity;
};

/// A minimisation. Each double stands for exactly its own value.
struct Model {
    std::vector<Column> columns;
    std::vector<Row> rows;
    double constant = 0;
    /// The size of the costs that are neither tiny nor huge beside the others.
    double ordinary_cost = 1;
    /// Whether some numbers are near multiples of a unit, but further off than a double's rounding.
    bool has_near_multiples = false;
    /// Whether it has too many continuous columns to eliminate.
    bool needs_lp = false;
    /// What is in it, for the report.
    std::set<std::string_view> traits;

    int add(const Column& column) {
        columns.push_back(column);
        return static_cast<int>(columns.size()) - 1;
    }
    [[nodiscard]] bool has_continuous() const {
        return !std::ranges::all_of(columns, &Column::integer);
    }
    /// No sum of these terms over whole points is larger in size.
    [[nodiscard]] double reach_of(const Terms& terms) const {
        double reach = 0;
        for (const auto [at, coefficient] : terms) {
            const Column& column = columns[at];
            const double size = std::max(std::abs(column.lower), std::abs(column.upper));
            reach += std::abs(coefficient) * std::min(size, column.reach);
        }
        return reach;
    }
};

inline Terms with(Terms terms, int column, double coefficient) {
    terms.push_back({column, coefficient});
    return terms;
}

inline std::ostream& operator<<(std::ostream& out, const Model& model) {
    out << "constant " << model.constant << '\n';
    for (std::size_t at = 0; at < model.columns.size(); ++at) {
        const Column& column = model.columns[at];
        out << 'x' << at << (column.integer ? " integer" : " continuous") << " in [" << column.lower
            << ", " << column.upper << "] costs " << column.cost << '\n';
    }
    for (const Row& row : model.rows) {
        out << row.lower << " <=";
        for (const auto [column, coefficient] : row.terms)
            out << (coefficient < 0 ? " - " : " + ") << std::abs(coefficient) << " x" << column;
        out << " <= " << row.upper << '\n';
    }
    return out;
}

}  // namespace fraction_soak
