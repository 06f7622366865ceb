// The histograms of a ROOT file of shapes. The Python package writes the file: see cutflow/bridge/shapes.py.

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/package_call.hpp"
#include "cutflow/io/write/fits/formats.hpp"
#include "cutflow/io/write/fits/shape_layout.hpp"
#include "cutflow/io/write/json/json_out.hpp"
#include "cutflow/io/write/tables/flow_tables.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

struct ShapeAxis {
  std::string title;
  std::vector<double> edges;
};

struct Shape {
  std::string title, measure;
  std::vector<double> values, errors;
};

/// Histograms with the same axes, by their names.
struct ShapeFolder {
  std::string path;
  std::vector<ShapeAxis> axes;
  std::map<std::string, Shape> shapes;

  void add(const std::string& name, const Shape& shape) {
    const auto [known, is_new] = shapes.try_emplace(name, shape);
    if (is_new) return;
    throw UserError(fmt::format("'{}' and '{}' would both be called {} in the shapes; rename a sample or a variation",
                                known->second.title, shape.title, name));
  }
};

std::vector<ShapeAxis> axes_of(const Analysis& analysis, const FitChannel& channel) {
  const Flow& flow = analysis.regions()[channel.region];
  if (!channel.plot) return {{flow.label.empty() ? flow.name : flow.label, {0, 1}}};
  const auto title = [](const std::string& variable, const std::string& unit) {
    return unit.empty() ? variable : fmt::format("{} [{}]", variable, unit);
  };
  const FlowPlot& plot = flow.plots[*channel.plot];
  std::vector<ShapeAxis> axes{{title(plot.variable, plot.unit), plot.histogram.edges}};
  if (has_two_axes(analysis, channel)) axes.push_back({title(plot.y_variable, plot.y_unit), plot.histogram.y_edges});
  return axes;
}

/// One axis for the inner bins of a channel. Those of two axes are numbered, with y running fastest.
ShapeAxis unrolled(std::span<const ShapeAxis> axes) {
  if (axes.size() == 1) return axes.front();
  ShapeAxis axis{fmt::format("Bin of {} and {}", axes[0].title, axes[1].title)};
  const std::size_t bins = (axes[0].edges.size() - 1) * (axes[1].edges.size() - 1);
  for (std::size_t edge = 0; edge <= bins; ++edge) axis.edges.push_back(static_cast<double>(edge));
  return axis;
}

class ShapeWriter {
 public:
  ShapeWriter(const Analysis& analysis, std::vector<const Process*> processes, const std::string& path,
              const OutputFile& file)
      : analysis_(analysis), processes_(std::move(processes)), names_(analysis), call_("shapes", path, &file) {
    if (analysis.result.shard.count > 1)
      throw UserError("shapes need the whole result; join the shards with 'cutflow merge'");
    for (const Process* process : processes_) {
      if (!process->summable())
        throw UserError(
            fmt::format("the samples of '{}' cannot be added up, as not all have a cross section", process->name));
    }
    call_.send(text::join(provenance(analysis.result), "\n"));
  }

  void write(const FitChannel& channel) {
    own_ = {names_.folder(channel), axes_of(analysis_, channel)};
    adapted_ = {fmt::format("{}/{}", own_.path, ShapeNames::adapted), {unrolled(own_.axes)}};
    for (const Process* process : processes_) {
      if (!is_whole(*process, channel)) continue;
      add(channel, names_.process(process->name), template_of(analysis_, *process, channel), process);
    }
    if (const std::optional<Template> published = published_in(analysis_, channel))
      add(channel, ShapeNames::published, *published);
    if (const std::optional<Template> observed = observed_in(analysis_, channel)) {
      add(channel, ShapeNames::observed, *observed);
    } else if (has_expected_yields(channel)) {
      add(channel, ShapeNames::asimov, asimov_in(analysis_, channel));
    }
    send(own_);
    send(adapted_);
  }

  void finish() { call_.finish(); }

 private:
  bool is_whole(const Process& process, const FitChannel& channel) const {
    if (process.kind == SampleKind::data) return !hides_data_in(analysis_, channel);
    return process.transfers().empty() ||
           (process.is_known_at(analysis_.end_of(channel.region)) && has_whole_background(analysis_, channel));
  }

  bool has_expected_yields(const FitChannel& channel) const {
    if (published_in(analysis_, channel)) return true;
    if (!analysis_.background) return std::ranges::count(analysis_.processes, SampleKind::data, &Process::kind) > 0;
    return analysis_.background->measure() == Process::Measure::yield && has_whole_background(analysis_, channel);
  }

  void add(const FitChannel& channel, std::string_view name, const Template& bins, const Process* process = nullptr) {
    const auto [measure, unit] = process == nullptr ? std::pair<std::string, std::string>("Events", "")
                                                    : describe_measure(*process, analysis_.assumptions);
    const std::string counted = unit.empty() ? measure : measure + ' ' + unit;
    const auto put = [&](ShapeFolder& folder, const Template& content, const Process* with_own_errors) {
      folder.add(std::string(name), {content.name, counted, content.yields, content.errors});
      const auto put_side = [&](const std::string& source, const char* side, const std::vector<double>& values) {
        const std::string variation = source + '_' + text::lower(side);
        folder.add(fmt::format("{}_{}{}", name, names_.source(source), side),
                   {fmt::format("{} under {}", content.name, variation), counted, values,
                    with_own_errors == nullptr
                        ? content.errors
                        : errors_under(analysis_, *with_own_errors, channel, variation).value_or(content.errors)});
      };
      for (const auto& [source, varied] : content.varied) {
        put_side(source, "Up", varied.up);
        put_side(source, "Down", varied.down);
      }
    };
    put(own_, bins, process);
    if (const std::optional<Template> other = for_combine(analysis_, channel, inner_bins(analysis_, channel, bins)))
      put(adapted_, *other, nullptr);
  }

  void send(const ShapeFolder& folder) {
    if (folder.shapes.empty()) return;
    std::string json;
    JsonOut out(json);
    out.object({}, JsonOut::one_line, [&] {
      out.words("path", folder.path);
      out.objects("axes", JsonOut::one_line, folder.axes, [&](const ShapeAxis& axis) {
        out.words("title", axis.title);
        out.numbers("edges", axis.edges);
      });
      out.objects("histograms", JsonOut::one_line, folder.shapes, [&](const auto& named) {
        out.words("name", named.first);
        out.words("title", named.second.title);
        out.words("measure", named.second.measure);
        out.numbers("values", named.second.values);
        out.numbers("errors", named.second.errors);
      });
    });
    call_.send(json);
  }

  const Analysis& analysis_;
  std::vector<const Process*> processes_;
  ShapeNames names_;
  PackageCall call_;
  ShapeFolder own_, adapted_;
};

}  // namespace

void check_shapes_writer(const std::string& path) { check_package("shapes", path); }

void write_shapes(const View& view, const std::string& path, const OutputFile& file) {
  const Analysis& analysis = view.analysis;
  ShapeWriter writer(analysis, view.processes, path, file);
  std::vector<std::string> hidden;
  for (const std::size_t region : view.regions) {
    const Flow& flow = analysis.regions()[region];
    std::vector<FitChannel> channels{{flow.name, region}};
    for (std::size_t plot = 0; plot < flow.plots.size(); ++plot) {
      const std::string name = flow.name + '/' + flow.plots[plot].name;
      channels.push_back({name, region, plot});
      if (flow.plots[plot].passed) channels.push_back({name, region, plot, true});
    }
    for (const FitChannel& channel : channels) writer.write(channel);
    if (std::ranges::any_of(channels, [&](const FitChannel& channel) { return hides_data_in(analysis, channel); }))
      hidden.push_back(flow.name);
  }
  writer.finish();
  if (!hidden.empty())
    messages::warning(
        fmt::format("{}: data are left out of {}, where a blind region hides events", path, some_of(hidden)));
}

void write_shapes(const FitModel& model, const std::string& path, const OutputFile& file) {
  std::vector<const Process*> processes{&model.signal};
  const bool simulated = !std::ranges::all_of(model.channels, &ModelChannel::is_published);
  for (const Process& process : model.analysis.processes) {
    if (simulated && process.kind == SampleKind::background) processes.push_back(&process);
  }
  ShapeWriter writer(model.analysis, processes, path, file);
  for (const ModelChannel& channel : model.channels) writer.write(channel.source);
  writer.finish();
}

}  // namespace cutflow::tables
