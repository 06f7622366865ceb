// The types of sums and boosts of four-momenta.

#include "cutflow/cards/bind/absences.hpp"
#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {

RecordType sum_type(const std::vector<const RecordType*>& terms) {
  RecordType sum{.absences = absences_of_built({}), .is_sum = true};
  for (const RecordType* term : terms) {
    sum.may_be_absent |= term->may_be_absent;
    sum.holds_missing |= term->holds_missing;
    add_absences_of_member(sum.absences, term->absences);
  }
  return sum;
}

RecordType transverse_vector_type() {
  RecordType vector = sum_type({});
  vector.may_be_absent = vector.is_missing = vector.holds_missing = true;
  return vector;
}

const Bound* bind_boost(Binder& binder, const Expr& call) {
  check_arguments(call, 2, 2);
  const Operands vectors =
      binder.bind_each(2, [&](std::size_t i) { return bind_one_object(binder, call, call.parts[i]); });
  if (const Bound* missing = binder.missing_among(vectors)) return missing;
  RecordType boosted = sum_type({vectors[0]->type.object.get()});
  boosted.may_be_absent = true;
  // Each component of the result rests on all components of both.
  for (const Bound* vector : vectors) {
    const RecordType& given = *vector->type.object;
    for (const char* component : {"px", "pz", "energy"}) {
      if (const Bound* absent = absent_quantity(binder, given, component, *vector->syntax)) return absent;
      const auto absent = given.absences.find(component);
      if (absent == given.absences.end()) continue;
      for (const std::string_view key : text::words("pt eta abs_eta phi signed_phi energy px py pz et rapidity"))
        boosted.absences.emplace(key, absent->second);
    }
  }
  return binder.make({Op::boost, Type::of_object(std::move(boosted)), &call, vectors});
}

const Bound* bind_vector(Binder& binder, const Expr& call) {
  check_arguments(call, 2, 4);
  Operands parts =
      binder.bind_each(call.parts.size(), [&](std::size_t i) { return bind_number(binder, call.parts[i]); });
  if (const Bound* missing = binder.missing_among(parts)) return missing;
  if (parts.size() == 2) parts.push_back(binder.constant(call, {0}));
  if (parts.size() == 3) parts.push_back(apply_function(binder, *binder.registry.function_named("norm"), parts, call));
  RecordType vector = sum_type({});
  vector.may_be_absent = true;
  return binder.make(
      {Op::four_vector, Type::of_object(std::move(vector)), &call, {parts[3], parts[0], parts[1], parts[2]}});
}

std::optional<RecordType> vector_arithmetic(Binder& binder, const Function& function, const Operands& arguments) {
  std::vector<const RecordType*> vectors;
  for (const Bound* argument : arguments) {
    if (argument->type.is_object()) vectors.push_back(argument->type.object.get());
  }
  if (!binder.card.dialect.has_object_formulas || vectors.empty()) return std::nullopt;
  const Type &a = arguments.front()->type, &b = arguments.back()->type;
  if (function.role == Role::add) return vectors.size() == 2 ? std::optional(sum_type(vectors)) : std::nullopt;

  // A missing momentum is a number too, so it may be the factor of an object.
  const bool has_plain_object = a.kind == Type::Kind::object || b.kind == Type::Kind::object;
  const bool is_difference = function.role == Role::subtract && vectors.size() == arguments.size();
  const bool is_multiple =
      function.role == Role::multiply && (a.is_number() != b.is_number() || (!has_plain_object && vectors.size() == 1));
  const bool is_fraction = function.role == Role::divide && a.is_object() && b.is_number();
  if (!is_difference && !is_multiple && !is_fraction) return std::nullopt;
  if (!is_difference) {
    const bool first_is_scaled = a.kind == Type::Kind::object || (!has_plain_object && a.is_object());
    expect_number(binder, *arguments[first_is_scaled ? 1 : 0]);
  }
  RecordType result = sum_type(vectors);
  result.may_be_absent = true;
  return result;
}

}  // namespace cutflow::cards::bind
