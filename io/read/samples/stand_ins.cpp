// Samples that take the place of another as a systematic error: the keys `variation`, `of` and `per_era`.

#include <algorithm>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

const Entry& nominal_of(const Entry& entry, std::span<const Entry> all) {
  const std::string& name = entry.sample.stand_in->of;
  const Span where = entry.node->at("of").where;
  std::vector<std::string> known;
  for (const Entry& other : all) {
    if (other.sample.name != name) {
      known.push_back(other.sample.name);
    } else if (other.sample.kind == SampleKind::data || other.sample.stand_in || other.sample.from_data) {
      throw PlacedError(where, "a variation stands in for a simulated sample, which is no variation itself.");
    } else {
      return other;
    }
  }
  if (std::ranges::any_of(all, [&](const Entry& other) { return other.sample.group == name; }))
    throw PlacedError(where, "this is a group. A variation stands in for one sample, so name that.");
  throw PlacedError(where, fmt::format("there is no sample {}.{}", text::quoted(name), text::suggestion(name, known)));
}

void check_against_earlier(const Entry& entry, std::span<const Entry> all) {
  const StandIn& own = *entry.sample.stand_in;
  for (const Entry& other : all.first(static_cast<std::size_t>(&entry - all.data()))) {
    const std::optional<StandIn>& earlier = other.sample.stand_in;
    if (!earlier || earlier->source != own.source) continue;
    const Span where = entry.node->at("variation").where;
    if (earlier->per_era != own.per_era) {
      throw PlacedError(where, fmt::format("this sample and {} are of one source, so they must agree on 'per_era'.",
                                           text::quoted(other.sample.name)));
    }
    if (*earlier != own) continue;
    throw PlacedError(where,
                      fmt::format("{} is this variation of {} already. A pair is called {}_up and {}_down.",
                                  text::quoted(other.sample.name), text::quoted(own.of), own.source, own.source));
  }
}

}  // namespace

void read_stand_in(Entry& entry) {
  const yaml::Node& node = *entry.node;
  if (!entry.gives("variation") && !entry.gives("of") && !entry.gives("per_era")) return;
  for (const std::string_view key : text::words("kind group era split point published free from_region")) {
    if (!entry.gives(key) || !entry.gives("variation")) continue;
    throw PlacedError(node.at(key).key_where,
                      fmt::format("a variation follows the sample that it stands in for, and takes no '{}'.", key));
  }
  StandIn stand_in{.source = std::string(text::trim(node.at("variation").text()))};
  stand_in.of = text::trim(node.at("of").text());
  std::string& source = stand_in.source;
  stand_in.is_down = source.ends_with("_down");
  if (stand_in.is_down || source.ends_with("_up")) source.resize(source.rfind('_'));
  if (!text::is_plain_name(source))
    throw PlacedError(node.at("variation").where, "this is a name such as shower, or scale_up and scale_down.");
  stand_in.per_era = entry.gives("per_era") && node.at("per_era").flag();
  entry.sample.stand_in = std::move(stand_in);
  entry.sample.kind = SampleKind::variation;
}

void complete_stand_in(Entry& entry, std::span<const Entry> all) {
  check_against_earlier(entry, all);
  Sample& own = entry.sample;
  const Sample& nominal = nominal_of(entry, all).sample;
  own.eras = nominal.eras;
  if (!entry.gives("cross_section")) {
    own.cross_section = nominal.cross_section;
    own.branches.cross_section = nominal.branches.cross_section;
  }
  if (!entry.gives("k_factor")) own.k_factor = nominal.k_factor;
  // A sum that is given as a number belongs to the nominal files alone.
  if (!entry.gives("sum_of_weights")) own.branches.sum_of_weights = nominal.branches.sum_of_weights;
  own.reading.override_with(std::exchange(own.reading, nominal.reading));
  for (const auto& setting : nominal.set) {
    const auto is_the_same = [&](const auto& given) { return text::same_but_for_case(given.first, setting.first); };
    if (std::ranges::none_of(own.set, is_the_same)) own.set.push_back(setting);
  }
}

}  // namespace cutflow::sample_list
