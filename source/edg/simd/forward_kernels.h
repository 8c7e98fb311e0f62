#pragma once

#include "edg/simd/conversion_kernel.h"
#include "edg/simd/dispatch.h"
#include "edg/simd/mortar_kernel.h"
#include "edg/simd/split_kernel.h"
#include "edg/simd/stage_kernel.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// The kernels of the SIMD engine for one kind of cell.
template <typename Cells>
struct ForwardKernels {
  static constexpr int dim = Cells::dim;
  static constexpr int n = Cells::n;
  static constexpr int size = Cells::size;

  static void write_traces(const KernelData& data, const FaceData& faces, const double* state,
                           Batches batches) {
    [[maybe_unused]] const FlushSubnormals flush;
    PaddedVelocity<size> v;
    for (std::size_t i = 0; i < batches.count; ++i) {
      const std::size_t batch = batches.numbers[i];
      const Pair* u = as<Pair>(state) + batch * (size + data.v_modes);
      const typename Cells::Faces next{faces, batches.numbers[i + 1 < batches.count ? i + 1 : i]};
      next.template prefetch<1>(0);
      v.load(data, u + size);
      Cells(data, batch).write_traces({faces, batch}, u, v.modes);
    }
  }

  static void measure(const KernelData& data, const double* state, Batches batches, Totals& totals) {
    [[maybe_unused]] const FlushSubnormals flush;
    const double inertia = data.epsilon * data.epsilon;
    PaddedVelocity<size> padded;
    LaneExtremes extremes;
    Real kinetic{};
    Real gradient{};
    Real potential_energy{};
    Real charge{};
    for (std::size_t i = 0; i < batches.count; ++i) {
      const std::size_t batch = batches.numbers[i];
      const Cells cells(data, batch);
      const Real cell_weight = cells.scale() * cells.number(cell_active);
      const Pair* u = as<Pair>(state) + batch * (size + data.v_modes);
      PointValues<dim, n> values(data, batch, u);
      extremes.add(cells, values);
      gradient += cell_weight * cells.gradient_squares(u, values.u);

      Pair v[size];
      padded.load(data, u + size);
      transform<ToPoints, dim, n>(data.tables->modes_to_points, padded.modes, v);
      Real integrals[size];
      data.nonlinearity->integrals(as<double>(values.r), as<double>(integrals), size * lanes);
      if (values.has_offset(data))
        for (int point = 0; point < size; ++point) values.u[point] = values.with_offset(data, batch, point);

      const BatchField beta(data.beta, batch * size);
      const BatchField potential(data.potential, batch * size);
      for (int point = 0; point < size; ++point) {
        const Real weight = cells.times_jacobian(point, data.tables->cell_weights[point] * cell_weight);
        const Real r = values.r[point];
        kinetic += weight * dot(v[point], v[point]);
        potential_energy +=
            weight * potential_energy_density(potential[point], beta[point], r, integrals[point]);
        charge += weight * (inertia * dot(times_i(values.u[point]), v[point]) + 0.5 * data.alpha * r);
      }
    }
    totals.kinetic = inertia * sum_of_lanes(kinetic);
    totals.gradient = sum_of_lanes(gradient);
    totals.potential = sum_of_lanes(potential_energy);
    totals.charge = sum_of_lanes(charge);
    extremes.write(totals.extremes);
  }

  static void invert_matrices([[maybe_unused]] const KernelData& data, [[maybe_unused]] Batches batches) {
    if constexpr (!Cells::has_constant_jacobian && stored_inverses(size) != Inverses::none)
      for (std::size_t i = 0; i < batches.count; ++i) Cells(data, batches.numbers[i]).invert_matrices();
  }

  static constexpr Kernels functions{
      StageKernel<Cells>::run, SplitKernel<Cells>::run,  write_traces, measure, invert_matrices,
      mortar_kernel<dim, n>,   conversion_kernel<dim, n>};
};

template <int dim>
Kernels forward_kernels(int degree, bool boxes) {
  return select_functions<ForwardKernels, dim>(degree, boxes);
}

}  // namespace edgewave::simd::EDGEWAVE_ISA
