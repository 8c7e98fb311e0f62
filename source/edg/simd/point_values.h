#pragma once

#include "edg/simd/kernel_data.h"
#include "edg/simd/sweeps.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// A field on one batch. A constant is an array of stride 0, which keeps branches out of the loops.
class BatchField {
 public:
  BatchField(const FieldView& field, std::size_t first_point)
      : constant_(broadcast(field.constant)),
        values_(field.values == nullptr ? &constant_ : as<Real>(field.values) + first_point),
        stride_(field.values == nullptr ? 0 : 1) {}
  BatchField(const BatchField&) = delete;
  BatchField& operator=(const BatchField&) = delete;

  Real operator[](int point) const { return values_[point * stride_]; }

 private:
  Real constant_;
  const Real* values_;
  int stride_;
};

/// v of one batch after another, padded with zeros to the modes of u.
template <int size>
struct PaddedVelocity {
  Pair modes[size] = {};

  EDGEWAVE_INLINE void load(const KernelData& data, const Pair* v) {
    const std::uint16_t* place = data.tables->v_mode;
    for (int mode = 0, count = data.v_modes; mode < count; ++mode) modes[place[mode]] = v[mode];
  }
};

/// In place: moves the modes of v to the front.
EDGEWAVE_INLINE void drop_padding(const KernelData& data, Pair* modes) {
  for (int mode = 0; mode < data.v_modes; ++mode) modes[mode] = modes[data.tables->v_mode[mode]];
}

/// u, r = |u|^2, f(r) and g = V + beta f at the Gauss points of one batch.
template <int dim, int n>
struct PointValues {
  static constexpr int size = power(n, dim);

  Pair u[size];
  Real r[size];
  Real g[size];
  const Real* f;
  Real g_min;
  Real g_max;
  Real r_max;

  /// `u` lacks a subtracted part, which with_offset() adds.
  EDGEWAVE_NOINLINE PointValues(const KernelData& data, std::size_t batch, const Pair* u_modes) {
    transform<ToPoints, dim, n>(data.tables->modes_to_points, u_modes, u);
    if (has_offset(data)) {
      for (int point = 0; point < size; ++point) {
        const Pair whole = with_offset(data, batch, point);
        r[point] = dot(whole, whole);
      }
    } else {
      for (int point = 0; point < size; ++point) r[point] = dot(u[point], u[point]);
    }

    f = data.f_is_identity ? r : f_storage_;
    if (!data.f_is_identity) data.nonlinearity->values(as<double>(r), as<double>(f_storage_), size * lanes);

    const BatchField beta(data.beta, batch * size);
    const BatchField potential(data.potential, batch * size);
    Real lowest = effective_potential(potential[0], beta[0], f[0]);
    Real highest = lowest;
    Real highest_r{};
    for (int point = 0; point < size; ++point) {
      const Real value = effective_potential(potential[point], beta[point], f[point]);
      g[point] = value;
      lowest = min(lowest, value);
      highest = max(highest, value);
      highest_r = max(highest_r, r[point]);
    }
    g_min = lowest;
    g_max = highest;
    r_max = highest_r;
  }
  PointValues(const PointValues&) = delete;
  PointValues& operator=(const PointValues&) = delete;

  static bool has_offset(const KernelData& data) {
    return !data.offset[0].is_zero || !data.offset[1].is_zero;
  }

  Pair with_offset(const KernelData& data, std::size_t batch, int point) const {
    return u[point] + Pair{BatchField(data.offset[0], batch * size)[point],
                           BatchField(data.offset[1], batch * size)[point]};
  }

 private:
  Real f_storage_[size];
};

/// Extremes over batches, kept in lanes until the end.
class LaneExtremes {
 public:
  template <typename Cells, typename Values>
  EDGEWAVE_INLINE void add(const Cells& cells, const Values& values) {
    abs_g_ = max(abs_g_, max(values.g_max, -values.g_min));
    r_ = max(r_, values.r_max);
    coarseness_ = max(coarseness_, -values.g_min * cells.number(cell_longest_edge_squared));
  }

  void write(Extremes& extremes) const {
    extremes.abs_g = max_of_lanes(abs_g_, 0);
    extremes.r = max_of_lanes(r_, 0);
    extremes.coarseness = max_of_lanes(coarseness_, 0);
  }

 private:
  Real abs_g_{};
  Real r_{};
  Real coarseness_{};
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
