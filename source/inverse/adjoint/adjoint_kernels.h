#pragma once

// The transpose of the stage kernel. With z = A^-T (cotangent of u_t) and y = M^-1 (cotangent of v_t) /
// eps^2, the face terms need no code of their own: by the energy identity their conservative part is skew and
// the rest symmetric, so their transpose is the forward face operator on (z, -y), with v's sign reversed.

#include "edg/simd/cell_system.h"
#include "edg/simd/dispatch.h"
#include "inverse/adjoint/adjoint_data.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// The transpose of StageKernel, for one kind of cell.
template <typename Cells>
class TransposedKernels {
  static constexpr int dim = Cells::dim;
  static constexpr int n = Cells::n;
  static constexpr int size = Cells::size;
  static constexpr double tolerance = 1e-9;

  static EDGEWAVE_INLINE void to_points(const KernelData& data, const Pair* modes, Pair* values) {
    transform<ToPoints, dim, n>(data.tables->modes_to_points, modes, values);
  }

  /// The forward stage's w = u_t - v, at the Gauss points.
  static void forward_w(const KernelData& data, const AdjointData& adjoint, std::size_t start, Pair* w) {
    const Pair* output = as<Pair>(adjoint.output) + start;
    const Pair* base = as<Pair>(adjoint.base) + start;
    const Pair* v = as<Pair>(adjoint.input) + start + size;
    const double inverse_factor = 1 / adjoint.factor;
    for (int mode = 0; mode < size; ++mode) w[mode] = inverse_factor * (output[mode] - base[mode]);
    for (int mode = 0; mode < data.v_modes; ++mode) w[data.tables->v_mode[mode]] -= v[mode];
    to_points(data, w, w);
  }

  /// All that passes through g: adds to the coefficient's gradient, and returns the force on u.
  static EDGEWAVE_NOINLINE void through_g(const KernelData& data, const AdjointData& adjoint,
                                          std::size_t batch, const Cells& cells,
                                          const PointValues<dim, n>& values, const Pair* z,
                                          const Pair& mean_multiplier, const Pair* y, Pair* force) {
    Pair w[size];
    Pair z_values[size];
    Real slopes[size];
    forward_w(data, adjoint, batch * (size + data.v_modes), w);
    to_points(data, z, z_values);
    if (!data.f_is_identity)
      data.nonlinearity->derivatives(as<double>(values.r), as<double>(slopes), size * lanes);
    const BatchField beta(data.beta, batch * size);
    const bool has_offset = values.has_offset(data);
    Real* gradient = as<Real>(adjoint.gradient) + batch * size;
    for (int point = 0; point < size; ++point) {
      const Pair u = has_offset ? values.with_offset(data, batch, point) : values.u[point];
      const Real mean_term = dot(mean_multiplier, w[point]);
      const Real by_g = cells.times_jacobian(point, (values.g[point] < 0 ? mean_term : -mean_term) -
                                                        dot(u, y[point]) - dot(z_values[point], w[point]));
      const Real weighted = data.tables->cell_weights[point] * by_g;
      gradient[point] += adjoint.unknown == Unknown::beta ? weighted * values.f[point] : weighted;
      // f' may be infinite at 0, where u vanishes faster.
      const Real slope = data.f_is_identity ? broadcast(1) : values.r[point] > 0 ? slopes[point] : Real{};
      force[point] =
          (2 * by_g * beta[point] * slope) * u - cells.times_jacobian(point, values.g[point]) * y[point];
    }
  }

  static void cell_terms(const KernelData& data, const FaceData& faces, const AdjointData& adjoint,
                         Batches batches) {
    [[maybe_unused]] const FlushSubnormals flush;
    const double inertia = 1 / (data.epsilon * data.epsilon);
    const std::uint16_t* v_mode = data.tables->v_mode;
    PaddedVelocity<size> y;
    for (std::size_t i = 0; i < batches.count; ++i) {
      const std::size_t batch = batches.numbers[i];
      const std::size_t start = batch * (size + data.v_modes);
      const Cells cells(data, batch);
      const Pair* step = as<Pair>(adjoint.step) + start;
      Pair* stage = as<Pair>(adjoint.stage) + start;
      Pair* dual = as<Pair>(adjoint.dual) + start;

      Pair load[2 * size];
      for (int mode = 0; mode < size + data.v_modes; ++mode)
        load[mode] = adjoint.step_weight * step[mode] + adjoint.stage_weight * stage[mode];
      for (int mode = 0; mode < data.v_modes; ++mode) {
        load[size + mode] = inertia * load[size + mode];
        stage[size + mode] = load[v_mode[mode]] + data.alpha * times_i(load[size + mode]);
      }
      cells.apply_inverse_mass(load + size);
      y.load(data, load + size);
      Pair y_values[size];
      to_points(data, y.modes, y_values);

      const PointValues<dim, n> values(data, batch, as<Pair>(adjoint.input) + start);
      const CellSystem<Cells> system(data, batch, cells, values);
      Pair z[size];
      system.template solve<System::transposed>(load, Real{}, tolerance, z);
      const Pair mean_multiplier = system.mean_sensitivity() * z[0];
      z[0] = Pair{};

      Pair force[size];
      through_g(data, adjoint, batch, cells, values, z, mean_multiplier, y_values, force);
      cells.weak_form(y.modes, y_values, force, stage);
      if (!data.damping.is_zero) {
        const BatchField damping(data.damping, batch * size);
        for (int point = 0; point < size; ++point)
          force[point] = cells.times_jacobian(point, damping[point]) * y_values[point];
        transform<FromPoints, dim, n>(data.tables->modes_from_points, force, force);
        for (int mode = 0; mode < data.v_modes; ++mode) stage[size + mode] -= force[v_mode[mode]];
      }

      const Real unscale = 1 / cells.scale();
      for (int mode = 0; mode < size; ++mode) dual[mode] = unscale * z[mode];
      for (int mode = 0; mode < data.v_modes; ++mode) dual[size + mode] = -unscale * load[size + mode];
      y.load(data, dual + size);
      cells.write_traces({faces, batch}, dual, y.modes);
    }
  }

  static void face_terms(const KernelData& data, const FaceData& faces, const AdjointData& adjoint,
                         Batches batches) {
    [[maybe_unused]] const FlushSubnormals flush;
    PaddedVelocity<size> y;
    for (std::size_t i = 0; i < batches.count; ++i) {
      const std::size_t batch = batches.numbers[i];
      const std::size_t start = batch * (size + data.v_modes);
      const Cells cells(data, batch);
      const Pair* dual = as<Pair>(adjoint.dual) + start;
      y.load(data, dual + size);
      Pair loads[2][size];
      cells.face_terms({faces, batch}, dual, y.modes, loads[0], loads[1]);

      Pair* stage = as<Pair>(adjoint.stage) + start;
      const Pair* before = as<Pair>(adjoint.total_before) + start;
      Pair* total = as<Pair>(adjoint.total) + start;
      const Real scale = cells.scale();
      const auto add = [&](int mode, const Pair& term) EDGEWAVE_INLINE_LAMBDA {
        const Pair value = stage[mode] + scale * term;
        stage[mode] = value;
        total[mode] = before[mode] + value;
      };
      for (int mode = 0; mode < size; ++mode) add(mode, loads[0][mode]);
      for (int mode = 0; mode < data.v_modes; ++mode) add(size + mode, -loads[1][data.tables->v_mode[mode]]);
    }
  }

 public:
  static constexpr AdjointKernels functions{cell_terms, face_terms};
};

template <int dim>
AdjointKernels adjoint_kernels(int degree, bool boxes) {
  return select_functions<TransposedKernels, dim>(degree, boxes);
}

}  // namespace edgewave::simd::EDGEWAVE_ISA
