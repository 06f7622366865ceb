#include "cutflow/io/write/tables/list_notes.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

std::string factor_in_words(const Transfer& transfer) {
  const FromData& given = *transfer.sample.from_data;
  if (!given.numerator.empty()) {
    const std::string figure = fmt::format(" = {:.4g} \u00B1 {:.2g}", transfer.factor, transfer.factor_up);
    return fmt::format(", times {} / {}{}", given.numerator, given.denominator,
                       is_defined(transfer.factor) ? figure : "");
  }
  if (given.factor_up != given.factor_down)
    return fmt::format(", times {:g} +{:g} -{:g}", given.factor, given.factor_up, given.factor_down);
  if (given.factor_up > 0) return fmt::format(", times {:g} \u00B1 {:g}", given.factor, given.factor_up);
  return given.factor == 1 ? "" : fmt::format(", times {:g}", given.factor);
}

void warn_of_missing_eras(const Analysis& analysis, Remarks& warnings) {
  const auto lacking_in = [&](std::span<const Era> own) {
    std::vector<Era> lacking = analysis.eras;
    std::erase_if(lacking, [&](const Era& era) { return std::ranges::count(own, era) > 0; });
    return text::join(names_of(lacking), ", ");
  };
  std::vector<Era> of_data;
  for (const Process& process : analysis.processes) {
    if (process.kind == SampleKind::data) {
      add_eras(of_data, process.eras());
    } else if (const std::string lacking = lacking_in(process.eras()); !lacking.empty()) {
      warnings.add(process.name, fmt::format("it has no sample for {}, and counts as nothing there. Samples of several "
                                             "eras are added up if they share a 'group'",
                                             lacking));
    }
  }
  if (const std::string lacking = lacking_in(of_data); !of_data.empty() && !lacking.empty())
    warnings.add(fmt::format("there are no data of {}, so there are no observed limits; choose with --era", lacking));
}

void warn_about_stand_ins(const Analysis& analysis, Remarks& warnings) {
  for (const Process& process : analysis.samples) {
    const SampleResult& member = *process.samples().front();
    if (!member.sample.stand_in) continue;
    const StandIn& stand_in = *member.sample.stand_in;
    const auto nominal = std::ranges::find(analysis.samples, stand_in.of, &Process::name);
    if (nominal == analysis.samples.end()) {
      warnings.add(process.name, fmt::format("it stands in for {}, which this result lacks", stand_in.of));
    } else if (whole_weight(member).sum == 0) {
      warnings.add(process.name,
                   fmt::format("it has no weight, so {} lacks the error {}", stand_in.of, stand_in.source));
    } else if (nominal->normalised() != process.normalised()) {
      warnings.add(process.name,
                   fmt::format("only one of it and {} has a cross section, so both get the same total", stand_in.of));
    }
  }
}

void warn_about_scans(const Result& result, Remarks& warnings) {
  std::string last;
  for (const SampleResult& member : result.samples) {
    if (!member.sample.is_model() || std::exchange(last, member.sample.part->whole) == member.sample.part->whole)
      continue;
    if (std::ranges::any_of(member.files, &FileResult::is_bad))
      warnings.add(last, "the scan lacks any point that only the files that were left out have");
  }
}

void warn_about_histograms(const Analysis& analysis, const Process& process, std::size_t region, Remarks& warnings) {
  const Flow& flow = analysis.regions()[region];
  std::vector<std::string> lacking;
  for (std::size_t plot = 0; plot < flow.plots.size(); ++plot) {
    if (!process.transfers().front()->fills(region, plot)) lacking.push_back(flow.plots[plot].name);
  }
  if (lacking.empty()) return;
  warnings.add(process.name, fmt::format("it is missing from the histogram {} of {}, which is not filled after the "
                                         "last step of both that region and its source",
                                         some_of(lacking), flow.name));
}

/// An estimate is taken as independent of the counts in its own region, and of the estimates for other regions.
void warn_of_shared_events(const Analysis& analysis, const Transfer& transfer, Remarks& warnings) {
  const std::vector<std::size_t> inputs = transfer.regions.inputs();
  std::vector<std::string> pairs;
  const auto check = [&](std::size_t one, std::size_t other) {
    if (sample_in_both(analysis.result, one, other) != nullptr)
      pairs.push_back(analysis.regions()[one].name + " and " + analysis.regions()[other].name);
  };
  for (std::size_t region = 0; region < analysis.regions().size(); ++region) {
    if (const std::optional<std::size_t> source = transfer.regions.sources[region]) check(*source, region);
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) check(inputs[j], inputs[i]);
  }
  if (pairs.empty()) return;
  warnings.add(transfer.sample.name,
               fmt::format("its regions share events ({}), but their statistical errors are taken as independent",
                           some_of(pairs, 3)));
}

void warn_about_background_from_data(const Analysis& analysis, const Process& process, Remarks& warnings) {
  const Transfer& transfer = *process.transfers().front();
  warn_of_shared_events(analysis, transfer, warnings);
  if (!analysis.assumptions.luminosity)
    return warnings.add(process.name, "it needs the luminosity of the data; give --lumi");
  if (!process.normalised()) {
    return warnings.add(process.name,
                        is_defined(transfer.factor)
                            ? "a sample that is subtracted has no cross section, so it is not known"
                            : "a region of its transfer factor has no data beyond the simulation, so it is not known");
  }
  std::vector<std::string> negative;
  for (std::size_t region = 0; region < analysis.regions().size(); ++region) {
    if (!transfer.regions.sources[region]) continue;
    warn_about_histograms(analysis, process, region, warnings);
    if (process.amount(analysis.end_of(region)).value < 0) negative.push_back(analysis.regions()[region].name);
  }
  if (negative.empty()) return;
  warnings.add(process.name, fmt::format("it is negative in {}, as the simulation exceeds the data that it is taken "
                                         "from. It is left so, and lowers the total background",
                                         some_of(negative)));
}

}  // namespace

std::string name_with_traits(const Sample& sample) {
  std::vector<std::string> traits;
  if (const std::optional<StandIn>& stand_in = sample.stand_in) {
    traits.push_back(fmt::format("{}_{} of {}", stand_in->source, stand_in->is_down ? "down" : "up", stand_in->of));
  } else if (sample.kind != SampleKind::unspecified) {
    traits.emplace_back(describe(sample.kind));
  }
  if (!sample.group.empty()) traits.push_back("in " + sample.group);
  if (!sample.eras.empty()) traits.push_back(text::join(names_of(sample.eras), " + "));
  return traits.empty() ? sample.name : fmt::format("{} ({})", sample.name, text::join(traits, ", "));
}

std::string split_note(const SampleResult& member) {
  if (!member.sample.is_category()) return "";
  const SplitPart& part = *member.sample.part;
  const auto own = std::ranges::find(part.categories, part.name, &Settings::value_type::first);
  const bool has_condition = own != part.categories.end() && own->second != SplitPart::rest;
  return fmt::format("{} of the {} of {}, those {}.", member.all().events, counted(read_tally(member).events, "event"),
                     part.whole, has_condition ? "with " + own->second : "that no other category takes");
}

std::string era_note(const Analysis& analysis) {
  if (analysis.eras.empty()) return "";
  std::vector<std::string> parts;
  for (const Era& era : analysis.eras)
    parts.push_back(fmt::format("{} in {}", describe_luminosity(era.luminosity), era.name));
  const double own = total_luminosity(analysis.eras);
  const double assumed = analysis.assumptions.luminosity.value_or(own);
  if (is_same_luminosity(assumed, own))
    return fmt::format("Luminosity {}, from the sample list: {}.", describe_luminosity(own), text::join(parts, ", "));
  return fmt::format("Luminosity {}, from the command line. It scales each era by {:.4g}, from {}.",
                     describe_luminosity(assumed), assumed / own, text::join(parts, ", "));
}

void add_notes_on_backgrounds_from_data(const Analysis& analysis, Remarks& notes) {
  for (const Process& process : analysis.from_data) {
    const Transfer& transfer = *process.transfers().front();
    const FromData& given = *transfer.sample.from_data;
    notes.add(name_with_traits(transfer.sample),
              fmt::format("in {}, it is the data of {}{}{}.", text::join(given.for_regions, ", "),
                          text::join(given.from_regions, ", "),
                          given.subtracted.empty() ? "" : " less " + text::join(given.subtracted, ", "),
                          factor_in_words(transfer)));
  }
  if (analysis.from_data.empty()) return;
  notes.add(
      "A background from data is known only in the last row and the histograms of the regions that it is estimated "
      "for. Everywhere else, the total background lacks it.");
}

void add_warnings_about_list(const Analysis& analysis, Remarks& warnings) {
  warn_of_missing_eras(analysis, warnings);
  if (analysis.result.shard.count > 1) return;
  warn_about_stand_ins(analysis, warnings);
  warn_about_scans(analysis.result, warnings);
  for (const Process& process : analysis.from_data) warn_about_background_from_data(analysis, process, warnings);
}

}  // namespace cutflow::tables
