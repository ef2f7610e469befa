// The private module exactlift._parser: MPS and LP text to arrays.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iterator>
#include <numeric>
#include <string>

#include <vector>

#include "lp.hpp"
#include "mps.hpp"

namespace {

namespace py = pybind11;
using namespace exactlift::files;

template <class Item, class Field>
py::array_t<Field> field_array(const std::vector<Item>& items, Field Item::* field) {
    py::array_t<Field> array(std::ssize(items));
    std::ranges::transform(items, array.mutable_data(), field);
    return array;
}

/// The entries as compressed sparse rows: (indptr, indices, data).
py::tuple sparse_rows(const Model& model) {
    std::vector<std::int64_t> next(model.rows.size() + 1);
    for (const Entry& entry : model.entries) ++next[entry.row + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    const py::array_t<std::int64_t> indptr(std::ssize(next), next.data());
    py::array_t<std::int64_t> indices(std::ssize(model.entries));
    py::array_t<double> data(std::ssize(model.entries));
    std::int64_t* const columns = indices.mutable_data();
    double* const values = data.mutable_data();
    for (const Entry& entry : model.entries) {
        const std::int64_t at = next[entry.row]++;
        columns[at] = entry.column;
        values[at] = entry.value;
    }
    return py::make_tuple(indptr, indices, data);
}

py::str to_str(Text text) {
    return {std::string(text)};
}

template <class Range, class Name>
py::list to_list(const Range& items, Name name_of) {
    py::list list(items.size());
    for (std::size_t at = 0; at < items.size(); ++at)
        list[at] = to_str(std::invoke(name_of, items[at]));
    return list;
}

py::dict parse(const py::bytes& bytes, const std::string& format) {
    const auto file = static_cast<Text>(bytes);
    Model model;
    try {
        const py::gil_scoped_release unlocked;
        model = format == "mps" ? read_mps(file) : read_lp(file);
    } catch (const Refusal& refusal) {
        throw py::value_error(located(file, refusal.where, refusal.what()));
    }
    py::dict parts;
    parts["name"] = to_str(model.name);
    parts["objective_name"] = to_str(model.objective_name);
    parts["maximise"] = model.maximise;
    parts["constant"] = model.constant;
    parts["matrix"] = sparse_rows(model);
    model.entries = std::vector<Entry>();
    parts["row_lower"] = field_array(model.rows, &Row::lower);
    parts["row_upper"] = field_array(model.rows, &Row::upper);
    parts["costs"] = field_array(model.columns, &Column::cost);
    parts["col_lower"] = field_array(model.columns, &Column::lower);
    parts["col_upper"] = field_array(model.columns, &Column::upper);
    parts["integer"] = field_array(model.columns, &Column::integer);
    model.columns = std::vector<Column>();
    parts["row_names"] = to_list(model.rows, &Row::name);
    parts["column_names"] = to_list(model.column_names.all(), std::identity{});
    parts["remarks"] = to_list(model.remarks.messages(file), std::identity{});
    return parts;
}

}  // namespace

PYBIND11_MODULE(_parser, module) {
    module.def("parse", &parse);
}
