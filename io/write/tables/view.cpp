#include "cutflow/io/write/tables/view.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace cutflow::tables {
namespace {

const Process* process_named(const Analysis& analysis, const std::string& name) {
  for (const std::vector<Process>* list : {&analysis.processes, &analysis.samples, &analysis.from_data}) {
    const auto found = std::ranges::find(*list, name, &Process::name);
    if (found != list->end()) return &*found;
  }
  return &*analysis.background;
}

std::vector<const Process*> chosen_processes(const Analysis& analysis, const Choice& choice) {
  if (choice.samples.empty()) return analysis.columns();
  std::vector<Sample> samples = analysis.result.from_data;
  for (const SampleResult& member : analysis.result.samples) samples.push_back(member.sample);
  std::vector<const Process*> chosen;
  for (const std::string& name : chosen_samples(choice, samples)) chosen.push_back(process_named(analysis, name));
  return chosen;
}

bool is_signal(const Process* process) { return process->kind == SampleKind::signal; }

}  // namespace

View::View(const Analysis& whole, Choice chosen)
    : analysis(whole),
      choice(std::move(chosen)),
      regions(chosen_regions(choice, whole.regions())),
      processes(chosen_processes(whole, choice)) {}

bool View::has_many_signals() const {
  return std::cmp_greater(std::ranges::count_if(processes, is_signal), most_signal_columns);
}

std::vector<const Process*> View::side_by_side() const {
  std::vector<const Process*> columns = processes;
  if (has_many_signals()) std::erase_if(columns, is_signal);
  return columns;
}

std::vector<const Process*> View::signals() const {
  std::vector<const Process*> found;
  if (analysis.background) std::ranges::copy_if(processes, std::back_inserter(found), is_signal);
  return found;
}

std::vector<const SignalLimits*> View::signal_limits() const {
  const std::vector<SignalLimits>& all = analysis.exclusion.signals;
  std::vector<const SignalLimits*> found;
  for (const Process* process : processes) {
    const auto limits = std::ranges::find(all, process, &SignalLimits::signal);
    if (limits != all.end()) found.push_back(&*limits);
  }
  return found;
}

std::vector<const Process*> View::samples() const {
  std::set<const SampleResult*> members;
  for (const Process* process : processes) {
    if (!is_total(*process)) members.insert(process->samples().begin(), process->samples().end());
  }
  std::vector<const Process*> found;
  for (const Process& sample : analysis.samples) {
    if (members.contains(sample.samples().front())) found.push_back(&sample);
  }
  return found;
}

std::vector<Place> View::places() const {
  std::vector<Place> chosen = analysis.places();
  std::erase_if(chosen, [&](const Place& place) { return std::ranges::count(regions, place.region) == 0; });
  return chosen;
}

}  // namespace cutflow::tables
