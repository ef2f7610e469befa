#pragma once

// Lets the search have its LPs solved in Python.

#include <pybind11/pybind11.h>

#include <memory>
#include <tuple>
#include <utility>

#include "convert.hpp"
#include "exactlift/search/prices/lp_solver.hpp"

namespace exactlift::bindings {

/// It may be copied and dropped without the GIL.
inline std::shared_ptr<py::object> shared(py::object object) {
    return {new py::object(std::move(object)), [](const py::object* own) {
                const py::gil_scoped_acquire gil;
                delete own;
            }};
}

/// `make` takes a model's arrays, and gives an object like `BoxedLp`.
inline detail::LpAnswer solve_in_python(const py::object& make, py::object& lp,
                                        const detail::GivenModel& model, const detail::Box& box,
                                        double cutoff) {
    if (lp.is_none()) {
        const Model rows = model.matrix();
        lp = make(to_array(rows.indptr), to_array(rows.indices), to_array(rows.data),
                  to_array(rows.row_lower), to_array(rows.row_upper), to_array(model.costs()));
    }
    const auto [status, x, prices] =
        lp.attr("solve")(to_array(box.lower), to_array(box.upper), cutoff)
            .cast<std::tuple<int, Array<double>, Array<double>>>();
    detail::LpAnswer answer{static_cast<detail::LpStatus>(status)};
    copy(x, answer.x);
    copy(prices, answer.prices);
    return answer;
}

inline detail::LpSolver as_lp_solver(const py::object& make) {
    if (make.is_none()) return {};
    return [make = shared(make)](const detail::GivenModel& model) -> detail::Lp {
        const py::gil_scoped_acquire gil;
        return [make, lp = shared(py::none()), &model](const detail::Box& box, double cutoff) {
            const py::gil_scoped_acquire again;
            try {
                return solve_in_python(*make, *lp, model, box, cutoff);
            } catch (const py::error_already_set& error) {
                if (!error.matches(PyExc_KeyboardInterrupt)) throw;
                PyErr_SetInterrupt();  // for the search to see at its next look
                return detail::LpAnswer{detail::LpStatus::unfinished};
            }
        };
    };
}

}  // namespace exactlift::bindings
