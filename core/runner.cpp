#include "cutflow/core/runner.hpp"

#include <numeric>

namespace cutflow {
namespace {

std::vector<Overlap> shared_tiers(const std::vector<Cut>& cuts) {
  std::vector<Overlap> tiers;
  for (std::size_t first = 0, end = 1; first < cuts.size(); first = end++) {
    while (end < cuts.size() && !cuts[first].tier.empty() && cuts[end].tier == cuts[first].tier) ++end;
    const std::size_t size = end - first;
    if (size > 1) tiers.push_back({first, size, std::vector<ExactSum>(size * size)});
  }
  return tiers;
}

bool within(const Overlap& tier, std::size_t cut) { return cut >= tier.first_cut && cut < tier.first_cut + tier.size; }

}  // namespace

Counts& Counts::operator+=(const Counts& other) {
  for (std::size_t i = 0; i < flows.size(); ++i) flows[i] += other.flows[i];
  for (std::size_t i = 0; i < notices.size(); ++i) notices[i] += other.notices[i];
  for (std::size_t i = 0; i < overlaps.size(); ++i) {
    std::vector<ExactSum>& cells = overlaps[i].both_fail;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) cells[cell] += other.overlaps[i].both_fail[cell];
  }
  return *this;
}

Runner::Runner(const Pipeline& pipeline, const RunMode& mode)
    : pipeline_(pipeline),
      mode_(mode),
      schedule_(pipeline, mode),
      cuts_(pipeline.cuts),
      plots_(pipeline.plots),
      batch_(pipeline.list_slots, pipeline.value_slots, pipeline.notices.size()),
      retired_at_(pipeline.cuts.size()),
      unweighted_retired_at_(pipeline.cuts.size()),
      regions_(pipeline.regions.size() + 1) {
  for (const PipelineStage& stage : pipeline.stages) stages_.push_back(stage.run);
  if (mode.overlaps) overlaps_ = shared_tiers(pipeline.cuts);
  for (std::size_t place = 0; place < regions_.size(); ++place) {
    RegionTallies& region = regions_[place];
    region.cuts.resize(pipeline.cuts.size());
    std::iota(region.cuts.begin(), region.cuts.end(), 0);
    for (const Cut& cut : place == 0 ? std::span<const Cut>() : pipeline.regions[place - 1].cuts) {
      region.cuts.push_back(cuts_.size());
      cuts_.push_back(cut);
    }
    region.stopped_at.resize(region.cuts.size() + 1);
    region.failed_only.resize(region.cuts.size());
    for (const Plot& plot : plots_) region.plots.emplace_back(plot.edges);
    if (!mode.distributions) continue;
    for (const std::size_t cut : region.cuts) {
      region.distributions.emplace_back(edges_around(cuts_[cut].range, cuts_[cut].variable.display));
    }
  }
  for (const Cut& cut : cuts_) in_range_.emplace_back(cut.range);
}

Batch& Runner::run(EventBatch& input) {
  batch_.start(input);
  failures_.assign(input.events.size(), {});
  cut_values_.resize(input.events.size() * cuts_.size());
  const auto run_stages = [&](const std::vector<std::size_t>& order) {
    for (const std::size_t stage : order) stages_[stage](batch_);
  };
  const std::size_t main_cuts = pipeline_.cuts.size();
  for (std::size_t cut = 0; cut < main_cuts; ++cut) {
    run_stages(schedule_.before_cut[cut]);
    apply(cut);
    const auto goes_on = [&](const Overlap& tier) { return within(tier, cut) && within(tier, cut + 1); };
    if (std::ranges::none_of(overlaps_, goes_on)) retire(cut);
  }
  run_stages(schedule_.before_regions);
  for (const std::uint32_t event : batch_.alive) {
    for (std::size_t cut = main_cuts; cut < cuts_.size(); ++cut) {
      cut_value(event, cut) = cuts_[cut].variable.value(batch_[event].values());
    }
    for (RegionTallies& region : regions_) count_in(region, event);
  }
  std::erase_if(batch_.alive, [&](std::uint32_t event) { return failures_[event].count > 0; });
  run_stages(schedule_.for_survivors);
  return batch_;
}

void Runner::apply(std::size_t cut) {
  for (const std::uint32_t event : batch_.alive) {
    cut_value(event, cut) = cuts_[cut].variable.value(batch_[event].values());
    Failures& failures = failures_[event];
    failures.first = failures.count == 0 ? static_cast<std::uint16_t>(cut) : failures.first;
    failures.count += static_cast<std::uint16_t>(fails(event, cut));
  }
}

/// Counts and drops the events that can matter no more, now that the cuts up to `evaluated` are known.
void Runner::retire(std::size_t evaluated) {
  const std::vector<EventRecord>& events = batch_.input().events;
  for (Overlap& tier : overlaps_) {
    if (!within(tier, evaluated)) continue;
    for (const std::uint32_t event : batch_.alive) {
      if (failures_[event].count == 0 || !within(tier, failures_[event].first)) continue;
      for (std::size_t cell = 0; cell < tier.both_fail.size(); ++cell) {
        if (fails(event, tier.first_cut + cell / tier.size) && fails(event, tier.first_cut + cell % tier.size)) {
          tier.both_fail[cell].add(std::abs(events[event].weight));
        }
      }
    }
  }
  const int tolerated = mode_.n_minus_one || mode_.distributions ? 1 : 0;
  std::size_t kept = 0;
  for (const std::uint32_t event : batch_.alive) {
    const Failures failures = failures_[event];
    const bool stays = failures.count <= tolerated;
    batch_.alive[kept] = event;
    kept += static_cast<std::size_t>(stays);
    if (!events[event].weighted) {
      unweighted_retired_at_[failures.first] += static_cast<std::uint64_t>(!stays);
    } else if (!stays) {
      retired_at_[failures.first].add(events[event].weight);
    }
  }
  batch_.alive.resize(kept);
}

void Runner::count_in(RegionTallies& region, std::uint32_t event) {
  const double weight = batch_.input().events[event].weight;
  std::size_t failed = failures_[event].count, first = failed > 0 ? failures_[event].first : region.cuts.size();
  for (std::size_t step = pipeline_.cuts.size(); step < region.cuts.size(); ++step) {
    if (fails(event, region.cuts[step]) && failed++ == 0) first = step;
  }
  region.stopped_at[first].add(weight);
  if (failed > 1) return;
  if (failed == 1) region.failed_only[first].add(weight);
  for (std::size_t step = 0; step < region.distributions.size(); ++step) {
    if (failed == 0 || step == first) region.distributions[step].fill(cut_value(event, region.cuts[step]), weight);
  }
  if (failed > 0) return;
  for (std::size_t plot = 0; plot < plots_.size(); ++plot) {
    region.plots[plot].fill(plots_[plot].variable.value(batch_[event].values()), weight);
  }
}

Counts Runner::counts() const {
  Counts counts{.overlaps = overlaps_, .notices = batch_.notices};
  for (std::size_t place = 0; place < regions_.size(); ++place) {
    const RegionTallies& region = regions_[place];
    Flow& flow = counts.flows.emplace_back(Flow{place == 0 ? "main" : pipeline_.regions[place - 1].name});
    flow.steps.resize(region.cuts.size() + 1);
    Tally passed = region.stopped_at.back();
    for (std::size_t step = region.cuts.size(); step-- > 0;) {
      const Cut& cut = cuts_[region.cuts[step]];
      const Display& display = cut.variable.display;
      FlowStep& row = flow.steps[step + 1];
      row = {cut.name, cut.label, passed, display.symbol, display.unit, cut.range, cut.inverted};
      if (mode_.n_minus_one) (row.without = region.stopped_at.back()).value() += region.failed_only[step];
      if (mode_.distributions) row.distribution = region.distributions[step];
      passed += region.stopped_at[step];
      if (step >= retired_at_.size()) continue;
      passed += retired_at_[step];
      passed.add_unweighted(unweighted_retired_at_[step]);
    }
    flow.steps.front() = {"all", "All events", passed};
    for (std::size_t plot = 0; plot < plots_.size(); ++plot) {
      const Display& display = plots_[plot].variable.display;
      flow.plots.push_back({plots_[plot].name, display.symbol, display.unit, region.plots[plot]});
    }
  }
  return counts;
}

}  // namespace cutflow
