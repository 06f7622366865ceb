#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/tables/choice.hpp"
#include "cutflow/io/write/tables/notes.hpp"
#include "cutflow/io/write/trace/trace_output.hpp"

namespace cutflow::trace {
namespace {

class TraceText {
 public:
  TraceText(const EventTrace& trace, const Detail& detail) : trace_(trace), detail_(detail) {}

  std::string text() && {
    const std::string id =
        trace_.id.event ? fmt::format("Event {}, at position", trace_.id.text()) : "The event at position";
    line(0, fmt::format("{} {} of {}", id, trace_.position, trace_.file));
    line(0, verdict());
    if (!trace_.detector.empty()) {
      section("In the detector " + trace_.detector);
      definitions(/*of_detector=*/true);
      section("In the card " + trace_.card);
    }
    definitions(/*of_detector=*/false);
    section("Cuts");
    line(1, "The weight in the file is " + number({trace_.file_weight}) + '.');
    steps(trace_.flows.front());
    regions();
    return std::move(out_);
  }

 private:
  static constexpr std::size_t few_objects = 20, few_dropped = 10, few_in_detector = 5, few_items = 12, few_regions = 8,
                               width = 110;

  void line(std::size_t depth, std::string_view words) {
    out_ += std::string(2 * depth, ' ') + tables::one_line(words);
    out_.erase(out_.find_last_not_of(' ') + 1);
    out_ += '\n';
  }

  void paragraph(std::size_t depth, const std::string& words) {
    const std::vector<std::string> lines = text::wrap(words, width - 2 * depth);
    for (const std::string& one : lines) line(&one == lines.data() ? depth : depth + 2, one);
  }

  void section(const std::string& heading) {
    out_ += '\n';
    paragraph(0, heading);
  }

  std::size_t shown(std::size_t count, std::size_t few) const { return detail_.all ? count : std::min(count, few); }

  std::string number(const LargeNumber& value, bool is_condition = false) const {
    if (!is_defined(value.value)) return "undefined";
    if (is_condition) return value.value != 0 ? "true" : "false";
    if (std::string digits = digits_of_integer(value); !digits.empty()) return digits;
    return detail_.all ? fmt::format("{}", value.value) : fmt::format("{:.6g}", value.value);
  }

  std::string numbers(const Reading& reading) const {
    std::vector<std::string> items;
    for (const LargeNumber& item : reading.numbers) items.push_back(number(item, reading.subject.is_condition));
    return reading.is_list ? '[' + tables::some_of(items, shown(items.size(), few_items)) + ']' : items.front();
  }

  std::string with_unit(const Reading& reading) const {
    const bool has_number = reading.is_list || is_defined(reading.numbers.front().value);
    return numbers(reading) + (has_number && !reading.subject.unit.empty() ? ' ' + reading.subject.unit : "");
  }

  std::string equations(std::span<const Reading> readings) const {
    std::vector<std::string> parts;
    for (const Reading& reading : readings) parts.push_back(reading.subject.name + " = " + with_unit(reading));
    return text::join(parts, ", ");
  }

  /// With `indexed`, each row starts with the index by which a formula would pick its object.
  void table(std::size_t depth, const ObjectTable& objects, std::size_t few, bool indexed) {
    if (objects.empty() || objects.front().empty()) return;
    std::vector<std::vector<std::string>> rows{{""}};
    for (const Reading& column : objects.front()) rows.front().push_back(column.subject.name);
    for (std::size_t row = 0; row < shown(objects.size(), few); ++row) {
      std::vector<std::string>& cells = rows.emplace_back(1, indexed ? fmt::format("[{}]", row) : "");
      for (const Reading& reading : objects[row]) cells.push_back(numbers(reading));
    }
    std::vector<std::string> lines(rows.size());
    for (std::size_t column = 0; column < rows.front().size(); ++column) {
      std::size_t widest = 0;
      for (const auto& cells : rows) widest = std::max(widest, text::width(cells[column]));
      for (std::size_t row = 0; row < rows.size(); ++row) {
        const std::string& cell = rows[row][column];
        lines[row] += std::string(widest - text::width(cell), ' ') + cell + "  ";
      }
    }
    for (const std::string& one : lines) line(depth, one);
    if (const std::size_t more = objects.size() + 1 - rows.size(); more > 0)
      line(depth + 1, fmt::format("and {} more, which --all shows", more));
  }

  void list(const TracedList& list) {
    section(fmt::format("{}{}: {}", list.name, list.origin.empty() ? "" : ", " + list.origin,
                        list.objects.empty() ? "no objects" : tables::counted(list.objects.size(), "object")));
    table(1, list.objects, list.of_detector ? few_in_detector : few_objects, /*indexed=*/true);
    for (const TracedListStep& step : list.steps) {
      if (step.builds) paragraph(1, fmt::format("built from {} by {}", step.entering, step.words));
      if (step.dropped.empty()) continue;
      paragraph(1, fmt::format("{} of {} dropped by {}", step.dropped.size(), step.entering, step.words));
      table(2, step.dropped, list.of_detector ? few_in_detector : few_dropped, /*indexed=*/false);
    }
  }

  void definitions(bool of_detector) {
    for (const TracedList& one : trace_.lists) {
      if (one.of_detector == of_detector) list(one);
    }
    bool is_first = true;
    for (const TracedValue& value : trace_.values) {
      if (value.of_detector != of_detector) continue;
      if (std::exchange(is_first, false)) section("Values");
      const bool is_number = value.parts.front().subject.name == value.name;
      paragraph(1, (is_number ? "" : value.name + ": ") + equations(value.parts));
    }
  }

  static std::string mark_of(const TracedStep& step) {
    const std::string mark = !step.error.empty() ? "ERROR" : step.is_weight ? "weigh" : step.passes ? "pass" : "FAIL";
    return step.is_reached ? mark : '(' + text::lower(mark) + ')';
  }

  void steps(const TracedFlow& flow) {
    constexpr std::size_t margin = 5;
    for (const TracedStep& step : flow.steps) {
      if (trace_.is_data && step.is_for_simulation) {
        line(1, fmt::format("{:8}{}: {}, which data skip", "skip", step.name, step.label));
        continue;
      }
      const std::string factor = step.is_weight ? ", a factor of " + number({step.factor}) : "";
      line(1, fmt::format("{:8}{}: {}{}", mark_of(step), step.name, step.label, factor));
      if (!step.readings.empty()) paragraph(margin + 1, equations(step.readings));
      if (!step.error.empty()) paragraph(margin + 1, "A run stops here: " + step.error);
    }
  }

  /// Such as "passes, with a weight of 2".
  std::string outcome(const TracedFlow& flow) const {
    if (flow.passes) return "passes, with a weight of " + number({flow.weight});
    const auto ends_it = [](const TracedStep& step) { return !step.passes || !step.error.empty(); };
    const auto end = std::ranges::find_if(flow.steps, ends_it);
    if (end == flow.steps.end()) return "would pass, but for the main cuts";
    return fmt::format("{} {}: {}", end->error.empty() ? "fails" : "stops the run at", end->name, end->label);
  }

  std::string verdict() const {
    const TracedFlow& main = trace_.flows.front();
    if (!main.passes || trace_.flows.size() == 1) return "It " + outcome(main);
    std::vector<std::string> passed;
    for (const TracedFlow& flow : std::span(trace_.flows).subspan(1)) {
      if (flow.passes) passed.push_back(flow.name);
    }
    return "It passes the main cuts, and " +
           (passed.empty() ? "is in no region" : "is in " + tables::some_of(passed, few_regions));
  }

  void regions() {
    if (trace_.flows.size() == 1 && detail_.regions.empty()) return;
    std::vector<std::string> names;
    for (const TracedFlow& flow : trace_.flows) names.push_back(flow.name);
    const bool shows_all = detail_.all || !detail_.regions.empty() || names.size() <= few_regions + 1;
    std::size_t hidden = 0;
    for (const std::size_t place : tables::chosen_regions(detail_.regions, names)) {
      const TracedFlow& flow = trace_.flows[place];
      if (place == 0) continue;
      const auto fails = [](const TracedStep& step) { return !step.passes && step.error.empty(); };
      if (!shows_all && std::ranges::any_of(flow.steps, fails)) {
        ++hidden;
        continue;
      }
      section(fmt::format("Region {} {}", flow.name, outcome(flow)));
      steps(flow);
    }
    if (hidden > 0)
      section(fmt::format("It fails {}, which --region or --all shows.", tables::counted(hidden, "region")));
  }

  const EventTrace& trace_;
  const Detail& detail_;
  std::string out_;
};

}  // namespace

std::string as_text(const EventTrace& trace, const Detail& detail) { return TraceText(trace, detail).text(); }

}  // namespace cutflow::trace
