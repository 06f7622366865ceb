#include "cutflow/core/results/systematics.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/family.hpp"
#include "cutflow/core/results/transfer.hpp"

namespace cutflow::tables {
namespace {

using VariationKind = Variation::Kind;

/// Gathers how each source changes a sum of terms.
class ShiftFinder {
 public:
  void add(const ScaledTerm& scaled, const WeightOf& weight_of) {
    const Term& term = *scaled.term;
    if (term.sample->variations.empty() && term.substitutes.empty()) return;
    const double unvaried = weight_of(*term.sample, nominal);
    add_variations(scaled, weight_of, unvaried);
    add_substitutes(scaled, weight_of, unvaried);
  }

  /// Adds the errors of the transfer factor of a background from data, which comes to `amount`.
  void add_factor(const Transfer& transfer, double amount) {
    if (transfer.factor_up > 0 || transfer.factor_down > 0) {
      const double per_factor = amount / transfer.factor;
      add_changes(transfer.factor_source(), up_and_down(), 1, amount,
                  std::array{per_factor * transfer.factor_up, -per_factor * transfer.factor_down});
    }
    // To first order, a source moves a ratio by the relative change of its numerator less that of its denominator.
    for (const Transfer::RatioTerm& part : transfer.ratio) {
      add({&part.term, amount * part.scale}, [&](const SampleResult& sample, std::size_t variation) {
        return sample.flows[part.region].steps.back().under(variation).sum_w.value();
      });
    }
  }

  std::vector<Shift> shifts() const {
    std::vector<Shift> shifts;
    for (const Family& family : families_) {
      const Shift own = family.shift();
      const auto known = std::ranges::find(shifts, own.source, &Shift::source);
      Shift& sum = known == shifts.end() ? shifts.emplace_back(Shift{own.source}) : *known;
      sum.up += own.up;
      sum.down += own.down;
      std::ranges::copy(family.direction(), std::back_inserter(sum.direction));
    }
    return shifts;
  }

 private:
  static std::span<const Variation> up_and_down() {
    static const std::array<Variation, 2> pair{{{.kind = VariationKind::up}, {.kind = VariationKind::down}}};
    return pair;
  }

  void add_variations(const ScaledTerm& scaled, const WeightOf& weight_of, double unvaried) {
    const Term& term = *scaled.term;
    const std::span<const Variation> variations = term.sample->variations;
    for (std::size_t first = 0, end = 0; first < variations.size(); first = end) {
      const Variation& head = variations[first];
      while (end < variations.size() && variations[end].source == head.source) ++end;
      if (!term.is_moved_by(head)) continue;
      std::vector<double> changes;
      for (std::size_t place = first; place < end; ++place) {
        double varied = weight_of(*term.sample, place);
        if (variations[place].normalise && varied != 0)
          varied = varied / term.totals[place].varied * term.totals[place].nominal;
        changes.push_back(varied - unvaried);
      }
      for_each_source(head.source, head.per_era, scaled, [&](const std::string& source, double scale) {
        add_changes(source, variations.subspan(first, end - first), scale, unvaried, changes);
      });
    }
  }

  void add_substitutes(const ScaledTerm& scaled, const WeightOf& weight_of, double unvaried) {
    const std::vector<Term::Substitute>& substitutes = scaled.term->substitutes;
    for (const Term::Substitute& substitute : substitutes) {
      const StandIn& own = *substitute.sample->sample.stand_in;
      const auto is_of_source = [&](const Term::Substitute& other) {
        return other.sample->sample.stand_in->source == own.source;
      };
      const double change = substitute.scale * weight_of(*substitute.sample, nominal) - unvaried;
      const double opposite =
          std::ranges::count_if(substitutes, is_of_source) == 1 ? -change : 0;  // Mirrored if alone.
      const std::array changes{own.is_down ? opposite : change, own.is_down ? change : opposite};
      for_each_source(own.source, own.per_era, scaled, [&](const std::string& source, double scale) {
        add_changes(source, up_and_down(), scale, unvaried, changes);
      });
    }
  }

  /// With `per_era`, each era of the term has a source of its own, which moves that era's share of the term.
  template <class Add>
  static void for_each_source(const std::string& source, bool per_era, const ScaledTerm& scaled, const Add& add) {
    const std::vector<Era>& eras = scaled.term->eras;
    if (!per_era || eras.empty()) return add(source, scaled.scale);
    for (const Era& era : eras) add(source + '_' + era.name, scaled.scale * (era.luminosity / total_luminosity(eras)));
  }

  void add_changes(const std::string& source, std::span<const Variation> variations, double scale, double unvaried,
                   std::span<const double> changes) {
    const auto [family, places] = family_for(source, variations);
    family->add_nominal(scale * unvaried);
    for (std::size_t i = 0; i < changes.size(); ++i) family->add_change(places[i], scale * changes[i]);
  }

  /// The family to which these variations of one source belong, with their places in it.
  std::pair<Family*, std::vector<std::size_t>> family_for(const std::string& source,
                                                          std::span<const Variation> variations) {
    for (Family& family : families_) {
      if (auto places = family.places_of(source, variations); !places.empty()) return {&family, places};
    }
    Family& added = families_.emplace_back(source, variations);
    return {&added, added.places_of(source, variations)};
  }

  std::vector<Family> families_;
};

}  // namespace

std::vector<Shift> shifts_of(std::span<const ScaledTerm> terms, const WeightOf& weight_of) {
  ShiftFinder finder;
  double from_data = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const Term& term = *terms[i].term;
    finder.add(terms[i], weight_of);
    if (term.transfer == nullptr) continue;
    from_data += terms[i].scale * weight_of(*term.sample, nominal);
    const bool is_its_last = i + 1 == terms.size() || terms[i + 1].term->transfer != term.transfer;
    if (is_its_last) finder.add_factor(*term.transfer, std::exchange(from_data, 0));
  }
  return finder.shifts();
}

Estimate with_shifts(Estimate estimate, std::span<const Shift> shifts) {
  if (!is_defined(estimate.value)) return estimate;
  for (const Shift& shift : shifts) {
    estimate.syst_up = std::hypot(estimate.syst_up, std::max({shift.up, shift.down, 0.0}));
    estimate.syst_down = std::hypot(estimate.syst_down, std::min({shift.up, shift.down, 0.0}));
  }
  return estimate;
}

}  // namespace cutflow::tables
