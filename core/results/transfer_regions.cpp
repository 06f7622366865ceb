#include "cutflow/core/results/transfer_regions.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::tables {
namespace {

std::vector<std::size_t> regions_called(const Sample& background, std::span<const std::string> words,
                                        std::span<const std::string> names) {
  std::vector<std::size_t> found;
  for (const std::string& word : words) {
    const std::vector<std::size_t> matches = regions_matching(word, names);
    if (matches.empty()) {
      throw UserError(fmt::format("the background {} names the region {}, which the card lacks.{}",
                                  text::quoted(background.name), text::quoted(word), text::suggestion(word, names)));
    }
    found.insert(found.end(), matches.begin(), matches.end());
  }
  return found;
}

std::size_t one_region_called(const Sample& background, const std::string& word, std::span<const std::string> names) {
  const std::vector<std::size_t> found = regions_called(background, {&word, 1}, names);
  if (found.size() == 1) return found.front();
  throw UserError(fmt::format("the transfer factor of {} is the ratio of two regions, but {} stands for {}",
                              text::quoted(background.name), text::quoted(word), found.size()));
}

}  // namespace

TransferRegions::TransferRegions(const Sample& background, std::span<const std::string> names) : sources(names.size()) {
  const FromData& given = background.from_data.value();
  const std::vector<std::size_t> from = regions_called(background, given.from_regions, names);
  const std::vector<std::size_t> to = regions_called(background, given.for_regions, names);
  const auto refuse = [&](const std::string& cause) {
    throw UserError(fmt::format("the background {} {}", text::quoted(background.name), cause));
  };
  if (from.size() != to.size()) {
    refuse(fmt::format("has {} regions under 'from_region' and {} under 'for_region', but they pair up in order",
                       from.size(), to.size()));
  }
  for (std::size_t pair = 0; pair < to.size(); ++pair) {
    if (sources[to[pair]]) refuse("is estimated twice for the region " + names[to[pair]]);
    sources[to[pair]] = from[pair];
  }
  if (!given.numerator.empty()) {
    numerator = one_region_called(background, given.numerator, names);
    denominator = one_region_called(background, given.denominator, names);
  }
  for (const std::size_t input : inputs()) {
    if (sources[input]) refuse(fmt::format("is estimated for the region {}, whose data it also takes", names[input]));
  }
}

std::vector<std::size_t> TransferRegions::inputs() const {
  std::vector<std::size_t> found;
  for (const std::optional<std::size_t>& source : sources) {
    if (source) found.push_back(*source);
  }
  if (numerator && denominator) found.insert(found.end(), {*numerator, *denominator});
  return found;
}

void TransferRegions::refuse_blind_inputs(const Sample& background, std::span<const Flow> flows) const {
  for (const std::size_t input : inputs()) {
    if (!lacks_blind_events(flows, input)) continue;
    if (flows.front().overlaps_blind) {
      throw UserError(
          fmt::format("the background {} is taken from a skim of data that was blinded by another card, so any region "
                      "may lack events. Run on the original files.",
                      text::quoted(background.name)));
    }
    throw UserError(
        fmt::format("the background {} is taken from the data of the region {}, which {}. Take it from a region that "
                    "no blind event can enter, under the variations of that background too, or give --unblind.",
                    text::quoted(background.name), flows[input].name,
                    flows[input].is_blind() ? "is blind" : "shares events with a blind region"));
  }
}

}  // namespace cutflow::tables
