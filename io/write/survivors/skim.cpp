#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/write/survivors/lhco_writer.hpp"
#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {
namespace {

class SkimWriter final : public SurvivorWriter {
 public:
  explicit SkimWriter(const std::string& path) : writer_(path, as_skim) {}

  Emit take(const Chunk& chunk) override {
    LhcoEvents events(chunk.events);
    Tally kept;
    bool weighted = false;
    std::vector<Object> room;
    for (const std::uint32_t index : chunk.survivors->alive) {
      const EventRecord& event = chunk.events.events[index];
      events.add(event, chunk.objects_of(index, room));
      kept.add(event.weight);
      weighted |= event.weighted;
    }
    return [this, weighted, kept, events = std::move(events)](std::uint64_t events_before) {
      writer_.write(events, events_before);
      kept_ += kept;
      weighted_ |= weighted;
    };
  }

  void finish(const SampleResult& sample, const Counts& /*counts*/) override {
    writer_.finish(skimmed_cross_section(sample, kept_), weighted_, bad_files_notice(sample));
  }

  void commit() override { writer_.commit(); }

 private:
  LhcoWriter writer_;
  Tally kept_;  ///< Uses the files' own weights, so that a run on the skim applies the card's factors only once.
  bool weighted_ = false;
};

}  // namespace

std::unique_ptr<SurvivorWriter> skim_writer(const std::string& path) { return std::make_unique<SkimWriter>(path); }

}  // namespace cutflow
