#pragma once

// For *.simd.cc files only: everything here lives in the namespace of the instruction set being compiled.

#include <xsimd/xsimd.hpp>

#include <type_traits>

#include "base/instruction_set.h"
#include "edg/flux.h"

#define EDGEWAVE_INLINE inline __attribute__((always_inline))
#define EDGEWAVE_INLINE_LAMBDA __attribute__((always_inline))
#define EDGEWAVE_NOINLINE __attribute__((noinline))
#define EDGEWAVE_UNROLL _Pragma("GCC unroll 9")
#define EDGEWAVE_UNROLL_SMALL _Pragma("GCC unroll 4")
#define EDGEWAVE_UNROLL_MATRIX _Pragma("GCC unroll 81")

namespace edgewave::simd::EDGEWAVE_ISA {

constexpr int lanes = lane_count(InstructionSet::EDGEWAVE_ISA);

/// One number for each cell of a batch.
using Real = double __attribute__((vector_size(lanes * sizeof(double))));
using Mask = decltype(Real{} < Real{});
using Register = xsimd::batch<double>;
static_assert(Register::size == lanes);

EDGEWAVE_INLINE Real broadcast(double value) {
  return value - Real{};
}
EDGEWAVE_INLINE Real max(Real a, Real b) {
  return xsimd::max(Register(a), Register(b)).data;
}
EDGEWAVE_INLINE Real min(Real a, Real b) {
  return xsimd::min(Register(a), Register(b)).data;
}
EDGEWAVE_INLINE Real abs(Real a) {
  return xsimd::abs(Register(a)).data;
}
/// False for a NaN.
EDGEWAVE_INLINE bool all_at_most(Real a, Real b) {
  return xsimd::all(Register(a) <= Register(b));
}
EDGEWAVE_INLINE bool any(Mask mask) {
  return !all_at_most(mask ? broadcast(1) : Real{}, Real{});
}
EDGEWAVE_INLINE double sum_of_lanes(Real a) {
  return xsimd::hadd(Register(a));
}
EDGEWAVE_INLINE double max_of_lanes(Real a, double at_least) {
  for (int lane = 0; lane < lanes; ++lane) at_least = a[lane] > at_least ? a[lane] : at_least;
  return at_least;
}

/// One complex number for each cell of a batch.
struct Pair {
  Real re;
  Real im;

  Pair() = default;
  Pair(Real real, Real imaginary) : re(real), im(imaginary) {}
  // GCC would copy the whole as 16-byte pieces, which the next full load must wait for.
  Pair(const Pair& other) : re(other.re), im(other.im) {}
  Pair& operator=(const Pair& other) {
    re = other.re;
    im = other.im;
    return *this;
  }
};

EDGEWAVE_INLINE Pair operator+(const Pair& a, const Pair& b) {
  return {a.re + b.re, a.im + b.im};
}
EDGEWAVE_INLINE Pair operator-(const Pair& a, const Pair& b) {
  return {a.re - b.re, a.im - b.im};
}
EDGEWAVE_INLINE Pair operator-(const Pair& a) {
  return {-a.re, -a.im};
}
EDGEWAVE_INLINE Pair operator*(Real a, const Pair& b) {
  return {a * b.re, a * b.im};
}
EDGEWAVE_INLINE Pair operator*(double a, const Pair& b) {
  return {a * b.re, a * b.im};
}
EDGEWAVE_INLINE void operator+=(Pair& a, const Pair& b) {
  a = a + b;
}
EDGEWAVE_INLINE void operator-=(Pair& a, const Pair& b) {
  a = a - b;
}
EDGEWAVE_INLINE Pair times_i(const Pair& a) {
  return {-a.im, a.re};
}
/// Re(conj(a) b)
EDGEWAVE_INLINE Real dot(const Pair& a, const Pair& b) {
  return a.re * b.re + a.im * b.im;
}

/// Sums Re(conj(a) b) in two chains, which halves the latency.
struct DotSum {
  Pair parts{};
  EDGEWAVE_INLINE void add(const Pair& a, const Pair& b) { parts += Pair{a.re * b.re, a.im * b.im}; }
  EDGEWAVE_INLINE Real value() const { return parts.re + parts.im; }
};

template <typename Target, typename Number>
EDGEWAVE_INLINE auto as(Number* numbers) {
  return reinterpret_cast<std::conditional_t<std::is_const_v<Number>, const Target, Target>*>(numbers);
}

/// Into the second cache. Requests for the first one stall the arithmetic while they wait on memory.
EDGEWAVE_INLINE void prefetch_numbers(const double* numbers, int count) {
  constexpr int numbers_per_line = 8;
  constexpr int second_cache = 2;
  EDGEWAVE_UNROLL
  for (int i = 0; i < count; i += numbers_per_line) __builtin_prefetch(numbers + i, 0, second_cache);
}

/// The tails of a pulse sink into the subnormal numbers, on which many processors are a hundred times slower.
class FlushSubnormals {
#if defined(__x86_64__)
 public:
  FlushSubnormals() {
    _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON | denormals_are_zero);
  }
  ~FlushSubnormals() {
    _mm_setcsr(saved_);
  }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  static constexpr unsigned denormals_are_zero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

/// Calls work(std::integral_constant<int, i>) for each i below count.
template <int count, typename Work>
EDGEWAVE_INLINE void for_each_constant(const Work& work) {
  if constexpr (count > 0) {
    for_each_constant<count - 1>(work);
    work(std::integral_constant<int, count - 1>{});
  }
}

}  // namespace edgewave::simd::EDGEWAVE_ISA
