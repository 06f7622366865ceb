#include "cutflow/io/run/searches.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cutflow/cards/shipped.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/write/json/json_recast.hpp"
#include "cutflow/io/write/tables/choice.hpp"

namespace cutflow {
namespace {

std::optional<std::string> file_of_search(const std::string& name, std::string_view file) {
  return shipped::path_of(fmt::format("searches/{}/{}", name, file));
}

Search shipped_search(const std::string& name) {
  Search search{name, file_of_search(name, "card.yaml").value_or("")};
  if (const auto path = file_of_search(name, "validation.json"))
    search.validation = validation_from(shipped::text_at(*path), *path);
  return search;
}

/// A card that is called card.yaml goes by the name of its folder.
Search own_search(const std::string& path) {
  const std::filesystem::path whole = std::filesystem::absolute(public_name(path)).lexically_normal();
  return {(whole.stem() == "card" ? whole.parent_path().filename() : whole.stem()).string(), path};
}

bool is_same_energy(double a, double b) { return std::abs(a - b) <= 0.005 * b; }

/// The first line of a card's errors, without its place in the card.
std::string first_cause(const std::string& errors) {
  std::string_view line = std::string_view(errors).substr(0, errors.find('\n'));
  const std::size_t end = line.find(": ");
  const bool has_place =
      end != std::string_view::npos && end > 0 && text::is_digit(line[end - 1]) && line.find(':') < end;
  if (has_place) line.remove_prefix(end + 2);
  if (line.ends_with('.')) line.remove_suffix(1);
  return std::string(line);
}

void check_cross_sections(const Result& result) {
  const auto has_one = [](const SampleResult& signal) { return is_defined(signal.cross_section().pb); };
  const auto is_empty = [](const SampleResult& signal) { return signal.all().events == 0; };
  if (result.shard.count > 1 || std::ranges::any_of(result.samples, has_one)) return;
  if (std::ranges::all_of(result.samples, is_empty)) throw UserError("there are no events to recast");
  throw UserError(
      fmt::format("{}: the events come with no cross section, and a limit needs one. Give it, as in --xsec "
                  "17.1fb, or under 'cross_section' in a sample list.",
                  result.samples.front().sample.name));
}

}  // namespace

std::vector<std::string> search_names() {
  std::vector<std::string> names = shipped::names("searches/");
  std::erase_if(names, [](const std::string& name) { return !file_of_search(name, "card.yaml"); });
  return names;
}

std::string path_of_card(const std::string& given) {
  std::error_code unknown;
  const bool is_a_file = std::filesystem::exists(given, unknown) && !std::filesystem::is_directory(given, unknown);
  return is_a_file ? given : file_of_search(given, "card.yaml").value_or(given);
}

std::vector<Search> searches_named(std::span<const std::string> given) {
  const std::vector<std::string> library = search_names();
  std::vector<Search> searches;
  const auto add = [&](Search search) {
    const auto known = std::ranges::find(searches, search.name, &Search::name);
    if (known == searches.end()) return searches.push_back(std::move(search));
    if (known->path != search.path)
      throw UsageError(fmt::format("two searches are called {}; rename one", text::quoted(search.name)));
  };
  for (const std::string& one : given.empty() ? std::span(library) : given) {
    if (one.find('/') != std::string::npos || one.ends_with(".yaml") || one.ends_with(".yml")) {
      add(own_search(one));
    } else {
      for (const std::size_t index : tables::indices_matching({&one, 1}, library, "search"))
        add(shipped_search(library[index]));
    }
  }
  if (searches.empty()) throw UserError("no search ships with this build of cutflow; name a card with --search");
  return searches;
}

std::string energy_mismatch(const LoadedCard& card, std::optional<double> of_events) {
  const std::optional<double> own = card.source.energy;
  if (!own || !of_events || is_same_energy(*of_events, *own)) return "";
  return fmt::format("the events are collisions at {}, but the counts of the search are those at {}",
                     describe_energy(*of_events), describe_energy(*own));
}

Job job_with_energy_check(const RecastJob& recast, std::set<std::string>& doubts) {
  std::set<double> energies;
  for (const LoadedCard& card : recast.cards) {
    if (card.source.energy) energies.insert(*card.source.energy);
  }
  Job job = recast.job;
  job.check_file = [given = recast.energy, energies, &doubts](const LoadedCard& card, const Schema& file) {
    const std::optional<double> own = file.collision_energy(), taken = given ? given : own;
    if (given && own && !is_same_energy(*own, *given)) {
      doubts.insert(fmt::format("the events are collisions at {}, and --energy takes them for ones at {}",
                                describe_energy(*own), describe_energy(*given)));
    }
    if (!taken && energies.size() > 1)
      throw UserError("the events do not tell their collision energy, and the searches differ in it. Give --energy.");
    if (!taken && !energies.empty()) {
      doubts.insert(
          fmt::format("the events do not tell their collision energy, and are taken to be at {}; --energy "
                      "confirms that",
                      describe_energy(*energies.begin())));
    }
    if (const std::string mismatch = energy_mismatch(card, taken); !mismatch.empty())
      throw UserError(mismatch + ". 'cutflow searches' lists the searches with their energies.");
  };
  return job;
}

Recast run_recast(const RecastJob& recast) {
  Recast found;
  std::vector<CardResult> results =
      run_cards(recast.cards, recast.samples, job_with_energy_check(recast, found.warnings));
  for (std::size_t place = 0; place < results.size(); ++place) {
    const Search& search = recast.searches[place];
    CardResult& own = results[place];
    if (!own.obstacle.empty()) {
      found.left_out[search.name] = first_cause(own.obstacle);
      continue;
    }
    found.searches.push_back({search.name, search.validation, std::move(own.result)});
    found.skips_detectors |= own.skips_detector;
    found.lacking.merge(own.lacking);
  }
  const CardOptions& options = recast.cards.front().options;
  if (!options.detector.empty() || !options.settings.empty())
    found.warnings.insert("the validation is that of the searches as they are, without --detector and --set");
  check_cross_sections(found.any_result());
  return found;
}

}  // namespace cutflow
