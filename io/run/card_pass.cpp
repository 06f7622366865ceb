#include "cutflow/io/run/card_pass.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/generated_totals.hpp"
#include "cutflow/core/results/merge.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/base/input_guard.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/duplicates.hpp"
#include "cutflow/io/run/event_list.hpp"
#include "cutflow/io/run/file_shares.hpp"
#include "cutflow/io/run/result_header.hpp"
#include "cutflow/io/run/sample_run.hpp"
#include "cutflow/io/run/skim/skim_paths.hpp"
#include "cutflow/io/run/skim/skim_run.hpp"

namespace cutflow {
namespace {

/// The size of a file, or 0 for a pipe.
std::uint64_t size_of_file(const std::string& path) {
  if (is_url(path)) return FileSource(path).size().value_or(0);
  std::error_code no_size;
  const std::uintmax_t bytes = std::filesystem::file_size(path, no_size);
  return no_size ? 0 : bytes;
}

Observer observer_for(std::span<const std::unique_ptr<SurvivorWriter>> writers) {
  if (writers.empty()) return {};
  return [writers](const Chunk& chunk) -> Emit {
    std::vector<Emit> emits;
    for (const auto& writer : writers) emits.push_back(writer->take(chunk));
    return [emits = std::move(emits)](std::uint64_t events_before) {
      for (const Emit& emit : emits) emit(events_before);
    };
  };
}

std::optional<double> luminosity_for(const LoadedCard& card, std::span<const Sample> samples, const Job& job) {
  if (job.luminosity) return job.luminosity;
  const std::vector<Era> eras = eras_of(samples);
  return eras.empty() ? luminosity_of(card) : total_luminosity(eras);
}

class CardPass {
 public:
  CardPass(std::span<const LoadedCard> cards, const std::vector<Sample>& samples, const Job& job, BadFiles& bad_files)
      : cards_(cards),
        samples_(samples),
        job_(job),
        bad_files_(bad_files),
        shares_(samples, job),
        lister_(cards.front().compiled.pipeline, job.listed_step),
        table_(cards.front().source, cards.front().compiled.pipeline, job.has_sample_list,
               luminosity_for(cards.front(), samples, job), total_luminosity(eras_of(samples))),
        mode_(open_writers()),
        engine_(mode_, job.threads) {
    for (const LoadedCard& card : cards) contexts_.try_emplace(&card, card, samples);
    for (const LoadedCard& card : cards) results_.push_back({empty_result(card, job.reading, shares_.shard())});
    results_.front().result.listed_step = job.listed_step;
  }

  std::optional<std::vector<CardResult>> run() && {
    if (shares_.is_left_idle())
      messages::info(
          "this shard has nothing to read, since --values, --cut-file and --skim keep each file whole, "
          "as do --list-events and --skip-bad-files");
    duplicates_ = find_duplicates(cards_.front(), samples_, job_, shares_, bad_files_);
    for (const std::span<const Sample> entry : by_entry(samples_)) run_entry(entry);
    if (is_spoilt_) return std::nullopt;
    const Result& first = std::ranges::find(results_, "", &CardResult::obstacle)->result;
    if (job_.shard.count == 1) warn_of_idle_options(job_.reading.tree, first);
    for (const auto& writer : writers_) writer->finish(first.samples.back(), latest_counts_);
    for (const auto& writer : writers_) writer->commit();
    if (const std::string notice = bad_files_notice(first.samples); !notice.empty() && !job_.values.empty())
      messages::warning(fmt::format("{} has no place for this, so tell whoever uses it. {}", job_.values, notice));
    return std::move(results_);
  }

 private:
  /// Returns the mode that they need.
  RunMode open_writers() {
    if (!job_.values.empty()) writers_.push_back(values_writer(job_.values, table_));
    if (job_.keep) writers_.push_back(job_.keep(table_));
    const bool writes_regions = !writers_.empty() && table_.has_samples();
    if (job_.cut_file) writers_.push_back(job_.cut_file->open());
    RunMode mode{job_.n_minus_one, job_.distributions, job_.cut_file.has_value(), !writers_.empty(), writes_regions};
    mode.histograms = job_.histograms;
    if (!job_.skim.empty()) writers_.push_back(is_columnar_skim(job_.skim) ? open_skims() : skim_writer(job_.skim));
    return mode;
  }

  std::unique_ptr<SurvivorWriter> open_skims() {
    auto skims = std::make_unique<SkimRun>(cards_.front(), samples_, job_,
                                           [&](const Sample& sample) { return shares_.own_files(sample); });
    skims_ = skims.get();
    return skims;
  }

  /// The parts of a split share one pass, unless events are written out, which takes one part at a time.
  void run_entry(std::span<const Sample> parts) {
    if (parts.front().from_data) return results_.front().result.from_data.push_back(parts.front());
    const bool share_a_skim = skims_ != nullptr && parts.front().is_category();
    const std::size_t together = share_a_skim || (writers_.empty() && job_.listed_step.empty()) ? parts.size() : 1;
    for (std::size_t first = 0; first < parts.size(); first += together) run_parts(parts.subspan(first, together));
  }

  void run_parts(std::span<const Sample> parts) {
    const Sample& sample = parts.front();
    std::vector<const LoadedCard*> remaining;
    for (std::size_t card = 0; card < cards_.size(); ++card) {
      if (!results_[card].obstacle.empty()) continue;
      remaining.push_back(&cards_[card]);
      for (const Sample& part : parts) results_[card].result.samples.push_back(empty_result(part));
    }
    parts_ = parts;
    SampleRun run(remaining, parts, job_, mode_, engine_, contexts_);
    if (skims_ != nullptr) skims_->begin_sample(sample);
    for (std::size_t file = 0; file < sample.files.size(); ++file) read_file(run, sample.files[file], file);
    check_can_spare_bad_files(result_of(*std::ranges::find(run.cards(), "", &CardRun::obstacle)).result.samples.back());
    run.finish();
    for (CardRun& card : run.cards()) finish_sample(card);
    if (skims_ != nullptr) skims_->end_parts(std::span(results_.front().result.samples).last(parts.size()));
  }

  void read_file(SampleRun& run, const std::string& path, std::size_t place) {
    ReadOptions reading = run.reading();
    if (!shares_.choose_part(run.sample(), place, reading)) return;
    if (const auto found = duplicates_.find({run.sample().name, path}); found != duplicates_.end())
      reading.duplicates = &found->second;
    if (skims_ != nullptr) skims_->prepare(reading);
    for (const auto& writer : writers_) writer->begin(public_name(path));
    FileResult read = bad_files_.earlier_result(run.sample(), path).value_or(FileResult());
    if (!read.is_bad()) read = try_to_read(run, path, reading);
    for (const CardRun& card : run.cards()) {
      FileResult& own = sample_of(card).files[place] = read;
      if (read.is_bad()) continue;
      if (card.sample().is_model()) narrow_to_model(own, card.sample().part->name);
      card.check_sum_of_model(own, public_name(path));
      card.add_notes(own);
    }
    // A sample's side files and friends are known only now.
    std::ranges::for_each(outputs_of_job(job_), InputGuard::check);
  }

  FileResult try_to_read(SampleRun& run, const std::string& path, const ReadOptions& reading) {
    std::vector<ListedEvent> listed;
    const std::uint64_t batches_before = engine_.batches();
    try {
      FileResult read = engine_.read(path, reading, lister_.observer(observer_for(writers_), listed));
      if (job_.skip_bad_files && read.format == "empty") throw BadFile(public_name(path) + ": the file is empty");
      read.bytes = reading.parts > 1 ? size_of_file(path) : 0;
      read.listed = std::move(listed);
      if (job_.reinterpret) job_.reinterpret(path, read);
      if (job_.skip_bad_files) run.collect();
      return read;
    } catch (const BadFile& error) {
      FileResult left_out = bad_files_.leave_out(run.sample(), path, error);
      engine_.take_counts();
      // With `unique_by`, later copies of its events have been marked as duplicates.
      if (reading.duplicates != nullptr || (engine_.batches() > batches_before && !writers_.empty())) {
        bad_files_.check_can_start_again(left_out);
        is_spoilt_ = true;
      }
      return left_out;
    }
  }

  void finish_sample(CardRun& card) {
    CardResult& found = result_of(card);
    found.obstacle = card.obstacle;
    if (!card.obstacle.empty()) return;
    found.skips_detector |= card.skips_detector;
    found.lacking.insert(card.lacking.begin(), card.lacking.end());
    SampleResult& own = sample_of(card);
    if (!writers_.empty()) latest_counts_ = card.counts();
    card.give_counts(own);
    check_constant_branches(own);
    for (const auto& writer : writers_) writer->end_sample(own);
    if (!same_layout(own, found.result.samples.front())) {
      throw UserError(
          fmt::format("{} and {} get different steps or bins from the card, so they cannot stand in one table. If a "
                      "cut's variable differs between them, give it a 'unit' under 'values'.",
                      samples_.front().name, own.sample.name));
    }
  }

  SampleResult& sample_of(const CardRun& card) {
    const auto part = static_cast<std::size_t>(&card.sample() - parts_.data());
    return std::span(result_of(card).result.samples).last(parts_.size())[part];
  }

  CardResult& result_of(const CardRun& card) {
    return results_[static_cast<std::size_t>(&card.loaded - cards_.data())];
  }

  std::span<const LoadedCard> cards_;
  const std::vector<Sample>& samples_;
  const Job& job_;
  BadFiles& bad_files_;
  FileShares shares_;
  EventLister lister_;
  ValueTable table_;
  std::vector<std::unique_ptr<SurvivorWriter>> writers_;
  SkimRun* skims_ = nullptr;  ///< One of those, if any.
  RunMode mode_;
  Engine engine_;
  std::span<const Sample> parts_;  ///< The samples that are being read.
  SampleRun::Contexts contexts_;
  std::vector<CardResult> results_;
  Counts latest_counts_;
  Duplicates duplicates_;
  /// Events of a bad file have gone where they cannot be taken back. The pass goes on only to find the other bad files.
  bool is_spoilt_ = false;
};

}  // namespace

std::optional<std::vector<CardResult>> run_pass(std::span<const LoadedCard> cards, const std::vector<Sample>& samples,
                                                const Job& job, BadFiles& bad_files) {
  return CardPass(cards, samples, job, bad_files).run();
}

}  // namespace cutflow
