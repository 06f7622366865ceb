#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/run/job.hpp"

namespace cutflow::cli {
namespace {

using cards::Meaning;

std::string section_text(std::string_view heading, const std::vector<Meaning>& rows) {
  std::size_t width = 0;
  for (const Meaning& row : rows) width = std::max(width, std::min<std::size_t>(text::width(row.name), 24));
  std::string out = rows.empty() ? "" : fmt::format("\n{}\n", heading);
  for (const Meaning& row : rows) {
    out += fmt::format("  {:{}}  {}\n", row.name, width,
                       text::join(text::wrap(row.words, 96 - width), '\n' + std::string(width + 4, ' ')));
  }
  return out;
}

std::vector<Meaning> meanings_of(const std::vector<Cut>& cuts) {
  std::vector<Meaning> rows;
  rows.reserve(cuts.size());
  for (const Cut& cut : cuts) rows.push_back({cut.name, cut.label});
  return rows;
}

void check_card(const Invocation& invocation) {
  const LoadedCard card = read_card(invocation.operands.front(), invocation.registry);
  const Pipeline& pipeline = card.compiled.pipeline;
  std::string out = fmt::format("{} is a valid {} card{}{}\n", card.path, card.source.keyed ? "AEACuS" : "YAML",
                                card.source.title.empty() ? "." : ": ", card.source.title);
  out += section_text("Objects", card.compiled.lists) + section_text("Values", card.compiled.values);
  out += pipeline.cuts.empty() ? "\nIt has no main cuts, so every event passes.\n"
                               : section_text("An event must pass, in this order", meanings_of(pipeline.cuts));
  for (const Region& region : pipeline.regions) {
    out += section_text("Then, for the region " + region.name, meanings_of(region.cuts));
  }
  for (const cards::RegionDefinition& region : card.source.regions) {
    if (region.files.empty()) continue;
    out += fmt::format("\nUnder 'cutflow aeacus', {} filters the stored .cut files {}.\n", region.name,
                       text::join(region.files, ", "));
  }
  std::vector<Meaning> plots, programs;
  for (const Plot& plot : pipeline.plots) {
    plots.push_back({plot.name, fmt::format("{} in {} bins from {} to {} {}", plot.x.symbol, plot.edges.size() - 1,
                                            plot.edges.front(), plot.edges.back(), plot.x.unit)});
  }
  for (const std::string& program : pipeline.programs) programs.push_back({program, "only with --allow-external"});
  write_file("-", out + section_text("Histograms", plots) + section_text("Programs that it runs", programs));
}

}  // namespace

Command check_command() {
  return {.name = "check",
          .operands = "CARD",
          .least_operands = 1,
          .most_operands = 1,
          .summary = "Find every error in a card, or say in plain words what it will do.",
          .details = "It reads no events.\n\n  cutflow check card.yaml",
          .run = check_card};
}

}  // namespace cutflow::cli
