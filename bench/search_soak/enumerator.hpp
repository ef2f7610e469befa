#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "small_models.hpp"

namespace soak {

struct Point {
    Whole cost = 0;
    std::vector<Whole> values;
};

inline Whole cost_of(const WholeModel& model, std::span<const Whole> values) {
    Whole cost = 0;
    for (std::size_t at = 0; at < values.size(); ++at) cost += model.columns[at].cost * values[at];
    return cost;
}

inline bool satisfies(const WholeModel& model, std::span<const Whole> values) {
    for (std::size_t at = 0; at < values.size(); ++at) {
        const WholeColumn& column = model.columns[at];
        if (values[at] < column.lower || (values[at] > column.upper && !column.hides_upper))
            return false;
    }
    return std::ranges::all_of(model.rows, [&](const WholeRow& row) {
        Whole activity = 0;
        for (const auto& [column, coefficient] : row.terms)
            activity += coefficient * values[column];
        return row.lower <= activity && activity <= row.upper;
    });
}

/// Lists every whole point of a model. It turns back only where a row can no longer be met.
class Enumerator {
public:
    explicit Enumerator(const WholeModel& model)
        : model_(&model),
          entries_(model.columns.size()),
          reach_(model.rows.size()),
          values_(model.columns.size()) {
        for (std::size_t row = 0; row < model.rows.size(); ++row) {
            for (const auto& [column, coefficient] : model.rows[row].terms) {
                entries_[column].emplace_back(row, coefficient);
            }
        }
        for (std::size_t at = 0; at < values_.size(); ++at)
            move(at, model.columns[at].lower, model.columns[at].upper, 1);
    }

    /// Fills `points`, cheapest first. Gives up on a model with too many.
    bool list(std::vector<Point>& points) {
        points.clear();
        visit(0, points);
        std::ranges::sort(points, {}, &Point::cost);
        return visits_ <= most_visits;
    }

private:
    static constexpr int most_visits = 50'000;

    /// Adds or takes away a column's range. Returns whether its rows can still be met.
    bool move(std::size_t column, Whole lower, Whole upper, Whole sign) {
        for (const auto& [row, coefficient] : entries_[column]) {
            reach_[row].first += sign * std::min(coefficient * lower, coefficient * upper);
            reach_[row].second += sign * std::max(coefficient * lower, coefficient * upper);
        }
        return std::ranges::all_of(entries_[column], [&](const auto& entry) {
            const WholeRow& row = model_->rows[entry.first];
            return reach_[entry.first].first <= row.upper &&
                   reach_[entry.first].second >= row.lower;
        });
    }

    void visit(std::size_t at, std::vector<Point>& points) {
        if (++visits_ > most_visits) return;
        if (at == values_.size()) {
            if (satisfies(*model_, values_)) points.push_back({cost_of(*model_, values_), values_});
            return;
        }
        const WholeColumn& column = model_->columns[at];
        move(at, column.lower, column.upper, -1);
        for (Whole value = column.lower; value <= column.upper; ++value) {
            values_[at] = value;
            if (move(at, value, value, 1)) visit(at + 1, points);
            move(at, value, value, -1);
        }
        move(at, column.lower, column.upper, 1);
    }

    const WholeModel* model_;
    std::vector<std::vector<std::pair<std::size_t, Whole>>> entries_;
    std::vector<std::pair<Whole, Whole>> reach_;
    std::vector<Whole> values_;
    int visits_ = 0;
};

}  // namespace soak
