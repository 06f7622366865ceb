#include "cutflow/cards/load.hpp"

#include <set>

#include "cutflow/cards/syntax/aeacus/lower.hpp"
#include "cutflow/cards/syntax/formula/scanner.hpp"
#include "cutflow/cards/syntax/yaml/card_reader.hpp"
#include "cutflow/cards/syntax/yaml/document.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

/// Detects a card's syntax from the first line that only one syntax allows, or else from the file name.
bool is_yaml(const std::string& path, std::string_view plain_text) {
  for (const std::string_view line : text::lines(plain_text)) {
    cards::Scanner scanner(line, 0);
    if (scanner.take("{")) return true;
    const std::string_view name = scanner.take_name();
    if (name.size() >= 3 && (name.size() == 3 || name[3] == '_') && scanner.sees("=")) return false;
    if (!name.empty() && scanner.take(":") &&
        (scanner.at_end() ||
         is_one_of("objects values functions cuts regions include parameters histograms read", name)))
      return true;
  }
  const std::string name = text::lower(path);
  return name.ends_with(".yaml") || name.ends_with(".yml");
}

void apply_options_to_aeacus(cards::Card& card, Diagnostics& diagnostics, const Registry& registry,
                             const CardOptions& options) {
  if (!options.detector.empty()) yaml::add_detector(card, options.detector, diagnostics, registry, options);
  if (!card.detector && !options.settings.empty())
    throw UserError(diagnostics.path() +
                    ": an AEACuS card has no parameters to set. 'cutflow translate' writes it as YAML, which has.");
  for (const auto& [name, value] : options.settings) cards::set_parameter(card.parameters, name, value, registry);
}

}  // namespace

Settings LoadedCard::parameters() const {
  Settings settings;
  for (const auto& [key, value] : source.parameters) {
    const std::string written = cards::parameter_text(value);
    const bool is_detectors_own =
        key.starts_with(cards::detector_prefix) &&
        written ==
            cards::parameter_text(source.detector->card.parameters.at(key.substr(cards::detector_prefix.size())));
    if (!is_detectors_own) settings.emplace_back(value.keyword, written);
  }
  return settings;
}

LoadedCard load_card(const std::string& path, const std::string& text, const Registry& registry,
                     const CardOptions& options) {
  const std::string plain = text::plain_symbols(text);
  const bool yaml = is_yaml(path, plain);
  Diagnostics diagnostics(path, yaml ? yaml::tidy(text) : plain);
  LoadedCard card{
      path, text,
      yaml ? yaml::read_card(diagnostics, registry, options) : cards::aeacus::read_card(diagnostics, registry)};
  if (!yaml) apply_options_to_aeacus(card.source, diagnostics, registry, options);
  card.options = options;
  card.registry = &registry;
  card.places = std::make_shared<Diagnostics>(diagnostics);
  card.compiled = cards::compile(card.source, registry, diagnostics,
                                 {.awaits_file = options.awaits_file || card.source.detector != nullptr,
                                  .seed = options.seed,
                                  .scan = options.scan,
                                  .is_adjusted = !options.settings.empty()});
  card.warnings = diagnostics.warnings();
  // Results and reports hold these texts.
  card.text = yaml::without_blind_counts(text, card.source, diagnostics);
  for (auto& [name, included] : card.source.included)
    included = yaml::without_blind_counts(included, card.source, diagnostics);

  std::set<std::string> columns;
  for (const Column& column : card.compiled.pipeline.columns) columns.insert(text::lower(column.name));
  std::erase_if(card.source.columns, [&](const cards::ColumnDefinition& column) {
    return !columns.contains(text::lower(cards::column_name(column.value)));
  });
  return card;
}

}  // namespace cutflow
