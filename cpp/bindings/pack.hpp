#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "convert.hpp"
#include "exactlift/search/pack.hpp"

namespace exactlift::bindings {

/// `sizes` holds the rows, and `apart` the pairs, one after the other. Ctrl-C gives the packing so
/// far.
inline py::tuple pack_sizes(
    const Array<double>& sizes, const Array<std::int64_t>& counts,
    const std::vector<std::tuple<std::vector<double>, double, std::int64_t>>& bin_types,
    const Array<std::int64_t>& apart, double time_limit, double gap) {
    std::vector<double> own_sizes;
    std::vector<std::int64_t> own_counts;
    std::vector<Index> ends;
    copy(sizes, own_sizes);
    copy(counts, own_counts);
    copy_indices("apart", apart, ends);
    std::vector<std::pair<Index, Index>> pairs;
    for (std::size_t at = 1; at < ends.size(); at += 2) pairs.emplace_back(ends[at - 1], ends[at]);
    std::vector<VectorBinType> types;
    types.reserve(bin_types.size());
    for (const auto& [capacity, cost, available] : bin_types)
        types.push_back({capacity, cost, available});
    const auto is_interrupted = [] {
        try {
            poll_signals();
            return false;
        } catch (const py::error_already_set& error) {
            const py::gil_scoped_acquire gil;
            if (!error.matches(PyExc_KeyboardInterrupt)) throw;
            return true;
        }
    };
    Packing packing;
    {
        const py::gil_scoped_release release;
        packing = detail::bins::pack_rows(own_sizes, types,
                                          {own_counts, pairs, time_limit, gap, is_interrupted});
    }
    return py::make_tuple(std::string(name(packing.status)), packing.reason, packing.bins,
                          packing.types, packing.cost, packing.bound);
}

}  // namespace exactlift::bindings
