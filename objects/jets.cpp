#include "cutflow/objects/clustering.hpp"
#include "cutflow/objects/steps.hpp"

namespace cutflow::objects {
namespace {

template <class Algorithm>
ListStep cluster(const Algorithm& algorithm, int count) {
  return build([algorithm, count, clustering = Clustering()](const Event& /*event*/, ObjectList objects) mutable {
    clustering.start(objects, algorithm);
    clustering.reduce_to(static_cast<std::size_t>(count));
    return clustering.jets();
  });
}

ListStep kt_jets(Arguments& arguments) {
  if (!arguments.has("radius") && !arguments.has("count"))
    throw ArgumentError("radius", "give a radius, or a count of jets.");
  const int power = arguments.integer("power", -1, 1);
  const double radius = arguments.number("radius");
  int count = arguments.integer("count", 0, most_objects);
  if (count > 0 && radius != 0) throw ArgumentError("count", "give either a radius or a number of jets.");
  if (radius < 0) count = -arguments.integer("radius", -most_objects, -1);

  const std::string_view name = power > 0 ? "kt" : power < 0 ? "anti-kt" : "Cambridge/Aachen";
  arguments.description =
      count > 0 ? fmt::format("{} exclusive {} jets", count, name) : fmt::format("{} jets with R = {}", name, radius);
  return cluster(KtAlgorithm{power, count > 0 ? undefined : radius}, count);
}

ListStep sift_jets(Arguments& arguments) {
  const int count = arguments.integer("count", -most_objects, most_objects);
  const auto or_one = [&](std::string_view name) { return arguments.number(name) > 0 ? arguments.number(name) : 1; };
  arguments.description = count == 0 ? "SIFT jets" : fmt::format("{} exclusive SIFT jets", std::abs(count));
  return cluster(
      SiftAlgorithm{
          .drops = count >= 0, .isolates = count == 0, .threshold = or_one("threshold"), .slope = or_one("slope")},
      std::abs(count));
}

}  // namespace

std::vector<Module> jet_steps() {
  return {
      {.kind = ModuleKind::builder,
       .key = "KTJ",
       .name = "kt_jets",
       .help = "Clusters the objects with the kt, Cambridge/Aachen or anti-kt algorithm.",
       .formula = "The pair with the least min(pT_i^2p, pT_j^2p) dR^2 / R^2 is summed, unless some pT_i^2p is less, "
                  "which makes that object a jet. Exclusive clustering only sums pairs, until so many jets are left. "
                  "dR is measured in eta, not rapidity. The jets come hardest first.",
       .reference = "Anti-kt and the family: Cacciari, Salam and Soyez, arXiv:0802.1189.",
       .parameters = {{"", "power", ParameterType::number, "p: +1 for kt, 0 for Cambridge/Aachen, -1 for anti-kt.", 0},
                      {"", "radius", ParameterType::number, "R; or -N, for N exclusive jets.", 0},
                      {"", "count", ParameterType::number, "In place of a radius: the number of exclusive jets.", 0}},
       .step = kt_jets},
      {.kind = ModuleKind::builder,
       .key = "SFT",
       .name = "sift_jets",
       .help = "Clusters the objects with the scale-invariant filtered tree (SIFT), which has no radius.",
       .formula = "Take the pair with the least d = 2 p_i.p_j / (ET_i^2 + ET_j^2). If d >= threshold, both become "
                  "jets. Else, if (2 ET_i ET_j / (ET_i^2 + ET_j^2))^2 < slope d, the one of lower ET is dropped. Else "
                  "they are summed. The jets come hardest first.",
       .reference = "Larkoski, Rathjens, Veatch and Walker, arXiv:2302.08609.",
       .parameters = {{"", "count", ParameterType::number,
                       "N sums the pairs at or above the threshold too, until N jets are left; -N also drops nothing.",
                       0},
                      {"", "threshold", ParameterType::number, "The d at which a pair is isolated.", 1},
                      {"", "slope", ParameterType::number, "More drops more.", 1}},
       .step = sift_jets}};
}

}  // namespace cutflow::objects
