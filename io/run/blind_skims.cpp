#include "cutflow/io/run/blind_skims.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace cutflow {
namespace {

std::string printed_formulas(std::span<const cards::Expr> formulas) {
  std::string text;
  for (const cards::Expr& formula : formulas) text += fmt::format(" {}={}", formula.keyword, print(formula));
  return text;
}

std::string printed_cuts(std::span<const cards::CutDefinition> cuts) {
  std::string text;
  for (const cards::CutDefinition& cut : cuts) {
    if (!cut.is_weight) text += fmt::format(" {}{};", cut.inverted ? "veto " : "", print(cut.condition.value));
  }
  return text;
}

std::string printed_list(const cards::ListDefinition& list) {
  return fmt::format("list {}: from{}{} without{} steps{} keep {}", list.name, printed_formulas(list.from),
                     printed_formulas(list.combined), printed_formulas(list.without), printed_formulas(list.steps),
                     list.keep ? print(*list.keep) : "all");
}

}  // namespace

std::vector<std::string> blinding_rules(const LoadedCard& card, const Sample& sample) {
  const cards::Card& source = card.source;
  std::vector<std::string> rules;
  for (const cards::RegionDefinition& region : source.regions) {
    if (region.is_blind()) rules.push_back("blind:" + printed_cuts(source.cuts) + printed_cuts(region.cuts));
  }
  if (rules.empty()) return rules;
  std::ranges::transform(source.lists, std::back_inserter(rules), printed_list);
  for (const cards::ValueDefinition& value : source.values)
    rules.push_back(fmt::format("value {}: {}", value.name, print(value.formula)));
  for (const cards::FunctionDefinition& function : source.functions)
    rules.push_back(fmt::format("function {}: {}", function.name, print(function.formula)));
  cards::Parameters parameters = source.parameters;
  for (const auto& [name, value] : sample.set) cards::set_parameter(parameters, name, value, *card.registry);
  for (const auto& [name, value] : parameters)
    rules.push_back(fmt::format("parameter {}: {}", name, cards::parameter_text(value)));
  for (const auto& [name, values] : card.options.scan)
    rules.push_back(fmt::format("scan {}: {}", name, fmt::join(values, ",")));
  rules.push_back(fmt::format("seed {}", card.options.seed));
  return rules;
}

bool lacks_other_events(const Schema& file, const LoadedCard& card, const Sample& sample) {
  const std::vector<std::string> of_skim = file.hidden_by();
  if (of_skim.empty()) return false;
  if (card.options.unblind) {
    throw UserError(sample.name +
                    ": a file is a skim of blind data, which lacks the events of the blind regions. To unblind, run on "
                    "the original files, or make the skim again with --unblind.");
  }
  const std::vector<std::string> own = blinding_rules(card, sample);
  return std::ranges::any_of(of_skim, [&](const std::string& rule) { return std::ranges::count(own, rule) == 0; });
}

}  // namespace cutflow
