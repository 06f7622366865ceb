#include <fmt/format.h>

#include "cutflow/cards/compiler/compiler.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// A need for one kind of object has the value of that kind.
unsigned types_of(const BaseList& base) { return base.need == Need::visible ? ~0U : bit(base.need); }

bool is_lepton_flavour(const BaseList& base) { return base.need >= Need::electrons && base.need <= Need::taus; }

void narrow(Acceptance& acceptance, const Arguments& step) {
  if (step.bounds.outside()) return;
  if (step.bounded->key == "PTM") acceptance.least_pt = std::fmax(acceptance.least_pt, step.bounds.min);
  if (step.bounded->key == "PRM") acceptance.most_abs_eta = std::fmin(acceptance.most_abs_eta, step.bounds.max);
}

ListStep keep_one(double place) {
  return [place = static_cast<std::ptrdiff_t>(place)](const Event& /*event*/, ObjectVector& objects) {
    const Object* chosen = object_at(objects, place);
    objects.assign(chosen == nullptr ? 0 : 1, chosen);
  };
}

}  // namespace

KnownList Compiler::add_list(objects::ListRecipe recipe, const Prerequisites& after) {
  KnownList known{{static_cast<std::uint32_t>(result_.pipeline.list_slots++)}, new_values(1)};
  recipe.list = known.slot;
  recipe.count = known.count;
  known.after = add_stage(objects::list_stage(std::move(recipe)), after);
  return known;
}

Prerequisites Compiler::after_recasting(Span where, bool for_jets) {
  Prerequisites after;
  for (const BaseList& base : base_lists) {
    Symbol& symbol = *find(base.name);
    if (symbol.list == nullptr || !symbol.list->rejects_become_jets) continue;
    if (symbol.state == Symbol::in_progress && !for_jets) continue;
    merge(after, resolve(symbol, where).known_list.after);
  }
  return after;
}

/// A base list that the card leaves as it is needs no stage of its own to pass objects on to another.
void Compiler::take_base_objects(const BaseList& base, Span where, objects::ListRecipe& recipe, StageContext& context) {
  const auto narrowed = [&](const BaseList& other) -> const KnownList* {
    Symbol& symbol = *find(other.name);
    if (symbol.list == nullptr || symbol.list->changes_nothing()) return nullptr;
    merge(context.after, resolve(symbol, where).known_list.after);
    return &symbol.known_list;
  };
  recipe.types = base.need == Need::leptons ? 0 : types_of(base);
  // For `all` too, since a step such as `leading` sees every object, whatever kinds the card goes on to use.
  context.after.wanted |= bit(base.need);
  if (base.need == Need::visible) return;
  if (const KnownList* all = narrowed(base_lists.front())) recipe.within = all->slot;
  if (base.need == Need::jets) merge(context.after, after_recasting(where, /*for_jets=*/true));
  for (const BaseList& flavour : base_lists) {
    if (base.need != Need::leptons || !is_lepton_flavour(flavour)) continue;
    if (const KnownList* part = narrowed(flavour)) {
      recipe.source.include(part->slot);
    } else {
      recipe.types |= types_of(flavour);
    }
  }
}

std::vector<std::string> Compiler::add_steps(const ListDefinition& definition, objects::ListRecipe& recipe,
                                             StageContext& context, Acceptance* acceptance) {
  std::vector<std::string> words;
  recipe.only_filters = true;
  for (const Term& call : definition.steps) {
    diagnostics_.attempt([&] {
      const Module& module = *registry_.step_named(call.text);
      recipe.only_filters &= module.kind != ModuleKind::builder;
      Arguments arguments(module, context);
      bind(module, call, arguments, context);
      build(call, [&] { recipe.steps.push_back(module.step(arguments)); });
      // Any other step might look at an object that a later bound drops.
      if (arguments.bounded == nullptr) acceptance = nullptr;
      if (acceptance != nullptr) narrow(*acceptance, arguments);
      if (!arguments.description.empty()) words.push_back(arguments.description);
    });
  }
  return words;
}

void Compiler::make_list(Symbol& symbol) {
  const ListDefinition untouched{.name = symbol.name, .title = symbol.name, .plural = symbol.name};
  const ListDefinition& definition = symbol.list != nullptr ? *symbol.list : untouched;
  StageContext context(*this, definition.title);
  objects::ListRecipe recipe{.keep = definition.keep.value_or(SIZE_MAX),
                             .pad_to = definition.pad_to.value_or(0),
                             .rejects_become_jets = definition.rejects_become_jets};
  if (symbol.base != nullptr) take_base_objects(*symbol.base, definition.where, recipe, context);
  Argument from, without;
  convert_lists(Term::of_sequence(definition.from), from, context);
  convert_lists(Term::of_sequence(definition.without), without, context);
  for (const ListSlot slot : from.included) recipe.source.include(slot);
  for (const ListSlot slot : without.included) recipe.source.exclude(slot);

  const bool sole_user = symbol.base != nullptr && symbol.base->need <= Need::jets && !definition.rejects_become_jets;
  auto& acceptances = result_.pipeline.reading.acceptance;
  std::vector<std::string> words = add_steps(
      definition, recipe, context, sole_user ? &acceptances[static_cast<std::size_t>(symbol.base->need)] : nullptr);
  const std::string origin = (symbol.base != nullptr ? "from the file" : "from " + from.spelled) +
                             (without.included.empty() ? "" : " without " + without.spelled);
  const bool origin_matters = symbol.base == nullptr && (words.empty() || !without.included.empty());
  const std::string steps = text::join(words, ", ");
  if (definition.keep) words.push_back(fmt::format("then just the first {}", *definition.keep));
  if (definition.pad_to) words.push_back(fmt::format("padded to {}", *definition.pad_to));
  if (definition.rejects_become_jets) words.emplace_back("the others become untagged jets");
  if (symbol.list != nullptr) {
    result_.lists.push_back({definition.title, origin + (words.empty() ? "" : ": ") + text::join(words, ", ")});
  }

  for (std::size_t i = 0; i < definition.constituents.size(); ++i) {
    recipe.constituents.push_back({static_cast<std::uint32_t>(result_.pipeline.list_slots++)});
  }
  const std::vector<ListSlot> constituents = recipe.constituents;
  KnownList& known = symbol.known_list = add_list(std::move(recipe), context.after);
  known.title = definition.title;
  known.plural = definition.plural;
  known.details = origin_matters ? origin + (steps.empty() ? "" : ", ") + steps : steps;

  for (std::size_t i = 0; i < constituents.size(); ++i) {
    const auto& [name, title] = definition.constituents[i];
    Symbol* more = find(name);
    if (more == nullptr) continue;
    objects::ListRecipe copy{.sorted = false};
    copy.source.include(constituents[i]);
    more->known_list = add_list(std::move(copy), known.after);
    more->known_list.title = title;
    more->known_list.plural = "constituents";
    result_.lists.push_back({title, fmt::format("the constituents of object {} of {}", i + 1, definition.title)});
  }
}

bool Compiler::is_list(const Term& term) {
  if (term.is(Term::Kind::index)) return true;
  const Symbol* symbol = term.is(Term::Kind::name) ? find(term.text) : nullptr;
  return symbol != nullptr && symbol->is_list();
}

KnownList Compiler::list(const Term& term) {
  if (term.is(Term::Kind::index)) {
    const KnownList whole = list(term.parts[0]);
    objects::ListRecipe recipe{.sorted = false, .steps = {keep_one(term.number)}};
    recipe.source.include(whole.slot);
    KnownList one = add_list(std::move(recipe), whole.after);
    one.title = one.plural = print(term);
    return one;
  }
  if (!term.is(Term::Kind::name)) throw PlacedError(term.where, "this must be the name of a list, such as jets.");
  Symbol* symbol = find(term.text);
  if (symbol == nullptr) fail_unknown(term, true);
  if (!symbol->is_list())
    throw PlacedError(term.where, text::quoted(term.text) + " is a value, not a list of objects.");
  KnownList known = resolve(*symbol, term.where).known_list;
  if (symbol->base == nullptr) return known;
  if (card_.keyed) known.title = fmt::format("{}_000", symbol->base->key);
  known.after.required |= bit(symbol->base->need);
  // Such a list may hold objects that another turns into jets, and that must not depend on which stage runs first.
  if (symbol->base->need == Need::visible || is_lepton_flavour(*symbol->base)) {
    merge(known.after, after_recasting(term.where));
  }
  return known;
}

const KnownList& Compiler::visible_list() {
  if (visible_) return *visible_;
  StageContext context(*this, "");
  objects::ListRecipe recipe{.types = ~0U, .steps = {objects::keep_visible()}};
  context.require(Need::visible);
  if (Symbol& all = *find(base_lists.front().name); all.list != nullptr) {
    recipe.within = resolve(all, all.list->where).known_list.slot;
    merge(context.after, all.known_list.after);
  }
  return visible_.emplace(add_list(std::move(recipe), context.after));
}

}  // namespace cutflow::cards
