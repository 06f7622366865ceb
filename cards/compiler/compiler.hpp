#pragma once

#include <map>

#include "cutflow/cards/compiler/compile.hpp"
#include "cutflow/core/arguments.hpp"
#include "cutflow/objects/list_stage.hpp"

namespace cutflow::cards {

struct KnownList {
  ListSlot slot;
  ValueSlot count;
  Prerequisites after;
  std::string title, plural;
  std::string details;  ///< What sets it apart from its source, such as "pT >= 25 GeV".
};

struct KnownValue {
  ValueSlot slot;
  Display display;
  Prerequisites after;
  const Module* module = nullptr;  ///< If it is a statistic's main output,
  ValueSlot components;            ///< and where the components of that start.
  std::string words;               ///< How it is made.
  bool named_by_module = false;    ///< Its symbol says more than a name would, as MT2_W does.
};

void merge(Prerequisites& into, const Prerequisites& more);

/// The object at a place in a list, counted from 0, or from the end if negative. Null if there is none.
inline const Object* object_at(ObjectList objects, std::ptrdiff_t place) {
  const auto index = static_cast<std::size_t>(place < 0 ? std::ssize(objects) + place : place);
  return index < objects.size() ? objects[index] : nullptr;
}

/// Compiles each definition when it is first needed, so that their order in the card plays no part.
class Compiler {
 public:
  Compiler(const Card& card, const Registry& registry, Diagnostics& diagnostics);
  Compilation finish();

 private:
  /// Gathers what one stage asks for while its modules are built.
  class StageContext : public Context {
   public:
    StageContext(Compiler& compiler, std::string owner) : compiler_(compiler), owner_(std::move(owner)) {}
    ListSlot visible_objects() override;
    NoticeSlot notice(std::string text) override;
    std::size_t event_extra(std::string name) override;
    void require(Need need) override { after.required |= bit(need); }
    void require(const Quantity& quantity) override;
    void runs_program(std::string path) override;
    void require_momenta();

    Prerequisites after;

   private:
    Compiler& compiler_;
    std::string owner_;
  };

  /// What a name stands for.
  struct Symbol {
    std::string name;
    const ListDefinition* list = nullptr;
    const ValueDefinition* value = nullptr;
    const BaseList* base = nullptr;
    std::string made_with;  ///< For a further output or list: the name of the first.
    enum : std::uint8_t { waiting, in_progress, done } state = waiting;
    KnownList known_list;
    KnownValue known_value;

    bool is_list() const { return list != nullptr || base != nullptr; }
  };

  // compiler.cpp
  void declare(const Symbol& symbol, Span where);
  Symbol* find(std::string_view name);
  Symbol& resolve(Symbol& symbol, Span used_at);
  /// For advice: the statistic that physicists would write so. Null if there is none.
  const Module* statistic_shown_as(std::string_view symbol) const;
  [[noreturn]] void fail_unknown(const Term& name, bool list_wanted);
  Prerequisites add_stage(Stage stage, Prerequisites after);
  ValueSlot new_values(std::size_t count);
  Cut cut(const CutDefinition& definition);
  void add_column(const ColumnDefinition& definition);

  // lists.cpp
  void make_list(Symbol& symbol);
  void take_base_objects(const BaseList& base, Span where, objects::ListRecipe& recipe, StageContext& context);
  /// Returns them in words. The first ones narrow the acceptance, if there is one.
  std::vector<std::string> add_steps(const ListDefinition& definition, objects::ListRecipe& recipe,
                                     StageContext& context, Acceptance* acceptance);
  KnownList add_list(objects::ListRecipe recipe, const Prerequisites& after);
  /// `for_jets`: a list that is still being made is then no exception, but a circle.
  Prerequisites after_recasting(Span where, bool for_jets = false);
  bool is_list(const Term& term);
  KnownList list(const Term& term);
  const KnownList& visible_list();

  // values.cpp
  void make_value(Symbol& symbol);
  KnownValue leaf(const Term& term);
  KnownValue member(const Term& term);
  KnownValue called(const Term& term);
  KnownValue over_list(const Term& term);
  const Quantity& quantity(const std::string& name, Span where) const;
  Variable variable(const Term& term);
  KnownValue stored(const Term& term);

  // calls.cpp
  KnownValue statistic(const Module& module, const Term& call, const std::string& owner, std::size_t further);
  void bind(const Module& module, const Term& call, Arguments& arguments, StageContext& context);
  const Parameter& parameter_for(const Module& module, const Term& argument, const Arguments& arguments);
  void convert(const Parameter& parameter, const Term& term, Argument& argument, StageContext& context);
  void convert_lists(const Term& term, Argument& argument, StageContext& context);
  void convert_object_formula(const Term& term, Argument& argument, StageContext& context);
  double number(const Term& term) const;
  /// Builds a module, and gives its refusals the place of the argument at fault.
  static void build(const Term& call, const std::function<void()>& action);

  const Card& card_;
  const Registry& registry_;
  Diagnostics& diagnostics_;
  Compilation result_;
  std::deque<ValueDefinition> builtins_;
  std::map<std::string, Symbol> symbols_;     ///< By name in lower case.
  std::map<std::string, KnownValue> leaves_;  ///< By their text, so that a repeated one is computed once.
  std::optional<KnownList> visible_;
  std::optional<Prerequisites> momenta_;
  std::size_t depth_ = 0;
};

}  // namespace cutflow::cards
