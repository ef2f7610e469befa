#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>

#include "exactlift/core/errors.hpp"
#include "exactlift/search/structure/problem.hpp"
#include "exactlift/search/structure/suitability.hpp"

namespace exactlift::detail {

inline constexpr std::string_view forecast_words = "; a proof is unlikely, because ";

/// Why a proof is unlikely, in a modeller's words. It is empty when nothing speaks against one.
inline std::string_view drawback_of(const Problem& problem, Suitability suitability) {
    switch (suitability) {
        case Suitability::not_linked_by_jobs: {
            const Links links = links_of(problem);
            if (is_main_part(problem, links.options))
                return "many constraints besides the jobs link the capacities";
            if (is_main_part(problem, links.options + links.demanded))
                return "its jobs each need several places or units";
            return "the model does not mainly give jobs to capacities";
        }
        case Suitability::interchangeable_blocks:
            return "most capacities are interchangeable";
        case Suitability::suited:
        case Suitability::far_ahead:
            break;
    }
    return "";
}

/// A gate that opens at 0 is none. It is mostly a job that fills the capacity by itself.
inline bool has_opening_variable(const Problem& problem, const Block& block) {
    return block.gate != no_index && problem.meaning[block.gate].value;
}

/// The structure in a modeller's words.
inline std::string describe(const Problem& problem, Suitability suitability) {
    const std::string_view drawback = drawback_of(problem, suitability);
    const auto blocks = problem.capacities();
    if (blocks.empty()) return "so few open choices that the search needs no capacity constraint";
    const auto gated = std::ranges::count_if(
        blocks, [&](const Block& block) { return has_opening_variable(problem, block); });
    Index links = 0;
    Index inner = 0;
    for (Index row = 0; row < problem.rows.size(); ++row) {
        if (problem.owner[row] != no_index || problem.rows.entries[row].size() < 2) continue;
        ++(problem.inside[row] == no_index ? links : inner);
    }
    const auto counted = [](auto count, const char* noun) {
        return join(count, " ", noun, count == 1 ? "" : "s");
    };
    return join(counted(blocks.size(), "capacity constraint"),
                gated > 0 ? join(" (", gated, " with an opening variable)") : "",
                inner > 0 ? join(" and ", inner, " more on the same variables") : "",
                ", linked by ", counted(links - std::ssize(problem.originals), "other constraint"),
                drawback.empty() ? "" : forecast_words, drawback);
}

/// Once there is a proof, it does not matter how likely one was.
inline void drop_forecast(std::string& description) {
    const auto start = description.find(forecast_words);
    if (start != std::string::npos)
        description.erase(start, description.find(';', start + 1) - start);
}

}  // namespace exactlift::detail
