#include <fmt/format.h>
#include "cutflow/core/results/bad_files.hpp"

#include "cutflow/core/error.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/write/json/compact_file.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/json/json_description.hpp"
#include "cutflow/io/write/json/json_parts.hpp"
#include "cutflow/io/write/json/json_sample.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

using tables::Analysis;
using tables::Place;
using tables::Process;

void put_estimate(JsonOut& out, std::string_view key, const tables::Estimate& estimate) {
  if (!is_defined(estimate.value)) return out.null(key);
  out.object(key, JsonOut::one_line, [&] {
    out.number("value", estimate.value);
    out.number("error", estimate.error);
    out.number("low", estimate.low);
    out.number("high", estimate.high);
    if (estimate.syst_up == 0 && estimate.syst_down == 0) return;
    out.number("syst_up", estimate.syst_up);
    out.number("syst_down", estimate.syst_down);
  });
}

/// Writes the regions and their steps. `put` is called for each step, and again for its N-1 figures if it has any.
void put_places(JsonOut& out, const Analysis& analysis, JsonOut::Layout layout,
                const std::function<void(const Place&)>& put) {
  std::size_t region = 0;
  out.objects("regions", JsonOut::indented, analysis.regions(), [&](const Flow& flow) {
    out.words("name", flow.name);
    std::size_t place = 0;
    out.objects("steps", layout, flow.steps, [&](const FlowStep& step) {
      out.words("name", step.name);
      put({region, place});
      if (step.without) out.object("n_minus_one", layout, [&] { put({region, place, true}); });
      ++place;
    });
    ++region;
  });
}

void put_yields(JsonOut& out, const Analysis& analysis, const Process& process) {
  put_places(out, analysis, JsonOut::indented, [&](const Place& place) {
    if (process.is_blind(place)) {
      out.null("events");
    } else {
      out.count("events", process.events_at(place));
    }
    put_figures(out, process, place);
  });
}

void put_sum(JsonOut& out, const Analysis& analysis, const Process& process) {
  out.words("name", process.name);
  out.words_or_null("type", tables::describe(process.kind));
  std::vector<std::string> names;
  for (const SampleResult* member : process.samples()) names.push_back(member->sample.name);
  names.erase(std::unique(names.begin(), names.end()), names.end());  // A background from data has several terms.
  out.list("samples", JsonOut::one_line, [&] {
    for (const std::string& name : names) out.words({}, name);
  });
  put_yields(out, analysis, process);
}

void put_backgrounds_from_data(JsonOut& out, const Analysis& analysis) {
  if (analysis.from_data.empty()) return;
  out.objects("backgrounds_from_data", JsonOut::indented, analysis.from_data, [&](const Process& process) {
    const tables::Transfer& transfer = *process.transfers().front();
    put_background_from_data(out, transfer.sample);
    if (transfer.regions.numerator)
      put_estimate(out, "measured_factor", tables::Estimate::normal(transfer.factor, transfer.factor_up));
    put_yields(out, analysis, process);
  });
}

void put_significances(JsonOut& out, const Analysis& analysis, const Process& signal) {
  out.words("signal", signal.name);
  put_places(out, analysis, JsonOut::one_line, [&](const Place& place) {
    const tables::Comparison found = analysis.compare(signal, place);
    out.number("s_over_b", found.ratio);
    out.number("z", found.significance);
    out.words_if_any("undefined_because", found.obstacle);
    if (place.without || !analysis.regions()[place.region].steps[place.step].distribution) return;
    out.objects("best_thresholds", JsonOut::one_line, analysis.best_thresholds(signal, place),
                [&](const tables::BestThreshold& best) {
                  out.number(best.keeps_above ? "min" : "max", best.value);
                  out.number("z", best.significance);
                });
  });
}

void put_origin(JsonOut& out, const Result& result) {
  out.count("format_version", result_format_version);
  out.words("cutflow_version", result.version);
  if (result.shard.count == 1) {
    out.null("shard");
  } else {
    out.object("shard", JsonOut::one_line, [&] {
      out.count("index", result.shard.index);
      out.count("count", result.shard.count);
      out.flag("whole_files", result.shard.whole_files);
    });
  }
  out.object("card", JsonOut::indented, [&] {
    out.words("path", result.card_path);
    out.words("title", result.card_title);
    out.words("text", result.card_text);
    put_settings(out, "included", result.included);
    put_settings(out, "parameters", result.parameters);
    if (result.card_luminosity) out.number("luminosity_per_pb", *result.card_luminosity);
    if (result.card_energy) out.number("energy_gev", *result.card_energy);
    put_fits(out, result.fits);
  });
  if (!result.detector.text.empty()) {
    out.object("detector", JsonOut::indented, [&] {
      out.words("name", result.detector.name);
      out.words("text", result.detector.text);
    });
  }
  if (result.seed != 0) out.count("seed", result.seed);
  out.words("reading_options", result.reading);
  out.words_if_any("mapping", result.mapping_text);
  out.words_if_any("listed_step", result.listed_step);
  out.words_if_any("missing_files", bad_files_notice(result.samples));
}

void put_result(JsonOut& out, const Analysis& analysis) {
  std::size_t sample_bytes = 0;
  out.object({}, JsonOut::indented, [&] {
    put_origin(out, analysis.result);
    out.number("luminosity_per_pb", analysis.assumptions.luminosity.value_or(undefined));
    out.number("background_uncertainty", analysis.assumptions.background_uncertainty.value_or(undefined));
    if (!analysis.assumptions.mc_stats) out.flag("mc_stats", false);
    out.texts("warnings", tables::warnings_about(analysis));
    out.texts("notes", tables::notes_on(analysis));
    out.objects("samples", JsonOut::indented, analysis.samples, [&](const Process& sample) {
      const std::size_t start = out.size();
      put_sample(out, analysis, sample);
      check_json_size(out.size() - start, "the sample " + sample.name);
      sample_bytes += out.size() - start;
    });
    put_backgrounds_from_data(out, analysis);
    out.list("groups", JsonOut::indented, [&] {
      for (const Process& process : analysis.processes) {
        if (!process.samples().front()->sample.group.empty())
          out.object({}, JsonOut::indented, [&] { put_sum(out, analysis, process); });
      }
    });
    if (analysis.background) {
      out.object("total_background", JsonOut::indented, [&] { put_sum(out, analysis, *analysis.background); });
    } else {
      out.null("total_background");
    }
    out.objects("significances", JsonOut::indented, analysis.signals(),
                [&](const Process* signal) { put_significances(out, analysis, *signal); });
    put_limits(out, analysis);
    put_scan(out, analysis);
    check_json_size(out.size() - sample_bytes, "what follows the samples");
  });
}

}  // namespace

void put_settings(JsonOut& out, std::string_view key, const Settings& settings) {
  if (settings.empty()) return;
  out.object(key, JsonOut::one_line, [&] {
    for (const auto& [name, value] : settings) out.words(name, value);
  });
}

void put_figures(JsonOut& out, const Process& process, const Place& place) {
  const tables::Figures figures = process.at(place);
  put_estimate(out, "cross_section_pb", figures.cross_section);
  put_estimate(out, "yield", figures.yield);
  put_estimate(out, "step_efficiency", figures.step);
  put_estimate(out, "total_efficiency", figures.total);
  const std::vector<tables::Shift> shifts =
      process.summable() && process.is_known_at(place) ? process.shifts(place) : std::vector<tables::Shift>();
  if (shifts.empty()) return;
  out.objects("systematics", JsonOut::one_line, shifts, [&](const tables::Shift& shift) {
    out.words("source", shift.source);
    out.number("up", shift.up);
    out.number("down", shift.down);
  });
}

void check_json_size(std::size_t bytes, std::string_view what) {
  constexpr std::size_t brackets = 1 << 20;  // Room for what stands between the pieces.
  if (bytes + brackets <= size_limits::result_bytes) return;
  throw UserError(
      fmt::format("as JSON, {} takes {} bytes, but 'cutflow merge' reads only {}; write a compact result "
                  "instead, as with -o result.cfr",
                  what, bytes, size_limits::result_bytes - brackets));
}

void write_json(const Analysis& analysis, const JsonOut::Write& write) {
  JsonOut out(write);
  put_result(out, analysis);
}

void write_compact(const Analysis& analysis, const JsonOut::Write& write) {
  CompactWriter file(write);
  JsonOut out([&](std::string_view piece) { file.add_text(piece); },
              [&](const Tallies& tallies) { return file.add_array(tallies); });
  put_result(out, analysis);
  file.finish();
}

std::string json_outline(const Analysis& analysis) {
  std::string json;
  JsonOut out(json, [](const Tallies&) { return 0; });
  put_result(out, analysis);
  return json;
}

std::string to_json(const Result& result, const Assumptions& assumptions) {
  std::string json;
  write_json(Analysis(result, assumptions), [&](std::string_view piece) { json += piece; });
  return json;
}

}  // namespace cutflow
