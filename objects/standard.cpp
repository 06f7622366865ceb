#include "cutflow/objects/standard.hpp"

#include "cutflow/objects/filters.hpp"
#include "cutflow/objects/isolation.hpp"
#include "cutflow/objects/quantities.hpp"
#include "cutflow/objects/steps.hpp"
#include "cutflow/objects/subsets.hpp"

namespace cutflow::objects {

void add_sparing(Registry& registry, Module module) {
  module.needs_charges = false;
  registry.add(std::move(module));
}

void add_standard(Registry& registry) {
  for (const Quantity& quantity : standard_quantities()) registry.add(quantity);
  for (const Module& filter : standard_filters(registry)) add_sparing(registry, filter);
  add_sparing(registry, separation_filter());
  for (const std::vector<Module>& steps :
       {subset_steps(), resonance_steps(), sum_steps(), hemisphere_steps(), jet_steps(), image_steps()}) {
    for (const Module& step : steps) add_sparing(registry, step);
  }
  add_sparing(registry, mutual_separation_filter());
}

}  // namespace cutflow::objects
