// The members of Presentation that show a recast.

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/write/json/json_recast.hpp"
#include "cutflow/io/write/presentation.hpp"
#include "cutflow/io/write/recast/recast_notes.hpp"
#include "cutflow/io/write/recast/recast_tables.hpp"
#include "cutflow/io/write/report/report.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

std::string recast_text(const tables::RecastAnalysis& recast, const Presentation& how) {
  constexpr std::size_t files_named = 4;
  how.check_suits_recast();
  if (how.format == "json") return recast_json(recast);
  if (how.format == "csv") return tables::as_csv(tables::lay_out_flat(recast), /*rounded=*/false);
  if (how.format != "text") return tables::as_format(tables::lay_out(recast), how.format, how.choice);
  tables::Document document = tables::lay_out(recast, files_named);
  if (how.choice.brief) document.origin.clear();
  return tables::as_text(document, how.terminal_width.value_or(tables::file_width));
}

}  // namespace

void Presentation::check_suits_recast() const {
  const bool chooses = !choice.tables.empty() || !choice.columns.empty() || !choice.regions.empty() ||
                       !choice.samples.empty() || choice.digits || !choice.errors || choice.transposed;
  if (!chooses && is_one_of("text json csv markdown latex", format)) return;
  throw UsageError(
      fmt::format("{} belongs to a single search. Store the recast as JSON, and take one from it with 'cutflow merge "
                  "recast.json --search NAME'",
                  chooses ? "a choice of tables, rows or digits" : "the format " + format));
}

std::string Presentation::text(const Recast& recast) const { return recast_text({recast, assumptions}, *this); }

void Presentation::write(const Recast& recast) const {
  const tables::RecastAnalysis analysis(recast, assumptions);
  std::vector<PendingOutput> outputs;
  if (!report.empty()) outputs.push_back({report, [&](OutputFile& file) { file.write(report::as_html(analysis)); }});
  outputs.push_back({output, [&](OutputFile& file) { file.write(recast_text(analysis, *this)); }});
  announce(*this, recast.any_result(), tables::warnings_about(analysis));
  write_together(*this, recast.any_result(), outputs);
  if (output == "-") return;
  for (const std::string& verdict : tables::verdicts_on(analysis)) messages::info(tables::one_line(verdict));
}

}  // namespace cutflow
