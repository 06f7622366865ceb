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
    const std::vector<FlowStep>& steps = sample.flows.front().steps;
    const Tally &all = steps.front().passed, &kept = steps.back().passed;
    const CrossSection whole = sample.cross_section();
    const double k_factor = sample.sample.k_factor;
    // An empty skim has a cross section of 0, and so has a skim of that.
    const double per_weight = k_factor * (all.events == 0 ? whole.pb : pb_per_weight(whole, all));
    const double share = all.events == 0 ? 0 : kept.sum_abs_w() / all.sum_abs_w();
    const double luminosity = is_defined(whole.luminosity)
                                  ? whole.luminosity
                                  : static_cast<double>(all.events - all.zero) / whole.absolute_pb;
    writer_.finish({.pb = per_weight * kept.sum_w.value(),
                    .absolute_pb = std::abs(per_weight) * kept.sum_abs_w(),
                    .error_pb = k_factor * whole.error_pb * share,
                    .luminosity = luminosity / k_factor},
                   weighted_);
  }

  void commit() override { writer_.commit(); }

 private:
  LhcoWriter writer_;
  bool weighted_ = false;
};

}  // namespace

std::unique_ptr<SurvivorWriter> skim_writer(const std::string& path) { return std::make_unique<SkimWriter>(path); }

}  // namespace cutflow
