// A vector of doubles as a number type for the formulas. Included by batch_simd.cpp for each instruction set.

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<double>;
constexpr std::size_t lanes = hn::MaxLanes(Tag());

struct Pack {
  hn::Vec<Tag> raw;

  Pack() = default;
  HWY_INLINE Pack(double value) : raw(hn::Set(Tag(), value)) {}
  HWY_INLINE Pack(hn::Vec<Tag> vector) : raw(vector) {}
};

struct PackMask {
  hn::Mask<Tag> raw;
#if HWY_ARCH_ARM
  // Implicit constructors lack the instruction set that NEON's mask asks for.
  PackMask() {}
  HWY_INLINE PackMask(hn::Mask<Tag> mask) : raw(mask) {}
#endif
};

template <class T>
using Mask = PackMask;

/// A member of each of the structs, one to a lane.
template <class Struct, class Part = Tag>
HWY_INLINE hn::Vec<Part> gather(const Struct* const* from, double Struct::*member, Part part = {}) {
  if constexpr (hn::MaxLanes(Part()) == 1) {
    return hn::LoadU(part, &(from[0]->*member));
  } else {
    constexpr hn::Half<Part> half;
    return Combine(part, gather(from + hn::MaxLanes(half), member, half), gather(from, member, half));
  }
}

HWY_INLINE void store(const Pack& a, double* to) { hn::StoreU(a.raw, Tag(), to); }

HWY_INLINE Pack operator-(const Pack& a) { return hn::Neg(a.raw); }
HWY_INLINE Pack operator+(const Pack& a, const Pack& b) { return hn::Add(a.raw, b.raw); }
HWY_INLINE Pack operator-(const Pack& a, const Pack& b) { return hn::Sub(a.raw, b.raw); }
HWY_INLINE Pack operator*(const Pack& a, const Pack& b) { return hn::Mul(a.raw, b.raw); }
HWY_INLINE Pack operator/(const Pack& a, const Pack& b) { return hn::Div(a.raw, b.raw); }
HWY_INLINE Pack abs(const Pack& a) { return hn::Abs(a.raw); }
HWY_INLINE Pack sqrt(const Pack& a) { return hn::Sqrt(a.raw); }
HWY_INLINE Pack floor_power_of_two(const Pack& a) {
  return hn::And(a.raw, hn::Set(Tag(), std::numeric_limits<double>::infinity()));
}
HWY_INLINE Pack inverse_power_of_two(const Pack& a) {
  const hn::RebindToUnsigned<Tag> bits;
  return hn::BitCast(Tag(), hn::Sub(hn::Set(bits, 0x7FE0'0000'0000'0000), hn::BitCast(bits, a.raw)));
}

HWY_INLINE PackMask operator<(const Pack& a, const Pack& b) { return {hn::Lt(a.raw, b.raw)}; }
HWY_INLINE PackMask operator>(const Pack& a, const Pack& b) { return {hn::Gt(a.raw, b.raw)}; }
HWY_INLINE PackMask operator!(const PackMask& a) { return {hn::Not(a.raw)}; }
HWY_INLINE PackMask operator&&(const PackMask& a, const PackMask& b) { return {hn::And(a.raw, b.raw)}; }
HWY_INLINE PackMask operator||(const PackMask& a, const PackMask& b) { return {hn::Or(a.raw, b.raw)}; }
HWY_INLINE bool any(const PackMask& a) { return !hn::AllFalse(Tag(), a.raw); }
HWY_INLINE Pack select(const PackMask& first, const Pack& a, const Pack& b) {
  return hn::IfThenElse(first.raw, a.raw, b.raw);
}
