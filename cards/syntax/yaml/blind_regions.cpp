// The key `blind` of a region.

#include <fmt/format.h>

#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {

bool CardReader::is_blind(const Node& region) {
  if (!region.is_mapping()) return false;
  const Node *own = region.find("blind"), *base = region.find("extends");
  const auto parent = std::ranges::find_if(
      regions_, [&](const Node* other) { return base != nullptr && other->has_key(base->text()); });
  const bool inherits = parent != regions_.end() && is_blind(**parent);
  if (own != nullptr && !own->flag() && inherits) {
    throw PlacedError(own->where, fmt::format("this region extends {}, which is blind, so its events are hidden too.",
                                              text::quoted((*parent)->key)));
  }
  return inherits || (own != nullptr && own->flag());
}

void CardReader::make_blind(const Node& region, std::vector<cards::CutDefinition>& cuts) {
  if (!is_blind(region)) return;
  const auto last = std::find_if(cuts.rbegin(), cuts.rend(), [](const auto& cut) { return !cut.is_weight; });
  if (last == cuts.rend())
    throw PlacedError(region.key_where, "a blind region needs a cut of its own. Move the last main cut into it.");
  card_.has_blind_regions = true;
  last->is_blind = !sources_.unblind;
}

void CardReader::hide_count(const Node& count, cards::RegionDefinition& region) {
  if (!region.is_blind()) return;
  region.observed.reset();
  card_.blind_counts.push_back(cards::Expr::of_text(count.text(), count.where));
}

void CardReader::refuse_blind_channels(const Node& workspace, const Fit& fit) const {
  for (const cards::RegionDefinition& region : card_.regions) {
    if (!region.is_blind() || std::ranges::count(fit.regions, region.name) == 0) continue;
    throw PlacedError(workspace.key_where,
                      fmt::format("a workspace holds the observed counts, so it cannot fit the blind region {}. Leave "
                                  "this fit out, or give --unblind.",
                                  text::quoted(region.name)));
  }
}

std::string without_blind_counts(const std::string& text, const cards::Card& card, const Diagnostics& diagnostics) {
  if (card.blind_counts.empty()) return text;
  std::string shown = tidy(text);
  // From the end, so that the earlier places stay right. An alias gives the same place twice.
  std::map<std::size_t, std::size_t, std::greater<>> lengths;
  for (const cards::Expr& count : card.blind_counts) {
    const auto [file, offset] = diagnostics.text_at(count.where);
    const std::size_t start = file == shown ? shown.find(count.text, offset) : std::string::npos;
    if (start != std::string::npos) lengths[start] = count.text.size();
  }
  for (const auto& [start, length] : lengths) shown.replace(start, length, "blind");
  return lengths.empty() ? text : shown;
}

}  // namespace cutflow::yaml
