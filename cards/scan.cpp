#include "cutflow/cards/scan.hpp"

#include <fmt/format.h>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

std::size_t count_scan_points(const CompileContext& context) {
  const std::vector<ScanAxis>& axes = context.options.scan;
  double points = axes.empty() ? 0 : 1;
  for (const auto& [name, values] : axes) points *= static_cast<double>(values.size());
  if (points > size_limits::scan_points)
    context.refuse_size(fmt::format("a scan of {:.0f} points passes", points), size_limits::scan_points, "points");
  return static_cast<std::size_t>(points);
}

/// The last axis changes fastest.
VariedCard compile_scan_point(Recompiler& recompiler, std::size_t point, std::size_t points) {
  const CompileContext& context = recompiler.context;
  Parameters changed = recompiler.parameters;
  Variation variation{.source = "scan", .kind = Variation::Kind::scan};
  std::size_t stride = points;
  for (const auto& [name, values] : context.options.scan) {
    stride /= values.size();
    const std::string& value = values[point / stride % values.size()];
    const std::string key = set_parameter(changed, name, value, context.registry);
    if (point == 0) recompiler.check_can_change(key, "the scan", changed.at(key).where);
    variation.settings.emplace_back(name, value);
    variation.name += fmt::format("{}{}={}", variation.name.empty() ? "" : ",", name, value);
  }
  VariedCard varied = recompiler.with(changed, /*with_plots=*/false);
  varied.variation = std::move(variation);
  return varied;
}

void check_each_axis_matters(const CompileContext& context, std::span<const VariedCard> points) {
  std::size_t stride = points.size();
  for (const auto& [name, values] : context.options.scan) {
    stride /= values.size();
    bool matters = values.size() == 1;
    for (std::size_t point = 0; point < points.size() && !matters; ++point) {
      matters = point / stride % values.size() != 0 && points[point].effects != points[point - stride].effects;
    }
    if (!matters)
      throw UserError(fmt::format("{}: no step depends on {}, so a scan of it changes nothing.",
                                  context.diagnostics.path(), text::quoted(name)));
  }
}

}  // namespace

void add_scan(Recompiler& recompiler) {
  const CompileContext& context = recompiler.context;
  std::vector<VariedCard>& variations = recompiler.lowering.pipeline.variations;
  const std::size_t points = count_scan_points(context);
  recompiler.check_work(points);
  const std::size_t first = variations.size();
  for (std::size_t point = 0; point < points && !recompiler.is_provisional(); ++point)
    variations.push_back(compile_scan_point(recompiler, point, points));
  if (!recompiler.is_provisional() && !context.options.is_data)
    check_each_axis_matters(context, std::span(variations).subspan(first));
}

}  // namespace cutflow::cards
