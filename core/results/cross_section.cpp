#include "cutflow/core/results/cross_section.hpp"

#include <fmt/format.h>

namespace cutflow {
namespace {

CrossSectionSource source_of(const Segment& segment) {
  if (segment.declared) return segment.declared->source;
  return segment.weighted > 0 ? CrossSectionSource::weight_sum : CrossSectionSource::unknown;
}

bool is_skim(const Segment& segment) { return segment.declared && is_defined(segment.declared->luminosity); }

bool is_from(const Segment& segment, CrossSectionSource source) { return source_of(segment) == source; }

bool is_cut_off(const Segment& segment) { return segment.declared && segment.declared->cut_off; }

CrossSection weights_over(const Tally& tally, double divisor) {
  if (!(divisor > 0 && std::isfinite(divisor))) return {};
  return {tally.sum_w.value() / divisor, tally.sum_abs_w() / divisor};
}

/// The factor by which the user's choice of weight changes a declared cross section. The user's own figure is not
/// scaled.
double reweighting_of(const Segment& segment) {
  const double nominal = segment.nominal_weight.value();
  return nominal == 0 || source_of(segment) <= CrossSectionSource::sample_list ? 1
                                                                               : segment.tally.sum_w.value() / nominal;
}

/// The cross section of one segment.
CrossSection estimate(const Segment& segment) {
  const double sum = segment.tally.sum_w.value(), absolute_sum = segment.tally.sum_abs_w();
  if (is_cut_off(segment)) return {};
  if (!segment.declared) return segment.weighted > 0 ? CrossSection{sum, absolute_sum} : CrossSection{};
  Declaration declared = *segment.declared;
  switch (declared.source) {
    case CrossSectionSource::unknown:
      return {};
    case CrossSectionSource::weight_sum:
      return {sum, absolute_sum, declared.error_pb};
    case CrossSectionSource::weight_mean:
      return weights_over(segment.tally, static_cast<double>(segment.tally.events));
    case CrossSectionSource::trials:
      return weights_over(segment.tally, segment.trials.value());
    case CrossSectionSource::running_sum:
      // If all events are vetoed, their scale is not known, and does not matter.
      return weights_over(segment.tally, absolute_sum == 0 ? 1 : declared.running.weight_per_pb);
    default:
      break;
  }
  declared.pb *= reweighting_of(segment);
  declared.error_pb *= std::abs(reweighting_of(segment));
  if (!declared.absolute) {
    return {declared.pb, sum == 0 ? std::abs(declared.pb) : std::abs(declared.pb / sum) * absolute_sum,
            declared.error_pb};
  }
  // Weights that add up to a share of the declared value are that share of the sample, whose error is larger.
  const double share = segment.weighted > 0 ? absolute_sum / declared.pb : 1;
  return {declared.pb * (sum / absolute_sum), declared.pb, declared.error_pb / std::sqrt(share)};
}

/// A warning if a run seems incomplete, since its sum of weights is then not the cross section.
std::optional<std::string> warning_of_partial_run(const Segment& segment) {
  if (!segment.declared || !is_from(segment, CrossSectionSource::running_sum) || is_cut_off(segment)) return {};
  const Declaration& declared = *segment.declared;
  constexpr double least_share = 0.97;  // Pythia fails on a few events.
  std::string finding;
  if (static_cast<double>(segment.tally.events) < least_share * static_cast<double>(declared.generated)) {
    finding = fmt::format("only {} of a run's {} events are there", segment.tally.events, declared.generated);
  } else if (declared.running.first_event > 1) {
    finding = fmt::format("a run starts only at its event {}", declared.running.first_event);
  } else {
    return {};
  }
  return finding +
         ", and the cross section is the sum over those; unless matching or a filter removed the others, it is too "
         "low, and must "
         "be given";
}

/// Joins the segments of files that were split from one run, since they continue its running sum.
std::vector<Segment> with_whole_runs(std::span<const Segment> segments) {
  std::vector<Segment> runs;
  for (const Segment& next : segments) {
    if (next.tally.events == 0 && !is_skim(next)) continue;
    const bool continues = !runs.empty() && runs.back().declared && next.declared &&
                           is_from(next, CrossSectionSource::running_sum) &&
                           is_later_figure(*next.declared, *runs.back().declared) &&
                           next.declared->running.first_event == runs.back().declared->running.last_event + 1;
    if (continues) {
      append(runs, next);
    } else {
      runs.push_back(next);
    }
  }
  return runs;
}

/// Jobs of one process whose weights are on one scale count as one large job. Returns the divisor that turns the sum
/// of all their weights into a cross section.
std::optional<double> common_divisor(std::span<const Segment> jobs) {
  const auto counts_trials = [](const Segment& job) { return is_from(job, CrossSectionSource::trials); };
  if (std::ranges::all_of(jobs, counts_trials)) return as_one(jobs).trials.value();
  const auto are_alike = [](double a, double b) { return a / b < 1.5 && b / a < 1.5 && a * b > 0; };
  double divisor = 0, first_pb = 0, first_share = 0;
  for (const Segment& job : jobs) {
    if (!job.declared || !is_from(job, CrossSectionSource::running_sum) || is_cut_off(job)) return std::nullopt;
    const double scale = job.declared->running.weight_per_pb, share = scale / static_cast<double>(job.tally.events);
    if (&job == jobs.data()) {
      first_pb = job.declared->pb;
      first_share = share;
    }
    if (!are_alike(job.declared->pb, first_pb) || !are_alike(share, first_share)) return std::nullopt;
    divisor += scale;
  }
  return divisor;
}

std::vector<std::string> warnings_about(std::span<const Segment> segments) {
  std::uint64_t events = 0, weighted = 0, unknown = 0, lost = 0;
  double least = std::numeric_limits<double>::infinity(), most = 0;
  for (const Segment& segment : segments) {
    if (segment.tally.events == 0) continue;
    const double pb = estimate(segment).absolute_pb;
    events += segment.tally.events;
    weighted += segment.weighted;
    if (!is_defined(pb)) unknown += segment.tally.events;
    if (is_skim(segment)) continue;  // A skim's cross section is only as precise as its event count.
    least = std::fmin(least, pb);
    most = std::fmax(most, pb);
    if (segment.declared && !is_from(segment, CrossSectionSource::running_sum))
      lost += std::max(segment.declared->generated, segment.tally.events) - segment.tally.events;
  }
  std::vector<std::string> warnings;
  if (std::ranges::any_of(segments, is_cut_off)) {
    warnings.emplace_back(
        "a file is cut off, and its cross section is a sum over all events of the run, so it is not known; give it");
  }
  for (const Segment& segment : segments) {
    const std::optional<std::string> warning = warning_of_partial_run(segment);
    if (!warning) continue;
    warnings.push_back(*warning);
    break;
  }
  const auto is_far_from_nominal = [](const Segment& segment) {
    return !(reweighting_of(segment) > 0.1 && reweighting_of(segment) < 10);
  };
  if (const auto far = std::ranges::find_if(segments, is_far_from_nominal); far != segments.end()) {
    warnings.push_back(fmt::format(
        "the chosen weight changes the cross section by a factor of {:.3g}; if it is not in the unit of the nominal "
        "weight, give the cross section",
        reweighting_of(*far)));
  }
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

std::vector<Segment> reconciled(std::span<const Segment> segments, const std::optional<Declaration>& beside,
                                std::vector<std::string>& warnings) {
  if (!beside) return {segments.begin(), segments.end()};
  const Segment whole = as_one(segments, beside);
  const auto has_running_sum = [](const Segment& segment) { return is_from(segment, CrossSectionSource::running_sum); };
  const double own = std::ranges::any_of(segments, has_running_sum) ? combine(segments).pb : undefined;
  if (!is_defined(own)) return {whole};
  const double sum = whole.tally.sum_w.value();
  const auto is_near = [&](double figure, double share) {
    return std::abs(beside->pb - figure) <= share * std::abs(figure);
  };
  // Prefer the side file if it agrees to its six digits, because only it gives an uncertainty.
  if (is_near(own, 1e-5) && is_defined(beside->error_pb)) return {whole};
  // After a shower on several cores, MadGraph adds up weights of which it should take the mean.
  const bool is_plain_sum = is_near(sum, 1e-5);
  const double spread = whole.tally.sum_w2.value() - sum * sum / static_cast<double>(whole.tally.events);
  if (!is_plain_sum && !is_near(own, 0.02 + 3 * std::sqrt(std::max(0.0, spread)) / std::abs(sum))) {
    const std::string warning = fmt::format(
        "MadGraph's files beside the events give {:.6g} pb, but the weights give {:.6g} pb, which is used; if the "
        "events are only a part of the run, give the cross section",
        beside->pb, own);
    if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
  }
  return {segments.begin(), segments.end()};
}

CrossSection combine(std::span<const Segment> parts) {
  const std::vector<Segment> segments = with_whole_runs(parts);
  CrossSection total;
  double luminosity = 0, events = 0, signed_events = 0, variance = 0;
  std::size_t filled = 0;
  for (const Segment& segment : segments) {
    const CrossSection part = estimate(segment);
    if (++filled == 1) total = part;  // A single part is copied, to avoid rounding.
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
  if (const std::optional<double> divisor = filled > 1 ? common_divisor(segments) : std::nullopt) {
    const CrossSection pooled = weights_over(as_one(segments).tally, *divisor);
    total.pb = pooled.pb;
    total.absolute_pb = pooled.absolute_pb;
  }
  if (std::ranges::any_of(segments, is_skim)) total.luminosity = luminosity;
  total.warnings = warnings_about(segments);
  return total;
}

}  // namespace cutflow
