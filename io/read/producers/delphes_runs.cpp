#include "cutflow/io/read/producers/delphes_runs.hpp"

#include <fmt/format.h>

#include <numeric>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/madgraph_run.hpp"
#include "cutflow/io/read/producers/nominal_weight.hpp"

namespace cutflow::producers {
namespace {

using columnar::has_branch;
using columnar::values_of;

/// Entries to sample: enough that matching has vetoed some, and few enough that seven digits show the steps of a sum.
constexpr std::uint64_t early_entries = 300;
constexpr std::size_t most_generator_runs = 10'000;

std::string listed_weight(std::size_t place) { return fmt::format("Weight.Weight[{}]", place); }

}  // namespace

DelphesRuns::DelphesRuns(const root::Tree& tree, const ReadOptions& options)
    : tree_(tree),
      options_(options.tree),
      folder_(tree.storage()->name()),
      from_lhe_(!has_branch(tree, "Event.MPI")),
      early_(early_events(0, tree.entries())) {
  const std::size_t count = early_.empty() ? 0 : early_.front().weights.size();
  if (count > 1) names_ = MadGraphRun::around(tree.storage()->name()).weight_names();
  has_own_names_ = count > 1 && names_.size() == count;
  if (!has_own_names_) names_.clear();
  while (names_.size() < count) names_.push_back(listed_weight(names_.size()));
  find_nominal();
}

std::vector<EarlyEvent> DelphesRuns::early_events(std::uint64_t first, std::uint64_t end) const {
  end = std::min(end, first + early_entries);
  if (from_lhe_ || first == end || !has_branch(tree_, "Event.Weight")) return {};
  std::vector<EarlyEvent> events(end - first);
  const auto fill = [&](const std::string& branch, const auto& take) {
    if (!has_branch(tree_, branch)) return;
    const root::Values<double> values = values_of(tree_, branch, first, end);
    for (std::size_t i = 0; i < events.size() && i + 1 < values.offsets.size(); ++i) {
      if (values.size(i) > 0) take(events[i], std::span<const double>(&values[i][0], values.size(i)));
    }
  };
  const auto take_weights = [](EarlyEvent& event, auto values) { event.weights.assign(values.begin(), values.end()); };
  fill("Event.Weight", take_weights);  // An old file has no list.
  fill("Weight.Weight", take_weights);
  fill("Event.CrossSection", [](EarlyEvent& event, auto values) { event.pb = values[0]; });
  fill("Event.Number", [](EarlyEvent& event, auto values) {
    event.number = values[0] > 0 && values[0] < 0x1p53 ? static_cast<std::uint64_t>(values[0]) : 0;
  });
  return events;
}

void DelphesRuns::find_nominal() {
  if (names_.empty()) return;
  if (has_own_names_) {
    nominal_ = nominal_among(names_, folder_.cards().merging_scale());
    const RunningSumFit fit = fit_running_sum(early_, nominal_.place);
    has_running_sum_ = merging_scale_of(names_[nominal_.place]) ? !fit.contradicted : fit.holds();
    return;
  }
  // Only the nominal weights follow a running sum, and those of the matching are 0 for some events.
  std::optional<RunningSumFit> best;
  for (std::size_t place = 0; place < names_.size(); ++place) {
    RunningSumFit fit = fit_running_sum(early_, place);
    if (!fit.holds()) continue;
    if (!best || (best->vetoed.empty() && !fit.vetoed.empty())) {
      best = std::move(fit);
      nominal_.place = place;
    } else if (!fit.vetoed.empty() && fit.vetoed != best->vetoed) {
      rivals_.push_back(place);
    }
  }
  has_running_sum_ = best.has_value();
  if (best) {
    // The central merging scale is the first weight of all, unless they are sorted by name.
    nominal_.certain = rivals_.empty() || nominal_.place == 0;
    return;
  }
  // DelphesPythia8 asks Pythia for the nominal weight, and leaves a negative number as the cross section.
  if (early_.front().pb < 0) return;
  for (std::size_t place = 1; place < names_.size(); ++place) {
    const auto differs = [&](const EarlyEvent& event) {
      return place < event.weights.size() && event.weights[place] != event.weights[0];
    };
    if (std::ranges::any_of(early_, differs)) rivals_.push_back(place);
  }
  nominal_.certain = rivals_.empty();
}

std::string DelphesRuns::branch_for(const std::string& name) const {
  const auto found = std::ranges::find(names_, name);
  return found == names_.end() ? name : listed_weight(static_cast<std::size_t>(found - names_.begin()));
}

void DelphesRuns::choose_weight(columnar::Mapping& mapping) {
  const std::vector<std::string> weights = mapping.weights.value_or(std::vector<std::string>());
  knows_weight_ = weights.empty() || !options_.mean_weights.empty();
  if (weights.size() != 1 || knows_weight_) return;
  const bool is_chosen = !options_.weight.empty();
  if (weights.front() == "Event.Weight") used_ = is_chosen ? 0 : nominal_.place;
  for (std::size_t place = 0; place < names_.size(); ++place) {
    if (weights.front() == listed_weight(place)) used_ = place;
  }
  if (!used_) return;
  if (*used_ != 0) mapping.weights = {{listed_weight(*used_)}};
  // The user's weight becomes nominal if the file leaves that open, or if it follows the running sum.
  const bool follows = has_running_sum_ && fit_running_sum(early_, *used_).holds();
  if (is_chosen && (!nominal_.certain || follows)) nominal_ = {*used_};
  knows_weight_ = *used_ == nominal_.place;
}

void DelphesRuns::account_for_weights(FileDescription& description) const {
  if (!used_) return;
  const std::string& file = tree_.storage()->name();
  const std::string branch = *used_ == 0 ? "Event.Weight" : listed_weight(*used_);
  const std::string name = has_own_names_ ? ", which the HepMC file names " + text::quoted(names_[*used_]) : "";
  description.enter({AccountEntry::Kind::weight, {branch}, true, "the event's weight" + name}, file, options_);
  if (*used_ != 0) {
    description.enter({AccountEntry::Kind::weight, {"Event.Weight"}, false, "it is only the first of the list"}, file,
                      options_);
    description.notes.push_back(fmt::format("An event's weight is {}{}{}.", branch, name,
                                            has_running_sum_ && knows_weight_ && options_.weight.empty()
                                                ? ", the nominal one after any jet matching"
                                                : ""));
  }
  if (has_own_names_) {
    return account_for_other_weights(names_, std::vector{*used_}, nominal_.certain, file, options_, description);
  }
  if (names_.size() < 2) return;
  AccountEntry list{
      AccountEntry::Kind::weight, {"Weight.Weight"}, false, "a card's variations can use the others of this list"};
  if (!nominal_.certain) {
    list.remark = fmt::format(
        "Delphes keeps no names for the {} weights of this list, so it is only a guess that {} is {}, which --weight "
        "'{}' confirms",
        names_.size(), branch, has_running_sum_ ? "at the central scale of the jet matching" : "the nominal one",
        branch);
    list.remedy = fmt::format("--weight '{}'", listed_weight(rivals_.front()));
  }
  description.enter(std::move(list), file, options_);
}

std::vector<GeneratorRun> DelphesRuns::find(std::size_t jobs, bool weighted, FileDescription& description) {
  if (tree_.entries() == 0) return {{}};
  if (weighted) account_for_weights(description);
  std::vector<std::uint64_t> starts = starts_of_runs(jobs > 1);
  std::vector<GeneratorRun> runs;
  if (weighted && !knows_weight_) {
    doubt(
        "the cross section that Delphes stores is that of the nominal weight, so that of the chosen one must be given");
    starts.clear();
  } else if (starts.size() > most_generator_runs) {
    doubt("the event numbers are not in order, so the generator's last estimate of the cross section is not known");
    starts.clear();
  }
  for (std::size_t i = 0; i < starts.size(); ++i) {
    const std::uint64_t end = i + 1 < starts.size() ? starts[i + 1] : tree_.entries();
    runs.push_back({starts[i], declaration_of(starts[i], end, weighted)});
  }
  if (!runs.empty() && jobs > runs.size() && runs.back().declared.source != CrossSectionSource::unknown) {
    doubt(
        fmt::format("a file was joined from {} jobs, but its event numbers show {}, so the cross section holds only "
                    "if all are of one process",
                    jobs, runs.size() == 1 ? "one run" : fmt::format("{} runs", runs.size())));
  }
  if (runs.empty()) runs.emplace_back();
  const Declaration& first = runs.front().declared;
  const bool is_sum = first.source == CrossSectionSource::running_sum;
  const bool is_stored = is_sum || first.source == CrossSectionSource::banner;
  if (has_branch(tree_, "Event.CrossSection")) {
    description.account.push_back({AccountEntry::Kind::cross_section,
                                   {"Event.CrossSection"},
                                   is_stored,
                                   is_sum      ? "a running sum, whose steps give the weights their unit"
                                   : is_stored ? "the last of each run of the generator"
                                               : "it holds none that goes with the weight"});
  }
  std::ranges::copy(doubts_, std::back_inserter(description.cross_section_warnings));
  // A side file is about the nominal weight.
  if (weighted ? !knows_weight_ : has_running_sum_) return runs;
  folder_.find_cross_section({.merging_scale = has_own_names_ ? merging_scale_of(names_[nominal_.place]) : std::nullopt,
                              .mean_over_scales = !options_.mean_weights.empty(),
                              .has_running_sum = is_sum,
                              .ceiling_pb = is_stored && !is_sum ? std::optional(first.pb) : std::nullopt},
                             options_, description);
  return runs;
}

void DelphesRuns::doubt(const std::string& warning) {
  if (std::ranges::count(doubts_, warning) == 0) doubts_.push_back(warning);
}

/// A run starts where the event number falls. The parts of an NLO event share their number.
std::vector<std::uint64_t> DelphesRuns::starts_of_runs(bool joined) const {
  std::vector<std::uint64_t> starts{0};
  if (!has_branch(tree_, "Event.Number")) return starts;
  double last = undefined;
  columnar::scan(tree_, "Event.Number", tree_.entries(), [&](std::uint64_t first, const root::Values<double>& numbers) {
    for (std::size_t i = 0; i + 1 < numbers.offsets.size(); ++i) {
      const double number = numbers.size(i) == 1 ? numbers[i][0] : last;
      const bool after_lone_event = joined && number == last && starts.back() + 1 == first + i;
      if (number < last || after_lone_event) starts.push_back(first + i);
      last = number;
    }
    return starts.size() > most_generator_runs;
  });
  return starts;
}

double DelphesRuns::value_at(const std::string& branch, std::uint64_t entry) const {
  if (!has_branch(tree_, branch)) return undefined;
  const UnsetVector<double> values = values_of(tree_, branch, entry, entry + 1).numbers;
  return values.size() == 1 ? values[0] : undefined;
}

std::optional<Declaration> DelphesRuns::running_sum_of(std::uint64_t first, std::uint64_t end) const {
  const std::vector<EarlyEvent> events = early_events(first, end);
  const RunningSumFit fit = fit_running_sum(events, nominal_.place);
  const std::vector<EarlyEvent> last = early_events(end - 1, end);
  if (fit.contradicted || last.empty() || (fit.steps == 0 && fit.vetoed.empty())) return std::nullopt;
  Declaration declared{.source = CrossSectionSource::running_sum, .pb = last.front().pb};
  declared.running = {events.front().number, last.front().number, events.front().pb, 0,
                      fit.steps > 0 ? fit.weight_per_pb : undefined};
  // Delphes does not record that its input was cut off. Without matching, the count of events shows it.
  const bool is_matched = !fit.vetoed.empty() || !folder_.cards().matching.empty() ||
                          (has_own_names_ && merging_scale_of(names_[nominal_.place]) > 0);
  const EarlyEvent& opening = events.front();
  for (std::size_t place = 0; place < opening.weights.size() && !is_matched && opening.number == 0; ++place) {
    if (!fit_running_sum(events, place).holds()) continue;
    declared.generated = std::max(declared.generated, events_of_job(opening.weights[place], opening.pb));
  }
  return declared;
}

Declaration DelphesRuns::declaration_of(std::uint64_t first, std::uint64_t end, bool weighted) {
  if (has_running_sum_ && weighted) {
    if (const std::optional<Declaration> sum = running_sum_of(first, end)) return *sum;
  }
  // The generator refines its estimate from event to event. DelphesLHEF writes 1 where the LHE file gives none.
  const double pb = value_at("Event.CrossSection", end - 1);
  if (pb > 0 && pb < size_limits::magnitude && !(from_lhe_ && pb == 1)) {
    const double error = value_at("Event.CrossSectionError", end - 1);
    return {CrossSectionSource::banner, pb, error > 0 && error < size_limits::magnitude ? error : undefined};
  }
  if (first == 0 && end == tree_.entries()) {
    const RunBanner beside(MadGraphRun::around(tree_.storage()->name()).banner);
    if (beside.cross_section) return *beside.cross_section;
  }
  return weighted && has_branch(tree_, "Event.Weight") ? mean_of_weights(first, end, pb) : Declaration{};
}

Declaration DelphesRuns::mean_of_weights(std::uint64_t first, std::uint64_t end, double stored_pb) {
  const UnsetVector<double> weights = values_of(tree_, "Event.Weight", first, std::min(end, first + 1000)).numbers;
  if (std::ranges::all_of(weights, [](double weight) { return weight == 0 || std::abs(weight) == 1; })) return {};
  // DelphesPythia8 leaves the bytes with which ROOT fills a new object, a negative number, and 9999 is Pythia's code
  // for events that it took from an LHE file.
  if (!from_lhe_ && !(stored_pb < 0 && value_at("Event.ProcessID", first) == 9999)) {
    doubt("the Delphes file stores no cross section, and its weights have no unit; give the generator's figure");
    return {};
  }
  doubt(
      "the cross section is the mean of the LHE weights, which holds for IDWTUP = 4 or MadGraph's 'event_norm = "
      "average', if no jet matching removed events; Delphes does not record that, so compare with the generator's "
      "figure");
  if (first == 0) return {CrossSectionSource::weight_mean};
  // A value marks the start of a new run.
  return {CrossSectionSource::weight_mean,
          std::accumulate(weights.begin(), weights.end(), 0.0) / static_cast<double>(weights.size())};
}

}  // namespace cutflow::producers
