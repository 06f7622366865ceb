// The section `histograms`.

#include <fmt/format.h>

#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::PlotDefinition;

/// The entry for one axis of a histogram's setting.
const Node& for_axis(const Node& setting, std::size_t axis, std::size_t axes) {
  if (axes == 1) return setting;
  if (!setting.is_sequence() || setting.children.size() != 2)
    throw PlacedError(setting.key_where, "in two dimensions, this is a list of two: one for each axis.");
  return setting.children[axis];
}

/// The settings of a histogram, with those under its `efficiency` among them.
Node with_efficiency_unpacked(const Node& plot) {
  const Node* efficiency = plot.find("efficiency");
  if (efficiency == nullptr) return plot;
  if (!efficiency->is_mapping() || efficiency->find("pass") == nullptr)
    throw PlacedError(efficiency->key_where, "say what passes, as in efficiency: {of: met, pass: HLT_PFMET120}.");
  Node unpacked = plot;
  std::erase_if(unpacked.children, [](const Node& member) { return member.has_key("efficiency"); });
  for (const Node& member : efficiency->members()) {
    if (unpacked.find(member.key) != nullptr)
      throw PlacedError(member.key_where, text::quoted(member.key) + " is given twice.");
    unpacked.children.push_back(member);
  }
  return unpacked;
}

std::string choices_among(std::vector<std::string> names) {
  constexpr std::size_t most = 40;
  if (names.size() > most) {
    names[most] = fmt::format("and {} more", names.size() - most);
    names.resize(most + 1);
  }
  return text::join(names, ", ");
}

/// The regions that `regions` names: each by its name or a pattern, or all bins of a region by its name.
std::vector<std::string> regions_named(const Node& setting, const cards::Card& card) {
  if (setting.items().empty()) throw PlacedError(setting.key_where, "name at least one region.");
  const std::vector<std::string> known = card.flow_names();
  std::vector<std::string> chosen;
  std::vector<std::string> in_lower_case(known.size());
  std::ranges::transform(known, in_lower_case.begin(), text::lower);
  for (const Node& item : setting.items()) {
    const std::vector<std::size_t> found = regions_matching(text::lower(item.text()), in_lower_case, RegionUse::show);
    for (const std::size_t flow : found) chosen.push_back(known[flow]);
    if (!found.empty()) continue;
    throw PlacedError(item.where, fmt::format("there is no region {}. The regions are {}.", text::quoted(item.text()),
                                              choices_among(known)));
  }
  return chosen;
}

/// The names of the steps of the main cuts and a region, from that of all events on.
std::vector<std::string> step_names(const cards::Card& card, std::span<const cards::CutDefinition> own) {
  std::vector<std::string> names{"all"};
  for (const cards::CutDefinition& cut : card.cuts) names.push_back(cut.name);
  for (const cards::CutDefinition& cut : own) names.push_back(cut.name);
  return names;
}

/// Finds the step that `after` names in each region. Regions without it are left out, unless the card has chosen them.
PlotPlaces places_of(const Node& plot, const cards::Card& card) {
  const Node *regions = plot.find("regions"), *after = plot.find("after");
  const std::vector<std::string> chosen =
      regions == nullptr ? std::vector<std::string>() : regions_named(*regions, card);
  PlotPlaces places;
  std::vector<std::string> known;
  for (std::size_t flow = 0; flow <= card.regions.size() && (regions != nullptr || after != nullptr); ++flow) {
    const std::string name = flow == 0 ? "main" : card.regions[flow - 1].name;
    if (regions != nullptr && std::ranges::count(chosen, name) == 0) continue;
    const std::vector<std::string> steps =
        step_names(card, flow == 0 ? std::span<const cards::CutDefinition>() : card.regions[flow - 1].cuts);
    auto step = after == nullptr ? steps.end() - 1 : std::ranges::find(steps, after->text());
    if (step == steps.end())
      step = std::ranges::find_if(steps,
                                  [&](const std::string& one) { return text::same_but_for_case(one, after->text()); });
    if (step != steps.end()) places[flow] = static_cast<std::size_t>(step - steps.begin());
    if (step == steps.end() && regions != nullptr) {
      throw PlacedError(after->where, fmt::format("the region {} has no step {}. Its steps are {}.", text::quoted(name),
                                                  text::quoted(after->text()), choices_among(steps)));
    }
    for (const std::string& one : places.empty() ? std::span(steps) : std::span<const std::string>()) {
      if (std::ranges::count(known, one) == 0) known.push_back(one);
    }
  }
  if (after == nullptr || !places.empty()) return places;
  throw PlacedError(after->where, fmt::format("there is no step {}. The steps are {}.", text::quoted(after->text()),
                                              choices_among(known)));
}

}  // namespace

std::vector<double> CardReader::edges_of(const Node& plot, std::size_t axis, std::size_t axes) {
  std::vector<double> edges;
  if (const Node* given = plot.find("edges")) {
    if (plot.find("bins") != nullptr || plot.find("range") != nullptr)
      throw PlacedError(given->key_where, "give either 'edges', or 'bins' and 'range'.");
    for (const Node& item : for_axis(*given, axis, axes).items()) edges.push_back(number(item));
    return edges;
  }
  const Node& count = for_axis(plot.at("bins"), axis, axes);
  const std::size_t bins =
      Node{Node::Kind::scalar, count.is_sequence() ? count.text() : fmt::format("{}", number(count)), count.where}
          .whole_number(1, size_limits::histogram_bins);
  const Range range = range_of(for_axis(plot.at("range"), axis, axes), registry_, diagnostics_, card_.parameters);
  for (std::size_t i = 0; i < bins; ++i)
    edges.push_back(range.min + (range.max - range.min) * static_cast<double>(i) / static_cast<double>(bins));
  edges.push_back(range.max);
  return edges;
}

void CardReader::read_plot(const Node& given) {
  const Node node = with_efficiency_unpacked(given);
  check_keys(node, histogram_form().key_names(), diagnostics_);
  if (std::ranges::count(card_.plots, node.key, &PlotDefinition::name) > 0)
    throw PlacedError(node.key_where, "there are two histograms of this name.");
  const Node named{Node::Kind::scalar, node.key, node.key_where};
  const std::span<const Node> values = (node.find("of") != nullptr ? node.at("of") : named).items();
  if (values.empty() || values.size() > 2)
    throw PlacedError(node.key_where, "a histogram is of one value, or of a list of two.");
  PlotDefinition plot{.name = node.key, .places = places_of(node, card_)};
  for (const Node& value : values) {
    const std::vector<double> edges = edges_of(node, plot.axes.size(), values.size());
    const auto out_of_order = [](double low, double high) { return !(low < high && std::isfinite(high - low)); };
    if (edges.size() < 2 || edges.size() > size_limits::histogram_bins + 1 ||
        std::ranges::adjacent_find(edges, out_of_order) != edges.end()) {
      throw PlacedError(node.key_where, fmt::format("a histogram needs finite edges that rise, and 1 to {} bins.",
                                                    size_limits::histogram_bins));
    }
    PlotDefinition::Axis axis{expr_of(value), edges};
    const auto own = [&](const Node& setting) -> const Node& {
      return for_axis(setting, plot.axes.size(), values.size());
    };
    with(node, "label", [&](const Node& part) { axis.label = own(part).text(); });
    with(node, "latex", [&](const Node& part) { axis.latex = latex_in(own(part)); });
    with(node, "unit", [&](const Node& part) { axis.unit = own(part).is_null() ? "" : own(part).text(); });
    plot.axes.push_back(std::move(axis));
  }
  if (const Node* pass = node.find("pass")) {
    if (values.size() > 1) throw PlacedError(node.at("of").key_where, "an efficiency is plotted against one value.");
    plot.axes.push_back({expr_of(*pass), {0.5}});
    plot.is_efficiency = true;
  }
  card_.plots.push_back(std::move(plot));
}

}  // namespace cutflow::yaml
