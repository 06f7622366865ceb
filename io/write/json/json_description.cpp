#include "cutflow/io/write/json/json_description.hpp"

#include "cutflow/core/results/eras.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_parts.hpp"

namespace cutflow {

void put_relations(JsonOut& out, const Sample& sample) {
  if (!sample.eras.empty()) {
    out.object("eras", JsonOut::one_line, [&] {
      for (const Era& era : sample.eras)
        out.object(era.name, JsonOut::one_line, [&] { out.number("luminosity_per_pb", era.luminosity); });
    });
  }
  if (!sample.branches.cross_section.empty()) out.texts("cross_section_branches", sample.branches.cross_section);
  out.words_if_any("sum_of_weights_branch", sample.branches.sum_of_weights);
  if (const std::optional<StandIn>& stand_in = sample.stand_in) {
    out.object("stands_in", JsonOut::one_line, [&] {
      out.words("for", stand_in->of);
      out.words("source", stand_in->source);
      out.words("kind", stand_in->is_down ? "down" : "up");
      out.flag("per_era", stand_in->per_era);
    });
  }
  if (const std::optional<SplitPart>& part = sample.part) {
    out.object("split", JsonOut::one_line, [&] {
      out.words("of", part->whole);
      out.words("part", part->name);
      put_settings(out, "categories", part->categories);
    });
  }
  if (sample.free_factor == "") out.flag("free", true);
  out.words_if_any("free", sample.free_factor.value_or(""));
}

void read_relations(const JsonField& field, Sample& sample) {
  const auto luminosity_in = [](const JsonField& era) {
    return era["luminosity_per_pb"].number(least_luminosity, largest_setting);
  };
  for (const auto& [name, luminosity] : field.members_of("eras", luminosity_in))
    add_eras(sample.eras, std::array{Era{name, luminosity}});
  sample.branches = {field.texts_of("cross_section_branches"), field.words_of("sum_of_weights_branch")};
  if (field.has("stands_in")) {
    const JsonField given = field["stands_in"];
    sample.stand_in = {given["for"].words(), given["source"].words(), given["kind"].words() == "down",
                       given["per_era"].flag()};
  }
  field.require(sample.stand_in.has_value() == (sample.kind == SampleKind::variation),
                "has 'stands_in' if, and only if, its type is variation");
  if (field.has("split")) {
    const JsonField given = field["split"];
    sample.part = {given["of"].words(), given["part"].words(), given.settings_of("categories")};
  }
  if (field.has("free")) sample.free_factor = field["free"].is_true() ? "" : field["free"].words();
}

void put_background_from_data(JsonOut& out, const Sample& background) {
  const FromData& given = background.from_data.value();
  out.words("name", background.name);
  out.words_or_null("group", background.group);
  out.words_if_any("latex", background.latex);
  put_relations(out, background);
  out.texts("from_region", given.from_regions);
  out.texts("for_region", given.for_regions);
  out.texts("data_minus", given.subtracted);
  out.object("transfer_factor", JsonOut::one_line, [&] {
    out.words_if_any("numerator", given.numerator);
    out.words_if_any("denominator", given.denominator);
    if (!given.numerator.empty()) return;
    out.number("value", given.factor);
    out.number("up", given.factor_up);
    out.number("down", given.factor_down);
  });
}

Sample background_from_data_in(const JsonField& field) {
  Sample background{field["name"].words(), SampleKind::background, field["group"].words()};
  background.latex = field.words_of("latex");
  read_relations(field, background);
  const JsonField factor = field["transfer_factor"];
  background.from_data = {field.texts_of("from_region"),
                          field.texts_of("for_region"),
                          field.texts_of("data_minus"),
                          factor.number_of("value", 0, largest_setting).value_or(1),
                          factor.number_of("up", 0, largest_sum).value_or(0),
                          factor.number_of("down", 0, largest_sum).value_or(0),
                          factor.words_of("numerator"),
                          factor.words_of("denominator")};
  return background;
}

}  // namespace cutflow
