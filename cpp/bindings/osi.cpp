// Copies a model out of CBC's C interface. From Python that takes several calls per row, which
// costs more than separating it. The caller passes the functions' addresses, so nothing links to
// CBC.

#include <pybind11/pybind11.h>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "convert.hpp"

namespace exactlift::bindings {
namespace {

template <class Result, class... Indices>
auto find(const py::dict& functions, const char* name) {
    return std::bit_cast<Result (*)(void*, Indices...)>(functions[name].cast<std::uintptr_t>());
}

py::tuple read_osi(std::uintptr_t address, const py::dict& functions, int max_rows) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    void* const osi = std::bit_cast<void*>(address);
    const auto length = find<int, int>(functions, "getRowNz");
    const auto columns_of = find<const int*, int>(functions, "getRowIndices");
    const auto values_of = find<const double*, int>(functions, "getRowCoeffs");
    const auto rhs_of = find<double, int>(functions, "getRowRHS");
    const auto sense_of = find<char, int>(functions, "getRowSense");
    const auto is_integer = find<int, int>(functions, "isInteger");

    std::vector<std::int64_t> indptr{0};
    std::vector<std::int64_t> indices;
    std::vector<double> data;
    std::vector<double> lower;
    std::vector<double> upper;
    const int rows = std::min(max_rows, find<int>(functions, "getNumRows")(osi));
    for (int row = 0; row < rows; ++row) {
        if (const int count = length(osi, row); count > 0) {
            const int* const columns = columns_of(osi, row);
            const double* const values = values_of(osi, row);
            indices.insert(indices.end(), columns, columns + count);
            data.insert(data.end(), values, values + count);
        }
        indptr.push_back(std::ssize(indices));
        // A ranged row ('R') shows only its upper side here.
        const char sense = sense_of(osi, row);
        const double rhs = rhs_of(osi, row);
        lower.push_back(sense == 'G' || sense == 'E' ? rhs : -infinity);
        upper.push_back(sense == 'L' || sense == 'E' || sense == 'R' ? rhs : infinity);
    }
    const auto size = static_cast<std::size_t>(find<int>(functions, "getNumCols")(osi));
    std::vector<std::uint8_t> integer(size);
    for (std::size_t column = 0; column < size; ++column) {
        integer[column] = is_integer(osi, static_cast<int>(column)) != 0 ? 1 : 0;
    }
    const auto bounds = [&](const char* name) {
        return to_array(std::span(find<const double*>(functions, name)(osi), size));
    };
    return py::make_tuple(to_array(indptr), to_array(indices), to_array(data), to_array(lower),
                          to_array(upper), bounds("getColLower"), bounds("getColUpper"),
                          to_array(integer));
}

}  // namespace

void bind_osi(py::module_& module) {
    module.def("read_osi", read_osi);
}

}  // namespace exactlift::bindings
