// The node "hashprng": a random number that depends only on some inputs. To give correctionlib's numbers, it must use
// the same hash and generator, and draw as the C++ library of correctionlib's Linux builds does.
#include <xxhash.h>

#include <array>
#include <bit>

#include "cutflow/cards/models/corrections/nodes.hpp"

namespace cutflow::cards::corrections {
namespace {

/// M. E. O'Neill's PCG-XSH-RR with 64 bits of state, on its default stream.
class Pcg {
 public:
  explicit Pcg(std::uint64_t seed) : state_(seed + increment) { next(); }

  /// A uniform number in [0, 1), from one 32-bit draw.
  double coarse() { return next() * 0x1p-32; }
  /// A uniform number in [0, 1), from two draws, the low bits first.
  double fine() {
    const double low = coarse();
    return std::min(low * 0x1p-32 + coarse(), 1 - 0x1p-53);
  }

 private:
  static constexpr std::uint64_t multiplier = 6364136223846793005U, increment = 1442695040888963407U;

  std::uint32_t next() {
    const std::uint64_t old = state_;
    state_ = old * multiplier + increment;
    return std::rotr(static_cast<std::uint32_t>((old ^ (old >> 18)) >> 27), static_cast<int>(old >> 59));
  }

  std::uint64_t state_;
};

class HashRandom final : public Node {
 public:
  HashRandom(std::vector<Seed> seeds, Distribution distribution)
      : seeds_(std::move(seeds)), distribution_(distribution) {}

  void step(const Lookup& lookup, Rows rows) const override {
    for (const Row row : rows) lookup.contents[row] = {draw(lookup.inputs, row)};
  }

 private:
  double draw(std::span<const CorrectionColumn> inputs, Row row) const {
    std::array<std::uint64_t, most_inputs> words;
    for (std::size_t i = 0; i < seeds_.size(); ++i) {
      const double number = inputs[seeds_[i].input].numbers[row];
      words[i] = seeds_[i].is_integer ? static_cast<std::uint64_t>(static_cast<std::int64_t>(number))
                                      : std::bit_cast<std::uint64_t>(number);
    }
    Pcg generator(XXH64(words.data(), seeds_.size() * sizeof(std::uint64_t), 0));
    if (distribution_ == Distribution::stdflat) return generator.fine();

    // Marsaglia's polar method. The two normal distributions differ in their draws and in the coordinate they keep.
    const bool is_library = distribution_ == Distribution::stdnormal;
    const auto coordinate = [&] { return 2 * (is_library ? generator.fine() : generator.coarse()) - 1; };
    while (true) {
      const double x = coordinate(), y = coordinate(), radius2 = x * x + y * y;
      if (radius2 > 0 && radius2 < 1) return (is_library ? y : x) * std::sqrt(-2 * std::log(radius2) / radius2);
    }
  }

  std::vector<Seed> seeds_;
  Distribution distribution_;
};

}  // namespace

NodePointer random_node(std::vector<Seed> seeds, Distribution distribution) {
  if (seeds.empty() || seeds.size() > most_inputs) {
    throw UserError("a random number takes from 1 to " + std::to_string(most_inputs) + " inputs.");
  }
  return std::make_unique<HashRandom>(std::move(seeds), distribution);
}

}  // namespace cutflow::cards::corrections
