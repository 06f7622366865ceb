#include "cutflow/objects/subsets.hpp"

#include <fmt/format.h>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/objects/assignment.hpp"
#include "cutflow/objects/step_tools.hpp"

namespace cutflow::objects {
namespace {

Step rank(Arguments& arguments, const Ranking& ranking) {
  const std::string& by = arguments["by"].spelled;
  const bool from_the_top = ranking.from_the_top();
  const std::string count = std::abs(ranking.count) == 1 ? "" : fmt::format("{} ", std::abs(ranking.count));
  if (ranking.count == 0) {
    arguments.description = by.empty() ? (ranking.falling ? "reversed" : "")
                                       : fmt::format("by {} {}", ranking.falling ? "falling" : "rising", by);
  } else {
    arguments.description =
        count + (by.empty() ? (from_the_top ? "last" : "leading") : (from_the_top ? "highest in " : "lowest in ") + by);
  }
  return Step::ranked(ranking);
}

Step sort_objects(Arguments& arguments) {
  const Argument& key = arguments["by"];
  return rank(arguments, {key.numbers.empty() ? key.reversed : key.numbers.front() < 0,
                          arguments.integer("count", -most_objects, most_objects)});
}

const Argument& key_formula(const Arguments& arguments) {
  if (!arguments["by"].numbers.empty())
    throw ArgumentError("by", "this must be a quantity or a formula, such as mass.");
  return arguments["by"];
}

Step leading_objects(Arguments& arguments) {
  const bool by_formula = !key_formula(arguments).spelled.empty();
  return rank(arguments, {by_formula && !arguments["by"].reversed,
                          arguments.integer("count", -most_objects, most_objects), by_formula});
}

Module best_objects(bool highest) {
  const auto step = [highest](Arguments& arguments) {
    return rank(arguments,
                {highest != key_formula(arguments).reversed, arguments.integer("count", 1, most_objects), true, true});
  };
  return {.kind = ModuleKind::subset,
          .key = highest ? "HGH" : "LOW",
          .name = highest ? "highest" : "lowest",
          .help = highest ? "Keeps the objects that are highest in a formula. AEACuS does not have it."
                          : "Keeps the objects that are lowest in a formula. AEACuS does not have it.",
          .formula =
              "They stay in the list's order. Of equals the harder wins, and an object whose value is undefined is "
              "dropped.",
          .parameters = {{"", "by", ParameterType::object_formula, "The quantity or formula.", undefined, true},
                         {"", "count", ParameterType::number, "How many.", 1}},
          .step = step,
          .needs_momenta = false,
          .native = Module::Native::formulas};
}

ListStep forward_backward_pair(Arguments& arguments) {
  const Range gap = arguments.range("eta_gap");
  const bool heaviest = gap.mode != 0;
  arguments.description = fmt::format("{} pair across eta = 0{}", heaviest ? "heaviest" : "innermost",
                                      gap.active() ? " with " + describe(gap, "d(eta)") : "");
  return [gap, heaviest](const Event& /*event*/, ObjectVector& objects) {
    const Object *backward = nullptr, *forward = nullptr;
    double best = -std::numeric_limits<double>::infinity();
    const auto offer = [&](const Object* a, const Object* b) {
      if (heaviest && !gap.contains(b->eta - a->eta)) return;
      const double merit = heaviest ? (a->p + b->p).mass2() : a->eta - b->eta;
      if (merit > best) {
        best = merit;
        backward = a;
        forward = b;
      }
    };
    for (const Object* a : objects) {
      if (!(a->eta < 0 && a->pt > 0)) continue;
      for (const Object* b : objects) {
        if (b->eta >= 0 && b->pt > 0) offer(a, b);
      }
    }
    objects.clear();
    if (backward != nullptr && gap.contains(forward->eta - backward->eta)) objects.assign({backward, forward});
  };
}

struct NearestNeighbours {
  ObjectSource source;
  ObjectVector targets, candidates;
  std::vector<double> costs;
  Assignment assignment;

  void operator()(const Event& event, ObjectVector& objects) {
    const auto has_no_direction = [](const Object* object) { return !(object->pt > 0) || std::isinf(object->eta); };
    source.gather(event, targets);
    std::erase_if(targets, has_no_direction);
    candidates.swap(objects);
    std::erase_if(candidates, has_no_direction);
    objects.clear();
    if (candidates.size() < targets.size()) return;
    costs.clear();
    for (const Object* target : targets) {
      for (const Object* candidate : candidates) {
        const double distance = delta_r(*candidate, *target), excess = (candidate->pt - target->pt) / target->pt;
        costs.push_back(std::min(distance * distance + excess * excess, size_limits::magnitude));
      }
    }
    for (const std::size_t chosen : assignment.solve(costs, targets.size(), candidates.size())) {
      objects.push_back(candidates[chosen]);
    }
  }
};

ListStep nearest_neighbours(Arguments& arguments) {
  arguments.description = "nearest to " + arguments["compare_with"].spelled;
  return NearestNeighbours{.source = arguments.lists("compare_with")};
}

}  // namespace

std::vector<Module> subset_steps() {
  return {{.kind = ModuleKind::subset,
           .key = "LED",
           .name = "leading",
           .help = "Keeps the first objects of the list, which are the hardest unless it was sorted.",
           .formula = "In an AEACuS card, if a quantity stands before the count, LED acts as SRT does.",
           .parameters = {{"", "count", ParameterType::number, "How many; if negative, from the end.", 1},
                          {"", "by", ParameterType::object_formula,
                           "Keep those that are highest in this quantity or formula instead, in the list's order."}},
           .step = leading_objects,
           .needs_momenta = false,
           .native = Module::Native::formulas},
          {.kind = ModuleKind::subset,
           .key = "SRT",
           .name = "sort",
           .help = "Sorts objects by a quantity or a formula, and keeps some from either end.",
           .formula = "The lowest value comes first, and objects with equal values keep their order. A minus sign "
                      "before the quantity reverses the whole list. An object whose value is undefined is dropped.",
           .parameters = {{"", "by", ParameterType::object_formula,
                           "The quantity or formula. +1 stands for the list's own order, and -1 for its reverse."},
                          {"", "count", ParameterType::number, "How many; if negative, from the end; 0 keeps all.", 0}},
           .step = sort_objects,
           .needs_momenta = false,
           .native = Module::Native::formulas},
          best_objects(/*highest=*/false),
          best_objects(/*highest=*/true),
          {.kind = ModuleKind::subset,
           .key = "VBF",
           .name = "vbf_pair",
           .help = "Keeps two objects on opposite sides of eta = 0, as from vector-boson fusion.",
           .formula = "On each side it takes the object that is nearest to eta = 0, and keeps the two if their "
                      "distance in eta is in the range. The one at negative eta comes first.",
           .parameters = {{"", "eta_gap", ParameterType::range,
                           "Their distance in eta. Mode 1 takes the heaviest of all the pairs in range."}},
           .step = forward_backward_pair},
          {.kind = ModuleKind::subset,
           .key = "NBR",
           .name = "nearest",
           .help = "Matches one object to each of another list, and keeps them in that list's order.",
           .formula = "No object is used twice, and the sum of dR^2 + (pT / pT_other - 1)^2 is least. With too few "
                      "objects, none is kept. Objects without pT take no part.",
           .parameters = {comparison_parameter("The objects to match.")},
           .step = nearest_neighbours,
           .needs_momenta = false}};
}

}  // namespace cutflow::objects
