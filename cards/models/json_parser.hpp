#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

namespace cutflow::cards {

struct JsonRules {
  std::size_t most_levels = 0;        ///< Of nesting, since most code that walks a document recurses.
  bool reads_python_numbers = false;  ///< Infinity, -Infinity and NaN become the texts "inf", "-inf" and "nan".
};

/// Throws a UserError in words that follow the file's name, such as "is not valid JSON: ...".
nlohmann::json parse_json(std::string_view text, JsonRules rules);

/// The library's message, without its code and without the piece of the file that it may end with.
std::string cause_of(const nlohmann::json::exception& error);

}  // namespace cutflow::cards
