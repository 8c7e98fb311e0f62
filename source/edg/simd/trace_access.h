#pragma once

// A slot holds four numbers for each point of one face: Re v, Im v, Re d, Im d. A kernel wants one cell a
// lane. Transposing in registers is several times faster than the processor's gather instructions.

#include "edg/simd/kernel_data.h"
#include "edg/simd/simd.h"

namespace edgewave::simd::EDGEWAVE_ISA {

// Shuffles within 16 bytes are the cheap ones. Each pair of lanes is transposed by one of those, once the
// pieces of 16 bytes are in their places.

/// Transposes each 2 x 2 block of two registers. It is its own inverse.
EDGEWAVE_INLINE Pair transpose_blocks(Real a, Real b) {
#if defined(__AVX512F__)
  return {_mm512_unpacklo_pd(a, b), _mm512_unpackhi_pd(a, b)};
#elif defined(__AVX2__)
  return {_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b)};
#else
  return {Real{a[0], b[0]}, Real{a[1], b[1]}};
#endif
}

/// `address(lane)` points at that lane's four numbers.
template <typename Address>
EDGEWAVE_INLINE Trace<Pair> load_point(const Address& address) {
  // Of the even and the odd lanes, real and imaginary parts in turn.
  Real v[2];
  Real d[2];
  EDGEWAVE_UNROLL
  for (int odd = 0; odd < 2; ++odd) {
#if defined(__AVX512F__)
    const auto two_lanes = [&](int lane) EDGEWAVE_INLINE_LAMBDA -> Real {
      return _mm512_insertf64x4(_mm512_castpd256_pd512(_mm256_load_pd(address(lane))),
                                _mm256_load_pd(address(lane + 2)), 1);
    };
    const Real low = two_lanes(odd);
    const Real high = two_lanes(odd + 4);
    v[odd] = __builtin_shufflevector(low, high, 0, 1, 4, 5, 8, 9, 12, 13);
    d[odd] = __builtin_shufflevector(low, high, 2, 3, 6, 7, 10, 11, 14, 15);
#elif defined(__AVX2__)
    v[odd] = _mm256_loadu2_m128d(address(odd + 2), address(odd));
    d[odd] = _mm256_loadu2_m128d(address(odd + 2) + 2, address(odd) + 2);
#else
    v[odd] = *as<Real>(address(odd));
    d[odd] = *as<Real>(address(odd) + 2);
#endif
  }
  return {transpose_blocks(v[0], v[1]), transpose_blocks(d[0], d[1])};
}

template <typename Address>
EDGEWAVE_INLINE void store_point(const Trace<Pair>& trace, const Address& address) {
  const Pair of_v = transpose_blocks(trace.v.re, trace.v.im);
  const Pair of_d = transpose_blocks(trace.d.re, trace.d.im);
  EDGEWAVE_UNROLL
  for (int odd = 0; odd < 2; ++odd) {
    const Real v = odd == 0 ? of_v.re : of_v.im;
    const Real d = odd == 0 ? of_d.re : of_d.im;
#if defined(__AVX512F__)
    const auto two_lanes = [&](int lane, Real numbers) EDGEWAVE_INLINE_LAMBDA {
      _mm256_store_pd(address(lane), _mm512_castpd512_pd256(numbers));
      _mm256_store_pd(address(lane + 2), _mm512_extractf64x4_pd(numbers, 1));
    };
    two_lanes(odd, __builtin_shufflevector(v, d, 0, 1, 8, 9, 2, 3, 10, 11));
    two_lanes(odd + 4, __builtin_shufflevector(v, d, 4, 5, 12, 13, 6, 7, 14, 15));
#elif defined(__AVX2__)
    _mm256_storeu2_m128d(address(odd + 2), address(odd), v);
    _mm256_storeu2_m128d(address(odd + 2) + 2, address(odd) + 2, d);
#else
    *as<Real>(address(odd)) = v;
    *as<Real>(address(odd) + 2) = d;
#endif
  }
}

/// One slot for each lane.
template <int face_points>
struct Slots {
  double* traces;
  const std::uint32_t* numbers;

  EDGEWAVE_INLINE double* first(int lane) const {
    return traces + std::size_t{numbers[lane]} * 4 * face_points;
  }

  /// Lane l's points are taken in the order of orientations[l], or as they stand if that is null.
  template <typename Visit>
  EDGEWAVE_INLINE void for_points(const Tables& tables, const std::uint8_t* orientations,
                                  const Visit& visit) const {
    double* starts[lanes];
    int any_turned = 0;
    EDGEWAVE_UNROLL
    for (int lane = 0; lane < lanes; ++lane) starts[lane] = first(lane);
    if (orientations != nullptr)
      for (int lane = 0; lane < lanes; ++lane) any_turned |= orientations[lane];
    if (any_turned == 0) {
      for (int point = 0; point < face_points; ++point)
        visit(point, [&](int lane) EDGEWAVE_INLINE_LAMBDA { return starts[lane] + 4 * point; });
    } else {
      for (int point = 0; point < face_points; ++point)
        visit(point, [&](int lane) EDGEWAVE_INLINE_LAMBDA {
          return starts[lane] + 4 * tables.face_point[orientations[lane]][point];
        });
    }
  }

  EDGEWAVE_NOINLINE void load(const Tables& tables, const std::uint8_t* orientations,
                              Trace<Pair>* face) const {
    for_points(tables, orientations, [&](int point, const auto& address) EDGEWAVE_INLINE_LAMBDA {
      face[point] = load_point(address);
    });
  }

  EDGEWAVE_NOINLINE void store(const Tables& tables, const std::uint8_t* orientations,
                               const Trace<Pair>* face) const {
    for_points(tables, orientations, [&](int point, const auto& address) EDGEWAVE_INLINE_LAMBDA {
      store_point(face[point], address);
    });
  }
};

/// The faces of one batch.
template <int dim, int face_points>
struct BatchFaces {
  const FaceData& data;
  std::size_t batch;

  EDGEWAVE_INLINE std::size_t index(int face) const { return batch * 2 * dim + face; }
  EDGEWAVE_INLINE Slots<face_points> slots(int face) const {
    return {data.traces, data.slots + index(face) * lanes};
  }
  EDGEWAVE_INLINE const FluxWeights<Real>& weights(int face) const {
    return as<FluxWeights<Real>>(data.weights)[data.weight_index[index(face)]];
  }
  EDGEWAVE_INLINE void load(const Tables& tables, int face, Trace<Pair>* outside) const {
    slots(face).load(tables, data.orientations == nullptr ? nullptr : data.orientations + index(face) * lanes,
                     outside);
  }
  /// Fuses the access with the work on each point. A cell writes in its own order, and a box also reads so.
  struct Unturned {
    double* starts[lanes];
    EDGEWAVE_INLINE Trace<Pair> load(int point) const {
      return load_point([&](int lane) EDGEWAVE_INLINE_LAMBDA { return starts[lane] + 4 * point; });
    }
    EDGEWAVE_INLINE void store(int point, const Trace<Pair>& trace) const {
      store_point(trace, [&](int lane) EDGEWAVE_INLINE_LAMBDA { return starts[lane] + 4 * point; });
    }
  };
  EDGEWAVE_INLINE Unturned unturned(int face) const {
    Unturned result;
    EDGEWAVE_UNROLL
    for (int lane = 0; lane < lanes; ++lane) result.starts[lane] = slots(face).first(lane);
    return result;
  }
  /// Asks for one part of the slots of all faces.
  template <int parts>
  EDGEWAVE_INLINE void prefetch(int part) const {
    constexpr int count = 2 * dim * lanes;
    EDGEWAVE_UNROLL
    for (int i = 0; i < (count + parts - 1) / parts; ++i)
      if (const int slot = part + i * parts; count % parts == 0 || slot < count)
        prefetch_numbers(slots(0).first(slot), 4 * face_points);
  }
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
