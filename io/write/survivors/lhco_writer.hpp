#pragma once

#include "cutflow/core/event/event_batch.hpp"
#include "cutflow/io/base/replacement.hpp"
#include "cutflow/io/base/spool.hpp"

namespace cutflow {

/// For an event that has no row of missing momentum.
Object missing_momentum_of(std::span<const Object> visible);

/// Appends a header that both our reader and AEACuS take the cross section from. `weighted`: the events have weights.
/// `as` names the kind of file, so that only another of that kind may overwrite it.
void append_lhco_header(std::string& text, const CrossSection& cross_section, bool weighted,
                        std::string_view as = "as merged runs");

/// Appends one event, with numbers that read back exactly, in the extended form only where it needs that.
/// An event without a missing momentum gets that of its visible objects, as LHCO cannot do without the row.
void append_lhco_event(std::string& text, const EventRecord& event, std::span<const Object> objects);

/// Events of one batch as LHCO text. Worker threads format them before their event numbers are known.
class LhcoEvents {
 public:
  explicit LhcoEvents(const EventBatch& batch)
      : starts_at_zero_(!batch.events.empty() && batch.events.front().number == 0) {}
  void add(const EventRecord& event, std::span<const Object> objects);

 private:
  friend class LhcoWriter;
  struct Gap {
    std::size_t offset, suffix;
    std::uint64_t number;
  };
  bool starts_at_zero_;
  std::string text_;  ///< Without the events' numbers.
  std::vector<Gap> gaps_;
};

/// An LHCO file whose cross section is known only after its events.
class LhcoWriter {
 public:
  LhcoWriter(const std::string& path, std::string_view as) : file_(path), body_(path), as_(as) {}

  /// Call in file order. AEACuS skips an event numbered 0, so all numbers rise by one if a file starts with 0.
  void write(const LhcoEvents& events, std::uint64_t events_before);
  /// As for an OutputFile, the file appears under its name with commit().
  void finish(const CrossSection& cross_section, bool weighted, const std::string& comment = {});
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  Spool body_;
  std::string_view as_;
  bool raises_numbers_ = false;
};

}  // namespace cutflow
