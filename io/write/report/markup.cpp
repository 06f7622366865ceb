#include "cutflow/io/write/report/markup.hpp"

#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::report {

std::string escaped(std::string_view words) {
  std::string safe;
  for (const char c : tables::one_line(words)) {
    safe += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : c == '"' ? "&quot;" : std::string(1, c);
  }
  return safe;
}

}  // namespace cutflow::report
