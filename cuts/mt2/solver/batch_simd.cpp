// The batch solve. Highway includes this file once for each instruction set, and picks one at run time.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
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

/// Problems that take the same way, waiting for a full block.
struct Block {
  std::array<std::size_t, block_size> indices;
  std::size_t size = 0;

  HWY_INLINE std::size_t packs() const { return (size + lanes - 1) / lanes; }
};

/// The problems of a block, copied into rows of four numbers, which vector loads turn into columns.
template <bool a_two_step, bool b_two_step>
class Rows {
 public:
  /// The last problem fills up the last pack.
  Rows(std::span<const Problem> problems, const Block& block) {
    for (std::size_t row = 0; row < block.packs() * lanes; ++row) {
      const Problem& problem = problems[block.indices[std::min(row, block.size - 1)]];
      const bool swap = a_two_step && !problem.a.is_two_step;
      const Leg &a = swap ? problem.b : problem.a, &b = swap ? problem.a : problem.b;
      put(a.visible, row, visible_a_), put(b.visible, row, visible_b_);
      put({a.hidden_mass, b.hidden_mass, problem.met_x, problem.met_y}, row, hidden_);
      if constexpr (a_two_step)
        put(a.secondary, row, secondary_a_), put({a.mediator_mass, b.mediator_mass}, row, mediators_);
      if constexpr (b_two_step) put(b.secondary, row, secondary_b_);
    }
  }

  Input<Pack> input(std::size_t pack) const {
    const std::size_t at = 4 * lanes * pack;
    Pack zero(0);
    LegInput<Pack> a{zero, zero, zero, zero, zero, zero, zero, zero, zero, zero}, b = a;
    Pack met_x, met_y;
    load_columns(&visible_a_[at], a.vx, a.vy, a.vz, a.vm), load_columns(&visible_b_[at], b.vx, b.vy, b.vz, b.vm);
    load_columns(&hidden_[at], a.hm, b.hm, met_x, met_y);
    if constexpr (a_two_step) {
      load_columns(&secondary_a_[at], a.sx, a.sy, a.sz, a.sm), load_columns(&mediators_[at], a.xm, b.xm, zero, zero);
    }
    if constexpr (b_two_step) load_columns(&secondary_b_[at], b.sx, b.sy, b.sz, b.sm);
    return {a, b, met_x, met_y};
  }

 private:
  using Table = std::array<double, 4 * block_size>;

  static void put(const Particle& four, std::size_t row, Table& to) { std::memcpy(&to[4 * row], &four, sizeof four); }

  Table visible_a_, visible_b_, hidden_, secondary_a_, secondary_b_, mediators_;
};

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
  HWY_INLINE Lookahead(std::span<const Problem> problems, const Block& block) {
    const std::span<const Problem> rest = problems.subspan(block.indices[block.size - 1] + 1);
    bytes_ = std::as_bytes(rest.first(std::min(block_size, rest.size())));
  }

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
  const Rows<a_two_step, b_two_step> rows(problems, block);
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    Input<Pack> in = rows.input(pack);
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
  const std::span<PackState> packs(states.data(), block.packs());
  open_packs<a_two_step, b_two_step>(problems, block, packs);
  search_packs<!a_two_step>(packs, Lookahead(problems, block));

  constexpr double undefined = std::numeric_limits<double>::quiet_NaN();
  std::array<double, block_size> masses;
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    const auto& [opening, search, window, unit] = packs[pack];
    const Pack otherwise = select(opening.disjoint || search.escaped, undefined, unproved);
    const Pack mass = unit * mass_at(opening.pencil.start, search.x);
    store(select(opening.inside || search.touching, mass, otherwise), &masses[pack * lanes]);
  }
  for (std::size_t row = 0; row < block.size; ++row) {
    const std::size_t index = block.indices[row];
    values[index] = masses[row] == unproved ? solve_carefully(problems[index]).value : masses[row];
  }
}

/// Gives each problem of the block its value, or `unproved`.
HWY_FLATTEN HWY_NOINLINE void try_shortcuts(std::span<const Problem> problems, const Block& block, double* masses) {
  const Rows<false, false> rows(problems, block);
  std::array<Shortcut<Pack>, block_packs> states;
  std::array<Shortcut<Pack>*, block_packs> list;
  std::span<Shortcut<Pack>*> active(list.data(), block.packs());
  for (std::size_t pack = 0; pack < active.size(); ++pack) {
    open_shortcut(rows.input(pack), states[pack]);
    list[pack] = &states[pack];
  }
  Lookahead lookahead(problems, block);
  take_shortcuts(active, lookahead);
  for (int round = 0; round < further_rounds && !active.empty(); ++round) {
    std::size_t kept = 0;
    for (Shortcut<Pack>* pack : active) list[kept] = pack, kept += any(pack->mass < Pack(0)) ? 1 : 0;
    active = active.first(kept);
    narrow_shortcuts(active, lookahead);
    for (Shortcut<Pack>* pack : active) prove(*pack);
  }
  for (std::size_t pack = 0; pack < block.packs(); ++pack) store(states[pack].mass, &masses[pack * lanes]);
}

/// Sorts problems into blocks, and solves each block when it is full.
class Dispatcher {
 public:
  Dispatcher(std::span<const Problem> problems, double* values) : problems_(problems), values_(values) {}

  void run() {
    for (std::size_t index = 0; index < problems_.size();) {
      Block quick;
      std::size_t size = 0;
      for (; size < block_size && index < problems_.size(); ++index) {
        if (suits_shortcut(problems_[index])) {
          quick.indices[size++] = index;
        } else {
          add_to_search(index);
        }
      }
      quick.size = size;
      if (size > 0) take_shortcut(quick);
    }
    for (std::size_t topology = 0; topology < searched_.size(); ++topology) {
      if (searched_[topology].size > 0) flush(topology);
    }
  }

 private:
  void add_to_search(std::size_t index) {
    const std::size_t topology = (problems_[index].a.is_two_step ? 1 : 0) + (problems_[index].b.is_two_step ? 1 : 0);
    Block& block = searched_[topology];
    block.indices[block.size++] = index;
    if (block.size == block_size) flush(topology);
  }

  void flush(std::size_t topology) {
    constexpr std::array solvers{solve_block<false, false>, solve_block<true, false>, solve_block<true, true>};
    solvers[topology](problems_, searched_[topology], values_);
    searched_[topology].size = 0;
  }

  void take_shortcut(const Block& quick) {
    std::array<double, block_size> masses;
    try_shortcuts(problems_, quick, masses.data());
    for (std::size_t row = 0; row < quick.size; ++row) {
      values_[quick.indices[row]] = masses[row];
      if (masses[row] == unproved) add_to_search(quick.indices[row]);
    }
  }

  std::span<const Problem> problems_;
  double* values_;
  std::array<Block, 3> searched_;  ///< By the number of two-step legs.
};

HWY_FLATTEN void solve_all(std::span<const Problem> problems, double* values) { Dispatcher(problems, values).run(); }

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
