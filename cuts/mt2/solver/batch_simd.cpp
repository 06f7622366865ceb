// The batch solve. Highway includes this file once for each instruction set, and picks one at run time.

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <new>
#include <span>
#include <stdexcept>

#include "cutflow/cuts/mt2/solver/mt2.hpp"
#include "cutflow/cuts/mt2/solver/paths.hpp"

// The other sets gain little, or have vectors of no fixed size, which cannot be members of a struct.
#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/cuts/mt2/solver/batch_simd.cpp"
#include <hwy/cache_control.h>
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::mt2::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.

#include "cutflow/cuts/mt2/solver/pack.inl"
// The formulas need the operations on packs.
#include "cutflow/cuts/mt2/solver/formulas.inl"

/// Packs searched together. They fit the first-level cache.
constexpr std::size_t block_packs = 8, block_size = block_packs * lanes;

/// Problems of one topology, waiting for a full block.
struct Block {
  std::array<std::size_t, block_size> indices;
  std::size_t size = 0;
};

using Column = std::array<double, block_size>;
using LegColumns = std::array<Column, 10>;

template <bool two_step>
void transpose(const Leg& leg, std::size_t row, LegColumns& to) {
  to[0][row] = leg.visible.px, to[1][row] = leg.visible.py, to[2][row] = leg.visible.pz, to[3][row] = leg.visible.mass;
  to[4][row] = leg.hidden_mass;
  if constexpr (two_step) {
    to[5][row] = leg.secondary.px, to[6][row] = leg.secondary.py, to[7][row] = leg.secondary.pz;
    to[8][row] = leg.secondary.mass, to[9][row] = leg.mediator_mass;
  }
}

template <bool two_step>
LegInput<Pack> load_leg(const LegColumns& from, std::size_t row) {
  const Pack zero(0);
  LegInput<Pack> leg{load(&from[0][row]),
                     load(&from[1][row]),
                     load(&from[2][row]),
                     load(&from[3][row]),
                     load(&from[4][row]),
                     zero,
                     zero,
                     zero,
                     zero,
                     zero};
  if constexpr (two_step) {
    leg.sx = load(&from[5][row]), leg.sy = load(&from[6][row]), leg.sz = load(&from[7][row]);
    leg.sm = load(&from[8][row]), leg.xm = load(&from[9][row]);
  }
  return leg;
}

/// What is known of one pack of problems.
struct PackState {
  Opening<Pack> opening;
  Search<Pack> search;
  Window<Pack> window;
  Pack unit;
};

/// Fetches the problems that come next a little at a time, so that memory works while the square roots do.
class Lookahead {
 public:
  HWY_INLINE explicit Lookahead(std::span<const Problem> next) : bytes_(std::as_bytes(next)) {}

  /// Six calls fetch a pack.
  HWY_INLINE void fetch() {
    constexpr std::size_t cache_line = 64, share = lanes * sizeof(Problem) / 6;
    if (bytes_.size() < share) return;
    for (std::size_t offset = 0; offset < share; offset += cache_line) hwy::Prefetch(&bytes_[offset]);
    bytes_ = bytes_.subspan(share);
  }

 private:
  std::span<const std::byte> bytes_;
};

template <bool a_two_step, bool b_two_step>
void open_packs(std::span<const Problem> problems, const Block& block, std::span<PackState> packs) {
  LegColumns a, b;
  Column met_x, met_y;
  for (std::size_t row = 0; row < packs.size() * lanes; ++row) {
    const Problem& problem = problems[block.indices[std::min(row, block.size - 1)]];
    const bool swap = a_two_step && !problem.a.is_two_step;
    transpose<a_two_step>(swap ? problem.b : problem.a, row, a);
    transpose<b_two_step>(swap ? problem.a : problem.b, row, b);
    met_x[row] = problem.met_x, met_y[row] = problem.met_y;
  }
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    const std::size_t row = pack * lanes;
    Input<Pack> in{load_leg<a_two_step>(a, row), load_leg<b_two_step>(b, row), load(&met_x[row]), load(&met_y[row])};
    packs[pack].unit = normalise<a_two_step, b_two_step>(in);
    // An assignment would copy some thirty vectors.
    new (&packs[pack].opening) Opening<Pack>(open<a_two_step, b_two_step>(in, double_precision));
  }
}

template <bool one_step_only>
HWY_FLATTEN HWY_NOINLINE void search_packs(std::span<PackState> packs, Lookahead lookahead) {
  std::array<PackState*, block_packs> list{};
  std::span<PackState*> active(list.data(), packs.size());
  for (std::size_t pack = 0; pack < packs.size(); ++pack) active[pack] = &packs[pack];
  for (PackState* pack : active) pack->search = begin_search(pack->opening);
  for (PackState* pack : active) advance<one_step_only>(pack->opening.pencil, pack->search);
  for (int round = 0; round < double_precision.rounds && !active.empty(); ++round) {
    std::size_t kept = 0;
    for (PackState* pack : active) list[kept] = pack, kept += any(pack->search.running) ? 1 : 0;
    active = active.first(kept);
    for (PackState* pack : active) pack->window = window_of(pack->opening.pencil.low, pack->search), lookahead.fetch();
    for (PackState* pack : active) choose_k(pack->opening.pencil.low, pack->window, pack->search), lookahead.fetch();
    for (PackState* pack : active) advance<one_step_only>(pack->opening.pencil, pack->search), lookahead.fetch();
    for (PackState* pack : active) check_contact<one_step_only>(pack->opening.pencil, double_precision, pack->search);
  }
}

template <bool a_two_step, bool b_two_step>
HWY_FLATTEN HWY_NOINLINE void solve_block(std::span<const Problem> problems, const Block& block, double* values) {
  std::array<PackState, block_packs> states;
  const std::span<PackState> packs(states.data(), (block.size + lanes - 1) / lanes);
  open_packs<a_two_step, b_two_step>(problems, block, packs);
  const std::span<const Problem> rest = problems.subspan(block.indices[block.size - 1] + 1);
  search_packs<!a_two_step>(packs, Lookahead(rest.first(std::min(block_size, rest.size()))));

  constexpr double undecided = -1, undefined = std::numeric_limits<double>::quiet_NaN();
  Column masses;
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    const auto& [opening, search, window, unit] = packs[pack];
    const Pack otherwise = select(opening.disjoint || search.escaped, undefined, undecided);
    const Pack mass = unit * mass_at(opening.pencil.start, search.x);
    store(select(opening.inside || search.touching, mass, otherwise), &masses[pack * lanes]);
  }
  for (std::size_t row = 0; row < block.size; ++row) {
    const std::size_t index = block.indices[row];
    values[index] = masses[row] == undecided ? solve_carefully(problems[index]).value : masses[row];
  }
}

int two_step_legs(const Problem& problem) { return (problem.a.is_two_step ? 1 : 0) + (problem.b.is_two_step ? 1 : 0); }

void solve_all(std::span<const Problem> problems, double* values) {
  constexpr std::array solvers{solve_block<false, false>, solve_block<true, false>, solve_block<true, true>};
  std::array<Block, solvers.size()> blocks;
  for (std::size_t index = 0; index < problems.size();) {
    const int topology = two_step_legs(problems[index]);
    Block& block = blocks[topology];
    std::size_t size = block.size;
    do {
      block.indices[size++] = index++;
    } while (size < block_size && index < problems.size() && two_step_legs(problems[index]) == topology);
    block.size = size;
    if (size == block_size) solvers[topology](problems, block, values), block.size = 0;
  }
  for (std::size_t topology = 0; topology < blocks.size(); ++topology) {
    if (blocks[topology].size > 0) solvers[topology](problems, blocks[topology], values);
  }
}

}  // namespace cutflow::mt2::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::mt2 {

HWY_EXPORT(solve_all);

void solve(std::span<const Problem> problems, std::span<double> values) {
  if (problems.size() != values.size()) throw std::invalid_argument("mt2::solve needs one value for each problem");
  HWY_DYNAMIC_DISPATCH(solve_all)(problems, values.data());
}

}  // namespace cutflow::mt2
#endif
