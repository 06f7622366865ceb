#include "cutflow/io/run/skim/skim_run.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/results/skims.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/storage.hpp"
#include "cutflow/io/run/blind_skims.hpp"
#include "cutflow/io/run/skim/skim_content.hpp"
#include "cutflow/io/run/skim/skim_paths.hpp"
#include "cutflow/io/write/json/json_skim.hpp"

namespace cutflow {
namespace {

/// A path alone may mean another file in another folder, and a count of events could give a blind region away.
/// A ROOT file starts with its UUID, and a Parquet file ends with the sizes of its columns.
std::string with_fingerprint(const std::string& path) {
  if (std::error_code error; is_stream(path) || !std::filesystem::is_regular_file(path, error)) return path;
  constexpr std::uint64_t most_bytes = 65536;
  const std::shared_ptr<const root::Storage> file = root::open_storage(path);
  const std::uint64_t count = std::min(most_bytes, file->size());
  std::string ends(file->read(0, count).bytes());
  ends += file->read(file->size() - count, count).bytes();
  return fmt::format("{} (fingerprint {:016x})", path, text::stable_hash(ends));
}

/// What tells apart the files that were read, with the sources of each skim of data in its place. A blind skim has the
/// paths alone, as nothing in it may depend on the hidden events.
std::vector<std::string> source_names(const SampleResult& sample, bool is_blind) {
  std::vector<std::string> sources;
  for (std::size_t place = 0; place < sample.files.size(); ++place) {
    const FileResult& file = sample.files[place];
    std::ranges::copy(file.data_origins, std::back_inserter(sources));
    if (!file.data_origins.empty() || file.format.empty()) continue;
    const std::string& path = sample.sample.files[place];
    sources.push_back(is_blind ? path : with_fingerprint(path));
  }
  return sources;
}

}  // namespace

SkimRun::SkimRun(const LoadedCard& card, std::span<const Sample> samples, const Job& job, const OwnFiles& own_files)
    : card_(card), job_(job) {
  const RunMode mode;
  Engine idle(mode, 1);
  const SampleRun::Contexts contexts{{&card, SampleContext(card, samples)}};
  for (const SkimTarget& target : skim_targets(samples, job)) {
    const Sample& sample = target.parts.front();
    Part& part = parts_[sample.name];
    part.path = target.path;
    const std::vector<std::string> files = own_files(sample);
    if (files.empty()) continue;
    const SampleRun run({&card}, target.parts, job, mode, idle, contexts);
    std::optional<SkimContent> content = skim_content_of(run, files, job.skip_bad_files);
    // A shard that has only bad files still writes a skim, without events, to record that they are missing.
    if (!content && job.skip_bad_files) content = skim_content_of(run, sample.files, /*skips_bad_files=*/true);
    if (content) plan(part, *content, sample);
  }
}

void SkimRun::plan(Part& part, const SkimContent& content, const Sample& sample) const {
  part.record = {.reading = content.source.reading,
                 .warnings = content.source.warnings,
                 .normalisation = content.source.normalisation};
  const std::vector<std::string>& regions = card_.source.skim.regions;
  part.record.regions = regions.empty() ? content.source.regions : regions;
  const bool is_data = sample.kind == SampleKind::data || content.provenance == Provenance::data;
  std::vector<std::string>& marks = part.record.reading.marks;
  std::erase_if(marks, [](const std::string& mark) { return mark == "data" || mark == "simulation"; });
  if (is_data || content.provenance == Provenance::simulation) marks.emplace_back(is_data ? "data" : "simulation");
  part.record.hidden_by = content.hidden_by;
  if (content.hides_events) {
    TreeChoices choices = reading_of(card_, sample, job_).tree;
    choices.mapping_text = part.record.reading.mapping;  // The source may be a skim that brings its own.
    std::ranges::copy(blinding_rules(card_, sample, choices), std::back_inserter(part.record.hidden_by));
    part.record.warnings.emplace_back("the skim was made of blind data, and lacks the events of the blind regions");
  }
  std::ranges::sort(part.record.hidden_by);
  part.record.hidden_by.erase(std::unique(part.record.hidden_by.begin(), part.record.hidden_by.end()),
                              part.record.hidden_by.end());
  const bool is_varied = !card_.source.variations.empty() || !card_.options.scan.empty();
  part.columns.emplace(content, card_.source.skim, is_varied);
}

void SkimRun::begin_sample(const Sample& sample) {
  Part& part = parts_.at(sample.name);
  current_ = &part;
  if (!part.columns) return;
  part.file.emplace(part.path != job_.skim ? in_made_folder(part.path) : part.path, part.columns->layout(),
                    part.record.reading.tree, card_.source.skim);
}

void SkimRun::prepare(ReadOptions& reading) const {
  if (!current_->columns) return;
  reading.bind = [bind = std::move(reading.bind), &copied = current_->columns->copied_names()](const Schema& schema) {
    Needs needs = bind(schema);
    needs.copied = copied;
    return needs;
  };
}

Emit SkimRun::take(const Chunk& chunk) {
  const Skimmed* skimmed = chunk.runner == nullptr ? nullptr : &chunk.runner->skimmed();
  if (skimmed == nullptr || skimmed->events.empty()) return [](std::uint64_t /*events_before*/) {};
  if (!current_->columns) throw UserError(current_->path + ": a file has changed since the run began");
  return [&part = *current_, batch = current_->columns->batch_of(chunk.survivors->input(), *skimmed),
          events = skimmed->events.size(), sums = skimmed->varied_sums](std::uint64_t /*events_before*/) {
    part.file->write(batch);
    part.record.events += events;
    for (const auto& [variation, sum] : sums) part.kept_sums[skim_key_of(*variation)] += sum;
  };
}

void SkimRun::end_parts(std::span<const SampleResult> parts) {
  const SampleResult& sample = parts.front();
  Part& part = *current_;
  if (!part.file) return;
  if (const std::string notice = bad_files_notice(sample); !notice.empty())
    part.record.warnings.push_back("when the skim was made: " + notice);
  FileResult source{.bad_origins = bad_files_of(sample)};
  const bool is_blind = !part.record.hidden_by.empty();
  // Data are not scaled, and their count could give a blind region away.
  if (sample.sample.kind == SampleKind::data) {
    source.data_origins = source_names(sample, is_blind);
    return part.file->finish(skim_metadata(part.record, source, undefined, card_.text));
  }
  source.origins = origins_for_skim(sample);
  // A later run may be told that these are data.
  if (!has_skims(sample)) part.record.origin_paths = source_names(sample, is_blind);
  for (const SampleResult& member : parts) {
    if (const auto own = member.sample.is_category() ? category_sums(member) : std::nullopt)
      source.skim_sums[skim_key_of(member.sample.part.value())] = *own;
    for (std::size_t place = 0; place < member.variations.size(); ++place) {
      const Variation& variation = member.variations[place];
      const std::optional<SkimSums> sums = variation.normalise ? source_sums(member, place, parts) : std::nullopt;
      const std::string key = skim_key_of(variation);
      if (sums) source.skim_sums[key] = {sums->varied, sums->nominal, part.kept_sums[key].value()};
    }
  }
  part.file->finish(skim_metadata(part.record, source, whole_weight(sample).sum, card_.text));
}

void SkimRun::commit() {
  for (auto& [name, part] : parts_) {
    if (!part.file) continue;
    part.file->commit();
    if (part.path != job_.skim) messages::info(fmt::format("{}: a skim of {} events", part.path, part.record.events));
  }
}

void try_skims(const LoadedCard& card, std::span<const Sample> samples, const Job& job) {
  const SkimRun trial(card, samples, job, [](const Sample& sample) {
    return sample.files.empty() ? std::vector<std::string>() : std::vector{sample.files.front()};
  });
}

}  // namespace cutflow
