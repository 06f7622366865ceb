#pragma once

#include <variant>

#include "cutflow/cards/bind/types.hpp"
#include "cutflow/cards/syntax/card.hpp"
#include "cutflow/core/added_column.hpp"
#include "cutflow/core/arguments.hpp"

/// The bound tree: a card's formulas and lists with every name resolved and every type known. It does not change once
/// it is made. A node that stands in several places, such as the formula of a named value, is shared.
namespace cutflow::cards::bind {

using Role = Function::Role;

/// What a node computes. The comments give its operands, and the type of its `detail` if it has one.
enum class Op : std::uint8_t {
  constant,
  missing,    ///< Missing. It stands for a formula that needs something that the file lacks.
  reference,  ///< (formula) Definition. The name of a value or a list of the card.
  alias,      ///< (formula) Another spelling of it, such as a call of the card's own function. Missing, for a default.
  variable,   ///< Variable. The item at hand of a loop, a map or a step.

  // Numbers, and choices between values of any kind.
  function,    ///< (arguments...) Function. With an object among them, it is arithmetic on four-vectors.
  choice,      ///< (condition, yes, no)
  fallback,    ///< (value, default)
  cap,         ///< (number) Range.
  identity,    ///< (object) A number that is the same for the same object.
  existence,   ///< (object) 1, or undefined if there is no such object.
  membership,  ///< (value, list)
  random,      ///< (objects at hand...) Salt.
  correction,  ///< (inputs...) Correction.
  prediction,  ///< (inputs...) Prediction.
  separation,  ///< (a, b) Module. A distance between two objects, computed on whole columns.
  statistic,   ///< (arguments...) ModuleOutput.
  boost,       ///< (object, frame)

  // From a list to one value, and from one list to another with the same items.
  count,       ///< (list)
  reduce,      ///< (list) Reduce.
  vector_sum,  ///< (list)
  index,       ///< (list, place)
  slice,       ///< (list, start, end)
  as_list,     ///< (object) A list of it alone, or an empty one.
  map,         ///< (lists..., body) Variables, one for each list. The lists have the same rows. Lists in it are joined.
  loop,        ///< (clauses..., body) Variables, one for each `for`, and null for each `if`.

  // Attributes of an object.
  quantity,     ///< (object) Quantity.
  own,          ///< (object) Columns, which the objects without that attribute read. `text` is its name in lower case.
  column,       ///< (object, items...) Columns. For a column of lists, each collection has an operand with their items.
  four_vector,  ///< (energy, px, py, pz) Of columns, or of lists of those.
  parts,        ///< (object)
  relatives,    ///< (object) Relatives.

  // The file. `text` is the name there.
  event_column,
  event_array,
  event_lists,  ///< (items)
  collection,   ///< The type has its one Origin.
  of_types,     ///< ([list]) Types. The objects of some bit(ObjectType), in the file or in a list.
  file_vector,  ///< (collection) The one transverse vector that it holds.

  // The steps of a list.
  union_of,      ///< (lists...)
  difference,    ///< (list, others...)
  sort,          ///< (list) Hardest first.
  filter,        ///< (list, condition) StepUse.
  define,        ///< (list, formulas...) StepUse.
  rank,          ///< (list[, key]) StepUse.
  list_step,     ///< (list, arguments...) StepUse.
  keep,          ///< (list, count)
  pad,           ///< (list, count)
  candidates,    ///< (lists...) Candidates. Only a `store` above it, with steps between, makes it a list.
  store,         ///< (candidates after their first steps)
  recast,        ///< (list) Its objects become untagged jets.
  after,         ///< (list, recast list) The first, once the second is worked out.
  detected,      ///< (list) Types, with one bit or none. The objects of a detector, as the card behind it gets them.
  visible,       ///< (list) What a detector would see of it.
  constituents,  ///< (object) Those that a module has recorded, of which nothing else is known.
};

struct Bound;
struct Definition;

/// What a file must have for a node to be computed.
struct Demands {
  unsigned required = 0, wanted = 0;  ///< bit(Need)
  std::size_t auxiliary = 0;
};

/// One use of a registered module: its arguments, and the slots in which it will find them.
struct ModuleUse {
  struct GivenList {
    const Bound* list = nullptr;
    bool excluded = false;
  };
  /// An argument as the card gives it.
  struct Given {
    const Parameter* parameter = nullptr;
    const Expr* syntax = nullptr;
    std::vector<GivenList> lists;
    const Bound* formula = nullptr;  ///< An object formula that runs on whole columns.
    bool is_default = false;
  };

  const Module* module = nullptr;
  const Expr* call = nullptr;
  std::string owner;  ///< What its notices are reported under.
  std::vector<Given> given;
  std::map<std::string_view, Argument> arguments;
  std::vector<const Bound*> lists;   ///< For the list slots from 1 on: lists, or single objects.
  std::vector<const Bound*> values;  ///< For the value slots from 1 on. Null for those that the module writes.
  std::vector<const Bound*> needed;  ///< Objects, without any of which a statistic is undefined.
  std::string key;                   ///< With the slots' contents, it tells whether two uses compute the same.
  Demands demands;
  bool needs_momenta = false;
  std::vector<std::string> notices, programs;
  ValueSlot output;
  std::size_t outputs = 1;
  Display display;
  Stage stage;
  Step step;
  ListSlot input;  ///< Of the list that a ListStep changes.
};

// The details of nodes.
struct Missing {
  std::vector<MissingName> names;
};
struct Variable {
  const Bound* list = nullptr;
};
struct Variables {
  std::vector<const Bound*> each;
  const Bound* written = nullptr;  ///< Of a map that applies a function: its first list as the card has it.
};
struct Salt {
  std::uint64_t value = 0;
  bool is_normal = false;  ///< The numbers are those of gauss(), and not of random().
};
struct Types {
  unsigned bits = 0;
};
struct Reduce {
  const Function* function = nullptr;  ///< Null for `any` and `all`.
  std::optional<Reduction> reduction;  ///< Without one, the function gets the stored list, or none if it is empty.
  bool by_spelling = false;            ///< See spelling_rules.hpp.
};
struct ModuleOutput {
  std::shared_ptr<const ModuleUse> use;
  std::size_t place = 0;
  bool by_spelling = false;  ///< See spelling_rules.hpp.
};
struct Prediction {
  ModelDefinition definition;
  bool margin = false;
  std::optional<std::size_t> output;  ///< Without a choice, it is the first.
  /// The arguments that have no keyword, each with its place among the model's inputs.
  std::vector<std::pair<std::size_t, const Expr*>> by_place;
};
struct Columns {
  struct Member {
    Origin origin;
    FileName found;
    Origin record;  ///< If it is a record of each object, the collection of those.
  };
  std::string name;  ///< As the card has it.
  std::vector<Member> members;
  std::vector<Origin> lacking;  ///< The object's collections without it.
  FileName kind;
};
struct Relatives {
  Relation relation = Relation::parent;
  std::vector<Columns::Member> members;  ///< The object's collections, each with that of the whole record.
};
struct StepUse {
  const Bound* self = nullptr;  ///< The variable for the object at hand, if its formulas have one.
  std::shared_ptr<const ModuleUse> use;
  std::vector<std::string> names;  ///< Of a `define`, in lower case.
  bool is_generated = false;       ///< Its condition is not the user's own wording.
  const Bound* ghosts = nullptr;   ///< Of a clustering: all the objects that its jets may catch.
};
struct Candidates {
  std::vector<std::optional<std::size_t>> twins;  ///< For each member, the last earlier one from the same list.
  const ListDefinition* definition = nullptr;
};

/// The variable of every map has this bit in Bound::free. That of a loop or a step has the bit of its depth, from 1 up.
inline constexpr std::uint64_t map_variable = 1;

struct Bound {
  Op op = Op::constant;
  Type type;
  const Expr* syntax = nullptr;  ///< What it was bound from, and so its place in the card.
  std::vector<const Bound*> operands;
  std::variant<std::monostate, Missing, Variable, Variables, Salt, Types, Reduce, ModuleOutput, Columns, Relatives,
               StepUse, Candidates, Range, const Definition*, const Function*, const Quantity*, const Module*,
               std::shared_ptr<const Correction>, Prediction>
      detail;
  std::string text;
  std::optional<LargeNumber> constant;  ///< Set if it is the same in every event. For a text, that is its code.
  Demands demands;

  // The binder works these out from the rest.
  std::size_t id = 0;      ///< Equal for nodes that compute the same.
  std::uint64_t free = 0;  ///< A bit for each variable that it uses and does not introduce.
  std::size_t height = 1;  ///< How deeply a pass may have to recurse in it.
  bool is_costly = false;  ///< It is worth computing only in the rows that need it.
  bool can_fail = false;   ///< It must be computed only in those.
  const Bound* target = nullptr;

  template <class Detail>
  const Detail& as() const {
    return std::get<Detail>(detail);
  }
  const Bound& operator[](std::size_t place) const { return *operands[place]; }
  Span where() const { return syntax->where; }
  bool is_missing() const { return op == Op::missing; }
  /// The node itself, or what a name or another spelling stands for. Passes that look at this treat all spellings
  /// alike.
  const Bound& resolved() const { return target != nullptr ? *target : *this; }
  /// Null unless it applies a function.
  const Function* function() const { return op == Op::function ? as<const Function*>() : nullptr; }
  bool has_role(Function::Role role) const { return function() != nullptr && function()->role == role; }
  std::optional<Comparison> comparison() const { return function() != nullptr ? function()->comparison : std::nullopt; }
  /// Undefined unless it is a constant.
  double fixed() const { return constant ? constant->value : undefined; }
};

/// A list or a value that has a name.
struct Definition {
  std::string name;
  const ListDefinition* list = nullptr;
  const ValueDefinition* value = nullptr;
  const BaseList* base = nullptr;
  bool is_built_in = false;           ///< A value such as `met`.
  const Definition* first = nullptr;  ///< For a further output or list: the definition that makes it.
  std::size_t place = 0;              ///< Among those further ones.
  const Bound* bound = nullptr;       ///< Null after an error.

  // What a list is made of.
  std::vector<const Bound*> sources, excluded, steps;
  const Bound* candidates = nullptr;
  const Bound* rejects = nullptr;  ///< The objects that become jets.

  bool is_list() const { return list != nullptr || base != nullptr; }
  /// As messages call it.
  const std::string& title() const { return list != nullptr && first == nullptr ? list->title : name; }
};

/// A card with one set of parameters. A formula is null if it has an error, or still waits for a file.
struct BoundCard {
  struct Step {
    const CutDefinition* definition = nullptr;
    const Bound* formula = nullptr;
  };
  struct Plot {
    const PlotDefinition* definition = nullptr;
    std::vector<const Bound*> axes;  ///< Numbers, or lists of them with the same rows.
  };
  struct Column {
    const ColumnDefinition* definition = nullptr;
    std::string name;
    const Bound* formula = nullptr;
  };

  /// A column that the card adds to a skim.
  struct Added {
    AddedColumn column;
    const Bound* formula = nullptr;
    bool is_member = false;  ///< The card has named only the objects that it belongs to.
  };

  std::vector<const Definition*> definitions;  ///< Each after those that it uses.
  std::vector<std::vector<Step>> flows;        ///< The main steps, then those of each region.
  std::vector<Plot> plots;
  std::vector<Column> columns;
  std::vector<const Definition*> detector_definitions;  ///< Those that the card uses, in the same order.
  const Bound* detected_event = nullptr;                ///< See CompileOptions::writes_events.
  std::vector<Added> added;
};

}  // namespace cutflow::cards::bind
