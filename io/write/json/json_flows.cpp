#include "cutflow/io/write/json/json_flows.hpp"

#include "cutflow/core/results/published.hpp"
#include "cutflow/core/results/turn_on.hpp"
#include "cutflow/io/write/json/json_field.hpp"
#include "cutflow/io/write/json/json_parts.hpp"
#include "cutflow/io/write/json/json_tallies.hpp"
#include "cutflow/io/write/json/stored_arrays.hpp"

namespace cutflow {
namespace {

/// Hidden data have null in place of their counts, since 0 would read as none observed.
void put_tally_at(JsonOut& out, const tables::Process& sample, const tables::Place& place) {
  if (!sample.is_blind(place)) return put_tally(out, tables::tally_at(*sample.samples().front(), place));
  for (const char* key : {"events", "sum_w", "sum_w2"}) out.null(key);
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

FlowStep step_from(const JsonField& field, std::span<const Variation> variations) {
  FlowStep step{field["name"].words(), field["label"].words()};
  step.is_blind = field.flag_of("blind");
  step.weighs_data = field.flag_of("weighs_data");
  const auto unless_hidden = [&](const JsonField& counts) {
    return step.is_blind && counts["events"].null() ? Tally() : tally_from(counts);
  };
  step.passed = unless_hidden(field);
  step.latex = field.words_of("latex");
  step.is_weight = field.flag_of("is_weight");
  step.constant_factor = field.number_of("constant_factor", -largest_sum, largest_sum).value_or(undefined);
  step.varied = field.has("arrays") ? varied_in_arrays(field, variations) : varied_from(field, variations, true);
  if (field.has("cross_sums")) {
    const JsonField sums = field["cross_sums"];
    step.cross = {sum_from(sums["with_first"]), sum_from(sums["with_previous"]), sum_from(sums["without_with_first"])};
  }
  if (!field.has("cut") || step.is_weight) return step;
  const JsonField cut = field["cut"];
  step.variable = cut["variable"].words();
  step.variable_latex = cut.words_of("latex");
  step.unit = cut["unit"].words();
  step.range = {cut["min"].any_number(), cut["max"].any_number(), 0, cut["min_excluded"].flag(),
                cut["max_excluded"].flag()};
  step.inverted = cut["inverted"].flag();
  if (field.has("n_minus_one")) step.without = unless_hidden(field["n_minus_one"]);
  if (field.has("distribution")) step.distribution = histogram_from(field["distribution"], variations);
  field.require(!step.distribution || step.distribution->y_edges.empty(), "has a distribution in two dimensions");
  return step;
}

FlowPlot plot_from(const JsonField& field, std::span<const Variation> variations) {
  FlowPlot plot{.name = field["name"].words(),
                .variable = field["variable"].words(),
                .unit = field["unit"].words(),
                .histogram = histogram_from(field, variations),
                .y_variable = field.words_of("y_variable"),
                .y_unit = field.words_of("y_unit"),
                .per_object = field.flag_of("per_object"),
                .latex = field.words_of("latex"),
                .y_latex = field.words_of("y_latex"),
                .after = field.words_of("after"),
                .pass = field.words_of("pass"),
                .pass_latex = field.words_of("pass_latex")};
  if (!field.has("passed")) return plot;
  const Histogram &tried = plot.histogram, &passed = plot.passed.emplace(histogram_from(field["passed"], variations));
  field.require(passed.edges == tried.edges && passed.y_edges.empty() && tried.y_edges.empty(),
                "needs the same bins, in one dimension, for what passes");
  for (std::size_t bin = 0; bin < tried.bins.size(); ++bin)
    field.require(passed.bins.events(bin) <= tried.bins.events(bin),
                  "has a bin in which more events pass than there are");
  return plot;
}

}  // namespace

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

Flow flow_from(const JsonField& field, std::span<const Variation> variations) {
  Flow flow{field["name"].words(),
            field["steps"].list([&](const JsonField& step) { return step_from(step, variations); }),
            field["histograms"].list([&](const JsonField& plot) { return plot_from(plot, variations); }),
            field.number_of("observed", 0, largest_sum)};
  flow.overlaps_blind = field.flag_of("overlaps_blind");
  flow.label = field.words_of("label");
  flow.latex = field.words_of("latex");
  if (field.has("background")) {
    const JsonField given = field["background"];
    flow.background = {term_from(given["value"]), given["error"].number(0, largest_sum),
                       given.number_of("up", 0, largest_sum).value_or(0),
                       given.number_of("down", 0, largest_sum).value_or(0)};
  }
  if (field.has("shares_events_with")) {
    flow.shares_events_with = field["shares_events_with"].list(
        [](const JsonField& place) { return static_cast<std::uint32_t>(place.count(UINT32_MAX)); });
    std::ranges::sort(*flow.shares_events_with);
  }
  const std::vector<FlowStep>& steps = flow.steps;
  field.require(!steps.empty() && !steps.front().without && !steps.front().distribution && !steps.front().is_weight,
                "must start with all events");
  const bool reweighted = std::ranges::any_of(steps, &FlowStep::is_weight), n_minus_one = flow.has_n_minus_one();
  for (std::size_t place = 1; place < steps.size(); ++place) {
    const FlowStep& step = steps[place];
    const Tally& before = steps[place - 1].passed;
    field.require(
        step.passed.events <= before.events && (step.is_weight || step.passed.sum_w2.value() <= before.sum_w2.value()),
        "gains events in a cut");
    field.require(step.is_weight || step.without.has_value() == n_minus_one, "has only part of an N-1 table");
    field.require(step.cross || !reweighted, "has a weight step, but lacks cross_sums");
  }
  return flow;
}

}  // namespace cutflow
