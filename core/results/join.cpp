#include "cutflow/core/results/join.hpp"

#include <fmt/format.h>

#include <set>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

/// Why a sample cannot stand beside another, in words that follow "it". Empty if it can.
std::string clash_between(const Sample& added, const Sample& known) {
  if (!added.unique_by.empty() && !known.unique_by.empty() && (added.eras.empty() || added.eras == known.eras)) {
    return fmt::format("has the data {}, whose duplicates of {} can only be found if both are in one run",
                       text::quoted(added.name), text::quoted(known.name));
  }
  if (!added.group.empty() && added.group == known.group && added.kind != known.kind)
    return fmt::format("has samples of another kind in the group {}", text::quoted(added.group));
  if (!added.group.empty() && added.group == known.group && added.free_factor != known.free_factor)
    return fmt::format("disagrees on 'free' in the group {}", text::quoted(added.group));
  const bool names_group = added.name == known.group && added.group != known.group;
  if (names_group || (added.group == known.name && added.group != known.group))
    return fmt::format("would make {} both a sample and a group", text::quoted(names_group ? added.name : known.name));
  return {};
}

/// Why the samples of a run cannot be added to a result, in words that follow "it". Empty if they can.
std::string obstacle_to_joining(const Result& run, const Result& total) {
  if (const std::string_view how = how_run_otherwise(run, total); !how.empty()) return fmt::format("is {}", how);
  if (!same_layout(run.samples.front(), total.samples.front()))
    return "has other steps, bins or tables (--n-minus-one, --distributions or --report)";
  for (const SampleResult& added : run.samples) {
    for (const SampleResult& known : total.samples) {
      if (!same_scan(added, known)) return "is from a run with another --scan";
      if (std::string clash = clash_between(added.sample, known.sample); !clash.empty()) return clash;
    }
  }
  return {};
}

/// Runs of different eras of one list each have the background for their own era.
void add_background_from_data(std::vector<Sample>& known, const Sample& added, const std::string& run) {
  const auto found = std::ranges::find(known, added.name, &Sample::name);
  if (found == known.end()) return known.push_back(added);
  Sample widened = added;
  add_eras(widened.eras, found->eras);
  add_eras(found->eras, added.eras);
  if (!same_description(widened, *found))
    throw UserError(fmt::format("{} defines the background {} in another way", run, text::quoted(added.name)));
}

/// A list of several eras makes one group of ttbar_2017 and ttbar_2018, and a list of one era has not done so.
void group_over_eras(std::span<Result> runs) {
  std::vector<Era> eras;
  for (const Result& run : runs) add_eras(eras, eras_of(run));
  if (runs.size() < 2 || eras.size() < 2) return;
  const auto group = [](Sample& sample) {
    if (sample.group.empty() && !sample.eras.empty() && !sample.part && !sample.stand_in)
      sample.group = implied_group_of(sample);
  };
  for (Result& run : runs) {
    for (SampleResult& member : run.samples) group(member.sample);
    std::ranges::for_each(run.from_data, group);
  }
}

/// A variation of a background from data is filled only in the samples of a run whose list has that background.
void check_all_are_varied(const Sample& background, std::span<const SampleResult> samples) {
  const auto is_for_it = [&](const Variation& one) { return std::ranges::count(one.only_in, background.name) > 0; };
  std::set<std::string> sources;
  for (const SampleResult& member : samples) {
    for (const Variation& variation : member.variations) {
      if (is_for_it(variation)) sources.insert(variation.source);
    }
  }
  for (const SampleResult& member : samples) {
    if (!background.is_made_of(member.sample) || member.all().events == 0) continue;
    for (const std::string& source : sources) {
      const auto serves = [&](const Variation& one) {
        return one.source == source && (one.only_in.empty() || is_for_it(one));
      };
      if (std::ranges::any_of(member.variations, serves)) continue;
      throw UserError(
          fmt::format("the background {0} is made in part of {1}, which was run without its variation {2}. Run {1} "
                      "with {0} in its sample list.",
                      text::quoted(background.name), text::quoted(member.sample.name), text::quoted(source)));
    }
  }
}

}  // namespace

void Joiner::add(Result result, const std::string& name) {
  std::size_t run = runs_.size();
  for (const SampleResult& member : result.samples) {
    if (const auto known = run_of_sample_.find(member.sample.name); known != run_of_sample_.end()) run = known->second;
  }
  if (run == runs_.size()) runs_.push_back({name});
  for (const SampleResult& member : result.samples) run_of_sample_.emplace(member.sample.name, run);
  runs_[run].shards.add(std::move(result), name);
}

Result Joiner::finish() && {
  const auto whole = [&](Run& run) {
    try {
      return std::move(run.shards).finish();
    } catch (const UserError& error) {
      if (runs_.size() == 1) throw;
      const Run& other = runs_[&run == runs_.data() ? 1 : 0];
      throw UserError(fmt::format("{} is from other event files or samples than {}. Of the run of {}, {}", other.name,
                                  run.name, run.name, error.what()));
    }
  };
  std::vector<Result> results;
  std::ranges::transform(runs_, std::back_inserter(results), whole);
  group_over_eras(results);
  Result total = std::move(results.front());
  for (std::size_t place = 1; place < runs_.size(); ++place) {
    const Run& run = runs_[place];
    Result& more = results[place];
    if (const std::string obstacle = obstacle_to_joining(more, total); !obstacle.empty())
      throw UserError(fmt::format("{} does not belong with {}: it {}", run.name, runs_.front().name, obstacle));
    std::ranges::move(more.samples, std::back_inserter(total.samples));
    for (const Sample& background : more.from_data) add_background_from_data(total.from_data, background, run.name);
  }
  if (runs_.size() == 1) return total;
  for (const Sample& background : total.from_data) check_all_are_varied(background, total.samples);
  return total;
}

}  // namespace cutflow
