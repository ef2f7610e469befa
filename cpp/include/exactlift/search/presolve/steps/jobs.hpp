#pragma once

// Steps on the rows of jobs, which count binaries.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>
#include <vector>

#include "exactlift/search/presolve/steps/step.hpp"

namespace exactlift::detail {

/// A row of binaries whose coefficients have nearly one size, read as a count of literals. The
/// literal of a column is x if `sign` times its coefficient is positive, and else 1 - x.
struct Count {
    double least = 0;
    double most = 0;
    Index complemented = 0;

    /// Nothing if the row is of another kind. The ends are loosened far beyond the tolerance.
    static std::optional<Count> of(const WorkingModel& model, Index row, int sign) {
        constexpr double margin = 0.01;
        const double size = common_size(model, row);
        if (size == 0 || model.tolerance() > margin / 2) return std::nullopt;
        Count count;
        for (const Cell& cell : model.in_row(row)) {
            if (!cell.coefficient.is_sharp()) return std::nullopt;
            count.complemented += sign * cell.value() < 0 ? 1 : 0;
        }
        count.most =
            std::floor((model.row(row).side(sign).upper() / size) + margin) + count.complemented;
        count.least =
            count.complemented - std::floor((model.row(row).side(-sign).upper() / size) + margin);
        return count;
    }

    /// With the sign that needs no complement, if there is one.
    static std::optional<Count> plain(const WorkingModel& model, Index row) {
        if (model.row(row).size < 2) return std::nullopt;
        const int sign = (*model.in_row(row)).value() > 0 ? 1 : -1;
        for (const Cell& cell : model.in_row(row)) {
            if (sign * cell.value() < 0) return std::nullopt;
        }
        return of(model, row, sign);
    }
};

/// Puts 1 - x in place of a binary x, so that a job's row reads "one of these". That is exact.
class ComplementedOptions {
public:
    static constexpr std::string_view name = "complemented variables";

    std::int64_t apply(WorkingModel& model, Postsolve& postsolve) {
        is_settled_.resize(model.columns());
        std::int64_t count = 0;
        for (const bool equations : {true, false}) {
            for (Index row = 0; row < model.rows(); ++row) {
                if (model.row(row).size >= 3 && model.row(row).is_equation() == equations) {
                    count += apply(model, postsolve, row);
                }
            }
        }
        return count;
    }

private:
    std::int64_t apply(WorkingModel& model, Postsolve& postsolve, Index row) {
        for (const int sign : {1, -1}) {
            const std::optional<Count> count = Count::of(model, row, sign);
            if (!count) return 0;
            if (count->least != 1) continue;
            std::vector<Index> turned;
            for (const Cell& cell : model.in_row(row)) {
                if (is_settled_[cell.column] != 0) return 0;
                if (sign * cell.value() < 0) turned.push_back(cell.column);
            }
            if (std::ranges::any_of(turned, [&](Index at) { return has_huge_cost(model, at); }))
                return 0;
            for (const Cell& cell : model.in_row(row)) is_settled_[cell.column] = 1;
            for (const Index column : turned) complement(model, postsolve, column);
            return std::ssize(turned);
        }
        return 0;
    }

    /// It would become a huge constant less a huge reward, in which the other costs drown.
    bool has_huge_cost(const WorkingModel& model, Index column) {
        if (!ordinary_cost_) ordinary_cost_ = ordinary_cost(model);
        return std::abs(model.column(column).cost.value) > 1e9 * *ordinary_cost_;
    }

    static void complement(WorkingModel& model, Postsolve& postsolve, Index column) {
        for (const Cell& cell : model.in_column(column)) {
            model.move_to_sides(cell.row, cell.coefficient);
            model.set_coefficient(cell.row, column, -cell.coefficient);
        }
        model.add_constant(model.column(column).cost);
        model.set_cost(column, -model.column(column).cost);
        postsolve.note_complemented(column);
    }

    std::optional<double> ordinary_cost_;
    std::vector<std::uint8_t> is_settled_;
};

/// "At least one" and "no two" of the same binaries are "exactly one". That is exact.
struct PairwiseJobs {
    static constexpr std::string_view name = "pairwise rows";

    static std::int64_t apply(WorkingModel& model, Postsolve& /*postsolve*/) {
        return count_changes(model.rows(), [&](Index row) {
            if (model.row(row).size < 3 || model.row(row).only_side() == 0) return false;
            const std::optional<Count> count = Count::plain(model, row);
            if (!count || count->least != 1 || std::isfinite(count->most)) return false;
            std::vector<Index> options;
            for (const Cell& cell : model.in_row(row)) options.push_back(cell.column);
            std::ranges::sort(options);
            std::vector<Index> pairs;
            for (const Index option : options) {
                if (!excludes_all(model, option, options, pairs)) return false;
            }
            for (const Index pair : pairs) model.drop_row(pair);
            for (const Index option : options) model.set_coefficient(row, option, {1});
            model.renew_allowance(row);
            model.set_side(row, 1, {1});
            model.set_side(row, -1, {-1});
            return true;
        });
    }

private:
    /// Appends the rows that say so.
    static bool excludes_all(const WorkingModel& model, Index option,
                             std::span<const Index> options, std::vector<Index>& pairs) {
        std::vector<Index> excluded{option};
        for (const Cell& own : model.in_column(option)) {
            if (model.row(own.row).size != 2) continue;
            const std::optional<Count> count = Count::plain(model, own.row);
            if (!count || count->most != 1 || count->least > 0) continue;
            for (const Cell& cell : model.in_row(own.row)) {
                if (cell.column == option || !std::ranges::binary_search(options, cell.column))
                    continue;
                excluded.push_back(cell.column);
                pairs.push_back(own.row);
            }
        }
        std::ranges::sort(excluded);
        return std::ranges::includes(excluded, options);
    }
};

/// Of two options that exclude each other, one is left out if the other costs no more and strains
/// no row more. A solution that takes the first can take the second in its place. Where each has a
/// row such as x <= open of its own, and those are alike, the two rows only trade their values.
class DominatedChoices {
public:
    static constexpr std::string_view name = "dominated choices";

    std::int64_t apply(WorkingModel& model, Postsolve& postsolve) {
        std::int64_t count = 0;
        for (Index row = 0; row < model.rows(); ++row) {
            const std::optional<Count> literals = Count::plain(model, row);
            if (literals && literals->most == 1 && model.row(row).size > 2)
                count += apply(model, postsolve, row);
        }
        return count;
    }

private:
    /// Each option is compared with so many of those before it that have the same first row.
    static constexpr std::size_t most_comparisons = 8;
    /// Comparing columns takes the square of their lengths.
    static constexpr Index longest_column = 16;

    struct Option {
        /// Its first row besides the job's, or `no_index`. A row of two comes last.
        Index first_row = no_index;
        double cost = 0;
        Index column = 0;
    };

    std::int64_t apply(WorkingModel& model, Postsolve& postsolve, Index row) {
        options_.clear();
        for (const Cell& cell : model.in_row(row)) {
            if (model.column(cell.column).size > longest_column) continue;
            Option option{no_index, model.column(cell.column).cost.value, cell.column};
            for (const Cell& other : model.in_column(cell.column)) {
                const bool yields = model.row(other.row).size == 2 && option.first_row != no_index;
                if (other.row != row && !yields) option.first_row = other.row;
            }
            options_.push_back(option);
        }
        std::ranges::sort(options_, {}, [](const Option& a) {
            return std::tuple(a.first_row, a.cost, a.column);
        });
        std::int64_t count = 0;
        for (std::size_t at = 1; at < options_.size(); ++at) {
            const Index worse = options_[at].column;
            const auto yields_to = [&](const Option& better) {
                if (!model.is_binary(better.column) || !dominates(model, better.column, worse))
                    return false;
                postsolve.note_dominated(worse, better.column);
                return model.tighten(worse, 0, 0);
            };
            bool has_gone = options_.front().first_row == no_index && yields_to(options_.front());
            for (std::size_t back = 1; !has_gone && back <= std::min(at, most_comparisons);
                 ++back) {
                if (options_[at - back].first_row != options_[at].first_row) break;
                has_gone = yields_to(options_[at - back]);
            }
            count += has_gone ? 1 : 0;
        }
        return count;
    }

    static bool dominates(const WorkingModel& model, Index better, Index worse) {
        if ((model.column(better).cost - model.column(worse).cost).upper() > 0) return false;
        for (const Index column : {better, worse}) {
            for (const Cell& cell : model.in_column(column)) {
                const Ball change =
                    model.coefficient(cell.row, better) - model.coefficient(cell.row, worse);
                const bool strains = (change.upper() > 0 && model.row(cell.row).has_side(1)) ||
                                     (change.lower() < 0 && model.row(cell.row).has_side(-1));
                if (strains && !has_mirror(model, cell, column == better ? worse : better))
                    return false;
            }
        }
        return true;
    }

    /// Whether the cell is in a row of two, and exactly the same row holds `twin` in its place.
    static bool has_mirror(const WorkingModel& model, const Cell& own, Index twin) {
        const WorkingModel::Row& row = model.row(own.row);
        if (row.size != 2 || !model.coefficient(own.row, twin).is_zero()) return false;
        const auto same = [](Ball a, Ball b) {
            return a.value == b.value && a.error == 0 && b.error == 0;
        };
        return model.in_column(twin).any([&](const Cell& mirrored) {
            const WorkingModel::Row& mirror = model.row(mirrored.row);
            return mirror.size == 2 && same(mirror.lower, row.lower) &&
                   same(mirror.upper, row.upper) && mirror.allowance == row.allowance &&
                   !model.in_row(own.row).any([&](const Cell& cell) {
                       const Index column = cell.column == own.column ? twin : cell.column;
                       return !same(cell.coefficient, model.coefficient(mirrored.row, column));
                   });
        });
    }

    std::vector<Option> options_;
};

}  // namespace exactlift::detail
