#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "exactlift/search/structure/bin_grid.hpp"

namespace exactlift::detail::bins {

/// Gives a grid its resources: rows of different bins that weigh the items alike. What only one bin
/// has is no resource, so rows against symmetry tell no bins apart.
class ResourceFinder {
public:
    ResourceFinder(const GivenModel& given, BinGrid& grid) : given_(&given), grid_(&grid) {}

    /// The leading resource comes first, and a bin that lacks it is no bin. Returns false unless
    /// most items have a weight.
    bool find() && {
        std::vector<Index> order(grid_->bins.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, {},
                                 [&](Index at) { return -std::ssize(grid_->bins[at].cells); });
        for (const bool is_founding : {true, false}) {
            for (const Index bin : order) {
                for (Index row = 0; row < std::ssize(grid_->bins[bin].rows); ++row) {
                    if (can_found(bin, row) == is_founding) match(bin, row, is_founding);
                }
            }
        }
        if (drafts_.empty()) return false;
        const auto lead = std::ranges::max_element(
            drafts_, {}, [](const Draft& draft) { return draft.is_count ? 0 : draft.bins; });
        std::rotate(drafts_.begin(), lead, lead + 1);
        for (Draft& draft : drafts_) {
            std::ranges::replace(draft.resource.weights, unknown, 0.0);
            if (draft.bins > 1 || grid_->resources.empty())
                grid_->resources.push_back(std::move(draft.resource));
        }
        drop_false_bins();
        return has_weights();
    }

private:
    static constexpr double unknown = -1;
    static constexpr std::size_t most_resources = 1000;

    struct Draft {
        GridResource resource;       ///< with unknown weights for items that none of its bins has
        bool is_count = false;       ///< and so an unlikely lead
        std::ptrdiff_t weighed = 0;  ///< the items whose weight is above 0
        std::ptrdiff_t bins = 0;
        std::vector<bool> is_in{};  ///< for each bin
    };

    /// Cliques are read as pairs that stay apart, and a row on one cell seldom says more than that
    /// cell's bounds. Those only join a resource that other rows have begun, and that their bin
    /// lacks.
    [[nodiscard]] bool can_found(Index bin, Index at) const {
        const GridRow& row = grid_->bins[bin].rows[at];
        if (at == 0) return true;
        if (row.cells.size() > 1) return !row.is_clique();
        const auto [column, coefficient] = row.cells[0];
        const GridItem& item = grid_->items[grid_->item_of[column]];
        const double copies =
            std::min(given_->column(column).upper,
                     std::round(std::isinf(item.upper) ? item.lower : item.upper));
        const bool is_ban = row.extras.empty() && coefficient > row.room;
        return coefficient * copies > row.open_room() && !is_ban && !row.is_clique();
    }

    /// In a bin with few cells, one row may agree with several resources. It then limits them all.
    void match(Index bin, Index row, bool may_found) {
        const GridRow& own = grid_->bins[bin].rows[row];
        bool is_matched = false;
        for (Draft& draft : drafts_) {
            if (!may_found && draft.is_in[bin]) continue;
            const bool may_extend = !is_matched && !draft.is_in[bin];
            const std::optional<double> scale = scale_in(draft, grid_->bins[bin], own, may_extend);
            if (!scale) continue;
            use(draft, {bin, row, *scale});
            is_matched = true;
        }
        if (is_matched || !may_found || drafts_.size() == most_resources) return;
        drafts_.push_back(
            {{std::vector(grid_->items.size(), unknown)}, own.is_even() && !own.is_timed});
        drafts_.back().is_in.resize(grid_->bins.size());
        use(drafts_.back(), {bin, row, 1});
    }

    /// Nothing unless the row agrees with the weights that are known.
    [[nodiscard]] std::optional<double> scale_in(const Draft& draft, const GridBin& bin,
                                                 const GridRow& row, bool may_extend) const {
        constexpr double printed_digits = 1e-9;
        const auto missing = std::ssize(grid_->items) - std::ssize(bin.cells);
        if (draft.weighed > std::ssize(row.cells) + missing) return std::nullopt;
        const auto weight_of = [&](Index cell) {
            return draft.resource.weights[grid_->item_of[cell]];
        };
        std::optional<double> scale;
        std::ptrdiff_t known = 0;
        for (const auto [column, coefficient] : row.cells) {
            const double weight = weight_of(column);
            if (weight == unknown && may_extend) continue;
            if (weight <= 0) return std::nullopt;
            if (!scale) scale = coefficient / weight;
            if (!(std::abs(coefficient - (*scale * weight)) <= printed_digits * coefficient))
                return std::nullopt;
            ++known;
        }
        const auto has_weight = [&](Index cell) { return weight_of(cell) > 0; };
        if (std::ranges::count_if(bin.cells, has_weight) != known) return std::nullopt;
        return scale.value_or(1);
    }

    void use(Draft& draft, GridResource::Use use) const {
        const GridBin& bin = grid_->bins[use.bin];
        std::vector<double>& weights = draft.resource.weights;
        for (const auto [column, coefficient] : bin.rows[use.row].cells) {
            double& weight = weights[grid_->item_of[column]];
            if (weight != unknown) continue;
            weight = coefficient / use.scale;
            ++draft.weighed;
        }
        for (const Index cell : bin.cells) {
            double& weight = weights[grid_->item_of[cell]];
            weight = std::max(weight, 0.0);
        }
        draft.resource.uses.push_back(use);
        draft.bins += draft.is_in[use.bin] ? 0 : 1;
        draft.is_in[use.bin] = true;
    }

    void drop_false_bins() {
        const GridResource& lead = grid_->resources.front();
        const auto needs_lead = [&](Index cell) { return lead.weights[grid_->item_of[cell]] > 0; };
        std::vector<Index> numbers;
        std::vector<GridBin> kept;
        for (GridBin& bin : grid_->bins) {
            const bool is_bin = drafts_.front().is_in[numbers.size()] ||
                                (!bin.cells.empty() && std::ranges::none_of(bin.cells, needs_lead));
            numbers.push_back(is_bin ? static_cast<Index>(kept.size()) : none);
            for (const Index cell : bin.cells) grid_->bin_of[cell] = numbers.back();
            if (is_bin) kept.push_back(std::move(bin));
        }
        grid_->bins = std::move(kept);
        for (GridResource& resource : grid_->resources) {
            for (GridResource::Use& use : resource.uses) use.bin = numbers[use.bin];
            std::erase_if(resource.uses, [](GridResource::Use use) { return use.bin == none; });
        }
    }

    [[nodiscard]] bool has_weights() const {
        std::vector<bool> has_weight(grid_->items.size());
        for (const GridResource& resource : grid_->resources) {
            for (std::size_t item = 0; item < has_weight.size(); ++item) {
                const double weight = resource.weights[item];
                if (weight != 0 && !std::isnormal(weight)) return false;
                if (weight > 0) has_weight[item] = true;
            }
        }
        return 2 * std::ranges::count(has_weight, true) > std::ssize(has_weight);
    }

    const GivenModel* given_;
    BinGrid* grid_;
    std::vector<Draft> drafts_;
};

}  // namespace exactlift::detail::bins
