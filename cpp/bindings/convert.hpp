#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <vector>

#include "exactlift/core/errors.hpp"
#include "exactlift/core/knapsack.hpp"

namespace exactlift::bindings {

namespace py = pybind11;

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::span<const T> view(const Array<T>& array) {
    return {array.data(), static_cast<std::size_t>(array.size())};
}

/// Work without the GIL runs on copies, so that no other thread can change what was checked.
template <class T>
void copy(const Array<T>& array, std::vector<T>& out) {
    out.assign(array.data(), array.data() + array.size());
}

inline void copy_indices(const char* name, const Array<std::int64_t>& array,
                         std::vector<Index>& out) {
    const auto wide = view(array);
    out.resize(wide.size());
    std::int64_t lost = 0;
    for (std::size_t at = 0; at < wide.size(); ++at) {
        out[at] = static_cast<Index>(wide[at]);
        lost |= wide[at] ^ out[at];
    }
    if (lost == 0) return;
    const auto bad = std::mismatch(wide.begin(), wide.end(), out.begin()).first;
    detail::reject(name, "[", bad - wide.begin(), "] is ", *bad, ", which is out of range");
}

template <class Range>
auto to_array(const Range& values) {
    Array<typename Range::value_type> array(std::ssize(values));
    std::ranges::copy(values, array.mutable_data());
    return array;
}

/// Lets Ctrl-C stop work that runs without the GIL.
inline void poll_signals() {
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
}

void bind_lifting(py::module_& module);
void bind_separation(py::module_& module);
void bind_search(py::module_& module);
void bind_explanations(py::module_& module);
void bind_osi(py::module_& module);

}  // namespace exactlift::bindings
