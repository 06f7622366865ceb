// The numbers behind histograms and plots. They are scaled and stacked by the code that does so for the report.
#include "cutflow/core/error.hpp"
#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/results/templates.hpp"
#include "cutflow/core/results/turn_on.hpp"
#include "cutflow/core/results/typeset.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/python/native/bindings.hpp"
#include "cutflow/io/python/native/outcome.hpp"
#include "cutflow/io/write/report/layers.hpp"
#include "cutflow/io/write/report/plots.hpp"
#include "cutflow/io/write/tables/flow_tables.hpp"

namespace cutflow::python {
namespace {

using tables::Estimate;
using tables::Process;

/// The processes that are columns of the tables, followed by each single sample.
std::vector<const Process*> all_processes(const Outcome& outcome) {
  std::vector<const Process*> all;
  for (const Process& process : outcome.analysis.processes) all.push_back(&process);
  if (outcome.analysis.background) all.push_back(&*outcome.analysis.background);
  for (const Process& sample : outcome.analysis.samples) all.push_back(&sample);
  for (const Process& estimate : outcome.analysis.from_data) all.push_back(&estimate);
  return all;
}

nb::list describe_processes(const Outcome& outcome) {
  nb::list described;
  for (const Process* process : all_processes(outcome)) {
    const auto [measure, unit] = tables::describe_measure(*process, outcome.analysis.assumptions);
    described.append(nb::make_tuple(words_of(process->name), words_of(measure), words_of(unit), process->summable(),
                                    words_of(process->latex())));
  }
  return described;
}

/// An array with one row for each estimate, whose fields are in the order of histogram.ESTIMATE.
nb::object rows_of(const std::vector<Estimate>& estimates) {
  std::vector<double> numbers;
  for (const Estimate& one : estimates)
    numbers.insert(numbers.end(), {one.value, one.error, one.low, one.high, one.syst_up, one.syst_down});
  return array_of(std::move(numbers));
}

/// Selects a histogram: the distribution of step `place` if `of_cut`, or else the card's histogram of that index.
Process::HistogramOf histogram_at(std::size_t region, std::size_t place, bool of_cut) {
  return [=](const SampleResult& sample) -> const Histogram& {
    const Flow& flow = sample.flows.at(region);
    return of_cut ? flow.steps.at(place).distribution.value() : flow.plots.at(place).histogram;
  };
}

/// Every bin with the underflows and overflows, and then the events without a value.
nb::object bins_of(const Outcome& outcome, std::size_t process, std::size_t region, std::size_t place, bool of_cut) {
  const Process::HistogramOf histogram_of = histogram_at(region, place, of_cut);
  const Process& chosen = *all_processes(outcome).at(process);
  std::vector<Estimate> bins;
  for (std::size_t bin = 0; bin <= histogram_of(outcome.result.samples.front()).bins.size(); ++bin)
    bins.push_back(chosen.amount(histogram_of, std::span(&bin, 1)));
  return rows_of(bins);
}

/// The same for one of the card's histograms under a variation.
nb::object varied_bins(const Outcome& outcome, std::size_t process, std::size_t region, std::size_t plot,
                       const std::string& variation) {
  const tables::FitChannel channel{.region = region, .plot = plot};
  try {
    return rows_of(tables::bins_under(outcome.analysis, *all_processes(outcome).at(process), channel, variation));
  } catch (const UserError& error) {
    throw UsageError(error.what());
  }
}

nb::tuple describe_layers(const report::Layers& layers) {
  const auto describe = [](const std::vector<report::Series>& all) {
    nb::list described;
    for (const report::Series& one : all) {
      described.append(nb::make_tuple(words_of(one.name), words_of(one.latex), words_of(one.colour),
                                      words_of(one.dashes), one.observed, rows_of(one.values)));
    }
    return described;
  };
  return nb::make_tuple(describe(layers.stack), describe(layers.overlays), rows_of(layers.total),
                        words_of(layers.measure), layers.compares, layers.negative);
}

nb::tuple histogram_layers(const Outcome& outcome, std::size_t region, std::size_t place, bool of_cut, bool shapes) {
  const report::Layers layers = report::binned_layers(outcome.analysis, histogram_at(region, place, of_cut));
  return describe_layers(shapes ? report::shapes_of(layers) : layers);
}

nb::tuple flow_layers(const Outcome& outcome, std::size_t region) {
  return describe_layers(report::flow_layers(outcome.analysis, region));
}

nb::tuple turn_on_layers(const Outcome& outcome, std::size_t region, std::size_t plot) {
  return describe_layers(report::turn_on_layers(outcome.analysis, region, plot));
}

nb::object efficiencies(const Outcome& outcome, std::size_t process, std::size_t region, std::size_t plot) {
  return rows_of(tables::turn_on_curve(*all_processes(outcome).at(process), region, plot));
}

nb::list rejected_stretches(const Outcome& outcome, std::size_t region, std::size_t step) {
  nb::list stretches;
  for (const auto& [from, to] : report::rejected_by(outcome.analysis, {region, step}))
    stretches.append(nb::make_tuple(from, to));
  return stretches;
}

/// The words and formulas of a `latex:` form or, without one, of the typeset words. Empty if there are no formulas.
nb::list label_parts(const nb::bytes& words, const nb::bytes& latex) {
  const std::string form =
      latex.size() > 0 ? std::string(latex.c_str(), latex.size()) : typeset({words.c_str(), words.size()});
  const MathLabel label(form);
  nb::list parts;
  for (const MathLabel::Part& part : label.error.empty() ? std::span(label.parts) : std::span<const MathLabel::Part>())
    parts.append(nb::make_tuple(words_of(part.source), part.is_math));
  return parts;
}

}  // namespace

void bind_figures(nb::module_& module) {
  module.def("processes", describe_processes);
  module.def("bins", bins_of);
  module.def("varied_bins", varied_bins);
  module.def("histogram_layers", histogram_layers);
  module.def("flow_layers", flow_layers);
  module.def("turn_on_layers", turn_on_layers);
  module.def("efficiencies", efficiencies);
  module.def("rejected", rejected_stretches);
  module.def("label_parts", label_parts);
}

}  // namespace cutflow::python
