// Reads its input as the events of a ROOT file, or else as a tree mapping.
// Seeds: tests/io/read/root/files/*.root and tests/formats/tree_mapping_v1.yaml. Uncompressed files let it reach
// further.
#include "cutflow/io/read/trees/mapping_file.hpp"
#include "cutflow/io/read/trees/tree_reader.hpp"

namespace {

using namespace cutflow;

template <class Work>
void unless_refused(const Work& work) {
  try {
    work();
  } catch (const UserError&) {
    return;
  }
}

void read_events(const std::shared_ptr<const root::Storage>& storage) {
  constexpr int most_batches = 20;
  const auto reader = open_tree(
      storage,
      {.needs = Needs::everything(), .tree = {{.btag = storage->size() % 2 == 0 ? "" : "1"}}, .skip_bad_events = true});
  std::vector<char> buffer;
  for (int batch = 0; batch < most_batches; ++batch) {
    const Decode decode = reader->next(buffer);
    if (!decode) return;
    EventBatch events;
    decode(events);
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (!bytes.starts_with("root")) {
    unless_refused([&] { trees::parse_mapping("fuzz.yaml", bytes); });
    return 0;
  }
  const auto storage = root::memory_storage("fuzz.root", bytes);
  unless_refused([&] { read_events(storage); });
  return 0;
}
