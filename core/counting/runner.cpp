#include "cutflow/core/counting/runner.hpp"

#include "cutflow/core/counting/blinding.hpp"
#include "cutflow/core/counting/skimmed.hpp"
#include "cutflow/core/counting/survivor_values.hpp"
#include "cutflow/core/counting/tallies.hpp"
#include "cutflow/core/counting/tally_filler.hpp"

namespace cutflow {

struct Runner::Shared {
  Shared(Pipelines cards, const RunMode& wanted)
      : pipelines(std::move(cards)), mode(wanted), plan(pipelines, mode), histograms(shared_histograms_of(plan)) {}

  const Pipelines pipelines;
  const RunMode mode;
  const counting::Plan plan;
  counting::SharedHistograms histograms;
};

class Runner::Work {
 public:
  explicit Work(std::shared_ptr<Shared> common)
      : common_(std::move(common)),
        pipelines_(common_->pipelines),
        pipeline_(*pipelines_.front()),
        plan_(common_->plan),
        evaluator_(plan_.graph),
        sets_(plan_, evaluator_),
        filler_(plan_, common_->histograms, evaluator_, sets_),
        survivors_(pipeline_, common_->mode, plan_, evaluator_, sets_) {
    for (const Pipeline* pipeline : pipelines_) {
      blind_overlaps_.emplace_back(*pipeline, plan_.cards[shared_.size()]);
      SharedEvents& shared = shared_.emplace_back();
      for (std::size_t flow = 0; flow <= pipeline->regions.size(); ++flow) shared.emplace_back(flow);
    }
  }

  Batch& run(EventBatch& input) {
    evaluator_.start(input);
    survivors_.start();
    if (pipeline_.skim) skimmed = {&pipeline_};
    if (input.events.empty()) sets_.start();
    run_in_slices({0, input.events.size()});
    for (std::size_t card = 0; card < pipelines_.size(); ++card) find_shared_events(card);
    for (counting::BlindOverlaps& overlaps : blind_overlaps_) overlaps.look_at(sets_);
    return survivors_.finish();
  }

  std::span<const std::uint32_t> passing(std::size_t card, std::size_t flow, std::size_t step) {
    return sets_.events_in(plan_.cards[card].flows.front()[flow].passed[step]);
  }

  Counts counts(std::size_t card) {
    Counts counts = counting::counts_from(*pipelines_[card], plan_, plan_.cards[card], filler_.accumulators());
    counts.notices = evaluator_.notices;
    for (std::size_t flow = 0; flow < counts.flows.size(); ++flow) {
      counts.flows[flow].overlaps_blind = blind_overlaps_[card].found_for(flow);
      std::vector<std::uint32_t>& others = counts.flows[flow].shares_events_with.emplace();
      for (std::uint32_t other = 0; other < flow; ++other) {
        if (shared_[card][flow][other]) others.push_back(other);
      }
    }
    return counts;
  }

  Skimmed skimmed;

 private:
  /// For each flow and each earlier one, whether an event has passed both.
  using SharedEvents = std::vector<std::vector<bool>>;

  /// Neighbouring events of a batch.
  struct Slice {
    std::size_t first = 0, count = 0;
    std::size_t counted_rounds = 0;  ///< These were played before the events proved too crowded to stay together.
  };

  /// Usually all events are one slice. Slices shrink where a list has too many rows, and grow again afterwards.
  void run_in_slices(const Slice& all) {
    for (std::size_t first = all.first, end = first + all.count; first < end;) {
      Slice slice{first, std::min(slice_size_, end - first), all.counted_rounds};
      first += slice.count;
      earlier_notices_ = evaluator_.notices;
      try {
        run_slice(slice);
        if (4 * evaluator_.most_rows < most_rows_of_a_list) slice_size_ = std::max(slice_size_, 2 * slice.count);
      } catch (const graph::Crowded& crowded) {
        evaluator_.notices = earlier_notices_;
        slice_size_ = std::max<std::size_t>(crowded.event - slice.first, 1);
        run_in_slices(slice);
      }
    }
  }

  void run_slice(Slice& slice) {
    EventBatch& input = evaluator_.input();
    evaluator_.start(input, slice.first, slice.count);
    sets_.start();
    for (std::size_t round = 0; round < plan_.rounds.size() && !evaluator_.alive().empty(); ++round) play(round, slice);
    const bool is_whole = slice.count == input.events.size();
    survivors_.add_slice(is_whole);
    if (pipeline_.skim) collect_skim(pipelines_, plan_, evaluator_, sets_, skimmed);
    if (!is_whole) sets_.end_slice(slice.first + slice.count == input.events.size());
  }

  void play(std::size_t place, Slice& slice) {
    const counting::Round& round = plan_.rounds[place];
    evaluator_.row_limit = slice.count > 1 ? most_rows_of_a_list : SIZE_MAX;
    for (const graph::Node node : round.nodes) evaluator_.compute(node);
    evaluator_.row_limit = SIZE_MAX;  // A round must not be broken off once it has begun to count.
    if (place == 0) filler_.start();
    for (const counting::SetId set : round.sets) sets_.fill(set);
    for (const counting::Use& use : evaluator_.failures.empty() ? std::span<const counting::Use>() : round.uses)
      check(use);
    if (place == slice.counted_rounds) {
      filler_.count(round);
      ++slice.counted_rounds;
    }
    if (place + 1 < plan_.rounds.size()) sets_.narrow(place);
  }

  void check(const counting::Use& use) {
    std::vector<bool>& behind = behind_[use.node];
    if (behind.empty()) plan_.graph.mark_behind({&use.node, 1}, /*lazy_too=*/true, behind);
    const graph::Evaluator::Failure* first = nullptr;
    for (const graph::Evaluator::Failure& failure : evaluator_.failures) {
      if (behind[failure.node] && sets_.holds(use.set, failure.event) &&
          (first == nullptr || failure.event < first->event))
        first = &failure;
    }
    if (first != nullptr) throw EventError(evaluator_.input().events[first->event], use.user + ": " + first->cause);
  }

  void find_shared_events(std::size_t card) {
    const std::vector<counting::FlowCounters>& flows = plan_.cards[card].flows.front();
    SharedEvents& shared = shared_[card];
    std::vector<std::size_t> filled;
    for (std::size_t flow = 0; flow < flows.size() && flows.size() > 1; ++flow) {
      if (sets_.size(flows[flow].survivors) == 0) continue;
      for (const std::size_t other : filled) {
        if (!shared[flow][other]) shared[flow][other] = sets_.overlap(flows[flow].survivors, flows[other].survivors);
      }
      filled.push_back(flow);
    }
  }

  /// A candidate of `combine` takes about 70 bytes, once a card has read some of its quantities.
  static constexpr std::size_t most_rows_of_a_list = 1 << 18;

  std::shared_ptr<Shared> common_;
  const Pipelines& pipelines_;
  const Pipeline& pipeline_;  ///< The first, whose survivors are given out.
  const counting::Plan& plan_;
  graph::Evaluator evaluator_;
  counting::EventSets sets_;
  counting::TallyFiller filler_;
  counting::SurvivorValues survivors_;
  std::vector<SharedEvents> shared_;  ///< One for each pipeline.
  std::vector<counting::BlindOverlaps> blind_overlaps_;
  std::map<graph::Node, std::vector<bool>> behind_;
  std::size_t slice_size_ = SIZE_MAX;
  std::vector<std::uint64_t> earlier_notices_;  ///< As they stood before the slice.
};

std::shared_ptr<Runner::Shared> Runner::share(const Pipelines& pipelines, const RunMode& mode) {
  return std::make_shared<Shared>(pipelines, mode);
}

Runner::Runner(std::shared_ptr<Shared> shared) : work_(std::make_unique<Work>(std::move(shared))) {}
Runner::~Runner() = default;
Batch& Runner::run(EventBatch& input) { return work_->run(input); }
std::span<const std::uint32_t> Runner::passing(std::size_t pipeline, std::size_t flow, std::size_t step) {
  return work_->passing(pipeline, flow, step);
}
const Skimmed& Runner::skimmed() const { return work_->skimmed; }
Counts Runner::counts(std::size_t pipeline) const { return work_->counts(pipeline); }

}  // namespace cutflow
