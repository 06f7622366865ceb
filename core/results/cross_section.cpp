#include "cutflow/core/results/cross_section.hpp"

#include <fmt/format.h>

#include <array>

namespace cutflow {
namespace {

CrossSectionSource source_of(const Segment& segment) {
  if (segment.declared) return segment.declared->source;
  return segment.weighted > 0 ? CrossSectionSource::weight_sum : CrossSectionSource::unknown;
}

bool is_skim(const Segment& segment) { return segment.declared && is_defined(segment.declared->luminosity); }

bool is_estimate(const Segment& segment) { return source_of(segment) == CrossSectionSource::estimate; }

/// Each shard of a ROOT file says what its weights mean. That starts nothing new.
bool only_repeats(const Declaration& declared, const Segment& last) {
  return !is_defined(declared.pb) && last.declared && last.declared->source == declared.source;
}

/// The cross section of one segment.
CrossSection estimate(const Segment& segment) {
  const double sum = segment.tally.sum_w.value(), absolute_sum = segment.tally.sum_abs_w();
  const auto events = static_cast<double>(segment.tally.events);
  switch (source_of(segment)) {
    case CrossSectionSource::unknown:
      return {};
    case CrossSectionSource::weight_sum:
      return {sum, absolute_sum, segment.declared ? segment.declared->error_pb : undefined};
    case CrossSectionSource::weight_mean:
      return {sum / events, absolute_sum / events};
    default:
      break;
  }
  const Declaration& declared = *segment.declared;
  if (!declared.absolute) {
    return {declared.pb, sum == 0 ? std::abs(declared.pb) : std::abs(declared.pb / sum) * absolute_sum,
            declared.error_pb};
  }
  // Weights that add up to a share of the declared value are that share of the sample, whose error is larger.
  const double share = segment.weighted > 0 ? absolute_sum / declared.pb : 1;
  return {declared.pb * (sum / absolute_sum), declared.pb, declared.error_pb / std::sqrt(share)};
}

std::vector<std::string> doubts_about(std::span<const Segment> segments) {
  std::uint64_t events = 0, weighted = 0, unknown = 0, lost = 0;
  double least = std::numeric_limits<double>::infinity(), most = 0;
  for (const Segment& segment : segments) {
    if (segment.tally.events == 0) continue;
    const double pb = estimate(segment).absolute_pb;
    events += segment.tally.events;
    weighted += segment.weighted;
    if (!is_defined(pb)) unknown += segment.tally.events;
    if (is_skim(segment)) continue;  // Its cross section is as rough as its count.
    least = std::fmin(least, pb);
    most = std::fmax(most, pb);
    if (segment.declared) lost += std::max(segment.declared->generated, segment.tally.events) - segment.tally.events;
  }
  std::vector<std::string> warnings;
  if (unknown > 0 && unknown < events) {
    warnings.push_back(
        fmt::format("{} of {} events come with no cross section, so the sample has none", unknown, events));
  }
  if (weighted > 0 && weighted < events) {
    warnings.push_back(fmt::format("only {} of {} events have a weight; the others count as 1", weighted, events));
  }
  if (most > 1.5 * least) {
    warnings.push_back(
        fmt::format("the files give cross sections from {:.4g} to {:.4g} pb and are averaged as runs of "
                    "one process; list different processes as separate samples",
                    least, most));
  }
  if (lost > 0) {
    warnings.push_back(
        fmt::format("the banner counts {} more events than there are; if jet matching removed them, "
                    "its cross section is too high",
                    lost));
  }
  return warnings;
}

}  // namespace

std::string_view describe(CrossSectionSource source) {
  constexpr std::array words{
      "the command line",       "the sample list",         "MadGraph's files beside the events", "the banner",
      "the sum of the weights", "the mean of the weights", "the generator's last estimate",      "no known source"};
  return words[static_cast<std::size_t>(source)];
}

void append(std::vector<Segment>& segments, const Segment& next) {
  if (!segments.empty() && is_estimate(next) && is_estimate(segments.back())) {
    segments.back().declared = next.declared;
  } else if (segments.empty() || (next.declared && !only_repeats(*next.declared, segments.back()))) {
    return segments.push_back(next);
  }
  segments.back().tally += next.tally;
  segments.back().weighted += next.weighted;
}

Segment as_one(std::span<const Segment> segments, const std::optional<Declaration>& declared) {
  Segment whole{declared};
  for (const Segment& segment : segments) whole.tally += segment.tally, whole.weighted += segment.weighted;
  return whole;
}

CrossSection combine(std::span<const Segment> segments) {
  CrossSection total;
  double luminosity = 0, events = 0, signed_events = 0, variance = 0;
  std::size_t filled = 0;
  for (const Segment& segment : segments) {
    if (segment.tally.events == 0 && !is_skim(segment)) continue;
    const CrossSection part = estimate(segment);
    if (++filled == 1) total = part;  // Alone, it keeps its last bit.
    if (std::ranges::count(total.sources, source_of(segment)) == 0) total.sources.push_back(source_of(segment));
    const auto counted = static_cast<double>(segment.tally.events - segment.tally.zero);
    if (counted == 0 && !is_skim(segment)) continue;
    const double own = is_skim(segment) ? segment.declared->luminosity : counted / part.absolute_pb;
    const double count = is_skim(segment) ? own * part.absolute_pb : counted;
    luminosity += own;
    events += count;
    if (count != 0) signed_events += count * (part.pb / part.absolute_pb);
    variance += std::pow(own * part.error_pb, 2);
  }
  if (filled > 1) {
    total.pb = signed_events / luminosity;
    total.absolute_pb = events / luminosity;
    total.error_pb = std::sqrt(variance) / luminosity;
  }
  if (std::ranges::any_of(segments, is_skim)) total.luminosity = luminosity;
  total.warnings = doubts_about(segments);
  return total;
}

}  // namespace cutflow
