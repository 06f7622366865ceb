#pragma once

#include "cutflow/core/arguments.hpp"
#include "cutflow/cuts/kinematics.hpp"

/// The usual ways for a statistic to get its inputs.
namespace cutflow::cuts {

using Missing = std::optional<FourVector>;

/// A stage from `double(ObjectList)`, on the lists of object_parameters().
template <class Evaluate>
Stage on_objects(const Arguments& arguments, Evaluate evaluate) {
  return each_event(arguments, [source = arguments.objects(), evaluate = std::move(evaluate)](
                                   const Event& event) mutable { return evaluate(source(event)); });
}

/// A stage from `double(ObjectList, const Missing&)`.
template <class Evaluate>
Stage on_objects_and_met(const Arguments& arguments, Evaluate evaluate) {
  return each_event(arguments,
                    [source = arguments.objects(), met = arguments.missing(), evaluate = std::move(evaluate)](
                        const Event& event) mutable { return evaluate(source(event), event.missing(met)); });
}

/// The same as a Module::statistic, for a function that keeps no state.
template <auto evaluate>
Stage statistic_of(Arguments& arguments) {
  if constexpr (std::is_invocable_v<decltype(evaluate), ObjectList>) {
    return on_objects(arguments, [](ObjectList objects) { return evaluate(objects); });
  } else {
    return on_objects_and_met(arguments, [](ObjectList objects, const Missing& met) { return evaluate(objects, met); });
  }
}

/// For a statistic that cannot do without a missing momentum. AEACuS runs a card that names none, and leaves the
/// value undefined; so do we, but the run says so.
inline Stage undefined_without_met(Arguments& arguments) {
  const NoticeSlot notice = arguments.context.notice("undefined, because the card gives it no missing momentum");
  return each_event(arguments, [notice](const Event& event) {
    event.note(notice);
    return undefined;
  });
}

inline Parameter required(Parameter parameter) {
  parameter.required = true;
  return parameter;
}

/// MHT, under the name "ht".
inline Parameter ht_parameter(std::string_view help) {
  return {.key = "MHT", .name = "ht", .type = ParameterType::value, .help = help, .refers_to = "MHT"};
}

/// A number from the card that must be finite and not negative.
inline double non_negative(const Arguments& arguments, std::string_view name) {
  const double value = arguments.number(name);
  if (!(value >= 0 && std::isfinite(value))) throw ArgumentError(name, "this must be a number of 0 or more.");
  return value;
}

/// The parameter "radius". Zero, which is how an AEACuS card spells DEFAULT, stands for 1.
inline double radius_argument(const Arguments& arguments) {
  const double radius = non_negative(arguments, "radius");
  return radius > 0 ? radius : 1;
}

}  // namespace cutflow::cuts
