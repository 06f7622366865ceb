#include "cutflow/io/run/options/recast_options.hpp"

#include <fmt/format.h>

#include "cutflow/cards/shipped.hpp"
#include "cutflow/core/results/join.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/run/options/merging.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/options/run_options.hpp"

namespace cutflow {
namespace {

std::vector<Sample> signals_of(const Invocation& invocation) {
  const std::vector<std::string>& files = invocation.operands;
  if (files.empty() && !invocation.has("samples")) throw UsageError("name the event files, or give --samples");
  if (!files.empty() && shipped::is_path(path_of_card(files.front())))
    throw UsageError(fmt::format("{0} is a search; choose it with --search {0}", files.front()));
  std::vector<Sample> samples = samples_of(invocation, files);
  for (Sample& sample : samples) {
    if (sample.kind == SampleKind::background || sample.kind == SampleKind::data) {
      throw UserError(fmt::format("{}: {} is no signal. A search brings its own background and data, so leave it out.",
                                  invocation.value("samples"), text::quoted(sample.name)));
    }
    if (sample.stand_in || !sample.eras.empty()) {
      throw UserError(fmt::format("{}: {} has an era or is a variation, and a recast takes neither.",
                                  invocation.value("samples"), text::quoted(sample.name)));
    }
    sample.kind = SampleKind::signal;
    sample.published.clear();  // Those figures name the steps of one card.
  }
  return samples;
}

/// `merge` and `submit` have more options than a recast can use.
void check_suits_recast(const Invocation& invocation, const Presentation& presentation) {
  presentation.check_suits_recast();
  for (const std::string_view option :
       text::words("era background-uncertainty mc-stats distributions n-minus-one scan kind list-events")) {
    if (invocation.has(option)) throw UsageError(fmt::format("--{} does not apply to a recast", option));
  }
}

void check_same_searches(const Recast& first, const Recast& other, const std::string& path) {
  if (std::ranges::equal(first.searches, other.searches, {}, &SearchResult::name, &SearchResult::name)) return;
  throw UserError(path +
                  ": this has other searches than the first result. If some were left out for its files, run all "
                  "shards with the same --search.");
}

}  // namespace

std::vector<Option> recast_options() {
  std::vector<Option> options{search_option, energy_option};
  std::ranges::copy_if(run_options(), std::back_inserter(options), [](const Option& option) {
    return !is_one_of("n-minus-one scan kind list-events", option.name);
  });
  return options;
}

RecastJob recast_job_of(const Invocation& invocation, const Presentation& presentation) {
  check_suits_recast(invocation, presentation);
  RecastJob recast{.searches = searches_named(invocation.values(search_option.name)),
                   .samples = signals_of(invocation),
                   .job = job_of(invocation),
                   .energy = quantity_option(invocation, "energy", parse_energy)};
  recast.job.shard = shard_of(invocation);
  recast.job.other_outputs = presentation.paths();
  // Whoever names a search wants an error if it cannot run.
  recast.job.leaves_out_cards = !invocation.has(search_option.name);
  CardOptions options = card_options_of(invocation);
  options.awaits_file = true;
  for (const Search& search : recast.searches) {
    const cards::Card& card = recast.cards.emplace_back(read_card(search.path, invocation.registry, options)).source;
    const auto has_counts = [](const cards::RegionDefinition& region) { return region.background.has_value(); };
    if (card.luminosity.empty() || std::ranges::none_of(card.regions, has_counts))
      throw UserError(search.path + ": a search needs a 'luminosity', and a region with a published 'background'");
  }
  return recast;
}

Recast result_of_recast(const Invocation& invocation, const Presentation& presentation) {
  const RecastJob recast = recast_job_of(invocation, presentation);
  presentation.check_writable();
  return run_recast(recast);
}

Recast merged_recast(const Invocation& invocation, Presentation& presentation,
                     const std::function<StoredRecast(const std::string&)>& read) {
  const std::vector<std::string>& paths = invocation.operands;
  check_suits_recast(invocation, presentation);
  check_distinct(presentation.paths(), paths);
  Recast total;
  std::vector<Joiner> mergers;
  for (const std::string& path : paths) {
    auto [part, assumed] = read(path);
    const bool is_first = mergers.empty();
    mergers.resize(is_first ? part.searches.size() : mergers.size());
    if (!is_first) check_same_searches(total, part, path);
    for (std::size_t search = 0; search < mergers.size(); ++search)
      mergers[search].add(std::move(part.searches[search].result), path);
    inherit_assumptions(invocation, path, assumed, presentation.assumptions);
    if (is_first) total.searches = std::move(part.searches);
    total.left_out.merge(part.left_out);
    total.skips_detectors |= part.skips_detectors;
    total.lacking.merge(part.lacking);
    total.warnings.merge(part.warnings);
  }
  for (std::size_t search = 0; search < mergers.size(); ++search)
    total.searches[search].result = std::move(mergers[search]).finish();
  return total;
}

StoredResult search_in(StoredRecast stored, const std::string& name) {
  std::vector<std::string> names;
  for (SearchResult& search : stored.recast.searches) {
    if (names.emplace_back(search.name) != name) continue;
    if (!stored.assumptions.luminosity) stored.assumptions.luminosity = search.result.card_luminosity;
    return {std::move(search.result), stored.assumptions};
  }
  throw UserError(fmt::format("the recast has no search {}.{} Its searches are {}.", text::quoted(name),
                              text::suggestion(name, names), text::join(names, ", ")));
}

}  // namespace cutflow
