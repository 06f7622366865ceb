#include "cutflow/core/results/analysis.hpp"

#include <array>

#include "cutflow/core/results/eras.hpp"

namespace cutflow::tables {
namespace {

/// The amount and its variance over some bins.
struct Kept {
  double signal = 0, background = 0, variance = 0;

  Kept& operator+=(const Kept& other) {
    signal += other.signal;
    background += other.background;
    variance += other.variance;
    return *this;
  }
};

/// The values that a cut keeps, as a range that is not inverted.
Range kept_range(const FlowStep& step) {
  const Range& range = step.range;
  return step.inverted ? Range{range.max, range.min, 0, !range.max_excluded, !range.min_excluded} : range;
}

/// A representative value in a bin, which may be the underflow or the overflow.
double inside_bin(const std::vector<double>& edges, std::size_t bin) {
  if (bin == 0) return std::nextafter(edges.front(), -HUGE_VAL);
  if (bin == edges.size()) return std::nextafter(edges.back(), HUGE_VAL);
  return (edges[bin - 1] + edges[bin]) / 2;
}

}  // namespace

std::string_view describe(SampleKind kind) {
  constexpr std::array words{"", "signal", "background", "data", "variation"};
  return words[static_cast<std::size_t>(kind)];
}

Analysis::Analysis(const Result& of_run, const Assumptions& assumed)
    : result(of_run), assumptions(assumed), eras(eras_of(of_run)), terms_(terms_of(of_run)) {
  const std::optional<double> recorded = recorded_luminosity(result);
  if (!assumptions.luminosity) assumptions.luminosity = recorded;
  for (const Term& term : terms_)
    samples.emplace_back(new_process(term.sample->sample.name, term.sample->sample.kind)).add(term);
  for (const Sample& sample : result.from_data) {
    const double of_data = recorded.value_or(assumptions.luminosity.value_or(undefined));
    Process& alone = from_data.emplace_back(new_process(sample.name, sample.kind));
    for (const Term& term : transfers_.emplace_back(sample, terms_, of_data).terms) alone.add(term);
  }
  for (const SampleKind kind :
       {SampleKind::background, SampleKind::signal, SampleKind::unspecified, SampleKind::data}) {
    for (const Term& term : terms_) {
      if (term.sample->sample.kind == kind) add_to_columns(term);
    }
    if (kind != SampleKind::background) continue;
    for (const Transfer& transfer : transfers_) {
      for (const Term& term : transfer.terms) add_to_columns(term);
    }
  }
  for (std::size_t region = 0; region < regions().size(); ++region) {
    const auto lacks_them = [&](const SampleResult& sample) {
      return cutflow::lacks_blind_events(sample.flows, region);
    };
    lacks_blind_events_.push_back(std::ranges::any_of(result.samples, lacks_them));
    touches_estimate_.push_back(touches_an_estimate(region));
  }
  exclusion = exclusion_of(*this);
}

Process Analysis::new_process(const std::string& name, SampleKind kind) const {
  return {name, kind, assumptions.luminosity.value_or(undefined), total_luminosity(eras)};
}

void Analysis::add_to_columns(const Term& term) {
  const Sample& sample = term.sample->sample;
  const auto known = std::ranges::find_if(processes, [&](const Process& process) {
    return process.kind == sample.kind && process.name == sample.column();
  });
  (known == processes.end() ? processes.emplace_back(new_process(sample.column(), sample.kind)) : *known).add(term);
  if (sample.kind != SampleKind::background) return;
  if (!background) background = new_process("Total background", sample.kind);
  background->add(term);
}

/// Whether a region shares events with one that a background from data is taken from or estimated for.
bool Analysis::touches_an_estimate(std::size_t region) const {
  for (const Transfer& transfer : transfers_) {
    std::vector<std::size_t> others = transfer.regions.inputs();
    for (std::size_t other = 0; other < regions().size(); ++other) {
      if (transfer.regions.sources[other]) others.push_back(other);
    }
    const auto shares_events = [&](std::size_t other) { return sample_in_both(result, region, other) != nullptr; };
    if (std::ranges::any_of(others, shares_events)) return true;
  }
  return false;
}

bool Analysis::has_whole_background(const Place& place) const {
  if (std::ranges::any_of(from_data, [&](const Process& one) { return one.is_known_at(place); })) return true;
  return from_data.empty() || (place.is_last_row(regions()) && !touches_estimate_[place.region]);
}

std::optional<double> Analysis::observed(std::size_t region) const {
  if (lacks_blind_events(region)) return regions()[region].observed;
  std::optional<double> count;
  std::vector<Era> covered;
  for (const Process& process : processes) {
    if (process.kind != SampleKind::data) continue;
    count = count.value_or(0) + process.shown(end_of(region)).value;
    add_eras(covered, process.eras());
  }
  if (!eras.empty() && !is_same_luminosity(total_luminosity(covered), *assumptions.luminosity)) count.reset();
  return regions()[region].observed ? regions()[region].observed : count;
}

std::vector<Place> Analysis::places() const {
  std::vector<Place> all;
  for (std::size_t region = 0; region < regions().size(); ++region) {
    const std::vector<FlowStep>& steps = regions()[region].steps;
    for (std::size_t step = 0; step < steps.size(); ++step) all.push_back({region, step});
    for (std::size_t step = 0; step < steps.size(); ++step) {
      if (steps[step].without) all.push_back({region, step, true});
    }
  }
  return all;
}

std::vector<const Process*> Analysis::columns() const {
  std::vector<const Process*> all;
  for (const Process& process : processes) all.push_back(&process);
  const auto backgrounds = std::ranges::count(processes, SampleKind::background, &Process::kind);
  if (background && backgrounds > 1) all.insert(all.begin() + backgrounds, &*background);
  return all;
}

std::vector<const Process*> Analysis::signals() const {
  std::vector<const Process*> found;
  for (const Process& process : processes) {
    if (background && process.kind == SampleKind::signal) found.push_back(&process);
  }
  return found;
}

std::vector<const Process*> Analysis::tested() const {
  // Files on the command line have no kind, and beside published counts they can only be meant as a signal.
  const bool lone = samples.size() == 1 && samples.front().kind == SampleKind::unspecified;
  std::vector<const Process*> found;
  for (const Process& process : processes) {
    if (lone || process.kind == SampleKind::signal) found.push_back(&process);
  }
  return found;
}

Comparison Analysis::compare(const Process& signal, const Place& place) const {
  if (!background || !background->normalised() || !signal.normalised()) return {.obstacle = "no cross section"};
  if (!has_whole_background(place)) return {.obstacle = "no estimate"};
  const double s = signal.amount(place).value, b = background->amount(place).value;
  const auto is_empty = [&](const SampleResult* sample) { return tally_at(*sample, place).events == 0; };
  if (std::ranges::all_of(background->samples(), is_empty)) return {.obstacle = "no background"};
  if (!(b > 0)) return {.obstacle = "background <= 0"};
  if (!(s >= 0)) return {.ratio = s / b, .obstacle = "signal < 0"};
  if (!assumptions.luminosity) return {.ratio = s / b, .obstacle = "no luminosity"};
  return {s / b, asimov_significance(s, b, assumptions.background_uncertainty.value_or(0))};
}

double Analysis::merit(double signal, double behind, double variance) const {
  const bool known = behind * behind >= least_background_events * (1 - 1e-9) * variance;
  return known ? plain_merit(signal, behind) : undefined;
}

double Analysis::plain_merit(double signal, double behind) const {
  if (!(behind > 0) || !(signal >= 0)) return undefined;
  return assumptions.luminosity ? asimov_significance(signal, behind, assumptions.background_uncertainty.value_or(0))
                                : signal / std::sqrt(behind);
}

std::vector<BestThreshold> Analysis::best_thresholds(const Process& signal, const Place& place) const {
  const FlowStep& step = regions()[place.region].steps[place.step];
  const Range cut = kept_range(step);
  if (!step.distribution || !background || !background->normalised() || !signal.normalised()) return {};
  if (cut.min == cut.max || !from_data.empty()) return {};
  const std::vector<double>& edges = step.distribution->edges;
  const auto distribution_of = [&](const SampleResult& sample) -> const Histogram& {
    return sample.flows[place.region].steps[place.step].distribution.value();
  };
  const std::vector<Estimate> of_signal = signal.amounts(distribution_of);
  const std::vector<Estimate> behind = background->amounts(distribution_of);
  const auto content = [&](std::size_t bin) {
    return Kept{of_signal.at(bin).value, behind.at(bin).value, behind[bin].error * behind[bin].error};
  };

  std::vector<BestThreshold> found;
  for (const bool above : {true, false}) {
    if (!is_defined(above ? cut.min : cut.max)) continue;
    const Range other_end = above ? Range{.max = cut.max} : Range{.min = cut.min};
    const auto other_keeps = [&](std::size_t bin) { return other_end.contains(inside_bin(edges, bin)); };
    // Start from the tightest threshold and let in one bin after another.
    Kept kept = step.inverted ? content(edges.size() + 1) : Kept{};
    for (std::size_t bin = 0; cut.outside() && bin <= edges.size(); ++bin) {
      if (other_keeps(bin)) kept += content(bin);
    }
    double best = 0, best_edge = 0;
    for (std::size_t taken = 0; taken < edges.size(); ++taken) {
      const std::size_t bin = above ? edges.size() - taken : taken;
      if (other_keeps(bin) != cut.outside()) kept += content(bin);
      const double here = merit(kept.signal, kept.background, kept.variance);
      if (here > best) std::tie(best, best_edge) = std::pair(here, edges[above ? bin - 1 : bin]);
    }
    if (best > 0) found.push_back({best_edge, above, assumptions.luminosity ? best : undefined});
  }
  return found;
}

}  // namespace cutflow::tables
