#include "cutflow/core/results/process.hpp"

#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/skims.hpp"
#include "cutflow/core/results/transfer.hpp"
#include "cutflow/core/results/weight_scale.hpp"

namespace cutflow::tables {
namespace {

/// A sum of tallies, each with a factor of its own.
struct ScaledSum {
  double value = 0, variance = 0;

  void add(const Tally& tally, double scale) {
    value += scale * tally.sum_w.value();
    variance += scale * scale * tally.sum_w2.value();
  }
  Estimate estimate() const {
    return std::isfinite(value + variance) ? Estimate::normal(value, std::sqrt(variance)) : Estimate{};
  }
};

}  // namespace

Process::Pick pick_at(const Place& place) {
  return [place](const SampleResult& sample) { return tally_at(sample, place); };
}

Estimate with_hidden(Estimate estimate, std::span<const double> bounds) {
  double upward = estimate.error;
  for (const double bound : bounds) upward = std::hypot(upward, bound);
  if (!(upward > estimate.error)) return estimate;
  estimate.high = estimate.value + upward;
  estimate.symmetric = false;
  return estimate;
}

void Process::add(const Term& term) {
  terms_.push_back(&term);
  samples_.push_back(term.sample);
  if (term.transfer != nullptr && std::ranges::count(transfers_, term.transfer) == 0)
    transfers_.push_back(term.transfer);
  add_eras(eras_, term.eras);
  if (!eras_.empty()) luminosity_ = projection_ * total_luminosity(eras_);
}

double Process::share_of(std::size_t term) const {
  return eras_.empty() ? 1 : total_luminosity(terms_[term]->eras) / total_luminosity(eras_);
}

bool Process::normalised() const { return std::ranges::all_of(terms_, is_defined, &Term::pb_per_weight); }

bool Process::is_known_at(const Place& place) const {
  const bool is_last = place.is_last_row(samples_.front()->flows);
  return std::ranges::any_of(terms_, [&](const Term* term) {
    return term->transfer == nullptr || (is_last && term->transfer->regions.sources[place.region].has_value());
  });
}

bool Process::weighted() const {
  return std::ranges::any_of(samples_, [](const SampleResult* sample) {
    const auto has_weights = [](const Tally& tally) {
      const auto events = static_cast<double>(tally.events);
      return tally.sum_w.value() != events || tally.sum_w2.value() != events;
    };
    const auto changes_them = [&](const Flow& flow) {
      return flow.steps.back().cross && std::ranges::any_of(flow.steps, has_weights, &FlowStep::passed);
    };
    return has_weights(sample->all()) || std::ranges::any_of(sample->flows, changes_them);
  });
}

std::string Process::latex() const {
  const Sample& first = samples_.front()->sample;
  const auto agrees = [&](const SampleResult* member) { return member->sample.latex == first.latex; };
  return (name == first.name || name == first.group) && std::ranges::all_of(samples_, agrees) ? first.latex : "";
}

Estimate Process::sum(const Pick& pick, bool in_pb, std::span<const double> factors) const {
  ScaledSum total;
  for (std::size_t i = 0; i < samples_.size(); ++i)
    total.add(pick(*samples_[i]), (in_pb ? scale_of(i) : 1) * (factors.empty() ? 1 : factors[i]));
  return total.estimate();
}

Estimate Process::share(const Place& passed, const Place& tried) const {
  const bool scaled = samples_.size() > 1 && kind != SampleKind::data;
  std::vector<Trial> trials;
  trials.reserve(samples_.size());
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    trials.push_back(trial_of(*samples_[i], passed, tried, scaled ? scale_of(i) : 1));
  }
  return efficiency(trials);
}

Estimate Process::hidden_share(const Place& place) const {
  Estimate found = share(place, {});
  if (!is_defined(found.high)) return found;
  if (samples_.size() == 1) {
    found.high = efficiency_bound(*samples_.front(), place);
  } else if (normalised()) {
    found.high =
        with_hidden(Estimate::normal(0, 0), hidden_pb(pick_at(place), place)).high / sum(pick_at({}), true).value;
  }
  return found;
}

std::vector<double> Process::hidden_pb(const Pick& pick, const Place& place) const {
  std::vector<double> bounds(samples_.size());
  if (!normalised()) return bounds;
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const SampleResult& sample = *samples_[i];
    if (pick(sample).events > 0) continue;
    const double bound = terms_[i]->transfer != nullptr
                             ? terms_[i]->transfer->hidden_weight(*terms_[i], pick, place) * scale_of(i)
                             : efficiency_bound(sample, place) * scale_of(i) * sample.all().sum_w.value();
    if (is_defined(bound)) bounds[i] = std::abs(bound);
  }
  return bounds;
}

std::vector<double> Process::hidden_amounts(const Pick& pick, const Place& place) const {
  std::vector<double> bounds = hidden_pb(pick, place);
  for (double& bound : bounds) bound *= shown_per_pb();
  return bounds;
}

Figures Process::at(const Place& place) const {
  if (is_blind(place) || !is_known_at(place)) return {};
  const Pick here = pick_at(place);
  Figures figures{events_at(place), transfers_.empty() ? sum(here, false) : Estimate{}, sum(here, true)};
  if (place.step > 0 && transfers_.empty()) {
    const std::size_t last = samples_.front()->flows[place.region].steps.size() - 1;
    figures.step = place.without ? share({place.region, last}, place) : share(place, {place.region, place.step - 1});
    if (place.without && is_blind({place.region, last})) figures.step = {};
    figures.total = figures.events == 0 ? hidden_share(place) : share(place, {});
  }
  if (figures.events == 0 && is_defined(figures.total.high) && normalised()) {
    // With no simulated event left, give an upper limit instead of 0 +- 0.
    figures.cross_section = figures.total.times(sum(pick_at({}), true).value);
  } else {
    figures.cross_section = with_hidden(figures.cross_section, hidden_pb(here, place));
  }
  Estimate& varied = normalised() ? figures.cross_section : figures.weight;
  varied = with_shifts(varied, shifts(place, /*per_pb=*/1));
  figures.yield = kind == SampleKind::data ? figures.weight : figures.cross_section.times(luminosity_);
  return figures;
}

std::uint64_t Process::events_at(const Place& place) const {
  std::uint64_t events = 0;
  for (const Term* term : terms_) {
    if (term->transfer == nullptr || term->pb_per_weight > 0) events += tally_at(*term->sample, place).events;
  }
  return events;
}

double Process::whole_cross_section() const {
  double pb = 0;
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const SampleResult& member = *samples_[i];
    const std::optional<SkimSums> sums = member.sample.is_category() ? category_sums(member) : SkimSums{1, 1};
    const double part = sums ? sums->varied / sums->nominal : undefined;
    pb += member.sample.k_factor * member.cross_section().pb * part * share_of(i);
  }
  return pb;
}

Process::Measure Process::measure() const {
  if (!normalised()) return Measure::weight;
  return is_defined(luminosity_) ? Measure::yield : Measure::cross_section;
}

Estimate Process::shown(const Place& place) const {
  if (is_blind(place)) return {};
  const auto is_empty = [&](const SampleResult* sample) { return tally_at(*sample, place).events == 0; };
  if (normalised() && transfers_.empty() && std::ranges::all_of(samples_, is_empty))
    return at(place).cross_section.times(shown_per_pb());
  return with_shifts(with_hidden(amount(place), hidden_amounts(pick_at(place), place)), shifts(place));
}

Estimate Process::amount(const Pick& pick) const { return sum(pick, normalised()).times(shown_per_pb()); }

Estimate Process::amount(const Place& place) const { return amount(pick_at(place)); }

Estimate Process::amount(const HistogramOf& histogram_of, std::span<const std::size_t> bins) const {
  Estimate total = Estimate::normal(0, 0);
  for (const std::size_t bin : bins) {
    const Estimate more = amount([&](const SampleResult& sample) { return histogram_of(sample).at(bin); });
    total = Estimate::normal(total.value + more.value, std::hypot(total.error, more.error));
  }
  if (total.error == 0 && is_blind(histogram_of)) return {};
  return with_shifts(total, shifts(histogram_of, bins));
}

std::vector<Estimate> Process::amounts(const HistogramOf& histogram_of) const {
  std::vector<ScaledSum> sums(histogram_of(*samples_.front()).bins.size() + 1);
  const bool in_pb = normalised();
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const Histogram& histogram = histogram_of(*samples_[i]);
    const double scale = in_pb ? scale_of(i) : 1;
    histogram.bins.for_each([&](std::size_t bin, const Tally& tally) { sums.at(bin).add(tally, scale); });
    sums.back().add(histogram.without_value, scale);
  }
  const double per_pb = shown_per_pb();
  std::vector<Estimate> found;
  found.reserve(sums.size());
  for (const ScaledSum& sum : sums) found.push_back(sum.estimate().times(per_pb));
  return found;
}

}  // namespace cutflow::tables
