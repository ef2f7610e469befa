#pragma once

// A model of location with split demand, as data. Binary gates open sites, and lanes carry amounts
// from sites to demands. Every solution of the given model has a counterpart here that has the same
// gates and costs no more.

#include <cstdint>
#include <optional>
#include <ranges>
#include <vector>

#include "exactlift/search/presolve/given_model.hpp"
#include "exactlift/search/presolve/integer_model.hpp"

namespace exactlift::detail::split {

/// The states of a gate.
enum class State : std::uint8_t { closed, open, free };
using States = std::vector<State>;

/// A column from 0 to `upper`, which is finite. It may be an integer.
struct Lane {
    Index column = 0;
    Index demand = 0;
    Index site = 0;
    /// Whether it is in a further row.
    bool is_tied = false;
    double cost = 0;
    /// Its coefficients in the rows of its demand and of its site. Both are positive.
    double yield = 1;
    double weight = 1;
    double upper = 0;

    /// Above this price of its demand, a lane that is not tied makes a profit.
    [[nodiscard]] double threshold() const { return cost / yield; }
};

/// One of the given model's rows, times a sign. A row that the model only implies has no number.
struct Source {
    Index row = no_index;
    double sign = 1;
};

/// weights . lanes <= base + openings . gates
struct Site {
    Source source{};
    /// It is infinite for a site without a row.
    double base = infinity;
    /// Gates, and the capacity that each adds.
    std::vector<Term> openings{};
    /// Whether its lanes are 0 unless one of those gates is open.
    bool needs_gate = false;
    /// By how much a solution may exceed the capacity.
    double allowance = 0;
    std::vector<Index> lanes{};

    [[nodiscard]] bool has_row() const { return source.row != no_index; }

    /// With the gates that are open, and one that adds `more` if that is not negative.
    [[nodiscard]] double capacity(const States& states, double more = -1) const {
        bool is_open = !needs_gate || more >= 0;
        double sum = more > 0 ? base + more : base;
        for (const auto [gate, added] : openings) {
            if (states[gate] != State::open) continue;
            is_open = true;
            sum += added;
        }
        return is_open ? sum : 0;
    }
};

/// A row that is no site's. The lanes of a demand are not listed in it.
struct LinkingRow {
    Source source{};
    double lower = -infinity;
    double upper = infinity;
    /// By how much a solution may exceed a side.
    double allowance = 0;
    std::vector<Term> lanes{};
    std::vector<Term> gates{};
};

struct Gate {
    Index column = 0;
    double cost = 0;
};

struct SplitModel {
    std::vector<Gate> gates;
    std::vector<Site> sites;
    /// By demand, and then by threshold.
    std::vector<Lane> lanes;
    /// The demands, then the further rows that have lanes, then the rows of gates alone. Lanes that
    /// serve no demand share one without sides.
    std::vector<LinkingRow> rows;
    /// Where the lanes of each demand start, and where the last ones end.
    std::vector<Index> starts;
    Index first_gate_row = 0;
    /// What it was read from, if that is not the model as given. See `WholeSides`.
    std::optional<GivenModel> rounded;

    [[nodiscard]] Index demands() const { return static_cast<Index>(starts.size()) - 1; }
    [[nodiscard]] Index further_rows() const { return first_gate_row - demands(); }
    [[nodiscard]] Index row_count() const { return static_cast<Index>(rows.size()); }
    [[nodiscard]] Index gate_count() const { return static_cast<Index>(gates.size()); }
    [[nodiscard]] Index site_count() const { return static_cast<Index>(sites.size()); }
    [[nodiscard]] auto lanes_of(Index demand) const {
        return std::views::iota(starts[demand], starts[demand + 1]);
    }
};

/// Narrower bounds for an integer lane.
struct LaneBounds {
    Index lane = 0;
    double lower = 0;
    double upper = 0;
};

}  // namespace exactlift::detail::split
