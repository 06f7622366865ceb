#include "cutflow/core/module.hpp"

namespace cutflow {

std::vector<Parameter> object_parameters(std::vector<Parameter> more) {
  more.insert(
      more.begin(),
      {{"SRC", "objects", ParameterType::lists,
        "The lists to take, of any kind of object. A minus sign before a list leaves its objects out."},
       {.key = "PHO", .name = "photons", .type = ParameterType::list, .help = "Photons to take.", .refers_to = "PHO"},
       lepton_parameter("Leptons to take."),
       jet_parameter("Jets to take.")});
  return more;
}

Parameter missing_parameter(std::string_view help, bool expected) {
  return {.key = "MET",
          .name = "met",
          .type = ParameterType::missing,
          .help = help,
          .refers_to = "MET",
          .expected = expected};
}

Parameter lepton_parameter(std::string_view help) {
  return {.key = "LEP", .name = "leptons", .type = ParameterType::list, .help = help, .refers_to = "LEP"};
}

Parameter jet_parameter(std::string_view help) {
  return {.key = "JET", .name = "jets", .type = ParameterType::list, .help = help, .refers_to = "JET"};
}

Parameter comparison_parameter(std::string_view help) {
  return {.key = "CMP", .name = "compare_with", .type = ParameterType::lists, .help = help, .required = true};
}

}  // namespace cutflow
