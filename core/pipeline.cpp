#include "cutflow/core/pipeline.hpp"

namespace cutflow {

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
