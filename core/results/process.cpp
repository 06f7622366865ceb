#include "cutflow/core/results/process.hpp"

#include <array>

#include "cutflow/core/results/weight_scale.hpp"

namespace cutflow::tables {
namespace {

Process::Pick pick_at(const Place& place) {
  return [place](const SampleResult& sample) -> const Tally& { return tally_at(sample, place); };
}

}  // namespace

const Tally& tally_at(const SampleResult& sample, const Place& place) {
  const FlowStep& step = sample.flows[place.region].steps[place.step];
  return place.without && step.without ? *step.without : step.passed;
}

void Process::add(const SampleResult& sample) {
  const Tally& all = sample.flows.front().steps.front().passed;
  const double scale = sample.sample.k_factor * pb_per_weight(sample.cross_section(), all);
  // Weights that cancel give no efficiencies, and so a table shows no yields beside them.
  const bool scaled = kind != SampleKind::data && all.sum_w.value() != 0 && std::isfinite(scale);
  samples_.push_back(&sample);
  pb_per_weight_.push_back(scaled ? scale : undefined);
}

bool Process::normalised() const { return std::ranges::all_of(pb_per_weight_, is_defined); }

bool Process::weighted() const {
  return std::ranges::any_of(samples_, [](const SampleResult* sample) {
    const Tally& all = sample->flows.front().steps.front().passed;
    const auto events = static_cast<double>(all.events);
    return all.sum_w.value() != events || all.sum_w2.value() != events;
  });
}

Estimate Process::sum(const Pick& pick, bool in_pb) const {
  double value = 0, variance = 0;
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const Tally& tally = pick(*samples_[i]);
    const double scale = in_pb ? pb_per_weight_[i] : 1;
    value += scale * tally.sum_w.value();
    variance += scale * scale * tally.sum_w2.value();
  }
  return std::isfinite(value + variance) ? Estimate::normal(value, std::sqrt(variance)) : Estimate{};
}

Estimate Process::share(const Pick& passed, const Pick& tried) const {
  const bool scaled = samples_.size() > 1 && kind != SampleKind::data;
  const Pick all = pick_at({});
  std::vector<Trial> trials;
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const SampleResult& sample = *samples_[i];
    trials.push_back({passed(sample), tried(sample), all(sample), scaled ? pb_per_weight_[i] : 1});
  }
  return efficiency(trials);
}

Figures Process::at(const Place& place) const {
  const Pick here = pick_at(place), all = pick_at({});
  Figures figures{.weight = sum(here, false), .cross_section = sum(here, true)};
  for (const SampleResult* sample : samples_) figures.events += here(*sample).events;
  if (place.step > 0) {
    const std::size_t last = samples_.front()->flows[place.region].steps.size() - 1;
    figures.step = place.without ? share(pick_at({place.region, last}), here)
                                 : share(here, pick_at({place.region, place.step - 1}));
    figures.total = share(here, all);
  }
  if (figures.events == 0 && is_defined(figures.total.high) && normalised()) {
    // That no simulated event is left does not make the cross section 0 +- 0, and a sum may hide as much as any part.
    const double whole = sum(all, true).value;
    for (std::size_t i = 0; samples_.size() > 1 && i < samples_.size(); ++i) {
      const Tally &none = here(*samples_[i]), &own = all(*samples_[i]);
      const double hidden = efficiency(std::array{Trial{none, own, own}}).high * pb_per_weight_[i] * own.sum_w.value();
      figures.total.high = std::fmax(figures.total.high, hidden / whole);
    }
    figures.cross_section = figures.total.times(whole);
  }
  figures.yield = kind == SampleKind::data ? figures.weight : figures.cross_section.times(luminosity_);
  return figures;
}

Process::Measure Process::measure() const {
  if (!normalised()) return Measure::weight;
  return is_defined(luminosity_) ? Measure::yield : Measure::cross_section;
}

Estimate Process::shown(const Figures& figures) const {
  if (!normalised()) return figures.weight;
  return is_defined(luminosity_) ? figures.yield : figures.cross_section;
}

Estimate Process::amount(const Pick& pick) const {
  return sum(pick, normalised()).times(measure() == Measure::yield ? luminosity_ : 1);
}

}  // namespace cutflow::tables
