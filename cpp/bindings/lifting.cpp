#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "convert.hpp"
#include "exactlift/core/numbers.hpp"
#include "exactlift/lifting/lifter.hpp"
#include "exactlift/lifting/trace.hpp"
#include "exactlift/lifting/verify.hpp"

namespace exactlift::bindings {
namespace {

using Integers = Array<std::int64_t>;

/// The arguments of one call, copied from the tuples that _row.py and _lift.py build.
class Arguments {
public:
    Knapsack knapsack(const py::tuple& row) {
        knapsack_.clear();
        copy(row[0].cast<Integers>(), knapsack_.weights);
        knapsack_.capacity = row[1].cast<Weight>();
        if (!row[2].is_none()) copy(row[2].cast<Integers>(), knapsack_.upper);
        if (!row[3].is_none()) copy_indices("groups", row[3].cast<Integers>(), knapsack_.groups);
        return knapsack_.view();
    }

    Seed seed(const py::tuple& parts) {
        copy_indices("seed", parts[0].cast<Integers>(), items_);
        copy_indices("ones", parts[3].cast<Integers>(), ones_);
        Seed result{.items = items_, .rhs = parts[2].cast<std::optional<Value>>(), .ones = ones_};
        if (!parts[1].is_none()) result.coefficients = values(parts[1].cast<Integers>());
        if (!parts[4].is_none()) {
            copy_indices("order", parts[4].cast<Integers>(), order_);
            result.order = order_;
        }
        return result;
    }

    std::span<const Value> values(const Integers& array) {
        copy(array, values_);
        return values_;
    }

private:
    detail::OwnedKnapsack knapsack_;
    std::vector<Index> items_;
    std::vector<Value> values_;
    std::vector<Index> ones_;
    std::vector<Index> order_;
};

template <class Work>
decltype(auto) without_gil(const Work& work) {
    const py::gil_scoped_release release;
    return work();
}

py::tuple to_python(const Inequality& inequality) {
    return py::make_tuple(to_array(inequality.coefficients), inequality.rhs, inequality.maximal);
}

struct Scratch {
    Arguments arguments;
    bool ran_long = false;
    Lifter lifter{[this] {
        ran_long = true;
        poll_signals();
    }};
};

py::tuple lift_row(const py::tuple& row, const py::tuple& parts, int engine, int reduction,
                   int blocked) {
    // A thread's scratch is taken out while in use, so a signal handler can lift too. It is not
    // put back after a long call or an error, which may have left it large.
    thread_local std::unique_ptr<Scratch> spare;
    std::unique_ptr<Scratch> scratch = spare ? std::move(spare) : std::make_unique<Scratch>();
    const Knapsack knapsack = scratch->arguments.knapsack(row);
    const Seed seed = scratch->arguments.seed(parts);
    const LiftOptions options{.engine = static_cast<Engine>(engine),
                              .reduction = static_cast<Reduction>(reduction),
                              .blocked = static_cast<Blocked>(blocked)};
    py::tuple result =
        to_python(*without_gil([&] { return &scratch->lifter.lift(knapsack, seed, options); }));
    if (!scratch->ran_long) spare = std::move(scratch);
    return result;
}

py::tuple trace_row(const py::tuple& row, const py::tuple& parts, int blocked) {
    Arguments arguments;
    const Knapsack knapsack = arguments.knapsack(row);
    const Seed seed = arguments.seed(parts);
    const Trace result = without_gil(
        [&] { return trace(knapsack, seed, static_cast<Blocked>(blocked), poll_signals); });
    py::list steps;
    for (const Step& step : result.steps) {
        py::list states;
        for (const State state : step.states)
            states.append(py::make_tuple(state.weight, state.value));
        steps.append(py::make_tuple(step.item, static_cast<int>(step.direction), step.room,
                                    step.coefficient, step.rhs, states));
    }
    return py::make_tuple(steps, to_python(result.inequality));
}

py::tuple verify_row(const py::tuple& row, const Integers& values, Value rhs) {
    Arguments arguments;
    const Knapsack knapsack = arguments.knapsack(row);
    const auto coefficients = arguments.values(values);
    const Certificate result =
        without_gil([&] { return verify(knapsack, coefficients, rhs, poll_signals); });
    return py::make_tuple(result.valid, result.witness, result.facet, result.points);
}

py::tuple scale_row(const Array<double>& weights, double capacity) {
    const IntegerRow row = to_integers(view(weights), capacity);
    return py::make_tuple(to_array(row.weights), row.capacity);
}

double round_capacity(double capacity) {
    detail::check_real(capacity);
    return detail::round_capacity(capacity, relative_tolerance * capacity);
}

}  // namespace

void bind_lifting(py::module_& module) {
    module.def("lift", lift_row);
    module.def("trace", trace_row);
    module.def("verify", verify_row);
    module.def("to_integers", scale_row);
    module.def("round_capacity", round_capacity);
}

}  // namespace exactlift::bindings
