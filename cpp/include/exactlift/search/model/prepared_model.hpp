#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/rows/model.hpp"
#include "exactlift/search/model/cost_scale.hpp"
#include "exactlift/search/model/encoding.hpp"
#include "exactlift/search/model/given_model.hpp"
#include "exactlift/search/model/grids.hpp"
#include "exactlift/search/model/integer_rows.hpp"
#include "exactlift/search/model/problem.hpp"
#include "exactlift/search/model/settled_bits.hpp"
#include "exactlift/search/model/structure.hpp"

namespace exactlift {

/// The search declines a model with more nonzeros, rows or 0-1 variables than this.
inline constexpr std::size_t max_search_size = std::size_t{1} << 25;

namespace detail {

inline void check_search_size(std::size_t size, const char* what) {
    if (size <= max_search_size) return;
    decline("the model has ", size, " ", what, "; the limit is ", max_search_size);
}

inline Encoding encode_columns(const Model& model, std::span<const double> costs,
                               double tolerance) {
    std::vector<Grid> grids = GridFinder(model, costs, tolerance).find();
    const auto bits_of = [](const Grid& grid) {
        return std::bit_width(static_cast<std::uint64_t>(std::max<Weight>(grid.steps, 0)));
    };
    std::size_t size = 0;
    for (const Grid& grid : grids) size += bits_of(grid);
    check_search_size(size, "variables, counting an integer as its binary digits");
    size = 0;
    for (const Index column : model.indices) size += bits_of(grids[column]);
    check_search_size(size, "nonzeros, counting an integer as its binary digits");
    return Encoding(std::move(grids));
}

inline Problem lay_out(IntegerRows rows, Index bits) {
    return ProblemBuilder(without_settled_bits(std::move(rows), bits), bits).build();
}

/// A model, the problem that is searched in its place, and the way between the two.
struct PreparedModel {
    /// For a minimisation. Throws Declined if the search is the wrong tool.
    PreparedModel(const Model& model, std::vector<double> costs, double offset, double tolerance)
        : encoding(encode_columns(model, costs, tolerance)),
          problem(lay_out(to_integer_rows(model, encoding, tolerance), encoding.bits())),
          given(model, std::move(costs), offset, tolerance),
          scale(given, encoding, problem) {}

    [[nodiscard]] std::vector<double> to_columns(std::span<const Index> ones) const {
        std::vector<std::uint8_t> bits(problem.meaning.size());
        for (const auto [bit, value] : problem.meaning) bits[bit] = value ? 0 : 1;
        for (const Index variable : ones) bits[problem.meaning[variable].variable] ^= 1U;
        return encoding.decode(bits);
    }

    [[nodiscard]] std::vector<Index> to_ones(std::span<const double> x) const {
        std::vector<std::uint8_t> bits = encoding.encode(x, given.costs());
        bits.reserve(problem.meaning.size());
        for (const Index original : problem.originals) bits.push_back(bits[original]);
        std::vector<Index> ones;
        for (Index variable = 0; variable < problem.variables(); ++variable) {
            const auto [bit, value] = problem.meaning[variable];
            if ((bits[bit] != 0) == value) ones.push_back(variable);
        }
        return ones;
    }

    Encoding encoding;
    Problem problem;
    GivenModel given;
    CostScale scale;
};

}  // namespace detail
}  // namespace exactlift
