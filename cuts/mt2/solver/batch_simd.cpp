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
// Blocks are loaded into the inputs of the formulas.
#include "cutflow/cuts/mt2/solver/block.inl"

/// What is known of one pack of problems.
struct PackState {
  Opening<Pack> opening;
  Search<Pack> search;
  Window<Pack> window;
  Pack unit;
  PackMask settled, touching;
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
    lookahead.fetch();
    lookahead.fetch();
  }
}

/// A lane stops when it first settles, so that one check at the end serves its whole pack. The few that fail that check
/// need more rounds, and are left unproved.
template <bool one_step_only>
HWY_FLATTEN HWY_NOINLINE void search_packs(std::span<PackState> packs, Lookahead lookahead) {
  std::array<PackState*, block_packs> list{};
  std::span<PackState*> active(list.data(), packs.size());
  for (std::size_t pack = 0; pack < packs.size(); ++pack) active[pack] = &packs[pack];
  for (PackState* pack : active) {
    begin_search(pack->opening, pack->search);
    pack->settled = Pack(0) < Pack(0);
  }
  for (PackState* pack : active) advance<one_step_only>(pack->opening.pencil, pack->search);
  for (int round = 0; round < double_precision.rounds && !active.empty(); ++round) {
    std::size_t kept = 0;
    for (PackState* pack : active) {
      list[kept] = pack;
      kept += any(pack->search.running) ? 1 : 0;
    }
    active = active.first(kept);
    for (PackState* pack : active) {
      pack->window = window_of(pack->opening.pencil.low, pack->search);
      lookahead.fetch();
    }
    for (PackState* pack : active) choose_k(pack->opening.pencil.low, pack->window, pack->search);
    for (PackState* pack : active) {
      advance<one_step_only>(pack->opening.pencil, pack->search);
      lookahead.fetch();
    }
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
  const std::span<PackState> packs(states.data(), block.packs());
  Lookahead lookahead(problems, block);
  open_packs<a_two_step, b_two_step>(problems, block, packs, lookahead);
  search_packs<!a_two_step>(packs, lookahead);

  std::array<double, block_size> masses;
  for (std::size_t pack = 0; pack < packs.size(); ++pack) {
    const auto& [opening, search, window, unit, settled, touching] = packs[pack];
    const Pack otherwise = select(opening.disjoint || search.escaped, not_a_number, unproved);
    const Pack mass = unit * mass_at(opening.pencil.start, search.x);
    store(select(opening.inside || touching, mass, otherwise), &masses[pack * lanes]);
  }
  for (std::size_t row = 0; row < block.size; ++row) {
    const std::size_t index = block.indices[row];
    values[index] = masses[row] == unproved ? solve(problems[index]).value : masses[row];
  }
}

/// Gives each problem of the block its value, or `unproved`.
HWY_FLATTEN HWY_NOINLINE void try_shortcuts(std::span<const Problem> problems, const Block& block, double* masses) {
  std::array<Shortcut<Pack>, block_packs> states;
  std::array<Shortcut<Pack>*, block_packs> list;
  std::span<Shortcut<Pack>*> active(list.data(), block.packs());
  for (std::size_t pack = 0; pack < active.size(); ++pack) {
    Input<Pack> input;
    load_pack<false, false>(problems, block, pack, input);
    open_shortcut(input, states[pack]);
    list[pack] = &states[pack];
  }
  Lookahead lookahead(problems, block);
  take_shortcuts(active, lookahead);
  for (int round = 0; round < further_rounds && !active.empty(); ++round) {
    std::size_t kept = 0;
    for (Shortcut<Pack>* pack : active) {
      list[kept] = pack;
      kept += any(pack->mass < Pack(0)) ? 1 : 0;
    }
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
