#pragma once

#include <optional>

#include "cutflow/cards/models/corrections/lookup.hpp"

/// The nodes of a correction's tree other than tables and formulas. Factories throw a UserError for inconsistent
/// parts, to which callers add the place.
namespace cutflow::cards::corrections {

// nodes.cpp

template <class Key>
using Categories = std::vector<std::pair<Key, Content>>;
NodePointer category_node(std::size_t input, Categories<std::string> entries, std::optional<Content> others);
NodePointer category_node(std::size_t input, Categories<double> entries, std::optional<Content> others);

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
  Content finalizer;  ///< A formula, whose inputs are the network's outputs.
};
NodePointer network_node(Network network);

}  // namespace cutflow::cards::corrections
