#pragma once

#include <deque>

#include "cutflow/cards/lower/lowering.hpp"
#include "cutflow/core/trace/probes.hpp"

namespace cutflow::cards::lower {

/// Words a step of a list in an AEACuS card, whose formulas are not the user's own.
using DescribeStep = std::function<std::string(const bind::ModuleUse&)>;

/// Adds the probes of `cutflow trace` to the graph of a card that has been lowered. They use the card's own nodes, and
/// so its random numbers.
trace::Probes lower_probes(Lowering& lowering, CompileContext& context, const bind::BoundCard& card,
                           const DescribeStep& describe);

/// The state of lower_probes().
class Prober {
 public:
  Prober(Lowering& lowering, CompileContext& context);

  // probes.cpp
  trace::ValueProbes probes_of_value(const bind::Definition& definition);
  std::vector<trace::Probe> probes_of_step(const bind::BoundCard::Step& step);
  // list_probes.cpp
  /// `describe` is null for a list that is written in YAML.
  trace::ListProbes probes_of_list(const bind::Definition& definition, const DescribeStep* describe);

  std::vector<Node> nodes;  ///< Those that the probes use.

 private:
  /// A part of a formula that is worth showing.
  struct NamedPart {
    std::string name;
    const Bound* node = nullptr;
  };

  // probes.cpp
  /// A new node of the bound tree, which shares its id with no other.
  const Bound* made(Bound node);
  /// Adds what a condition compares. A comparison within any() or all() gives a list, with a number for each item.
  void find_terms(const Bound& condition, std::vector<NamedPart>& terms, bool is_in_loop = false);
  void find_terms_in_loop(const Bound& loop, std::vector<NamedPart>& terms);
  /// The value must be a number or a list of numbers.
  trace::Probe probe_of(std::string name, const bind::Type& type, Value value, Node domain);
  /// Those of these built-in quantities that the object has.
  std::vector<trace::Probe> quantities_of(const Value& object, const bind::RecordType& type, std::string_view names,
                                          Node domain);

  // list_probes.cpp
  /// The objects at a node of a list's definition. Candidates that a run only streams past are stored.
  Value objects_at(const Bound& node, bool is_stream);
  trace::ObjectProbes probes_of_objects(const Value& list, const bind::RecordType& type,
                                        const bind::Definition& definition, bool in_full);
  void add_compared(const Bound& step, const Value& list, trace::ObjectProbes& probes);

  Lowering& lowering_;
  CompileContext& context_;
  bool shows_btag_;  ///< Only if the card reads it, since a reader warns of a file that has none.
  std::deque<Bound> made_;
};

}  // namespace cutflow::cards::lower
