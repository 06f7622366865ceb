#include "cutflow/io/read/lhco/lhco_reader.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/lhco/parser.hpp"
#include "cutflow/io/read/lhco/rows.hpp"

namespace cutflow {
namespace {

void check_can_serve(const Needs& needs, const std::string& name) {
  if (needs.columns.empty()) return;
  throw UserError(fmt::format("{}: the card reads the event's value {}, but an LHCO file has no named values", name,
                              text::quoted(needs.columns.front().name)));
}

/// Some 1500 or 2500 events. With fewer, the fixed cost of each step of a card shows, and with more, the text has left
/// the caches before its rows are converted. No result depends on it.
std::size_t passage_bytes_for_this_processor() {
#ifdef _SC_LEVEL2_CACHE_SIZE
  static const long cache_bytes = ::sysconf(_SC_LEVEL2_CACHE_SIZE);  // Slow in a virtual machine.
  if (cache_bytes >= 1 << 20) return 5 << 18;
#endif
  return 3 << 18;
}

class LhcoFormat : public TextFormat {
 public:
  explicit LhcoFormat(ReadOptions options) : options_(std::move(options)) {
    description.format = "LHCO";
    passage_bytes = passage_bytes_for_this_processor();
  }

  bool starts_event(std::string_view raw) const override {
    thread_local lhco::Line line;
    line.split(raw);
    return line.is_header();
  }
  void parse(const Passage& passage, EventBatch& batch) const override { lhco::parse(passage, options_, batch); }

 private:
  ReadOptions options_;
};

}  // namespace

std::unique_ptr<Reader> open_lhco(TextStream text, const ReadOptions& options) {
  check_can_serve(options.needs, text.bytes->name());
  return read_stream(std::make_shared<LhcoFormat>(options), std::move(text), options);
}

std::unique_ptr<Reader> open_plain_lhco(const std::string& path, const ReadOptions& options) {
  check_can_serve(options.needs, path);
  return read_plain(std::make_shared<LhcoFormat>(options), path, options);
}

}  // namespace cutflow
