#include "cutflow/io/read/lhco/lhco_reader.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/lhco/banner.hpp"
#include "cutflow/io/read/lhco/parser.hpp"
#include "cutflow/io/read/lhco/rows.hpp"
#include "cutflow/io/read/producers/madgraph_folder.hpp"

namespace cutflow {
namespace {

/// The comments before the first event.
std::string_view banner_of(ByteSource& text) {
  constexpr std::size_t most_bytes = 1 << 20;
  for (std::size_t wanted = 1 << 12;; wanted *= 4) {
    const std::string_view start = text.peek(wanted);
    for (std::size_t at = 0, end = 0; (end = start.find('\n', at)) != start.npos; at = end + 1) {
      const std::string_view line = text::trim(start.substr(at, end - at));
      if (!line.starts_with('0')) continue;
      lhco::Line row;
      row.split(line);
      if (row.is_header()) return start.substr(0, at);
    }
    if (start.size() < wanted || wanted >= most_bytes) return start;
  }
}

void account_for_lhco(ByteSource& text, const ReadOptions& options, FileDescription& description) {
  producers::MadGraphCards cards;
  lhco::Banner banner;
  for (std::string_view line : text::lines(banner_of(text))) {
    try {
      banner.read(line);
    } catch (const Damage&) {
      return;  // The parser reports it, with its place.
    }
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \t")));
    cards.read(line.substr(std::min(line.size(), line.find_first_not_of('#'))));
  }
  if (cards.recognised) description.details.emplace_back("Producer: MadGraph");
  const double pb = banner.declaration().value_or(Declaration()).pb;
  if (const std::string_view flaw = banner.flaw(); !flaw.empty()) {
    description.account.push_back({AccountEntry::Kind::cross_section, {"banner"}, false, std::string(flaw)});
    description.cross_section_warnings.push_back(fmt::format("the banner gives no cross section, since {}", flaw));
  } else if (is_defined(pb)) {
    description.account.push_back({AccountEntry::Kind::cross_section, {"banner"}, true, fmt::format("{:.6g} pb", pb)});
  }
  const producers::MadGraphFolder folder(text.name());
  folder.find_cross_section({.mean_over_scales = options.tree.mean_over_scales, .cards = cards}, options.tree,
                            description);
  if (!cards.keeps_vetoed_events && !folder.cards().keeps_vetoed_events) return;
  if (!cards.matching.empty() || !folder.cards().matching.empty()) {
    description.enter({AccountEntry::Kind::weight,
                       {"Weight_MERGING"},
                       false,
                       "Pythia kept the events that jet matching vetoed, and LHCO lacks this weight, which marks them",
                       "run on the Delphes or HepMC file"},
                      text.name(), options.tree);
  }
}

void check_can_serve(const ReadOptions& options, const std::string& name) {
  const Needs& needs = options.needs;
  if (!options.tree.weight.empty() && options.tree.weight != std::vector<std::string>{"weight"} && needs.weights) {
    throw UserError(fmt::format("{}: the weight {} is chosen, but an LHCO file has only one, which is called 'weight'",
                                name, text::quoted(options.tree.weight.front())));
  }
  if (needs.columns.empty()) return;
  throw UserError(fmt::format("{}: the card reads the event's value {}, but an LHCO file has no named values", name,
                              text::quoted(needs.columns.front().name)));
}

/// The size of a chunk: some 1500 or 2500 events. With fewer, the fixed cost of each step of a card shows; with more,
/// the text has left the caches before its rows are converted. No result depends on it.
std::size_t chunk_bytes_for_this_processor() {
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
    chunk_bytes = chunk_bytes_for_this_processor();
  }

  bool starts_event(std::string_view raw) const override {
    thread_local lhco::Line line;
    line.split(raw);
    return line.is_header();
  }
  void parse(const TextChunk& chunk, EventBatch& batch) const override { lhco::parse(chunk, options_, batch); }

 private:
  ReadOptions options_;
};

/// Throws a BadFile if the start of the text has damaged events and no sound one.
void check_start_has_an_event(TextStream text) {
  const ReadOptions tolerant{.skip_bad_events = true};
  std::vector<char> buffer;
  EventBatch batch;
  blaming_file([&] {
    const auto reader = read_stream(std::make_shared<LhcoFormat>(tolerant), std::move(text), tolerant);
    if (const Decode decode = reader->next(buffer)) decode(batch);
  });
  if (batch.events.empty() && !batch.first_error.empty()) throw BadFile(batch.first_error);
}

}  // namespace

std::unique_ptr<Reader> open_lhco(TextStream text, const std::string& seekable, const ReadOptions& given) {
  ReadOptions options;
  try {
    options = given.bound_to(Schema());
    check_can_serve(options, text.bytes->name());
  } catch (const UserError&) {
    // LHCO has no signature, so any unknown file is taken for it. That such a file lacks a card's names is no news.
    if (!seekable.empty() && !given.skip_bad_events) check_start_has_an_event(std::move(text));
    throw;
  }
  return blaming_file([&] {
    const auto format = std::make_shared<LhcoFormat>(options);
    account_for_lhco(*text.bytes, options, format->description);
    if (!seekable.empty() && text.wrapping.empty()) return read_plain(format, seekable, options);
    return read_stream(format, std::move(text), options);
  });
}

}  // namespace cutflow
