#include "cutflow/core/results/published.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/analysis.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::tables {
namespace {

/// A main step is the same step in every region, and has one place: that in the main flow.
Place first_place_of(std::span<const Flow> flows, const Place& place) {
  return {place.step < flows.front().steps.size() ? 0 : place.region, place.step};
}

bool is_same_place(const Place& a, const Place& b) { return a.region == b.region && a.step == b.step; }

/// The steps that a name may mean. REGION/STEP comes before a main step, that before the end of a region, and that
/// before a step of any region.
std::vector<Place> places_named(std::span<const Flow> flows, const std::string& name) {
  std::vector<Place> in_full, in_main, ends, in_regions;
  for (std::size_t region = 0; region < flows.size(); ++region) {
    const Flow& flow = flows[region];
    const bool is_in_region = name.starts_with(flow.name + '/');
    if (flow.name == name) ends.push_back(first_place_of(flows, {region, flow.steps.size() - 1}));
    for (std::size_t step = 0; step < flow.steps.size(); ++step) {
      const Place place = first_place_of(flows, {region, step});
      if (is_in_region && name.substr(flow.name.size() + 1) == flow.steps[step].name) in_full.push_back(place);
      if (place.region == region && flow.steps[step].name == name)
        (region == 0 ? in_main : in_regions).push_back(place);
    }
  }
  return !in_full.empty() ? in_full : !in_main.empty() ? in_main : !ends.empty() ? ends : in_regions;
}

std::vector<std::string> names_of_steps(std::span<const Flow> flows) {
  std::vector<std::string> names;
  for (const FlowStep& step : flows.front().steps) names.push_back(step.name);
  for (const Flow& flow : flows.subspan(1)) {
    for (const FlowStep& step : std::span(flow.steps).subspan(flows.front().steps.size()))
      names.push_back(flow.name + '/' + step.name);
  }
  return names;
}

const PublishedFigure* figure_at(const SampleResult& member, const Place& place) {
  const Place wanted = first_place_of(member.flows, place);
  for (const PublishedFigure& figure : member.sample.published) {
    if (is_same_place({figure.region, figure.step}, wanted)) return &figure;
  }
  return nullptr;
}

/// The share of all generated events, of which a skim holds only a part.
Estimate share_at(const Process& process, const Place& place) {
  const SampleResult& member = *process.samples().front();
  const Estimate share = place.step == 0 ? Estimate::normal(1, 0) : process.at(place).total;
  return share.times(member.all().sum_w.value() / whole_weight(member).sum);
}

/// Our efficiency since the last published step, over the published one. A share with no step before it starts from
/// all events. Only between a yield and a share does the normalisation enter.
double step_ratio_at(const Analysis& analysis, const Process& process, const Place& place, const PublishedStep& found) {
  const SampleResult& member = *process.samples().front();
  const auto weight_per_figure = [&](const Place& at) {
    return tally_at(member, at).sum_w.value() / figure_at(member, at)->value;
  };
  for (std::size_t step = place.step; step-- > 0;) {
    const Place before{place.region, step};
    const PublishedFigure* figure = figure_at(member, before);
    if (figure == nullptr) continue;
    if (figure->is_share == found.is_share) return weight_per_figure(place) / weight_per_figure(before);
    return found.ratio.value / published_at(analysis, process, before).value_or(PublishedStep()).ratio.value;
  }
  return found.is_share && place.step > 0 ? found.ratio.value : undefined;
}

}  // namespace

void locate_published(Sample& sample, std::span<const Flow> flows) {
  std::vector<Place> taken;
  for (PublishedFigure& figure : sample.published) {
    const auto refuse = [&](const std::string& cause) {
      return UserError(fmt::format("the sample {} has a published figure for {}, {}", text::quoted(sample.name),
                                   text::quoted(figure.name), cause));
    };
    const std::vector<Place> places = places_named(flows, figure.name);
    if (places.empty()) {
      const std::vector<std::string> names = names_of_steps(flows);
      throw refuse(fmt::format("but the card has no such step or region.{} Its steps are {}.",
                               text::suggestion(figure.name, names), text::join(names, ", ")));
    }
    if (places.size() > 1) {
      throw refuse(fmt::format("which several regions have. Name one, as in '{}/{}'.",
                               flows[places.front().region].name, figure.name));
    }
    const auto same = std::ranges::find_if(taken, [&](const Place& one) { return is_same_place(one, places.front()); });
    if (same != taken.end()) {
      const PublishedFigure& other = sample.published[static_cast<std::size_t>(same - taken.begin())];
      throw refuse(fmt::format("which is the same step as {}.", text::quoted(other.name)));
    }
    taken.push_back(places.front());
    figure.region = places.front().region;
    figure.step = places.front().step;
  }
}

bool has_published(const Process& process) {
  return process.samples().size() == 1 && !process.samples().front()->sample.published.empty();
}

std::optional<PublishedStep> published_at(const Analysis& analysis, const Process& process, const Place& place) {
  if (place.without || !has_published(process) || process.is_blind(place)) return std::nullopt;
  const SampleResult& member = *process.samples().front();
  const PublishedFigure* figure = figure_at(member, place);
  if (figure == nullptr) return std::nullopt;

  PublishedStep found{figure->value, figure->is_share};
  const bool is_data = process.kind == SampleKind::data;
  const std::optional<double> stated = analysis.result.card_luminosity;
  if (!figure->is_share && !is_data && stated) found.value *= process.luminosity() / *stated;

  Estimate ours = figure->is_share ? share_at(process, place) : process.at(place).yield;
  ours.syst_up = 0;
  ours.syst_down = 0;
  // The first row is the normalisation, which has no statistical error.
  if (place.step == 0 && !is_skimmed(member)) ours = Estimate::normal(ours.value, 0);
  if (found.value == 0) {
    found.obstacle = "n/a";
  } else if (is_defined(ours.value)) {
    found.ratio = ours.times(1 / found.value);
  } else {
    found.obstacle = figure->is_share ? "n/a" : process.normalised() ? "no luminosity" : "no cross section";
  }
  if (const double ratio = step_ratio_at(analysis, process, place, found); std::isfinite(ratio))
    found.step_ratio = ratio;
  return found;
}

}  // namespace cutflow::tables
