#include "cutflow/io/run/batch/campaign.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <fstream>
#include <sstream>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/write/json/json_recast.hpp"

namespace cutflow::batch {
namespace {

namespace fs = std::filesystem;

std::string shell_word(std::string_view word) {
  const auto plain = [](char c) {
    return text::is_letter(c) || text::is_digit(c) || std::string_view("_-./=%:,+").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? R"('\'')" : std::string(1, c);
  return quoted + "'";
}

std::string shell_words(const Words& words) {
  std::string line;
  for (const std::string& word : words) line += ' ' + shell_word(word);
  return line;
}

/// The contents of a file, or empty if it does not exist.
std::string contents_of_file(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

bool holds_anything(const fs::path& folder) { return fs::exists(folder) && !fs::is_empty(folder); }

/// A file that lets a later submission tell whether it is of the same run.
struct Record {
  std::string name, text;
  std::string change;  ///< What a difference in it means.
};

std::vector<Record> records_of(const Campaign& campaign) {
  std::string files;
  for (const std::string& path : campaign.event_files) {
    if (is_url(path)) {  // A request for each of thousands of URLs would be slow.
      files += public_name(path) + '\n';
      continue;
    }
    struct stat status {};
    // The submission has refused a missing file already, unless the jobs are to leave it out.
    if (::stat(path.c_str(), &status) != 0) status = {};
#ifdef __APPLE__
    const timespec modified = status.st_mtimespec;
#else
    const timespec modified = status.st_mtim;
#endif
    files += fmt::format("{} {}.{:09} {}\n", status.st_size, modified.tv_sec, modified.tv_nsec, path);
  }
  // Where no file is split, the shards that have succeeded without this option would give the same with it.
  Words deciding = campaign.run;
  if (campaign.shards <= campaign.event_files.size()) std::erase(deciding, "--skip-bad-files");
  std::vector<Record> records{{"version", CUTFLOW_VERSION "\n", "the version of cutflow has changed"},
                              {"shards", fmt::format("{}\n", campaign.shards), "the number of shards has changed"},
                              {"extension", campaign.extension + '\n', "the format of the stored results has changed"},
                              {"command",
                               fmt::format("cd {}\ncutflow {}{}\n", shell_word(fs::current_path().string()),
                                           campaign.command, shell_words(deciding)),
                               "the options, the files named or the working folder have changed"}};
  for (const auto& [name, path] : campaign.texts)
    records.push_back({name, contents_of_file(path), path + " has changed"});
  records.push_back({"events", files, "an event file has changed, come or gone"});
  return records;
}

std::string script_opening(const Campaign& campaign, std::string_view purpose) {
  return fmt::format("#!/bin/sh\n# {}\nset -eu\ncutflow={}\nfolder={}\ncd {}\n", purpose,
                     shell_word(fs::read_symlink("/proc/self/exe").string()), shell_word(campaign.folder.string()),
                     shell_word(fs::current_path().string()));
}

std::string shard_script_of(const Campaign& campaign) {
  std::string script = script_opening(campaign, "Runs one shard: the one given, or that of the Slurm task.");
  script += "shard=${1:-$SLURM_ARRAY_TASK_ID}\n";
  for (const auto& [name, path] : campaign.texts) {
    script += fmt::format("cmp -s -- {} \"$folder/run/{}\" || {{ printf '%s\\n' {} >&2; exit 1; }}\n", shell_word(path),
                          name, shell_word(path + " has changed since the run was submitted"));
  }
  return script +
         fmt::format(R"(exec "$cutflow" {} --shard "$shard/{}" --threads {} -o "$folder/shards/$shard{}"{})",
                     campaign.command, campaign.shards, campaign.threads, campaign.extension,
                     shell_words(campaign.run)) +
         '\n';
}

std::string merge_script_of(const Campaign& campaign) {
  return script_opening(campaign, "Joins the shards and writes the tables, or names the shards that are missing.") +
         fmt::format(
             "(cd \"$folder\" && \"$cutflow\" merge shards/*{3} -o {0}{1})\n"
             "exec \"$cutflow\" merge \"$folder/{0}\"{2}\n",
             campaign.merged_name(), shell_words(campaign.assumptions), shell_words(campaign.show), campaign.extension);
}

/// Writes a script only if it has changed, because is_merged() compares modification times.
void write_script(const fs::path& path, const std::string& script) {
  if (contents_of_file(path) != script) write_file(path, script);
  fs::permissions(path, fs::perms::owner_exec, fs::perm_options::add);
}

bool is_shard_of(const Campaign& campaign, std::size_t index, const fs::path& path) {
  const auto belongs = [&](const Result& found) {
    return found.shard.index == index && found.shard.count == campaign.shards && found.version == CUTFLOW_VERSION &&
           std::ranges::count(campaign.card_texts, found.card_text) > 0;
  };
  if (campaign.command == "run") return belongs(read_result(path).result);
  return std::ranges::all_of(as_recast(read_stored(path), path).recast.searches, belongs, &SearchResult::result);
}

}  // namespace

void prepare(const Campaign& campaign, bool jobs_queued) {
  const fs::path& folder = campaign.folder;
  if (holds_anything(folder) && !(fs::is_directory(folder / "run") && fs::is_directory(folder / "shards"))) {
    throw UserError(folder.string() + ": this holds other files; give --dir a new or empty folder");
  }
  const bool started = jobs_queued || holds_anything(folder / "shards") || fs::exists(folder / campaign.merged_name());
  const std::vector<Record> records = records_of(campaign);
  for (const Record& record : records) {
    if (!started || contents_of_file(folder / "run" / record.name) == record.text) continue;
    throw UserError(fmt::format("{}: this belongs to another run, as {}; give another --dir, or remove it",
                                folder.string(), record.change));
  }
  for (const char* part : {"run", "shards", "logs"}) fs::create_directories(folder / part);
  for (const Record& record : records) write_file(folder / "run" / record.name, record.text);
  write_script(folder / shard_script, shard_script_of(campaign));
  write_script(folder / merge_script, merge_script_of(campaign));
}

std::vector<std::size_t> missing_shards(const Campaign& campaign) {
  std::vector<std::size_t> missing;
  for (std::size_t index = 1; index <= campaign.shards; ++index) {
    const fs::path path = campaign.folder / "shards" / (std::to_string(index) + campaign.extension);
    if (fs::exists(path)) {
      try {
        if (is_shard_of(campaign, index, path)) continue;
        messages::warning(path.string() + ": this is not that shard of this run; it is done again");
      } catch (const UserError& error) {
        messages::warning(std::string(error.what()) + "; the shard is done again");
      }
      fs::remove(path);
    }
    missing.push_back(index);
  }
  return missing;
}

bool is_merged(const Campaign& campaign) {
  const auto is_fresh = [&](const fs::path& output) {
    return fs::exists(output) && fs::last_write_time(output) > fs::last_write_time(campaign.folder / merge_script);
  };
  return is_fresh(campaign.folder / campaign.merged_name()) && std::ranges::all_of(campaign.outputs, is_fresh);
}

}  // namespace cutflow::batch
