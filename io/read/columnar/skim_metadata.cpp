#include "cutflow/io/read/columnar/skim_metadata.hpp"

#include <fmt/format.h>

#include "cutflow/cards/models/json_value.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"

namespace cutflow::columnar {
namespace {

std::vector<std::string> texts_under(const cards::JsonValue& object, std::string_view key) {
  std::vector<std::string> texts;
  if (!object.find(key)) return texts;
  for (const cards::JsonValue& item : object.items_of(key)) texts.push_back(item.text());
  return texts;
}

std::string weight_in_words(const std::vector<std::string>& factors) {
  return factors.empty() ? "no weight" : "the weight " + text::join(factors, " * ");
}

/// Adds what one of several joined skims says of its events and their sources.
void add_joined_skim(const cards::JsonValue& stored, root::SkimRecord& record) {
  const auto append = [&](std::string_view key, std::vector<std::string>& to) {
    std::ranges::copy(texts_under(stored, key), std::back_inserter(to));
  };
  record.events += stored["events"].count();
  append("warnings", record.warnings);
  append("bad_origins", record.bad_origins);
  append("data_origins", record.data_origins);
  append("hidden_by", record.hidden_by);
  append("sources", record.origin_paths);
  if (stored.find("origins") && !stored.find("sources")) {
    for (const cards::JsonValue& origin : stored.items_of("origins"))
      record.origin_paths.push_back(origin["path"].text());
  }
  if (const std::optional<cards::JsonValue> named = stored.find("normalisation")) {
    record.normalisation.complete_with(
        {(*named)["sum_of_weights"].text(), texts_under(*named, "cross_section"), texts_under(*named, "doubts")});
  }
}

/// Early skims do not say from which branches their sums have come.
bool states_normalisation(const std::string& json) {
  const auto document = cards::JsonValue::parse("the skim's metadata", json);
  return cards::JsonValue(*document).find("normalisation").has_value();
}

/// The sums in the metadata are final, so a branch that was not named when they were made must not seem to be used.
void check_normalisation(const root::Tree& tree, const Mapping& mapping, const ReadOptions& options,
                         FileDescription& description) {
  if (std::ranges::none_of(tree.skim->texts, states_normalisation)) return;
  const root::SkimNormalisation& stored = tree.skim->normalisation;
  const root::SkimNormalisation named = named_normalisation(mapping, options);
  const std::string& file = tree.storage()->name();
  // The rule for open data names the branches that it finds, and a skim may have only some.
  const auto is_new = [&](const auto& now, const auto& then) {
    return !now.empty() && (then.empty() || (now != then && mapping.producer.empty()));
  };
  if (is_new(named.cross_section, stored.cross_section)) {
    const std::string cause =
        fmt::format("the skim was not made with the cross section in {}; make it again with that, or give a number",
                    listed(named.cross_section));
    if (!options.branches.cross_section.empty()) throw UserError(file + ": " + cause);
    description.cross_section_warnings.push_back(cause);
  }
  if (options.knows_sum_of_weights || options.splits_scan) return;
  if (is_new(named.sum_of_weights, stored.sum_of_weights)) {
    throw UserError(
        fmt::format("{}: the skim was not made with the sum of weights {}; make it again with that, or give "
                    "'sum_of_weights' as a number in a sample list",
                    file, text::quoted(named.sum_of_weights)));
  }
  description.doubts_about_sum = stored.doubts;
  for (const std::string& doubt : stored.doubts) {
    description.warnings.push_back(fmt::format(
        "{}: the skim's sum of weights may be too low, and so its yields too high. When it was made, {}. Give "
        "'sum_of_weights' in a sample list, or heed that warning and make the skim again",
        file, doubt));
  }
}

}  // namespace

std::shared_ptr<const root::SkimRecord> parse_skim_record(std::vector<std::string> texts, const std::string& file) {
  if (texts.empty()) return nullptr;
  auto record = std::make_shared<root::SkimRecord>();
  for (const std::string& json : texts) {
    const auto document = cards::JsonValue::parse(file + ": the skim's metadata", json);
    const cards::JsonValue stored(*document);
    if (stored["format_version"].count() > 1) stored["format_version"].fail("a later release has written this skim");
    const root::SkimReading reading{stored["tree"].text(),          texts_under(stored, "marks"),
                                    texts_under(stored, "weights"), texts_under(stored, "chosen_weights"),
                                    stored["tree_weight"].number(), stored["mapping"].text()};
    if (&json != texts.data() && reading != record->reading)
      throw UserError(file + ": it was joined from skims that were read in different ways; list those instead");
    const std::vector<std::string> regions = texts_under(stored, "regions");
    if (&json != texts.data() && !std::ranges::is_permutation(regions, record->regions))
      throw UserError(file + ": it was joined from skims that were made for different regions; list those instead");
    record->reading = reading;
    record->regions = regions;
    add_joined_skim(stored, *record);
  }
  record->texts = std::move(texts);
  return record;
}

std::shared_ptr<const root::SkimRecord> skim_record_in(const root::File& file) {
  const root::Key* key = file.find(skim_tree);
  if (key == nullptr || !root::is_tree_class(key->class_name)) return nullptr;
  const root::Tree tree(file, *key);
  if (!has_branch(tree, skim_branch)) return nullptr;
  std::vector<std::string> texts;
  for (std::uint64_t entry = 0; entry < tree.entries(); ++entry) {
    std::string& json = texts.emplace_back();
    for (const double byte : values_of(tree, skim_branch, entry, entry + 1).numbers)
      json += static_cast<char>(byte >= 0 && byte < 256 ? static_cast<unsigned char>(byte) : 0);
  }
  return parse_skim_record(std::move(texts), file.storage()->name());
}

root::SkimNormalisation named_normalisation(const Mapping& mapping, const ReadOptions& options) {
  const NormalisingBranches& of_list = options.branches;
  return {of_list.sum_of_weights.empty() ? mapping.sum_of_weights : of_list.sum_of_weights,
          of_list.cross_section.empty() ? mapping.cross_section_pb : of_list.cross_section};
}

void take_weights_of_skim(const root::SkimRecord& record, const ReadOptions& options, Mapping& mapping) {
  const root::SkimReading& source = record.reading;
  const bool has_own_mapping = !options.tree.mapping.empty() && options.tree.mapping_text != source.mapping;
  const bool has_own_choice =
      options.tree.weight.empty() ? has_own_mapping && mapping.weights : options.tree.weight != source.chosen_weights;
  if (!has_own_choice && !source.weights.empty()) mapping.weights = source.weights;
}

void describe_skim(const root::Tree& tree, const Mapping& mapping, const ReadOptions& options,
                   FileDescription& description) {
  const root::SkimRecord& record = *tree.skim;
  const std::string& file = tree.storage()->name();
  for (const std::string& warning : record.warnings)
    description.warnings.push_back(fmt::format("{}: {}", file, warning));
  description.details.push_back(fmt::format("Skim: {} events, written by cutflow", record.events));
  description.notes.push_back(
      fmt::format("A skim holds only the events that passed {}, so the figures of any looser selection are too low.",
                  record.regions.empty()
                      ? "its card's main cuts"
                      : (record.regions.size() > 1 ? "one of the regions " : "the region ") + listed(record.regions)));
  for (const std::string& region : options.estimate_inputs) {
    const auto holds = [&](const std::string& name) { return std::ranges::count(record.regions, name) > 0; };
    if (record.regions.empty() || holds("main") || holds(region)) continue;
    description.warnings.push_back(
        fmt::format("{}: a background from data needs the region {}, for which the skim was not made, so it is wrong",
                    file, text::quoted(region)));
  }
  // The bad files and the sources of data hold for any reading, even one for which the origins do not.
  root::SkimRecord always{.bad_origins = record.bad_origins, .data_origins = record.data_origins};
  if (options.is_data) std::ranges::copy(record.origin_paths, std::back_inserter(always.data_origins));
  description.skim = std::make_shared<root::SkimRecord>(std::move(always));
  if (options.is_data) return;
  if (tree.entries() > record.events) {
    throw UserError(
        fmt::format("{}: it has {} events, but its metadata account for {}. Was a skim joined with a file "
                    "that is none? List them apart",
                    file, tree.entries(), record.events));
  }
  const std::vector<std::string> weights =
      options.needs.weights ? mapping.weights.value_or(std::vector<std::string>()) : std::vector<std::string>();
  if (weights == record.reading.weights) {
    description.skim = tree.skim;
    check_normalisation(tree, mapping, options, description);
    description.enter({AccountEntry::Kind::sum_of_weights,
                       {skim_tree},
                       !options.knows_sum_of_weights,
                       "it has the sums of the files that the skim was made from"},
                      file, options.tree);
  } else if (!options.knows_sum_of_weights) {
    description.warnings.push_back(
        fmt::format("{}: the skim has its sums for {}, but is read with {}, so its own events are taken for the whole "
                    "sample; a sample list can give 'sum_of_weights'",
                    file, weight_in_words(record.reading.weights), weight_in_words(weights)));
  }
}

}  // namespace cutflow::columnar
