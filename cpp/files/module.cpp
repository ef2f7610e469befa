// The private module exactlift._parser: MPS and LP text to arrays.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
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

/// Each name, followed by a newline. A million Python strings would outweigh the model.
std::string column_lines(const Model& model) {
    std::string lines;
    for (const Text name : model.column_names.all()) lines.append(name).push_back('\n');
    return lines;
}

/// Likewise. HiGHS gives unnamed rows the same names, so its reports and ours agree.
std::string row_lines(const Model& model) {
    std::string lines;
    for (std::size_t row = 0; row < model.rows.size(); ++row) {
        const Text name = model.rows[row].name;
        if (name.empty()) lines.append("HiGHS_R").append(std::to_string(row));
        lines.append(name).push_back('\n');
    }
    return lines;
}

bool repeats_a_line(Text lines) {
    for (Names seen; !lines.empty();)
        if (!seen.insert(take_line(lines)).second) return true;
    return false;
}

/// Reads the model, and takes from it all that points into the text.
Model read_text(const py::bytes& text, bool is_mps, py::dict& parts) {
    const auto file = static_cast<Text>(text);
    Model model;
    try {
        const py::gil_scoped_release unlocked;
        model = is_mps ? read_mps(file) : read_lp(file);
    } catch (const Refusal& refusal) {
        throw py::value_error(located(file, refusal.where, refusal.what()));
    }
    parts["name"] = std::string(model.name);
    parts["objective_name"] = std::string(model.objective_name);
    parts["remarks"] = model.remarks.messages(file);
    parts["column_lines"] = column_lines(model);
    model.column_names = {};
    const std::string lines = row_lines(model);
    parts["row_lines"] = lines;
    parts["repeats_a_row_name"] = !is_mps && repeats_a_line(lines);
    return model;
}

/// `load` returns the text, so that it can be freed before the arrays are made.
py::dict parse(const py::function& load, const std::string& format) {
    py::dict parts;
    Model model = read_text(load(), format == "mps", parts);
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
    return parts;
}

}  // namespace

PYBIND11_MODULE(_parser, module) {
    module.def("parse", &parse);
}
