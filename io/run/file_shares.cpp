#include "cutflow/io/run/file_shares.hpp"

namespace cutflow {

FileShares::FileShares(std::span<const Sample> samples, const Job& job) : shard_(job.shard) {
  for (const std::span<const Sample> entry : by_entry(samples)) {
    for (const Sample& sample : entry) first_files_[sample.name] = files_;
    files_ += entry.front().files.size();
  }
  const bool writes_events =
      !job.values.empty() || job.keep || job.cut_file || !job.skim.empty() || !job.listed_step.empty();
  // A shard cannot know if another's part of a file is bad. Files are split only if they are fewer than the shards.
  shard_.whole_files = shard_.count > 1 && (writes_events || (job.skip_bad_files && files_ < shard_.count));
}

bool FileShares::choose_part(const Sample& sample, std::size_t place, ReadOptions& options) const {
  const std::size_t file = first_files_.at(sample.name) + place, own = shard_.index - 1;
  if (shard_.whole_files || files_ >= shard_.count) return file % shard_.count == own;
  // Each file goes to a run of neighbouring shards, so that its parts merge in their order.
  const std::size_t first = file * shard_.count / files_, end = (file + 1) * shard_.count / files_;
  options.part = own - first;
  options.parts = end - first;
  return own >= first && own < end;
}

std::vector<std::string> FileShares::own_files(const Sample& sample) const {
  std::vector<std::string> own;
  ReadOptions unused;
  for (std::size_t place = 0; place < sample.files.size(); ++place) {
    if (choose_part(sample, place, unused)) own.push_back(sample.files[place]);
  }
  return own;
}

}  // namespace cutflow
