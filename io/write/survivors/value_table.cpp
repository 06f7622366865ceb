#include "cutflow/io/write/survivors/value_table.hpp"

#include <set>

#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/base/messages.hpp"

namespace cutflow {

ValueTable::ValueTable(const cards::Card& card, const Pipeline& pipeline, bool with_samples,
                       std::optional<double> luminosity, double of_all_eras)
    : luminosity_(luminosity), of_all_eras_(of_all_eras) {
  std::set<std::string> taken{"file", "event"};
  const auto unique = [&](std::string name) {
    while (!taken.insert(name).second) name += '_';
    return name;
  };
  const auto is_event = [](const cards::ValueDefinition& value) {
    return text::same_but_for_case(value.name, "event");
  };
  const bool defines_event = std::ranges::any_of(card.values, is_event);
  for (const Column& column : pipeline.columns) values.push_back({column.name, column.slot});
  // The card's own names come first, so that none of them has to give way to the file's event number.
  const auto is_stored_event = [&](const Entry& value) { return value.name == "event" && !defines_event; };
  for (Entry& value : values) {
    if (!is_stored_event(value)) value.name = unique(value.name);
  }
  for (Entry& value : values) {
    if (is_stored_event(value)) value.name = unique(std::string(stored_event));
  }
  weight = {unique("event_weight"), pipeline.weight_slot()};
  if (!with_samples) return;
  sample = unique("sample");
  kind = unique("kind");
  yield_weight = unique("yield_weight");
  for (std::size_t region = 0; region < pipeline.regions.size(); ++region)
    regions.push_back({unique(pipeline.regions[region].name), pipeline.region_slot(region)});
}

double ValueTable::yield_per_weight(const SampleResult& read) const {
  const Sample& given = read.sample;
  if (given.kind == SampleKind::data) return 1;
  const auto files = std::ranges::count_if(read.files, &FileResult::was_tried);
  if (files == 0) return undefined;
  const auto lacking = [&](const std::string& cause) {
    messages::warning(given.name + ": " + yield_weight + " is left empty, since " + cause);
    return undefined;
  };
  if (files < std::ssize(read.files) && !(given.sum_of_weights && given.cross_section)) {
    return lacking(
        "this shard has read only some of the sample's files. Give the sample its cross_section and "
        "sum_of_weights in the list, or run it whole");
  }
  const double pb = pb_per_weight(read);
  if (!std::isfinite(pb) || whole_weight(read).sum == 0)
    return read.all().events == 0 ? undefined : lacking("the sample has no cross section, or its weights cancel");
  const double share = given.eras.empty() ? 1 : total_luminosity(given.eras) / of_all_eras_;
  return pb * luminosity_.value_or(1) * share;
}

}  // namespace cutflow
