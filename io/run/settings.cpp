#include "cutflow/io/run/settings.hpp"

#include <fmt/format.h>

#include <set>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/usage_error.hpp"

namespace cutflow {
namespace {

Settings named_values(std::string_view option, std::span<const std::string> texts) {
  Settings settings;
  for (const std::string& given : texts) {
    const std::string plain = text::plain_symbols(given);
    const std::size_t equals = std::min(plain.find('='), plain.size());
    const std::string name(text::trim(plain.substr(0, equals))),
        value(text::trim(plain.substr(std::min(equals + 1, plain.size()))));
    if (name.empty() || value.empty())
      throw UsageError(fmt::format("{} takes NAME=VALUE, not {}", option, text::quoted(given)));
    if (std::ranges::any_of(settings,
                            [&](const auto& earlier) { return text::same_but_for_case(earlier.first, name); })) {
      throw UsageError(fmt::format("{} names {} twice", option, text::quoted(name)));
    }
    settings.emplace_back(name, value);
  }
  return settings;
}

/// The values of a range such as "100:400:25", rounded to decimals so that each equals what a user would type.
std::vector<std::string> stepped_values(std::string_view option, const std::string& range) {
  std::vector<double> numbers;
  for (const std::string& field : fields_between(range, ':'))
    numbers.push_back(text::number(field).value_or(undefined));
  if (numbers.size() != 3 || !std::isfinite(numbers[0] + numbers[1] + numbers[2])) {
    throw UsageError(fmt::format("{} takes a range as FIRST:LAST:STEP, such as 100:400:25, and not {}", option,
                                 text::quoted(range)));
  }
  const double first = numbers[0], step = numbers[2], steps = std::floor((numbers[1] - first) / step + 1e-9);
  if (step == 0 || steps < 0)
    throw UsageError(fmt::format("{}: the step of {} never leads to its end", option, text::quoted(range)));
  if (steps >= size_limits::scan_points) {
    throw UsageError(
        fmt::format("{}: {} is past the limit of {} points", option, text::quoted(range), size_limits::scan_points));
  }
  const double size = std::max({std::abs(first), std::abs(numbers[1]), std::abs(step)});
  const int decimals = std::max(0, 13 - static_cast<int>(std::floor(std::log10(size))));
  std::vector<std::string> values;
  for (int taken = 0; taken <= steps; ++taken) {
    values.push_back(
        fmt::to_string(text::number(fmt::format("{:.{}f}", first + taken * step, decimals)).value_or(0) + 0.0));
  }
  return values;
}

/// Each name with its values, among which a range stands for all its steps.
std::vector<cards::ScanAxis> named_lists(std::string_view option, std::span<const std::string> texts) {
  std::vector<cards::ScanAxis> axes;
  for (const auto& [name, list] : named_values(option, texts)) {
    std::vector<std::string>& values = axes.emplace_back(name, std::vector<std::string>()).second;
    std::set<std::string> seen;
    for (const std::string& item : fields_between(list, ',')) {
      if (item.empty()) throw UsageError(fmt::format("{}: a value of {} is empty", option, text::quoted(name)));
      for (const std::string& value :
           item.find(':') == std::string::npos ? std::vector{item} : stepped_values(option, item)) {
        if (!seen.insert(value).second)
          throw UsageError(fmt::format("{} gives {} the value {} twice", option, text::quoted(name), value));
        values.push_back(value);
      }
    }
  }
  return axes;
}

}  // namespace

std::vector<std::string> fields_between(std::string_view list, char mark) {
  std::vector<std::string> fields;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(mark, start), list.size());
    fields.emplace_back(text::trim(list.substr(start, end - start)));
    start = end + 1;
  }
  return fields;
}

Settings parse_settings(std::span<const std::string> texts) { return named_values("--set", texts); }

std::vector<cards::ScanAxis> parse_scan(std::span<const std::string> texts) { return named_lists("--scan", texts); }

std::vector<Rebinning> parse_rebinnings(std::span<const std::string> texts) {
  std::vector<Rebinning> rebinnings;
  for (const auto& [name, values] : named_lists("--rebin", texts)) {
    Rebinning& rebinning = rebinnings.emplace_back(Rebinning{name});
    for (const std::string& value : values) {
      const std::optional<double> number = text::number(value);
      if (!number) throw UsageError(fmt::format("--rebin takes numbers for {}, not {}", name, text::quoted(value)));
      rebinning.numbers.push_back(*number);
    }
    if (values.size() == 1 && texts[rebinnings.size() - 1].find(':') != std::string::npos)
      throw UsageError(fmt::format("--rebin: the range for {} has only one edge", name));
  }
  return rebinnings;
}

}  // namespace cutflow
