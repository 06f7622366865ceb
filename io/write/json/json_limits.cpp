// The limits, the fits and the ranking of a scan.

#include "cutflow/core/results/scan.hpp"
#include "cutflow/io/write/json/json_parts.hpp"

namespace cutflow {
namespace {

void put_test(JsonOut& out, const tables::UpperLimits& s95, const tables::SignalTest& test) {
  out.number("s", test.s);
  out.number("cls", test.cls);
  out.number("cls_expected", test.cls_expected);
  out.number("s95", s95.observed);
  out.number("s95_expected", s95.expected());
  out.number("s95_expected_minus_1", s95.expected(-1));
  out.number("s95_expected_plus_1", s95.expected(1));
  out.number("s95_expected_minus_2", s95.expected(-2));
  out.number("s95_expected_plus_2", s95.expected(2));
  out.number("r", test.r);
  out.number("r_expected", test.r_expected);
  out.number("z", test.z);
}

std::string_view obstacle_to(std::string_view of_background, const tables::SignalTest& test, bool observed) {
  if (!of_background.empty()) return of_background;
  if (!test.obstacle.empty()) return test.obstacle;
  return observed ? "" : "no observation";
}

void put_limit_row(JsonOut& out, const tables::Analysis& analysis, const tables::SignalLimits& limits,
                   std::size_t test) {
  const tables::Exclusion& exclusion = analysis.exclusion;
  const bool is_region = test < limits.regions.size();
  out.words_or_null("signal", limits.signal != nullptr ? limits.signal->name : "");
  out.words(is_region ? "region" : "fit", tables::test_name(analysis, test));
  if (is_region) {
    put_limit(out, exclusion.regions[test], limits.test(test));
  } else {
    const tables::FitLimit& fit = exclusion.fits[test - limits.regions.size()];
    put_limit(out, fit.likelihood, fit.obstacle, limits.test(test));
    if (fit.obstacle.empty()) out.flag("rough", tables::is_rough(exclusion, limits, test));
  }
  if (is_region && analysis.regions()[test].is_blind()) out.flag("blind", true);
  out.flag("best", limits.best == test);
  if (limits.signal != nullptr) out.number("cross_section_pb", limits.signal->whole_cross_section());
  if (limits.best != test || !limits.bound) return;
  out.object("bound_by", JsonOut::one_line, [&] {
    out.words("sample", exclusion.backgrounds[limits.bound->region].weakest.name);
    out.words("region", analysis.regions()[limits.bound->region].name);
    out.number("r_expected", limits.bound->r_expected);
  });
}

}  // namespace

void put_limit(JsonOut& out, const tables::RegionLimit& region, const tables::SignalTest& test) {
  const tables::Counting& counting = region.counting;
  out.number("observed", counting.observed.value_or(undefined));
  out.number("background", counting.background);
  out.number("error", is_defined(counting.background) ? counting.error : undefined);
  if (counting.hidden > 0) out.number("empty_samples", counting.hidden);
  put_test(out, region.s95, test);
  out.words_if_any("undefined_because", obstacle_to(region.obstacle, test, counting.observed.has_value()));
  if (region.obstacle.empty()) out.flag("rough", counting.background < tables::least_asymptotic_background);
}

void put_limit(JsonOut& out, const tables::SimplifiedLikelihood& fit, std::string_view obstacle,
               const tables::SignalTest& test) {
  out.number("observed", tables::total_of(fit.observed));
  out.number("background", tables::total_of(fit.background));
  out.number("error", std::sqrt(tables::total_of(fit.covariance)));
  put_test(out, test.s95, test);
  out.words_if_any("undefined_because", obstacle_to(obstacle, test, !fit.observed.empty()));
}

void put_limits(JsonOut& out, const tables::Analysis& analysis) {
  const tables::Exclusion& exclusion = analysis.exclusion;
  const std::vector<tables::SignalLimits> no_signal{
      {nullptr, std::vector<tables::SignalTest>(exclusion.regions.size())}};
  out.list("limits", JsonOut::indented, [&] {
    for (const tables::SignalLimits& limits : exclusion.signals.empty() ? no_signal : exclusion.signals) {
      for (std::size_t test = 0; test < limits.tests(); ++test)
        out.object({}, JsonOut::one_line, [&] { put_limit_row(out, analysis, limits, test); });
    }
  });
}

void put_fits(JsonOut& out, std::span<const Fit> fits) {
  if (fits.empty()) return;
  out.objects("fits", JsonOut::indented, fits, [&](const Fit& fit) {
    const auto put_regions = [&](std::span<const std::string> names) {
      out.list("regions", JsonOut::one_line, [&] {
        for (const std::string& name : names) out.words({}, name);
      });
    };
    out.words("name", fit.name);
    put_regions(fit.regions);
    if (!fit.matrix.empty()) {
      const std::size_t size = fit.regions.size();
      out.list(fit.is_correlation ? "correlation" : "covariance", JsonOut::indented, [&] {
        for (std::size_t row = 0; row < size; ++row) out.numbers({}, std::span(fit.matrix).subspan(row * size, size));
      });
    }
    if (fit.workspace.empty()) return;
    out.objects("channels", JsonOut::one_line, fit.channels, [&](const WorkspaceChannel& channel) {
      out.words("name", channel.name);
      put_regions(channel.regions);
    });
    out.texts("removed", fit.removed);
    out.words("workspace", fit.workspace);
  });
}

void put_scan(JsonOut& out, const tables::Analysis& analysis) {
  constexpr std::size_t most_ranked = 1000;
  const tables::Scan scan(analysis);
  if (scan.points.empty()) return;
  out.objects("scan", JsonOut::indented, scan.signals(), [&](const tables::Process* signal) {
    const std::vector<tables::ScanEntry> ranking = scan.ranking(*signal, most_ranked);
    const tables::ScanEntry* first_equal = nullptr;
    out.words("signal", signal->name);
    out.flag("rule_decided", !ranking.empty() && scan.is_decided_by_rule(*signal, ranking.front()));
    out.objects("ranking", JsonOut::one_line, ranking, [&](const tables::ScanEntry& entry) {
      if (first_equal == nullptr || !entry.has_figures_of(*first_equal)) first_equal = &entry;
      out.words("name", scan.points[entry.point]->name);
      put_settings(out, "settings", scan.points[entry.point]->settings);
      out.words("region", analysis.regions()[entry.region].name);
      out.number("s", entry.signal.value);
      out.number("b", entry.background.value);
      out.number("b_error", entry.background.error);
      out.number("z", analysis.assumptions.luminosity ? entry.merit : undefined);
      if (entry.borrowed_from) out.words("z_from", scan.points[*entry.borrowed_from / analysis.regions().size()]->name);
      if (first_equal != &entry) out.words("same_as", scan.points[first_equal->point]->name);
    });
  });
}

}  // namespace cutflow
