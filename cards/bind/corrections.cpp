// correction("name", inputs...)

#include <fmt/format.h>

#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/models/corrections/correction.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

const Bound* checked_input(Binder& binder, const CorrectionInput& input, const Bound* given) {
  const bool takes_text = input.type == CorrectionInput::Type::text;
  if (takes_text) given = as_text_if_quoted(binder, given);
  if (takes_text != (given->type.kind == Type::Kind::text))
    throw PlacedError(given->where(),
                      fmt::format("the input {} is a {}.", text::quoted(input.name), takes_text ? "text" : "number"));
  if (!takes_text) expect_number(binder, *given);
  return given;
}

}  // namespace

std::size_t place_among_loaded(Binder& binder, const Expr& call, const Bound* name, std::span<const std::string> known,
                               std::string_view noun) {
  const Span where = call.parts[0].where;
  name = as_text_if_quoted(binder, name);
  if (name->type.kind != Type::Kind::text || !name->constant)
    throw PlacedError(where, fmt::format("this must be the name of a {}, in quotes.", noun));
  const auto count = std::ranges::count(known, name->text);
  if (count == 1) return static_cast<std::size_t>(std::ranges::find(known, name->text) - known.begin());
  if (count > 1) throw PlacedError(where, fmt::format("several of the card's {}s have this name.", noun));
  std::string advice = text::suggestion(name->text, known);
  if (advice.empty()) advice = " The card has " + text::join(known, ", ") + ".";
  if (known.empty()) advice = fmt::format(" List its file under '{}s'.", noun);
  throw PlacedError(where, fmt::format("there is no {} {}.{}", noun, text::quoted(name->text), advice));
}

const Bound* bind_correction(Binder& binder, const Expr& call) {
  check_arguments(call, 1, Function::any);
  const Operands arguments = bind_arguments(binder, call);
  if (const Bound* missing = binder.missing_among(arguments)) return missing;
  auto corrections = binder.card.corrections;
  std::erase_if(corrections, [&](const auto& correction) {
    const auto choice = binder.card.corrections_chosen_by.find(correction.get());
    return choice != binder.card.corrections_chosen_by.end() && !have_values(binder.parameters, choice->second);
  });
  std::vector<std::string> known(corrections.size());
  std::ranges::transform(corrections, known.begin(), &Correction::name);
  const auto& table = corrections[place_among_loaded(binder, call, arguments.front(), known, "correction")];
  const std::vector<CorrectionInput>& inputs = table->inputs();
  const Operands given(arguments.begin() + 1, arguments.end());
  if (given.size() != inputs.size()) {
    std::vector<std::string> names(inputs.size());
    std::ranges::transform(inputs, names.begin(), &CorrectionInput::name);
    throw PlacedError(call.where,
                      fmt::format("{} takes {} input{} after its name, not {}: {}.", text::quoted(table->name()),
                                  inputs.size(), inputs.size() == 1 ? "" : "s", given.size(), text::join(names, ", ")));
  }
  for (const Bound* input : given) {
    if (input->type.is_objects()) refuse_as_number(binder, *input);
  }
  return broadcast(binder, given, call, [&](Operands items) {
    for (std::size_t i = 0; i < items.size(); ++i) items[i] = checked_input(binder, inputs[i], items[i]);
    return binder.make({.op = Op::correction,
                        .syntax = &call,
                        .operands = items,
                        .detail = table,
                        .is_costly = true,
                        .can_fail = true},
                       binder.card.is_detector ? "detector " + table->name() : table->name());
  });
}

}  // namespace cutflow::cards::bind
