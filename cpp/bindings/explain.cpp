#include <pybind11/pybind11.h>

#include <cstdint>
#include <string>
#include <vector>

#include "convert.hpp"
#include "exactlift/search/explain/infeasibility.hpp"
#include "exactlift/search/explain/loads.hpp"

namespace exactlift::bindings {
namespace {

namespace explain = detail::explain;

/// A model whose arrays come in the order of `Model`. It is used with the GIL held.
class HeldModel {
public:
    explicit HeldModel(const py::tuple& arrays) : indptr_(arrays[0]), integer_(arrays[7]) {
        copy_indices("matrix indices", Array<std::int64_t>(arrays[1]), indices_);
        for (std::size_t at = 2; at < 7; ++at) reals_.emplace_back(arrays[at]);
    }

    [[nodiscard]] Model model() const {
        return {view(indptr_),   indices_,        view(reals_[0]), view(reals_[1]),
                view(reals_[2]), view(reals_[3]), view(reals_[4]), view(integer_)};
    }

private:
    Array<std::int64_t> indptr_;
    Array<std::uint8_t> integer_;
    std::vector<Index> indices_;
    std::vector<Array<double>> reals_;
};

py::object find_cause(const py::tuple& arrays, double tolerance, const py::function& row_label,
                      const py::function& column_label) {
    const HeldModel held(arrays);
    const explain::Labels labels{[&](Index at) { return row_label(at).cast<std::string>(); },
                                 [&](Index at) { return column_label(at).cast<std::string>(); }};
    const auto cause = explain::find_cause(held.model(), tolerance, labels);
    return cause ? py::object(py::make_tuple(cause->text, cause->remedy, to_array(cause->rows)))
                 : py::none();
}

py::list loads(const py::tuple& arrays, const Array<double>& x) {
    const HeldModel held(arrays);
    py::list result;
    for (const explain::Load& load : explain::loads_of(held.model(), view(x))) {
        py::list columns;
        py::list amounts;
        for (const auto [column, amount] : load.items) {
            columns.append(column);
            amounts.append(amount);
        }
        result.append(py::make_tuple(load.row, load.used, load.capacity, columns, amounts));
    }
    return result;
}

}  // namespace

void bind_explanations(py::module_& module) {
    module.def("find_cause", find_cause);
    module.def("loads", loads);
    module.attr("NO_SIMPLE_CAUSE") = std::string(explain::no_simple_cause);
}

}  // namespace exactlift::bindings
