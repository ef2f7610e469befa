#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/explain/inequality.hpp"

namespace exactlift::detail::explain {

/// sum a_k x_k >= amount with a_k > 0, such as a choice of one agent or a demand. An optional job
/// has only the upper side.
struct Job {
    Index row = 0;
    std::vector<Term> options;
    double amount = 0;
    bool is_optional = false;
};

/// Jobs that share no column.
class Jobs {
public:
    Jobs(const GivenModel& model, std::span<const Inequality> sides)
        : job_of_(model.columns(), no_index), most_(model.columns()) {
        std::vector<std::tuple<Rank, std::size_t, const Inequality*>> candidates;
        for (const Inequality& side : sides) {
            const auto rank = rank_of(model, side);
            if (rank) candidates.emplace_back(*rank, side.terms.size(), &side);
        }
        // A least count for an agent looks like a job, but there are fewer agents than jobs.
        std::ranges::sort(candidates);
        for (const auto& [rank, size, side] : candidates) {
            if (std::ranges::none_of(side->terms, [&](Term t) { return is_option(t.column); })) {
                add(*side);
            }
        }
    }

    [[nodiscard]] std::span<const Job> all() const { return jobs_; }
    [[nodiscard]] Index of(Index column) const { return job_of_[column]; }
    [[nodiscard]] bool is_option(Index column) const { return of(column) != no_index; }
    /// The value with which an option does its whole job.
    [[nodiscard]] double most(Index option) const { return most_[option]; }

    /// Whether the terms hold options of two jobs or more.
    [[nodiscard]] bool are_mixed(std::span<const Term> terms) const {
        Index seen = no_index;
        for (const Term term : terms) {
            if (!is_option(term.column)) continue;
            if (seen != no_index && seen != of(term.column)) return true;
            seen = of(term.column);
        }
        return false;
    }

private:
    /// The earlier, the more surely a job.
    enum class Rank : std::uint8_t { equation, at_least, range, weighted, optional, single };

    static std::optional<Rank> rank_of(const GivenModel& model, const Inequality& side) {
        const auto& terms = side.terms;
        const auto is_quantity = [&](Term term) { return model.column(term.column).lower >= 0; };
        if (terms.empty() || !std::ranges::all_of(terms, is_quantity)) return {};
        const bool is_even = has_equal_weights(terms);
        if (side.rhs > 0) {
            const bool is_choice = is_even && is_near(side.rhs, terms.front().coefficient);
            return is_choice && terms.size() > 1 ? std::optional(Rank::optional) : std::nullopt;
        }
        if (side.rhs == 0 || std::ranges::any_of(terms, is_positive)) return {};
        if (terms.size() == 1) return Rank::single;
        if (is_even && side.is_equation) return Rank::equation;
        if (is_even) return side.is_ranged ? Rank::range : Rank::at_least;
        // With two sides it is rather a load, unless the one odd weight is that of a shortage.
        const auto commonest = terms.size() > 2 && terms[1].coefficient == terms[2].coefficient
                                   ? terms[1].coefficient
                                   : terms[0].coefficient;
        const auto even = std::ranges::count(terms, commonest, &Term::coefficient);
        const bool is_load = (side.is_equation || side.is_ranged) && even + 1 < std::ssize(terms);
        return is_load ? std::nullopt : std::optional(Rank::weighted);
    }

    void add(const Inequality& side) {
        Job job{side.row, side.terms, std::abs(side.rhs), side.rhs > 0};
        for (Term& option : job.options) {
            option.coefficient = std::abs(option.coefficient);
            job_of_[option.column] = static_cast<Index>(jobs_.size());
            most_[option.column] = job.amount / option.coefficient;
        }
        jobs_.push_back(std::move(job));
    }

    std::vector<Job> jobs_;
    std::vector<Index> job_of_;
    std::vector<double> most_;
};

}  // namespace exactlift::detail::explain
