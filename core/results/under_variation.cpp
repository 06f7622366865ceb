// The amounts of a process under one variation.

#include "cutflow/core/results/process.hpp"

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

}  // namespace cutflow::tables
