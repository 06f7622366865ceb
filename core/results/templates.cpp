#include "cutflow/core/results/templates.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::tables {
namespace {

void append_bin(Template& to, double yield, double error, std::span<const Shift> shifts) {
  to.yields.push_back(yield);
  to.errors.push_back(error);
  for (const Shift& shift : shifts) {
    Template::Varied& varied = to.varied[shift.source];
    varied.up.push_back(yield + shift.up);
    varied.down.push_back(yield + shift.down);
  }
}

std::size_t bins_in(const Analysis& analysis, const FitChannel& channel) {
  return channel.plot ? channel.histogram_in(analysis.result.samples.front()).bins.size() : 1;
}

bool is_filled_early(const Analysis& analysis, const FitChannel& channel) {
  return channel.plot && !analysis.regions()[channel.region].plots[*channel.plot].after.empty();
}

Process::HistogramOf histograms_of(const FitChannel& channel) {
  return [&channel](const SampleResult& sample) -> const Histogram& { return channel.histogram_in(sample); };
}

Process::TallyOf tally_in(const FitChannel& channel, std::size_t bin) {
  return [&channel, bin](const SampleResult& sample, std::size_t variation) -> Tally {
    if (!channel.plot) return sample.flows[channel.region].steps.back().under(variation);
    const Histogram& histogram = channel.histogram_in(sample);
    const bool is_varied = variation < histogram.varied.size() && histogram.varied[variation].size() > 0;
    return is_varied ? histogram.varied[variation][bin] : histogram.at(bin);
  };
}

void check_variation_name(const Analysis& analysis, const std::string& name) {
  std::vector<std::string> known;
  const std::vector<std::string> sources = sources_of(analysis);
  for (const std::string& source : sources) known.insert(known.end(), {source + "_up", source + "_down"});
  for (const SampleResult& member : analysis.result.samples) {
    for (const Variation& variation : member.variations) {
      if (variation.kind != Variation::Kind::scan) known.push_back(variation.name);
    }
  }
  if (std::ranges::count(known, name) > 0) return;
  if (sources.empty()) throw UserError("the result has no variations");
  throw UserError(fmt::format("there is no variation {}; add _up or _down to one of {}.{}", text::quoted(name),
                              text::join(sources, ", "), text::suggestion(name, known)));
}

Template empty_template(const Analysis& analysis, const FitChannel& channel, std::string name) {
  const std::size_t bins = bins_in(analysis, channel);
  return {std::move(name), std::vector<double>(bins), std::vector<double>(bins)};
}

}  // namespace

const Histogram& FitChannel::histogram_in(const SampleResult& sample) const {
  const FlowPlot& filled = sample.flows[region].plots[plot.value()];
  return passed ? filled.passed.value() : filled.histogram;
}

std::vector<std::string> sources_of(const Analysis& analysis) {
  std::vector<std::string> sources;
  for (const Process& process : analysis.processes) {
    for (const Shift& shift : process.shifts(analysis.end_of(0))) {
      if (std::ranges::count(sources, shift.source) == 0) sources.push_back(shift.source);
    }
  }
  return sources;
}

Template template_of(const Analysis& analysis, const Process& process, const FitChannel& channel) {
  Template found{process.name};
  if (!channel.plot) {
    const Place end = analysis.end_of(channel.region);
    const Estimate amount = process.shown(end);
    const bool is_bounded = process.kind == SampleKind::background && !amount.symmetric;
    append_bin(found, amount.value, is_bounded ? amount.high - amount.value : amount.error, process.shifts(end));
    return found;
  }
  const Process::HistogramOf histogram_of = histograms_of(channel);
  for (std::size_t bin = 0; bin < bins_in(analysis, channel); ++bin) {
    const Estimate amount = process.amount(histogram_of, {&bin, 1});
    append_bin(found, amount.value, amount.error, process.shifts(histogram_of, {&bin, 1}));
  }
  return found;
}

Template inner_bins(const Analysis& analysis, const FitChannel& channel, Template whole) {
  if (!channel.plot) return whole;
  const std::size_t row = channel.histogram_in(analysis.result.samples.front()).y_edges.size() + 1;
  const auto trim = [row](std::vector<double>& bins) {
    std::vector<double> inner;
    for (std::size_t bin = row; bin + row < bins.size(); ++bin) {
      if (row == 1 || (bin % row != 0 && bin % row != row - 1)) inner.push_back(bins[bin]);
    }
    bins = std::move(inner);
  };
  trim(whole.yields);
  trim(whole.errors);
  for (auto& [source, varied] : whole.varied) {
    trim(varied.up);
    trim(varied.down);
  }
  return whole;
}

std::optional<std::vector<double>> errors_under(const Analysis& analysis, const Process& process,
                                                const FitChannel& channel, const std::string& variation) {
  std::vector<double> errors;
  for (std::size_t bin = 0; bin < bins_in(analysis, channel); ++bin) {
    const std::optional<Estimate> amount = process.amount_under(variation, tally_in(channel, bin));
    if (!amount) return {};
    errors.push_back(amount->error);
  }
  return errors;
}

std::vector<Estimate> bins_under(const Analysis& analysis, const Process& process, const FitChannel& channel,
                                 const std::string& variation) {
  check_variation_name(analysis, variation);
  const auto has_measured_factor = [](const Transfer* transfer) { return !transfer->ratio.empty(); };
  std::vector<Estimate> bins;
  for (std::size_t bin = 0; bin <= bins_in(analysis, channel); ++bin) {
    const Estimate unvaried = process.amount(histograms_of(channel), {&bin, 1});
    const std::optional<Estimate> filled = process.amount_under(variation, tally_in(channel, bin));
    std::optional<double> change;
    for (const Shift& shift : process.shifts(histograms_of(channel), {&bin, 1})) {
      if (variation == shift.source + "_up") change = shift.up;
      if (variation == shift.source + "_down") change = shift.down;
    }
    if (filled && !change && std::ranges::any_of(process.transfers(), has_measured_factor)) {
      throw UserError(fmt::format(
          "{} has a measured transfer factor, which is known only for the two sides of a source", process.name));
    }
    const Estimate& own = filled ? *filled : unvaried;
    bins.push_back(Estimate::normal(change ? unvaried.value + *change : own.value, own.error));
  }
  return bins;
}

bool has_whole_background(const Analysis& analysis, const FitChannel& channel) {
  const Place end = analysis.end_of(channel.region);
  const auto misses_the_histogram = [&](const Process& estimate) {
    if (!channel.plot) return false;
    if (!estimate.is_known_at(end)) return is_filled_early(analysis, channel);
    return !estimate.transfers().front()->fills(channel.region, *channel.plot);
  };
  return analysis.has_whole_background(end) && std::ranges::none_of(analysis.from_data, misses_the_histogram);
}

bool hides_data_in(const Analysis& analysis, const FitChannel& channel) {
  if (std::ranges::count(analysis.processes, SampleKind::data, &Process::kind) == 0) return false;
  // Which events an earlier step shares with a blind region is not recorded.
  return is_filled_early(analysis, channel) ? analysis.is_blind() : analysis.lacks_blind_events(channel.region);
}

std::optional<Template> published_in(const Analysis& analysis, const FitChannel& channel) {
  const Exclusion& exclusion = analysis.exclusion;
  if (channel.plot || exclusion.regions.empty() || !exclusion.backgrounds[channel.region].published) return {};
  const Counting& counting = exclusion.regions[channel.region].counting;
  return Template{"Published background", {counting.background}, {counting.error}};
}

std::optional<Template> observed_in(const Analysis& analysis, const FitChannel& channel) {
  const std::optional<double> count = analysis.observed(channel.region);
  const std::optional<double> counted_at = counted_luminosity(analysis.result);
  if (!count || (counted_at && !is_same_luminosity(analysis.assumptions.luminosity.value_or(0), *counted_at)))
    return {};
  if (!channel.plot) return Template{"Observed", {*count}, {std::sqrt(std::abs(*count))}};
  if (hides_data_in(analysis, channel)) return {};
  std::optional<Template> sum;
  for (const Process& process : analysis.processes) {
    if (process.kind != SampleKind::data) continue;
    if (!sum) sum = empty_template(analysis, channel, "Observed");
    const Template more = template_of(analysis, process, channel);
    std::ranges::transform(sum->yields, more.yields, sum->yields.begin(), std::plus());
    std::ranges::transform(sum->errors, more.errors, sum->errors.begin(),
                           [](double a, double b) { return std::hypot(a, b); });
  }
  return sum;
}

Template asimov_in(const Analysis& analysis, const FitChannel& channel) {
  Template expected = empty_template(analysis, channel, "Expected background, in the place of an observation");
  if (const std::optional<Template> published = published_in(analysis, channel)) {
    expected.yields = published->yields;
  } else if (analysis.background) {
    expected.yields = template_of(analysis, *analysis.background, channel).yields;
  }
  if (!channel.plot && !analysis.exclusion.regions.empty())
    expected.yields.front() += analysis.exclusion.regions[channel.region].counting.hidden;
  std::ranges::transform(expected.yields, expected.errors.begin(), [](double n) { return std::sqrt(std::abs(n)); });
  return expected;
}

std::map<std::string, std::vector<std::string>> free_factors_of(const Analysis& analysis) {
  std::map<std::string, std::vector<std::string>> factors;
  for (const Process& process : analysis.processes) {
    const std::optional<std::string>& factor = process.samples().front()->sample.free_factor;
    if (factor) factors[factor->empty() ? "norm_" + process.name : *factor].push_back(process.name);
  }
  return factors;
}

}  // namespace cutflow::tables
