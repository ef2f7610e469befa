#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <iomanip>
#include <iterator>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/search/explain/shortage.hpp"

namespace exactlift::detail::explain {

/// What a message calls a row or a column.
struct Labels {
    using Of = std::function<std::string(Index)>;

    Of row = [](Index at) { return std::to_string(at); };
    Of column = row;
};

/// Why a model has no solution.
struct Cause {
    std::string text;
    std::string remedy;
    /// With the bounds of the columns, these rows alone have none.
    std::vector<Index> rows;
};

/// Words one cause, and sees to it that the text accounts for all its rows.
class Wording {
public:
    Wording(const Reading& reading, const ImpliedBounds& bounds, const Labels& labels)
        : reading_(&reading), bounds_(&bounds), labels_(&labels) {}

    /// For a side that cannot hold within the bounds.
    Cause of(Index violated) && {
        const Inequality& side = reading_->sides[violated];
        std::vector<Index> steps;
        steps.reserve(side.terms.size());
        for (const Term term : side.terms) steps.push_back(bounds_->step_behind(term));
        std::vector<Index> grounds = bounds_->rows_behind(std::move(steps));
        const bool rests_on_itself = std::ranges::find(grounds, side.row) != grounds.end();
        ImpliedBounds::add_rows_of(side, grounds);

        const auto is_barred = [&](Term t) {
            return is_negative(t) && (*bounds_)[t.column].lower == 0 &&
                   (*bounds_)[t.column].upper == 0;
        };
        const bool is_barred_job = side.sign < 0 || !side.terms.empty();
        if (is_barred_job && std::ranges::all_of(side.terms, is_barred))
            return barred_job(side, grounds);
        return finish(missed(side, rests_on_itself), grounds,
                      "Loosen it, or the bounds of its variables");
    }

    Cause of(const Shortage& shortage) && {
        const bool is_one = shortage.jobs.size() == 1;
        const bool is_one_capacity = shortage.capacities.size() == 1;
        const std::string jobs = is_one ? "the job" : join("the ", shortage.jobs.size(), " jobs");
        std::string text =
            join(jobs, " of ", constraints(shortage.jobs), is_one ? " needs " : " need ",
                 shortage.is_at_best ? "at least " : "");
        text +=
            join(number(shortage.need), units(shortage), " in ", constraints(shortage.capacities),
                 ", which ", is_one_capacity ? "has" : "have", " room for only ",
                 number(shortage.room), shortage.is_partly_taken ? " more" : "");
        if (!shortage.limits.empty()) text += " under " + constraints(shortage.limits);
        return finish(text, shortage.grounds, more_room);
    }

private:
    static constexpr const char* more_room = "Add capacity, or let jobs go undone at a high cost";

    static std::string number(double value) { return join(std::setprecision(12), value + 0.0); }

    static std::string units(const Shortage& shortage) {
        const auto [unit, most] = shortage.measure;
        if (unit == Measure::Unit::amount) return "";
        if (unit == Measure::Unit::average_item) return " places of average size";
        return join(shortage.need == 1 ? " place" : " places", " of over ",
                    most == 0 ? "the whole" : join("1/", most + 1, " of a"), " capacity");
    }

    /// Names the first few.
    std::string constraints(std::span<const Index> rows) {
        constexpr std::size_t most = 8;
        constexpr std::size_t few = 4;
        const std::set<Index> sorted(rows.begin(), rows.end());
        const std::size_t shown = sorted.size() <= most ? sorted.size() : few;
        std::string text = sorted.size() == 1 ? "constraint " : "constraints ";
        auto row = sorted.begin();
        for (std::size_t at = 0; at < shown; ++at, ++row) {
            if (at > 0) text += at + 1 == sorted.size() ? " and " : ", ";
            text += labels_->row(*row);
        }
        told_.insert(rows.begin(), rows.end());
        return shown == sorted.size() ? text : join(text, " and ", sorted.size() - shown, " more");
    }

    std::string constraint(Index row) { return constraints(std::array{row}); }

    Cause finish(std::string text, std::vector<Index> grounds, const char* remedy) {
        std::erase_if(grounds, [&](Index row) { return told_.contains(row); });
        if (!grounds.empty()) text += ". This also rests on " + constraints(grounds);
        return {std::move(text), remedy, {told_.begin(), told_.end()}};
    }

    /// The side that leaves less room than one unit of the option needs, if that is what bars it.
    [[nodiscard]] double weight_if_too_large(Term option) const {
        const Index at = bounds_->step_behind(option);
        if (at == no_index || !(bounds_->step(at).slack > 0)) return 0;
        const auto& terms = reading_->sides[bounds_->step(at).side].terms;
        const auto own = std::ranges::find(terms, option.column, &Term::column);
        return terms.size() > 1 || own->coefficient != 1 ? own->coefficient : 0;
    }

    std::string obstacle(Term option) {
        const std::string variable = "variable " + labels_->column(option.column);
        const Index at = bounds_->step_behind(option);
        if (at == no_index) return variable + " is fixed at 0";
        const std::string row = constraint(reading_->sides[bounds_->step(at).side].row);
        const double weight = weight_if_too_large(option);
        if (weight == 0) return join(variable, " is ruled out by ", row);
        return join(variable, " needs ", number(weight), " in ", row, ", which has room for only ",
                    number(bounds_->step(at).slack));
    }

    Cause barred_job(const Inequality& side, const std::vector<Index>& grounds) {
        constexpr std::size_t few = 3;
        // The nearest misses come first.
        std::vector<std::pair<double, Index>> misses;
        for (const Term option : side.terms) {
            const double weight = weight_if_too_large(option);
            misses.emplace_back(
                weight == 0 ? infinity : weight / bounds_->step(bounds_->step_behind(option)).slack,
                option.column);
        }
        std::ranges::sort(misses);
        const bool is_too_large = !misses.empty() && misses.front().first < infinity;
        std::string text = join("the job of ", constraint(side.row),
                                is_too_large ? " fits nowhere: " : " has no allowed place: ");
        if (misses.empty()) text += "the constraint has no variable";
        const std::size_t shown = misses.size() <= few + 1 ? misses.size() : few;
        for (std::size_t at = 0; at < shown; ++at) {
            text += (at > 0 ? "; " : "") + obstacle({misses[at].second, -1});
        }
        if (shown < misses.size())
            text += join("; its ", misses.size() - shown, " other variables must be 0 too");
        return finish(text, grounds,
                      is_too_large ? "Add capacity, or let the job go undone at a high cost"
                                   : "Allow it a place, or let it go undone at a high cost");
    }

    std::string missed(const Inequality& side, bool rests_on_itself) {
        const double excess = -bounds_->slack(side).value;
        const std::string start = constraint(side.row) + " cannot hold: ";
        if (rests_on_itself) return start + "its sum is always too small or too large";
        if (!side.definitions.empty())
            return join(start, "it is missed by at least ", number(excess));
        return join(start, "its sum must be at ", side.sign > 0 ? "most " : "least ",
                    number(side.sign * side.rhs), ", and is at ",
                    side.sign > 0 ? "least " : "most ", number(side.sign * (side.rhs + excess)));
    }

    const Reading* reading_;
    const ImpliedBounds* bounds_;
    const Labels* labels_;
    std::set<Index> told_;
};

}  // namespace exactlift::detail::explain
