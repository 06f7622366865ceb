#include "cutflow/io/write/json/json_schema.hpp"

#include <map>

#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/write/json/json_out.hpp"

namespace cutflow {
namespace {

yaml::Form form_of_parameter(const Parameter& parameter) {
  using namespace yaml::forms;
  if (parameter.type == ParameterType::range) return either({values(), yaml::range_form()});
  if (parameter.choices.empty()) return values();
  // A parameter of the card may stand for a choice, so the names are only suggested.
  std::vector<std::string> names;
  for (const Choice& choice : parameter.choices) {
    if (!choice.name.empty()) names.emplace_back(text::words(choice.name).front());
  }
  return either({value(std::move(names)), values()});
}

/// A module takes its first parameter by itself, or any of them by name.
yaml::Form form_of_module(const Module& module) {
  using namespace yaml::forms;
  if (module.parameters.empty()) return value();
  yaml::Form by_name = mapping({});
  for (const Parameter& parameter : module.parameters) {
    for (const std::string_view name : text::words(parameter.name))
      by_name.keys.push_back({name, form_of_parameter(parameter), parameter.help});
  }
  return either({form_of_parameter(module.parameters.front()), by_name});
}

class SchemaWriter {
 public:
  SchemaWriter(JsonOut& out, const Registry& registry, std::span<const cards::Topic> topics)
      : out_(out), registry_(registry), topics_(topics) {}

  /// Writes the members of a schema. As in the readers, an empty entry is a valid mapping, list or value.
  void put(const yaml::Form& form) {
    using enum yaml::Form::Kind;
    if (form.kind == value) put_reference("value");
    if (form.kind == values) put_reference("values");
    if (form.kind == flag) out_.literal("enum", R"([true, false, "true", "false", "yes", "no"])");
    if (!form.words.empty()) out_.texts(form.kind == word ? "enum" : "examples", form.words);
    if (form.kind == mapping || form.kind == named) out_.literal("type", R"(["object", "null"])");
    if (form.kind == mapping) put_keys(form);
    if (form.kind == named) put_under("additionalProperties", form.parts.front());
    if (form.kind != either && form.kind != list) return;
    out_.list("anyOf", JsonOut::indented, [&] {
      for (const yaml::Form& part : form.parts) put_under({}, part);
      if (form.kind == either) return;
      out_.object({}, JsonOut::indented, [&] {
        out_.words("type", "array");
        put_under("items", form.parts.front());
      });
    });
  }

  /// Call it last. The modules that the forms have named are defined here once.
  void put_definitions() {
    out_.object("definitions", JsonOut::indented, [&] {
      out_.literal("value", R"({"type": ["string", "number", "boolean", "null"]})");
      out_.literal("values", R"({"type": ["string", "number", "boolean", "null", "array"], )"
                             R"("items": {"$ref": "#/definitions/values"}})");
      for (const auto& [name, module] : modules_) {
        out_.object(name, JsonOut::one_line, [&, own = module] {
          out_.words_if_any("description", own->help);
          put(form_of_module(*own));
        });
      }
    });
  }

 private:
  /// Draft 7 ignores what stands beside a bare $ref.
  void put_reference(const std::string& name) {
    out_.literal("allOf", R"([{"$ref": "#/definitions/)" + name + R"("}])");
  }

  void put_under(std::string_view key, const yaml::Form& form, std::string_view help = {}) {
    const bool is_small = form.keys.empty() && form.parts.empty();
    out_.object(key, is_small ? JsonOut::one_line : JsonOut::indented, [&] {
      out_.words_if_any("description", help);
      put(form);
    });
  }

  std::string_view help_for(const yaml::FormKey& key) const {
    const auto explains_it = [&](const cards::Topic& topic) {
      std::string names = topic.name;
      std::erase(names, ',');
      return is_one_of(names, key.name);
    };
    const auto found = key.help.empty() ? std::ranges::find_if(topics_, explains_it) : topics_.end();
    return found == topics_.end() ? key.help : found->help;
  }

  void put_keys(const yaml::Form& form) {
    out_.flag("additionalProperties", false);
    out_.object("properties", JsonOut::indented, [&] {
      for (const yaml::FormKey& key : form.keys) put_under(key.name, key.form, help_for(key));
      if (form.modules == yaml::Form::Modules::none) return;
      for (const Module& module : registry_.modules()) {
        if (module.is_step() != (form.modules == yaml::Form::Modules::steps)) continue;
        const std::string name = (module.is_step() ? "step_" : "statistic_") + module.name;
        modules_[name] = &module;
        out_.literal(module.name, R"({"$ref": "#/definitions/)" + name + R"("})");
      }
    });
  }

  JsonOut& out_;
  const Registry& registry_;
  std::span<const cards::Topic> topics_;
  std::map<std::string, const Module*> modules_;
};

}  // namespace

std::string json_schema(std::string_view title, const yaml::Form& form, const Registry& registry,
                        std::span<const cards::Topic> topics) {
  std::string json;
  JsonOut out(json);
  SchemaWriter writer(out, registry, topics);
  out.object({}, JsonOut::indented, [&] {
    out.words("$schema", "http://json-schema.org/draft-07/schema#");
    out.words("title", title);
    writer.put(form);
    writer.put_definitions();
  });
  return json;
}

}  // namespace cutflow
