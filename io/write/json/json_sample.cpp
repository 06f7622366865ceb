#include "cutflow/core/results/published.hpp"
#include "cutflow/core/results/turn_on.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/json/json_description.hpp"
#include "cutflow/io/write/json/json_parts.hpp"
#include "cutflow/io/write/json/stored_arrays.hpp"

namespace cutflow {
namespace {

void put_tally(JsonOut& out, const Tally& tally) {
  out.count("events", tally.events);
  out.number("sum_w", tally.sum_w.value());
  out.number("sum_w2", tally.sum_w2.value());
  if (tally.negative + tally.zero == 0 && tally.sum_w.fits_a_double() && tally.sum_w2.fits_a_double()) return;
  out.object("exact", JsonOut::one_line, [&] {
    out.numbers("sum_w", tally.sum_w.parts());
    out.numbers("sum_w2", tally.sum_w2.parts());
    if (tally.negative + tally.zero == 0) return;
    out.count("negative_events", tally.negative);
    out.count("zero_events", tally.zero);
    out.numbers("sum_negative_w", tally.sum_negative_w.parts());
    out.numbers("sum_negative_w2", tally.sum_negative_w2.parts());
  });
}

void put_tally(JsonOut& out, std::string_view key, const Tally& tally) {
  if (tally.events == 0) return out.literal(key, empty_tally);
  out.object(key, JsonOut::one_line, [&] { put_tally(out, tally); });
}

void put_bin(JsonOut& out, std::string_view key, const Histogram& histogram, std::size_t bin,
             std::span<const Variation> variations) {
  if (std::ranges::all_of(histogram.varied, [](const Tallies& bins) { return bins.size() == 0; })) {
    return put_tally(out, key, histogram.at(bin));
  }
  out.object(key, JsonOut::indented, [&] {
    put_tally(out, histogram.at(bin));
    out.object("variations", JsonOut::indented, [&] {
      for (std::size_t i = 0; i < histogram.varied.size(); ++i) {
        if (histogram.varied[i].size() > 0) put_tally(out, variations[i].name, histogram.varied[i][bin]);
      }
    });
  });
}

/// In two dimensions, what would be a bin is a row of bins in y, with an underflow and an overflow of its own.
void put_histogram(JsonOut& out, const Histogram& histogram, std::span<const Variation> variations) {
  const auto put_axis = [&](std::size_t edges, const auto& put) {
    out.list("bins", JsonOut::indented, [&] {
      for (std::size_t bin = 1; bin < edges; ++bin) put("", bin);
    });
    put("underflow", 0);
    put("overflow", edges);
  };
  const std::size_t y_edges = histogram.y_edges.size();
  out.numbers("edges", histogram.edges);
  if (y_edges > 0) out.numbers("y_edges", histogram.y_edges);
  if (out.store_array) {
    put_arrays(out, histogram);
    return put_tally(out, "undefined", histogram.without_value);
  }
  put_axis(histogram.edges.size(), [&](std::string_view key, std::size_t x) {
    if (y_edges == 0) return put_bin(out, key, histogram, x, variations);
    out.object(key, JsonOut::indented, [&] {
      put_axis(y_edges, [&](std::string_view y_key, std::size_t y) {
        put_bin(out, y_key, histogram, x * (y_edges + 1) + y, variations);
      });
    });
  });
  put_bin(out, "undefined", histogram, histogram.bins.size(), variations);
}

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

/// Hidden data have null in place of their counts, since 0 would read as none observed.
void put_tally_at(JsonOut& out, const tables::Process& sample, const tables::Place& place) {
  if (!sample.is_blind(place)) return put_tally(out, tables::tally_at(*sample.samples().front(), place));
  for (const char* key : {"events", "sum_w", "sum_w2"}) out.null(key);
}

void put_varied(JsonOut& out, std::span<const Tally> varied, std::span<const Variation> variations) {
  if (varied.empty()) return;
  if (out.store_array) return put_arrays(out, varied);
  out.object("variations", JsonOut::indented, [&] {
    for (std::size_t i = 0; i < varied.size(); ++i) put_tally(out, variations[i].name, varied[i]);
  });
}

void put_step(JsonOut& out, const tables::Process& sample, const tables::Place& place) {
  const SampleResult& member = *sample.samples().front();
  const FlowStep& step = member.flows[place.region].steps[place.step];
  out.words("name", step.name);
  out.words("label", step.label);
  out.words_if_any("latex", step.latex);
  if (step.is_weight) out.flag("is_weight", true);
  if (std::isfinite(step.constant_factor)) out.number("constant_factor", step.constant_factor);
  if (step.weighs_data) out.flag("weighs_data", true);
  if (step.is_blind) out.flag("blind", true);
  put_tally_at(out, sample, place);
  put_figures(out, sample, place);
  if (step.cross) {
    out.object("cross_sums", JsonOut::one_line, [&] {
      out.numbers("with_first", step.cross->with_first.parts());
      out.numbers("with_previous", step.cross->with_previous.parts());
      out.numbers("without_with_first", step.cross->without_with_first.parts());
    });
  }
  put_varied(out, step.varied, member.variations);
  if (place.step == 0 || step.is_weight) return;
  out.object("cut", JsonOut::one_line, [&] {
    out.words("variable", step.variable);
    out.words_if_any("latex", step.variable_latex);
    out.words("unit", step.unit);
    out.number("min", step.range.min);
    out.number("max", step.range.max);
    out.flag("min_excluded", step.range.min_excluded);
    out.flag("max_excluded", step.range.max_excluded);
    out.flag("inverted", step.inverted);
  });
  if (step.distribution) {
    out.object("distribution", JsonOut::indented, [&] { put_histogram(out, *step.distribution, member.variations); });
  }
  if (!step.without) return;
  out.object("n_minus_one", JsonOut::indented, [&] {
    put_tally_at(out, sample, {place.region, place.step, true});
    put_figures(out, sample, {place.region, place.step, true});
  });
}

void put_published(JsonOut& out, const std::optional<tables::PublishedStep>& step) {
  if (!step) return;
  out.object("published", JsonOut::one_line, [&] {
    out.number(step->is_share ? "efficiency" : "yield", step->value);
    out.number("ratio", step->ratio.value);
    out.number("ratio_error", step->ratio.error);
    out.number("step_ratio", step->step_ratio);
  });
}

void put_efficiency(JsonOut& out, const tables::Process& sample, std::size_t region, std::size_t place) {
  const SampleResult& member = *sample.samples().front();
  const FlowPlot& plot = member.flows[region].plots[place];
  out.words("pass", plot.pass);
  out.words_if_any("pass_latex", plot.pass_latex);
  out.object("passed", JsonOut::indented, [&] { put_histogram(out, plot.passed.value(), member.variations); });
  out.objects("efficiency", JsonOut::one_line, turn_on_curve(sample, region, place),
              [&](const tables::Estimate& share) {
                out.number("value", share.value);
                out.number("error", share.error);
                out.number("low", share.low);
                out.number("high", share.high);
              });
}

void put_flow(JsonOut& out, const tables::Analysis& analysis, const tables::Process& sample, std::size_t region) {
  const SampleResult& member = *sample.samples().front();
  const Flow& flow = member.flows[region];
  out.words("name", flow.name);
  out.words_if_any("label", flow.label);
  out.words_if_any("latex", flow.latex);
  if (flow.is_blind()) out.flag("blind", true);
  if (flow.overlaps_blind) out.flag("overlaps_blind", true);
  if (flow.observed) out.number("observed", *flow.observed);
  if (flow.background) {
    out.object("background", JsonOut::one_line, [&] {
      out.number("value", flow.background->value);
      out.number("error", flow.background->error);
      if (flow.background->up == flow.background->down) return;
      out.number("up", flow.background->up);
      out.number("down", flow.background->down);
    });
  }
  if (const auto& earlier = flow.shares_events_with)
    out.numbers("shares_events_with", std::vector<double>(earlier->begin(), earlier->end()));
  out.list("steps", JsonOut::indented, [&] {
    for (std::size_t step = 0; step < flow.steps.size(); ++step) {
      out.object({}, JsonOut::indented, [&] {
        put_step(out, sample, {region, step});
        put_published(out, tables::published_at(analysis, sample, {region, step}));
      });
    }
  });
  out.objects("histograms", JsonOut::indented, flow.plots, [&](const FlowPlot& plot) {
    out.words("name", plot.name);
    out.words("variable", plot.variable);
    out.words_if_any("latex", plot.latex);
    out.words("unit", plot.unit);
    if (!plot.histogram.y_edges.empty()) {
      out.words("y_variable", plot.y_variable);
      out.words_if_any("y_latex", plot.y_latex);
      out.words("y_unit", plot.y_unit);
    }
    if (plot.per_object) out.flag("per_object", true);
    out.words_if_any("after", plot.after);
    if (flow.is_blind(plot)) out.flag("blind", true);
    put_histogram(out, plot.histogram, member.variations);
    if (plot.passed) put_efficiency(out, sample, region, static_cast<std::size_t>(&plot - flow.plots.data()));
  });
}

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

void put_listed_event(JsonOut& out, const ListedEvent& event) {
  out.count("position", event.position);
  if (event.id.run) out.count("run", *event.id.run);
  if (event.id.block) out.count("block", *event.id.block);
  if (event.id.event) out.count("event", *event.id.event);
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

}  // namespace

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

void put_settings(JsonOut& out, std::string_view key, const Settings& settings) {
  if (settings.empty()) return;
  out.object(key, JsonOut::one_line, [&] {
    for (const auto& [name, value] : settings) out.words(name, value);
  });
}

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

}  // namespace cutflow
