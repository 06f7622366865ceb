#pragma once

#include "cutflow/core/event_batch.hpp"
#include "cutflow/io/base/spool.hpp"

namespace cutflow {

/// Appends a header that both our reader and AEACuS take the cross section from. `weighted`: the events have weights.
void append_lhco_header(std::string& text, const CrossSection& cross_section, bool weighted);

/// Appends one event, with numbers that read back exactly, in the extended form only where it needs that.
/// An event without a missing momentum gets that of its visible objects, as LHCO cannot do without the row.
void append_lhco_event(std::string& text, const EventRecord& event, std::span<const Object> objects);

/// An LHCO file whose cross section is known only after its events.
class LhcoWriter {
 public:
  explicit LhcoWriter(const std::string& path) : file_(path), body_(path) {}

  /// Takes what append_lhco_event() has made.
  void write(std::string_view events) { body_.write(events); }
  /// As for an OutputFile, the file appears under its name with commit().
  void finish(const CrossSection& cross_section, bool weighted);
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  Spool body_;
};

}  // namespace cutflow
