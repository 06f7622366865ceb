#include "cutflow/io/write/mt2/result_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/read/mt2/csv_reader.hpp"

#include "cutflow/io/base/csv_field.hpp"

namespace cutflow::mt2 {

std::string result_header(std::vector<std::string> names, bool with_witness) {
  std::vector<std::string> added{"mt2", "kind"};
  if (with_witness) added.insert(added.end(), {"ha_e", "ha_px", "ha_py", "ha_pz", "hb_e", "hb_px", "hb_py", "hb_pz"});
  for (std::string& name : names) {
    if (std::ranges::count(added, name) == 0) continue;
    std::string renamed = name;
    while (std::ranges::count(names, renamed) > 0) renamed.insert(0, "input_");
    messages::info(fmt::format("the input's own column {} is kept as {}", name, renamed));
    name = renamed;
  }
  names.insert(names.end(), added.begin(), added.end());
  return csv_line(names);
}

std::string result_line(std::vector<std::string> cells, const Details& details, bool with_witness) {
  const Result& result = details.result;
  cells.push_back(result.defined() ? fmt::to_string(result.value) : "");
  std::string& kind = cells.emplace_back(name(result.kind));
  if (!result.defined()) kind.append(":").append(name(result.reason));
  if (with_witness) {
    for (const FourVector& p : details.hidden.value_or(std::array<FourVector, 2>())) {
      for (const double part : {p.e, p.px, p.py, p.pz}) cells.push_back(details.hidden ? fmt::to_string(part) : "");
    }
  }
  return csv_line(cells);
}

}  // namespace cutflow::mt2
