#include "cutflow/io/write/json/json_sample.hpp"

#include "cutflow/core/results/published.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/json/json_description.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_files.hpp"
#include "cutflow/io/write/json/json_flows.hpp"
#include "cutflow/io/write/json/json_parts.hpp"
#include "cutflow/io/write/json/json_tallies.hpp"

namespace cutflow {
namespace {

void put_variation(JsonOut& out, const Variation& variation) {
  out.words("name", variation.name);
  out.words("source", variation.source);
  out.words("kind", variation_keys[static_cast<std::size_t>(variation.kind)]);
  out.flag("normalise", variation.normalise);
  put_settings(out, "settings", variation.settings);
  if (variation.role != Variation::Role::member) out.words("role", role_keys[static_cast<std::size_t>(variation.role)]);
  out.words_if_any("weight", variation.weight);
  out.words_if_any("array", variation.array);
  if (!variation.array.empty()) out.count("element", variation.element);
  out.words_if_any("note", variation.note);
  if (variation.per_era) out.flag("per_era", true);
  if (!variation.only_in.empty()) out.texts("only_in", variation.only_in);
}

/// Writes what a sample list may say of a sample beyond its name, kind, group and cross section.
void put_extras(JsonOut& out, const Sample& sample) {
  if (sample.sum_of_weights) out.number("sum_of_weights", *sample.sum_of_weights);
  if (!sample.point.empty()) {
    out.object("point", JsonOut::one_line, [&] {
      for (const auto& [name, value] : sample.point) out.number(name, value);
    });
  }
  out.words_if_any("latex", sample.latex);
  put_settings(out, "set", sample.set);
  out.words_if_any("certified", sample.certified);
  if (!sample.unique_by.empty()) out.texts("unique_by", sample.unique_by);
  if (!sample.published.empty()) {
    out.objects("published", JsonOut::one_line, sample.published, [&](const PublishedFigure& figure) {
      out.words("step", figure.name);
      out.number(figure.is_share ? "efficiency" : "yield", figure.value);
    });
  }
  if (sample.reading == TreeChoices()) return;
  out.object("read", JsonOut::one_line, [&] {
    out.words("mapping", sample.reading.mapping);
    out.words("mapping_text", sample.reading.mapping_text);
    out.words("tree", sample.reading.tree);
    out.words("btag", sample.reading.btag);
    out.texts("collections", sample.reading.renames);
    for (const ListChoice& choice : list_choices) {
      if (!(sample.reading.*choice.words).empty()) out.texts(choice.key, sample.reading.*choice.words);
    }
  });
}

Variation variation_from(const JsonField& field) {
  return {field["name"].words(),
          field["source"].words(),
          keyed_from<Variation::Kind>(field["kind"], variation_keys, "is no known kind of variation"),
          field["normalise"].flag(),
          field.settings_of("settings"),
          field.has("role") ? keyed_from<Variation::Role>(field["role"], role_keys, "is no known part of a PDF set")
                            : Variation::Role::member,
          field.words_of("weight"),
          field.words_of("array"),
          field.has("element") ? field["element"].count() : 0,
          field.words_of("note"),
          field.flag_of("per_era"),
          field.texts_of("only_in")};
}

SampleKind kind_from(const JsonField& field) {
  for (const SampleKind kind : {SampleKind::signal, SampleKind::background, SampleKind::data, SampleKind::variation}) {
    if (field.words() == tables::describe(kind)) return kind;
  }
  field.require(field.null(), "must be signal, background, data, variation or null");
  return SampleKind::unspecified;
}

PublishedFigure published_from(const JsonField& field) {
  if (field.has("efficiency")) return {field["step"].words(), field["efficiency"].number(0, 1), true};
  return {field["step"].words(), field["yield"].number(0, largest_setting)};
}

}  // namespace

void put_sample(JsonOut& out, const tables::Analysis& analysis, const tables::Process& sample) {
  const SampleResult& member = *sample.samples().front();
  const CrossSection found = sample.kind == SampleKind::data ? CrossSection{} : member.cross_section();
  out.words("name", member.sample.name);
  out.words_or_null("type", tables::describe(sample.kind));
  out.words_or_null("group", member.sample.group);
  out.number("cross_section_pb", found.pb);
  out.number("cross_section_error_pb", found.error_pb);
  out.list("cross_section_sources", JsonOut::one_line, [&] {
    for (const CrossSectionSource source : found.sources) out.words({}, source_keys[static_cast<std::size_t>(source)]);
  });
  out.number("k_factor", member.sample.k_factor);
  out.number("generated_weight", whole_weight(member).sum);
  put_declaration(out, "declared", member.sample.cross_section);
  put_extras(out, member.sample);
  put_relations(out, member.sample);
  if (!member.variations.empty()) {
    out.objects("variations", JsonOut::one_line, member.variations,
                [&](const Variation& variation) { put_variation(out, variation); });
  }
  std::size_t region = 0, file = 0;
  out.objects("regions", JsonOut::indented, member.flows,
              [&](const Flow&) { put_flow(out, analysis, sample, region++); });
  out.objects("notices", JsonOut::one_line, member.notices, [&](const Notice& notice) {
    out.words("text", notice.text);
    out.count("events", notice.events);
  });
  out.objects("files", JsonOut::indented, member.files,
              [&](const FileResult& read) { put_file(out, read, member.sample.files[file++]); });
}

SampleResult sample_from(const JsonField& field) {
  SampleResult member;
  member.sample = {field["name"].words(),
                   kind_from(field["type"]),
                   field["group"].words(),
                   field["k_factor"].number(0, largest_setting),
                   declaration_from(field["declared"]),
                   field["files"].list([](const JsonField& file) { return file["path"].words(); }),
                   field.number_of("sum_of_weights", -largest_sum, largest_sum),
                   field.members_of("point", term_from),
                   field.words_of("latex"),
                   field.settings_of("set"),
                   field.words_of("certified")};
  read_relations(field, member.sample);
  member.sample.unique_by = field.texts_of("unique_by");
  if (field.has("read")) {
    const JsonField read = field["read"];
    member.sample.reading = {read.words_of("mapping"), read.words_of("mapping_text"), read.words_of("tree"),
                             read.texts_of("collections"), read.words_of("btag")};
    for (const ListChoice& choice : list_choices) member.sample.reading.*choice.words = read.texts_of(choice.key);
  }
  if (field.has("variations")) member.variations = field["variations"].list(variation_from);
  member.files = field["files"].list(file_from);
  member.flows = field["regions"].list([&](const JsonField& flow) { return flow_from(flow, member.variations); });
  member.notices = field["notices"].list([](const JsonField& one) {
    return Notice{one["text"].words(), one["events"].count()};
  });
  field["regions"].require(!member.flows.empty(), "is empty");
  for (const Flow& flow : member.flows) {
    field["regions"].require(flow.steps.size() >= member.flows.front().steps.size(), "must all repeat the main cuts");
  }
  if (field.has("published")) member.sample.published = field["published"].list(published_from);
  tables::locate_published(member.sample, member.flows);
  return member;
}

}  // namespace cutflow
