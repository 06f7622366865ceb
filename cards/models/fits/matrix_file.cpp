#include "cutflow/cards/models/fits/matrix_file.hpp"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "cutflow/cards/models/json_parser.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

using FitJson = nlohmann::json;

/// YAML as JSON in which every scalar is text. `budget` bounds the nodes, as aliases could multiply them.
FitJson json_of_yaml(const YAML::Node& node, std::size_t depth, std::size_t& budget) {
  if (depth > size_limits::yaml_depth || budget-- == 0) throw UserError("is nested too deeply, or repeats too much");
  FitJson json = node.IsScalar() ? FitJson(node.Scalar()) : node.IsSequence() ? FitJson::array() : FitJson();
  for (const auto& item : node) {
    if (node.IsSequence()) json.push_back(json_of_yaml(item, depth + 1, budget));
    if (node.IsMap()) json[item.first.Scalar()] = json_of_yaml(item.second, depth + 1, budget);
  }
  return json;
}

FitJson parse_fit_yaml(const std::string& text) {
  try {
    std::size_t budget = text.size();
    return json_of_yaml(YAML::Load(text), 0, budget);
  } catch (const YAML::Exception& error) {
    throw UserError(fmt::format("is not valid YAML: {} in line {}", error.msg, error.mark.line + 1));
  }
}

const FitJson& as_json_list(const FitJson& json, std::string_view what) {
  if (!json.is_array()) throw UserError(fmt::format("must have a list as {}", what));
  return json;
}

const FitJson& list_under(const FitJson& json, const char* key) {
  if (!json.contains(key)) throw UserError(fmt::format("has no '{}'", key));
  return as_json_list(json[key], text::quoted(key));
}

std::string scalar_text(const FitJson& json) {
  return json.is_string() ? json.get<std::string>() : json.dump(-1, ' ', false, FitJson::error_handler_t::replace);
}

/// The text of a value of a HEPData table. A bin that has only its edges is known by the lower one.
std::string hepdata_cell(const FitJson& cell) {
  if (!cell.contains("value") && !cell.contains("low")) throw UserError("has an entry without a 'value'");
  return scalar_text(cell[cell.contains("value") ? "value" : "low"]);
}

std::vector<std::string> hepdata_column(const FitJson& variable) {
  std::vector<std::string> cells;
  for (const FitJson& cell : list_under(variable, "values")) cells.push_back(hepdata_cell(cell));
  return cells;
}

/// A table as it is submitted to HEPData. It has a line for each element, or a dependent variable for each bin.
LabelledMatrix submitted_table(const FitJson& table) {
  const FitJson& bins = list_under(table, "independent_variables");
  const FitJson& figures = list_under(table, "dependent_variables");
  if (bins.size() == 1) {
    LabelledMatrix matrix{.labels = hepdata_column(bins[0])};
    for (const FitJson& variable : figures) {
      std::vector<double>& row = matrix.rows.emplace_back();
      for (const std::string& cell : hepdata_column(variable)) row.push_back(matrix_entry(cell));
    }
    return matrix;
  }
  if (bins.size() != 2 || figures.size() != 1) throw UserError("needs two independent variables and one dependent one");
  const std::vector<std::string> rows = hepdata_column(bins[0]);
  const std::vector<std::string> columns = hepdata_column(bins[1]);
  const std::vector<std::string> values = hepdata_column(figures[0]);
  if (rows.size() != values.size() || columns.size() != values.size())
    throw UserError("has variables of different lengths");
  std::vector<MatrixElement> elements;
  elements.reserve(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) elements.push_back({rows[i], columns[i], values[i]});
  return matrix_of_elements(elements);
}

/// A table as HEPData's site gives it in JSON.
LabelledMatrix downloaded_table(const FitJson& table) {
  std::vector<MatrixElement> elements;
  for (const FitJson& line : list_under(table, "values")) {
    const FitJson& bins = list_under(line, "x");
    const FitJson& figures = list_under(line, "y");
    if (bins.size() != 2 || figures.size() != 1)
      throw UserError("needs two independent variables and one dependent one");
    elements.push_back({hepdata_cell(bins[0]), hepdata_cell(bins[1]), hepdata_cell(figures[0])});
  }
  return matrix_of_elements(elements);
}

LabelledMatrix matrix_of_json(const FitJson& json, const std::string& key) {
  if (json.contains("independent_variables")) return submitted_table(json);
  if (json.contains("values") && !json.contains(key)) return downloaded_table(json);
  LabelledMatrix matrix;
  for (const FitJson& row : json.is_array() ? json : list_under(json, key.c_str())) {
    std::vector<double>& entries = matrix.rows.emplace_back();
    for (const FitJson& entry : as_json_list(row, "each row"))
      entries.push_back(entry.is_number() ? entry.get<double>() : matrix_entry(scalar_text(entry)));
  }
  if (!json.contains("regions")) return matrix;
  for (const FitJson& label : list_under(json, "regions")) matrix.labels.push_back(scalar_text(label));
  return matrix;
}

/// The first line that is neither blank nor a comment.
std::string_view first_content(std::string_view text) {
  for (const std::string_view line : text::lines(text)) {
    const std::string_view content = text::trim(line);
    if (!content.empty() && !content.starts_with('#')) return content;
  }
  return {};
}

}  // namespace

LabelledMatrix parse_matrix(const std::string& text, const std::string& key) {
  const std::string_view start = first_content(text);
  if (start.starts_with('{') || start.starts_with('['))
    return matrix_of_json(parse_json(text, {size_limits::json_depth}), key);
  const std::size_t after_key = start.find_first_not_of("abcdefghijklmnopqrstuvwxyz_ ");
  const bool is_yaml = start.starts_with("---") || start.starts_with("- ") || start.starts_with("%YAML") ||
                       (after_key != std::string_view::npos && start[after_key] == ':');
  return is_yaml ? matrix_of_json(parse_fit_yaml(text), key) : parse_csv_matrix(text);
}

}  // namespace cutflow::cards
