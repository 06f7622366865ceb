// The batch solve. Highway includes this file once for each instruction set, and picks one at run time.

#include <algorithm>
#include <array>
#include <cstddef>
#include <limits>
#include <span>
#include <stdexcept>

#include "cutflow/cuts/mt2/solver/mt2.hpp"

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

/// Leaves out what a one-step leg lacks.
template <bool two_step>
void load_legs(const std::array<const Leg*, lanes>& legs, LegInput<Pack>& to) {
  std::array<const Particle*, lanes> v, s;
  HWY_UNROLL(8)
  for (std::size_t lane = 0; lane < lanes; ++lane) v[lane] = &legs[lane]->visible, s[lane] = &legs[lane]->secondary;
  to.vx = gather(v.data(), &Particle::px), to.vy = gather(v.data(), &Particle::py);
  to.vz = gather(v.data(), &Particle::pz), to.vm = gather(v.data(), &Particle::mass);
  to.hm = gather(legs.data(), &Leg::hidden_mass);
  if constexpr (two_step) {
    to.sx = gather(s.data(), &Particle::px), to.sy = gather(s.data(), &Particle::py);
    to.sz = gather(s.data(), &Particle::pz), to.sm = gather(s.data(), &Particle::mass);
    to.xm = gather(legs.data(), &Leg::mediator_mass);
  }
}

/// The last problem of the block fills up the last pack.
template <bool a_two_step, bool b_two_step>
void load_pack(std::span<const Problem> problems, const Block& block, std::size_t pack, Input<Pack>& to) {
  std::array<const Problem*, lanes> rows;
  std::array<const Leg*, lanes> a, b;
  HWY_UNROLL(8)
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const Problem& problem = problems[block.indices[std::min(pack * lanes + lane, block.size - 1)]];
    const bool swap = a_two_step && !problem.a.is_two_step;
    rows[lane] = &problem, a[lane] = swap ? &problem.b : &problem.a, b[lane] = swap ? &problem.a : &problem.b;
  }
  load_legs<a_two_step>(a, to.a), load_legs<b_two_step>(b, to.b);
  to.met_x = gather(rows.data(), &Problem::met_x), to.met_y = gather(rows.data(), &Problem::met_y);
}

/// What is known of one pack of problems.
struct PackState {
  Opening<Pack> opening;
  Search<Pack> search;
  Window<Pack> window;
  Pack unit;
  PackMask settled, touching;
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
void open_packs(std::span<const Problem> problems, const Block& block, std::span<PackState> packs,
                Lookahead& lookahead) {
  // Two short loops overlap their packs better than one long one.
  std::array<Input<Pack>, block_packs> inputs;
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    load_pack<a_two_step, b_two_step>(problems, block, pack, inputs[pack]);
    packs[pack].unit = normalise<a_two_step, b_two_step>(inputs[pack]);
  }
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    open<a_two_step, b_two_step>(inputs[pack], double_precision, packs[pack].opening);
    lookahead.fetch(), lookahead.fetch();
  }
}

/// A lane stops when it first settles, so that one check at the end serves its whole pack. The few that fail that check
/// need more rounds, and are left undecided.
template <bool one_step_only>
HWY_FLATTEN HWY_NOINLINE void search_packs(std::span<PackState> packs, Lookahead lookahead) {
  std::array<PackState*, block_packs> list{};
  std::span<PackState*> active(list.data(), packs.size());
  for (std::size_t pack = 0; pack < packs.size(); ++pack) active[pack] = &packs[pack];
  for (PackState* pack : active) begin_search(pack->opening, pack->search), pack->settled = Pack(0) < Pack(0);
  for (PackState* pack : active) advance<one_step_only>(pack->opening.pencil, pack->search);
  for (int round = 0; round < double_precision.rounds && !active.empty(); ++round) {
    std::size_t kept = 0;
    for (PackState* pack : active) list[kept] = pack, kept += any(pack->search.running) ? 1 : 0;
    active = active.first(kept);
    for (PackState* pack : active) pack->window = window_of(pack->opening.pencil.low, pack->search), lookahead.fetch();
    for (PackState* pack : active) choose_k(pack->opening.pencil.low, pack->window, pack->search);
    for (PackState* pack : active) advance<one_step_only>(pack->opening.pencil, pack->search), lookahead.fetch();
    for (PackState* pack : active) {
      pack->settled = pack->settled || has_settled(pack->search, double_precision);
      pack->search.running = pack->search.running && !pack->settled;
    }
  }
  for (PackState& pack : packs) {
    pack.touching = pack.settled && window_closes<one_step_only>(pack.opening.pencil, pack.search.x, double_precision);
  }
}

template <bool a_two_step, bool b_two_step>
HWY_FLATTEN HWY_NOINLINE void solve_block(std::span<const Problem> problems, const Block& block, double* values) {
  std::array<PackState, block_packs> states;
  const std::span<PackState> packs(states.data(), (block.size + lanes - 1) / lanes);
  const std::span<const Problem> rest = problems.subspan(block.indices[block.size - 1] + 1);
  Lookahead lookahead(rest.first(std::min(block_size, rest.size())));
  open_packs<a_two_step, b_two_step>(problems, block, packs, lookahead);
  search_packs<!a_two_step>(packs, lookahead);

  constexpr double undecided = -1;
  std::array<double, block_size> masses;
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    const auto& [opening, search, window, unit, settled, touching] = packs[pack];
    const Pack otherwise = select(opening.disjoint || search.escaped, not_a_number, undecided);
    const Pack mass = unit * mass_at(opening.pencil.start, search.x);
    store(select(opening.inside || touching, mass, otherwise), &masses[pack * lanes]);
  }
  for (std::size_t row = 0; row < block.size; ++row) {
    const std::size_t index = block.indices[row];
    values[index] = masses[row] == undecided ? solve(problems[index]).value : masses[row];
  }
}

HWY_INLINE int two_step_legs(const Problem& problem) {
  return (problem.a.is_two_step ? 1 : 0) + (problem.b.is_two_step ? 1 : 0);
}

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
