#include "cutflow/io/python/native/kept_values.hpp"

namespace cutflow::python {
namespace {

class Keeper final : public SurvivorWriter {
 public:
  Keeper(KeptValues& kept, const ValueTable& table) : kept_(kept), table_(table) {
    const auto add = [&](const ValueTable::Entry& entry) {
      kept_.names.push_back(entry.name);
      slots_.push_back(entry.slot);
    };
    std::ranges::for_each(table.values, add);
    add(table.weight);
    std::ranges::for_each(table.regions, add);
    kept_.columns.resize(slots_.size());
  }

  void begin(const std::string& /*input*/) override { kept_.first_rows.push_back(std::ssize(kept_.events)); }

  Emit take(const Chunk& chunk) override {
    KeptValues part{.columns = std::vector<std::vector<double>>(slots_.size())};
    for (const std::uint32_t place : chunk.survivors->alive) {
      const Event event = (*chunk.survivors)[place];
      for (std::size_t column = 0; column < slots_.size(); ++column) {
        const double value = part.columns[column].emplace_back(event.value(slots_[column]));
        if (!(std::abs(value) >= 0x1p53) || column >= table_.values.size()) continue;
        const double low_part = event.value({slots_[column].index + 1});
        if (low_part != 0 && std::abs(low_part) < 0x1p53)
          part.low_parts.push_back({part.events.size(), column, low_part});
      }
      part.events.push_back(place + 1);
    }
    return [this, part = std::move(part)](std::uint64_t events_before) {
      for (const auto& [row, column, amount] : part.low_parts)
        kept_.low_parts.push_back({row + kept_.events.size(), column, amount});
      for (const std::int64_t event : part.events)
        kept_.events.push_back(event + static_cast<std::int64_t>(events_before));
      for (std::size_t i = 0; i < slots_.size(); ++i)
        kept_.columns[i].insert(kept_.columns[i].end(), part.columns[i].begin(), part.columns[i].end());
    };
  }

  void end_sample(const SampleResult& sample) override {
    if (table_.has_samples()) kept_.yields_per_weight.push_back(table_.yield_per_weight(sample));
  }

  void finish(const SampleResult& /*sample*/, const Counts& /*counts*/) override {}
  void commit() override {}

 private:
  KeptValues& kept_;
  const ValueTable& table_;
  std::vector<ValueSlot> slots_;
};

}  // namespace

std::unique_ptr<SurvivorWriter> KeptValues::writer(const ValueTable& layout) {
  *this = {};  // A run may start again.
  return std::make_unique<Keeper>(*this, table.emplace(layout));
}

nb::tuple KeptValues::take() {
  nb::list arrays, lacking;
  for (std::size_t i = 0; i < names.size(); ++i)
    arrays.append(nb::make_tuple(words_of(names[i]), array_of(std::move(columns[i]))));
  for (const LowPart& low_part : low_parts)
    lacking.append(nb::make_tuple(low_part.row, low_part.column, low_part.amount));
  const ValueTable& layout = table.value();
  const nb::tuple of_samples = nb::make_tuple(layout.regions.size(), words_of(layout.kind),
                                              words_of(layout.yield_weight), array_of(std::move(yields_per_weight)));
  return nb::make_tuple(array_of(std::move(first_rows)), array_of(std::move(events)), arrays, lacking, of_samples);
}

}  // namespace cutflow::python
