#include "cutflow/io/aeacus/cut/channel.hpp"
#include "cutflow/tests/fuzz/harness.hpp"

/// Filters its input as a .cut file.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace cutflow;
  static const LoadedCard card = load_card(
      "card.dat", "ESC_1 = KEY:MET_0, CUT:150\nESC_2 = KEY:{$1/$2, MET_0, MHT_0}, CUT:0.3\nCHN_1 = ESC:[1,-2]",
      fuzz::registry());
  try {
    LineReader lines(fuzz::file_of(data, size));
    const cut::Header header = cut::read_header(lines);
    cut::Channel channel(card.source.regions.front(), "CHN_001", header, "input", {}, fuzz::registry(), "/dev/null");
    cut::read_events(lines, header, {&channel, 1});
    channel.finish();
  } catch (const UserError&) {
    return 0;
  }
  return 0;
}
