// Reads schema 2 of correctionlib: https://cms-nanoaod.github.io/correctionlib/schemav2.html
#include <fmt/format.h>

#include <array>
#include <map>

#include "cutflow/cards/models/corrections/binning.hpp"
#include "cutflow/cards/models/corrections/nodes.hpp"
#include "cutflow/cards/models/corrections/tformula.hpp"
#include "cutflow/cards/models/json_value.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::corrections {
namespace {

using InputType = CorrectionInput::Type;
using CorrectionsByName = std::map<std::string, std::shared_ptr<const Correction>>;

std::vector<double> numbers_in(const std::vector<JsonValue>& items) {
  std::vector<double> numbers;
  numbers.reserve(items.size());
  for (const JsonValue& item : items) numbers.push_back(item.number());
  return numbers;
}

/// Reads one correction.
class CorrectionReader {
 public:
  explicit CorrectionReader(const JsonValue& json) : json_(json) {
    for (const JsonValue& input : json["inputs"].items()) {
      if (inputs_.size() == most_inputs) input.fail(fmt::format("there can be at most {} inputs.", most_inputs));
      const std::string& name = input["name"].text();
      if (std::ranges::count(inputs_, name, &CorrectionInput::name) > 0)
        input.fail(text::quoted(name) + " comes twice.");
      inputs_.push_back({name, static_cast<InputType>(input["type"].choice({"real", "int", "string"}))});
    }
    json["output"]["type"].choice({"real"});
  }

  std::shared_ptr<const Correction> plain() {
    for (const JsonValue& generic : json_.items_of("generic_formulas")) generic_.push_back(formula(generic));
    return finish(content(json_["data"]));
  }

  std::shared_ptr<const Correction> compound(const CorrectionsByName& members) {
    Compound compound{.input_operation = "+*/"[json_["input_op"].choice({"+", "*", "/"})],
                      .output_operation = "+*/l"[json_["output_op"].choice({"+", "*", "/", "last"})]};
    for (const JsonValue& name : json_["inputs_update"].items()) {
      if (inputs_[compound.updated.emplace_back(input(name))].type != InputType::real) {
        name.fail("only a real input can be updated.");
      }
    }
    for (const JsonValue& name : json_["stack"].items()) {
      const auto found = members.find(name.text());
      if (found == members.end()) name.fail("the file has no correction " + text::quoted(name.text()) + ".");
      Compound::Member& member = compound.stack.emplace_back(Compound::Member{found->second});
      for (const CorrectionInput& theirs : member.correction->inputs()) {
        CorrectionInput& ours = inputs_[member.inputs.emplace_back(input(name, theirs.name))];
        if (ours.type != theirs.type) name.fail("there the input " + text::quoted(ours.name) + " has another type.");
        if (theirs.texts.empty()) continue;
        ours.has_default = theirs.has_default && (ours.has_default || ours.texts.empty());
        ours.texts.insert(ours.texts.end(), theirs.texts.begin(), theirs.texts.end());
        keep_distinct(ours.texts);
      }
    }
    return finish(own(json_.here([&] { return compound_node(std::move(compound)); })));
  }

 private:
  static void keep_distinct(std::vector<std::string>& texts) {
    std::ranges::sort(texts);
    texts.erase(std::unique(texts.begin(), texts.end()), texts.end());
  }

  Content own(NodePointer node) { return {.node = tree_->add(std::move(node))}; }

  std::shared_ptr<const Correction> finish(Content root) {
    tree_->root = root;
    for (CorrectionInput& each : inputs_) keep_distinct(each.texts);
    return std::make_shared<Correction>(json_["name"].text(), std::move(inputs_), tree_);
  }

  std::size_t input(const JsonValue& place, const std::string& name) const {
    const auto found = std::ranges::find(inputs_, name, &CorrectionInput::name);
    if (found == inputs_.end()) place.fail("the correction has no input " + text::quoted(name) + ".");
    return static_cast<std::size_t>(found - inputs_.begin());
  }
  std::size_t input(const JsonValue& name) const { return input(name, name.text()); }

  std::size_t numeric_input(const JsonValue& name) const {
    const std::size_t index = input(name);
    if (inputs_[index].type == InputType::text) name.fail(text::quoted(name.text()) + " is a text, not a number.");
    return index;
  }

  Content content(const JsonValue& json) {
    if (!json.is_object()) return {json.number()};
    static constexpr std::array readers{&CorrectionReader::binning,         &CorrectionReader::multibinning,
                                        &CorrectionReader::category,        &CorrectionReader::own_formula,
                                        &CorrectionReader::generic_formula, &CorrectionReader::transform,
                                        &CorrectionReader::random,          &CorrectionReader::network};
    const std::size_t type = json["nodetype"].choice(
        {"binning", "multibinning", "category", "formula", "formularef", "transform", "hashprng", "lwtnn"});
    return (this->*readers[type])(json);
  }

  Axis axis(const JsonValue& name, const JsonValue& edges) const {
    const std::size_t index = numeric_input(name);
    if (edges.is_object()) {
      const std::size_t bins = edges["n"].count();
      const double low = edges["low"].number(), high = edges["high"].number();
      return edges.here([&] { return Axis(index, bins, low, high); });
    }
    std::vector<double> numbers = numbers_in(edges.items());
    return edges.here([&] { return Axis(index, std::move(numbers)); });
  }

  Content table(const JsonValue& json, const std::vector<Axis>& axes) {
    std::vector<Content> cells;
    for (const JsonValue& cell : json["content"].items()) cells.push_back(content(cell));
    using enum TableFlow::Kind;
    const JsonValue flow = json["flow"];
    const auto kind = flow.is_text("error")   ? error
                      : flow.is_text("clamp") ? clamp
                      : flow.is_text("wrap")  ? wrap
                                              : value;
    const Content outside = kind == value ? content(flow) : Content();
    Binning*& known = binnings_[{axes, kind}];
    if (known == nullptr) known = tree_->add(std::make_unique<Binning>(axes, kind));
    return json.here([&] { return known->add_instance(cells, outside); });
  }

  Content binning(const JsonValue& json) { return table(json, {axis(json["input"], json["edges"])}); }

  Content multibinning(const JsonValue& json) {
    const std::vector<JsonValue> names = json["inputs"].items(), edges = json["edges"].items();
    if (names.size() != edges.size()) {
      json.fail(fmt::format("there are {} inputs, but edges for {}.", names.size(), edges.size()));
    }
    std::vector<Axis> axes;
    for (std::size_t i = 0; i < names.size(); ++i) axes.push_back(axis(names[i], edges[i]));
    return table(json, axes);
  }

  Content category(const JsonValue& json) {
    const std::size_t index = input(json["input"]);
    CorrectionInput& chosen = inputs_[index];
    if (chosen.type == InputType::real) json["input"].fail("a category needs an input of type int or string.");
    std::optional<Content> others;
    if (const std::optional<JsonValue> fallback = json.find("default")) others = content(*fallback);
    chosen.has_default |= others.has_value();
    const auto keyed_by = [&](auto key_of) {
      Categories<decltype(key_of(json))> entries;
      for (const JsonValue& item : json["content"].items())
        entries.emplace_back(key_of(item["key"]), content(item["value"]));
      return own(json.here([&] { return category_node(index, std::move(entries), others); }));
    };
    if (chosen.type == InputType::integer) return keyed_by([](const JsonValue& key) { return key.whole_number(); });
    return keyed_by([&](const JsonValue& key) { return chosen.texts.emplace_back(key.text()); });
  }

  /// Files repeat one expression in thousands of bins, so each is compiled once.
  TFormula* formula(const JsonValue& json, const std::vector<std::size_t>& variables) {
    json["parser"].choice({"TFormula"});
    const std::string& expression = json["expression"].text();
    TFormula*& known = formulas_[{expression, variables}];
    if (known == nullptr) {
      known = tree_->add(json["expression"].here([&] { return std::make_unique<TFormula>(expression, variables); }));
    }
    return known;
  }

  TFormula* formula(const JsonValue& json) {
    std::vector<std::size_t> variables;
    for (const JsonValue& name : json["variables"].items()) variables.push_back(numeric_input(name));
    return formula(json, variables);
  }

  static Content with_parameters(const JsonValue& json, TFormula* compiled) {
    const std::vector<double> parameters = numbers_in(json.items_of("parameters"));
    return json.here([&] { return compiled->add_instance(parameters); });
  }

  Content own_formula(const JsonValue& json) { return with_parameters(json, formula(json)); }

  Content generic_formula(const JsonValue& json) {
    const std::size_t index = json["index"].count();
    if (index >= generic_.size()) json["index"].fail(fmt::format("there are {} generic formulas.", generic_.size()));
    return with_parameters(json, generic_[index]);
  }

  Content transform(const JsonValue& json) {
    const std::size_t index = numeric_input(json["input"]);
    const Content rule = content(json["rule"]);
    return own(transform_node(index, inputs_[index].type == InputType::integer, rule, content(json["content"])));
  }

  Content random(const JsonValue& json) {
    std::vector<Seed> seeds;
    for (const JsonValue& name : json["inputs"].items()) {
      const std::size_t index = numeric_input(name);
      seeds.push_back({index, inputs_[index].type == InputType::integer});
    }
    const auto distribution =
        static_cast<Distribution>(json["distribution"].choice({"stdflat", "stdnormal", "normal"}));
    return own(json.here([&] { return random_node(std::move(seeds), distribution); }));
  }

  Content network(const JsonValue& json) {
    const JsonValue model = json["opaque"], finalizer = json["finalizer"];
    Network network;
    for (const JsonValue& each : model["inputs"].items()) {
      network.features.push_back({numeric_input(each["name"]), each["offset"].number(), each["scale"].number()});
    }
    for (const JsonValue& layer : model["layers"].items()) {
      layer["architecture"].choice({"dense"});
      const std::size_t activation = layer["activation"].choice({"linear", "rectified", "sigmoid", "tanh", "softmax"});
      network.layers.push_back({numbers_in(layer.items_of("weights")), numbers_in(layer.items_of("bias")),
                                static_cast<Network::Activation>(activation)});
    }
    const std::vector<JsonValue> outputs = model["outputs"].items();
    network.outputs = outputs.size();
    std::vector<std::size_t> variables;
    for (const JsonValue& name : finalizer["variables"].items()) {
      const auto found = std::ranges::find(outputs, name.text(), &JsonValue::text);
      if (found == outputs.end()) name.fail("the network has no output " + text::quoted(name.text()) + ".");
      variables.push_back(static_cast<std::size_t>(found - outputs.begin()));
    }
    network.finalizer = with_parameters(finalizer, formula(finalizer, variables));
    return own(model.here([&] { return network_node(std::move(network)); }));
  }

  JsonValue json_;
  std::vector<CorrectionInput> inputs_;
  std::shared_ptr<Tree> tree_ = std::make_shared<Tree>();
  std::vector<TFormula*> generic_;
  std::map<std::pair<std::string, std::vector<std::size_t>>, TFormula*> formulas_;
  std::map<std::pair<std::vector<Axis>, TableFlow::Kind>, Binning*> binnings_;
};

}  // namespace
}  // namespace cutflow::cards::corrections

namespace cutflow::cards {

std::vector<std::shared_ptr<const Correction>> parse_corrections(const std::string& path, std::string_view json) {
  const auto document = JsonValue::parse(path, json);
  const JsonValue file(*document);
  if (!file.is_object() || !file.find("schema_version")) {
    file.fail("this is not a correctionlib file, since it has no 'schema_version'.");
  }
  if (const double version = file["schema_version"].number(); version != 2) {
    file.fail(fmt::format("this has version {} of correctionlib's schema, and only version 2 can be read.", version));
  }
  std::vector<std::shared_ptr<const Correction>> all;
  corrections::CorrectionsByName plain, compound;
  const auto add = [&](corrections::CorrectionsByName& known, const JsonValue& place,
                       std::shared_ptr<const Correction> read) {
    if (!known.emplace(read->name(), read).second)
      place.fail("the name " + text::quoted(read->name()) + " comes twice.");
    all.push_back(std::move(read));
  };
  for (const JsonValue& each : file["corrections"].items())
    add(plain, each, corrections::CorrectionReader(each).plain());
  for (const JsonValue& each : file.items_of("compound_corrections")) {
    add(compound, each, corrections::CorrectionReader(each).compound(plain));
  }
  return all;
}

}  // namespace cutflow::cards
