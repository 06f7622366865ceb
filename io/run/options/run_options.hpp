#pragma once

#include "cutflow/io/run/job.hpp"
#include "cutflow/io/run/options/invocation.hpp"
#include "cutflow/io/write/presentation.hpp"

namespace cutflow {

inline constexpr Option threads_option{
    "threads", "N", "How many threads to use. The default is one for each core that the job may use."};
inline constexpr Option external_option{"allow-external", "", "Let the card run the outside programs that it names."};

inline constexpr Option kind_option{"kind", "KIND", "What the FILEs are: data, background or signal."};
inline constexpr Option unblind_option{"unblind", "",
                                       "Count and show the data in the regions that the card marks as blind."};
inline constexpr Option detector_option{
    "detector", "NAME|PATH",
    "Put a generator's events through a detector: atlas_run2, cms_run2, truth, a card, or none."};
inline constexpr Option seed_option{"seed", "N",
                                    "The seed of random() in the card and its detector. The default is 0."};
inline constexpr Option shard_option{"shard", "K/N",
                                     "Do share K of N of the work. 'cutflow merge' joins the JSON results."};
inline constexpr Option skim_option{
    "skim", "PATH", "Write the surviving events, with their sums of weights, to a .root, .parquet or .lhco[.gz] file."};
inline constexpr Option set_option{"set", "NAME=VALUE", "Give a parameter of the card another value.", true};

/// The options that say what a run computes, the reading options among them.
std::vector<Option> run_options();

/// From --samples, or the files after the card as one sample.
std::vector<Sample> samples_of(const Invocation& invocation);
std::vector<Sample> samples_of(const Invocation& invocation, const std::vector<std::string>& files);

Shard shard_of(const Invocation& invocation);

/// From --detector, --set, --seed and --scan.
CardOptions card_options_of(const Invocation& invocation);

/// Loads the card or the search named by the first operand, with those options. With `awaits_file`, an unknown name is
/// no error yet, as an event file may define it. The samples' parameters may choose further files of corrections.
LoadedCard card_of(const Invocation& invocation, std::span<const Sample> samples, bool awaits_file = true,
                   const std::optional<std::string>& text = {});

/// Parses the run options into a Job.
Job job_of(const Invocation& invocation);

/// Refuses an unknown sample now, and makes the job refuse an unknown region, channel or published step before it reads
/// events.
void check_names_early(Job& job, const Presentation& how, const std::vector<Sample>& samples);

/// Does all of `cutflow run` except show the result. The front end may adjust the job before it starts.
/// The card's text, if given, takes the place of its file.
Result result_of_run(const Invocation& invocation, const Presentation& presentation,
                     const std::function<void(Job&, const LoadedCard&)>& adjust,
                     const std::optional<std::string>& card_text = {});

}  // namespace cutflow
