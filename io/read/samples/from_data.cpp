// Backgrounds from data: the keys `from_region`, `for_region`, `data_minus` and `transfer_factor`.

#include <algorithm>

#include "cutflow/core/results/published_background.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

void read_transfer_factor(const yaml::Node& node, FromData& from_data) {
  const std::string_view given = node.text();
  const std::optional<PublishedBackground> figure = parse_background(given);
  if (figure && figure->value > 0 && figure->value < 1e30) {
    const bool is_even = figure->up == figure->down;
    from_data.factor = figure->value;
    from_data.factor_up = is_even ? figure->error : figure->up;
    from_data.factor_down = is_even ? figure->error : figure->down;
    return;
  }
  if (const std::size_t slash = given.find('/'); !figure && slash != std::string_view::npos) {
    from_data.numerator = text::trim(given.substr(0, slash));
    from_data.denominator = text::trim(given.substr(slash + 1));
  }
  if (from_data.numerator.empty() || from_data.denominator.empty() || from_data.numerator == from_data.denominator) {
    throw PlacedError(node.where,
                      "a transfer factor is a number above zero, as in 0.2 +- 0.05, or the ratio of two regions, as "
                      "in b / d.");
  }
}

void check_subtracted(const yaml::Node& item, const Sample& background, std::span<const Entry> all) {
  const std::string name(text::trim(item.text()));
  std::vector<std::string> known;
  bool is_used = false;
  for (const Entry& other : all) {
    if (other.sample.stand_in) continue;
    std::ranges::copy(other.sample.names(), std::back_inserter(known));
    if (!other.sample.is_among({&name, 1})) continue;
    if (other.sample.kind != SampleKind::background || other.sample.from_data) {
      throw PlacedError(item.where, fmt::format("only simulated backgrounds are subtracted, and {} is none.",
                                                text::quoted(other.sample.name)));
    }
    is_used = is_used || background.is_made_of(other.sample);
  }
  if (is_used) return;
  if (std::ranges::count(known, name) > 0) throw PlacedError(item.where, "this is not of the background's era.");
  throw PlacedError(
      item.where, fmt::format("there is no sample or group {}.{}", text::quoted(name), text::suggestion(name, known)));
}

}  // namespace

void read_from_data(Entry& entry) {
  const yaml::Node& node = *entry.node;
  const auto is_given = [&](std::string_view key) { return entry.gives(key); };
  if (std::ranges::none_of(text::words("from_region for_region data_minus transfer_factor"), is_given)) return;
  for (const std::string_view key :
       text::words("files cross_section k_factor sum_of_weights point set read published split variation")) {
    if (!entry.gives(key)) continue;
    throw PlacedError(node.at(key).key_where,
                      fmt::format("a background from data is made of the other samples, and takes no '{}'.", key));
  }
  if (entry.gives("kind") && entry.sample.kind != SampleKind::background)
    throw PlacedError(node.at("kind").where, "what is estimated from data is a background.");
  FromData from_data{words_in(node.at("from_region")), words_in(node.at("for_region"))};
  if (const yaml::Node* subtracted = node.find("data_minus")) {
    for (const yaml::Node& item : subtracted->items()) from_data.subtracted.emplace_back(text::trim(item.text()));
  }
  if (const yaml::Node* factor = node.find("transfer_factor")) read_transfer_factor(*factor, from_data);
  entry.sample.from_data = std::move(from_data);
  entry.sample.kind = SampleKind::background;
}

void check_from_data(const Entry& entry, std::span<const Entry> all) {
  const Sample& background = entry.sample;
  const auto check_has_data = [&](const Era* era) {
    const auto is_it = [&](const Entry& other) {
      return other.sample.kind == SampleKind::data && (era == nullptr || other.sample.eras.front() == *era);
    };
    if (std::ranges::any_of(all, is_it)) return;
    throw PlacedError(entry.name_place, fmt::format("this background needs a sample of 'kind: data'{}.",
                                                    era == nullptr ? "" : " of the era " + era->name));
  };
  check_has_data(nullptr);
  for (const Era& era : background.eras) check_has_data(&era);
  if (const yaml::Node* subtracted = entry.node->find("data_minus")) {
    for (const yaml::Node& item : subtracted->items()) check_subtracted(item, background, all);
  }
}

}  // namespace cutflow::sample_list
