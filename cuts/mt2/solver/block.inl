// How problems get from memory into packs. Included by batch_simd.cpp for each instruction set.

/// Packs searched together. They fit the first-level cache.
constexpr std::size_t block_packs = 8, block_size = block_packs * lanes;

/// Problems that take the same way, waiting for a full block.
struct Block {
  std::array<std::size_t, block_size> indices;
  std::size_t size = 0;

  HWY_INLINE std::size_t packs() const { return (size + lanes - 1) / lanes; }
};

/// Leaves out what a one-step leg lacks.
template <bool two_step>
void load_legs(const std::array<const Leg*, lanes>& legs, LegInput<Pack>& to) {
  std::array<const Particle*, lanes> v, s;
  HWY_UNROLL(8)
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    v[lane] = &legs[lane]->visible;
    s[lane] = &legs[lane]->secondary;
  }
  to.vx = gather(v.data(), &Particle::px);
  to.vy = gather(v.data(), &Particle::py);
  to.vz = gather(v.data(), &Particle::pz);
  to.vm = gather(v.data(), &Particle::mass);
  to.hm = gather(legs.data(), &Leg::hidden_mass);
  if constexpr (two_step) {
    to.sx = gather(s.data(), &Particle::px);
    to.sy = gather(s.data(), &Particle::py);
    to.sz = gather(s.data(), &Particle::pz);
    to.sm = gather(s.data(), &Particle::mass);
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
    rows[lane] = &problem;
    a[lane] = swap ? &problem.b : &problem.a;
    b[lane] = swap ? &problem.a : &problem.b;
  }
  load_legs<a_two_step>(a, to.a);
  load_legs<b_two_step>(b, to.b);
  to.met_x = gather(rows.data(), &Problem::met_x);
  to.met_y = gather(rows.data(), &Problem::met_y);
}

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
