#pragma once

#include <map>

#include "cutflow/core/error.hpp"
#include "cutflow/core/graph/aligned_buffer.hpp"
#include "cutflow/core/graph/file_objects.hpp"
#include "cutflow/core/graph/graph.hpp"

namespace cutflow::graph {

using Row = std::uint32_t;

/// Thrown when the living events together have more rows in a list than Evaluator::row_limit allows.
struct Crowded : std::exception {
  explicit Crowded(std::uint32_t first_beyond) : event(first_beyond) {}
  std::uint32_t event;  ///< The place in the batch of the event that passed the limit.
};

/// Computes the columns of a graph for one batch at a time, each when it is first needed. One for each thread.
class Evaluator {
 public:
  /// A value that could not be computed, and so is undefined. It is an error only if the event goes on to use it.
  struct Failure {
    Node node = 0;
    std::uint32_t event = 0;
    std::string cause;
  };

  explicit Evaluator(const Graph& graph);

  /// Begins with every event of the input alive.
  void start(EventBatch& input) { start(input, 0, input.events.size()); }
  /// Begins with only so many events alive, from the first on. They may have been started before.
  void start(EventBatch& input, std::size_t first, std::size_t count);
  /// Drops all events but those in the given rows, which rise. Only the nodes that are `needed` keep their columns.
  void narrow(std::span<const Row> kept, const std::function<bool(Node)>& needed);

  void compute(Node node);
  /// A constant is repeated so many times.
  const double* values(Node node, std::size_t rows) { return column_of(node, rows, false); }
  /// A 64-bit integer is stored as the nearest double plus this remainder. Null if it is 0 in every row.
  const double* low_parts(Node node);
  /// The same for one row.
  double low_part_at(Node node, std::size_t row) {
    const double* all = low_parts(node);
    return all == nullptr ? 0 : all[graph_.is_constant(node) ? 0 : row];
  }
  std::size_t size(Node domain) { return computed(domain).size; }
  /// Where the rows of each row of the owner start, and where the last end. Not for a domain that comes in windows.
  const Row* offsets(Node domain) { return computed(domain).offsets; }
  /// For each row of the domain, the row of the outer one that it belongs to.
  const Row* parents(Node domain, Node outer);
  /// Calls visit() for each window of a domain that lies within the outer one. The user is the node that does so.
  void loop(Node user, Node domain, Node outer, const std::function<void()>& visit);
  /// In such a loop: whether the next window may have more rows of the same row of the outer domain.
  bool ends_within_owner(Node domain, Node outer) const;
  /// For each row of `events`, its place in the batch.
  std::span<const std::uint32_t> alive() const { return {alive_.data(), states_[events].size}; }
  bool are_all_alive() const { return states_[events].size == input_->events.size(); }
  std::uint32_t event_of(Node domain, std::size_t row) { return alive()[parents(domain, events)[row]]; }
  /// Scratch space for a list of so many rows. All kernels share it, so each must have its inputs before it asks.
  Row* scratch(std::size_t rows) { return scratch_.reserve(rows); }
  EventBatch& input() const { return *input_; }
  const Graph& graph() const { return graph_; }

  FileObjects objects;
  std::vector<std::uint64_t> notices;  ///< For each NoticeSlot, over every batch so far.
  std::vector<Failure> failures;
  std::vector<std::uint64_t> event_keys;  ///< By place in the batch: what random numbers rest on, or 0 until needed.
  std::size_t row_limit = SIZE_MAX;       ///< For a list that is stored from a loop, such as that of `combine`.
  std::size_t most_rows = 0;              ///< In any such list since start().

 private:
  friend class KernelContext;

  struct Ancestry {
    std::uint64_t stamp = 0;
    AlignedBuffer<Row> rows;
  };
  struct State {
    Kernel run;
    const double *values = nullptr, *low_parts = nullptr;
    AlignedBuffer<double> own_values, own_low_parts;
    std::uint64_t made_for = 0;  ///< The stamp of its domain then; for a domain, that of its owner.

    // Of a domain.
    std::uint64_t stamp = 0;  ///< New whenever its rows are.
    std::size_t size = 0;     ///< Also how often a constant is repeated.
    const Row* offsets = nullptr;
    AlignedBuffer<Row> own_offsets;
    std::vector<Ancestry> ancestry;  ///< By the depth of the outer domain.
    AlignedBuffer<Row> kept;         ///< While narrowing.
    std::size_t next_owner = 0, next_place = 0;
    bool last_window = true, only_window = false, has_long_runs = false;
  };

  const State& computed(Node node) {
    compute(node);
    return states_[node];
  }
  bool is_current(Node node) const;
  void run(Node node);
  const double* column_of(Node node, std::size_t size, bool low_parts);
  const std::vector<Node>& outside_of(Node user, Node domain);
  void narrow_domain(Node domain);

  const Graph& graph_;
  EventBatch* input_ = nullptr;
  std::vector<State> states_;
  std::vector<Node> computed_;
  AlignedBuffer<std::uint32_t> alive_;
  AlignedBuffer<Row> scratch_;
  std::uint64_t clock_ = 0;
  std::map<std::pair<Node, Node>, std::vector<Node>> outside_;
};

/// What a kernel sees.
class KernelContext {
 public:
  KernelContext(Evaluator& running, Node own) : evaluator(running), node(own), operation(running.graph()[own]) {}

  /// Of its domain; or if it makes rows, of their owner.
  std::size_t size() const { return evaluator.states_[evaluator.graph_.rows_of(node)].size; }
  /// A constant is repeated size() times.
  const double* in(std::size_t input);
  /// The buffer for the result. It keeps its earlier contents.
  double* out(std::size_t count);
  double* out() { return out(size()); }
  double* out_low_parts(std::size_t count) {
    return const_cast<double*>(state().low_parts = state().own_low_parts.reserve(count));
  }
  double* out_low_parts() { return out_low_parts(size()); }
  /// Gives a column that lasts for the batch, or that of an input, as the result.
  void out_as(const double* values, const double* low_parts = nullptr);

  /// For a node that makes rows: the buffer for size() + 1 offsets. The last is their number.
  Row* make_offsets() { return const_cast<Row*>(state().offsets = state().own_offsets.reserve(size() + 1)); }
  void make_offsets_as(const Row* offsets) { state().offsets = offsets; }
  /// For a node that makes rows, if it knows Evaluator::parents() of its owner anyway: the buffer for those.
  Row* make_parents(std::size_t count);
  /// For a node that makes windows: gives each row of the owner so many rows, from 0 up, and fills the next window.
  void make_window(const double* counts);

  void fail(std::size_t row, std::string cause);

  Evaluator& evaluator;
  const Node node;
  const Operation& operation;

 private:
  friend class Evaluator;
  Evaluator::State& state() const { return evaluator.states_[node]; }
  template <std::size_t Stride>
  void fill_window(const double* counts);

  bool moves_low_parts_ = false, saw_low_parts_ = false, made_parents_ = false;
};

}  // namespace cutflow::graph
