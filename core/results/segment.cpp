#include "cutflow/core/results/segment.hpp"

#include <array>

namespace cutflow {
namespace {

/// Whether a declaration only repeats what the weights mean, as each shard of a ROOT file does. It starts no segment.
bool only_repeats(const Declaration& declared, const Segment& last) {
  return !is_defined(declared.pb) && last.declared && last.declared->source == declared.source;
}

void update(Declaration& last, const Declaration& next) {
  RunningSum running = last.running;
  const RunningSum& more = next.running;
  // The earliest step is taken, so that it is the same one however the file is split.
  if (!is_defined(running.weight_per_pb)) {
    const bool has_step = more.first_event == running.last_event + 1 && more.first_weight != 0;
    running.weight_per_pb = has_step ? more.first_weight / (more.first_pb - last.pb) : more.weight_per_pb;
  }
  running.last_event = more.last_event;
  last.pb = next.pb;
  last.error_pb = next.error_pb;
  last.cut_off = next.cut_off;
  last.running = running;
}

void add_events(Segment& to, const Segment& more) {
  to.tally += more.tally;
  to.weighted += more.weighted;
  to.trials += more.trials;
  to.nominal_weight += more.nominal_weight;
}

}  // namespace

std::string_view describe(CrossSectionSource source) {
  constexpr std::array words{"the command line",
                             "the sample list",
                             "MadGraph's files beside the events",
                             "the banner",
                             "the sum of the weights",
                             "the mean of the weights",
                             "the generator's last estimate",
                             "no known source",
                             "the weights and the generator's trials",
                             "the weights and the generator's running sum"};
  return words[static_cast<std::size_t>(source)];
}

bool is_later_figure(const Declaration& next, const Declaration& last) {
  if (next.source != last.source) return false;
  if (next.source == CrossSectionSource::running_sum) return next.running.first_event > last.running.last_event;
  return next.source == CrossSectionSource::estimate;
}

bool same_declaration(const std::optional<Declaration>& a, const std::optional<Declaration>& b) {
  if (!a || !b) return !a && !b;
  const auto same = [](double x, double y) { return x == y || (!is_defined(x) && !is_defined(y)); };
  return a->source == b->source && same(a->pb, b->pb) && same(a->error_pb, b->error_pb) && a->absolute == b->absolute &&
         a->generated == b->generated;
}

void append(std::vector<Segment>& segments, const Segment& next) {
  if (segments.empty()) return segments.push_back(next);
  Segment& last = segments.back();
  if (next.declared && last.declared && next.declared->cut_off && next.tally.events == 0) {
    last.declared->cut_off = true;
  } else if (next.declared && last.declared && is_later_figure(*next.declared, *last.declared)) {
    update(*last.declared, *next.declared);
  } else if (next.declared && !only_repeats(*next.declared, last)) {
    return segments.push_back(next);
  }
  add_events(last, next);
}

Segment as_one(std::span<const Segment> segments, const std::optional<Declaration>& declared) {
  Segment whole{declared};
  for (const Segment& segment : segments) add_events(whole, segment);
  return whole;
}

}  // namespace cutflow
