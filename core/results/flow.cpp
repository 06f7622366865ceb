#include "cutflow/core/results/flow.hpp"

namespace cutflow {

Flow& Flow::operator+=(const Flow& other) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    steps[i].passed += other.steps[i].passed;
    if (steps[i].without) *steps[i].without += *other.steps[i].without;
    if (steps[i].distribution) *steps[i].distribution += *other.steps[i].distribution;
  }
  for (std::size_t i = 0; i < plots.size(); ++i) plots[i].histogram += other.plots[i].histogram;
  return *this;
}

}  // namespace cutflow
