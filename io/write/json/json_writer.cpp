#include <nlohmann/json.hpp>

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

using Json = nlohmann::ordered_json;
using tables::Analysis;
using tables::Place;
using tables::Process;

/// JSON has no infinity, and null stands for undefined.
Json json_of(double value) {
  if (std::isinf(value)) return value > 0 ? "inf" : "-inf";
  const bool whole = std::abs(value) < 1e15 && value == std::trunc(value);
  return whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

Json json_of(const std::optional<double>& value) { return json_of(value.value_or(undefined)); }
Json json_of(CrossSectionSource source) { return source_keys[static_cast<std::size_t>(source)]; }
Json text_or_null(std::string_view text) { return text.empty() ? Json() : Json(text); }

template <class Items, class Convert>
Json list_of(const Items& items, Convert convert) {
  Json list = Json::array();
  for (const auto& item : items) list.push_back(convert(item));
  return list;
}

Json json_of(const std::vector<double>& values) {
  return list_of(values, [](double value) { return json_of(value); });
}

void put_tally(Json& to, const Tally& tally) {
  to["events"] = tally.events;
  to["sum_w"] = json_of(tally.sum_w.value());
  to["sum_w2"] = json_of(tally.sum_w2.value());
  if (tally.negative + tally.zero == 0 && tally.sum_w.parts().size() < 2 && tally.sum_w2.parts().size() < 2) return;
  Json& exact = to["exact"];
  exact["sum_w"] = json_of(tally.sum_w.parts());
  exact["sum_w2"] = json_of(tally.sum_w2.parts());
  if (tally.negative + tally.zero == 0) return;
  exact["negative_events"] = tally.negative;
  exact["zero_events"] = tally.zero;
  exact["sum_negative_w"] = json_of(tally.sum_negative_w.parts());
  exact["sum_negative_w2"] = json_of(tally.sum_negative_w2.parts());
}

Json json_of(const Tally& tally) {
  Json json;
  put_tally(json, tally);
  return json;
}

void put_histogram(Json& to, const Histogram& histogram) {
  const Tallies& bins = histogram.bins;
  to["edges"] = json_of(histogram.edges);
  for (std::size_t bin = 1; bin + 1 < bins.size(); ++bin) to["bins"].push_back(json_of(bins[bin]));
  to["underflow"] = json_of(bins.front());
  to["overflow"] = json_of(bins.back());
  to["undefined"] = json_of(histogram.without_value);
}

Json json_of(const std::optional<Declaration>& declared) {
  Json json;
  if (!declared) return json;
  json["source"] = json_of(declared->source);
  json["pb"] = json_of(declared->pb);
  json["error_pb"] = json_of(declared->error_pb);
  json["absolute"] = declared->absolute;
  json["generated"] = declared->generated;
  if (is_defined(declared->luminosity)) json["skimmed_from_per_pb"] = json_of(declared->luminosity);
  return json;
}

Json json_of(const tables::Estimate& estimate) {
  Json json;
  if (!is_defined(estimate.value)) return json;
  json["value"] = json_of(estimate.value);
  json["error"] = json_of(estimate.error);
  json["low"] = json_of(estimate.low);
  json["high"] = json_of(estimate.high);
  return json;
}

void put_figures(Json& to, const Process& process, const Place& place) {
  const tables::Figures figures = process.at(place);
  to["events"] = figures.events;
  to["cross_section_pb"] = json_of(figures.cross_section);
  to["yield"] = json_of(figures.yield);
  to["step_efficiency"] = json_of(figures.step);
  to["total_efficiency"] = json_of(figures.total);
}

/// A list of regions, each with a list of steps, which `put` fills: once more for the step's N-1 figures.
Json regions_of(const Analysis& analysis, const std::function<void(Json&, const Place&)>& put) {
  Json regions = Json::array();
  for (const Flow& flow : analysis.regions()) {
    Json steps = Json::array();
    for (const FlowStep& step : flow.steps) {
      Json json;
      json["name"] = step.name;
      put(json, {regions.size(), steps.size()});
      if (step.without) put(json["n_minus_one"], {regions.size(), steps.size(), true});
      steps.push_back(std::move(json));
    }
    Json& region = regions.emplace_back();
    region["name"] = flow.name;
    region["steps"] = std::move(steps);
  }
  return regions;
}

void put_step(Json& to, const Process& sample, const Place& place) {
  const FlowStep& step = sample.samples().front()->flows[place.region].steps[place.step];
  if (!place.without) to["label"] = step.label;
  put_tally(to, place.without ? *step.without : step.passed);
  put_figures(to, sample, place);
  if (place.without || place.step == 0) return;
  Json& cut = to["cut"];
  cut["variable"] = step.variable;
  cut["unit"] = step.unit;
  cut["min"] = json_of(step.range.min);
  cut["max"] = json_of(step.range.max);
  cut["min_excluded"] = step.range.min_excluded;
  cut["max_excluded"] = step.range.max_excluded;
  cut["inverted"] = step.inverted;
  if (step.distribution) put_histogram(to["distribution"], *step.distribution);
}

Json json_of(const FileResult& file, const std::string& path) {
  Json json;
  json["path"] = path;
  json["format"] = text_or_null(file.format);
  if (file.bytes > 0) json["bytes"] = file.bytes;
  json["skipped_events"] = file.skipped;
  json["declared_beside"] = json_of(file.beside);
  json["segments"] = list_of(file.segments, [](const Segment& segment) {
    Json part = json_of(segment.tally);
    part["weighted_events"] = segment.weighted;
    part["declared"] = json_of(segment.declared);
    return part;
  });
  return json;
}

Json sample_json(const Analysis& analysis, const Process& process) {
  const SampleResult& member = *process.samples().front();
  const CrossSection found = process.kind == SampleKind::data ? CrossSection{} : member.cross_section();
  Json json;
  json["name"] = member.sample.name;
  json["type"] = text_or_null(tables::describe(process.kind));
  json["group"] = text_or_null(member.sample.group);
  json["cross_section_pb"] = json_of(found.pb);
  json["cross_section_error_pb"] = json_of(found.error_pb);
  json["cross_section_sources"] = list_of(found.sources, [](CrossSectionSource source) { return json_of(source); });
  json["k_factor"] = json_of(member.sample.k_factor);
  json["declared"] = json_of(member.sample.cross_section);
  json["regions"] = regions_of(analysis, [&](Json& to, const Place& place) { put_step(to, process, place); });
  for (std::size_t region = 0; region < member.flows.size(); ++region) {
    json["regions"][region]["histograms"] = list_of(member.flows[region].plots, [](const FlowPlot& plot) {
      Json histogram;
      histogram["name"] = plot.name;
      histogram["variable"] = plot.variable;
      histogram["unit"] = plot.unit;
      put_histogram(histogram, plot.histogram);
      return histogram;
    });
  }
  json["notices"] = list_of(member.notices, [](const Notice& notice) {
    Json entry;
    entry["text"] = notice.text;
    entry["events"] = notice.events;
    return entry;
  });
  Json& files = json["files"] = Json::array();
  for (const FileResult& file : member.files) files.push_back(json_of(file, member.sample.files[files.size()]));
  return json;
}

Json sum_json(const Analysis& analysis, const Process& process) {
  Json json;
  json["name"] = process.name;
  json["type"] = text_or_null(tables::describe(process.kind));
  json["samples"] = list_of(process.samples(), [](const SampleResult* member) { return member->sample.name; });
  json["regions"] = regions_of(analysis, [&](Json& to, const Place& place) { put_figures(to, process, place); });
  return json;
}

Json significance_json(const Analysis& analysis, const Process& signal) {
  Json json;
  json["signal"] = signal.name;
  json["regions"] = regions_of(analysis, [&](Json& to, const Place& place) {
    const tables::Comparison found = analysis.compare(signal, place);
    to["s_over_b"] = json_of(found.ratio);
    to["z"] = json_of(found.significance);
    if (!found.obstacle.empty()) to["undefined_because"] = found.obstacle;
    if (place.without || !analysis.regions()[place.region].steps[place.step].distribution) return;
    to["best_thresholds"] = list_of(analysis.best_thresholds(signal, place), [](const tables::BestThreshold& best) {
      Json threshold;
      threshold[best.keeps_above ? "min" : "max"] = json_of(best.value);
      threshold["z"] = json_of(best.significance);
      return threshold;
    });
  });
  return json;
}

/// Indented, but with what holds only plain values on one line, so that a bin or an error is read at a glance.
void print_json(std::string& out, const Json& json, std::size_t indent) {
  if (!json.is_structured()) {
    out += json.dump(-1, ' ', false, Json::error_handler_t::replace);
    return;
  }
  const bool flat = std::none_of(json.begin(), json.end(), [](const Json& item) {
    return item.is_object() || (item.is_array() && !item.empty() && item.front().is_structured());
  });
  const std::string inner = flat ? "" : '\n' + std::string(indent + 2, ' ');
  out += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    if (item != json.begin()) out += flat ? ", " : ",";
    out += inner;
    if (json.is_object()) out += '"' + item.key() + "\": ";
    print_json(out, *item, indent + 2);
  }
  if (!flat) out += '\n' + std::string(indent, ' ');
  out += json.is_object() ? '}' : ']';
}

}  // namespace

std::string to_json(const Result& result, const Assumptions& assumptions) {
  const Analysis analysis(result, assumptions);
  Json json;
  json["format_version"] = result_format_version;
  json["cutflow_version"] = result.version;
  json["shard"] = nullptr;
  if (result.shard.count > 1) {
    json["shard"]["index"] = result.shard.index;
    json["shard"]["count"] = result.shard.count;
    json["shard"]["whole_files"] = result.shard.whole_files;
  }
  json["card"]["path"] = result.card_path;
  json["card"]["title"] = result.card_title;
  json["card"]["text"] = result.card_text;
  json["reading_options"] = result.reading;
  if (!result.mapping_text.empty()) json["mapping"] = result.mapping_text;
  json["luminosity_per_pb"] = json_of(assumptions.luminosity);
  json["background_uncertainty"] = json_of(assumptions.background_uncertainty);
  json["warnings"] = tables::warnings_about(analysis);
  json["samples"] = list_of(analysis.samples, [&](const Process& sample) { return sample_json(analysis, sample); });
  json["groups"] = Json::array();
  for (const Process& process : analysis.processes) {
    if (!process.samples().front()->sample.group.empty()) json["groups"].push_back(sum_json(analysis, process));
  }
  json["total_background"] = analysis.background ? sum_json(analysis, *analysis.background) : Json();
  json["significances"] =
      list_of(analysis.signals(), [&](const Process* signal) { return significance_json(analysis, *signal); });
  std::string out;
  print_json(out, json, 0);
  return out + '\n';
}

}  // namespace cutflow
