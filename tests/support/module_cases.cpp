#include "cutflow/tests/support/module_cases.hpp"

#include "cutflow/cards/translate.hpp"
#include "cutflow/core/counting/runner.hpp"
#include "cutflow/core/event/file_columns.hpp"
#include "cutflow/cuts/standard.hpp"

namespace cutflow::testing {
namespace {

Object object_of(ObjectType type, double pt, double phi, double eta) {
  return {.eta = eta, .phi = phi * degree, .pt = pt, .tracks = type == ObjectType::missing ? 0.0 : 1.0, .type = type};
}

/// The columns of one event, which all have the same value.
struct OneValue : FileColumns {
  bool holds(CollectionId /*collection*/) const override { return false; }
  Rows rows(CollectionId /*collection*/) override { return {}; }
  const double* basic(CollectionId /*collection*/, Basic /*quantity*/) override { return nullptr; }
  void make(FileRow /*row*/, Object& /*object*/) override {}
  Numbers column(std::size_t /*request*/) override { return {&first_extra}; }
  void keep(std::span<const std::uint32_t> /*events*/) override {}
};

void check_columns(const Pipeline& pipeline, const Case& worked) {
  EventBatch input;
  input.objects.assign(worked.objects.begin(), worked.objects.end());
  input.events.push_back({.count = static_cast<std::uint32_t>(input.objects.size())});
  input.columns = std::make_shared<OneValue>();
  Runner runner(pipeline, {.columns = true});
  Batch& batch = runner.run(input);
  REQUIRE(batch.alive.size() == 1);
  for (const auto& expected : worked.expected) {
    INFO(expected.first);
    const auto column = std::ranges::find(pipeline.columns, expected.first, &Column::name);
    REQUIRE((column != pipeline.columns.end()));
    check_value(batch[0].value(column->slot), expected.second);
  }
}

}  // namespace

Object jet(double pt, double phi, double eta, double mass) {
  Object made = object_of(ObjectType::jet, pt, phi, eta);
  made.mass = mass;
  return made;
}

Object electron(double pt, double phi, double eta) { return object_of(ObjectType::electron, pt, phi, eta); }
Object muon(double pt, double phi, double eta) { return object_of(ObjectType::muon, pt, phi, eta); }
Object missing(double pt, double phi) { return object_of(ObjectType::missing, pt, phi, 0); }

void check_value(double actual, double expected) {
  INFO(actual, " should be ", expected);
  if (std::isfinite(expected)) {
    CHECK(std::abs(actual - expected) <= 1e-9 * (1 + std::abs(expected)));
  } else {
    CHECK((is_defined(expected) ? actual == expected : !is_defined(actual)));
  }
}

void check(const Cases& cases) {
  const Registry registry = standard_registry();
  for (const Case& worked : cases) {
    INFO(worked.card);
    const LoadedCard card = load_card("case.dat", worked.card, registry);
    check_columns(card.compiled.pipeline, worked);
    const std::string translated = yaml::write_card(card, registry);
    INFO(translated);
    check_columns(load_card("case.yaml", translated, registry).compiled.pipeline, worked);
  }
}

void check_covered(const Module& module, const Cases& cases) {
  if (module.help.empty() && std::ranges::any_of(module.key, [](char c) { return c >= '0' && c <= '9'; })) return;
  INFO(module.name);
  CHECK(!module.help.empty());
  CHECK((module.is_step() || !module.formula.empty()));
  for (const Parameter& parameter : module.parameters) CHECK(!parameter.help.empty());
  CHECK(std::ranges::count(cases, module.name, &Case::module) > 0);
}

}  // namespace cutflow::testing
