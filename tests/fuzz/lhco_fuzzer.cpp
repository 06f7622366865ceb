#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/write/survivors/lhco_writer.hpp"
#include "cutflow/tests/fuzz/harness.hpp"

namespace {

using namespace cutflow;

std::string rewritten(const std::string& path, bool skip_bad_events) {
  const auto reader = open_events(path, {.needs = Needs::everything(), .skip_bad_events = skip_bad_events});
  std::vector<char> buffer;
  std::string text;
  while (const Decode decode = reader->next(buffer)) {
    EventBatch batch;
    decode(batch);
    combine(batch.segments());
    for (const EventRecord& event : batch.events) append_lhco_event(text, event, batch.objects_of(event));
  }
  return text;
}

std::string file_with(const std::string& text) {
  return fuzz::file_of(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
}

}  // namespace

/// What is accepted must be written so that it reads back, and the same with or without the parser's short cuts.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const bool skips = size % 2 == 0;
  std::string events, commented;
  try {
    events = rewritten(fuzz::file_of(data, size), skips);
  } catch (const UserError&) {
    return 0;
  }
  if (!events.empty()) rewritten(file_with(events), false);
  const std::span<const std::uint8_t> bytes(data, size);
  const auto is_plain = [](std::uint8_t c) {
    return std::string_view("0123456789 .+-\t\n").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!std::ranges::all_of(bytes, is_plain)) return 0;
  // A comment keeps a line off the short cuts.
  for (const std::uint8_t c : bytes)
    commented += c == '\n' ? std::string(" #\n") : std::string(1, static_cast<char>(c));
  fuzz::insist(rewritten(file_with(commented), skips) == events, events);
  return 0;
}
