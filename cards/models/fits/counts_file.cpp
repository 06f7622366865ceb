#include "cutflow/cards/models/fits/counts_file.hpp"

#include <fmt/format.h>

#include "cutflow/cards/models/fits/matrix_file.hpp"
#include "cutflow/cards/models/json_parser.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// The numbers of events under a key. There must be `bins` of them, unless that is 0.
std::vector<double> events_under(const nlohmann::json& json, const std::string& key, std::size_t bins) {
  if (!json.contains(key)) throw UserError(fmt::format("has no '{}'", key));
  const nlohmann::json& list = json[key];
  if (!list.is_array() || list.empty()) throw UserError(fmt::format("must have a list of numbers as '{}'", key));
  if (bins > 0 && list.size() != bins)
    throw UserError(fmt::format("has {} numbers under '{}', but {} under 'background'", list.size(), key, bins));
  std::vector<double> events;
  for (const nlohmann::json& item : list) {
    if (!item.is_number() || item.get<double>() < 0 || item.get<double>() > 1e15) {
      throw UserError(fmt::format("has {:.40} in bin {} of '{}', which takes a number of events from 0 up", item.dump(),
                                  events.size() + 1, key));
    }
    events.push_back(item.get<double>());
  }
  return events;
}

std::vector<double> matrix_under(const nlohmann::json& json, const std::string& key, std::size_t bins) {
  try {
    if (!json[key].is_array()) throw UserError("is no list of rows");
    return matrix_for(parse_matrix(json[key].dump(), key), std::vector<std::string>(bins), key == "correlation");
  } catch (const UserError& error) {
    throw UserError(fmt::format("has a {} that {}", key, error.what()));
  }
}

std::vector<double> covariance_in(const nlohmann::json& json, std::size_t bins) {
  const bool has_errors = json.contains("error") || json.contains("correlation");
  if (json.contains("covariance") == has_errors)
    throw UserError("needs either a 'covariance', or each bin's 'error' and perhaps their 'correlation'");
  if (!has_errors) return matrix_under(json, "covariance", bins);
  const std::vector<double> errors = events_under(json, "error", bins);
  const bool correlated = json.contains("correlation");
  std::vector<double> matrix = correlated ? matrix_under(json, "correlation", bins) : std::vector<double>(bins * bins);
  for (std::size_t row = 0; row < bins; ++row) {
    matrix[row * bins + row] = 1;
    for (std::size_t column = 0; column < bins; ++column) matrix[row * bins + column] *= errors[row] * errors[column];
  }
  return matrix;
}

/// Other keys are allowed, such as a source, but not one that looks like a misspelling.
void refuse_misspelt_keys(const nlohmann::json& json) {
  const std::vector<std::string> keys{"observed", "background", "covariance", "correlation", "error", "signal"};
  for (const auto& [key, value] : json.items()) {
    const std::string advice = std::ranges::count(keys, key) > 0 ? "" : text::suggestion(key, keys);
    if (!advice.empty()) throw UserError(fmt::format("has the unknown key {}.{}", text::quoted(key), advice));
  }
}

}  // namespace

FitCounts parse_fit_counts(const std::string& path, const std::string& text) {
  try {
    const nlohmann::json json = parse_json(text, {size_limits::json_depth});
    if (!json.is_object()) throw UserError("must hold 'observed', 'background', 'covariance' and 'signal'");
    refuse_misspelt_keys(json);
    FitCounts counts{{.background = events_under(json, "background", 0)}};
    const std::size_t bins = counts.likelihood.background.size();
    if (bins > tables::most_fit_bins)
      throw UserError(fmt::format("passes the limit of {} bins", tables::most_fit_bins));
    if (json.contains("observed") && !json["observed"].is_null())
      counts.likelihood.observed = events_under(json, "observed", bins);
    counts.signal = events_under(json, "signal", bins);
    counts.likelihood.covariance = covariance_in(json, bins);
    return counts;
  } catch (const UserError& error) {
    throw UserError(fmt::format("{} {}", path, error.what()));
  }
}

}  // namespace cutflow::cards
