// A model of our own samples as a datacard for CMS's Combine.

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/write/fits/formats.hpp"
#include "cutflow/io/write/fits/shape_layout.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

using DatacardLine = std::vector<std::string>;

/// A process in a channel.
struct DatacardColumn {
  const ModelChannel* channel = nullptr;
  std::string bin, process;
  std::size_t number = 0;  ///< The signal has 0.
  Template bins;
  bool is_adapted = false;  ///< Its histograms are those of for_combine().
};

std::string aligned_lines(std::span<const DatacardLine> lines) {
  std::vector<std::size_t> widths;
  for (const DatacardLine& line : lines) {
    widths.resize(std::max(widths.size(), line.size()));
    for (std::size_t i = 0; i < line.size(); ++i) widths[i] = std::max(widths[i], text::width(line[i]));
  }
  std::string block;
  for (const DatacardLine& line : lines) {
    for (std::size_t i = 0; i + 1 < line.size(); ++i) block += fmt::format("{:{}}", line[i], widths[i] + 2);
    block += line.back() + '\n';
  }
  return block;
}

std::string datacard_number(double value) { return fmt::format("{:.7g}", value); }

/// The one factor by which a variation scales all bins. Absent if it changes the shape too.
std::optional<double> common_factor(std::span<const double> nominal_bins, std::span<const double> varied) {
  const double total = total_of(nominal_bins);
  const double factor = total_of(varied) / total;
  for (std::size_t bin = 0; bin < varied.size(); ++bin) {
    if (std::abs(varied[bin] - factor * nominal_bins[bin]) > 1e-10 * total) return {};
  }
  return factor;
}

/// Names the largest systematic error that goes with a process if it is left out. Empty if it has none.
std::string lost_error(const Template& process) {
  const double nominal_yield = total_of(process.yields);
  double largest = 0;
  std::string cause;
  for (const auto& [source, varied] : process.varied) {
    const double shift =
        std::max(std::abs(total_of(varied.up) - nominal_yield), std::abs(total_of(varied.down) - nominal_yield));
    if (!(shift > largest)) continue;
    largest = shift;
    cause = source;
  }
  if (cause.empty()) return "";
  return fmt::format(
      ". Its systematic errors are lost with it, such as {:.3g} events from {}, so limits may be too strong. To keep "
      "them, give it one 'group' with another process",
      largest, cause);
}

class Datacard {
 public:
  Datacard(const FitModel& model, std::string shapes)
      : model_(model), shapes_(std::move(shapes)), names_(model.analysis) {
    for (const ModelChannel& channel : model.channels) add_columns(channel);
    if (std::ranges::count(columns_, 0U, &DatacardColumn::number) == 0)
      throw UserError(model.signal.name + " has no yield in any channel, so Combine has nothing to fit");
  }

  std::string write() {
    const std::string rule = std::string(80, '-') + '\n';
    std::vector<DatacardLine> table = process_lines();
    const std::size_t headings = table.size();
    add_sources(table);
    add_flat_errors(table);
    std::string card;
    for (const std::string& line : provenance(model_.analysis.result, 1)) card += "# " + one_line(line) + '\n';
    for (const ModelChannel& channel : model_.channels) {
      if (!channel.is_observed) card += "# The observation of " + bin_of(channel) + " is the expected background.\n";
    }
    for (const std::string& remark : remarks_) {
      messages::warning(remark);
      card += "# Warning: " + one_line(remark) + '\n';
    }
    card +=
        fmt::format("imax {}\njmax {}\nkmax {}\n", model_.channels.size(), numbers_.size(), table.size() - headings);
    card += rule + aligned_lines(shape_lines()) + rule + aligned_lines(observation_lines()) + rule;
    return card + aligned_lines(table) + aligned_lines(free_parameter_lines());
  }

 private:
  const std::string& bin_of(const ModelChannel& channel) { return bins_.of(channel.source.name); }

  /// Combine takes no process without a positive rate.
  bool add_column(const ModelChannel& channel, const Template& bins, const std::string& process) {
    const std::string place = fmt::format("{} in {}", bins.name, channel.source.name);
    const double rate = total_of(bins.yields);
    if (!(rate > 0)) {
      const std::string lost = lost_error(bins);
      if (rate < 0 || !lost.empty())
        remarks_.push_back(fmt::format("the datacard leaves out {}, whose yield is {:.3g}{}", place, rate, lost));
      return false;
    }
    if (std::ranges::min(bins.yields) < 0) remarks_.push_back(place + " has a negative bin, which Combine takes for 0");
    const std::size_t number =
        &bins == &channel.signal ? 0 : numbers_.try_emplace(process, numbers_.size() + 1).first->second;
    const std::optional<Template> adapted = for_combine(model_.analysis, channel.source, bins);
    columns_.push_back({&channel, bin_of(channel), process, number, adapted.value_or(bins), adapted.has_value()});
    for (const auto& [source, varied] : columns_.back().bins.varied) {
      const Template::Varied& before = bins.varied.at(source);
      if (varied.up == before.up && varied.down == before.down) continue;
      remarks_.push_back(
          fmt::format("{} leaves nothing of {}, which Combine cannot take; the datacard keeps {:g} of it", source,
                      place, emptied_share));
    }
    return true;
  }

  void add_columns(const ModelChannel& channel) {
    add_column(channel, channel.signal, names_.process(channel.signal.name));
    bool has_background = false;
    for (const Template& background : channel.backgrounds) {
      const std::string process =
          channel.is_published ? std::string(ShapeNames::published) : names_.process(background.name);
      has_background = add_column(channel, background, process) || has_background;
    }
    if (!has_background)
      remarks_.push_back(channel.source.name + " has no background, so give text2workspace.py --X-allow-no-background");
  }

  std::vector<DatacardLine> shape_lines() {
    std::vector<DatacardLine> lines;
    const auto add = [&](const std::string& process, const std::string& bin, const std::string& folder) {
      lines.push_back({"shapes", process, bin, shapes_, folder + "/$PROCESS", folder + "/$PROCESS_$SYSTEMATIC"});
    };
    for (const ModelChannel& channel : model_.channels) {
      const std::string own = names_.folder(channel.source);
      const std::string adapted = fmt::format("{}/{}", own, ShapeNames::adapted);
      const bool is_unrolled = has_two_axes(model_.analysis, channel.source);
      const std::string& folder = is_unrolled ? adapted : own;
      add("*", bin_of(channel), folder);
      for (const DatacardColumn& column : columns_) {
        if (column.channel == &channel && column.is_adapted && !is_unrolled) add(column.process, column.bin, adapted);
      }
      if (channel.is_observed) continue;
      lines.push_back({"shapes", std::string(ShapeNames::observed), bin_of(channel), shapes_,
                       fmt::format("{}/{}", folder, ShapeNames::asimov)});
    }
    return lines;
  }

  std::vector<DatacardLine> observation_lines() {
    std::vector<DatacardLine> lines{{"bin"}, {"observation"}};
    for (const ModelChannel& channel : model_.channels) {
      lines[0].push_back(bin_of(channel));
      lines[1].push_back(fmt::format("{:.12g}", total_of(channel.observation)));
    }
    return lines;
  }

  DatacardLine line_of(DatacardLine start, const std::function<std::string(const DatacardColumn&)>& entry) const {
    std::ranges::transform(columns_, std::back_inserter(start), entry);
    return start;
  }

  std::vector<DatacardLine> process_lines() const {
    return {line_of({"bin", ""}, &DatacardColumn::bin), line_of({"process", ""}, &DatacardColumn::process),
            line_of({"process", ""}, [](const DatacardColumn& column) { return std::to_string(column.number); }),
            line_of({"rate", ""},
                    [](const DatacardColumn& column) { return datacard_number(total_of(column.bins.yields)); })};
  }

  /// Adds the line unless it has no entry, since Combine would not count it among the kmax.
  static void add_if_effective(std::vector<DatacardLine>& table, DatacardLine line) {
    if (std::any_of(line.begin() + 2, line.end(), [](const std::string& entry) { return entry != "-"; }))
      table.push_back(std::move(line));
  }

  /// "DOWN/UP", or "-" if the source does not move the column. Empty if it changes the column's shape.
  static std::string log_normal_entry(const DatacardColumn& column, const std::string& source) {
    const auto found = column.bins.varied.find(source);
    if (found == column.bins.varied.end()) return "-";
    const std::optional<double> down = common_factor(column.bins.yields, found->second.down);
    const std::optional<double> up = common_factor(column.bins.yields, found->second.up);
    if (!down || !up) return "";
    const std::string entry = datacard_number(*down) + '/' + datacard_number(*up);
    return entry == "1/1" ? "-" : entry;
  }

  void add_sources(std::vector<DatacardLine>& table) {
    std::set<std::string> sources;
    for (const DatacardColumn& column : columns_) {
      for (const auto& varied : column.bins.varied) sources.insert(varied.first);
    }
    for (const std::string& source : sources) {
      DatacardLine line = line_of({names_.source(source), "lnN"},
                                  [&](const DatacardColumn& column) { return log_normal_entry(column, source); });
      if (std::ranges::count(line, "") > 0) {
        line[1] = "shape";
        std::replace_if(
            line.begin() + 2, line.end(), [](const std::string& entry) { return entry != "-"; }, "1");
      }
      add_if_effective(table, std::move(line));
    }
  }

  /// The error of each published background, and the one that the user assumes for all simulated ones.
  void add_flat_errors(std::vector<DatacardLine>& table) {
    const auto entry = [](double relative) {
      const std::string factor = datacard_number(1 + relative);
      return factor == "1" ? "-" : factor;
    };
    for (const ModelChannel& channel : model_.channels) {
      if (!channel.is_published) continue;
      const auto of_column = [&](const DatacardColumn& column) {
        return entry(column.channel == &channel && column.number > 0 ? column.bins.errors[0] / column.bins.yields[0]
                                                                     : 0);
      };
      add_if_effective(table, line_of({names_.other_parameter("background_" + bin_of(channel)), "lnN"}, of_column));
    }
    add_if_effective(table, line_of({"background_uncertainty", "lnN"}, [&](const DatacardColumn& column) {
                       return entry(column.number > 0 && !column.channel->is_published ? model_.flat_uncertainty : 0);
                     }));
  }

  std::vector<DatacardLine> free_parameter_lines() {
    std::vector<DatacardLine> lines;
    for (const auto& [factor, backgrounds] : model_.free_factors) {
      const std::string name = names_.other_parameter(factor);
      for (const std::string& background : backgrounds) {
        const std::string& process = names_.process(background);
        if (numbers_.contains(process))
          lines.push_back({name, "rateParam", "*", process, "1", fmt::format("[0,{}]", largest_free_factor)});
      }
    }
    for (const ModelChannel& channel : model_.channels) {
      // The error in a published background's histogram is already its lnN. Ten events is Combine's usual threshold.
      if (model_.analysis.assumptions.mc_stats && !channel.is_published)
        lines.push_back({bin_of(channel), "autoMCStats", "10"});
    }
    return lines;
  }

  const FitModel& model_;
  std::string shapes_;
  ShapeNames names_;
  UniqueNames bins_{as_identifier, {}, "_channel"};
  std::vector<DatacardColumn> columns_;
  std::map<std::string, std::size_t> numbers_;  ///< Of the backgrounds.
  std::vector<std::string> remarks_;
};

}  // namespace

std::string as_datacard(const FitModel& model, const std::string& shapes) { return Datacard(model, shapes).write(); }

}  // namespace cutflow::tables
