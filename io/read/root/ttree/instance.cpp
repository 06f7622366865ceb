#include "cutflow/io/read/root/ttree/instance.hpp"

#include "cutflow/core/text.hpp"

namespace cutflow::root {
namespace {

template <class T>
const T* member_of(const Instance& instance, std::string_view name) {
  for (const auto& member : instance.members) {
    if (member.first == name) return std::get_if<T>(&member.second);
  }
  return nullptr;
}

}  // namespace

std::int64_t Instance::integer(std::string_view name) const {
  if (const auto* whole = member_of<std::int64_t>(*this, name)) return *whole;
  // Early releases count entries in doubles.
  const auto* value = member_of<double>(*this, name);
  if (value == nullptr) damaged("an object of class " + text::quoted(class_name) + " lacks " + text::quoted(name));
  return *value > -1e18 && *value < 1e18 ? static_cast<std::int64_t>(*value) : -1;
}

double Instance::real(std::string_view name, double otherwise) const {
  const auto* value = member_of<double>(*this, name);
  return value == nullptr ? otherwise : *value;
}

std::string_view Instance::text(std::string_view name) const {
  const auto* value = member_of<Bytes>(*this, name);
  return value == nullptr ? Bytes() : *value;
}

const Instance* Instance::object(std::string_view name) const {
  const auto* value = member_of<const Instance*>(*this, name);
  return value == nullptr ? nullptr : *value;
}

std::span<const Instance* const> Instance::list(std::string_view name) const {
  const Instance* collection = object(name);
  return collection == nullptr ? std::span<const Instance* const>() : collection->items;
}

std::vector<std::int64_t> Instance::integers(std::string_view name) const {
  const auto* array = member_of<StoredArray>(*this, name);
  if (array == nullptr) return {};
  const Encoding encoding{array->type};
  std::vector<std::int64_t> values(array->bytes.size() / encoding.width());
  encoding.decode(array->bytes.data(), values);
  return values;
}

}  // namespace cutflow::root
