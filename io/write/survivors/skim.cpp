#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/write/survivors/lhco_writer.hpp"
#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {
namespace {

class SkimWriter final : public SurvivorWriter {
 public:
  explicit SkimWriter(const std::string& path) : writer_(path) {}

  Emit take(const Chunk& chunk) override {
    std::string text;
    bool weighted = false;
    for (const std::uint32_t index : chunk.survivors->alive) {
      const EventRecord& event = chunk.events.events[index];
      append_lhco_event(text, event, chunk.events.objects_of(event));
      weighted |= event.weighted;
    }
    return [this, weighted, text = std::move(text)](std::uint64_t) {
      writer_.write(text);
      weighted_ |= weighted;
    };
  }

  void finish(const SampleResult& sample, const Counts& /*counts*/) override {
    writer_.finish(skimmed_cross_section(sample, sample.flows.front().steps.back().passed), weighted_);
  }

  void commit() override { writer_.commit(); }

 private:
  LhcoWriter writer_;
  bool weighted_ = false;
};

}  // namespace

std::unique_ptr<SurvivorWriter> skim_writer(const std::string& path) { return std::make_unique<SkimWriter>(path); }

}  // namespace cutflow
