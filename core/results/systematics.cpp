#include "cutflow/core/results/systematics.hpp"

#include <algorithm>
#include <numeric>

namespace cutflow::tables {
namespace {

using VariationKind = Variation::Kind;

/// The variations of one source, over the samples that have equally many. Others cannot be matched one by one.
struct Family {
  const Variation* first;
  std::vector<double> changes;

  Shift shift() const {
    const double squares = std::inner_product(changes.begin(), changes.end(), changes.begin(), 0.0);
    if (first->kind == VariationKind::rms || first->kind == VariationKind::hessian) {
      const double size =
          std::sqrt(first->kind == VariationKind::rms ? squares / static_cast<double>(changes.size()) : squares);
      return {first->source, size, -size};
    }
    if (first->kind == VariationKind::envelope) {
      return {first->source, std::max(std::ranges::max(changes), 0.0), std::min(std::ranges::min(changes), 0.0)};
    }
    const double other = changes.size() > 1 ? changes[1] : -changes[0];  // A lone variation is mirrored.
    return first->kind == VariationKind::up ? Shift{first->source, changes[0], other}
                                            : Shift{first->source, other, changes[0]};
  }
};

void add_changes(std::vector<Family>& families, const SampleResult& sample, double scale, const WeightOf& weight_of) {
  const std::vector<Variation>& variations = sample.variations;
  const FlowStep& start = sample.flows.front().steps.front();
  const double unvaried = variations.empty() ? 0 : weight_of(sample, nominal);
  for (std::size_t first = 0, end = 0; first < variations.size(); first = end) {
    const Variation& head = variations[first];
    while (end < variations.size() && variations[end].source == head.source) ++end;
    if (head.kind == VariationKind::scan) continue;
    auto family = std::ranges::find_if(families, [&](const Family& known) {
      return known.first->source == head.source && known.changes.size() == end - first;
    });
    if (family == families.end()) family = families.insert(family, {&head, std::vector<double>(end - first)});
    for (std::size_t place = first; place < end; ++place) {
      double varied = weight_of(sample, place);
      if (variations[place].normalise && varied != 0)
        varied = varied / start.varied[place].sum_w.value() * start.passed.sum_w.value();
      family->changes[place - first] += scale * (varied - unvaried);
    }
  }
}

}  // namespace

std::vector<Shift> shifts_of(std::span<const SampleResult* const> samples, std::span<const double> scales,
                             const WeightOf& weight_of) {
  std::vector<Family> families;
  for (std::size_t i = 0; i < samples.size(); ++i) add_changes(families, *samples[i], scales[i], weight_of);
  std::vector<Shift> shifts;
  for (const Family& family : families) {
    const Shift own = family.shift();
    const auto known = std::ranges::find(shifts, own.source, &Shift::source);
    Shift& sum = known == shifts.end() ? shifts.emplace_back(Shift{own.source}) : *known;
    sum.up += own.up;
    sum.down += own.down;
  }
  return shifts;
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
