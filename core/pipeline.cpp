#include "cutflow/core/pipeline.hpp"

namespace cutflow {

std::vector<std::string> Pipeline::flow_names() const {
  std::vector<std::string> names{"main"};
  for (const Region& region : regions) names.push_back(region.name);
  return names;
}

std::vector<const Cut*> Pipeline::steps_of(std::size_t flow) const {
  std::vector<const Cut*> steps;
  for (const Cut& cut : cuts) steps.push_back(&cut);
  if (flow == 0) return steps;
  for (const Cut& cut : regions[flow - 1].cuts) steps.push_back(&cut);
  return steps;
}

std::vector<graph::Node> Pipeline::effects_of(std::size_t flow, const VariedCard* varied) const {
  std::vector<graph::Node> effects;
  if (varied == nullptr) {
    for (const Cut* cut : steps_of(flow)) effects.push_back(cut->effect);
    return effects;
  }
  effects = varied->effects.front();
  if (flow > 0) effects.insert(effects.end(), varied->effects[flow].begin(), varied->effects[flow].end());
  return effects;
}

std::vector<graph::Node> Pipeline::results() const {
  std::vector<graph::Node> roots{selection};
  for (const Cut& cut : cuts) roots.insert(roots.end(), {cut.effect, cut.variable.value});
  for (const Region& region : regions) {
    for (const Cut& cut : region.cuts) roots.insert(roots.end(), {cut.effect, cut.variable.value});
  }
  for (const Plot& plot : plots) roots.push_back(plot.bin);
  for (const VariedCard& varied : variations) {
    roots.push_back(varied.factor);
    for (const std::vector<graph::Node>& nodes : varied.effects) roots.insert(roots.end(), nodes.begin(), nodes.end());
    roots.insert(roots.end(), varied.bins.begin(), varied.bins.end());
  }
  return roots;
}

}  // namespace cutflow
