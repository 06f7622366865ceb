#include "cutflow/objects/clustering.hpp"
#include "cutflow/objects/ghosts.hpp"
#include "cutflow/objects/steps.hpp"
#include "cutflow/objects/strip_clustering.hpp"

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

std::string_view algorithm_name(int power) { return power > 0 ? "kt" : power < 0 ? "anti-kt" : "Cambridge/Aachen"; }

std::optional<VariableRadius> variable_radius_in(const Arguments& arguments) {
  const double rho = arguments.number("rho"), least = arguments.number("min_radius");
  if (!is_defined(rho) && least != 0)
    throw ArgumentError("min_radius", "this needs 'rho', which makes the radius vary.");
  if (!is_defined(rho)) return std::nullopt;
  if (!(rho > 0)) throw ArgumentError("rho", "this must be above 0.");
  if (!(least >= 0 && least <= arguments.number("radius")))
    throw ArgumentError("min_radius", "this must be from 0 up to 'radius', which is the largest radius.");
  return VariableRadius{rho, least};
}

std::string radius_in_words(double radius, const std::optional<VariableRadius>& variable) {
  if (!variable) return fmt::format("R = {}", radius);
  return fmt::format("R = {} GeV / pT, from {} to {}", variable->rho, variable->least, radius);
}

ListStep jets_in_rapidity(Arguments& arguments) {
  const std::string algorithm = arguments.word("algorithm");
  const int power = algorithm == "kt" ? 1 : algorithm == "anti_kt" ? -1 : 0;
  const double radius = arguments.number("radius"), least_pt = arguments.number("min_pt");
  if (!(radius > 0 && radius <= 1000)) throw ArgumentError("radius", "this must be above 0, and at most 1000.");
  if (least_pt < 0) throw ArgumentError("min_pt", "this must be a number of 0 or more.");
  const bool by_count = is_defined(arguments.number("count")), by_distance = is_defined(arguments.number("d_cut"));
  const auto count = static_cast<std::size_t>(by_count ? arguments.integer("count", 1, most_objects) : 0);
  const double d_cut = by_distance ? arguments.number("d_cut") : HUGE_VAL;
  const bool exclusive = by_count || by_distance;
  if (by_count && by_distance) throw ArgumentError("d_cut", "give either a count or a d_cut.");
  if (exclusive && power < 0) {
    throw ArgumentError(by_count ? "count" : "d_cut",
                        "anti-kt has no exclusive jets. Choose the algorithm kt or cambridge, or keep the leading jets "
                        "in a further step.");
  }
  if (by_distance && !(d_cut > 0 && (power > 0 || d_cut < 1))) {
    throw ArgumentError("d_cut", "this must be above 0, and for cambridge below 1.");
  }
  const std::optional<VariableRadius> variable = variable_radius_in(arguments);
  const bool has_ghosts = arguments.has("ghosts");
  if (exclusive && (variable || has_ghosts))
    throw ArgumentError(variable ? "rho" : "ghosts", "this is for inclusive jets, without a count or a d_cut.");

  arguments.description =
      fmt::format("{}{}{} jets with {}", by_count ? fmt::format("{} ", count) : "", exclusive ? "exclusive " : "",
                  algorithm_name(power), radius_in_words(radius, variable));
  if (by_distance) arguments.description += fmt::format(", d_cut = {}", d_cut);
  if (least_pt > 0) arguments.description += fmt::format(", pT >= {} GeV", least_pt);
  StripClustering clustering(power, radius, variable);
  if (has_ghosts) return GhostAssociation(clustering, arguments.lists("ghosts"), least_pt);
  return build([=](const Event& /*event*/, ObjectList objects) mutable {
    return exclusive ? clustering.exclusive(objects, count, d_cut, least_pt) : clustering.inclusive(objects, least_pt);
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

  const std::string_view name = algorithm_name(power);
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
                  "dR is measured in eta, as in AEACuS; the step cluster measures it in rapidity. The jets come "
                  "hardest first.",
       .reference = "Anti-kt and the family: Cacciari, Salam and Soyez, arXiv:0802.1189.",
       .parameters =
           {{"", "power", ParameterType::number,
             "p: +1 for kt, 0 for Cambridge/Aachen, -1 for anti-kt. An AEACuS card that leaves it out gets 0.", 1},
            {"", "radius", ParameterType::number, "R; or -N, for N exclusive jets.", 0},
            {"", "count", ParameterType::number, "In place of a radius: the number of exclusive jets.", 0}},
       .step = kt_jets},
      {.kind = ModuleKind::builder,
       .key = "CLU",
       .name = "cluster",
       .help = "Clusters the objects into the anti-kt, kt or Cambridge/Aachen jets that FastJet gives.",
       .formula =
           "The pair with the least d = min(pT_i^2p, pT_j^2p) dR^2 / R^2 is summed, unless some d = pT_i^2p is "
           "less, which makes that object a jet. dR is measured in rapidity and azimuth. With a count or a d_cut, "
           "the jets are exclusive: those that are still being clustered at that point. Where cambridge ends with "
           "more than the count, the hardest stay. With rho, d = pT_i^2p (R_i / R)^2 makes a jet, where R_i = rho / "
           "pT_i within its limits. There is no limit on the objects. The jets come hardest first.",
       .reference = "Cacciari, Salam and Soyez, arXiv:0802.1189 and arXiv:1111.6097. Variable radius: Krohn, Thaler "
                    "and Wang, arXiv:0903.0392. Ghosts: Cacciari and Salam, arXiv:0707.1378.",
       .parameters = {{.name = "algorithm",
                       .type = ParameterType::choice,
                       .help = "It sets the power p.",
                       .fallback = 0,
                       .choices = {{"-1", "anti_kt", "p = -1."}, {"0", "cambridge", "p = 0."}, {"1", "kt", "p = 1."}}},
                      {"", "radius", ParameterType::number, "R.", undefined, true},
                      {"", "min_pt", ParameterType::number, "Softer jets are dropped.", 0},
                      {"", "count", ParameterType::number, "Stop when so many jets are left."},
                      {"", "d_cut", ParameterType::number, "Stop before a d above this; in GeV^2 for kt."},
                      {"", "rho", ParameterType::number,
                       "In GeV. It makes the radius rho / pT, and 'radius' its upper limit."},
                      {"", "min_radius", ParameterType::number, "With rho: the lower limit of the radius.", 0},
                      {"", "ghosts", ParameterType::lists,
                       "Objects that are clustered along with no momentum, such as b hadrons. Each jet has those that "
                       "it caught as its list 'ghosts'."}},
       .step = jets_in_rapidity},
      {.kind = ModuleKind::builder,
       .key = "SFT",
       .name = "sift_jets",
       .help = "Clusters the objects with the scale-invariant filtered tree (SIFT), which has no radius.",
       .formula = "Take the pair with the least d = 2 p_i.p_j / (ET_i^2 + ET_j^2). If d >= threshold, both become "
                  "jets. Else, if (2 ET_i ET_j / (ET_i^2 + ET_j^2))^2 < slope d, the one of lower ET is dropped. Else "
                  "they are summed. The jets come hardest first.",
       .reference = "Larkoski, Rathjens, Veatch and Walker, arXiv:2302.08609.",
       .parameters = {{"", "count", ParameterType::number,
                       "A number N above 0 asks for N jets: pairs at or above the threshold are then summed too, until "
                       "N are left. -N does the same, and never drops an object.",
                       0},
                      {"", "threshold", ParameterType::number, "The d at which a pair is isolated.", 1},
                      {"", "slope", ParameterType::number,
                       "The slope in the formula. A larger one drops more soft objects.", 1}},
       .step = sift_jets}};
}

}  // namespace cutflow::objects
