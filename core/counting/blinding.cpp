#include "cutflow/core/counting/blinding.hpp"

#include <algorithm>

namespace cutflow {
namespace {

/// A pipeline with a region for each selection that is hidden, which starts with the main cuts and has no weights.
Pipeline blind_selections(const Pipeline& pipeline) {
  Pipeline selections{pipeline.graph};
  const auto add = [&](std::size_t region, const VariedCard* point) {
    std::vector<Cut>& cuts = selections.regions.emplace_back().cuts;
    const std::vector<const Cut*> steps = pipeline.steps_of(region + 1);
    const std::vector<graph::Node> effects = pipeline.effects_of(region + 1, point);
    for (std::size_t step = 0; step < steps.size(); ++step) {
      if (!steps[step]->is_weight) cuts.push_back({.name = steps[step]->name, .effect = effects[step]});
    }
  };
  for (std::size_t region = 0; region < pipeline.regions.size(); ++region) {
    if (!pipeline.regions[region].is_blind()) continue;
    add(region, nullptr);
    for (const VariedCard& point : pipeline.variations) {
      if (point.variation.kind == Variation::Kind::scan) add(region, &point);
    }
  }
  return selections;
}

/// Whether every cut of one region is among the other's, as when a signal region extends a preselection.
bool has_all_cuts_of(const Region& region, const Region& other) {
  return std::ranges::all_of(other.cuts, [&](const Cut& cut) {
    return cut.is_weight ||
           (cut.effect != graph::nothing && std::ranges::count(region.cuts, cut.effect, &Cut::effect) > 0);
  });
}

void add_set_once(std::vector<counting::SetId>& sets, counting::SetId set) {
  if (std::ranges::count(sets, set) == 0) sets.push_back(set);
}

}  // namespace

Blinder::Blinder(const Pipeline& pipeline) {
  if (!pipeline.hides_events()) return;
  selections_ = blind_selections(pipeline);
  runner_.emplace(selections_, RunMode());
}

void Blinder::hide(EventBatch& batch) {
  if (!runner_ || batch.events.empty()) return;
  runner_->run(batch);
  std::vector<bool> is_hidden(batch.events.size());
  for (std::size_t region = 0; region < selections_.regions.size(); ++region) {
    for (const std::uint32_t event : runner_->passing(0, region + 1, selections_.regions[region].cuts.size()))
      is_hidden[event] = true;
  }
  visible_.clear();
  for (std::uint32_t event = 0; event < is_hidden.size(); ++event) {
    if (!is_hidden[event]) visible_.push_back(event);
  }
  batch.keep(visible_);
  // The run must find the objects as the file has them, and not as these cuts have turned them into jets.
  for (const Object& object : batch.objects) object.recast = false;
}

counting::BlindOverlaps::BlindOverlaps(const Pipeline& pipeline, const CardCounters& card)
    : found_(pipeline.regions.size() + 1) {
  if (std::ranges::none_of(pipeline.regions, &Region::is_blind)) return;
  for (std::size_t flow = 1; flow < found_.size(); ++flow) {
    const Region& own = pipeline.regions[flow - 1];
    found_[flow] = !own.is_blind() && std::ranges::any_of(pipeline.regions, [&](const Region& other) {
      return other.is_blind() && (has_all_cuts_of(own, other) || has_all_cuts_of(other, own));
    });
  }
  survivors_.resize(found_.size());
  const auto add_flows_of = [&](const std::vector<FlowCounters>& flows) {
    for (std::size_t flow = 1; flow < flows.size(); ++flow)
      add_set_once(pipeline.regions[flow - 1].is_blind() ? blind_ : survivors_[flow], flows[flow].survivors);
  };
  add_flows_of(card.flows.front());
  for (std::size_t place = 0; place < pipeline.variations.size(); ++place) {
    const VariedCard& varied = pipeline.variations[place];
    const std::vector<FlowCounters>& flows = card.flows[place + 1];
    if (varied.variation.kind == Variation::Kind::scan) add_flows_of(flows);
    for (const std::size_t flow : varied.estimate_inputs) add_set_once(survivors_[flow], flows[flow].survivors);
  }
}

void counting::BlindOverlaps::look_at(const EventSets& sets) {
  for (const SetId blind : blind_) {
    if (sets.size(blind) == 0) continue;
    for (std::size_t flow = 1; flow < found_.size(); ++flow) {
      found_[flow] =
          found_[flow] || std::ranges::any_of(survivors_[flow], [&](SetId own) { return sets.overlap(own, blind); });
    }
  }
}

}  // namespace cutflow
