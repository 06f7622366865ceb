#include "cutflow/io/run/card_run.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/published.hpp"
#include "cutflow/io/run/blind_skims.hpp"
#include "cutflow/io/run/sample_kinds.hpp"
#include "cutflow/io/run/sample_run.hpp"

namespace cutflow {

void check_may_run(const std::string& card_path, const Pipeline& pipeline, bool allowed) {
  if (pipeline.programs.empty() || allowed) return;
  throw UserError(
      fmt::format("{}: the card runs the program '{}' for each event. If you trust it, add --allow-external.",
                  card_path, pipeline.programs.front()));
}

CardRun::CardRun(const LoadedCard& card, const Sample& sample, const Job& job, const SampleContext& context)
    : loaded(card), for_sample(card, sample, context, !job.skim.empty()), sample_(sample), job_(job) {}

SharedCompilation CardRun::compile_for(const Schema& schema, const SharedCompilation& earlier) {
  if (job_.check_file) job_.check_file(loaded, schema);
  SharedCompilation next = for_sample.for_file(schema, earlier);
  for (const std::string& warning : for_sample.take_warnings()) messages::warning(warning);
  check_may_run(loaded.path, next->pipeline, job_.allow_external);  // Binding may reveal an external call.
  check_kind(loaded.source, *next, sample_, schema);
  lacks_other_events_ |= lacks_other_events(schema, loaded, sample_, reading_of(loaded, sample_, job_).tree);
  if (next->pipeline.hides_events() && !job_.skim.empty())
    messages::warning(
        "a skim of blind data lacks the events of the blind regions, and --unblind cannot bring them back");
  if (!current_ && job_.check_pipeline) job_.check_pipeline(next->pipeline);
  if (!current_ && job_.check_flows)
    job_.check_flows(Runner(next->pipeline, {.histograms = HistogramDetail::none}).counts().flows);
  return next;
}

void CardRun::use(SharedCompilation next, const Schema& schema) {
  current_ = std::move(next);
  if (!current_) return;
  is_flagged_ = sample_.is_model() && schema.find(std::string(SplitPart::model_prefix) + sample_.part->name);
  detector_notes_ = detector_notes(loaded, *current_, schema);
  if (!detector_notes_.warning.empty()) messages::warning(detector_notes_.warning);
  if (!loaded.source.detector || current_->pipeline.reading.through_detector) return;
  skips_detector = true;
  lacking.insert(current_->lacking.begin(), current_->lacking.end());
}

void CardRun::check_sum_of_model(const FileResult& file, const std::string& path) const {
  const auto has_sum = [](const FileResult& one) { return !one.generated.records.empty(); };
  if (!is_flagged_ || has_sum(file) || std::ranges::any_of(file.origins, has_sum)) return;
  throw UserError(
      fmt::format("{0}: the events have the flag {1}{2}, but the tree Runs has no sum of the weights in use "
                  "for that point, such as genEventSumw_{2}",
                  path, SplitPart::model_prefix, sample_.part->name));
}

void CardRun::add_notes(FileResult& file) const {
  if (!detector_notes_.note.empty()) file.notes.push_back(detector_notes_.note);
  if (!detector_notes_.warning.empty()) file.notes.push_back("Warning: " + detector_notes_.warning);
}

void CardRun::add(Counts more) {
  const Pipeline& pipeline = current_->pipeline;
  const bool is_first = counts_.flows.empty();
  more.notices.resize(pipeline.graph.notice_count);
  for (const auto& [slot, text] : pipeline.cautions) {
    if (more.notices[slot] > 0) messages::warning(text);
  }
  for (const auto& [slot, text] : pipeline.notices) {
    const auto known = is_first ? notices_.end() : std::ranges::find(notices_, text, &Notice::text);
    (known != notices_.end() ? *known : notices_.emplace_back(Notice{text})).events += more.notices[slot];
  }
  if (is_first) {
    counts_ = std::move(more);
  } else {
    counts_ += more;
  }
}

void CardRun::give_counts(SampleResult& result) {
  result.flows = std::move(counts_.flows);
  result.variations = counts_.variations;
  for (Flow& flow : result.flows) flow.overlaps_blind |= lacks_other_events_;
  result.notices = notices_;
  tables::locate_published(result.sample, result.flows);
}

}  // namespace cutflow
