#include <cstdlib>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/merge.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/report/report.hpp"
#include "cutflow/io/write/tables/formats.hpp"

/// Whatever the reader accepts must merge, print in every format, and read back as it was written.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace cutflow;
  // The checksums of a compact result would stop any input before it reached a table of tallies.
  if (std::optional<Tallies> table = Tallies::from_bytes(300, {reinterpret_cast<const char*>(data), size})) {
    const Tallies packed(table->unpacked());
    if (Tallies(packed.unpacked()).bytes() != packed.bytes()) std::abort();
  }
  StoredResult stored;
  try {
    stored = result_from_bytes({reinterpret_cast<const char*>(data), size}, "input");
    Merger merger;
    for (std::size_t index = std::min<std::size_t>(stored.result.shard.count, 3); index > 0; --index) {
      stored.result.shard.index = index;
      merger.add(stored.result, "input");
    }
    const std::string json = to_json(stored.result, stored.assumptions);
    if (to_json(result_from_bytes(json, "output").result, stored.assumptions) != json) std::abort();
    std::string compact;
    write_compact({stored.result, stored.assumptions}, [&](std::string_view piece) { compact += piece; });
    if (to_json(result_from_bytes(compact, "output").result, stored.assumptions) != json) std::abort();
    stored.result = std::move(merger).finish();
  } catch (const UserError& fault) {
    if (std::string_view(fault.what()).starts_with("output")) std::abort();
    return 0;
  }
  const tables::Analysis analysis(stored.result, stored.assumptions);
  const tables::View view(analysis);
  const tables::Document document = tables::lay_out(view);
  tables::as_text(document, 40);
  tables::as_markdown(document);
  tables::as_latex(document);
  tables::as_csv(view);
  tables::as_hepdata(view);
  tables::as_saf(view);
  report::as_html(analysis);
  return 0;
}
