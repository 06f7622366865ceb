#include <fmt/compile.h>

#include "cutflow/core/functions/kernels.hpp"
#include "cutflow/core/results/analysis.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/csv_field.hpp"
#include "cutflow/io/base/spool.hpp"
#include "cutflow/io/write/survivors/lines.hpp"
#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {
namespace {

/// A 64-bit integer, such as an event number, is passed as the nearest double plus its low part.
void append_value(std::string& text, double value, double low_part) {
  std::array<char, 32> cell{','};
  char* end = &cell[1];
  if (std::abs(value) >= 0x1p53 && std::abs(value) <= 0x1p64) {
    end = fmt::format_to(end, "{}", LargeNumber{value, std::abs(low_part) < 0x1p53 ? low_part : 0}.as_integer());
  } else if (is_defined(value)) {
    end = fmt::format_to(end, FMT_COMPILE("{}"), value);
  }
  text.append(cell.data(), end);
}

class ValuesWriter final : public SurvivorWriter {
 public:
  ValuesWriter(const std::string& path, ValueTable table) : table_(std::move(table)), file_(path), held_(path) {
    std::string heading = "file,event";
    for (const ValueTable::Entry& value : table_.values) heading += ',' + csv_words(value.name);
    heading += ',' + table_.weight.name;
    if (table_.has_samples()) heading += fmt::format(",{},{},{}", table_.sample, table_.kind, table_.yield_weight);
    for (const ValueTable::Entry& region : table_.regions) heading += ',' + csv_words(region.name);
    file_.write(heading + '\n');
  }

  void begin(const std::string& input) override { inputs_.push_back(csv_words(input)); }

  Emit take(const Chunk& chunk) override {
    SurvivorLines lines(chunk, [&](std::string& text, const Event& event) {
      for (const ValueTable::Entry& value : table_.values)
        append_value(text, event.value(value.slot), event.value({value.slot.index + 1}));
      append_value(text, event.value(table_.weight.slot), 0);
      if (table_.has_samples()) text += gap;
      for (const ValueTable::Entry& region : table_.regions) append_value(text, event.value(region.slot), 0);
    });
    return [this, lines = std::move(lines)](std::uint64_t events_before) {
      const std::string input = table_.has_samples() ? std::to_string(inputs_.size() - 1) : inputs_.back();
      const std::string rows = lines.numbered(events_before, [&](std::string& text, std::uint64_t number) {
        text.append(input).append(",").append(std::to_string(number));
      });
      if (table_.has_samples()) return held_.write(rows);
      file_.write(rows);
    };
  }

  void end_sample(const SampleResult& sample) override {
    if (!table_.has_samples()) return;
    const double yield_per_weight = table_.yield_per_weight(sample);
    const std::string names =
        fmt::format(",{},{}", csv_words(sample.sample.name), tables::describe(sample.sample.kind));
    std::string row;
    held_.drain_lines([&](std::string_view held) {
      const std::size_t counter = held.find(','), end = held.find(gap), weight = held.rfind(',', end) + 1;
      row = inputs_[static_cast<std::size_t>(text::number(held.substr(0, counter)).value_or(0))];
      row.append(held.substr(counter, end - counter)).append(names);
      append_value(row, text::number(held.substr(weight, end - weight)).value_or(undefined) * yield_per_weight, 0);
      file_.write(row.append(held.substr(end + 1)) += '\n');
    });
  }

  void finish(const SampleResult& /*sample*/, const Counts& /*counts*/) override { file_.finish(); }
  void commit() override { file_.commit(); }

 private:
  static constexpr char gap = '|';

  ValueTable table_;
  OutputFile file_;
  std::vector<std::string> inputs_;
  /// The rows of a sample of a list wait here, as yield_weight needs the sum of all its weights. They have an index
  /// into inputs_ for the file, and a gap where the sample's columns belong.
  Spool held_;
};

}  // namespace

std::unique_ptr<SurvivorWriter> values_writer(const std::string& path, const ValueTable& table) {
  return std::make_unique<ValuesWriter>(path, table);
}

}  // namespace cutflow
