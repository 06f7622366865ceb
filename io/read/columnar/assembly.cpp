#include "cutflow/io/read/columnar/assembly.hpp"
#include "cutflow/core/mixing.hpp"

#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/read/columnar/surroundings.hpp"
#include "cutflow/io/read/columnar/tree_columns.hpp"

namespace cutflow::columnar {
namespace {

void add_events(const Plan& plan, TreeColumns& columns, EventBatch& batch) {
  const Entries& entries = columns.entries;
  batch.may_have_weights = plan.weighted();
  batch.events.resize(entries.count);
  const EventRecord usual{.weight = plan.tree_weight, .weighted = plan.weighted()};
  std::uint64_t number = entries.first;
  for (EventRecord& event : batch.events) {
    event = usual;
    event.number = ++number;
  }
  for (std::size_t event = 0; event < batch.entries.size(); ++event)
    batch.events[event].number = entries.first + batch.entries[event] + 1;
  for (const Slot slot : plan.weights) {
    const double* factor = columns.single_values(slot);
    int doubts = 0;
    for (EventRecord& event : batch.events)
      doubts |= static_cast<int>(!(std::abs(event.weight *= *factor++) <= size_limits::magnitude));
    if (doubts != 0) columns.check_all();
  }
}

void number_events(const Plan& plan, const Entries& entries, EventBatch& batch) {
  const bool whole = plan.columns[plan.event_number]->shape().encoding.is_integer();
  const root::Values<std::int64_t> integers =
      whole ? entries.integers(plan.event_number) : root::Values<std::int64_t>();
  for (std::size_t event = 0; event < entries.count; ++event) {
    const std::span<const double> number = entries[plan.event_number][event];
    if (number.empty() || !(number.front() >= 0 && (whole || number.front() < 0x1p63))) continue;
    batch.events[event].number =
        whole ? static_cast<std::uint64_t>(integers[event].front()) : static_cast<std::uint64_t>(number.front());
  }
}

void identify_events(const Plan& plan, const Entries& entries, EventBatch& batch) {
  batch.identities.assign(entries.count, 0);
  for (const Slot slot : plan.identity) {
    // A skim may store the same whole numbers in another type.
    const bool whole = plan.columns[slot]->shape().encoding.is_integer();
    const root::Values<std::int64_t> integers = whole ? entries.integers(slot) : root::Values<std::int64_t>();
    for (std::size_t event = 0; event < entries.count; ++event) {
      const double real = entries[slot][event].front();
      const std::int64_t number = whole                     ? integers[event].front()
                                  : std::abs(real) < 0x1p63 ? static_cast<std::int64_t>(real)
                                                            : 0;
      const auto bits = static_cast<std::uint64_t>(number);
      batch.identities[event] = plan.has_stored_keys ? bits : mixed(batch.identities[event], bits);
    }
  }
}

/// Adds all built-in objects to the batch, in the order of LHCO's rows.
void add_objects(const Plan& plan, TreeColumns& columns, EventBatch& batch) {
  for (std::size_t entry = 0; entry < batch.events.size(); ++entry) {
    EventRecord& event = batch.events[entry];
    event.first = static_cast<std::uint32_t>(batch.objects.size());
    for (CollectionId collection = 0; collection < first_named_collection; ++collection) {
      const FileColumns::Rows rows = columns.rows(collection);
      if (rows.offsets == nullptr) continue;
      for (FileRow row{collection, rows.offsets[entry]}; row.row < rows.offsets[entry + 1]; ++row.row) {
        if (rows.in_use != nullptr && rows.in_use[row.row] == 0) continue;
        columns.make(row, batch.objects.emplace_back());
        batch.objects.back().origin = row.code();
      }
    }
    event.count = static_cast<std::uint32_t>(batch.objects.size()) - event.first;
    if (plan.links_muons) link_muons_to_jets(std::span(batch.objects).last(event.count));
  }
}

}  // namespace

void assemble(const std::shared_ptr<const Plan>& plan, Entries entries, bool skip_bad_events, EventBatch& batch) {
  const auto columns = std::make_shared<TreeColumns>(plan, std::move(entries));
  if (skip_bad_events) {
    columns->check_all([&](const std::string& error) {
      if (batch.skipped++ == 0) batch.first_error = error;
    });
  }
  if (plan->copies) columns->check_all();
  // Reads one branch even if the card needs none, to verify the count of entries that the tree claims.
  if (plan->witness != no_slot) columns->entries[plan->witness];
  batch.columns = columns;
  batch.entries = columns->entries.kept.value_or(std::vector<std::uint32_t>());
  batch.first_entry = columns->entries.first;
  batch.fingerprint = plan->fingerprint;
  add_events(*plan, *columns, batch);
  if (plan->event_number != no_slot) number_events(*plan, columns->entries, batch);
  if (!plan->identity.empty()) identify_events(*plan, columns->entries, batch);
  if (plan->copies) add_objects(*plan, *columns, batch);
}

}  // namespace cutflow::columnar
