#include "cutflow/core/registry.hpp"

#include <doctest/doctest.h>

#include <memory>
#include <stdexcept>

namespace cutflow {
namespace {

Registry small_registry() {
  Registry registry;
  registry.add(Module{.kind = ModuleKind::statistic, .key = "ZAA", .name = "my_mass", .old_key = "ZOL"});
  registry.add(Module{.kind = ModuleKind::filter, .key = "ZAA", .name = "my_mass"});
  registry.add(Function{.key = "ZF1 ZF2", .name = "my_function"});
  return registry;
}

TEST_CASE("the registry finds every spelling in any case, in a copy too") {
  auto original = std::make_unique<Registry>(small_registry());
  const Registry registry = *original;
  original.reset();
  const Module *statistic = &registry.modules()[0], *filter = &registry.modules()[1];
  CHECK(registry.statistic_with_key("zaa") == statistic);
  CHECK(registry.statistic_with_key("Zol") == statistic);
  CHECK(registry.statistic_named("MY_MASS") == statistic);
  CHECK(registry.module_with_key("ZAA", ModuleKind::filter) == filter);
  CHECK(registry.step_named("my_mass") == filter);
  CHECK(registry.function_with_key("zf2") == &registry.functions()[0]);
  CHECK(registry.module_with_key("ZAA", ModuleKind::subset) == nullptr);
  CHECK(registry.function_with_key("") == nullptr);
  CHECK(registry.function_named("my") == nullptr);
}

TEST_CASE("the registry refuses a key or a name that is taken, and stays as it was") {
  Registry registry = small_registry();
  CHECK_THROWS_AS(registry.add(Module{.kind = ModuleKind::derived, .key = "zol", .name = "my_other"}),
                  std::invalid_argument);
  CHECK_THROWS_AS(registry.add(Module{.key = "ZBB", .name = "My_Function"}), std::invalid_argument);
  CHECK_THROWS_AS(registry.add(Function{.key = "ZF3", .name = "my_mass"}), std::invalid_argument);
  CHECK_THROWS_AS(registry.add(Function{.key = "ZF3", .name = "count"}), std::invalid_argument);
  CHECK(registry.statistic_named("my_other") == nullptr);
  CHECK(registry.statistic_with_key("ZBB") == nullptr);
  CHECK(registry.function_with_key("ZF3") == nullptr);
}

}  // namespace
}  // namespace cutflow
