// The amounts of a process under its variations, and at the points of a scan.

#include "cutflow/core/results/transfer.hpp"

namespace cutflow::tables {
namespace {

/// The variation of this name in the first term that has one.
const Variation* variation_named(std::span<const Term* const> terms, const std::string& name) {
  for (const Term* term : terms) {
    const auto found = std::ranges::find(term->sample->variations, name, &Variation::name);
    if (found != term->sample->variations.end() && term->is_moved_by(*found)) return &*found;
  }
  return nullptr;
}

/// A tally, and the factor that takes its weights to those of the nominal sample.
using ScaledTally = std::pair<Tally, double>;

std::optional<ScaledTally> varied_tally(const Term& term, const Variation& wanted, const Process::TallyOf& tally_of) {
  const std::vector<Variation>& variations = term.sample->variations;
  // A named weight may stand at another place in each sample's files.
  const auto found = std::ranges::find_if(variations, [&](const Variation& own) {
    if (own.source != wanted.source) return false;
    return own.weight.empty() || wanted.weight.empty() ? own.name == wanted.name : own.weight == wanted.weight;
  });
  if (found == variations.end() || !term.is_moved_by(*found)) return {};
  const auto place = static_cast<std::size_t>(found - variations.begin());
  const Tally tally = tally_of(*term.sample, place);
  const bool is_normalised = found->normalise && tally.events > 0;
  return ScaledTally(tally, is_normalised ? term.totals[place].nominal / term.totals[place].varied : 1);
}

std::optional<ScaledTally> substitute_tally(const Term& term, const std::string& name,
                                            const Process::TallyOf& tally_of) {
  for (const Term::Substitute& substitute : term.substitutes) {
    const StandIn& stand_in = substitute.sample->sample.stand_in.value();
    if (name == stand_in.source + (stand_in.is_down ? "_down" : "_up"))
      return ScaledTally(tally_of(*substitute.sample, nominal), substitute.scale);
  }
  return {};
}

}  // namespace

std::vector<Shift> Process::scaled_shifts(const WeightOf& weight_of, double per_pb) const {
  const bool in_pb = normalised();
  std::vector<ScaledTerm> scaled;
  scaled.reserve(terms_.size());
  for (std::size_t i = 0; i < terms_.size(); ++i) scaled.push_back({terms_[i], in_pb ? scale_of(i) * per_pb : 1});
  return shifts_of(scaled, weight_of);
}

std::vector<Shift> Process::shifts(const Place& place, double per_pb) const {
  if (place.without) return {};
  const auto weight_of = [&place](const SampleResult& sample, std::size_t variation) {
    return sample.flows[place.region].steps[place.step].under(variation).sum_w.value();
  };
  return scaled_shifts(weight_of, per_pb);
}

std::vector<Shift> Process::shifts(const HistogramOf& histogram_of, std::span<const std::size_t> bins) const {
  // A histogram that lacks the card's variations must not show the other sources as its whole error.
  const auto lacks_variations = [&](const SampleResult* one) { return histogram_of(*one).varied.empty(); };
  const auto is_varied = [](const SampleResult* one) {
    return std::ranges::any_of(one->variations, [](const Variation& v) { return v.kind != Variation::Kind::scan; });
  };
  if (std::ranges::all_of(samples_, lacks_variations) && std::ranges::any_of(samples_, is_varied)) return {};
  const auto weight_of = [&](const SampleResult& sample, std::size_t variation) {
    const Histogram& histogram = histogram_of(sample);
    const bool varied = variation < histogram.varied.size() && histogram.varied[variation].size() > 0;
    double weight = 0;
    for (const std::size_t bin : bins)
      weight += varied ? histogram.varied[variation].sum_w(bin) : histogram.at(bin).sum_w.value();
    return weight;
  };
  return scaled_shifts(weight_of, shown_per_pb());
}

std::optional<Estimate> Process::amount_under(const std::string& variation, const TallyOf& tally_of) const {
  const Variation* wanted = variation_named(terms_, variation);
  bool is_varied = false;
  double value = 0;
  double variance = 0;
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    std::optional<ScaledTally> own = substitute_tally(*terms_[i], variation, tally_of);
    if (!own && wanted != nullptr) own = varied_tally(*terms_[i], *wanted, tally_of);
    is_varied = is_varied || own.has_value();
    const auto [tally, factor] = own ? *own : ScaledTally(tally_of(*samples_[i], nominal), 1);
    const double scale = factor * (normalised() ? scale_of(i) * shown_per_pb() : 1);
    value += scale * tally.sum_w.value();
    variance += scale * scale * tally.sum_w2.value();
  }
  if (!is_varied) return {};
  return Estimate::normal(value, std::sqrt(variance));
}

Estimate Process::amount_at_point(const LastRowOf& row_of, const Place& end) const {
  if (!is_known_at(end)) return {};
  // The point may move the regions that measure a transfer factor.
  std::vector<double> factors(terms_.size(), 1);
  for (const Transfer* transfer : transfers_) {
    const double change = transfer->change_of_factor(row_of);
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      if (terms_[i]->transfer == transfer) factors[i] = change;
    }
  }
  const Pick pick = [&](const SampleResult& sample) { return row_of(sample, end.region); };
  std::vector<double> bounds = hidden_amounts(pick, end);
  std::ranges::transform(bounds, factors, bounds.begin(), std::multiplies());
  return with_hidden(sum(pick, normalised(), factors).times(shown_per_pb()), bounds);
}

}  // namespace cutflow::tables
