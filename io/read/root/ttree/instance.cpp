#include "cutflow/io/read/root/ttree/instance.hpp"

#include "cutflow/core/text.hpp"

namespace cutflow::root {
namespace {

const Instance::Value* member_of(const Instance& instance, std::string_view name, Member::Kind kind) {
  for (const Instance::Value& value : instance.members) {
    const Member& member = *value.member;
    if (member.kind == kind && member.name == name) return &value;
  }
  return nullptr;
}

template <class T>
T number_in(const Instance::Value& value) {
  T number = 0;
  value.member->encoding.decode(static_cast<const char*>(value.data), {&number, 1});
  return number;
}

}  // namespace

std::int64_t Instance::integer(std::string_view name) const {
  const Value* value = member_of(*this, name, Member::Kind::number);
  if (value == nullptr) damaged("an object of class " + text::quoted(class_name) + " lacks " + text::quoted(name));
  if (value->member->encoding.is_integer()) return number_in<std::int64_t>(*value);
  // Early releases count entries in doubles.
  const auto count = number_in<double>(*value);
  return count > -1e18 && count < 1e18 ? static_cast<std::int64_t>(count) : -1;
}

double Instance::real(std::string_view name, double otherwise) const {
  const Value* value = member_of(*this, name, Member::Kind::number);
  return value == nullptr ? otherwise : number_in<double>(*value);
}

std::string_view Instance::text(std::string_view name) const {
  const Value* value = member_of(*this, name, Member::Kind::string);
  return value == nullptr ? Bytes() : Bytes(static_cast<const char*>(value->data), value->size);
}

const Instance* Instance::object(std::string_view name) const {
  const Value* value = member_of(*this, name, Member::Kind::object);
  return value == nullptr ? nullptr : static_cast<const Instance*>(value->data);
}

std::span<const Instance* const> Instance::list(std::string_view name) const {
  const Instance* collection = object(name);
  return collection == nullptr ? std::span<const Instance* const>() : collection->items;
}

std::vector<std::int64_t> Instance::integers(std::string_view name) const {
  const Value* value = member_of(*this, name, Member::Kind::array);
  if (value == nullptr) return {};
  std::vector<std::int64_t> values(value->size / value->member->width);
  value->member->encoding.decode(static_cast<const char*>(value->data), values);
  return values;
}

}  // namespace cutflow::root
