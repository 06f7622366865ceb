#include "cutflow/io/write/recast/recast_notes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/recast/recast_tables.hpp"
#include "cutflow/io/write/tables/limit_cells.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

using Lines = std::vector<std::string>;

/// Below this many effective events, r is uncertain by more than a fifth.
constexpr double few_simulated_events = 25;

/// The r of the verdict: the observed one, or in a projection the expected one.
double deciding_r(const Finding& finding) {
  const SignalTest test = finding.test();
  return is_defined(test.r) ? test.r : test.r_expected;
}

double yield_of_one_event(const Finding& finding) {
  const Figures all = finding.signal->at({});
  return all.yield.value / static_cast<double>(all.events);
}

std::string r_in_words(double r) {
  const Cell cell = r_cell(r);
  return (cell.numeric ? "= " : "") + cell.joined();
}

std::string place_of(const Finding& finding, std::size_t test) {
  const std::string& title = finding.search->result.card_title;
  return fmt::format("the {} {} of {}{}", test < finding.limits->regions.size() ? "region" : "fit",
                     test_name(*finding.analysis, test), finding.search->name, title.empty() ? "" : " (" + title + ')');
}

std::string verdict_from(const Finding& finding) {
  const std::string& name = finding.signal->name;
  const SignalTest test = finding.test();
  const std::optional<std::size_t> best = finding.best();
  if (!best && is_defined(test.r_expected))
    return fmt::format("{} is not excluded: none of its simulated events is left in a signal region.", name);
  if (!best) return fmt::format("No verdict on {}: {}.", name, obstacle_to(finding));
  const std::string verdict =
      is_defined(test.r) ? fmt::format("{} is {}excluded at 95 % CL: r {} (expected {})", name,
                                       test.r >= 1 ? "" : "not ", r_in_words(test.r), r_cell(test.r_expected).joined())
                         : fmt::format("{} is {}expected to be excluded at 95 % CL: expected r {}", name,
                                       test.r_expected >= 1 ? "" : "not ", r_in_words(test.r_expected));
  const bool is_doubtful = is_rough(finding.analysis->exclusion, *finding.limits, *best);
  return fmt::format("{} in {}, which has the best expected limit.{}", verdict, place_of(finding, *best),
                     is_doubtful ? " So small a background makes this rough." : "");
}

std::string verdict_on_signals(const RecastAnalysis& recast) {
  const auto count = [&](double SignalTest::*figure, double least) {
    return std::ranges::count_if(recast.signals,
                                 [&](const std::vector<Finding>& all) { return all.front().test().*figure >= least; });
  };
  const auto expected = count(&SignalTest::r_expected, 1);
  if (count(&SignalTest::r, 0) == 0)
    return fmt::format("{} of {} signals are expected to be excluded at 95 % CL.", expected, recast.signals.size());
  return fmt::format("{} of {} signals are excluded at 95 % CL, where {} were expected.", count(&SignalTest::r, 1),
                     recast.signals.size(), expected);
}

std::string few_events_in_words(const Finding& finding) {
  const std::string& name = finding.signal->name;
  if (!finding.best()) {
    return fmt::format(
        "{}: the verdict rests on too few simulated events: none is left, but one alone stands for {} "
        "real ones; simulate more",
        name, Cell::number(yield_of_one_event(finding), 2).joined());
  }
  return fmt::format("{}: the verdict rests on only {}, so r is uncertain by {:.0f} %; simulate more", name,
                     counted(rounded_events(finding), "simulated event"), 100 / std::sqrt(finding.simulated_events()));
}

void warn_about_few_events(const RecastAnalysis& recast, Lines& warnings) {
  Lines names, sentences;
  for (const std::vector<Finding>& findings : recast.signals) {
    if (!rests_on_few_events(findings.front())) continue;
    names.push_back(findings.front().signal->name);
    sentences.push_back(few_events_in_words(findings.front()));
  }
  if (names.size() > most_signal_columns)
    sentences = {fmt::format("few simulated events decide the verdicts on {}; simulate more", some_of(names))};
  std::ranges::copy(sentences, std::back_inserter(warnings));
}

/// What every search says is said once. With `own_too`, the rest follows the name of its search.
Lines over_searches(const RecastAnalysis& recast, bool own_too, const std::function<Lines(const Analysis&)>& say) {
  std::vector<Lines> each;
  for (const Analysis& search : recast.searches) each.push_back(say(search));
  Lines all;
  for (std::size_t search = 0; search < each.size(); ++search) {
    for (const std::string& sentence : each[search]) {
      const auto has_it = [&](const Lines& others) { return std::ranges::count(others, sentence) > 0; };
      if (std::ranges::all_of(each, has_it)) {
        if (search == 0) all.push_back(sentence);
      } else if (own_too) {
        all.push_back(recast.recast.searches[search].name + ": " + sentence);
      }
    }
  }
  return all;
}

std::string note_on_detectors(const Recast& recast) {
  if (recast.skips_detectors) {
    const std::string lacks =
        fmt::format(" That detector lacks {}, so the searches' defaults stand in.", fmt::join(recast.lacking, ", "));
    return "The events have been through a detector already, so the searches' own are left out. The validation does "
           "not cover that." +
           (recast.lacking.empty() ? "" : lacks);
  }
  std::set<std::string> detectors;
  for (const SearchResult& search : recast.searches) detectors.insert(search.result.detector.name);
  detectors.erase("");
  return detectors.empty() ? "" : fmt::format("The objects are those of {}.", fmt::join(detectors, " and "));
}

/// Readers are tempted to take the largest observed r.
void note_other_exclusions(const RecastAnalysis& recast, Lines& notes) {
  for (const std::vector<Finding>& findings : recast.signals) {
    const auto other = std::ranges::find_if(findings, [](const Finding& one) { return one.test().r >= 1; });
    if (other == findings.begin() || other == findings.end() || recast.signals.size() > most_signal_columns) continue;
    notes.push_back(
        fmt::format("{}: {} has r above 1, but is expected to do worse. A search that is chosen by its "
                    "observed limit gives no 95 % CL.",
                    other->signal->name, other->search->name));
  }
}

}  // namespace

std::string_view obstacle_to(const Finding& finding) {
  if (finding.analysis->result.shard.count > 1) return "only a shard";
  if (!finding.signal->normalised()) return "no cross section";
  return finding.limits == nullptr ? "no counts" : no_verdict(finding.analysis->exclusion, *finding.limits);
}

std::uint64_t rounded_events(const Finding& finding) {
  return static_cast<std::uint64_t>(std::llround(std::min(finding.simulated_events(), 1e15)));
}

bool rests_on_few_events(const Finding& finding) {
  const double r = deciding_r(finding);
  if (!is_defined(r)) return false;
  // Where none is left, three may well have been expected, and no region excludes fewer than three real events.
  if (!finding.best()) return yield_of_one_event(finding) >= 1;
  const double events = finding.simulated_events();
  return events < few_simulated_events || std::abs(r - 1) < 2 * r / std::sqrt(events);
}

std::string recast_title(const Recast& recast) {
  const std::size_t count = recast.searches.size();
  const std::optional<double> energy = recast.any_result().card_energy;
  return fmt::format("{} search{}{}", count, count == 1 ? "" : "es", energy ? " at " + describe_energy(*energy) : "");
}

std::vector<std::string> verdicts_on(const RecastAnalysis& recast) {
  if (recast.recast.any_result().shard.count > 1) return {};
  if (recast.signals.size() > most_signal_columns) return {verdict_on_signals(recast)};
  Lines verdicts;
  for (const std::vector<Finding>& findings : recast.signals) verdicts.push_back(verdict_from(findings.front()));
  return verdicts;
}

std::vector<std::string> warnings_about(const RecastAnalysis& recast) {
  Lines warnings(recast.recast.warnings.begin(), recast.recast.warnings.end());
  for (const auto& [name, cause] : recast.recast.left_out)
    warnings.push_back(fmt::format("{} is left out: {}", name, cause));
  const auto of_search = [](const Analysis& search) { return warnings_about(search, /*brief=*/true); };
  std::ranges::copy(over_searches(recast, /*own_too=*/true, of_search), std::back_inserter(warnings));
  warn_about_few_events(recast, warnings);
  return warnings;
}

std::vector<std::string> notes_on(const RecastAnalysis& recast) {
  Lines notes{
      "r is the signal over its 95 % CL limit, and excludes from 1 up. The limit is on the cross section. MC events is "
      "the effective number of simulated events behind r.",
      std::string(validation_note), note_on_detectors(recast.recast)};
  const auto of_search = [](const Analysis& search) { return notes_on_samples(search, /*brief=*/true); };
  const std::string& detector = recast.recast.any_result().detector.name;
  const auto is_new = [&](const std::string& note) {
    return detector.empty() || note.find("detector " + detector) == std::string::npos;
  };
  std::ranges::copy_if(over_searches(recast, /*own_too=*/false, of_search), std::back_inserter(notes), is_new);
  std::erase(notes, "");
  if (const std::optional<double> luminosity = recast.assumptions.luminosity) {
    notes.push_back(
        fmt::format("Each search is projected to {}: its backgrounds and their errors are scaled, and its "
                    "limits are expected ones only, unless that is its own luminosity.",
                    describe_luminosity(*luminosity)));
  }
  note_other_exclusions(recast, notes);
  return notes;
}

std::vector<std::string> provenance(const Recast& recast, std::size_t most_files) {
  Lines lines = provenance(recast.any_result(), most_files);
  lines.front() = "Made by cutflow " + recast.any_result().version;
  return lines;
}

}  // namespace cutflow::tables
