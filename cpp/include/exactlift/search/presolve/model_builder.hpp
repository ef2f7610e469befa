#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "exactlift/rows/model.hpp"
#include "exactlift/search/presolve/given_model.hpp"

namespace exactlift::detail {

/// Builds a model that is derived from another. Each row and column says which one of the other's
/// it comes from, so that messages use the modeller's numbers.
class ModelBuilder {
public:
    explicit ModelBuilder(const GivenModel& source) : source_(&source) {}

    /// Returns its number.
    Index add_column(Index from, const Column& column, double cost) {
        col_lower_.push_back(column.lower);
        col_upper_.push_back(column.upper);
        integer_.push_back(column.integer ? 1 : 0);
        costs_.push_back(cost);
        numbers_.columns.push_back(source_->column_number(from));
        return static_cast<Index>(costs_.size()) - 1;
    }

    void add_term(Index column, double coefficient) {
        indices_.push_back(column);
        data_.push_back(coefficient);
    }

    /// Of the terms since the last row.
    void end_row(Index from, double lower, double upper) {
        indptr_.push_back(std::ssize(indices_));
        row_lower_.push_back(lower);
        row_upper_.push_back(upper);
        numbers_.rows.push_back(source_->row_number(from));
    }

    /// `place` gives the new number of each of the source's columns. Each side moves outwards by
    /// `widening`.
    void copy_row(Index from, std::span<const Index> place, double widening = 0) {
        const Model matrix = source_->matrix();
        for (auto at = matrix.indptr[from]; at < matrix.indptr[from + 1]; ++at) {
            add_term(place[matrix.indices[at]], matrix.data[at]);
        }
        end_row(from, matrix.row_lower[from] - widening, matrix.row_upper[from] + widening);
    }

    [[nodiscard]] GivenModel build(double offset) && {
        const Model model{indptr_,    indices_,   data_,      row_lower_,
                          row_upper_, col_lower_, col_upper_, integer_};
        return {model, std::move(costs_), offset, source_->tolerance(), std::move(numbers_)};
    }

private:
    const GivenModel* source_;
    std::vector<std::int64_t> indptr_{0};
    std::vector<Index> indices_;
    std::vector<double> data_;
    std::vector<double> row_lower_;
    std::vector<double> row_upper_;
    std::vector<double> col_lower_;
    std::vector<double> col_upper_;
    std::vector<std::uint8_t> integer_;
    std::vector<double> costs_;
    GivenModel::Numbers numbers_;
};

}  // namespace exactlift::detail
