#include "cutflow/core/results/terms.hpp"

#include <algorithm>
#include <map>

#include "cutflow/core/results/transfer.hpp"
#include "cutflow/core/results/weight_scale.hpp"

namespace cutflow::tables {
namespace {

Term term_of(const SampleResult& member, const Result& result) {
  check_constant_branches(member);
  const double scale = pb_per_weight(member);
  // Weights that cancel give no efficiencies, and so a table shows no yields beside them.
  const bool scaled = member.sample.kind != SampleKind::data && whole_weight(member).sum != 0 && std::isfinite(scale);
  return {&member, scaled ? scale : undefined, member.sample.eras, varied_totals(member, result.samples)};
}

/// Without both cross sections, the two samples get the same total, so that only the acceptance varies.
Term::Substitute substitute_for(const Term& replaced, const Term& other) {
  const double by_cross_section = other.pb_per_weight / replaced.pb_per_weight;
  if (std::isfinite(by_cross_section)) return {other.sample, by_cross_section};
  return {other.sample, whole_weight(*replaced.sample).sum / whole_weight(*other.sample).sum};
}

}  // namespace

bool Term::is_moved_by(const Variation& variation) const {
  if (variation.kind == Variation::Kind::scan) return false;
  return variation.only_in.empty() ||
         (transfer != nullptr && std::ranges::count(variation.only_in, transfer->sample.name) > 0);
}

std::vector<Term> terms_of(const Result& result) {
  std::vector<Term> terms;
  std::map<std::string_view, std::size_t> places;
  for (const SampleResult& member : result.samples) {
    places[member.sample.name] = terms.size();
    terms.push_back(term_of(member, result));
  }
  for (const Term& term : terms) {
    const std::optional<StandIn>& stand_in = term.sample->sample.stand_in;
    if (!stand_in || !places.contains(stand_in->of)) continue;
    Term& replaced = terms[places.at(stand_in->of)];
    const Term::Substitute substitute = substitute_for(replaced, term);
    if (std::isfinite(substitute.scale)) replaced.substitutes.push_back(substitute);
  }
  return terms;
}

}  // namespace cutflow::tables
