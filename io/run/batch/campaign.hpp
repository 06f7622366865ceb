#pragma once

#include <filesystem>
#include <map>

#include "cutflow/core/results/result.hpp"

/// A run as jobs for a batch system, and the folder that holds their scripts, logs and results.
namespace cutflow::batch {

using Words = std::vector<std::string>;

struct Campaign {
  std::filesystem::path folder;  ///< Absolute.
  std::size_t shards = 1, threads = 1;
  std::string command = "run";               ///< Or "recast".
  Words run;                                 ///< Its arguments that decide the result, as the user gave them.
  Words assumptions;                         ///< The options that the stored result records, such as --lumi.
  Words show;                                ///< The options of `cutflow merge` that write the tables and the report.
  Words outputs;                             ///< The files that the `show` options write.
  std::map<std::string, std::string> texts;  ///< The paths of the card and other small inputs, keyed by role.
  Words card_texts;
  Words event_files;
  std::string extension = ".json";  ///< Of the stored results, whose format it chooses.

  std::string merged_name() const { return "result" + extension; }
};

inline constexpr std::string_view shard_script = "shard.sh", merge_script = "merge.sh";

/// Writes the scripts. Throws a UserError if the folder is in use for anything other than this run.
void prepare(const Campaign& campaign, bool jobs_queued);

/// The shards without a result, in ascending order. A result that is damaged or from another run is removed.
std::vector<std::size_t> missing_shards(const Campaign& campaign);

/// Whether the current version of the merge job has written its outputs.
bool is_merged(const Campaign& campaign);

}  // namespace cutflow::batch
