// The whole cutflow program, with one more statistic: ZCN in AEACuS cards, and my_centrality in YAML cards.

#include <cutflow/core/arguments.hpp>
#include <cutflow/cuts/standard.hpp>
#include <cutflow/io/cli/program.hpp>

namespace {

using namespace cutflow;

/// Runs once, when a card is compiled. What it returns runs for each event.
Stage centrality(Arguments& arguments) {
  return each_event(arguments, [source = arguments.objects()](const Event& event) mutable {
    double pt = 0, energy = 0;
    for (const Object* object : source(event)) {
      pt += object->pt;
      energy += object->p.e;
    }
    return energy > 0 ? pt / energy : undefined;
  });
}

}  // namespace

int main(int argc, char** argv) {
  Registry registry = standard_registry();
  // No release will take a key that starts with Z, or a name that starts with my_.
  registry.add(Module{.key = "ZCN",
                      .name = "my_centrality",
                      .help = "The share of the energy of some objects that is transverse.",
                      .formula = "sum(pT) / sum(E). Undefined without objects.",
                      .parameters = object_parameters(),
                      .display = Display::pure("C", 0, 1),
                      .statistic = centrality});
  return run_program(argc, argv, registry);
}
