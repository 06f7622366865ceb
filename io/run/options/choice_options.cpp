#include "cutflow/io/run/options/choice_options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/presentation.hpp"

namespace cutflow {
namespace {

std::vector<std::string> names_given(const Invocation& invocation, std::string_view option,
                                     std::span<const std::string_view> known, std::string_view what) {
  std::vector<std::string> given = invocation.values(option);
  for (std::string& name : given) {
    name = text::lower(name);
    std::ranges::replace(name, '_', '-');
  }
  const std::vector<std::string> names(known.begin(), known.end());
  std::vector<std::string> chosen;
  for (const std::size_t index : tables::indices_matching(given, names, what)) chosen.push_back(names[index]);
  return chosen;
}

std::vector<std::string> tables_named(const Invocation& invocation) {
  return names_given(invocation, "table", tables::table_names, "table");
}

void check_format_takes(const Invocation& invocation, std::string_view format, std::string_view option) {
  if (!invocation.has(option)) return;
  std::vector<std::string> takers;
  for (const TableFormat& one : table_formats) {
    if (is_one_of(one.choices, option)) takers.emplace_back(one.name);
  }
  if (std::ranges::count(takers, format) == 0) {
    throw UsageError(
        fmt::format("--{} does not apply to the format {}, but to {}{}", option, format, text::join(takers, ", "),
                    format == "json" ? ". JSON holds everything, and 'cutflow merge' chooses from it" : ""));
  }
  if (format == "csv" && !invocation.has("table") && !is_one_of("region sample", option))
    throw UsageError(fmt::format("in CSV, --{} needs a --table, such as --table yields", option));
}

}  // namespace

std::vector<Option> choice_options() {
  return {
      {"table", "NAME",
       "Show this table: yields, efficiencies, regions, fits, signals, n-minus-one, n-minus-one-efficiencies, "
       "uncertainties, scan or all.",
       true},
      {"region", "NAMES", "Show only these regions. Commas separate them, and * matches any text.", true},
      {"sample", "NAMES", "Show only these samples or groups. 'total' is the total background.", true},
      {"columns", "NAMES", "Show these columns, such as events,step,total,yield,z or s95,r,cls.", true},
      {"digits", "N", "Round each figure to N significant digits, rather than to two digits of its error."},
      {"no-errors", "", "Show the figures without their errors."},
      {"transpose", "", "Swap the rows and the columns of each table."},
      {"bare", "", "Write LaTeX's tabular alone, without a float and a caption."},
  };
}

std::optional<int> digits_of(const Invocation& invocation) {
  constexpr std::size_t most_digits = 12;
  if (!invocation.has("digits")) return std::nullopt;
  return static_cast<int>(invocation.count("digits", 0, 1, most_digits));
}

tables::Choice choice_of(const Invocation& invocation, std::string_view format) {
  for (const Option& option : choice_options()) check_format_takes(invocation, format, option.name);
  tables::Choice choice{.tables = tables_named(invocation),
                        .columns = names_given(invocation, "columns", tables::column_names, "column"),
                        .regions = invocation.values("region"),
                        .samples = invocation.values("sample"),
                        .errors = !invocation.has("no-errors"),
                        .transposed = invocation.has("transpose"),
                        .bare = invocation.has("bare")};
  choice.digits = digits_of(invocation);
  choice.brief = format == "text" && std::ranges::count(choice.tables, "all") == 0;
  return choice;
}

bool wants_n_minus_one(const Invocation& invocation) {
  const auto needs_it = [](const std::string& name) { return name.starts_with("n-minus-one"); };
  return invocation.has("n-minus-one") || std::ranges::any_of(tables_named(invocation), needs_it);
}

}  // namespace cutflow
