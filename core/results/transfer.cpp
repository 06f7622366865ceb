#include "cutflow/core/results/transfer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/rebin.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::tables {
namespace {

/// The histogram of the source that stands for one of the estimated region. Both must be filled after the last step.
const FlowPlot* counterpart_of(const FlowPlot& plot, const Flow& source) {
  const auto found = std::ranges::find(source.plots, plot.name, &FlowPlot::name);
  return found != source.plots.end() && found->after.empty() && plot.after.empty() ? &*found : nullptr;
}

bool has_edges_of(const Histogram& fine, const Histogram& coarse) {
  return std::ranges::includes(fine.edges, coarse.edges) && std::ranges::includes(fine.y_edges, coarse.y_edges);
}

Histogram emptied(const Histogram& histogram) { return Histogram(histogram.edges, histogram.y_edges); }

Flow emptied(const Flow& flow) {
  Flow empty{flow.name};
  for (const FlowStep& step : flow.steps) {
    FlowStep& row = empty.steps.emplace_back(FlowStep{step.name, step.label});
    if (step.without) row.without.emplace();
    if (step.distribution) row.distribution = emptied(*step.distribution);
  }
  for (const FlowPlot& plot : flow.plots) {
    FlowPlot& own = empty.plots.emplace_back(FlowPlot{.name = plot.name, .histogram = emptied(plot.histogram)});
    own.after = plot.after;
    if (plot.passed) own.passed = emptied(*plot.passed);
  }
  return empty;
}

/// The samples that a background is made of, data first, each for the eras that it shares with the background.
std::vector<Term> inputs_of(const Sample& background, std::span<const Term> all) {
  std::vector<Term> inputs;
  for (const Term& term : all) {
    if (!background.is_made_of(term.sample->sample)) continue;
    std::erase_if(inputs.emplace_back(term).eras,
                  [&](const Era& era) { return std::ranges::count(background.eras, era) == 0; });
  }
  const auto is_data = [](const Term& term) { return term.sample->sample.kind == SampleKind::data; };
  if (std::ranges::none_of(inputs, is_data))
    throw UserError("the result has no data for the background " + text::quoted(background.name));
  std::stable_partition(inputs.begin(), inputs.end(), is_data);
  return inputs;
}

double luminosity_of_term(const Term& term, double without_eras) {
  return term.eras.empty() ? without_eras : total_luminosity(term.eras);
}

/// What a unit of weight adds to the data less the simulation, in events.
double events_per_weight(const Term& input, double luminosity) {
  if (input.sample->sample.kind == SampleKind::data) return 1;
  return -input.pb_per_weight * luminosity_of_term(input, luminosity);
}

const Tally& nominal_last_row(const SampleResult& sample, std::size_t region) {
  return sample.flows[region].steps.back().passed;
}

/// The data of a region less its simulation.
Estimate left_in(std::size_t region, const LastRowOf& row_of, std::span<const Term> inputs, double luminosity) {
  double value = 0;
  double variance = 0;
  for (const Term& input : inputs) {
    const Tally& tally = row_of(*input.sample, region);
    const double scale = events_per_weight(input, luminosity);
    value += scale * tally.sum_w.value();
    variance += scale * scale * tally.sum_w2.value();
  }
  return Estimate::normal(value, std::sqrt(variance));
}

double measured_factor(const Estimate& above, const Estimate& below) {
  return above.value > 0 && below.value > 0 ? above.value / below.value : undefined;
}

}  // namespace

Transfer::Transfer(const Sample& background, std::span<const Term> all, double luminosity)
    : sample(background),
      regions(background, names_of(all.front().sample->flows)),
      factor(background.from_data->factor),
      factor_up(background.from_data->factor_up),
      factor_down(background.from_data->factor_down),
      flows_(all.front().sample->flows),
      luminosity_(luminosity) {
  for (const Term& term : all) regions.refuse_blind_inputs(background, term.sample->flows);
  inputs_ = inputs_of(background, all);
  if (regions.numerator) measure_factor();
  for (const Term& input : inputs_) {
    Term& term = terms.emplace_back(input);
    term.sample = moved(*input.sample);
    term.pb_per_weight = factor * events_per_weight(input, luminosity) / luminosity_of_term(input, luminosity);
    term.transfer = this;
    for (Term::Substitute& substitute : term.substitutes) substitute.sample = moved(*substitute.sample);
  }
}

bool Transfer::fills(std::size_t region, std::size_t plot) const {
  const std::optional<std::size_t> source = regions.sources[region];
  return source && counterpart_of(flows_[region].plots[plot], flows_[*source]) != nullptr;
}

double Transfer::change_of_factor(const LastRowOf& row_of) const {
  if (!regions.numerator || !regions.denominator) return 1;
  const Estimate above = left_in(*regions.numerator, row_of, inputs_, luminosity_);
  const Estimate below = left_in(*regions.denominator, row_of, inputs_, luminosity_);
  return measured_factor(above, below) / factor;
}

double Transfer::hidden_weight(const Term& term, const Process::Pick& pick, const Place& place) const {
  const std::optional<std::size_t> source = regions.sources[place.region];
  if (!source || !place.is_last_row(flows_) || &term != terms.data()) return 0;
  const Place end{*source, flows_[*source].steps.size() - 1};
  double bound = 0;
  for (std::size_t i = 0; i < inputs_.size() && inputs_[i].sample->sample.kind == SampleKind::data; ++i) {
    if (pick(*terms[i].sample).events > 0) return 0;
    // All data are one Poisson count, so their bounds do not add up.
    const SampleResult& data = *inputs_[i].sample;
    bound = std::fmax(bound, efficiency_bound(data, end) * data.all().sum_w.value());
  }
  return bound;
}

void Transfer::measure_factor() {
  const Estimate above = left_in(*regions.numerator, nominal_last_row, inputs_, luminosity_);
  const Estimate below = left_in(*regions.denominator, nominal_last_row, inputs_, luminosity_);
  factor = measured_factor(above, below);
  if (!is_defined(factor)) return;
  factor_up = factor * std::hypot(above.error / above.value, below.error / below.value);
  factor_down = factor_up;
  for (Term input : inputs_) {
    input.transfer = this;
    const double scale = events_per_weight(input, luminosity_);
    ratio.push_back({input, *regions.numerator, scale / above.value});
    ratio.push_back({input, *regions.denominator, -scale / below.value});
  }
}

const SampleResult* Transfer::moved(const SampleResult& input) {
  SampleResult& own = moved_.emplace_back(SampleResult{.sample = sample, .variations = input.variations});
  own.sample.stand_in = input.sample.stand_in;
  for (std::size_t region = 0; region < input.flows.size(); ++region) {
    Flow& flow = own.flows.emplace_back(emptied(input.flows[region]));
    if (!regions.sources[region]) continue;
    const Flow& source = input.flows[*regions.sources[region]];
    flow.steps.back().passed = source.steps.back().passed;
    flow.steps.back().varied = source.steps.back().varied;
    for (FlowPlot& plot : flow.plots) {
      const FlowPlot* counterpart = counterpart_of(plot, source);
      if (counterpart == nullptr) continue;
      if (!has_edges_of(counterpart->histogram, plot.histogram)) {
        throw UserError(
            fmt::format("the background {0} takes the histogram {1} of {2} from {3}, whose bins are wider there. Give "
                        "both the same, "
                        "as with --rebin {1}=BINS.",
                        text::quoted(sample.name), plot.name, flow.name, source.name));
      }
      // --rebin may have joined the bins in the estimated region alone.
      const Histogram wanted = plot.histogram;
      plot.histogram = with_wider_bins(counterpart->histogram, wanted.edges, wanted.y_edges);
      if (counterpart->passed) plot.passed = with_wider_bins(*counterpart->passed, wanted.edges, wanted.y_edges);
    }
  }
  return &own;
}

}  // namespace cutflow::tables
