#include "cutflow/io/read/particles/hepmc.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/lhco/scanner.hpp"
#include "cutflow/io/read/particles/hepmc_event.hpp"
#include "cutflow/io/read/producers/nominal_weight.hpp"

namespace cutflow::particles {
namespace {

/// Splits a line of weight names. Version 2 quotes each; version 3 separates them by an escaped line feed or a space.
std::vector<std::string> names_in(std::string_view text, int version) {
  std::vector<std::string> names;
  if (version == 2) {
    for (std::size_t start = 0, end = 0; (start = text.find('"', start)) != text.npos; start = end + 1) {
      if ((end = text.find('"', start + 1)) == text.npos) throw Damage("the name of a weight is cut off");
      std::string& name = names.emplace_back(text::trim(text.substr(start + 1, end - start - 1)));
      std::erase(name, '\r');
      std::ranges::replace(name, '\n', ' ');
    }
  } else if (text.find("\\|") == text.npos) {
    for (const std::string_view word : text::words(text)) names.emplace_back(word);
  } else {
    for (std::size_t start = 0, end = 0; start <= text.size(); start = end + 2) {
      end = std::min(text.find("\\|", start), text.size());
      names.emplace_back(text::trim(text.substr(start, end - start)));
    }
  }
  if (names.size() > most_weights) throw Damage(fmt::format("the file is past the limit of {} weights", most_weights));
  return names;
}

/// MadGraph's reweighting puts line breaks in names, and version 2 writes them as they are. This takes the rest of such
/// a line off `rest`, which follows it in memory.
std::string_view with_whole_names(std::string_view line, std::string_view& rest) {
  if (!line.starts_with("N ")) return line;
  constexpr std::size_t most_lines = most_weights;
  std::string_view after = rest;
  auto quotes = std::ranges::count(line, '"');
  const char* end = line.data() + line.size();
  for (std::size_t lines = 0; quotes % 2 != 0; ++lines) {
    const std::string_view more = take_line(after);
    if (after.empty() || lines == most_lines || starts_hepmc_event(more)) return line;
    quotes += std::ranges::count(more, '"');
    end = more.data() + more.size();
  }
  rest = after;
  return {line.data(), static_cast<std::size_t>(end - line.data())};
}

/// Whether the line is an attribute of a particle or a vertex, such as a colour flow. None is read, and they may make
/// up half of the lines.
bool is_idle_attribute(std::string_view line) {
  return line.size() > 2 && line.starts_with("A ") && line[2] > '0' && line[2] <= '9';
}

class HepmcParser {
 public:
  explicit HepmcParser(const Parsing& parsing)
      : parsing_(parsing), sink_(parsing.sink), event_(parsing.structure), listing_(!parsing.chunk.starts_file) {}

  void run() {
    const std::string_view text = parsing_.chunk.text;
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view line = take_line(rest);
      if (!is_idle_attribute(line)) read_line(with_whole_names(line, rest));
    }
    close_event();
    if (parsing_.chunk.ends_file && listing_) report_unclosed(&text.back());
  }

 private:
  void report_unclosed(const char* byte) {
    sink_.cut_off();
    sink_.report_error(
        byte, "END_EVENT_LISTING is missing, so the file is cut off; --skip-bad-events reads what is there", false);
  }

  void read_line(std::string_view line) try {
    Row row(line, lhco::text_padding);
    const std::string_view key = row.word();
    if (key == "P" && start_ != nullptr && !damaged_) return event_.read_particle(row);
    if (key.empty()) return;
    if (key.size() > 1) {
      if (const std::size_t mark = line.find("HepMC::"); mark != line.npos) return read_mark(line.substr(mark));
    }
    if (key == "E") return open_event(line.data(), row);
    if (start_ != nullptr && (damaged_ || key[0] == '#')) return;
    if (parsing_.run.hepmc_version == 2 ? key == "N" : start_ == nullptr && key == "W") return read_names(row);
    if (start_ != nullptr) return event_.read(key, row);
    if (key != "P" && key != "V") return;
    start_ = line.data();
    throw Damage("a particle or a vertex comes before any event's line 'E'");
  } catch (const Damage& damage) {
    if (start_ == nullptr) sink_.refuse(line.data(), damage.what());
    damaged_ = true;
    sink_.report_error(line.data(), damage.what(), true);
  }

  void read_mark(std::string_view mark) {
    close_event();
    if (mark.find("-END_EVENT_LISTING") != mark.npos) listing_ = false;
    if (mark.find("-START_EVENT_LISTING") == mark.npos) return;
    const int version = mark.starts_with("HepMC::IO_GenEvent-") ? 2 : mark.starts_with("HepMC::Asciiv3-") ? 3 : 0;
    if (version == 0) {
      sink_.refuse(mark.data(), fmt::format("this is {}, and of HepMC's formats only IO_GenEvent and Asciiv3 are read",
                                            text::quoted(mark.substr(0, mark.find('-')))));
    }
    if (parsing_.learned != nullptr && parsing_.run.hepmc_version == 0) parsing_.learned->hepmc_version = version;
    if (version != parsing_.run.hepmc_version) {
      sink_.refuse(mark.data(), "another version of HepMC starts here; give its events a file of their own");
    }
    if (std::exchange(listing_, true)) report_unclosed(mark.data());
    sink_.declare({});  // So that the estimates of this run do not replace those of the one before.
  }

  void read_names(Row& row) {
    const std::string_view given = text::trim(row.rest());
    if (given == parsing_.run.weight_names_text) return;
    const std::vector<std::string> names = names_in(given, parsing_.run.hepmc_version);
    if (parsing_.learned != nullptr && !has_event_ && parsing_.run.weight_names.empty()) {
      parsing_.learned->weight_names_text = given;
      parsing_.learned->weight_names = names;
      parsing_.learned->nominal = producers::nominal_among(names).place;
    } else if (names != parsing_.run.weight_names &&
               (parsing_.wants_weights || producers::nominal_among(names).place != parsing_.run.nominal)) {
      throw Damage("the weights have other names here than at the start of the file");
    }
  }

  void open_event(const char* line, Row& row) {
    close_event();
    if (!listing_) sink_.refuse(line, "the event is outside START_EVENT_LISTING and END_EVENT_LISTING");
    start_ = line;
    event_.open(row, parsing_.run.hepmc_version);
  }

  void close_event() {
    const char* start = std::exchange(start_, nullptr);
    if (std::exchange(damaged_, false) || start == nullptr) return;
    try {
      Record& record = event_.close();
      if (parsing_.learned != nullptr && !std::exchange(has_event_, true)) learn(record, *parsing_.learned);
      const std::size_t nominal = parsing_.run.nominal, named = parsing_.run.weight_names.size();
      if (record.weights.size() != named && (parsing_.wants_weights || nominal > 0 || record.weights.empty())) {
        throw Damage(
            fmt::format("the event has {} weights, but the file starts with {}", record.weights.size(), named));
      }
      if (!record.weights.empty()) record.weight = record.weights[nominal];
      record.estimate = event_.estimate(nominal);
      sink_.take(record);
    } catch (const Damage& damage) {
      sink_.report_error(start, damage.what(), true);
    }
  }

  void learn(const Record& first, RunInfo& run) const {
    if (first.weights.empty()) run.weight_names.clear();
    if (run.weight_names.size() > first.weights.size()) {
      run.weight_names = producers::with_broken_names_joined(run.weight_names);
      run.nominal = producers::nominal_among(run.weight_names).place;
    }
    // A name with a space in it may have passed for two.
    if (run.weight_names.size() != first.weights.size()) run.weight_names.clear();
    if (run.weight_names.empty()) run.nominal = 0;
    while (run.weight_names.size() < first.weights.size())
      run.weight_names.push_back(std::to_string(run.weight_names.size()));
    if (event_.units_per_gev() == 0) {
      run.description.warnings.emplace_back("the file names no unit, so its momenta are taken to be in GeV");
    } else {
      run.description.account.push_back(
          {AccountEntry::Kind::unit, {event_.units_per_gev() == 1 ? "GEV" : "MEV"}, true, "that of the momenta"});
    }
  }

  const Parsing& parsing_;
  Sink& sink_;
  HepmcEvent event_;
  bool listing_;  ///< Between START_EVENT_LISTING and END_EVENT_LISTING.
  bool has_event_ = false;
  const char* start_ = nullptr;  ///< The first byte of the current event.
  bool damaged_ = false;
};

}  // namespace

bool starts_hepmc_event(std::string_view line) {
  Row row(line);
  return row.peek() == 'E' && row.word() == "E";
}

void parse_hepmc(const Parsing& parsing) { HepmcParser(parsing).run(); }

}  // namespace cutflow::particles
