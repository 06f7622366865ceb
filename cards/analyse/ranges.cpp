#include "cutflow/cards/analyse/ranges.hpp"

#include <numbers>

#include "cutflow/core/size_limits.hpp"

namespace cutflow::cards::analyse {
namespace {

/// What is known where either set of facts holds.
Facts one_of(const Facts& a, const Facts& b) {
  Facts facts;
  for (const auto& [subject, fact] : a) {
    if (b.contains(subject)) facts[subject] = {in_either(fact.bounds, b.at(subject).bounds), fact.free};
  }
  return facts;
}

Bounds uncertain(Bounds bounds) {
  bounds.certain = false;
  return bounds;
}

Bounds of_type(const bind::Type& type) {
  return type.each().kind == bind::Type::Kind::condition ? Bounds::truth() : Bounds();
}

/// Whether a `define` changes a quantity without naming it.
bool is_outdated_by(const Bound& define, const std::string& key, const Registry& registry) {
  const auto defines = [&](const char* name) { return formula_defining(define, name) != nullptr; };
  if (key == "abs_eta") return defines("eta");
  if (key == "signed_phi") return defines("phi");
  const Quantity* quantity = registry.quantity_named(key);
  return quantity != nullptr && quantity->needs_momentum &&
         (defines("pt") || defines("eta") || defines("phi") || defines("mass"));
}

}  // namespace

Subject subject_of(const Bound& value) {
  const Bound& node = value.resolved();
  if (node.op == Op::count) return length_of(node[0]);
  return is_attribute(node) ? Subject{node[0].id, node.text} : Subject{node.id, ""};
}

Subject length_of(const Bound& list) { return {list.type.shape.rows, "@length"}; }

Facts all_of(Facts facts, const Facts& more) {
  for (const auto& [subject, fact] : more) facts[subject] = {in_both(facts[subject].bounds, fact.bounds), fact.free};
  return facts;
}

Bounds bounds_of(const Display& display) {
  return {is_defined(display.least) ? display.least : -HUGE_VAL, is_defined(display.most) ? display.most : HUGE_VAL,
          display.precision == Precision::integer};
}

Bounds Ranges::of(const Bound& node) {
  if (const auto known = known_.find(node.id); known != known_.end()) return known->second;
  const Bounds bounds = work_out(node.resolved());
  return known_[node.id] = bounds;
}

Bounds Ranges::of(const Bound& node, const Facts& facts) {
  const auto fact = facts.find(subject_of(node));
  return fact == facts.end() ? of(node) : in_both(of(node), fact->second.bounds);
}

Bounds Ranges::work_out(const Bound& node) {
  // Next to a large integer, the doubles say too little.
  if (node.constant)
    return node.constant->low_part == 0 && node.type.is_number() ? Bounds::exactly(node.fixed()) : Bounds();
  switch (node.op) {
    case Op::variable:
      return of(*node.as<bind::Variable>().list);
    case Op::function:
      return of_function(node);
    case Op::choice: {
      Bounds bounds = in_either(of(node[1]), of(node[2]));
      bounds.certain &= of(node[0]).certain;
      return bounds;
    }
    case Op::fallback: {
      Bounds bounds = in_either(of(node[0]), of(node[1]));
      bounds.certain = of(node[1]).certain;
      return bounds;
    }
    case Op::random:
      if (node.as<bind::Salt>().is_normal) return {-HUGE_VAL, HUGE_VAL, false, true};
      return {0, std::nextafter(1.0, 0.0), false, true};
    case Op::separation:
      return bounds_of(node.as<const Module*>()->display);
    case Op::statistic: {
      // A stand-in for an undefined value may lie anywhere.
      const bind::ModuleUse& use = *node.as<bind::ModuleOutput>().use;
      if (node.type.is_object()) return bounds_of(use.display);
      return use.module->spreads || use.arguments.contains("if_undefined") ? Bounds() : bounds_of(use.display);
    }
    case Op::count:
      return {node[0].type.shape.least, node[0].type.shape.most, true, true};
    case Op::reduce:
      return of_reduction(node);
    case Op::index:
      return uncertain(of(node[0]));
    case Op::slice:
      return of(node[0]);
    case Op::map:
      return of(*node.operands.back());
    case Op::loop:
      return of_loop(node);
    case Op::quantity:
      return of_quantity(node[0], *node.as<const Quantity*>());
    case Op::own:
    case Op::column: {
      const Bounds bounds = of_attribute(node[0], node.text, [&](const Bound&) { return of_type(node.type); });
      return node[0].type.object->may_be_absent ? uncertain(bounds) : bounds;
    }
    case Op::file_vector:
      return {0};
    default:
      return of_type(node.type);
  }
}

Bounds Ranges::of_function(const Bound& node) {
  const Function& function = *node.function();
  std::vector<Bounds> arguments;
  arguments.reserve(node.operands.size());
  for (const Bound* operand : node.operands) arguments.push_back(of(*operand));
  if (function.comparison) return Bounds::truth(arguments[0].certain && arguments[1].certain);
  const bool is_known =
      function.range != nullptr && !arguments.empty() && std::ranges::none_of(arguments, &Bounds::empty);
  return in_both(is_known ? function.range(arguments) : Bounds(), of_type(node.type));
}

Bounds Ranges::of_reduction(const Bound& node) {
  const Bounds items = of(node[0]);
  const std::optional<Reduction> reduction = node.as<bind::Reduce>().reduction;
  if (reduction == Reduction::min || reduction == Reduction::max) return uncertain(items);
  if (reduction != Reduction::sum) return of_type(node.type);
  return {items.low < 0 ? -HUGE_VAL : 0, items.high > 0 ? HUGE_VAL : 0, items.whole, items.certain};
}

Bounds Ranges::of_loop(const Bound& node) {
  const std::vector<const Bound*>& variables = node.as<bind::Variables>().each;
  Facts facts;
  for (std::size_t i = 0; i < variables.size(); ++i) {
    if (variables[i] == nullptr) facts = all_of(std::move(facts), facts_if(node[i], true));
  }
  return of(*node.operands.back(), facts);
}

Facts Ranges::facts_of_comparison(const Bound& node, Comparison comparison) {
  if (node[0].constant.has_value() == node[1].constant.has_value() || !node[0].type.is_number()) return {};
  const bool subject_first = node[1].constant.has_value();
  const Bound &subject = node[subject_first ? 0 : 1], &limit = node[subject_first ? 1 : 0];
  return {{subject_of(subject),
           {where(of(subject), subject_first ? comparison : mirrored(comparison), of(limit)), subject.free}}};
}

const Facts& Ranges::facts_if(const Bound& condition, bool holds) {
  const Bound& node = condition.resolved();
  if (const auto known = known_facts_.find({node.id, holds}); known != known_facts_.end()) return known->second;
  Facts facts;
  if (const std::optional<Comparison> comparison = node.comparison()) {
    facts = facts_of_comparison(node, holds ? *comparison : opposite(*comparison));
  } else if (node.has_role(Role::conjunction) || node.has_role(Role::disjunction)) {
    const bool both_are_settled = node.has_role(Role::conjunction) == holds;
    const Facts &first = facts_if(node[0], holds), &second = facts_if(node[1], holds);
    facts = both_are_settled ? all_of(first, second) : one_of(first, second);
  } else if (node.has_role(Role::negation)) {
    facts = facts_if(node[0], !holds);
  } else if (node.has_role(Role::is_undefined) && holds && !node.operands.empty()) {
    facts[subject_of(node[0])] = {{1, 0},
                                  node[0].free};  // Where a value is undefined, nothing that is said of it is wrong.
  }
  return known_facts_[{node.id, holds}] = std::move(facts);
}

Bounds Ranges::of_attribute(const Bound& objects, const std::string& key,
                            const std::function<Bounds(const Bound&)>& usual) {
  const Bound& node = objects.resolved();
  if (const auto known = known_attributes_.find({node.id, key}); known != known_attributes_.end()) return known->second;
  if (depth_ >= size_limits::inlined_depth) return {};
  const Bound* formula = key == "phi" ? nullptr : formula_defining(node, key);
  const bool is_new =
      node.op == Op::define && (formula_defining(node, key) != nullptr || is_outdated_by(node, key, context_.registry));
  const bool sets_flavour = key == "flavour" && (node.op == Op::recast || node.op == Op::of_types);
  const std::vector<const Bound*> sources = is_new || sets_flavour ? std::vector<const Bound*>() : sources_of(node);

  ++depth_;
  Bounds bounds = formula != nullptr ? of(*formula) : sources.empty() ? usual(node) : Bounds{1, 0};
  for (const Bound* source : sources)
    bounds = in_either(bounds, source->type.each().object ? of_attribute(*source, key, usual) : Bounds());
  if (node.op == Op::filter) {
    const Facts& facts = facts_if(node[1], true);
    const auto fact = facts.find({node.as<bind::StepUse>().self->id, key});
    if (fact != facts.end()) bounds = in_both(bounds, fact->second.bounds);
  }
  --depth_;
  return known_attributes_[{node.id, key}] = bounds;
}

Bounds Ranges::of_new_objects(const Bound& objects, const Quantity& quantity) {
  const bind::RecordType& type = *objects.type.each().object;
  const std::string& key = quantity.name;
  const bool any_named = std::ranges::any_of(type.origins, &bind::Origin::is_named);
  Bounds bounds = bounds_of(quantity.display);
  if (key == "btag") bounds = {};  // Taggers write -1 or -10 where they could not judge.
  if (key == "charge") bounds = any_named || type.is_sum ? Bounds() : Bounds{-1, 1, true};
  if (key == "signed_phi") bounds = {-std::numbers::pi - 1e-6, std::numbers::pi + 1e-6};
  // Rounding makes some stored masses negative.
  if (key == "mass" && !context_.card.reading.as_aeacus && !type.origins.empty() && !type.is_sum)
    bounds.low = -HUGE_VAL;
  if (key == "flavour") bounds = {0, type.is_sum || objects.op == Op::recast ? 0.0 : 3.0, true};
  bounds.certain = !type.is_sum && is_one_of("pt eta abs_eta phi signed_phi mass charge flavour", key) &&
                   !type.absences.contains(key);
  const unsigned detected_as = objects.op == Op::detected ? objects.as<bind::Types>().bits : 0;
  if (key == "flavour" && detected_as != 0 &&
      std::ranges::none_of(context_.card.lists, &ListDefinition::rejects_become_jets)) {
    const int code = std::countr_zero(detected_as);
    return Bounds::exactly(is_lepton(static_cast<ObjectType>(code)) ? code : 0);
  }
  if (type.origins.empty() || type.is_sum || objects.op == Op::recast) return bounds;

  const auto is_neutral = [](const bind::Origin& origin) { return origin.flavour == 0 && !origin.is_named(); };
  if (key == "charge" && std::ranges::all_of(type.origins, is_neutral)) return Bounds::exactly(0);
  if (key != "flavour") return bounds;
  Bounds flavours{1, 0};
  for (const bind::Origin& origin : type.origins) {
    // A generator's record has particles of every flavour.
    const bool is_mixed = origin.is_named() && context_.schema().find(origin.name).type == ObjectType::other;
    flavours = in_either(flavours, is_mixed ? bounds : Bounds::exactly(origin.flavour));
  }
  return std::ranges::any_of(context_.card.lists, &ListDefinition::rejects_become_jets)
             ? in_either(flavours, Bounds::exactly(0))
             : flavours;
}

Bounds Ranges::of_quantity(const Bound& objects, const Quantity& quantity) {
  const auto traced = [&](const Quantity& one) {
    return of_attribute(objects, one.name, [&](const Bound& source) { return of_new_objects(source, one); });
  };
  Bounds bounds = traced(quantity);
  if (quantity.name == "eta") {
    const double most = traced(*context_.registry.quantity_named("abs_eta")).high;
    bounds = in_both(bounds, {-most, most});
  } else if (quantity.name == "abs_eta") {
    const Bounds eta = traced(*context_.registry.quantity_named("eta"));
    if (!eta.empty()) bounds = in_both(bounds, context_.registry.function_named("abs")->range({&eta, 1}));
  }
  return objects.type.each().object->may_be_absent ? uncertain(bounds) : bounds;
}

unsigned Ranges::flavours(const Bound& objects, const Facts& facts) {
  Bounds bounds = of_quantity(objects, *context_.registry.quantity_named("flavour"));
  if (const auto fact = facts.find({objects.id, "flavour"}); fact != facts.end())
    bounds = in_both(bounds, fact->second.bounds);
  unsigned found = 0;
  for (int flavour = 0; flavour <= static_cast<int>(ObjectType::tau); ++flavour)
    found |= bounds.admits(flavour) ? bit(flavour) : 0;
  return found;
}

}  // namespace cutflow::cards::analyse
