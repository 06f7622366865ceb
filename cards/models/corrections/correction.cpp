#include "cutflow/cards/models/corrections/correction.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "cutflow/cards/models/corrections/nodes.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {

bool Correction::are_defined(std::span<const CorrectionArgument> arguments) const {
  for (const CorrectionArgument& argument : arguments) {
    if (!is_defined(argument.number)) return false;
  }
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    if (inputs_[i].type == CorrectionInput::Type::integer) corrections::check_whole(i, arguments[i].number);
  }
  return true;
}

double Correction::evaluate(std::span<const CorrectionArgument> arguments) const {
  double result = 0;
  evaluate(arguments, {&result, 1});
  return result;
}

void Correction::evaluate(std::span<const CorrectionArgument> arguments, std::span<double> results) const try {
  const std::size_t width = inputs_.size();
  if (arguments.size() != width * results.size()) {
    throw CorrectionError(
        fmt::format("the correction {} takes {} inputs, not {}.", text::quoted(name_), width, arguments.size()));
  }
  std::array<const corrections::Node*, most_rows> nodes;
  for (std::size_t row = 0; row < results.size(); ++row) {
    results[row] = undefined;
    nodes.at(row) = are_defined(arguments.subspan(row * width, width)) ? root_.get() : nullptr;
  }
  for (bool goes_on = true; std::exchange(goes_on, false);) {
    for (std::size_t row = 0; row < results.size(); ++row) {
      if (nodes[row] == nullptr) continue;
      const corrections::Outcome outcome = nodes[row]->step(arguments.subspan(row * width, width));
      results[row] = outcome.number;
      nodes[row] = outcome.next;
      __builtin_prefetch(outcome.next);
      goes_on = goes_on || outcome.next != nullptr;
    }
  }
} catch (const corrections::NoValue& error) {
  throw CorrectionError(fmt::format("the correction {} has no value where its input {} is {}", text::quoted(name_),
                                    text::quoted(inputs_[error.input].name), error.what()));
}

std::shared_ptr<const Correction> make_table(std::string name, std::vector<TableAxis> axes,
                                             const std::vector<double>& values, TableFlow flow) {
  if (axes.size() > corrections::most_inputs) {
    throw UserError(fmt::format("a table can have at most {} axes.", corrections::most_inputs));
  }
  std::vector<CorrectionInput> inputs;
  std::vector<corrections::Axis> binning;
  for (TableAxis& axis : axes) {
    try {
      binning.emplace_back(inputs.size(), std::move(axis.edges));
    } catch (const UserError& error) {
      throw UserError(fmt::format("on the axis {}, {}", text::quoted(axis.name), error.what()));
    }
    inputs.push_back({std::move(axis.name)});
  }
  std::vector<corrections::Content> cells;
  cells.reserve(values.size());
  for (const double value : values) cells.push_back({value});
  return std::make_shared<Correction>(
      std::move(name), std::move(inputs),
      corrections::binning_node(std::move(binning), std::move(cells), flow.kind, {flow.value}));
}

}  // namespace cutflow::cards
