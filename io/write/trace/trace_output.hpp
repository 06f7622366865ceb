#pragma once

#include "cutflow/core/trace/event_trace.hpp"

namespace cutflow::trace {

/// How much of a trace the text shows.
struct Detail {
  bool all = false;                  ///< Every object and region, and every digit.
  std::vector<std::string> regions;  ///< Names or patterns. If there are any, just these regions are shown.
};

/// Throws a UsageError if the trace has no such region.
std::string as_text(const EventTrace& trace, const Detail& detail);
/// It is always complete.
std::string as_json(const EventTrace& trace);

/// A whole number in all its digits, even beyond 2^53. Empty for any other number.
std::string digits_of_integer(const LargeNumber& number);

}  // namespace cutflow::trace
