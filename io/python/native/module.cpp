#include <filesystem>

#include "cutflow/core/error.hpp"
#include "cutflow/io/base/package_call.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/python/native/bindings.hpp"

namespace cutflow::python {
namespace {

void raise_as(const char* kind, const std::exception& error) {
  const nb::object type = nb::module_::import_("cutflow.errors").attr(kind);
  PyErr_SetObject(type.ptr(), words_of(without_credentials(error.what())).ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const UsageError& error) {
    raise_as("UsageError", error);
  } catch (const UserError& error) {
    raise_as("InputError", error);
  }
}

/// Files are written and read by the same Python and the same package that run the engine.
void use_own_python() {
  const nb::object encode = nb::module_::import_("os").attr("fsencode");
  const nb::object interpreter = nb::module_::import_("sys").attr("executable");
  if (interpreter.is_none()) return;
  const std::filesystem::path package = nb::bytes(encode(nb::module_::import_("cutflow").attr("__file__"))).c_str();
  use_python(nb::bytes(encode(interpreter)).c_str(), package.parent_path().parent_path());
}

}  // namespace
}  // namespace cutflow::python

NB_MODULE(_core, module) {  // NOLINT: the macro is nanobind's.
  // A notebook's last results are alive when the interpreter ends, which is no leak.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(cutflow::python::translate);
  module.attr("version") = CUTFLOW_VERSION;
  cutflow::python::use_own_python();
  cutflow::python::bind_runs(module);
  cutflow::python::bind_figures(module);
  cutflow::python::bind_solver(module);
}
