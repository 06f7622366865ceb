#include "cutflow/cuts/modules.hpp"

namespace cutflow::cuts {
namespace {

System joined(ObjectList objects, const Missing& met) {
  if (met) return System::of(objects) + System{*met, 0};
  return objects.empty() ? System{.mass2 = undefined} : System::of(objects);
}

double joint_transverse_energy(ObjectList objects, const Missing& met) {
  return joined(objects, met).transverse_energy();
}

double joint_mass(ObjectList objects, const Missing& met) { return joined(objects, met).mass(); }

double mass_with_missing(ObjectList objects, const Missing& met) {
  return objects.empty() || !met ? undefined : transverse_mass_of(System::of(objects), *met);
}

std::vector<Parameter> objects_and_optional_met() {
  return object_parameters({missing_parameter("A missing momentum to add, as a massless object with no pz.")});
}

}  // namespace

Module transverse_energy() {
  return {.key = "OTE",
          .name = "transverse_energy",
          .help = "The transverse energy of the sum of some objects.",
          .formula = "sqrt(m^2 + pT^2) of the summed four-momentum. Undefined with nothing to sum.",
          .parameters = objects_and_optional_met(),
          .display = Display::energy("ET"),
          .statistic = statistic_of<joint_transverse_energy>};
}

Module invariant_mass() {
  return {.key = "OIM",
          .name = "invariant_mass",
          .help = "The invariant mass of some objects.",
          .formula = "sqrt(E^2 - p^2) of the summed four-momentum. Undefined with nothing to sum.",
          .parameters = objects_and_optional_met(),
          .display = Display::energy("m"),
          .statistic = statistic_of<joint_mass>};
}

Module transverse_mass() {
  return {.key = "OTM",
          .name = "transverse_mass",
          .help = "The transverse mass of some objects and a missing momentum.",
          .formula =
              "sqrt(m^2 + 2 (ET MET - pT.MET)), where m, pT and ET = sqrt(m^2 + pT^2) are those of the objects' sum. "
              "Undefined without objects, or without a missing momentum.",
          .reference = "Smith, van Neerven and Vermaseren, Phys. Rev. Lett. 50 (1983) 1738.",
          .parameters = object_parameters({missing_parameter("The missing momentum.", /*expected=*/true)}),
          .display = Display::energy("MT"),
          .statistic = [](Arguments& arguments) {
            return arguments.has("met") ? statistic_of<mass_with_missing>(arguments) : undefined_without_met(arguments);
          }};
}

}  // namespace cutflow::cuts
