#include "cutflow/io/write/skim/skim_columns.hpp"

#include <set>

#include "cutflow/core/graph/random.hpp"
#include "cutflow/io/read/columnar/skim_metadata.hpp"
#include "cutflow/io/read/columnar/tree_columns.hpp"
#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/write/skim/object_columns.hpp"

namespace cutflow {
namespace {

constexpr const char* nominal_column = "skim_nominal";

/// Neighbouring events, from the first up to the end.
using EventRun = std::pair<std::uint32_t, std::uint32_t>;

std::vector<EventRun> runs_among(std::span<const std::uint32_t> events) {
  std::vector<EventRun> runs;
  for (const std::uint32_t event : events) {
    if (runs.empty() || runs.back().second != event) runs.emplace_back(event, event);
    ++runs.back().second;
  }
  return runs;
}

template <class Stored>
void copy_runs(const root::Values<Stored>& values, std::span<const EventRun> runs, std::size_t column,
               SkimBatch& batch) {
  std::size_t count = 0;
  for (const auto& [first, end] : runs) count += values.offsets[end] - values.offsets[first];
  batch.append(column, count, [&]<class T>(T* room) {
    const Stored* numbers = values.numbers.data();
    for (const auto& [first, end] : runs) {
      room = std::transform(numbers + values.offsets[first], numbers + values.offsets[end], room,
                            [](Stored number) { return static_cast<T>(number); });
    }
  });
}

}  // namespace

SkimColumns::SkimColumns(const SkimContent& content, const cards::SkimDefinition& skim, bool marks_nominal) {
  std::vector<TypedColumn> made = content.added;
  if (marks_nominal) made.push_back({nominal_column, root::NumberType::boolean});
  add_copies(content, made);
  if (!content.is_of_a_tree) of_objects_ = add_object_columns(skim, layout_);
  std::set<std::string> files_counters;
  for (const TypedColumn& column : layout_.columns()) files_counters.insert(column.counter);
  for (const TypedColumn& column : content.added) {
    // The file's lists have other rows, so the counter is a second column of that name, which the layout refuses.
    if (!column.counter.empty() && files_counters.contains(column.counter)) layout_.add({column.counter});
    added_[column.name] = layout_.add(column);
  }
  if (marks_nominal) nominal_ = layout_.add(made.back());
  if (content.draws_random_numbers && !content.source.identifies_events)
    key_ = layout_.add({columnar::skim_key_column, root::NumberType::uint64});
  if (layout_.columns().empty()) throw UserError("the skim would have no columns; name some under 'keep' or 'add'");
}

/// What an earlier skim has added is made anew, unless the card reads it.
void SkimColumns::add_copies(const SkimContent& content, std::span<const TypedColumn> made) {
  std::set<std::string> remade;
  for (const TypedColumn& column : made) remade.insert({column.name, column.counter});
  std::vector<TypedColumn> columns = content.source.columns;
  std::erase_if(columns, [&](const TypedColumn& column) {
    return remade.contains(column.name) && !content.source.read.contains(column.name);
  });
  std::set<std::string> counters;
  for (const TypedColumn& column : columns) counters.insert(column.counter);
  for (const TypedColumn& column : columns) {
    if (counters.contains(column.name)) continue;  // It is written with its lists.
    copied_names_.push_back(column.name);
    copied_.push_back(layout_.add(column));
  }
}

void SkimColumns::fill_copies(EventBatch& input, std::span<const std::uint32_t> events, SkimBatch& batch) const {
  if (copied_.empty()) return;
  const auto& tree = dynamic_cast<const columnar::TreeColumns&>(*input.columns);
  const std::vector<EventRun> runs = runs_among(events);
  std::vector<std::uint32_t> lengths(events.size());
  for (std::size_t place = 0; place < copied_.size(); ++place) {
    const std::size_t column = copied_[place];
    const TypedColumn& typed = layout_.columns()[column];
    const auto copy = [&](const auto& values) {
      copy_runs(values, runs, column, batch);
      if (typed.counter.empty()) return;
      for (std::size_t i = 0; i < events.size(); ++i) lengths[i] = static_cast<std::uint32_t>(values.size(events[i]));
      if (typed.group > 1) std::ranges::for_each(lengths, [&](std::uint32_t& length) { length /= typed.group; });
      batch.set_lengths(column, lengths);
    };
    const columnar::Slot slot = tree.entries.plan().copied[place];
    if (typed.type == root::NumberType::int64 || typed.type == root::NumberType::uint64) {
      copy(tree.entries.integers(slot));
    } else {
      copy(tree.entries[slot]);
    }
  }
}

void SkimColumns::fill_added(const Skimmed& skimmed, SkimBatch& batch) const {
  for (std::size_t place = 0; place < skimmed.columns.size(); ++place) {
    const auto column = added_.find(skimmed.pipeline->skim.value().columns[place].name);
    if (column == added_.end()) continue;  // Another file of the sample lacks it.
    const Skimmed::Column& found = skimmed.columns[place];
    batch.append_numbers(column->second, found.values, found.low_parts);
    if (!found.sizes.empty()) batch.set_lengths(column->second, found.sizes);
  }
}

SkimBatch SkimColumns::batch_of(EventBatch& input, const Skimmed& skimmed) const {
  SkimBatch batch(layout_, skimmed.events.size());
  blaming_file([&] { fill_copies(input, skimmed.events, batch); });
  if (!of_objects_.empty()) fill_object_columns(input, skimmed, of_objects_, batch);
  fill_added(skimmed, batch);
  if (nominal_) batch.append_numbers(*nominal_, skimmed.is_nominal);
  if (!key_) return batch;
  batch.append(*key_, skimmed.events.size(), [&]<class T>(T* room) {
    for (const std::uint32_t event : skimmed.events) *room++ = static_cast<T>(graph::key_of_event(input, event));
  });
  return batch;
}

}  // namespace cutflow
