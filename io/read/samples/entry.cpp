// What one entry of a sample list says of itself.

#include <algorithm>

#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/core/registry.hpp"
#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/columnar/certified.hpp"
#include "cutflow/io/read/file_list.hpp"
#include "cutflow/io/read/run_folder.hpp"
#include "cutflow/io/read/samples/list_forms.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

SampleKind kind_named(const yaml::Node& node) {
  const std::vector<std::string>& kinds = kind_form().words;
  const auto found = std::ranges::find(kinds, text::lower(node.text()));
  if (found != kinds.end()) return static_cast<SampleKind>(1 + (found - kinds.begin()));
  throw PlacedError(node.where, fmt::format("the kind is signal, background or data, not {}.{}",
                                            text::quoted(node.text()), text::suggestion(node.text(), kinds)));
}

PublishedFigure published_figure(const yaml::Node& node) {
  std::string_view given = text::trim(node.text());
  const bool is_share = given.ends_with('%');
  if (is_share) given.remove_suffix(1);
  const std::optional<double> number = text::number(text::trim(given));
  if (!number || !(*number >= 0 && *number <= (is_share ? 100 : 1e30))) {
    throw PlacedError(node.where, "a published figure is a yield such as 366, or a share of all events up to 100%.");
  }
  return {node.key, is_share ? *number / 100 : *number, is_share};
}

std::optional<std::string> free_factor_in(const yaml::Node& node, SampleKind kind) {
  const std::string word(text::trim(node.text()));
  if (is_one_of("false no off", text::lower(word))) return std::nullopt;
  if (kind != SampleKind::background)
    throw PlacedError(node.key_where, "only a background can have a free normalisation.");
  if (is_one_of("true yes on", text::lower(word))) return "";
  if (!text::is_plain_name(word))
    throw PlacedError(node.where, "this is true, or the name of a factor, in letters, digits and underscores.");
  return word;
}

/// Empty unless the entry's files are one folder.
std::string name_of_run(const yaml::Node& node, const std::string& folder) {
  const yaml::Node* files = node.find("files");
  if (files == nullptr || files->items().size() != 1) return "";
  const std::string path = path_from(folder, files->items().front().text());
  return is_folder(path) ? folder_name(path) : "";
}

Entry named_entry(const yaml::Node& node, const std::string& folder) {
  const std::string implied = node.key.empty() ? name_of_run(node, folder) : node.key;
  const yaml::Node* name = implied.empty() ? &node.at("name") : node.find("name");
  const Span place = name != nullptr ? name->where : node.key.empty() ? node.where : node.key_where;
  Entry entry{{std::string(text::trim(name != nullptr ? name->text() : implied))}, &node, place};
  if (entry.sample.name.empty()) throw PlacedError(place, "a sample needs a name.");
  return entry;
}

TreeChoices reading_in(const yaml::Node& node, const std::string& folder, Diagnostics& diagnostics) {
  TreeChoices reading;
  for (const ListChoice& choice : list_choices) {
    const yaml::Node* given = node.find(choice.key);
    if (given == nullptr) continue;
    for (const yaml::Node& item : given->items()) (reading.*choice.words).emplace_back(text::trim(item.text()));
  }
  yaml::check_keys(node, yaml::file_reading_form().key_names(), diagnostics);
  if (const yaml::Node* tree = node.find("tree")) reading.tree = text::trim(tree->text());
  if (const yaml::Node* btag = node.find("btag")) reading.btag = text::trim(btag->text());
  if (const yaml::Node* collections = node.find("collections")) {
    for (const yaml::Node& one : collections->members()) reading.renames.push_back(one.key + '=' + one.text());
  }
  if (const yaml::Node* mapping = node.find("mapping")) {
    reading.mapping = path_from(folder, mapping->text());
    reading.mapping_text = placed(
        *mapping, [&](const std::string&) { return read_text(reading.mapping, "a mapping", size_limits::card_bytes); });
  }
  return reading;
}

}  // namespace

std::vector<std::string> words_in(const yaml::Node& node) {
  std::vector<std::string> words;
  for (const yaml::Node& item : node.items()) words.emplace_back(text::trim(item.text()));
  if (words.empty() || std::ranges::count(words, "") > 0) throw PlacedError(node.key_where, "a name is missing here.");
  return words;
}

Entry read_entry(const yaml::Node& node, const std::string& folder, Diagnostics& diagnostics) {
  yaml::check_keys(node, entry_form().key_names(), diagnostics);
  Entry entry = named_entry(node, folder);
  Sample& sample = entry.sample;
  const auto with = [&](std::string_view key, const auto& use) {
    if (const yaml::Node* part = node.find(key)) diagnostics.attempt([&] { use(*part); });
  };
  with("kind", [&](const yaml::Node& part) { sample.kind = kind_named(part); });
  read_stand_in(entry);
  read_from_data(entry);
  read_normalisation(entry, diagnostics);
  with("group", [&](const yaml::Node& part) { sample.group = text::trim(part.text()); });
  with("free", [&](const yaml::Node& part) { sample.free_factor = free_factor_in(part, sample.kind); });
  with("point", [&](const yaml::Node& part) {
    if (is_a_scan(entry)) return;
    for (const yaml::Node& axis : part.members()) sample.point.emplace_back(axis.key, axis.number());
  });
  with("latex", [&](const yaml::Node& part) {
    sample.latex = text::trim(part.text());
    if (const std::string error = math_error(sample.latex); !error.empty()) throw PlacedError(part.where, error);
  });
  with("set", [&](const yaml::Node& part) {
    for (const yaml::Node& parameter : part.members()) sample.set.emplace_back(parameter.key, parameter.text());
  });
  with("published", [&](const yaml::Node& part) {
    for (const yaml::Node& step : part.members()) sample.published.push_back(published_figure(step));
  });
  with("read", [&](const yaml::Node& part) { sample.reading = reading_in(part, folder, diagnostics); });
  with("certified", [&](const yaml::Node& part) {
    if (sample.kind != SampleKind::data) {
      throw PlacedError(part.key_where, "only a sample of 'kind: data' has certified luminosity blocks.");
    }
    sample.certified = path_from(folder, part.text());
    placed(part, [&](const std::string&) { columnar::check_certified_list(sample.certified); });
  });
  return entry;
}

}  // namespace cutflow::sample_list
