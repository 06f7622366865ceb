#include "cutflow/io/run/sample_run.hpp"

#include "cutflow/io/run/weight_names.hpp"

namespace cutflow {

ReadOptions reading_of(const LoadedCard& card, const Sample& sample, const Job& job) {
  ReadOptions reading = job.reading;
  TreeChoices& choices = reading.tree;
  choices = card.source.tree;
  choices.override_with(job.reading.tree);
  choices.override_with(sample.reading);
  reading.certified = sample.certified;
  reading.is_data = sample.kind == SampleKind::data;
  reading.knows_sum_of_weights = sample.sum_of_weights.has_value();
  reading.branches = sample.branches;
  reading.splits_scan = sample.is_model();
  const auto& inputs = card.source.skim.estimate_inputs;
  if (inputs.contains(sample.name)) reading.estimate_inputs = inputs.at(sample.name);
  reading.one_of_many = sample.files.size() > 1;
  // A weight chosen for the whole run is meant for simulation, so data take only their sample's own.
  if (reading.is_data) choices.weight = sample.reading.weight;
  return reading;
}

SampleRun::SampleRun(const std::vector<const LoadedCard*>& cards, std::span<const Sample> parts, const Job& job,
                     const RunMode& mode, Engine& engine, const Contexts& contexts)
    : sample_(parts.front()),
      job_(job),
      mode_(mode),
      engine_(engine),
      reading_(reading_of(*cards.front(), sample_, job)) {
  reading_.needs = cards.front()->compiled.pipeline.needs(mode);
  for (const LoadedCard* card : cards) {
    const SampleContext context = contexts.contains(card) ? contexts.at(card) : SampleContext();
    for (const Sample& part : parts) cards_.emplace_back(*card, part, job, context);
    std::ranges::copy(names_in_weight_steps(card->source), std::back_inserter(reading_.weighed_by_card));
  }
  for (CardRun& card : cards_) {
    if (&card.sample() == &sample_) match_weights(card.loaded, card.for_sample, sample_.files, reading_);
  }
  reading_.bind = [this](const Schema& schema) { return bind(schema); };
}

std::vector<SharedCompilation> SampleRun::compile_for(const Schema& schema) {
  std::vector<SharedCompilation> compiled(cards_.size());
  SharedCompilation earlier;
  std::exception_ptr first_error;
  for (std::size_t place = 0; place < cards_.size(); ++place) {
    CardRun& card = cards_[place];
    if (!card.obstacle.empty()) continue;
    try {
      earlier = compiled[place] = card.compile_for(schema, earlier);
    } catch (const UserError& error) {
      if (!job_.leaves_out_cards) throw;
      if (!first_error) first_error = std::current_exception();
      card.obstacle = error.what();
    }
  }
  if (!earlier) std::rethrow_exception(first_error);
  return compiled;
}

Needs SampleRun::bind(const Schema& schema) {
  const std::vector<SharedCompilation> next = compile_for(schema);
  if (!std::ranges::equal(next, cards_, {}, {}, &CardRun::compiled)) {
    collect();
    Pipelines pipelines;
    for (const SharedCompilation& one : next) {
      if (one) pipelines.push_back(&one->pipeline);
    }
    engine_.use(pipelines);
  }
  for (std::size_t place = 0; place < cards_.size(); ++place) cards_[place].use(next[place], schema);
  is_bound_ = true;
  return joint_needs(schema);
}

Needs SampleRun::joint_needs(const Schema& schema) const {
  Needs needs;
  for (const CardRun& card : cards_) {
    if (!card.compiled()) continue;
    const Needs earlier = std::exchange(needs, card.compiled()->pipeline.needs(mode_));
    needs.add_earlier(earlier);
  }
  if (reading_.is_data && reading_.tree.weight.empty()) needs.weights = false;
  needs.identifiers = job_.reading.needs.identifiers;
  // A skim in columns copies those of a tree, and needs the objects only of other files.
  if (!job_.skim.empty() && !(cards_.front().loaded.options.writes_skim && schema.is_table())) {
    needs.copies = true;
    needs.wanted = Needs::everything().wanted;
  }
  return needs;
}

void SampleRun::collect() {
  std::vector<Counts> counts = engine_.take_counts();
  auto next = counts.begin();
  for (CardRun& card : cards_) {
    if (card.compiled()) card.add(std::move(*next++));
  }
}

void SampleRun::finish() {
  // A shard that has read none of the files must still give the sample's steps.
  const bool needs_file = std::ranges::any_of(cards_, &SampleCard::needs_file, &CardRun::for_sample);
  std::size_t bad = 0;
  for (const std::string& path : sample_.files) {
    try {
      if (!is_bound_ && needs_file && path != "-") open_events(path, reading_);
    } catch (const BadFile&) {
      if (++bad == sample_.files.size()) throw;  // Else the shard that reads the file reports it.
    }
  }
  if (!is_bound_) bind(Schema());
  collect();
}

}  // namespace cutflow
