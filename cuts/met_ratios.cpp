#include "cutflow/cuts/modules.hpp"

namespace cutflow::cuts {
namespace {

/// The value parameters of a quotient, and the keys that their bare indices refer to.
std::vector<Parameter> quotient_of(std::string_view above, std::string_view below) {
  return {{"NUM", "numerator", ParameterType::value, "The value above the line.", undefined, true, above},
          {"DEN", "denominator", ParameterType::value, "The value below it.", undefined, true, below}};
}

template <bool under_root = false>
Stage divide_values(Arguments& arguments) {
  return each_event(arguments,
                    [above = arguments.value("numerator"), below = arguments.value("denominator")](const Event& event) {
                      return ratio(event.value(above), under_root ? std::sqrt(event.value(below)) : event.value(below));
                    });
}

Stage subtract_missing_momenta(Arguments& arguments) {
  return each_event(arguments,
                    [first = arguments.missing("first"), second = arguments.missing("second")](const Event& event) {
                      const Missing a = event.missing(first), b = event.missing(second);
                      return a && b ? (*a - *b).pt() : undefined;
                    });
}

}  // namespace

Module met_ratio() {
  return {.key = "RET",
          .name = "met_ratio",
          .help = "The ratio of two missing momenta.",
          .formula = "MET / MET'. Undefined if either is, or if only MET' is zero; 0/0 is 0.",
          .parameters = quotient_of("MET", "MET"),
          .display = Display::pure("MET/MET'", 0),
          .statistic = divide_values<>,
          .needs_momenta = false};
}

Module met_significance() {
  return {.key = "RHR",
          .name = "met_significance",
          .help = "The missing momentum over the root of HT.",
          .formula = "MET / sqrt(HT). Undefined if either is, or if only HT is zero; 0/0 is 0.",
          .parameters = quotient_of("MET", "MHT"),
          .display = {"MET/sqrt(HT)", "GeV^1/2", Precision::thousandths, 0},
          .statistic = divide_values<true>,
          .needs_momenta = false};
}

Module met_over_effective_mass() {
  return {.key = "REF",
          .name = "met_over_effective_mass",
          .help = "The missing momentum over the effective mass.",
          .formula = "MET / Meff. Undefined if either is, or if only Meff is zero; 0/0 is 0.",
          .parameters = quotient_of("MET", "MEF"),
          .display = Display::pure("MET/Meff", 0),
          .statistic = divide_values<>,
          .needs_momenta = false};
}

Module ht_ratio() {
  return {.key = "RHH",
          .name = "ht_ratio",
          .help = "The ratio of two scalar sums.",
          .formula = "HT / HT'. Undefined if either is, or if only HT' is zero; 0/0 is 0.",
          .parameters = quotient_of("MHT", "MHT"),
          .display = Display::pure("HT/HT'", 0),
          .statistic = divide_values<>,
          .needs_momenta = false};
}

Module met_difference() {
  return {.key = "DET",
          .name = "met_difference",
          .help = "The length of the difference of two missing momenta.",
          .formula = "|MET - MET'|, as vectors. The missing momentum of no objects counts as zero.",
          .parameters = {{"ONE", "first", ParameterType::missing, "One missing momentum.", undefined, true, "MET"},
                         {"TWO", "second", ParameterType::missing, "The other.", undefined, true, "MET"}},
          .display = Display::energy("dMET"),
          .statistic = subtract_missing_momenta,
          .needs_momenta = false};
}

}  // namespace cutflow::cuts
