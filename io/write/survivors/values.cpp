#include <fmt/compile.h>

#include "cutflow/io/base/csv_field.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/write/survivors/lines.hpp"
#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {
namespace {

class ValuesWriter final : public SurvivorWriter {
 public:
  ValuesWriter(const std::string& path, const Pipeline& pipeline) : columns_(pipeline.columns), file_(path) {
    std::string heading = "file,event";
    for (const Column& column : columns_) heading += ',' + csv_words(column.name);
    file_.write(heading + ",event_weight\n");
  }

  void begin(const std::string& input) override { input_ = csv_words(input); }

  Emit take(const Chunk& chunk) override {
    SurvivorLines lines(chunk, [&](std::string& text, const Event& event) {
      const auto append = [&](double value) {
        std::array<char, 32> cell{','};
        char* const end = is_defined(value) ? fmt::format_to(&cell[1], FMT_COMPILE("{}"), value) : &cell[1];
        text.append(cell.data(), end);
      };
      for (const Column& column : columns_) append(event.value(column.slot));
      append(event.record().weight);
    });
    return [this, lines = std::move(lines)](std::uint64_t events_before) {
      file_.write(lines.numbered(events_before, [&](std::string& text, std::uint64_t number) {
        text.append(input_).append(",").append(std::to_string(number));
      }));
    };
  }

  void finish(const SampleResult& /*sample*/, const Counts& /*counts*/) override { file_.finish(); }
  void commit() override { file_.commit(); }

 private:
  std::vector<Column> columns_;
  OutputFile file_;
  std::string input_;
};

}  // namespace

std::unique_ptr<SurvivorWriter> values_writer(const std::string& path, const Pipeline& pipeline) {
  return std::make_unique<ValuesWriter>(path, pipeline);
}

}  // namespace cutflow
