#pragma once

#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/write/survivors/lhco_writer.hpp"
#include "cutflow/tests/fuzz/harness.hpp"

namespace cutflow::fuzz {

/// The events as LHCO without their numbers, or nothing if the file is refused.
inline std::optional<std::string> events_in(const std::string& path, ReadOptions options, std::size_t parts) try {
  std::string text;
  std::vector<char> buffer;
  for (options.parts = parts; options.part < parts; ++options.part) {
    const auto reader = open_events(path, options);
    while (const Decode decode = reader->next(buffer)) {
      EventBatch batch;
      decode(batch);
      combine(batch.segments());
      for (EventRecord event : batch.events) {
        event.number = 1;
        append_lhco_event(text, event, batch.objects_of(event));
      }
    }
  }
  return text;
} catch (const UserError&) {
  return std::nullopt;
}

/// A file that is accepted whole must give the same events in shards.
inline void try_particles(const std::string& first_line, Level level, const std::uint8_t* data, std::size_t size) {
  const std::string text = first_line + std::string(reinterpret_cast<const char*>(data), size);
  const std::string path = file_of(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
  ReadOptions options{.needs = Needs::everything()};
  if (size % 2 == 0) options.needs.levels = bit(level);
  if (size % 4 == 1) options.needs.columns = {{"Particle", "mother1"}, {"", "WeightRatios"}};
  if (const std::optional<std::string> whole = events_in(path, options, 1)) {
    insist(events_in(path, options, 3) == whole, "the shards differ from the whole file\n");
  }
  options.skip_bad_events = true;
  events_in(path, options, 1);
}

}  // namespace cutflow::fuzz
