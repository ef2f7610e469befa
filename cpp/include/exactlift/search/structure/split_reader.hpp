#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "exactlift/search/structure/lane_uppers.hpp"
#include "exactlift/search/structure/site_finder.hpp"
#include "exactlift/search/structure/split_model.hpp"
#include "exactlift/search/structure/whole_sides.hpp"

namespace exactlift::detail::split {

/// Puts a `SplitModel` together. Each row of the given model is a site's, a linking row, or left
/// out because the sites imply it.
class SplitReader {
public:
    /// Nothing if the model splits no demand, or has numbers that are out of range.
    static std::optional<SplitModel> read(const GivenModel& given) {
        for (Index at = 0; at < given.columns(); ++at) {
            const Column& column = given.column(at);
            if (column.lower > column.upper || (column.lower < 0 && column.lower < column.upper))
                return std::nullopt;
        }
        const SplitRows rows(given);
        std::optional<SplitModel> model = read(rows);
        std::optional<GivenModel> rounded = model ? WholeSides::round(rows) : std::nullopt;
        if (!rounded) return model;
        std::optional<SplitModel> whole = read(SplitRows(*rounded));
        if (!whole) return std::nullopt;
        whole->rounded = std::move(rounded);
        return whole;
    }

private:
    SplitReader(const SplitRows& rows, std::span<const double> uppers)
        : rows_(&rows),
          given_(&rows.model()),
          uppers_(uppers),
          found_(rows, uppers),
          demand_of_(uppers.size(), no_index),
          place_(uppers.size(), no_index) {
        choose_demands();
    }

    static std::optional<SplitModel> read(const SplitRows& rows) {
        if (!has_lanes(rows)) return std::nullopt;
        const std::vector<double> uppers = LaneUppers(rows).take();
        if (!is_in_range(rows, uppers)) return std::nullopt;
        SplitReader reader(rows, uppers);
        if (!reader.splits_demand()) return std::nullopt;
        return std::move(reader).finish();
    }

    static bool has_lanes(const SplitRows& rows) {
        for (Index at = 0; at < rows.model().columns(); ++at) {
            if (rows.role(at) == Role::lane) return true;
        }
        return false;
    }

    /// Within this range, no product in the bound overflows or underflows.
    static bool is_in_range(const SplitRows& rows, std::span<const double> uppers) {
        const auto is_plain = [](double number) {
            return number == 0 || (std::abs(number) > 1e-40 && std::abs(number) < 1e40);
        };
        const GivenModel& model = rows.model();
        for (Index at = 0; at < model.columns(); ++at) {
            if (!is_plain(uppers[at]) || !is_plain(model.costs()[at])) return false;
        }
        return std::ranges::all_of(model.matrix().data, is_plain);
    }

    /// Demands share no lane. Rows that draw on several sites come first, and of those the short
    /// ones, since a long one may be a total.
    void choose_demands() {
        const SplitRows& rows = *rows_;
        std::vector<std::tuple<bool, bool, Index, Index>> order;
        const auto consider = [&](Index row) {
            order.emplace_back(is_at_one_site(row), rows[row].kind != RowKind::demand,
                               rows[row].lanes, row);
        };
        for (Index row = 0; row < given_->rows(); ++row) {
            if (rows[row].kind == RowKind::demand) consider(row);
            if (rows[row].kind == RowKind::other) further_.push_back(row);
        }
        for (const Index row : found_.left_over)
            rows[row].gates == 0 ? consider(row) : further_.push_back(row);
        std::ranges::sort(order);
        for (const auto& entry : order) {
            const Index row = std::get<3>(entry);
            bool is_apart = true;
            rows.for_each(Role::lane, row, [&](Index column, double) {
                is_apart = is_apart && demand_of_[column] == no_index;
            });
            (is_apart ? demands_ : further_).push_back(row);
            if (is_apart)
                rows.for_each(Role::lane, row, [&](Index at, double) { demand_of_[at] = row; });
        }
        std::ranges::sort(demands_);
    }

    [[nodiscard]] bool is_at_one_site(Index row) const {
        Index least = std::numeric_limits<Index>::max();
        Index most = 0;
        rows_->for_each(Role::lane, row, [&](Index column, double) {
            least = std::min(least, found_.site_of[column]);
            most = std::max(most, found_.site_of[column]);
        });
        return least == most;
    }

    /// Whether some demand may be shared by continuous lanes of sites. Integer lanes do as well if
    /// they count alike in every row, because flows then tend to be whole by themselves. Further
    /// rows on binaries, such as conflicts, spoil that.
    [[nodiscard]] bool splits_demand() const {
        std::int64_t lanes = 0;
        std::int64_t wide = 0;
        for (const Index row : demands_) {
            Index continuous = 0;
            rows_->for_each(Role::lane, row, [&](Index column, double) {
                if (found_.site_of[column] == 0) return;
                continuous += given_->column(column).integer ? 0 : 1;
                wide += uppers_[column] > 1 ? 1 : 0;
                ++lanes;
            });
            if (continuous > 1) return true;
        }
        if (lanes == 0 || (!further_.empty() && 2 * wide < lanes)) return false;
        const auto is_even = [&](Index row) {
            return row == no_index || rows_->common_size(row, false) > 0;
        };
        return std::ranges::all_of(found_.sites, is_even,
                                   [](const Site& site) { return site.source.row; }) &&
               std::ranges::all_of(demands_, is_even) && std::ranges::all_of(further_, is_even);
    }

    SplitModel finish() && {
        for (Index at = 0; at < given_->columns(); ++at) {
            if (rows_->role(at) != Role::gate) continue;
            place_[at] = model_.gate_count();
            model_.gates.push_back({at, given_->costs()[at]});
        }
        add_demands();
        add_sites();
        for (const Index row : further_) add_row(row, true);
        model_.first_gate_row = model_.row_count();
        for (Index row = 0; row < given_->rows(); ++row) {
            if ((*rows_)[row].kind == RowKind::gates) add_row(row, false);
        }
        return std::move(model_);
    }

    void add_demands() {
        model_.lanes.reserve(uppers_.size());
        model_.starts.push_back(0);
        std::vector<Term> terms;
        for (const Index row : demands_) {
            terms.clear();
            rows_->for_each(Role::lane, row,
                            [&](Index at, double yield) { terms.push_back({at, yield}); });
            add_lanes(terms);
            add_row(row, false);
        }
        terms.clear();
        for (Index at = 0; at < given_->columns(); ++at) {
            if (rows_->role(at) == Role::lane && demand_of_[at] == no_index)
                terms.push_back({at, found_.weights[at]});
        }
        if (terms.empty()) return;
        add_lanes(terms);
        model_.rows.emplace_back();
    }

    void add_lanes(std::span<const Term> terms) {
        order_.clear();
        for (Index at = 0; at < std::ssize(terms); ++at)
            order_.push_back({at, given_->costs()[terms[at].column] / terms[at].coefficient});
        std::ranges::stable_sort(order_, {}, &Term::coefficient);
        for (const Term entry : order_) {
            const auto [column, yield] = terms[entry.column];
            place_[column] = static_cast<Index>(model_.lanes.size());
            model_.lanes.push_back({column, model_.row_count(), found_.site_of[column], false,
                                    given_->costs()[column], yield, found_.weights[column],
                                    uppers_[column]});
        }
        model_.starts.push_back(static_cast<Index>(model_.lanes.size()));
    }

    void add_sites() {
        for (Index at = 0; at < std::ssize(model_.lanes); ++at)
            found_.sites[model_.lanes[at].site].lanes.push_back(at);
        for (Site& site : found_.sites) {
            if (site.lanes.empty()) continue;
            for (Term& opening : site.openings) opening.column = place_[opening.column];
            for (const Index lane : site.lanes) model_.lanes[lane].site = model_.site_count();
            model_.sites.push_back(std::move(site));
        }
    }

    void add_row(Index row, bool lists_lanes) {
        const RowShape& shape = (*rows_)[row];
        LinkingRow own{{row, static_cast<double>(shape.sign)},
                       shape.lower,
                       shape.upper,
                       rows_->allowance(row)};
        rows_->for_each(Role::gate, row, [&](Index column, double coefficient) {
            own.gates.push_back({place_[column], coefficient});
        });
        if (lists_lanes) {
            rows_->for_each(Role::lane, row, [&](Index column, double coefficient) {
                own.lanes.push_back({place_[column], coefficient});
                model_.lanes[place_[column]].is_tied = true;
            });
        }
        model_.rows.push_back(std::move(own));
    }

    const SplitRows* rows_;
    const GivenModel* given_;
    std::span<const double> uppers_;
    SiteFinder found_;
    std::vector<Index> demands_;
    std::vector<Index> further_;
    // For each column: the row of its demand, and its number as a gate or a lane.
    std::vector<Index> demand_of_;
    std::vector<Index> place_;
    std::vector<Term> order_;
    SplitModel model_;
};

}  // namespace exactlift::detail::split
