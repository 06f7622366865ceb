// The node "lwtnn", for networks of dense layers.
#include <fmt/format.h>

#include <array>
#include <numeric>

#include "cutflow/cards/models/corrections/nodes.hpp"

namespace cutflow::cards::corrections {
namespace {

void activate(Network::Activation activation, std::span<double> neurons) {
  using enum Network::Activation;
  if (activation == softmax) {
    const double highest = std::ranges::max(neurons);
    double sum = 0;
    for (double& x : neurons) {
      x = std::exp(x - highest);
      sum += x;
    }
    for (double& x : neurons) x /= sum;
  }
  for (double& x : neurons) {
    if (activation == rectified) x = std::max(x, 0.0);
    if (activation == sigmoid) x = 1 / (1 + std::exp(-x));
    if (activation == tanh) x = std::tanh(x);
  }
}

class DenseNetwork final : public Node {
 public:
  explicit DenseNetwork(Network network) : network_(std::move(network)) {}

  void step(const Lookup& lookup, Rows rows) const override {
    std::vector<PerRow<double>> outputs(network_.outputs);
    for (const Row row : rows) {
      propagate(lookup.inputs, row, outputs);
      lookup.contents[row] = network_.finalizer;
    }
    std::vector<CorrectionColumn> columns(outputs.size());
    for (std::size_t i = 0; i < outputs.size(); ++i) columns[i].numbers = outputs[i].data();
    Lookup{lookup.correction, columns, lookup.contents, lookup.failures}.descend(rows);
  }

 private:
  void propagate(std::span<const CorrectionColumn> inputs, Row row, std::span<PerRow<double>> outputs) const {
    std::array<double, most_neurons> neurons, sums;
    std::size_t width = 0;
    for (const Network::Feature& feature : network_.features) {
      neurons[width++] = (inputs[feature.input].numbers[row] + feature.offset) * feature.scale;
    }
    for (const Network::Layer& layer : network_.layers) {
      if (!layer.weights.empty()) {
        const std::size_t next_width = layer.weights.size() / width;
        for (std::size_t i = 0; i < next_width; ++i) {
          sums[i] = std::inner_product(neurons.data(), neurons.data() + width, &layer.weights[i * width], 0.0);
        }
        width = next_width;
        std::copy_n(sums.begin(), width, neurons.begin());
      }
      for (std::size_t i = 0; i < layer.bias.size(); ++i) neurons[i] += layer.bias[i];
      activate(layer.activation, {neurons.data(), width});
    }
    for (std::size_t i = 0; i < width; ++i) outputs[i][row] = neurons[i];
  }

  Network network_;
};

}  // namespace

NodePointer network_node(Network network) {
  std::size_t width = network.features.size();
  if (width == 0 || width > most_neurons || network.outputs > most_inputs) {
    throw UserError(
        fmt::format("a network takes from 1 to {} inputs, and has at most {} outputs.", most_neurons, most_inputs));
  }
  for (std::size_t i = 0; i < network.layers.size(); ++i) {
    const Network::Layer& layer = network.layers[i];
    const std::size_t rows = layer.weights.empty() ? width : layer.weights.size() / width;
    if (layer.weights.size() % width != 0 || (!layer.bias.empty() && layer.bias.size() != rows)) {
      throw UserError(fmt::format("layer {} has {} weights and {} biases, which do not fit its {} inputs.", i,
                                  layer.weights.size(), layer.bias.size(), width));
    }
    if (rows > most_neurons) throw UserError(fmt::format("layer {} has more than {} neurons.", i, most_neurons));
    width = rows;
  }
  if (width != network.outputs) {
    throw UserError(fmt::format("the network gives {} outputs, but names {}.", width, network.outputs));
  }
  return std::make_unique<DenseNetwork>(std::move(network));
}

}  // namespace cutflow::cards::corrections
