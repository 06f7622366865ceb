// A list of the card: its sources, its steps in turn, and its length.

#include <fmt/format.h>

#include "cutflow/cards/bind/base_lists.hpp"
#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/bind/steps.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

Operands bind_each_list(Binder& binder, std::span<const Expr> terms) {
  return binder.bind_each(terms.size(), [&](std::size_t i) { return bind_objects(binder, terms[i]); });
}

/// By name, since two lists must not turn into one where a parameter happens to make them equal. The card's names
/// ignore case, but its `jet` is not the file's `Jet`.
bool are_one_list(const Bound& a, const Bound& b) {
  const std::string first = print(*a.syntax), second = print(*b.syntax);
  return first == second || (text::same_but_for_case(first, second) && a.op == b.op && a.id == b.id);
}

const Bound* bind_candidates(Binder& binder, const ListDefinition& definition, const Expr& syntax) {
  Operands lists = bind_each_list(binder, definition.combined);
  if (const Bound* missing = binder.missing_among(lists)) return missing;
  Candidates candidates{.definition = &definition};
  std::vector<const RecordType*> members;
  std::string key = definition.permutes ? "permute" : "combine";
  for (std::size_t i = 0; i < lists.size(); ++i) {
    std::optional<std::size_t> twin;
    for (std::size_t other = 0; other < i; ++other) {
      if (are_one_list(*lists[other], *lists[i])) twin = other;
    }
    candidates.twins.push_back(twin);
    members.push_back(lists[i]->type.item->object.get());
    key += fmt::format(" {} {}", text::lower(definition.combined[i].keyword), twin.value_or(i));
  }
  RecordType sum = sum_type(members);
  for (std::size_t i = 0; i < lists.size(); ++i) {
    sum.members.push_back(text::lower(definition.combined[i].keyword));
    sum.attributes[sum.members.back()] = {*lists[i]->type.item};
  }
  return binder.make_list({Op::candidates, {}, &syntax, lists, candidates, definition.title},
                          Type::of_object(std::move(sum)), {}, key);
}

/// Whether a step can be done while candidates are enumerated, so that those that it rejects are never stored.
bool works_on_a_stream(const Expr& step) {
  return is_one_of("where define lowest highest", step.text) && !moves_objects(step);
}

/// Applies steps in turn. After an error, the later ones are still checked as far as they can be.
const Bound* apply_steps(Binder& binder, const Bound* list, std::span<const Expr> steps, Definition& definition) {
  const Operands results = binder.bind_each(steps.size(), [&](std::size_t i) {
    const Bound* next = bind_step(binder, list, steps[i]);
    if (next->is_missing()) return next;
    definition.steps.push_back(next);
    return list = next;
  });
  const Bound* missing = binder.missing_among(results);
  return missing != nullptr ? missing : list;
}

/// The candidates after those of the first steps that work on a stream, which it takes off `steps`.
const Bound* stored_candidates(Binder& binder, Definition& definition, std::span<const Expr>& steps,
                               const Expr& syntax) {
  const Bound* stream = definition.candidates = bind_candidates(binder, *definition.list, syntax);
  // A ranking has to see all candidates, so nothing after it is done on the way.
  while (!stream->is_missing() && stream->resolved().op != Op::rank && !steps.empty() &&
         works_on_a_stream(steps.front())) {
    stream = apply_steps(binder, stream, steps.first(1), definition);
    steps = steps.subspan(1);
  }
  return stream->is_missing()
             ? stream
             : binder.make_list({Op::store, {}, &syntax, {stream}}, *stream->type.item, stream->type.shape);
}

const Bound* length_of(Binder& binder, const Expr& expr, std::size_t most) {
  const double number = fixed_number(binder, expr);
  if (!(number >= 0 && number <= static_cast<double>(most) && number == std::trunc(number)))
    throw PlacedError(expr.where, fmt::format("expected a whole number from 0 to {}.", most));
  return binder.constant(expr, {number});
}

const Bound* cut_to_length(Binder& binder, const Bound* list, const ListDefinition& written, Definition& definition) {
  if (written.keep) {
    const Bound* count = length_of(binder, *written.keep, size_limits::objects_per_event);
    const double most = count->fixed() == 0 ? list->type.shape.most : std::min(list->type.shape.most, count->fixed());
    list = definition.steps.emplace_back(
        binder.make_list({Op::keep, {}, &*written.keep, {list, count}}, *list->type.item, {.most = most}));
  }
  if (written.pad_to) {
    const Bound* count = length_of(binder, *written.pad_to, size_limits::padded_objects);
    const ListShape shape{0, count->fixed(), std::max(count->fixed(), list->type.shape.most)};
    list = definition.steps.emplace_back(
        binder.make_list({Op::pad, {}, &*written.pad_to, {list, count}}, perhaps_absent(*list->type.item), shape));
  }
  return list;
}

const Bound* constituents_of(Binder& binder, const Bound* list, std::size_t place, const Expr& syntax) {
  const Bound* one =
      element_at(binder, list, binder.constant(syntax, {static_cast<double>(place)}, {.adjustable = true}), syntax);
  if (one->type.object->has_parts()) return parts_of(binder, one, syntax);
  return binder.make_list({Op::constituents, {}, &syntax, {one}}, Type::of_object({}));
}

}  // namespace

const Bound* union_of(Binder& binder, const Operands& lists, const Expr& syntax) {
  std::vector<Case> cases;
  double most = 0;
  for (const Bound* list : lists) {
    cases.push_back({list->type.item.get()});
    most += list->type.shape.most;
  }
  if (lists.empty()) return binder.make_list({Op::union_of, {}, &syntax}, Type::of_object({}));
  // One list alone keeps its rows, unless it may hold an object twice.
  const Op source = lists.front()->resolved().op;
  if (lists.size() == 1 && source != Op::loop && source != Op::map) return lists.front();
  const Type item = lists.size() == 1 ? *cases.front().type : common_type(cases).value_or(*cases.front().type);
  return binder.make_list({Op::union_of, {}, &syntax, lists}, item, {.most = most});
}

const Bound* difference(Binder& binder, const Bound* list, const Operands& others) {
  if (others.empty()) return list;
  Operands operands{list};
  operands.insert(operands.end(), others.begin(), others.end());
  return binder.make_list({Op::difference, {}, list->syntax, operands}, *list->type.item,
                          {.most = list->type.shape.most});
}

const Bound* hardest_first(Binder& binder, const Bound* list) {
  return binder.make({Op::sort, list->type, list->syntax, {list}});
}

Operands bind_list_definition(Binder& binder, Definition& definition) {
  static const ListDefinition untouched;
  const ListDefinition& written = definition.list != nullptr ? *definition.list : untouched;
  if (written.has_error) throw AlreadyReported();
  const Expr& syntax = binder.keep(Expr::of_name(definition.name, written.where));
  const auto all_missing = [&](const Bound* missing) { return Operands(1 + written.constituents.size(), missing); };

  const std::size_t sources = written.from.size();
  const Operands given = binder.bind_each(sources + written.without.size(), [&](std::size_t i) {
    return bind_objects(binder, i < sources ? written.from[i] : written.without[i - sources]);
  });
  if (const Bound* missing = binder.missing_among(given)) return all_missing(missing);
  definition.sources.assign(given.begin(), given.begin() + std::ssize(written.from));
  definition.excluded.assign(given.begin() + std::ssize(written.from), given.end());

  std::span<const Expr> steps = written.steps;
  const Bound* source = definition.base != nullptr ? base_objects(binder, *definition.base, syntax)
                        : written.combined.empty() ? union_of(binder, definition.sources, syntax)
                                                   : stored_candidates(binder, definition, steps, syntax);
  if (source->is_missing()) return all_missing(source);
  const Bound* whole =
      apply_steps(binder, difference(binder, hardest_first(binder, source), definition.excluded), steps, definition);
  if (whole->is_missing()) return all_missing(whole);

  const Bound* list = cut_to_length(binder, whole, written, definition);
  if (written.rejects_become_jets) {
    const Bound* rejects = difference(binder, source, {list});
    definition.rejects =
        binder.make_list({Op::recast, {}, &syntax, {rejects}}, *rejects->type.item, rejects->type.shape);
    list = binder.make({Op::after, list->type, &syntax, {list, definition.rejects}});
  }
  Operands outputs{list};
  for (std::size_t place = 0; place < written.constituents.size(); ++place)
    outputs.push_back(constituents_of(binder, whole, place, syntax));
  return outputs;
}

}  // namespace cutflow::cards::bind
