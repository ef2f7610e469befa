#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "exactlift/search/explain/wording.hpp"

namespace exactlift::detail::explain {

inline constexpr std::string_view no_simple_cause =
    "no simple cause was found, such as a job that fits nowhere or too little capacity. To see "
    "what is missing, let jobs go undone at a high cost";

/// Looks for a cause that a person can check by hand, the plainest first.
class CauseFinder {
public:
    CauseFinder(const Model& model, double tolerance, const Labels& labels)
        : model_(&model), reading_(read(model, tolerance)), labels_(&labels) {}

    [[nodiscard]] std::optional<Cause> find() {
        if (auto cause = empty_range()) return cause;
        const ImpliedBounds given(reading_);
        for (Index at = 0; at < std::ssize(reading_.sides); ++at) {
            const Inequality& side = reading_.sides[at];
            if (given.is_violated(side, given.slack(side))) return wording(given).of(at);
        }
        ImpliedBounds ruled_out = given;
        if (const auto side = ruled_out.propagate(false)) return wording(ruled_out).of(*side);
        resources_ = guess_resources(reading_);
        if (auto cause = shortage(given, false)) return cause;
        if (auto cause = shortage(ruled_out, false)) return cause;
        if (auto cause = shortage(ruled_out, true)) return cause;
        ImpliedBounds forced = ruled_out;
        if (const auto side = forced.propagate(true)) return wording(forced).of(*side);
        if (forced.steps() == ruled_out.steps()) return {};
        if (auto cause = shortage(forced, false)) return cause;
        return shortage(forced, true);
    }

private:
    [[nodiscard]] Wording wording(const ImpliedBounds& bounds) const {
        return {reading_, bounds, *labels_};
    }

    /// Bounds or sides that leave no value between them.
    [[nodiscard]] std::optional<Cause> empty_range() const {
        const auto range = [](double lower, double upper) {
            return join(" must be at least ", lower, " and at most ", upper);
        };
        for (Index at = 0; at < model_->columns(); ++at) {
            const Column& column = reading_.model.column(at);
            if (column.lower <= column.upper) continue;
            return Cause{
                join(column.integer ? "the integer variable " : "variable ", labels_->column(at),
                     range(model_->col_lower[at], model_->col_upper[at])),
                "Widen its bounds",
                {}};
        }
        for (Index at = 0; at < model_->rows(); ++at) {
            const double lower = model_->row_lower[at];
            const double upper = model_->row_upper[at];
            if (!is_bound(lower) || !is_bound(upper) ||
                lower <= upper + (2 * reading_.model.tolerance()))
                continue;
            return Cause{join("the sum of constraint ", labels_->row(at), range(lower, upper)),
                         "Widen its limits",
                         {at}};
        }
        return {};
    }

    /// With `in_other_units`, it counts large or average items instead of amounts.
    [[nodiscard]] std::optional<Cause> shortage(const ImpliedBounds& bounds, bool in_other_units) {
        using enum Measure::Unit;
        ShortageFinder finder(reading_, bounds, work_left_);
        for (const Resource& resource : resources_) {
            std::vector<Measure> measures{{amount}};
            if (in_other_units) {
                measures = {{large_items, 0},
                            {large_items, 1},
                            {large_items, 2},
                            {large_items, 3},
                            {large_items, finder.most_items(resource)},
                            {average_item}};
            }
            for (const Measure measure : measures) {
                if (work_left_ <= 0) return {};
                if (const auto found = finder.find(resource, measure))
                    return wording(bounds).of(*found);
            }
        }
        return {};
    }

    const Model* model_;
    Reading reading_;
    const Labels* labels_;
    std::vector<Resource> resources_;
    /// In visits of a nonzero. It lasts a few tenths of a second.
    std::int64_t work_left_ = 30'000'000;
};

/// Throws std::invalid_argument for a malformed model.
inline std::optional<Cause> find_cause(const Model& model, double tolerance,
                                       const Labels& labels = {}) {
    return CauseFinder(model, tolerance, labels).find();
}

/// For a model that is known to have no solution, or none that meets a cutoff.
inline std::string why_infeasible(const Model& model, double tolerance, bool has_cutoff) {
    if (const auto cause = find_cause(model, tolerance))
        return join(cause->text, ". ", cause->remedy);
    return join(no_simple_cause,
                has_cutoff ? ". The cause may be the cutoff, so first try without it" : "");
}

}  // namespace exactlift::detail::explain
