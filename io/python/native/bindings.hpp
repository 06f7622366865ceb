#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <memory>

/// The module cutflow._core. Its types are declared in ../cutflow/_core.pyi.
namespace cutflow::python {

namespace nb = nanobind;

void bind_runs(nb::module_& module);
void bind_figures(nb::module_& module);
void bind_solver(nb::module_& module);

/// Paths and messages need not be UTF-8, so they cross as bytes.
inline std::string text_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes bytes_of(std::string_view text) { return nb::bytes(text.data(), text.size()); }

/// The same for a label, in which a stray byte may as well be replaced.
inline nb::str words_of(std::string_view text) {
  return nb::steal<nb::str>(PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace"));
}

/// A NumPy array that takes over the numbers.
template <class T>
nb::object array_of(std::vector<T> numbers) {
  auto* held = new std::vector<T>(std::move(numbers));
  const nb::capsule owner(held, [](void* gone) noexcept { delete static_cast<std::vector<T>*>(gone); });
  held->reserve(1);  // NumPy wants an address even for no numbers.
  return nb::cast(nb::ndarray<nb::numpy, T>(held->data(), {held->size()}, owner));
}

}  // namespace cutflow::python
