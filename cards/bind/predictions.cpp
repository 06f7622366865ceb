// predict("name", inputs..., margin=false, output=0)

#include <fmt/format.h>

#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/models/classifiers/model.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

bool is_option_of_predict(const Expr& argument) { return is_one_of("margin output", argument.keyword); }

/// Null if the call does not give the option.
const Bound* option_named(const Expr& call, const Operands& arguments, std::string_view name) {
  const Bound* found = nullptr;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (!text::same_but_for_case(call.parts[i].keyword, name)) continue;
    if (found != nullptr) throw PlacedError(call.parts[i].keyword_where, fmt::format("'{}' is given twice.", name));
    if (!arguments[i]->constant)
      throw PlacedError(call.parts[i].where, fmt::format("'{}' must be the same in every event.", name));
    found = arguments[i];
  }
  return found;
}

bool wants_margin(const ModelDefinition& definition, const Bound* option) {
  if (option == nullptr) return false;
  if (!option->type.is_number() || (option->fixed() != 0 && option->fixed() != 1))
    throw PlacedError(option->where(), "'margin' is true or false.");
  if (option->fixed() == 1 && definition.model->signature().margins.empty())
    throw PlacedError(option->where(), fmt::format("{} is an ONNX model, which has no margin beside its outputs.",
                                                   text::quoted(definition.name)));
  return option->fixed() == 1;
}

std::size_t chosen_output(const Prediction& prediction, const Bound& option) {
  const std::vector<std::string>& names = prediction.definition.model->results(prediction.margin);
  const bool is_named = option.type.kind == Type::Kind::text && !option.text.empty();
  const double place =
      is_named ? static_cast<double>(std::ranges::find(names, option.text) - names.begin()) : option.fixed();
  if (place >= 0 && place < static_cast<double>(names.size()) && place == std::trunc(place))
    return static_cast<std::size_t>(place);
  throw PlacedError(option.where(), fmt::format("{} has {}, counted from 0.", text::quoted(prediction.definition.name),
                                                counted_names(names, "output")));
}

/// A list with `pad_to` gives so many inputs. Any other argument is one.
Operands inputs_from(Binder& binder, const Bound* argument) {
  if (argument->type.is_objects() || argument->type.each().is_list()) refuse_as_number(binder, *argument);
  if (!argument->type.is_list() || argument->type.shape.least == 0) return {argument};
  Operands items;
  for (std::size_t i = 0; static_cast<double>(i) < argument->type.shape.least; ++i) {
    const Expr& syntax = *argument->syntax;
    items.push_back(element_at(binder, argument, binder.constant(syntax, {static_cast<double>(i)}), syntax));
  }
  return items;
}

std::size_t place_of_input(const ModelDefinition& definition, const Expr& argument) {
  const std::vector<std::string>& names = definition.model->signature().inputs;
  auto found = std::ranges::find(names, argument.keyword);
  if (found == names.end()) found = std::ranges::find(names, text::lower(argument.keyword), text::lower);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  std::vector<std::string> known = names;
  known.insert(known.end(), {"margin", "output"});
  std::string advice = text::suggestion(argument.keyword, known);
  if (advice.empty() && std::ranges::all_of(names, &std::string::empty))
    advice = " Its file names none, so give them in their order.";
  if (advice.empty()) advice = fmt::format(" It takes {}.", counted_names(names, "input"));
  throw PlacedError(argument.keyword_where, fmt::format("{} has no input {}.{}", text::quoted(definition.name),
                                                        text::quoted(argument.keyword), advice));
}

[[noreturn]] void refuse_input_count(const ModelDefinition& definition, const Operands& inputs, const Expr& call) {
  const std::vector<std::string>& names = definition.model->signature().inputs;
  const std::size_t given = inputs.size() - static_cast<std::size_t>(std::ranges::count(inputs, nullptr));
  const auto is_list = [](const Bound* input) { return input != nullptr && input->type.is_list(); };
  std::string advice;
  if (given < names.size() && std::ranges::any_of(inputs, is_list))
    advice = " Only a list with 'pad_to' gives several.";
  if (const auto lacking = static_cast<std::size_t>(std::ranges::find(inputs, nullptr) - inputs.begin());
      lacking < names.size() && !names[lacking].empty())
    advice = fmt::format(" It lacks {}.{}", text::quoted(names[lacking]), advice);
  throw PlacedError(call.where, fmt::format("{} takes {}, but is given {}.{}", text::quoted(definition.name),
                                            counted_names(names, "input"), given, advice));
}

/// The inputs in the model's order. Those without a keyword fill its first places.
Operands ordered_inputs(Binder& binder, const Expr& call, const Operands& arguments, Prediction& prediction) {
  const std::size_t count = prediction.definition.model->signature().inputs.size();
  Operands inputs;
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    if (!call.parts[i].keyword.empty()) continue;
    const Operands items = inputs_from(binder, arguments[i]);
    if (items.front() == arguments[i]) prediction.by_place.emplace_back(inputs.size(), &call.parts[i]);
    inputs.insert(inputs.end(), items.begin(), items.end());
  }
  inputs.resize(std::max(inputs.size(), count));
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    const Expr& argument = call.parts[i];
    if (argument.keyword.empty() || is_option_of_predict(argument)) continue;
    const Bound*& input = inputs[place_of_input(prediction.definition, argument)];
    if (input != nullptr)
      throw PlacedError(argument.keyword_where, fmt::format("the input '{}' is given twice.", argument.keyword));
    const Operands items = inputs_from(binder, arguments[i]);
    if (items.size() > 1) throw PlacedError(argument.where, "a list with 'pad_to' gives several inputs, not one.");
    input = items.front();
  }
  if (inputs.size() > count || std::ranges::count(inputs, nullptr) > 0)
    refuse_input_count(prediction.definition, inputs, call);
  return inputs;
}

}  // namespace

const Bound* bind_prediction(Binder& binder, const Expr& call) {
  if (call.parts.empty() || !call.parts[0].keyword.empty())
    throw PlacedError(call.where, R"(name the model first, as in predict("bdt", met, ht).)");
  const Operands arguments = bind_arguments(binder, call);
  std::vector<const ModelDefinition*> models;
  std::vector<std::string> names;
  for (const ModelDefinition& model : binder.card.models) {
    if (have_values(binder.parameters, model.chosen_by)) names.push_back(models.emplace_back(&model)->name);
  }
  Prediction prediction{*models[place_among_loaded(binder, call, arguments.front(), names, "model")]};
  if (const Bound* missing = binder.missing_among(arguments)) return missing;

  prediction.margin = wants_margin(prediction.definition, option_named(call, arguments, "margin"));
  if (const Bound* output = option_named(call, arguments, "output"))
    prediction.output = chosen_output(prediction, *output);
  const Operands inputs = ordered_inputs(binder, call, arguments, prediction);
  return broadcast(binder, inputs, call, [&](const Operands& items) {
    for (const Bound* item : items) expect_number(binder, *item);
    Bound node{.op = Op::prediction, .syntax = &call, .operands = items, .detail = prediction, .is_costly = true};
    node.type.adjustable = std::ranges::any_of(arguments, [](const Bound* one) { return one->type.adjustable; });
    return binder.make(std::move(node), fmt::format("{} {} {}", prediction.definition.checksum, prediction.margin,
                                                    prediction.output.value_or(0)));
  });
}

}  // namespace cutflow::cards::bind
