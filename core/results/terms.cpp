#include "cutflow/core/results/terms.hpp"

#include <algorithm>
#include <map>

#include "cutflow/core/results/transfer.hpp"
#include "cutflow/core/results/weight_scale.hpp"

namespace cutflow::tables {
namespace {

Term term_of(const SampleResult& member) {
  check_constant_branches(member);
  const double scale = pb_per_weight(member);
  // Weights that cancel give no efficiencies, and so a table shows no yields beside them.
  const bool scaled = member.sample.kind != SampleKind::data && whole_weight(member).sum != 0 && std::isfinite(scale);
  return {&member, scaled ? scale : undefined, member.sample.eras, varied_totals(member)};
}

/// The categories of a split have one normalisation, so `normalise` keeps their sum, and not each of them.
void pool_totals_of_categories(std::span<Term> terms) {
  std::map<std::pair<std::string, std::string>, std::vector<VariedTotal*>> pools;
  for (Term& term : terms) {
    const SampleResult& member = *term.sample;
    for (std::size_t place = 0; member.sample.is_category() && place < term.totals.size(); ++place) {
      const Variation& variation = member.variations[place];
      if (variation.normalise) pools[{member.sample.part->whole, variation.name}].push_back(&term.totals[place]);
    }
  }
  for (const auto& [names, pool] : pools) {
    VariedTotal sum{0, 0, pool.front()->is_recorded};
    for (const VariedTotal* total : pool) {
      sum.varied += total->varied;
      sum.nominal += total->nominal;
    }
    for (VariedTotal* total : pool) *total = sum;
  }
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
    terms.push_back(term_of(member));
  }
  pool_totals_of_categories(terms);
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
