#include "cutflow/cards/models/json_parser.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/error.hpp"

namespace cutflow::cards {
namespace {

/// Limits the depth of nesting, and quotes Python's Infinity and NaN if the rules allow them.
std::string strict_json(std::string_view json, JsonRules rules) {
  std::string strict;
  std::size_t copied = 0;
  std::ptrdiff_t depth = 0;
  for (std::size_t i = 0; i < json.size(); ++i) {
    const char c = json[i];
    if (c == '"') {
      for (++i; i < json.size() && json[i] != '"'; ++i) i += static_cast<std::size_t>(json[i] == '\\');
    } else if (c == ']' || c == '}') {
      --depth;
    } else if ((c == '[' || c == '{') && std::cmp_greater(++depth, rules.most_levels)) {
      throw UserError(fmt::format("is nested past the limit of {} levels", rules.most_levels));
    } else if (rules.reads_python_numbers && (c == '-' || c == 'I' || c == 'N')) {
      using Spelling = std::pair<std::string_view, std::string_view>;
      for (const auto& [word, quoted] :
           {Spelling{"-Infinity", R"("-inf"   )"}, {"Infinity", R"("inf"   )"}, {"NaN", R"("nan")"}}) {
        if (!json.substr(i).starts_with(word)) continue;
        strict.append(json.substr(copied, i - copied)).append(quoted);
        copied = i + word.size();
        i = copied - 1;
        break;
      }
    }
  }
  strict.append(json.substr(copied));
  return strict;
}

}  // namespace

nlohmann::json parse_json(std::string_view text, JsonRules rules) try {
  return nlohmann::json::parse(strict_json(text, rules));
} catch (const nlohmann::json::exception& error) {
  throw UserError("is not valid JSON: " + cause_of(error));
}

std::string cause_of(const nlohmann::json::exception& error) {
  constexpr std::size_t most_characters = 200;
  std::string_view message = error.what();
  message.remove_prefix(message.find(' ') + 1);
  return std::string(message.substr(0, std::min(message.find("; last read"), most_characters)));
}

}  // namespace cutflow::cards
