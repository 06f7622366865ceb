#include "cutflow/core/results/transfer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::tables {
namespace {

std::vector<std::size_t> regions_called(const Sample& background, std::span<const std::string> words,
                                        std::span<const std::string> names) {
  std::vector<std::size_t> found;
  for (const std::string& word : words) {
    const std::vector<std::size_t> matches = regions_matching(word, names);
    if (matches.empty()) {
      throw UserError(fmt::format("the background {} names the region {}, which the card lacks.{}",
                                  text::quoted(background.name), text::quoted(word), text::suggestion(word, names)));
    }
    found.insert(found.end(), matches.begin(), matches.end());
  }
  return found;
}

std::size_t one_region_called(const Sample& background, const std::string& word, std::span<const std::string> names) {
  const std::vector<std::size_t> found = regions_called(background, {&word, 1}, names);
  if (found.size() == 1) return found.front();
  throw UserError(fmt::format("the transfer factor of {} is the ratio of two regions, but {} stands for {}",
                              text::quoted(background.name), text::quoted(word), found.size()));
}

std::vector<std::string> flow_names(std::span<const Flow> flows) {
  std::vector<std::string> names;
  for (const Flow& flow : flows) names.push_back(flow.name);
  return names;
}

/// The histogram of the source that stands for one of the estimated region. Both must be filled after the last step.
const FlowPlot* counterpart_of(const FlowPlot& plot, const Flow& source) {
  const auto found = std::ranges::find(source.plots, plot.name, &FlowPlot::name);
  return found != source.plots.end() && found->after.empty() && plot.after.empty() ? &*found : nullptr;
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

Estimate left_in(std::size_t region, std::span<const Term> inputs, double luminosity) {
  double value = 0;
  double variance = 0;
  for (const Term& input : inputs) {
    const Tally& tally = input.sample->flows[region].steps.back().passed;
    const double scale = events_per_weight(input, luminosity);
    value += scale * tally.sum_w.value();
    variance += scale * scale * tally.sum_w2.value();
  }
  return Estimate::normal(value, std::sqrt(variance));
}

}  // namespace

TransferRegions::TransferRegions(const Sample& background, std::span<const std::string> names) : sources(names.size()) {
  const FromData& given = background.from_data.value();
  const std::vector<std::size_t> from = regions_called(background, given.from_regions, names);
  const std::vector<std::size_t> to = regions_called(background, given.for_regions, names);
  const auto refuse = [&](const std::string& cause) {
    throw UserError(fmt::format("the background {} {}", text::quoted(background.name), cause));
  };
  if (from.size() != to.size()) {
    refuse(fmt::format("has {} regions under 'from_region' and {} under 'for_region', but they pair up in order",
                       from.size(), to.size()));
  }
  for (std::size_t pair = 0; pair < to.size(); ++pair) {
    if (sources[to[pair]]) refuse("is estimated twice for the region " + names[to[pair]]);
    sources[to[pair]] = from[pair];
  }
  if (!given.numerator.empty()) {
    numerator = one_region_called(background, given.numerator, names);
    denominator = one_region_called(background, given.denominator, names);
  }
  for (const std::size_t input : inputs()) {
    if (sources[input]) refuse(fmt::format("is estimated for the region {}, whose data it also takes", names[input]));
  }
}

std::vector<std::size_t> TransferRegions::inputs() const {
  std::vector<std::size_t> found;
  for (const std::optional<std::size_t>& source : sources) {
    if (source) found.push_back(*source);
  }
  if (numerator && denominator) found.insert(found.end(), {*numerator, *denominator});
  return found;
}

void TransferRegions::refuse_blind_inputs(const Sample& background, std::span<const Flow> flows) const {
  for (const std::size_t input : inputs()) {
    if (!lacks_blind_events(flows, input)) continue;
    if (flows.front().overlaps_blind) {
      throw UserError(
          fmt::format("the background {} is taken from a skim of data that was blinded by another card, so any region "
                      "may lack events. Run on the original files.",
                      text::quoted(background.name)));
    }
    throw UserError(
        fmt::format("the background {} is taken from the data of the region {}, which {}. Take it from a region that "
                    "no blind event can enter, or give --unblind.",
                    text::quoted(background.name), flows[input].name,
                    flows[input].is_blind() ? "is blind" : "shares events with a blind region"));
  }
}

Transfer::Transfer(const Sample& background, std::span<const Term> all, double luminosity)
    : sample(background),
      regions(background, flow_names(all.front().sample->flows)),
      factor(background.from_data->factor),
      factor_up(background.from_data->factor_up),
      factor_down(background.from_data->factor_down),
      flows_(all.front().sample->flows) {
  for (const Term& term : all) regions.refuse_blind_inputs(background, term.sample->flows);
  const std::vector<Term> inputs = inputs_of(background, all);
  if (regions.numerator) measure_factor(inputs, luminosity);
  bound_empty_sources(inputs);
  for (const Term& input : inputs) {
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

double Transfer::hidden_weight(const Term& term, const Place& place) const {
  const bool is_last = !place.without && place.step + 1 == flows_[place.region].steps.size();
  return is_last && &term == terms.data() ? hidden_weights_[place.region] : 0;
}

void Transfer::measure_factor(std::span<const Term> inputs, double luminosity) {
  const Estimate above = left_in(*regions.numerator, inputs, luminosity);
  const Estimate below = left_in(*regions.denominator, inputs, luminosity);
  factor = above.value > 0 && below.value > 0 ? above.value / below.value : undefined;
  if (!is_defined(factor)) return;
  factor_up = factor * std::hypot(above.error / above.value, below.error / below.value);
  factor_down = factor_up;
  for (Term input : inputs) {
    input.transfer = this;
    const double scale = events_per_weight(input, luminosity);
    ratio.push_back({input, *regions.numerator, scale / above.value});
    ratio.push_back({input, *regions.denominator, -scale / below.value});
  }
}

void Transfer::bound_empty_sources(std::span<const Term> inputs) {
  hidden_weights_.resize(flows_.size());
  for (std::size_t region = 0; region < flows_.size(); ++region) {
    if (!regions.sources[region]) continue;
    const Place end{*regions.sources[region], flows_[*regions.sources[region]].steps.size() - 1};
    std::uint64_t events = 0;
    double bound = 0;
    for (const Term& input : inputs) {
      const SampleResult& data = *input.sample;
      if (data.sample.kind != SampleKind::data) break;
      events += tally_at(data, end).events;
      // All data are one Poisson count, so their bounds do not add up.
      bound = std::fmax(bound, efficiency_bound(data, end) * data.all().sum_w.value());
    }
    if (events == 0) hidden_weights_[region] = bound;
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
      plot.histogram = counterpart->histogram;
      plot.passed = counterpart->passed;
    }
  }
  return &own;
}

}  // namespace cutflow::tables
