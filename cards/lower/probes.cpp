// The probes of values, cuts and weights.

#include <fmt/format.h>

#include "cutflow/cards/lower/prober.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::cards::lower {
namespace {

/// More would bury the step, and named conditions can nest to any depth.
constexpr std::size_t most_terms = 12;

/// Whether a formula is a number in the card's own digits, which its step shows already.
bool is_literal(const Bound& node) {
  const auto is_named = [](const Expr& part) {
    return part.is(Expr::Kind::name) && !is_one_of("true false", part.text);
  };
  return node.constant && !node.syntax->contains(is_named);
}

bool joins_conditions(const Bound& node) {
  const bool is_bitwise = node.has_role(Role::bit_and) || node.has_role(Role::bit_or);
  return node.has_role(Role::conjunction) || node.has_role(Role::disjunction) || node.has_role(Role::negation) ||
         (is_bitwise && node.type.kind == bind::Type::Kind::condition);
}

/// The loop of an any() or an all(). Null for any other node.
const Bound* loop_of_quantifier(const Bound& node) {
  if (node.op != Op::reduce || node.as<bind::Reduce>().function != nullptr) return nullptr;
  const Bound& list = node[0].resolved();
  const bool is_loop = list.op == Op::loop || list.op == Op::map;
  return is_loop && list.operands.back()->type.is_number() ? &list : nullptr;
}

void find_factors(const Bound& weight, std::vector<const Bound*>& factors) {
  if (weight.has_role(Role::multiply) || weight.has_role(Role::divide)) {
    for (const Bound* operand : weight.operands) find_factors(*operand, factors);
  } else if (!is_literal(weight) && weight.type.is_number()) {
    factors.push_back(&weight);
  }
}

}  // namespace

Prober::Prober(Lowering& lowering, CompileContext& context)
    : lowering_(lowering), context_(context), shows_btag_(std::ranges::any_of(lowering.demands, [](const auto& entry) {
        return ((entry.second.required | entry.second.wanted) & bit(Need::btag)) != 0;
      })) {}

const Bound* Prober::made(Bound node) {
  node.id = context_.id_for(fmt::format("probe {}", made_.size()));
  return &made_.emplace_back(std::move(node));
}

void Prober::find_terms(const Bound& condition, std::vector<NamedPart>& terms, bool is_in_loop) {
  const auto add = [&](const Bound& term) {
    const std::string name = print(*term.syntax);
    if (terms.size() < most_terms && !is_literal(term) && std::ranges::count(terms, name, &NamedPart::name) == 0)
      terms.push_back({name, &term});
  };
  const auto is_number = [](const Bound* operand) { return operand->type.is_number(); };
  const Bound& node = condition.resolved();
  const bool has_own_name = condition.op == Op::reference && joins_conditions(node);
  // The parts of a named condition are looked for once, however often it stands in a formula.
  if (has_own_name && std::ranges::count(terms, print(*condition.syntax), &NamedPart::name) > 0) return;
  if (has_own_name) add(condition);
  if (terms.size() >= most_terms) return;

  if (joins_conditions(node)) {
    for (const Bound* operand : node.operands) find_terms(*operand, terms, is_in_loop);
  } else if (node.op == Op::fallback && node.type.kind == bind::Type::Kind::condition) {
    find_terms(node[0], terms, is_in_loop);
  } else if (node.op == Op::choice && node.type.kind == bind::Type::Kind::condition) {
    for (const Bound* operand : node.operands) find_terms(*operand, terms, is_in_loop);
  } else if (node.comparison() && std::ranges::all_of(node.operands, is_number)) {
    for (const Bound* operand : node.operands) add(*operand);
  } else if (const Bound* loop = is_in_loop ? nullptr : loop_of_quantifier(node)) {
    find_terms_in_loop(*loop, terms);
  } else if (condition.type.is_number()) {
    add(condition);
  }
}

void Prober::find_terms_in_loop(const Bound& loop, std::vector<NamedPart>& terms) {
  const std::size_t before = terms.size();
  find_terms(*loop.operands.back(), terms, /*is_in_loop=*/true);
  std::uint64_t own_variables = loop.op == Op::map ? bind::map_variable : 0;
  for (const Bound* variable : loop.as<bind::Variables>().each)
    own_variables |= variable != nullptr ? variable->free : 0;
  for (NamedPart& term : std::span(terms).subspan(before)) {
    if ((term.node->free & own_variables) == 0) continue;
    Bound each = loop;
    each.operands.back() = term.node;
    each.type = bind::Type::list_of(term.node->type, loop.type.shape);
    term.node = made(std::move(each));
  }
}

trace::Probe Prober::probe_of(std::string name, const bind::Type& type, Value value, Node domain) {
  const bind::Type& each = type.each();
  trace::Probe probe{{std::move(name), each.unit, each.kind == bind::Type::Kind::condition}};
  if (value.list) {
    const Value numbers{.node = graph::lift(lowering_.graph, value.node, value.rows().domain), .list = value.list};
    value = lowering_.materialize(lowering_.broadcast(lowering_.ordered(numbers), domain));
    probe.items = domain = value.rows().domain;
  }
  probe.node = nodes.emplace_back(graph::lift(lowering_.graph, value.node, domain));
  return probe;
}

std::vector<trace::Probe> Prober::quantities_of(const Value& object, const bind::RecordType& type,
                                                std::string_view names, Node domain) {
  std::vector<trace::Probe> probes;
  for (const std::string_view word : text::words(names)) {
    const std::string name(word);
    if (type.absences.contains(name) || type.attributes.contains(name) || (name == "btag" && !shows_btag_)) continue;
    const bind::Type number{.unit = is_one_of("pt mass", name) ? "GeV" : ""};
    probes.push_back(probe_of(name, number, {lowering_.quantity(object.object, name)}, domain));
  }
  return probes;
}

trace::ValueProbes Prober::probes_of_value(const bind::Definition& definition) {
  const bind::Type& type = definition.bound->type;
  const Value value = lowering_.lower(*definition.bound);
  trace::ValueProbes probes{definition.name};
  if (type.each().is_number()) probes.parts.push_back(probe_of(definition.name, type, value, graph::events));
  if (!type.is_object()) return probes;
  const bool is_transverse = type.is_number() || type.object->is_missing;
  const std::string_view names = type.is_number() ? "phi" : is_transverse ? "pt phi" : "pt eta phi mass";
  std::ranges::move(quantities_of(value, *type.object, names, graph::events), std::back_inserter(probes.parts));
  return probes;
}

std::vector<trace::Probe> Prober::probes_of_step(const bind::BoundCard::Step& step) {
  if (step.formula == nullptr) return {};
  lowering_.owner = step.definition->full_name();
  std::vector<NamedPart> terms;
  if (step.definition->is_weight) {
    std::vector<const Bound*> factors;
    find_factors(*step.formula, factors);
    if (factors.size() < 2) return {};
    for (const Bound* factor : factors) terms.push_back({print(*factor->syntax), factor});
  } else if (context_.card.dialect.cuts_are_ranges && step.formula->type.kind != bind::Type::Kind::condition) {
    const bool is_count = step.formula->op == Op::count;
    terms.push_back({is_count ? step.definition->name : column_name(*step.formula->syntax), step.formula});
  } else {
    find_terms(*step.formula, terms);
  }
  std::vector<trace::Probe> probes;
  probes.reserve(terms.size());
  for (const NamedPart& term : terms)
    probes.push_back(probe_of(term.name, term.node->type, lowering_.lower(*term.node), graph::events));
  return probes;
}

trace::Probes lower_probes(Lowering& lowering, CompileContext& context, const bind::BoundCard& card,
                           const DescribeStep& describe) {
  Prober prober(lowering, context);
  trace::Probes probes;
  for (const auto* definitions : {&card.detector_definitions, &card.definitions}) {
    const bool of_detector = definitions == &card.detector_definitions;
    const bool has_keys = context.card.dialect.names_are_keys && !of_detector;
    for (const bind::Definition* definition : *definitions) {
      if (definition->bound->is_missing()) continue;
      lowering.owner = definition->title();
      if (definition->bound->type.is_objects()) {
        probes.lists.emplace_back(prober.probes_of_list(*definition, has_keys ? &describe : nullptr)).of_detector =
            of_detector;
      } else if (trace::ValueProbes value = prober.probes_of_value(*definition); !value.parts.empty()) {
        probes.values.emplace_back(std::move(value)).of_detector = of_detector;
      }
    }
  }
  for (const std::vector<bind::BoundCard::Step>& flow : card.flows) {
    auto& steps = probes.steps.emplace_back();
    for (const bind::BoundCard::Step& step : flow) steps.push_back(prober.probes_of_step(step));
  }
  probes.nodes = std::move(prober.nodes);
  return probes;
}

}  // namespace cutflow::cards::lower
