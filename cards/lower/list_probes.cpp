// The probes of a list: its objects before each of its steps, and at the end.

#include <fmt/format.h>

#include "cutflow/cards/lower/prober.hpp"
#include "cutflow/core/graph/objects.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::cards::lower {
namespace {

/// The nodes of a list's definition from its source on, each the first operand of the next.
std::vector<const Bound*> chain_of(const bind::Definition& definition) {
  std::vector<const Bound*> chain{definition.bound};
  const auto is_source = [&](const Bound& node) {
    if (definition.candidates != nullptr) return &node == definition.candidates;
    return node.op == Op::sort && node[0].op != Op::define;
  };
  while (definition.is_list() && definition.first == nullptr && !is_source(*chain.back()))
    chain.push_back(chain.back()->operands.front());
  std::ranges::reverse(chain);
  return chain;
}

std::string title_of_list(const bind::Definition& list, bool has_keys) {
  if (has_keys && list.base != nullptr) return fmt::format("{}_000", list.base->key);
  return list.first != nullptr && list.list != nullptr ? list.list->constituents[list.place - 1].title : list.title();
}

std::string spelling_of_lists(const std::vector<const Bound*>& lists, bool has_keys) {
  std::vector<std::string> names;
  names.reserve(lists.size());
  for (const Bound* list : lists) {
    while (has_keys && list->op == Op::alias) list = list->operands.front();
    const bool is_key = has_keys && list->op == Op::reference;
    names.push_back(is_key ? title_of_list(*list->as<const bind::Definition*>(), has_keys) : print(*list->syntax));
  }
  return text::join(names, ", ");
}

std::string origin_in_words(const bind::Definition& definition, bool has_keys) {
  if (!definition.is_list() || definition.first != nullptr || definition.base != nullptr) return {};
  if (definition.candidates != nullptr)
    return (definition.list->permutes ? "permute " : "combine ") +
           spelling_of_lists(definition.candidates->operands, has_keys);
  return definition.sources.empty() ? "" : "from " + spelling_of_lists(definition.sources, has_keys);
}

/// Close to how a YAML card writes the step.
std::string step_in_words(const Bound& step, const bind::Definition& definition, const DescribeStep* describe) {
  if (step.op == Op::difference) return "without: " + spelling_of_lists(definition.excluded, describe != nullptr);
  if (step.op == Op::keep || step.op == Op::pad)
    return fmt::format("{}: {}", step.op == Op::keep ? "keep" : "pad_to", step[1].fixed());
  if (describe != nullptr && step.op == Op::alias) return (*describe)(*step.as<bind::StepUse>().use);
  const Expr& call = *step.syntax;
  if (call.parts.size() == 1 && !call.is_call("define") && (call.parts[0].keyword.empty() || call.is_call("where")))
    return fmt::format("{}: {}", call.text, print(call.parts[0]));
  std::vector<std::string> arguments;
  for (const Expr& part : call.parts)
    arguments.push_back(part.keyword.empty() ? print(part) : fmt::format("{}: {}", part.keyword, print(part)));
  return arguments.empty() ? call.text : fmt::format("{}: {{{}}}", call.text, text::join(arguments, ", "));
}

bool builds_objects(const Bound& node) {
  return node.op == Op::list_step && node.as<bind::StepUse>().use->module->kind == ModuleKind::builder;
}

/// In LHCO a jet's count of tracks has no sign, and would pass for a positive charge.
bool has_meaningful_charge(const bind::RecordType& type) {
  const auto is_jet = [](const bind::Origin& origin) {
    return origin.id == static_cast<CollectionId>(ObjectType::jet);
  };
  return !type.holds_built && std::ranges::none_of(type.origins, is_jet);
}

}  // namespace

Value Prober::objects_at(const Bound& node, bool is_stream) {
  const Bound* list = is_stream ? made({Op::store, node.type, node.syntax, {&node}}) : &node;
  return lowering_.materialize(lowering_.ordered(lowering_.lower(*list)));
}

trace::ObjectProbes Prober::probes_of_objects(const Value& list, const bind::RecordType& type,
                                              const bind::Definition& definition, bool in_full) {
  graph::Graph& graph = lowering_.graph;
  trace::ObjectProbes probes{nodes.emplace_back(list.rows().domain)};
  for (const Value& leaf : lowering_.leaves_of(list.object)) {
    probes.identities.push_back(
        nodes.emplace_back(graph::lift(graph, graph::identity_of(graph, leaf.object->reference), probes.domain)));
  }
  const bool are_own_members = definition.candidates != nullptr && !list.object->members.empty();
  for (std::size_t member = 0; are_own_members && member < type.members.size(); ++member) {
    const Bound& source = (*definition.candidates)[member];
    const Value object = lowering_.attribute(list.object, {type.members[member]});
    const Node place = lowering_.place_among(objects_at(source, /*is_stream=*/false), object.object);
    probes.columns.push_back(probe_of(type.members[member], {}, {place}, probes.domain));
  }
  const std::string_view names = !in_full                      ? (type.is_sum ? "pt eta phi mass" : "pt eta phi")
                                 : has_meaningful_charge(type) ? "pt eta phi mass charge btag"
                                                               : "pt eta phi mass btag";
  std::ranges::move(quantities_of(list, type, names, probes.domain), std::back_inserter(probes.columns));
  for (const auto& [name, own] : type.attributes) {
    if (!in_full || !own.missing.empty() || own.has_mixed_kinds || !own.type.is_number()) continue;
    probes.columns.push_back(probe_of(name, own.type, {lowering_.attribute(list.object, {name}).node}, probes.domain));
  }
  return probes;
}

void Prober::add_compared(const Bound& step, const Value& list, trace::ObjectProbes& probes) {
  if ((step.op != Op::filter && step.op != Op::rank) || step.operands.size() < 2) return;
  std::vector<NamedPart> terms;
  if (step.op == Op::rank) {
    terms.push_back({print(*step[1].syntax), &step[1]});
  } else {
    find_terms(step[1], terms);
  }
  for (const NamedPart& term : terms) {
    const auto is_it = [&](const trace::Probe& column) {
      return text::same_but_for_case(column.subject.name, term.name);
    };
    const bool is_internal = step.as<bind::StepUse>().is_generated && term.node->op == Op::count;
    if (is_internal || std::ranges::any_of(probes.columns, is_it)) continue;
    const Value value = lower_for_each(lowering_, step, *term.node, list, lowering_.outermost());
    probes.columns.push_back(probe_of(term.name, term.node->type, value, probes.domain));
  }
}

trace::ListProbes Prober::probes_of_list(const bind::Definition& definition, const DescribeStep* describe) {
  const std::vector<const Bound*> chain = chain_of(definition);
  trace::ListProbes probes{title_of_list(definition, describe != nullptr),
                           origin_in_words(definition, describe != nullptr)};
  bool is_stream = definition.candidates != nullptr;
  std::size_t start = 0;  // Of the step at hand in the chain. One step may be several nodes.
  for (std::size_t end = 1; end < chain.size(); ++end) {
    const Bound& node = *chain[end];
    if (node.op == Op::store || (node.op == Op::sort && node[0].op == Op::store)) {
      is_stream = false;
      start = end;
    }
    if (node.op != Op::difference && std::ranges::count(definition.steps, &node) == 0) continue;
    const Value before = objects_at(*chain[start], is_stream);
    const std::span<const Bound* const> parts = std::span(chain).subspan(start + 1, end - start);
    trace::ListStepProbes step{step_in_words(node, definition, describe), false,
                               probes_of_objects(before, *chain[start]->type.item->object, definition, false)};
    for (const Bound* part : parts) {
      step.builds |= builds_objects(*part);
      add_compared(*part, before, step.before);
    }
    probes.steps.push_back(std::move(step));
    start = end;
  }
  probes.result = probes_of_objects(objects_at(*definition.bound, /*is_stream=*/false),
                                    *definition.bound->type.item->object, definition, /*in_full=*/true);
  return probes;
}

}  // namespace cutflow::cards::lower
