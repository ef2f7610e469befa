#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/search/explain/inequality.hpp"
#include "exactlift/search/explain/jobs.hpp"

namespace exactlift::detail::explain {

/// Columns that stand for a sum, as in load = sum w x or load >= sum w x. Where such a column has a
/// positive coefficient, the sum may take its place.
class LoadVariables {
public:
    LoadVariables(const GivenModel& model, const Jobs& jobs, std::span<const Inequality> sides)
        : model_(&model),
          sides_(sides),
          definition_(model.columns(), no_index),
          is_definition_(model.rows()),
          work_left_((8 * std::ssize(model.matrix().indices)) + 1000) {
        std::vector<Index> sums(model.columns());
        for (Index at = 0; at < std::ssize(sides); ++at) {
            const Index column = bounded_by_sum(sides[at]);
            if (column == no_index || jobs.is_option(column)) continue;
            ++sums[column];
            Index& best = definition_[column];
            if (best == no_index || merit(sides[at]) > merit(sides[best])) best = at;
        }
        for (Index column = 0; column < model.columns(); ++column) {
            Index& best = definition_[column];
            if (best == no_index) continue;
            // A column that lies above several sums is their maximum, as a makespan is.
            const bool is_maximum = sums[column] > 1 && !sides[best].is_equation;
            if (is_maximum || std::exchange(is_definition_[sides[best].row], 1) != 0)
                best = no_index;
        }
    }

    /// The side that holds the column above its sum, if it is a load variable.
    [[nodiscard]] const Inequality* definition(Index column) const {
        return definition_[column] == no_index ? nullptr : &sides_[definition_[column]];
    }

    /// All sides, with the helpers last.
    [[nodiscard]] std::vector<Inequality> written_out() {
        std::vector<Inequality> result;
        std::vector<Inequality> helpers;
        for (const Inequality& side : sides_) {
            const bool defines = is_definition_[side.row] != 0;
            if (!defines) result.push_back(written_out(side));
            if (!defines && result.back().definitions.empty()) continue;
            helpers.push_back(side);
            helpers.back().role = Inequality::Role::helper;
        }
        for (Index column = 0; column < model_->columns(); ++column) {
            const double upper = model_->column(column).upper;
            if (definition(column) == nullptr || !is_bound(upper)) continue;
            result.push_back(written_out(
                {{definition(column)->row, {{column, 1}}, upper}, Inequality::Role::bound}));
        }
        result.insert(result.end(), helpers.begin(), helpers.end());
        return result;
    }

private:
    static constexpr int longest_chain = 4;

    static std::pair<bool, std::size_t> merit(const Inequality& side) {
        return {side.is_equation, side.terms.size()};
    }

    /// The column v of a side sum w x + b <= a v with b >= 0, unless v counts trucks or the like.
    [[nodiscard]] Index bounded_by_sum(const Inequality& side) const {
        const auto& terms = side.terms;
        if (side.rhs > 0 || terms.size() < 2 || std::ranges::count_if(terms, is_negative) != 1) {
            return no_index;
        }
        const Term own = *std::ranges::find_if(terms, is_negative);
        const Column& column = model_->column(own.column);
        const auto is_lighter = [&](Term t) {
            return is_positive(t) && t.coefficient < -own.coefficient;
        };
        const bool is_count = column.integer && std::ranges::any_of(terms, is_lighter);
        return is_count || is_yes_or_no(column) ? no_index : own.column;
    }

    [[nodiscard]] Inequality written_out(Inequality side) {
        for (int link = 0; link < longest_chain && substitute(side); ++link)
            merge_repeats(side.terms);
        return side;
    }

    /// Returns whether there was a load variable. A limit on one alone takes the units of its sum.
    bool substitute(Inequality& side) {
        const bool is_alone = std::ranges::count_if(side.terms, is_positive) == 1;
        const std::size_t before = side.definitions.size();
        const std::size_t length = side.terms.size();
        for (std::size_t at = 0; at < length && work_left_ > 0; ++at) {
            const Term term = side.terms[at];
            const Inequality* sum = is_positive(term) ? definition(term.column) : nullptr;
            if (sum == nullptr) continue;
            const double own = -std::ranges::find_if(sum->terms, is_negative)->coefficient;
            if (is_alone) scale(side, own / term.coefficient);
            const double factor = is_alone ? 1 : term.coefficient / own;
            side.terms[at].coefficient = 0;
            for (const Term item : sum->terms) {
                if (is_positive(item))
                    side.terms.push_back({item.column, factor * item.coefficient});
            }
            side.rhs += factor * sum->rhs;
            side.definitions.push_back(sum->row);
            work_left_ -= std::ssize(sum->terms);
        }
        return side.definitions.size() > before;
    }

    static void scale(Side& side, double factor) {
        for (Term& term : side.terms) term.coefficient *= factor;
        side.rhs *= factor;
    }

    static void merge_repeats(std::vector<Term>& terms) {
        std::ranges::stable_sort(terms, {}, &Term::column);
        for (std::size_t at = 1; at < terms.size(); ++at) {
            if (terms[at].column != terms[at - 1].column) continue;
            terms[at].coefficient += std::exchange(terms[at - 1].coefficient, 0);
        }
        std::erase_if(terms, [](Term term) { return term.coefficient == 0; });
    }

    const GivenModel* model_;
    std::span<const Inequality> sides_;
    std::vector<Index> definition_;
    std::vector<std::uint8_t> is_definition_;
    /// Keeps the written-out rows within a multiple of the model's size.
    std::ptrdiff_t work_left_;
};

}  // namespace exactlift::detail::explain
