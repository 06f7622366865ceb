#include "cutflow/objects/builders.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/objects/clustering.hpp"
#include "cutflow/objects/hemispheres.hpp"
#include "cutflow/objects/image.hpp"
#include "cutflow/objects/step_tools.hpp"

namespace cutflow::objects {
namespace {

/// A step that replaces the list by the groups that find(event, objects) gives.
template <class Find>
ListStep build(Find find) {
  return [find = std::move(find)](const Event& event, ObjectVector& objects) mutable {
    replace_by_composites(event, find(event, ObjectList(objects)), objects);
  };
}

/// What a sum or a copy does to each momentum.
struct Projection {
  bool is_transverse, is_massless, is_inverted;
  double flush;

  explicit Projection(const Arguments& arguments)
      : is_transverse(is_on(arguments, "transverse")),
        is_massless(is_on(arguments, "massless")),
        is_inverted(is_on(arguments, "inverted")),
        flush(arguments.number("flush")) {}

  FourVector operator()(FourVector p) const {
    if (is_transverse) p = transverse(p);
    if (is_massless) p = massless(p);
    double factor = is_inverted ? -1 : 1;
    if (flush > 0 && p.p2() > 0 && p.mass2() <= flush * flush * p.p2()) factor *= p.e / p.p();
    return {p.e, factor * p.px, factor * p.py, factor * p.pz};
  }

  std::string words(std::string_view noun) const {
    return fmt::format("{}{}{}{}", is_inverted ? "inverted " : "", is_massless ? "massless " : "",
                       is_transverse ? "transverse " : "", noun);
  }
};

/// Sums all objects into one group, or makes a group of each.
ListStep project(Arguments& arguments, bool sums) {
  const Projection projection(arguments);
  arguments.description = projection.words(sums ? "sum" : "copies");
  return build([projection, sums, groups = GroupCollector()](const Event& /*event*/, ObjectList objects) mutable {
    groups.start(objects.size());
    FourVector sum;
    for (const Object* object : objects) {
      groups.add(object);
      sum += projection(object->p);
      if (!sums) groups.close().p = std::exchange(sum, {});
    }
    if (sums) groups.close().p = sum;
    return groups.groups();
  });
}

ListStep lund_hemispheres(Arguments& arguments) {
  arguments.description = "Lund hemispheres";
  return build(
      [split = Hemispheres()](const Event& /*event*/, ObjectList objects) mutable { return split.lund(objects); });
}

/// A step around one of the searches of Hemispheres that have a limit.
template <class Search>
ListStep limited_split(Arguments& arguments, Search search) {
  return build([search, split = Hemispheres(), notice = limit_notice(arguments, Hemispheres::limit)](
                   const Event& event, ObjectList objects) mutable {
    const Groups groups = search(split, objects);
    if (split.met_limit()) event.note(notice);
    return groups;
  });
}

ListStep least_mass_groups(Arguments& arguments) {
  const int given = arguments.integer("count", 0, Hemispheres::limit);
  const auto count = static_cast<std::size_t>(given == 0 ? 2 : given);
  arguments.description = count == 2 ? "least-mass hemispheres" : fmt::format("{} least-mass groups", count);
  return limited_split(arguments,
                       [count](Hemispheres& split, ObjectList objects) { return split.least_mass(objects, count); });
}

ListStep balanced_hemispheres(Arguments& arguments) {
  arguments.description = "balanced hemispheres";
  return limited_split(arguments,
                       [](Hemispheres& split, ObjectList objects) { return split.least_imbalance(objects); });
}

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

ListStep draw(const ImageSettings& settings) {
  return build([settings, image = Image()](const Event& /*event*/, ObjectList objects) mutable {
    return image.draw(objects, settings);
  });
}

ListStep normalised_image(Arguments& arguments) {
  arguments.description = "normalised image";
  const double total_pt = arguments.number("total_pt");
  return draw({.total_pt = total_pt == 0 ? 1 : std::max(total_pt, 0.0),
               .centre = is_on(arguments, "centre"),
               .rotate = is_on(arguments, "rotate"),
               .reflect = is_on(arguments, "reflect"),
               .radius = std::clamp(arguments.number("radius"), 0.0, std::numbers::pi),
               .pixels = std::max(0, arguments.integer("pixels", -1, most_objects))});
}

ListStep calorimeter_cells(Arguments& arguments) {
  constexpr double turn = 2 * std::numbers::pi, usual = 60;
  const double given = arguments.number("cells");
  const double cells = given >= 1 ? std::trunc(given) : given > 0 ? std::round(turn / given) : usual;
  if (cells > most_objects) throw ArgumentError("cells", fmt::format("there can be at most {} cells.", most_objects));
  arguments.description = fmt::format("cells of 2 pi / {}", cells);
  return draw({.pixels = static_cast<int>(cells)});
}

}  // namespace

std::vector<Module> builder_steps() {
  const std::vector<Parameter> projection{
      switch_parameter("transverse", "Set each pz to 0, keeping the mass.", false),
      switch_parameter("massless", "Then set each energy to |p|.", false),
      switch_parameter("inverted", "Reverse each three-momentum.", false),
      {"", "flush", ParameterType::number, "Where m / |p| is at most this, scale the momentum up to the energy.", 0}};
  return {
      {.kind = ModuleKind::builder,
       .key = "SUM",
       .name = "sum",
       .help = "Sums all objects into one.",
       .formula = "The options act on each object before the sum. An empty list stays empty.",
       .parameters = projection,
       .step = [](Arguments& arguments) { return project(arguments, true); }},
      {.kind = ModuleKind::builder,
       .key = "CLN",
       .name = "copies",
       .help = "Copies each object's momentum, projected if need be.",
       .formula = "The order stays. Like all built objects, the copies have no flavour, charge or tag.",
       .parameters = projection,
       .step = [](Arguments& arguments) { return project(arguments, false); },
       .old_key = "TMI"},
      {.kind = ModuleKind::builder,
       .key = "LND",
       .name = "lund_hemispheres",
       .help = "Splits the objects into two massless hemispheres by the Lund distance.",
       .formula = "All are made massless, and the heaviest pair seeds two axes. Each object k joins the axis i with "
                  "the lesser E_i m_ik^2 / (E_i + E_k)^2, and the axes become the massless sums, until an assignment "
                  "comes again. The harder is first. It needs two objects.",
       .reference = "CMS Collaboration, J. Phys. G 34 (2007) 995.",
       .step = lund_hemispheres},
      {.kind = ModuleKind::builder,
       .key = "MIM",
       .name = "least_mass_hemispheres",
       .help = "Splits the objects into the groups of least summed squared mass, as for the razor variables.",
       .formula = "Every object joins a group, and no group is empty. The sums come lightest first, and are then made "
                  "massless. It takes the 12 hardest objects.",
       .reference = "Rogan, arXiv:1006.2727.",
       .parameters = {{"", "count", ParameterType::number, "How many groups.", 2}},
       .step = least_mass_groups},
      {.kind = ModuleKind::builder,
       .key = "MDH",
       .name = "balanced_hemispheres",
       .help = "Splits the objects into the two groups closest in summed transverse energy, as for alpha_T.",
       .formula = "ET = sqrt(pT^2 + m^2). Of equal splits, the more even in number wins. The sums are made "
                  "transverse, and the harder is first. It needs two objects and takes the 12 hardest.",
       .reference = "CMS Collaboration, arXiv:1101.1628.",
       .step = balanced_hemispheres},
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
       .step = sift_jets},
      {.kind = ModuleKind::builder,
       .key = "NRM",
       .name = "normalised_image",
       .help = "Scales, centres, turns and mirrors the objects in eta and phi, as for a jet image.",
       .formula = "The steps run in the order of the parameters. The results are massless and come hardest first.",
       .reference = "Jet images: Cogan, Kagan, Strauss and Schwartzman, arXiv:1407.5675.",
       .parameters = {{"", "total_pt", ParameterType::number, "Scale the summed pT to this; -1 leaves it.", 1},
                      switch_parameter("centre", "Move the direction of the summed momentum to eta = phi = 0.", true),
                      switch_parameter("rotate", "Turn the long axis of the pT distribution onto eta.", true),
                      switch_parameter("reflect", "Make the pT-weighted means of eta and phi positive.", true),
                      {"", "radius", ParameterType::number, "Drop what lies further out, up to pi; 0 keeps all.", 0},
                      {"", "pixels", ParameterType::number,
                       "Sum pT in square pixels, so many across twice the radius or else 2 pi; 0 for none.", 0}},
       .step = normalised_image},
      {.kind = ModuleKind::builder,
       .key = "GRD",
       .name = "calorimeter_cells",
       .help = "Sums the objects' pT within square cells in eta and phi.",
       .formula = "Cells have an edge at eta = -pi and at phi = -pi. Each that holds anything gives a massless object "
                  "at its centre. They come hardest first.",
       .parameters = {{"", "cells", ParameterType::number, "How many go round in phi; below 1, a cell's width.", 60}},
       .step = calorimeter_cells}};
}

}  // namespace cutflow::objects
