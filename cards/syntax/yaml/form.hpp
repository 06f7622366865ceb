#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cutflow::yaml {

struct FormKey;

/// What may stand at a place in a YAML file. Readers take their keys from it, and `cutflow schema` publishes it.
struct Form {
  enum class Kind : unsigned char {
    value,    ///< A number, a text or a formula, or nothing.
    values,   ///< One value, or lists of them to any depth.
    flag,     ///< true or false.
    word,     ///< One of `words`.
    mapping,  ///< With some of `keys`.
    list,     ///< A sequence of parts[0], or a single one.
    named,    ///< A mapping from the user's own names to parts[0].
    either,   ///< Any of `parts`.
    anything,
  };
  /// The registry's modules whose names are further keys of a mapping.
  enum class Modules : unsigned char { none, steps, statistics };

  Kind kind = Kind::value;
  std::vector<FormKey> keys;
  std::vector<Form> parts;
  std::vector<std::string> words;  ///< For a value, these are only suggestions.
  Modules modules = Modules::none;

  /// Of a mapping, without those of modules.
  std::vector<std::string> key_names() const;
};

struct FormKey {
  std::string_view name;
  Form form;
  std::string_view help;  ///< Empty where `cutflow explain` has the words.
};

/// The parts that forms are written with.
namespace forms {

inline Form value(std::vector<std::string> suggestions = {}) { return {.words = std::move(suggestions)}; }
inline Form values() { return {Form::Kind::values}; }
inline Form flag() { return {Form::Kind::flag}; }
inline Form anything() { return {Form::Kind::anything}; }
inline Form word(std::vector<std::string> words) { return {.kind = Form::Kind::word, .words = std::move(words)}; }
inline Form list(Form item) { return {.kind = Form::Kind::list, .parts = {std::move(item)}}; }
inline Form named(Form entry) { return {.kind = Form::Kind::named, .parts = {std::move(entry)}}; }
inline Form either(std::vector<Form> choices) { return {.kind = Form::Kind::either, .parts = std::move(choices)}; }
inline Form mapping(std::vector<FormKey> keys, Form::Modules modules = Form::Modules::none) {
  return {.kind = Form::Kind::mapping, .keys = std::move(keys), .modules = modules};
}

}  // namespace forms

inline std::vector<std::string> Form::key_names() const {
  std::vector<std::string> names;
  names.reserve(keys.size());
  for (const FormKey& key : keys) names.emplace_back(key.name);
  return names;
}

}  // namespace cutflow::yaml
