#include <fmt/format.h>

#include "cutflow/io/write/tables/limit_cells.hpp"
#include "cutflow/io/write/tables/summaries.hpp"

namespace cutflow::tables {
namespace {

Cell expected_cell(const UpperLimits& s95) {
  if (!is_defined(s95.expected())) return {};
  return Cell::estimate({s95.expected(), 0, s95.expected(-1), s95.expected(1), false}, 3);
}

Cell published_background_cell(const std::optional<PublishedBackground>& given) {
  if (!given) return {};
  if (given->up == given->down) return Cell::estimate(Estimate::normal(given->value, given->error));
  return Cell::estimate({given->value, given->error, given->value - given->down, given->value + given->up, false});
}

Cell observed_cell(double count) { return {.text = fmt::to_string(count), .numeric = true}; }

/// Adds the columns of one signal's tests, or of a test for each row. `signal` heads them, if it is not null.
void add_test_columns(Table& table, const Process* signal, const std::function<SignalTest(std::size_t row)>& test_at) {
  const auto add = [&](std::string_view name, const char* heading,
                       const std::function<Cell(const SignalTest&)>& cell_of) {
    TableColumn column{.heading = heading, .name = name};
    if (signal != nullptr) {
      column.detail = signal->name;
      column.detail_latex = signal->latex();
    }
    add_column(table, std::move(column), [&](std::size_t row) { return cell_of(test_at(row)); });
  };
  add("z", "Z", [](const SignalTest& test) { return r_cell(test.z); });
  add("r", "r", [](const SignalTest& test) { return r_cell(test.r); });
  add("r-expected", "r exp.", [](const SignalTest& test) {
    return is_defined(test.r_expected) ? r_cell(test.r_expected) : Cell::words(test.obstacle);
  });
  add("cls", "CLs", [](const SignalTest& test) { return cls_cell(test.cls); });
}

void add_s95_columns(Table& table, const std::function<SignalTest(std::size_t row)>& test_at, bool with_band) {
  add_column(table, {.heading = "S95", .detail = "observed", .name = "s95"},
             [&](std::size_t row) { return number_or_blank(test_at(row).s95.observed, 3); });
  add_column(table, {.heading = "S95", .detail = "expected", .name = "s95-expected"}, [&](std::size_t row) {
    const UpperLimits s95 = test_at(row).s95;
    return with_band ? expected_cell(s95) : number_or_blank(s95.expected(), 3);
  });
}

}  // namespace

void add_limit_columns(Table& table, const View& view) {
  const Analysis& analysis = view.analysis;
  const auto add = [&](std::string_view name, TableColumn column, const std::function<Cell(std::size_t)>& of_region) {
    column.name = name;
    add_column(table, std::move(column), [&](std::size_t row) { return of_region(view.regions[row]); });
  };
  const std::vector<RegionLimit>& limits = analysis.exclusion.regions;
  if (limits.size() == 1) table.title.replace(0, table.title.find(':'), "Limits");
  add("background", {"Published", "background"},
      [&](std::size_t region) { return published_background_cell(analysis.exclusion.backgrounds[region].published); });
  add("observed", {"Observed"}, [&](std::size_t region) {
    const bool has_data = std::ranges::count(view.processes, SampleKind::data, &Process::kind) > 0;
    if (analysis.regions()[region].is_blind() && !has_data) return Cell::blind();
    const std::optional<double> count = limits[region].counting.observed;
    return count && analysis.regions()[region].observed ? observed_cell(*count) : Cell{};
  });
  add("s95", {"S95", "observed"}, [&](std::size_t region) { return number_or_blank(limits[region].s95.observed, 3); });
  add("s95-expected", {"S95", "expected"}, [&](std::size_t region) {
    return limits[region].obstacle.empty() ? expected_cell(limits[region].s95) : Cell::words(limits[region].obstacle);
  });
  if (view.has_many_signals()) return;
  const std::vector<const SignalLimits*> signals = view.signal_limits();
  // A recast asks only what is excluded, so its Z is not worth a second table on the screen.
  const bool with_z = analysis.background || !view.choice.brief || view.choice.names_column("z");
  for (const SignalLimits* one : signals) {
    add_test_columns(table, signals.size() == 1 ? nullptr : one->signal, [&](std::size_t row) {
      const std::size_t region = view.regions[row];
      SignalTest test = limits[region].obstacle.empty() ? one->regions[region] : SignalTest();
      if (!with_z) test.z = undefined;
      return test;
    });
  }
}

Table fit_table(const View& view) {
  const std::vector<FitLimit>& fits = view.analysis.exclusion.fits;
  const std::vector<const SignalLimits*> signals = view.signal_limits();
  Table table{.title = "Fits over several bins", .detail = view.has_many_signals(), .labels = {"Fit"}, .name = "fits"};
  for (const FitLimit& fit : fits)
    table.labels.cells.insert(table.labels.cells.end(), signals.size(), Cell::words(fit.fit->name));
  const auto fit_at = [&](std::size_t row) -> const FitLimit& { return fits[row / signals.size()]; };
  const auto test_at = [&](std::size_t row) { return signals[row % signals.size()]->fits[row / signals.size()]; };
  add_column(table, {.heading = "Signal"}, [&](std::size_t row) {
    const Process& signal = *signals[row % signals.size()]->signal;
    return signals.size() == 1 ? Cell{} : Cell::words(signal.name, signal.latex());
  });
  add_column(table, {.heading = "Bins", .name = "region"},
             [&](std::size_t row) { return Cell::count(fit_at(row).bins.size()); });
  add_column(table, {.heading = "S", .name = "yield"},
             [&](std::size_t row) { return number_or_blank(test_at(row).s, 3); });
  add_column(table, {.heading = "B", .name = "background"}, [&](std::size_t row) {
    const SimplifiedLikelihood& likelihood = fit_at(row).likelihood;
    const Estimate sum = Estimate::normal(total_of(likelihood.background), std::sqrt(total_of(likelihood.covariance)));
    return is_defined(sum.value) ? Cell::estimate(sum) : Cell{};
  });
  add_column(table, {.heading = "Observed", .name = "observed"}, [&](std::size_t row) {
    if (test_at(row).obstacle == "blind") return Cell::blind();
    const double count = total_of(fit_at(row).likelihood.observed);
    return is_defined(count) ? observed_cell(count) : Cell{};
  });
  add_s95_columns(table, test_at, true);
  add_test_columns(table, nullptr, test_at);
  return table;
}

Table verdict_table(const View& view) {
  const Analysis& analysis = view.analysis;
  const std::vector<const SignalLimits*> signals = view.signal_limits();
  Table table{.title = fmt::format("Each signal in the region{} of its best expected limit",
                                   analysis.exclusion.fits.empty() ? "" : " or fit"),
              .labels = {"Signal"},
              .name = "signals"};
  for (const SignalLimits* one : signals)
    table.labels.cells.push_back(Cell::words(one->signal->name, one->signal->latex()));
  const auto test_at = [&](std::size_t row) { return signals[row]->best ? signals[row]->verdict() : SignalTest(); };
  add_column(table, {.heading = "Region", .name = "region"}, [&](std::size_t row) {
    const SignalLimits& one = *signals[row];
    return Cell::words(one.best ? test_name(analysis, *one.best) : no_verdict(analysis.exclusion, one));
  });
  add_column(table, {.heading = "S", .name = "yield"}, [&](std::size_t row) {
    const SignalLimits& one = *signals[row];
    const bool is_region = one.best && *one.best < one.regions.size();
    return is_region ? amount_cell(*one.signal, analysis.end_of(*one.best)) : number_or_blank(test_at(row).s, 3);
  });
  add_s95_columns(table, test_at, false);
  add_test_columns(table, nullptr, test_at);
  add_column(table, {.heading = "Excluded", .name = "excluded"}, [&](std::size_t row) {
    const double r = test_at(row).r;
    return Cell::words(r >= 1 ? "yes" : r < 1 ? "no" : "");
  });
  return table;
}

}  // namespace cutflow::tables
