#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/tables/flow_tables.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

/// SAF has no escapes, and its readers look for quotes and tags anywhere in a line.
std::string saf_text(std::string_view words) {
  std::string safe;
  for (const char c : one_line(words)) {
    if (safe.ends_with('<') && (text::is_letter(c) || c == '/')) safe += ' ';
    safe += c == '"' ? '\'' : c;
  }
  return safe;
}

/// A file name for a sample or region. Different names stay different, and none can escape the folder.
std::string saf_file_name(std::string_view name) {
  std::string safe;
  for (const char c : name) {
    const auto byte = static_cast<unsigned char>(c);
    const bool unsafe = c == '/' || c == '%' || byte < ' ' || (c == '.' && safe.empty());
    safe += unsafe ? fmt::format("%{:02X}", byte) : std::string(1, c);
  }
  return safe;
}

/// One counter of a cut flow. Its second column is for the negative weights.
std::string saf_counter(std::string_view tag, std::string_view name, std::string_view comment, const Tally& tally) {
  const auto sums = [](const ExactSum& all, const ExactSum& negative) {
    return fmt::format("{:<23.16e} {:<23.16e}", exact_difference(all, negative) + 0.0, negative.value() + 0.0);
  };
  return fmt::format(
      "<{0}>\n{1:<47} #{2}\n{3:<23} {4:<23} # nentries\n{5} # sum of weights\n{6} # sum of weights^2\n</{0}>\n\n", tag,
      '"' + saf_text(name) + '"', comment, tally.events - tally.negative, tally.negative,
      sums(tally.sum_w, tally.sum_negative_w), sums(tally.sum_w2, tally.sum_negative_w2));
}

/// SAF has no place for a published figure but the comment of a counter.
std::string saf_comparison(const PublishedCells& cells) {
  if (cells.figure.text.empty()) return {};
  return fmt::format(" (published {}, ratio {}{}{})", cells.figure.joined(), cells.ratio.joined(),
                     cells.step_ratio.text.empty() ? "" : ", step ratio ", cells.step_ratio.joined());
}

}  // namespace

std::vector<SafFile> as_saf(const View& view) {
  std::string remarks;
  for (const std::string& remark : all_remarks(view)) remarks += "# " + saf_text(remark) + '\n';
  std::vector<SafFile> files;
  for (const Process* sample : view.samples()) {
    const SampleResult& member = *sample->samples().front();
    for (const std::size_t region : view.regions) {
      const Flow& flow = member.flows[region];
      const auto published = [&](std::size_t step) {
        return saf_comparison(published_cells(view.analysis, *sample, {region, step}));
      };
      std::string out = fmt::format("<SAFheader>\n# Sample {}, region {}\n{}</SAFheader>\n\n",
                                    saf_text(member.sample.name), saf_text(flow.name), remarks);
      out += saf_counter("InitialCounter", "Initial number of events", published(0), flow.steps.front().passed);
      for (std::size_t step = 1; step < flow.steps.size(); ++step) {
        if (sample->is_blind({region, step})) {
          out += fmt::format("# \"{}\" is blind\n\n", saf_text(flow.steps[step].label));
          continue;
        }
        out += saf_counter("Counter", flow.steps[step].label, fmt::format(" cut {}{}", step, published(step)),
                           flow.steps[step].passed);
      }
      files.push_back({fmt::format("{}/Cutflows/{}.saf", saf_file_name(member.sample.name), saf_file_name(flow.name)),
                       out + "<SAFfooter>\n</SAFfooter>\n"});
    }
  }
  return files;
}

}  // namespace cutflow::tables
