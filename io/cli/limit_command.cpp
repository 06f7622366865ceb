#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/write/json/json_parts.hpp"

namespace cutflow::cli {
namespace {

std::optional<double> events_option(const Invocation& invocation, std::string_view name) {
  if (!invocation.has(name)) return std::nullopt;
  const std::optional<double> number = text::number(text::trim(text::plain_symbols(invocation.value(name))));
  if (number && std::isfinite(*number) && (*number >= 0 || name == "signal" || name == "background")) return number;
  throw UsageError(fmt::format("--{} takes a number of events{}, not {}", name,
                               number && *number < 0 ? " from 0 up" : "", text::quoted(invocation.value(name))));
}

std::string limit_in_words(const tables::RegionLimit& limit, const tables::SignalTest& test) {
  if (!limit.obstacle.empty())
    return fmt::format("No limit: {}. The asymptotic formulas need a background above zero.\n", limit.obstacle);
  const tables::UpperLimits& s95 = limit.s95;
  const bool observed = limit.counting.observed.has_value();
  std::string out = "Signal events excluded at 95 % CL (asymptotic CLs)\n";
  out += observed ? fmt::format("  S95 observed  {:.4g}\n", s95.observed)
                  : "  S95 observed  none, as there is no observation\n";
  out += fmt::format("  S95 expected  {:.4g}  (1 sigma: {:.4g} to {:.4g}; 2 sigma: {:.4g} to {:.4g})\n", s95.expected(),
                     s95.expected(-1), s95.expected(1), s95.expected(-2), s95.expected(2));
  if (test.s < 0) {
    out += "A negative signal cannot be tested.\n";
  } else if (is_defined(test.s)) {
    const double r = observed ? test.r : test.r_expected;
    out += fmt::format("A signal of {:g} is {}{}excluded: r = {:.3g} and CLs = {:.3g}.\n", test.s, r >= 1 ? "" : "not ",
                       observed ? "" : "expected to be ", r, observed ? test.cls : test.cls_expected);
  }
  if (limit.counting.background < tables::least_asymptotic_background) {
    out += fmt::format(
        "The background is below {} events, where the asymptotic limits are rough and tend to be too strong.\n",
        tables::least_asymptotic_background);
  }
  return out;
}

void compute_limit(const Invocation& invocation) {
  const std::string format = invocation.has("format") ? text::lower(invocation.value("format")) : "text";
  if (format != "text" && format != "json")
    throw UsageError("--format takes text or json, not " + text::quoted(format));
  const std::optional<double> background = events_option(invocation, "background"),
                              signal = events_option(invocation, "signal");
  if (!background) throw UsageError("give the expected number of events as --background");
  const tables::Counting counting{events_option(invocation, "observed"), *background,
                                  events_option(invocation, "error").value_or(0)};
  const tables::RegionLimit limit{counting, tables::UpperLimits(counting), true, counting.obstacle()};
  const tables::SignalTest test = signal ? tables::test_signal(limit, *signal) : tables::SignalTest();
  if (format == "text") return write_file("-", limit_in_words(limit, test));
  JsonOut out([](std::string_view json) { write_file("-", json); });
  out.object({}, JsonOut::indented, [&] { put_limit(out, limit, test); });
}

}  // namespace

Command limit_command() {
  return {.name = "limit",
          .most_operands = 0,
          .summary = "Set a limit on the signal in one counting experiment, from its numbers alone.",
          .details =
              "It gives S95, the number of signal events that is excluded at 95 % confidence, by the asymptotic CLs "
              "method.\n\n"
              "  cutflow limit --observed 14 --background 13 --error 3 --signal 8",
          .options = {{"observed", "N", "The events that were seen. Without it, only the expected limit is given."},
                      {"background", "B", "The events expected from the background."},
                      {"error", "SIGMA", "The uncertainty of the background, in events. The default is 0."},
                      {"signal", "S", "Also test a signal of so many events."},
                      {"format", "text|json", "The default is text."}},
          .run = compute_limit};
}

}  // namespace cutflow::cli
