#include <pybind11/pybind11.h>

#include <string>

#include "convert.hpp"
#include "exactlift/core/errors.hpp"
#include "exactlift/profile/simd.hpp"

PYBIND11_MODULE(_core, module) {
    using namespace exactlift;
    const auto& limit =
        pybind11::register_exception<LimitError>(module, "LimitError", PyExc_ValueError);
    limit.attr("__module__") = "exactlift";
    limit.attr("__doc__") = "Work or numbers past a documented limit.";
    module.def("simd_path", [] { return std::string(name(simd_path())); });
    bindings::bind_lifting(module);
    bindings::bind_separation(module);
    bindings::bind_search(module);
    bindings::bind_explanations(module);
    bindings::bind_osi(module);
}
