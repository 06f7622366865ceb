// A model of our own samples as a workspace for pyhf.

#include <fmt/format.h>

#include "cutflow/io/write/fits/formats.hpp"
#include "cutflow/io/write/fits/unique_names.hpp"
#include "cutflow/io/write/json/json_out.hpp"

namespace cutflow::tables {
namespace {

/// A name that pyhf can also write as XML and ROOT. There '/', ':' and ';' are separators, and a channel names a file.
std::string without_separators(std::string name) {
  std::ranges::replace_if(
      name, [](char c) { return c == '/' || c == ':' || c == ';'; }, '_');
  return name;
}

/// A signal strength that some bin is sure to exclude.
double excluded_strength(const FitModel& model) {
  double least = HUGE_VAL;
  for (const ModelChannel& channel : model.channels) {
    const Template& total = channel.total_background;
    const bool has_errors = channel.is_published || model.analysis.assumptions.mc_stats;
    for (std::size_t bin = 0; bin < total.yields.size(); ++bin) {
      const double scatter = 1 + std::sqrt(total.yields[bin]) + (has_errors ? total.errors[bin] : 0);
      const double excess = channel.observation[bin] - total.yields[bin];
      least = std::min(least, std::max(20 * scatter, 3 * excess) / channel.signal.yields[bin]);
    }
  }
  return std::ceil(std::max(10.0, std::isfinite(least) ? least : 0));
}

/// The modifiers of a sample, other than its variations.
struct SampleModifiers {
  std::string factor;
  std::string_view error_type;  ///< Empty to leave the statistical error out.
  std::string error_name;
  double flat = 0;
};

class Workspace {
 public:
  explicit Workspace(const FitModel& model) : model_(model) {
    for (const ModelChannel& channel : model.channels) {
      for (const char* prefix : {"stat_", "stat_signal_"}) modifier_names_.fresh(prefix + name_of(channel));
    }
    for (const auto& [factor, backgrounds] : model.free_factors) {
      const std::string name = modifier_names_.fresh(factor);
      for (const std::string& background : backgrounds) factor_of_[background] = name;
    }
  }

  std::string write() {
    out_.object({}, JsonOut::indented, [&] {
      out_.objects("channels", JsonOut::indented, model_.channels, [&](const ModelChannel& channel) {
        out_.words("name", name_of(channel));
        out_.list("samples", JsonOut::indented, [&] { put_samples(channel); });
      });
      out_.objects("observations", JsonOut::one_line, model_.channels, [&](const ModelChannel& channel) {
        out_.words("name", name_of(channel));
        out_.numbers("data", channel.observation);
      });
      out_.literal(
          "measurements",
          fmt::format(
              R"([{{"name": "cutflow", "config": {{"poi": "mu", "parameters": [{{"name": "mu", "bounds": [[0, {}]]}}]}}}}])",
              excluded_strength(model_)));
      out_.words("version", "1.0.0");
    });
    return json_;
  }

 private:
  const std::string& name_of(const ModelChannel& channel) { return channel_names_.of(channel.source.name); }

  void put_samples(const ModelChannel& channel) {
    // One bin alone is the counting experiment of our own limits: an exact signal, and one control region.
    const bool counting = model_.channels.size() == 1 && !channel.source.plot && model_.free_factors.empty() &&
                          channel.total_background.yields.front() > 0;
    const bool mc_stats = model_.analysis.assumptions.mc_stats;
    const std::string error_name = "stat_" + name_of(channel);
    put_sample(channel.signal, {"mu", counting ? "" : "staterror", "stat_signal_" + name_of(channel)});
    if (channel.is_published) return put_sample(channel.total_background, {"", "shapesys", error_name});
    if (counting) {
      Template total = channel.total_background;
      total.errors[0] = std::hypot(mc_stats ? total.errors[0] : 0, model_.flat_uncertainty * total.yields[0]);
      return put_sample(total, {"", "shapesys", error_name});
    }
    for (const Template& background : channel.backgrounds) {
      put_sample(background,
                 {factor_of_[background.name], mc_stats ? "staterror" : "", error_name, model_.flat_uncertainty});
    }
  }

  /// Writes each yield with a decimal point, as pyhf's XML writer cannot divide by an array of integers.
  void put_yields(const std::vector<double>& yields) {
    out_.list("data", JsonOut::one_line, [&] {
      for (const double yield : yields) {
        const std::string digits = fmt::format("{}", yield);
        out_.literal({}, digits.find_first_of(".e") == std::string::npos ? digits + ".0" : digits);
      }
    });
  }

  void put_sample(const Template& sample, const SampleModifiers& own) {
    const auto modifier = [&](const std::string& name, std::string_view type, const std::function<void()>& put_data) {
      out_.object({}, JsonOut::one_line, [&] {
        out_.words("name", name);
        out_.words("type", type);
        put_data();
      });
    };
    out_.object({}, JsonOut::indented, [&] {
      out_.words("name", sample_names_.of(sample.name));
      put_yields(sample.yields);
      out_.list("modifiers", JsonOut::indented, [&] {
        if (!own.factor.empty()) modifier(own.factor, "normfactor", [&] { out_.null("data"); });
        if (!own.error_type.empty() && std::ranges::max(sample.errors) > 0)
          modifier(own.error_name, own.error_type, [&] { out_.numbers("data", sample.errors); });
        if (own.flat > 0) {
          modifier("background_uncertainty", "normsys", [&] {
            out_.literal("data", fmt::format(R"({{"hi": {}, "lo": {}}})", 1 + own.flat, 1 / (1 + own.flat)));
          });
        }
        for (const auto& varied : sample.varied) {
          modifier(modifier_names_.of(varied.first), "histosys", [&] {
            out_.object("data", JsonOut::one_line, [&] {
              out_.numbers("hi_data", varied.second.up);
              out_.numbers("lo_data", varied.second.down);
            });
          });
        }
      });
    });
  }

  const FitModel& model_;
  UniqueNames channel_names_{without_separators, {}, "_channel"};
  UniqueNames sample_names_{without_separators, {"data"}, "_sample"};  ///< In ROOT, "data" is the observation.
  /// pyhf keeps "lumi" for a modifier of its own, and leaves any other of that name out of the XML.
  UniqueNames modifier_names_{without_separators, {"mu", "lumi", "Lumi", "background_uncertainty"}, "_variation"};
  std::map<std::string, std::string> factor_of_;
  std::string json_;
  JsonOut out_{json_};
};

}  // namespace

std::string as_workspace(const FitModel& model) { return Workspace(model).write(); }

}  // namespace cutflow::tables
