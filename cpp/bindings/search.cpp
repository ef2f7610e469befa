#include "exactlift/search/search.hpp"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "convert.hpp"
#include "lp.hpp"
#include "pack.hpp"

namespace exactlift::bindings {
namespace {

using Reals = Array<double>;

/// The GIL is released while it works, so it needs a lock of its own.
struct GuardedSearch {
    GuardedSearch(const Model& model, const Objective& objective, const SearchOptions& options,
                  const detail::Switches& off, const detail::LpSolver& lp_solver)
        : search(model, objective, options, off, lp_solver) {}

    /// Refuses rather than waits, because the holder may be a caller further up this very stack.
    [[nodiscard]] auto claim() {
        if (busy.exchange(true)) throw std::runtime_error("this search is already running");
        const auto release = [](std::atomic<bool>* flag) { *flag = false; };
        return std::unique_ptr<std::atomic<bool>, decltype(release)>(&busy, release);
    }

    detail::Search search;
    std::atomic<bool> busy = false;
};

std::vector<double> copied(const Reals& array) {
    return {array.data(), array.data() + array.size()};
}

std::unique_ptr<GuardedSearch> make_search(const Array<std::int64_t>& indptr,
                                           const Array<std::int64_t>& indices,
                                           const std::vector<Reals>& arrays,
                                           const Array<std::uint8_t>& integer,
                                           const py::dict& given) {
    std::vector<std::int64_t> starts;
    std::vector<Index> columns;
    std::vector<std::uint8_t> is_integer;
    copy(indptr, starts);
    copy_indices("matrix indices", indices, columns);
    copy(integer, is_integer);
    std::vector<std::vector<double>> reals;
    reals.reserve(arrays.size());
    for (const Reals& array : arrays) reals.push_back(copied(array));
    const Objective objective{reals.at(5), given["offset"].cast<double>(),
                              given["maximize"].cast<bool>()};
    const Model model{starts,   columns,  reals[0], reals[1],
                      reals[2], reals[3], reals[4], is_integer};
    const SearchOptions options{.time_limit = given["time_limit"].cast<double>(),
                                .gap = given["gap"].cast<double>(),
                                .absolute_gap = given["absolute_gap"].cast<double>(),
                                .cutoff = given["cutoff"].cast<std::optional<double>>(),
                                .tolerance = given["tolerance"].cast<double>(),
                                .threads = given["threads"].cast<int>()};
    const auto off = given["off"].cast<detail::Switches>();
    const detail::LpSolver lp_solver = as_lp_solver(given["lp"]);
    const py::gil_scoped_release release;
    return std::make_unique<GuardedSearch>(model, objective, options, off, lp_solver);
}

py::tuple to_python(const Outcome& outcome) {
    const py::object x = outcome.objective ? py::object(to_array(outcome.x)) : py::none();
    return py::make_tuple(std::string(name(outcome.status)), outcome.reason, x, outcome.objective,
                          outcome.bound, outcome.nodes, outcome.seconds, outcome.structure);
}

/// Runs Python code from the search. Returns whether it asks for a stop, as Ctrl-C does.
template <class Call>
bool interrupts(const Call& call) {
    const py::gil_scoped_acquire gil;
    try {
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
        return call();
    } catch (const py::error_already_set& error) {
        if (!error.matches(PyExc_KeyboardInterrupt)) throw;
        return true;
    }
}

py::tuple run(GuardedSearch& guarded, double seconds, const py::object& should_stop,
              const py::object& progress) {
    const auto claim = guarded.claim();
    bool stop = false;
    detail::Slice slice{seconds};
    slice.should_stop = [&](double seconds_needed) {
        return stop || interrupts([&] {
                   return !should_stop.is_none() && py::bool_(should_stop(seconds_needed));
               });
    };
    if (!progress.is_none()) {
        slice.progress = [&](const Outcome& outcome) {
            stop = interrupts([&] {
                progress(to_python(outcome));
                return false;
            });
        };
    }
    Outcome outcome;
    {
        const py::gil_scoped_release release;
        outcome = guarded.search.run(slice);
    }
    return to_python(outcome);
}

int suitability(const GuardedSearch& guarded) {
    return static_cast<int>(guarded.search.suitability());
}

bool offer(GuardedSearch& guarded, const Reals& x) {
    const auto claim = guarded.claim();
    return guarded.search.offer(view(x));
}

py::tuple fixings(GuardedSearch& guarded) {
    const auto claim = guarded.claim();
    std::vector<std::int64_t> columns;
    std::vector<double> values;
    for (const auto [column, value] : guarded.search.fixings()) {
        columns.push_back(column);
        values.push_back(value);
    }
    return py::make_tuple(to_array(columns), to_array(values));
}

py::object lend(GuardedSearch& guarded) {
    const auto claim = guarded.claim();
    const auto loan = guarded.search.method().lend();
    return loan ? py::object(py::make_tuple(loan->number, to_array(loan->words))) : py::none();
}

py::object work_on(GuardedSearch& guarded, const Array<std::int64_t>& parcel, double seconds) {
    const auto claim = guarded.claim();
    detail::Words words;
    copy(parcel, words);
    {
        const py::gil_scoped_release release;
        const auto start = detail::Clock::now();
        detail::StopCheck stop([&] { return detail::seconds_since(start) >= seconds; });
        words = guarded.search.method().work_on(words, stop);
    }
    return to_array(words);
}

void settle(GuardedSearch& guarded, std::int64_t number, const Array<std::int64_t>& answer) {
    const auto claim = guarded.claim();
    guarded.search.method().settle(number, view(answer));
}

void recall(GuardedSearch& guarded, std::int64_t number) {
    const auto claim = guarded.claim();
    guarded.search.method().recall(number);
}

bool is_lent(GuardedSearch& guarded, std::int64_t number) {
    const auto claim = guarded.claim();
    return guarded.search.method().is_lent(number);
}

detail::Statistics statistics(GuardedSearch& guarded) {
    const auto claim = guarded.claim();
    return guarded.search.statistics();
}

}  // namespace

void bind_search(py::module_& module) {
    module.def("pack", pack_sizes);
    module.attr("MAX_PACKED_ITEMS") = max_packed_items;
    py::class_<GuardedSearch>(module, "Search")
        .def(py::init(&make_search))
        .def("run", run)
        .def("suitability", suitability)
        .def("offer", offer)
        .def("fixings", fixings)
        .def("lend", lend)
        .def("work_on", work_on)
        .def("settle", settle)
        .def("recall", recall)
        .def("is_lent", is_lent)
        .def("statistics", statistics);
}

}  // namespace exactlift::bindings
