#include "cutflow/objects/isolation.hpp"

#include <fmt/format.h>

#include "cutflow/core/arguments.hpp"

namespace cutflow::objects {
namespace {

Step separate_from_others(Arguments& arguments) {
  const Range range = arguments.range("delta_r");
  const bool any = range.mode == 1;
  arguments.description =
      describe(range, "dR") + (any ? " from any of " : " from ") + arguments["compare_with"].spelled;
  return Step::keeping(Separated{"compare_with", range, any});
}

ListStep separate_from_each_other(Arguments& arguments) {
  const Range range = arguments.range("delta_r");
  arguments.description = describe(range, "dR") + " from each other";
  return [range, conflicts = std::vector<int>()](const Event& /*event*/, ObjectVector& objects) mutable {
    const auto clash = [&](std::size_t i, std::size_t j) { return !range.contains(delta_r(*objects[i], *objects[j])); };
    conflicts.assign(objects.size(), 0);
    for (std::size_t i = 0; i < objects.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (clash(i, j)) {
          ++conflicts[i];
          ++conflicts[j];
        }
      }
    }
    constexpr int dropped = -1;
    while (range.mode != 1 && !objects.empty()) {
      const auto worst = std::max_element(conflicts.rbegin(), conflicts.rend());
      if (*worst <= 0) break;
      *worst = dropped;
      const auto place = static_cast<std::size_t>(conflicts.rend() - worst) - 1;
      for (std::size_t i = 0; i < objects.size(); ++i) {
        if (conflicts[i] > 0 && clash(i, place)) --conflicts[i];
      }
    }
    for (std::size_t i = 0; i < objects.size(); ++i) {
      if (conflicts[i] != 0) objects[i] = nullptr;
    }
    std::erase(objects, nullptr);
  };
}

}  // namespace

Module separation_filter() {
  return {.kind = ModuleKind::filter,
          .key = "CDR",
          .name = "separation",
          .help = "Keeps objects by their distance from those of other lists.",
          .formula = "dR = sqrt(d(eta)^2 + d(phi)^2). With nothing to compare with, the distance is infinite.",
          .parameters = {{.name = "delta_r",
                          .type = ParameterType::range,
                          .help = "An object is kept if its distance from every object of the other lists is in this "
                                  "range. With mode 1, one such object is enough.",
                          .required = true},
                         comparison_parameter("The other lists.")},
          .step = separate_from_others,
          .needs_momenta = false};
}

Module mutual_separation_filter() {
  return {.kind = ModuleKind::late_filter,
          .key = "SDR",
          .name = "mutual_separation",
          .help = "Drops objects until those left keep their distance from each other.",
          .formula = "The object in the most conflicts goes first; of equals, the last in the list.",
          .parameters = {{"", "delta_r", ParameterType::range,
                          "The distance to keep. Mode 1 drops every object that is in a conflict."}},
          .step = separate_from_each_other,
          .needs_momenta = false};
}

}  // namespace cutflow::objects
