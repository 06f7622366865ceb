#include "cutflow/cards/models/json_value.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cutflow/cards/models/json_parser.hpp"
#include "cutflow/core/object.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// The keys and indices that lead to a value. Searching for them only after an error keeps every JsonValue small.
std::optional<std::string> path_to(const nlohmann::json& target, const nlohmann::json& from) {
  if (&from == &target) return "";
  if (!from.is_structured()) return std::nullopt;
  for (const auto& item : from.items()) {
    if (const auto rest = path_to(target, item.value())) {
      return (from.is_array() ? "[" + item.key() + "]" : "." + item.key()) + *rest;
    }
  }
  return std::nullopt;
}

}  // namespace

struct JsonValue::Document {  // NOLINT(bugprone-exception-escape): the library's destructor is taken to throw.
  std::string path;
  nlohmann::json root;
};

std::shared_ptr<const JsonValue::Document> JsonValue::parse(const std::string& path, std::string_view json) try {
  return std::make_shared<Document>(
      Document{path, parse_json(json, {.most_levels = 128, .reads_python_numbers = true})});
} catch (const UserError& error) {
  throw UserError(fmt::format("{}: this {}.", path, error.what()));
}

JsonValue::JsonValue(const Document& document) : JsonValue(&document, document.root) {}

void JsonValue::fail(const std::string& error) const {
  const std::string place = path_to(*json_, document_->root).value_or("");
  throw UserError(fmt::format("{}: {}{}", document_->path,
                              place.empty() ? "" : place.substr(place[0] == '.' ? 1 : 0) + ": ", error));
}

std::optional<JsonValue> JsonValue::find(std::string_view key) const {
  if (!is_object()) fail("this must be an object in braces.");
  const auto found = json_->find(key);
  return found == json_->end() || found->is_null() ? std::nullopt : std::optional(JsonValue(document_, *found));
}

JsonValue JsonValue::operator[](std::string_view key) const {
  if (const std::optional<JsonValue> member = find(key)) return *member;
  fail(fmt::format("'{}' is missing.", key));
}

std::vector<JsonValue> JsonValue::items() const {
  if (!json_->is_array()) fail("this must be a list.");
  std::vector<JsonValue> items;
  items.reserve(json_->size());
  for (const nlohmann::json& item : *json_) items.push_back({document_, item});
  return items;
}

std::vector<JsonValue> JsonValue::items_of(std::string_view key) const {
  const std::optional<JsonValue> member = find(key);
  return member ? member->items() : std::vector<JsonValue>();
}

bool JsonValue::is_object() const { return json_->is_object(); }

bool JsonValue::is_text(std::string_view wanted) const { return json_->is_string() && text() == wanted; }

const std::string& JsonValue::text() const {
  if (!json_->is_string()) fail("this must be a text in quotes.");
  return json_->get_ref<const std::string&>();
}

std::size_t JsonValue::choice(std::initializer_list<std::string_view> texts) const {
  const auto* found = std::ranges::find(texts, text());
  if (found == texts.end()) fail(fmt::format("{} is not one of '{}'.", text::quoted(text()), fmt::join(texts, "', '")));
  return static_cast<std::size_t>(found - texts.begin());
}

double JsonValue::number() const {
  if (json_->is_number()) return json_->get<double>();
  if (is_text("inf") || is_text("+inf")) return HUGE_VAL;
  if (is_text("-inf")) return -HUGE_VAL;
  if (is_text("nan")) return undefined;
  fail(json_->is_string() ? "the text " + text::quoted(text()) + " is not a number." : "this must be a number.");
}

double JsonValue::whole_number() const {
  const double value = number();
  if (value != std::trunc(value) || std::abs(value) >= 0x1p53) fail("this must be a whole number below 2^53.");
  return value;
}

std::size_t JsonValue::count() const {
  if (whole_number() < 0) fail("this must not be negative.");
  return static_cast<std::size_t>(number());
}

bool JsonValue::flag() const {
  if (json_->is_boolean()) return json_->get<bool>();
  if (!json_->is_number() || (number() != 0 && number() != 1)) fail("this must be true or false.");
  return number() == 1;
}

}  // namespace cutflow::cards
