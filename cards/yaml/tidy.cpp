#include <algorithm>

#include "cutflow/cards/yaml/document.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

/// A key whose colon lacks its space must not pass for a title, and be lost with all that follows it.
bool is_title(std::string_view line) {
  const bool keyed =
      line.ends_with(':') || line.find(": ") != line.npos || text::words(line).front().find(':') != line.npos;
  return !keyed && std::string_view("#-{[%").find(line.front()) == line.npos;
}

std::string tidy_line(std::string_view line) {
  std::string result;
  bool indenting = true;
  while (!line.empty()) {
    const auto lead = static_cast<unsigned char>(line.front());
    const std::string_view character = line.substr(0, lead < 0xC0 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4);
    const std::string plain = character == "\t" ? " " : text::plain_symbols(character);
    indenting = indenting && (plain.empty() || plain == " " || plain == "-");
    result += indenting && character == "\t" ? "    " : indenting || plain == " " ? plain : std::string(character);
    line.remove_prefix(character.size());
  }
  return result;
}

}  // namespace

std::string tidy(std::string_view text) {
  std::string result;
  bool first = true;
  for (const std::string_view raw : text::lines(text)) {
    const std::string line = tidy_line(raw);
    const std::string_view content = text::trim(line);
    if (first && !content.empty()) {
      first = false;
      if (is_title(content)) result += "# ";
    }
    result += line + '\n';
  }
  return result;
}

}  // namespace cutflow::yaml
