#include "cutflow/io/write/json/json_files.hpp"

#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_parts.hpp"
#include "cutflow/io/write/json/json_tallies.hpp"

namespace cutflow {
namespace {

void put_generated(JsonOut& out, const GeneratedSums& generated) {
  out.words("source", generated.source);
  out.words_if_any("label", generated.label);
  out.count("entries", generated.entries);
  if (!generated.models.empty())
    out.objects("models", JsonOut::one_line, generated.models,
                [&](const GeneratedSums& own) { put_generated(out, own); });
  out.objects("records", JsonOut::one_line, generated.records, [&](const GeneratedRecord& record) {
    out.number("weight", record.weight);
    out.number("events", record.events);
    out.words("repeat", repeat_keys[static_cast<std::size_t>(record.repeat)]);
    out.words_if_any("fingerprint", record.fingerprint);
    if (record.ratios.empty()) return;
    out.object("ratios", JsonOut::one_line, [&] {
      for (const auto& [array, ratios] : record.ratios) out.numbers(array, ratios);
    });
  });
}

void put_listed_event(JsonOut& out, const ListedEvent& event) {
  out.count("position", event.position);
  if (event.id.run) out.count("run", *event.id.run);
  if (event.id.block) out.count("block", *event.id.block);
  if (event.id.event) out.count("event", *event.id.event);
}

GeneratedSums generated_from(const JsonField& field) {
  const auto record_from = [](const JsonField& record) {
    const auto ratios = record.members_of("ratios", [](const JsonField& array) { return array.list(term_from); });
    return GeneratedRecord{
        term_from(record["weight"]),
        record["events"].number(0, largest_sum),
        keyed_from<GeneratedRecord::Repeat>(record["repeat"], repeat_keys, "is no known rule for a repeated record"),
        record.words_of("fingerprint"),
        {ratios.begin(), ratios.end()}};
  };
  return {field["source"].words(), field["entries"].count(), field["records"].list(record_from),
          field.has("models") ? field["models"].list(generated_from) : std::vector<GeneratedSums>(),
          field.words_of("label")};
}

ListedEvent listed_event_from(const JsonField& field) {
  const auto number = [&](std::string_view key) {
    return field.has(key) ? std::optional(field[key].count(UINT64_MAX)) : std::nullopt;
  };
  return {field["position"].count(), {number("run"), number("block"), number("event")}};
}

}  // namespace

void put_declaration(JsonOut& out, std::string_view key, const std::optional<Declaration>& declared) {
  if (!declared) return out.null(key);
  out.object(key, JsonOut::one_line, [&] {
    out.words("source", source_keys[static_cast<std::size_t>(declared->source)]);
    out.number("pb", declared->pb);
    out.number("error_pb", declared->error_pb);
    out.flag("absolute", declared->absolute);
    out.count("generated", declared->generated);
    if (is_defined(declared->luminosity)) out.number("skimmed_from_per_pb", declared->luminosity);
    if (declared->cut_off) out.flag("cut_off", true);
    if (declared->source != CrossSectionSource::running_sum) return;
    out.count("first_event", declared->running.first_event);
    out.count("last_event", declared->running.last_event);
    out.number("first_pb", declared->running.first_pb);
    out.number("first_weight", declared->running.first_weight);
    out.number("weight_per_pb", declared->running.weight_per_pb);
  });
}

void put_file(JsonOut& out, const FileResult& file, const std::string& path) {
  out.words("path", path);
  out.words_or_null("format", file.format);
  out.words_if_any("error", file.error);
  if (!file.listed.empty()) {
    out.objects("listed_events", JsonOut::one_line, file.listed,
                [&](const ListedEvent& event) { put_listed_event(out, event); });
  }
  if (file.bytes > 0) out.count("bytes", file.bytes);
  out.count("skipped_events", file.skipped);
  if (file.duplicates > 0) out.count("duplicate_events", file.duplicates);
  if (file.generated_weight) out.number("generated_weight", *file.generated_weight);
  if (!file.generated.records.empty() || !file.generated.models.empty()) {
    out.object("generated", JsonOut::indented, [&] { put_generated(out, file.generated); });
  }
  if (file.stated_pb) out.number("stated_pb", *file.stated_pb);
  if (!file.notes.empty()) out.texts("notes", file.notes);
  if (!file.cross_section_warnings.empty()) out.texts("cross_section_warnings", file.cross_section_warnings);
  put_settings(out, "choices", {file.choices.begin(), file.choices.end()});
  put_declaration(out, "declared_beside", file.beside);
  out.objects("segments", JsonOut::indented, file.segments, [&](const Segment& segment) {
    put_tally(out, segment.tally);
    out.count("weighted_events", segment.weighted);
    if (segment.trials.value() != 0) out.numbers("trials", segment.trials.parts());
    if (segment.nominal_weight.value() != 0) out.numbers("nominal_weight", segment.nominal_weight.parts());
    put_declaration(out, "declared", segment.declared);
  });
  put_origins(out, file);
}

std::optional<Declaration> declaration_from(const JsonField& field) {
  if (field.null()) return std::nullopt;
  Declaration declared{
      keyed_from<CrossSectionSource>(field["source"], source_keys, "is no known source of a cross section"),
      field["pb"].any_number(),
      field["error_pb"].any_number(),
      field["absolute"].flag(),
      field["generated"].count(),
      field.has("skimmed_from_per_pb") ? field["skimmed_from_per_pb"].number(0, largest_sum) : undefined};
  declared.cut_off = field.flag_of("cut_off");
  if (field.has("first_event")) {
    declared.running = {field["first_event"].count(), field["last_event"].count(), field["first_pb"].any_number(),
                        field["first_weight"].any_number(), field["weight_per_pb"].any_number()};
  }
  return declared;
}

FileResult file_from(const JsonField& field) {
  const auto segment_from = [](const JsonField& part) {
    return Segment{declaration_from(part["declared"]), tally_from(part), part["weighted_events"].count(),
                   part.has("trials") ? sum_from(part["trials"]) : ExactSum(),
                   part.has("nominal_weight") ? sum_from(part["nominal_weight"]) : ExactSum()};
  };
  const Settings choices = field.settings_of("choices");
  FileResult file{
      field["format"].words(),
      declaration_from(field["declared_beside"]),
      field["segments"].list(segment_from),
      field["skipped_events"].count(),
      field.has("bytes") ? field["bytes"].count() : 0,
      field.texts_of("notes"),
      {choices.begin(), choices.end()},
      field.number_of("generated_weight", -largest_sum, largest_sum),
      field.texts_of("cross_section_warnings"),
      field.has("generated") ? generated_from(field["generated"]) : GeneratedSums(),
      field.number_of("stated_pb", 0, largest_sum),
      field.words_of("error"),
      field.has("listed_events") ? field["listed_events"].list(listed_event_from) : std::vector<ListedEvent>(),
      field.has("duplicate_events") ? field["duplicate_events"].count() : 0};
  read_origins(field, file);
  return file;
}

void put_origins(JsonOut& out, const FileResult& file) {
  if (!file.bad_origins.empty()) out.texts("bad_origins", file.bad_origins);
  if (!file.data_origins.empty()) out.texts("data_origins", file.data_origins);
  if (file.origins.empty()) return;
  out.objects("origins", JsonOut::indented, file.origins,
              [&](const FileResult& origin) { put_file(out, origin, origin.path_of_origin); });
  out.object("skim_sums", JsonOut::indented, [&] {
    for (const auto& entry : file.skim_sums) {
      out.object(entry.first, JsonOut::one_line, [&] {
        out.number("varied", entry.second.varied);
        out.number("nominal", entry.second.nominal);
        out.number("kept", entry.second.kept);
      });
    }
  });
}

void read_origins(const JsonField& field, FileResult& file) {
  file.bad_origins = field.texts_of("bad_origins");
  file.data_origins = field.texts_of("data_origins");
  if (!field.has("origins")) return;
  file.origins = field["origins"].list([](const JsonField& stored) {
    stored.require(!stored.has("origins"), "is a skim itself");
    FileResult origin = file_from(stored);
    origin.path_of_origin = stored.words_of("path");
    return origin;
  });
  const auto sums = field.members_of("skim_sums", [](const JsonField& stored) {
    const auto sum = [&](std::string_view key) { return stored[key].number(-largest_sum, largest_sum); };
    return SkimSums{sum("varied"), sum("nominal"), sum("kept")};
  });
  file.skim_sums = {sums.begin(), sums.end()};
}

}  // namespace cutflow
