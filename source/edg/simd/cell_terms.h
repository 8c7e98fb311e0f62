#pragma once

#include "edg/simd/cell_system.h"
#include "edg/simd/upcoming.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// The iteration's estimated error in u_t, relative to u_t on the same cell.
constexpr double iteration_tolerance = 1e-12;

/// What the kernels of both time steppers share: the loop over batches, the terms of the equation, and the
/// sums of a StageReport.
template <typename Cells>
class CellTerms {
 protected:
  static constexpr int dim = Cells::dim;
  static constexpr int n = Cells::n;
  static constexpr int size = Cells::size;

  explicit CellTerms(const KernelData& data) : data_(data) {}

  /// Calls process(faces of a batch, faces of the next) for each batch.
  template <typename Process>
  EDGEWAVE_INLINE void run_batches(const FaceData& faces, Batches batches, StageReport& report,
                                   const Process& process) {
    [[maybe_unused]] const FlushSubnormals flush;
    for (std::size_t i = 0; i < batches.count; ++i)
      process({faces, batches.numbers[i]}, {faces, batches.numbers[i + 1 < batches.count ? i + 1 : i]});
    report.supplied_power = sum_of_lanes(supplied_power_);
    report.numerical_power = sum_of_lanes(numerical_power_);
    report.cell_mean_power = sum_of_lanes(cell_mean_power_);
    report.output_squares = sum_of_lanes(output_squares_);
    extremes_.write(report.extremes);
  }

  /// Whether the mean row differs from equation (1) for the constant mode, on some cell of the batch.
  EDGEWAVE_INLINE bool has_cell_mean_power(const PointValues<dim, n>& values) const {
    return data_.cell_mean == CellMean::plain || !all_at_most(Real{}, values.g_min * values.g_max);
  }

  /// The right sides of the equations for u and for v, as Cells defines them. On general cells the second is
  /// a force at the points. Without `needs_v_load`, it is left unfinished.
  template <typename Upcoming>
  EDGEWAVE_INLINE void find_loads(const Cells& cells, const typename Cells::Faces& faces, const Pair* u,
                                  const PointValues<dim, n>& values, const Upcoming& upcoming, Pair* u_load,
                                  Pair* v_load, bool needs_v_load) {
    const Real weight = cells.scale() * cells.number(cell_active);
    for (int point = 0; point < size; ++point)
      v_load[point] = cells.times_jacobian(point, -values.g[point]) * values.u[point];
    if (has_further_forces())
      supplied_power_ += weight * add_further_forces(cells, faces.batch, values, v_load);

    if constexpr (Cells::has_constant_jacobian) {
      if (needs_v_load) transform<FromPoints, dim, n>(data_.tables->modes_from_points, v_load, v_load);
      numerical_power_ += weight * cells.strong_form(faces, u, v_.modes, u_load, v_load, upcoming);
    } else {
      upcoming.template fetch<3>(0);
      if (needs_v_load) add_laplacian<dim, n>(*data_.tables, cells.metric(), values.u, v_load);
      upcoming.template fetch<3>(1);
      numerical_power_ += weight * cells.add_face_force(faces, v_.modes, u_load, v_load);
      upcoming.template fetch<3>(2);
    }
  }

  /// In place. The result has no padding.
  EDGEWAVE_INLINE void solve_with_mass(const Cells& cells, Pair* v_load) const {
    if constexpr (Cells::has_constant_jacobian)
      drop_padding(data_, v_load);
    else
      cells.project(v_load);
  }

  bool has_further_forces() const {
    return !data_.damping.is_zero || !data_.source[0].is_zero || !data_.source[1].is_zero ||
           PointValues<dim, n>::has_offset(data_);
  }

  /// Damping, the source and a subtracted part. Returns the power of the first two.
  EDGEWAVE_NOINLINE Real add_further_forces(const Cells& cells, std::size_t batch,
                                            const PointValues<dim, n>& values, Pair* force) const {
    Pair v[size];
    transform<ToPoints, dim, n>(data_.tables->modes_to_points, v_.modes, v);
    const BatchField damping(data_.damping, batch * size);
    const BatchField source[2] = {{data_.source[0], batch * size}, {data_.source[1], batch * size}};
    const BatchField offset[2] = {{data_.offset[0], batch * size}, {data_.offset[1], batch * size}};
    Real power_sum{};
    for (int point = 0; point < size; ++point) {
      const Pair outer = Pair{source[0][point], source[1][point]} - damping[point] * v[point];
      power_sum += data_.tables->cell_weights[point] * cells.times_jacobian(point, dot(outer, v[point]));
      force[point] +=
          cells.times_jacobian(point, outer - values.g[point] * Pair{offset[0][point], offset[1][point]});
    }
    return 2 * power_sum;
  }

  EDGEWAVE_NOINLINE Real cell_mean_power(const Cells& cells, const PointValues<dim, n>& values,
                                         const Pair& constant_mode, const Pair* w) const {
    Pair at_points[size];
    transform<ToPoints, dim, n>(data_.tables->modes_to_points, w, at_points);
    Pair integral{};
    for (int point = 0; point < size; ++point)
      integral +=
          cells.times_jacobian(point, data_.tables->cell_weights[point] * values.g[point]) * at_points[point];
    return 2 * dot(constant_mode, integral);
  }

  const KernelData& data_;
  PaddedVelocity<size> v_;
  Real supplied_power_{};
  Real numerical_power_{};
  Real cell_mean_power_{};
  Real output_squares_{};
  LaneExtremes extremes_;
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
