#include "cutflow/io/write/json/json_reach.hpp"

#include "cutflow/io/write/json/json_out.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

constexpr std::array<std::string_view, 3> goal_keys{"exclusion", "three_sigma", "five_sigma"};

void put_ranges(JsonOut& out, std::string_view key, std::span<const tables::GridRange> ranges) {
  out.objects(key, JsonOut::one_line, ranges, [&](const tables::GridRange& range) {
    out.number("from", range.from);
    out.number("to", range.to);
  });
}

void put_slice(JsonOut& out, const tables::Reach& reach, std::size_t slice) {
  out.words("coordinate", reach.coordinate);
  out.object("at", JsonOut::one_line, [&] {
    for (const auto& [name, value] : reach.slices[slice].fixed) out.number(name, value);
  });
}

void put_reach_of(JsonOut& out, const tables::Reach& reach, const tables::SignalReach& signal) {
  const auto put_best = [&](std::string_view key, std::string_view region_key, const tables::BestFigure& best) {
    out.number(key, best.value);
    out.words_or_null(region_key, best.test ? tables::test_name(reach.analysis, *best.test) : "");
  };
  for (std::size_t row = 0; row < signal.z.size(); ++row) {
    out.object({}, JsonOut::one_line, [&] {
      out.words("signal", signal.limits->signal->name);
      out.number("background_uncertainty", signal.error.value_or(undefined));
      out.number("luminosity_per_pb", reach.request.luminosities[row]);
      put_best("z", "z_region", signal.z[row]);
      put_best("r_expected", "r_region", signal.r[row]);
    });
  }
}

void put_grid(JsonOut& out, const tables::Reach& reach) {
  out.objects("mass", JsonOut::one_line, reach.grid, [&](const tables::GridReach& row) {
    put_slice(out, reach, row.slice);
    out.number("background_uncertainty", row.error.value_or(undefined));
    out.number("luminosity_per_pb", row.luminosity);
    for (std::size_t goal = 0; goal < goal_keys.size(); ++goal) put_ranges(out, goal_keys[goal], row.ranges[goal]);
  });
  std::size_t slice = 0;
  out.objects("observed_mass", JsonOut::one_line, reach.observed, [&](std::span<const tables::GridRange> ranges) {
    put_slice(out, reach, slice++);
    out.number("luminosity_per_pb", reach.analysis.assumptions.luminosity.value_or(undefined));
    put_ranges(out, goal_keys[0], ranges);
  });
}

}  // namespace

std::string reach_json(const tables::Reach& reach) {
  std::string json;
  JsonOut out(json);
  out.object({}, JsonOut::indented, [&] {
    out.flag("mc_stats", reach.analysis.assumptions.mc_stats);
    out.texts("warnings", tables::warnings_about(reach.analysis));
    out.list("reach", JsonOut::indented, [&] {
      for (const tables::SignalReach& signal : reach.signals) put_reach_of(out, reach, signal);
    });
    out.objects("luminosity", JsonOut::one_line, reach.signals, [&](const tables::SignalReach& signal) {
      out.words("signal", signal.limits->signal->name);
      out.number("background_uncertainty", signal.error.value_or(undefined));
      for (std::size_t goal = 0; goal < goal_keys.size(); ++goal)
        out.number(std::string(goal_keys[goal]) + "_per_pb", signal.needed[goal]);
    });
    put_grid(out, reach);
  });
  return json;
}

}  // namespace cutflow
