#include "cutflow/io/run/blind_skims.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include "cutflow/cards/models/corrections/correction.hpp"
#include "cutflow/core/text.hpp"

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

std::string printed_function(const cards::FunctionDefinition& function) {
  std::vector<std::string> parameters;
  for (const auto& [name, fallback] : function.parameters)
    parameters.push_back(fallback ? name + '=' + print(*fallback) : name);
  return fmt::format("function {}({}): {}", function.name, text::join(parameters, ", "), print(function.formula));
}

/// The checksums of the card's corrections and models, if a rule calls any. Most only weigh the simulation.
void add_rules_of_models(const cards::Card& card, std::vector<std::string>& rules) {
  const std::string formulas = text::lower(text::join(rules, "\n"));
  const auto is_called = [&](const std::string& name) { return formulas.find(text::lower(name)) != std::string::npos; };
  if (std::ranges::none_of(card.corrections, is_called, &cards::Correction::name) &&
      std::ranges::none_of(card.models, is_called, &cards::ModelDefinition::name))
    return;
  for (const auto& [path, content] : card.included) {
    const bool is_a_checksum = text::words(content).size() == 4 && content.find(" checksum ") != std::string::npos;
    if (is_a_checksum) rules.push_back("file of " + content);
  }
}

constexpr std::string_view mapping_rule = "mapping: ";

void add_rules_of_reading(TreeChoices choices, std::vector<std::string>& rules) {
  std::ranges::sort(choices.renames);
  rules.push_back("collections: " + text::join(choices.renames, " "));
  rules.push_back("btag: " + choices.btag);
  rules.push_back(std::string(mapping_rule) + choices.mapping_text);
}

}  // namespace

std::vector<std::string> blinding_rules(const LoadedCard& card, const Sample& sample, const TreeChoices& choices) {
  const cards::Card& source = card.source;
  std::vector<std::string> rules;
  for (const cards::RegionDefinition& region : source.regions) {
    if (region.is_blind()) rules.push_back("blind:" + printed_cuts(source.cuts) + printed_cuts(region.cuts));
  }
  if (rules.empty()) return rules;
  std::ranges::transform(source.lists, std::back_inserter(rules), printed_list);
  for (const cards::ValueDefinition& value : source.values)
    rules.push_back(fmt::format("value {}: {}", value.name, print(value.formula)));
  std::ranges::transform(source.functions, std::back_inserter(rules), printed_function);
  add_rules_of_models(source, rules);
  add_rules_of_reading(choices, rules);
  cards::Parameters parameters = source.parameters;
  for (const auto& [name, value] : sample.set) cards::set_parameter(parameters, name, value, *card.registry);
  for (const auto& [name, value] : parameters)
    rules.push_back(fmt::format("parameter {}: {}", name, cards::parameter_text(value)));
  for (const auto& [name, values] : card.options.scan)
    rules.push_back(fmt::format("scan {}: {}", name, fmt::join(values, ",")));
  rules.push_back(fmt::format("seed {}", card.options.seed));
  return rules;
}

bool lacks_other_events(const Schema& file, const LoadedCard& card, const Sample& sample, const TreeChoices& choices) {
  const std::vector<std::string> of_skim = file.hidden_by();
  if (of_skim.empty()) return false;
  if (card.options.unblind) {
    throw UserError(sample.name +
                    ": a file is a skim of blind data, which lacks the events of the blind regions. To unblind, run on "
                    "the original files, or make the skim again with --unblind.");
  }
  const std::vector<std::string> own = blinding_rules(card, sample, choices);
  return !std::ranges::all_of(of_skim, [&](const std::string& rule) {
    // Unless the user gives a mapping, the skim is read with its own.
    return std::ranges::count(own, rule) > 0 || (rule.starts_with(mapping_rule) && choices.mapping.empty());
  });
}

}  // namespace cutflow
