#include "cutflow/io/read/sample_list.hpp"

#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/samples/list_forms.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow {
namespace sample_list {
namespace {

/// Checks a sample against the first of its column in tables, which is its group, or itself if it has none.
void check_column(const Entry& entry, const Sample& first) {
  const Sample& sample = entry.sample;
  if (first.group != sample.group) {
    throw PlacedError(entry.name_place, fmt::format("{} is the name of a group and of a sample outside it.",
                                                    text::quoted(sample.column())));
  }
  if (first.kind != sample.kind) {
    throw PlacedError(entry.name_place, fmt::format("this sample is not of the same kind as {}, which is in its group.",
                                                    text::quoted(first.name)));
  }
  if (first.free_factor != sample.free_factor) {
    throw PlacedError(
        entry.name_place,
        fmt::format("this sample and {} are in one group, so they must agree on 'free'.", text::quoted(first.name)));
  }
}

/// One point of a grid in two eras must be one signal, or each would be tested against the data of both.
void check_point(const Entry& entry, const Sample& first) {
  const Sample& sample = entry.sample;
  if (sample.column() == first.column() || sample.eras == first.eras) return;
  if (!sample.group.empty() && !first.group.empty()) return;  // They may be of different models.
  throw PlacedError(entry.name_place,
                    fmt::format("this signal has the same point as {}, in another era. Give both the same 'group', so "
                                "that they are one signal.",
                                text::quoted(first.name)));
}

void check_names(std::span<const Entry> entries, Diagnostics& diagnostics) {
  std::set<std::string> names;
  std::map<std::string, const Sample*> columns;
  std::map<std::map<std::string, double>, const Sample*> points;
  for (const Entry& entry : entries) {
    const Sample& sample = entry.sample;
    diagnostics.attempt([&] {
      if (!names.insert(sample.name).second)
        throw PlacedError(entry.name_place, "there is already a sample of this name.");
      check_column(entry, *columns.try_emplace(sample.column(), &sample).first->second);
      if (sample.kind != SampleKind::signal || sample.point.empty() || sample.part) return;
      check_point(entry, *points.try_emplace({sample.point.begin(), sample.point.end()}, &sample).first->second);
    });
  }
}

std::vector<Entry> entries_in(const yaml::Node& top, const std::string& folder, Diagnostics& diagnostics) {
  yaml::check_format_version(top);
  yaml::check_keys(top, whole_list_form().key_names(), diagnostics);
  const EraSection eras(top.find("eras"), diagnostics);
  const yaml::Node& list = top.at("samples");
  if (list.children.empty()) throw PlacedError(list.key_where, "no sample is listed under 'samples:'.");
  std::vector<Entry> entries;
  FileLister lister(folder, diagnostics);
  bool is_whole = true;
  for (const yaml::Node& node : list.children) {
    is_whole &= diagnostics.attempt([&] {
      Entry& entry = entries.emplace_back(read_entry(node, folder, diagnostics));
      lister.add_files(entry);
      if (!entry.sample.stand_in) eras.apply(entry);
    });
  }
  if (!is_whole) return entries;  // What refers to a faulty entry would give a second error.
  diagnostics.attempt([&] { read_unique_by(top, entries); });
  eras.drop_unused(entries, diagnostics);
  for (Entry& entry : entries) {
    if (entry.sample.stand_in) diagnostics.attempt([&] { complete_stand_in(entry, entries); });
  }
  return entries;
}

}  // namespace
}  // namespace sample_list

std::vector<Sample> read_sample_list(const std::string& path) {
  Diagnostics diagnostics(path, yaml::tidy(read_text(path, "a sample list", size_limits::card_bytes)));
  const yaml::Node top = yaml::parse_card(diagnostics);
  std::vector<sample_list::Entry> entries;
  diagnostics.attempt(
      [&] { entries = sample_list::entries_in(top, path.substr(0, path.rfind('/') + 1), diagnostics); });
  sample_list::check_names(entries, diagnostics);
  diagnostics.throw_if_any();
  entries = sample_list::with_splits(entries, diagnostics);
  sample_list::check_names(entries, diagnostics);
  diagnostics.throw_if_any();
  for (const sample_list::Entry& entry : entries) {
    if (entry.sample.from_data) diagnostics.attempt([&] { sample_list::check_from_data(entry, entries); });
  }
  diagnostics.throw_if_any();
  for (const std::string& warning : diagnostics.warnings()) messages::warning(warning);
  std::vector<Sample> samples;
  samples.reserve(entries.size());
  for (sample_list::Entry& entry : entries) samples.push_back(std::move(entry.sample));
  return samples;
}

}  // namespace cutflow
