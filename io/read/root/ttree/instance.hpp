#pragma once

#include <variant>
#include <vector>

#include "cutflow/io/read/root/numbers.hpp"

namespace cutflow::root {

/// An array, left as the file has it until someone needs it.
struct StoredArray {
  NumberType type;
  Bytes bytes;
};

/// An object from a file, with the members of its class and of its bases by name.
struct Instance {
  using Value = std::variant<std::int64_t, double, Bytes, StoredArray, const Instance*>;

  std::string_view class_name;
  std::vector<std::pair<std::string_view, Value>> members;
  std::vector<const Instance*> items;  ///< Of a TList or a TObjArray. Any may be null.
  Bytes raw;                           ///< Of an object whose class is not read member by member.

  /// Its absence is an error.
  std::int64_t integer(std::string_view name) const;
  double real(std::string_view name, double otherwise) const;
  /// These are empty or null where there is no such member.
  std::string_view text(std::string_view name) const;
  const Instance* object(std::string_view name) const;
  std::span<const Instance* const> list(std::string_view name) const;
  std::vector<std::int64_t> integers(std::string_view name) const;
};

}  // namespace cutflow::root
