#include "cutflow/cuts/modules.hpp"

namespace cutflow::cuts {
namespace {

/// The least angle from an object to the missing momentum, to which a biased angle first adds that object.
template <bool biased>
double least_angle_to_missing(ObjectList objects, const Missing& met) {
  if (objects.empty()) return undefined;
  const FourVector missing = met ? *met : FourVector{} - total_momentum(objects);
  // Angles from 0 to pi are ordered by a cross product, so that only the least needs an arctangent.
  double least_along = -1, least_across = 0;
  for (const Object* object : objects) {
    const FourVector target = biased ? missing + object->p : missing;
    if (!has_azimuth(target) || !has_azimuth(object->p)) return undefined;
    const double along = transverse_dot(target, object->p), across = std::abs(transverse_cross(target, object->p));
    if ((along > 0) != (least_along > 0) ? along > 0 : along * least_across > across * least_along) {
      least_along = along;
      least_across = across;
    }
  }
  return std::atan2(least_across, least_along);
}

Stage measure_polar_angle(Arguments& arguments) {
  return each_event(arguments, [slot = arguments.list("leptons")](const Event& event) {
    const ObjectList leptons = event.list(slot);
    if (leptons.size() < 2 || !(leptons[0]->pt > 0 && leptons[1]->pt > 0)) return undefined;
    return std::tanh(std::abs(leptons[0]->eta - leptons[1]->eta) / 2);
  });
}

Stage project_lepton(Arguments& arguments) {
  if (!arguments.has("met")) return undefined_without_met(arguments);
  return each_event(arguments, [slot = arguments.list("leptons"), met = arguments.missing()](const Event& event) {
    const ObjectList leptons = event.list(slot);
    if (leptons.empty()) return undefined;
    const FourVector &lepton = leptons.front()->p, boson = lepton + event.missing(met).value_or(FourVector{});
    return has_azimuth(boson) ? transverse_dot(lepton, boson) / boson.pt2() : undefined;
  });
}

std::vector<Parameter> objects_and_their_recoil(bool expected) {
  return object_parameters(
      {missing_parameter("The missing momentum. By default it balances these objects.", expected)});
}

}  // namespace

Module met_delta_phi() {
  return {.key = "MDP",
          .name = "met_delta_phi",
          .help = "The least azimuthal angle between the missing momentum and an object.",
          .formula = "min over objects i of dPhi(pT_i, MET). Undefined without objects, or if a vector is zero.",
          .parameters = objects_and_their_recoil(/*expected=*/true),
          .display = Display::pure("min dPhi(MET)", 0, std::numbers::pi),
          .statistic = statistic_of<least_angle_to_missing<false>>};
}

Module biased_delta_phi() {
  return {.key = "BDP",
          .name = "biased_delta_phi",
          .help = "The least azimuthal angle between an object and the momentum that would be missing without it.",
          .formula = "min over objects i of dPhi(pT_i, MET + pT_i). Undefined without objects, or if a vector is zero.",
          .reference = "CMS Collaboration, arXiv:1101.1628.",
          .parameters = objects_and_their_recoil(/*expected=*/false),
          .display = Display::pure("dPhi*", 0, std::numbers::pi),
          .statistic = statistic_of<least_angle_to_missing<true>>};
}

Module cos_theta_star() {
  return {.key = "CTS",
          .name = "cos_theta_star",
          .help = "The cosine of the polar angle of two leptons, in the frame where their eta are opposite.",
          .formula = "tanh(|eta_1 - eta_2| / 2). Undefined without two leptons.",
          .reference = "Barr, hep-ph/0511115.",
          .parameters = {required(lepton_parameter("The first two are the leptons."))},
          .display = Display::pure("cos(theta*)", 0, 1),
          .statistic = measure_polar_angle,
          .needs_momenta = false};
}

Module lepton_projection() {
  return {.key = "LWP",
          .name = "lepton_projection",
          .help = "The projection of a lepton's pT on that of its W boson.",
          .formula =
              "pT(l).pT(W) / |pT(W)|^2, where pT(W) = pT(l) + MET. Undefined without a lepton or a missing momentum, "
              "or if pT(W) is zero.",
          .reference = "CMS Collaboration, arXiv:1104.3829.",
          .parameters = {missing_parameter("The missing momentum.", /*expected=*/true),
                         required(lepton_parameter("The first is the lepton."))},
          .display = Display::pure("LP"),
          .statistic = project_lepton};
}

}  // namespace cutflow::cuts
