#pragma once

// Chooses the methods that a model's structure calls for. Each function throws Declined if there is
// none, and hands what is left of the model to one above it.

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/presolve/presolve.hpp"
#include "exactlift/search/run/bin_method.hpp"
#include "exactlift/search/run/fallback_search.hpp"
#include "exactlift/search/run/method.hpp"
#include "exactlift/search/run/parts_search.hpp"
#include "exactlift/search/run/presolved_search.hpp"
#include "exactlift/search/run/small_lp.hpp"
#include "exactlift/search/run/split_search.hpp"
#include "exactlift/search/run/target_search.hpp"
#include "exactlift/search/run/tree_search.hpp"
#include "exactlift/search/structure/split_reader.hpp"

namespace exactlift::detail {

inline std::unique_ptr<SearchMethod> choose_tree(GivenModel model, const MethodSettings& settings) {
    return std::make_unique<TreeSearch>(std::move(model), settings);
}

/// For a model whose blocks are told apart.
inline std::unique_ptr<SearchMethod> choose_targets_or_tree(GivenModel model,
                                                            const MethodSettings& settings) {
    std::vector<LoadTarget> targets;
    if (!settings.off.contains("targets")) targets = LoadTargetFinder(model).find();
    if (targets.empty()) return choose_tree(std::move(model), settings);
    return std::make_unique<TargetSearch>(std::move(model), std::move(targets), settings);
}

inline std::optional<split::SplitModel> read_split_model(const GivenModel& model,
                                                         const MethodSettings& settings) {
    if (settings.off.contains("split demand") || !model.has_integer()) return std::nullopt;
    std::optional<split::SplitModel> found = split::SplitReader::read(model);
    if (found && !split::SplitSearch::takes(*found, settings)) found.reset();
    return found;
}

inline std::unique_ptr<SearchMethod> choose_split_or_tree(GivenModel model,
                                                          const MethodSettings& settings) {
    std::optional<split::SplitModel> found = read_split_model(model, settings);
    if (!found) return choose_targets_or_tree(std::move(model), settings);
    return std::make_unique<split::SplitSearch>(std::move(model), std::move(*found), settings);
}

inline std::unique_ptr<SearchMethod> choose_bins_or(const MethodChoice& otherwise, GivenModel model,
                                                    const MethodSettings& settings) {
    auto found = settings.off.contains("bins") ? std::nullopt : bins::read_bin_model(model);
    if (!found) return otherwise(std::move(model), settings);
    return std::make_unique<bins::BinMethod>(std::move(model), std::move(*found), settings,
                                             otherwise);
}

inline std::unique_ptr<SearchMethod> choose_for_part(GivenModel model,
                                                     const MethodSettings& settings) {
    if (SmallLp::suits(model)) return std::make_unique<SmallLp>(std::move(model), settings.limits);
    return choose_bins_or(choose_split_or_tree, std::move(model), settings);
}

inline std::unique_ptr<SearchMethod> choose_parts_or(const MethodChoice& otherwise,
                                                     GivenModel model,
                                                     const MethodSettings& settings) {
    std::vector<Component> components;
    if (!settings.off.contains("parts")) components = find_components(model);
    if (components.size() < 2) return otherwise(std::move(model), settings);
    return std::make_unique<PartsSearch>(std::move(model), std::move(components), settings,
                                         choose_for_part);
}

inline std::unique_ptr<SearchMethod> choose_after_presolve(GivenModel model,
                                                           const MethodSettings& settings) {
    StopCheck stop([&] { return Clock::now() > settings.end_of_presolve; });
    std::optional<Presolved> presolved = presolve(model, settings.off, stop);
    if (!presolved) return choose_parts_or(choose_split_or_tree, std::move(model), settings);
    const auto choose = [](GivenModel reduced, const MethodSettings& own) {
        return choose_parts_or(choose_for_part, std::move(reduced), own);
    };
    return std::make_unique<PresolvedSearch>(std::move(model), std::move(*presolved), settings,
                                             choose);
}

/// Split demand that is plainly written needs no presolve, which would take longer than its search.
inline std::unique_ptr<SearchMethod> choose_split_or_presolve(GivenModel model,
                                                              const MethodSettings& settings) {
    std::optional<split::SplitModel> found = read_split_model(model, settings);
    if (!found) return choose_after_presolve(std::move(model), settings);
    if (found->further_rows() > 0 || find_components(model).size() > 1) {
        try {
            return choose_after_presolve(model, settings);
        } catch (const Declined&) {  // NOLINT(bugprone-empty-catch)
            // The presolve may have fixed every gate, and left an LP that no method takes.
        }
    }
    return std::make_unique<split::SplitSearch>(std::move(model), std::move(*found), settings);
}

/// Bins are looked for before the presolve too, because a row that only breaks their symmetry would
/// make them differ. A model with no integer is one for an LP solver, and is not presolved.
inline std::unique_ptr<SearchMethod> choose_method(GivenModel model,
                                                   const MethodSettings& settings) {
    if (!model.has_integer()) return choose_tree(std::move(model), settings);
    return std::make_unique<FallbackSearch>(
        choose_bins_or(choose_split_or_presolve, std::move(model), settings), settings,
        choose_tree);
}

}  // namespace exactlift::detail
