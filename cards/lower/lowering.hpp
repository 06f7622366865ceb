#pragma once

#include <unordered_map>

#include "cutflow/cards/bind/context.hpp"
#include "cutflow/cards/lower/builder.hpp"

/// Lowering turns the bound tree into nodes of the graph. It has no errors and no warnings of its own.
namespace cutflow::cards::lower {

using bind::Bound;
using bind::Op;

/// The rows for which a formula is worked out: the events, the items of a list, or those of either where a condition
/// holds. Frames lie within each other, as loops do.
struct Frame {
  Frame* outer = nullptr;
  Node domain = graph::events;
  std::uint64_t introduces = 0;  ///< The bits of Bound::free for its variables. None for a condition.
  std::vector<std::pair<std::size_t, Value>> variables;  ///< By Bound::id.
  Node turns = 0;                                        ///< At most so many of its rows belong to an event.
  std::size_t loops = 0;
  std::unordered_map<std::size_t, Value> known;  ///< What has been lowered here, by Bound::id.

  /// A frame within this one.
  Frame inner(Node rows) { return {.outer = this, .domain = rows, .turns = turns, .loops = loops}; }
};

/// The state of lowering a card and all its variations. What two of them compute alike becomes one node.
class Lowering : public Builder {
 public:
  Lowering(Pipeline& built, const CompileContext& shared) : Builder(built, shared.registry), context(shared) {}

  /// A formula that has no variables from outside.
  Value lower(const Bound& node) { return lower(node, events_); }
  /// It is worked out in the outermost frame that has its variables, so that a loop does not repeat what is the same
  /// for all its items. What is costly stays under the conditions there, and what can fail stays in the frame itself.
  Value lower(const Bound& node, Frame& frame);
  std::vector<Value> lower_each(std::span<const Bound* const> nodes, Frame& frame);

  Frame& outermost() { return events_; }

  const CompileContext& context;
  std::string owner;           ///< The definition or the step, for the messages of a run.
  bool is_nominal = true;      ///< Only the notices of the card itself are reported.
  std::set<Node> module_uses;  ///< The nodes whose notices this card has.
  /// Follows the names of the card's own tables, to tell them from those of earlier cards in the graph.
  std::string table_suffix;

 private:
  Value lower_here(const Bound& node, Frame& frame);

  Frame events_;
};

// formulas.cpp
Value lower_function(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_choice(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_fallback(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_cap(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_membership(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_random(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_separation(Lowering& lowering, const Bound& node, Frame& frame);
/// The value, which makes the run give the node's notice on its spelling if the condition ever holds.
Node with_notice_on_spelling(Lowering& lowering, const Bound& node, Node value, Node condition);

// models.cpp
Value lower_correction(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_prediction(Lowering& lowering, const Bound& node, Frame& frame);

// loops.cpp
Value lower_map(Lowering& lowering, const Bound& node, Frame& frame);
/// Without `in_order`, its items may come in any order.
Value lower_loop(Lowering& lowering, const Bound& node, Frame& frame, bool in_order);
Value lower_count(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_reduction(Lowering& lowering, const Bound& node, Frame& frame);
/// Brings the lists among the values to the same rows within a domain, and leaves their items. Absent without a list.
std::optional<Rows> align(Lowering& lowering, std::vector<Value>& values, Node domain);
/// The value itself, or the list that it is the place of.
Value unpacked(const Value& item);

// file_columns.cpp
Value lower_file_value(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_column(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_own_attribute(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_relatives(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_four_vector(Lowering& lowering, const Bound& node, Frame& frame);

// steps.cpp
Value lower_step(Lowering& lowering, const Bound& node, Frame& frame);
/// Lowers a formula of a step for the objects of a list, which may also be candidates that are not yet stored.
Value lower_for_each(Lowering& lowering, const Bound& step, const Bound& formula, const Value& list, Frame& frame);
Value with_definitions(Lowering& lowering, const Bound& define, const Value& list, Frame& frame);

// candidates.cpp
Value lower_candidates(Lowering& lowering, const Bound& store, Frame& frame);

// modules.cpp
Value lower_statistic(Lowering& lowering, const Bound& node, Frame& frame);
Value lower_list_step(Lowering& lowering, const Bound& node, Frame& frame);

}  // namespace cutflow::cards::lower
