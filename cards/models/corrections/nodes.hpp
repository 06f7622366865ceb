#pragma once

#include "cutflow/cards/models/corrections/correction.hpp"
#include "cutflow/cards/models/corrections/tformula.hpp"
#include "cutflow/core/object.hpp"

/// The nodes of a correction's tree. Factories throw a UserError for inconsistent parts; callers add the place.
namespace cutflow::cards::corrections {

using Inputs = std::span<const CorrectionArgument>;

/// A number, or else the node that is to give it.
struct Outcome {
  double number = 0;
  const Node* next = nullptr;
};

class Node {
 public:
  virtual ~Node() = default;
  /// Goes one level down the tree, so that several rows can take turns.
  virtual Outcome step(Inputs inputs) const = 0;

  double value(Inputs inputs) const {
    Outcome outcome = step(inputs);
    while (outcome.next != nullptr) outcome = outcome.next->step(inputs);
    return outcome.number;
  }
};
using NodePointer = std::unique_ptr<const Node>;

/// A number, or a node that gives one.
struct Content {
  double constant = 0;
  NodePointer node;

  Outcome outcome() const { return {constant, node.get()}; }
  double value(Inputs inputs) const { return node ? node->value(inputs) : constant; }
};

/// Thrown by a node that has no value for an input. The message says what is wrong, and Correction adds the names.
struct NoValue : std::runtime_error {
  NoValue(std::size_t index, const std::string& message) : std::runtime_error(message), input(index) {}
  std::size_t input;
};

// binning.cpp

struct Axis {
  Axis(std::size_t input_index, std::vector<double> rising_edges);
  /// An axis with bins of equal width.
  Axis(std::size_t input_index, std::size_t count, double from, double to);

  std::size_t input, bins;
  double low, high;
  std::vector<double> edges;  ///< Empty if the widths are equal.
};

/// `outside` is the result beyond the edges, if the flow asks for a fixed value.
NodePointer binning_node(std::vector<Axis> axes, std::vector<Content> cells, TableFlow::Kind flow, Content outside);

// nodes.cpp

/// Throws NoValue unless the number is an integer that a double holds exactly.
void check_whole(std::size_t input, double number);

template <class Key>
using Categories = std::vector<std::pair<Key, Content>>;
NodePointer category_node(std::size_t input, Categories<std::string> entries, std::optional<Content> others);
NodePointer category_node(std::size_t input, Categories<double> entries, std::optional<Content> others);

NodePointer formula_node(std::shared_ptr<const TFormula> formula, std::vector<double> parameters);

/// Evaluates `content` with one input replaced by the result of `rule`.
NodePointer transform_node(std::size_t input, bool rounds, Content rule, Content content);

/// Corrections that run in turn. Each result changes some inputs of the next, and joins the total.
struct Compound {
  struct Member {
    std::shared_ptr<const Correction> correction;
    std::vector<std::size_t> inputs;
  };
  std::vector<Member> stack;
  std::vector<std::size_t> updated;
  char input_operation = '*', output_operation = '*';  ///< '+', '*' or '/'; or 'l', which keeps the last.
};
NodePointer compound_node(Compound compound);

// hash_random.cpp

enum class Distribution : std::uint8_t { stdflat, stdnormal, normal };
struct Seed {
  std::size_t input;
  bool is_integer;
};
NodePointer random_node(std::vector<Seed> seeds, Distribution distribution);

// network.cpp

/// A feed-forward network, as lwtnn stores one.
struct Network {
  struct Feature {
    std::size_t input;
    double offset, scale;
  };
  enum class Activation : std::uint8_t { linear, rectified, sigmoid, tanh, softmax };
  struct Layer {
    std::vector<double> weights, bias;  ///< The weights of one output are adjacent. Either may be empty.
    Activation activation;
  };
  std::vector<Feature> features;
  std::vector<Layer> layers;
  std::size_t outputs = 0;
  NodePointer finalizer;  ///< Its inputs are the network's outputs.
};
NodePointer network_node(Network network);

}  // namespace cutflow::cards::corrections
