#include <fmt/format.h>

#include "cutflow/io/write/json/json_out.hpp"
#include "cutflow/io/write/trace/trace_output.hpp"

namespace cutflow::trace {
namespace {

constexpr std::uint64_t trace_format_version = 1;

void put_reading(JsonOut& out, const Reading& reading) {
  const auto put = [&](const LargeNumber& number) {
    const std::string& key = reading.subject.name;
    if (reading.subject.is_condition && is_defined(number.value)) return out.flag(key, number.value != 0);
    if (const std::string digits = digits_of_integer(number); !digits.empty()) return out.literal(key, digits);
    out.number(key, number.value);
  };
  if (!reading.is_list) return put(reading.numbers.front());
  out.list(reading.subject.name, JsonOut::one_line, [&] { std::ranges::for_each(reading.numbers, put); });
}

void put_readings(JsonOut& out, const std::vector<Reading>& readings) {
  for (const Reading& reading : readings) put_reading(out, reading);
}

void put_objects(JsonOut& out, std::string_view key, const ObjectTable& table) {
  out.objects(key, JsonOut::one_line, table, [&](const std::vector<Reading>& object) { put_readings(out, object); });
}

void put_list(JsonOut& out, const TracedList& list) {
  put_objects(out, "objects", list.objects);
  out.objects("steps", JsonOut::indented, list.steps, [&](const TracedListStep& step) {
    out.words("step", step.words);
    out.count("entering", step.entering);
    put_objects(out, "dropped", step.dropped);
  });
}

void put_definitions(JsonOut& out, const EventTrace& trace, bool of_detector) {
  out.object("lists", JsonOut::indented, [&] {
    for (const TracedList& list : trace.lists) {
      if (list.of_detector == of_detector) out.object(list.name, JsonOut::indented, [&] { put_list(out, list); });
    }
  });
  out.object("values", JsonOut::indented, [&] {
    for (const TracedValue& value : trace.values) {
      if (value.of_detector != of_detector) continue;
      for (Reading part : value.parts) {
        if (part.subject.name != value.name) part.subject.name = value.name + '.' + part.subject.name;
        put_reading(out, part);
      }
    }
  });
}

void put_traced_step(JsonOut& out, const TracedStep& step, bool is_data) {
  out.words("name", step.name);
  out.words("label", step.label);
  out.flag("reached", step.is_reached);
  if (is_data && step.is_for_simulation) out.flag("skipped", true);
  if (step.is_weight) {
    out.number("factor", step.factor);
  } else {
    out.flag("passes", step.passes);
  }
  out.object("numbers", JsonOut::one_line, [&] { put_readings(out, step.readings); });
  out.words_if_any("error", step.error);
}

void put_traced_flow(JsonOut& out, const TracedFlow& flow, bool is_data) {
  out.flag("passes", flow.passes);
  out.number("weight", flow.weight);
  out.objects("steps", JsonOut::indented, flow.steps,
              [&](const TracedStep& step) { put_traced_step(out, step, is_data); });
}

}  // namespace

std::string digits_of_integer(const LargeNumber& number) {
  if (!(std::abs(number.value) <= 0x1p64) || number.value != std::trunc(number.value)) return {};
  const double low_part = std::abs(number.low_part) < 0x1p53 ? number.low_part : 0;
  return fmt::format("{}", LargeNumber{number.value, low_part}.as_integer());
}

std::string as_json(const EventTrace& trace) {
  std::string json;
  JsonOut out(json);
  const auto put_id = [&](std::string_view key, std::optional<std::uint64_t> number) {
    if (!number) return out.null(key);
    out.count(key, *number);
  };
  out.object({}, JsonOut::indented, [&] {
    out.count("format_version", trace_format_version);
    out.words("card", trace.card);
    out.words("sample", trace.sample);
    out.words("file", trace.file);
    out.count("position", trace.position);
    put_id("run", trace.id.run);
    put_id("block", trace.id.block);
    put_id("event", trace.id.event);
    out.number("file_weight", trace.file_weight);
    if (!trace.detector.empty()) {
      out.object("detector", JsonOut::indented, [&] {
        out.words("name", trace.detector);
        put_definitions(out, trace, /*of_detector=*/true);
      });
    }
    put_definitions(out, trace, /*of_detector=*/false);
    out.object("regions", JsonOut::indented, [&] {
      for (const TracedFlow& flow : trace.flows)
        out.object(flow.name, JsonOut::indented, [&] { put_traced_flow(out, flow, trace.is_data); });
    });
  });
  return json;
}

}  // namespace cutflow::trace
