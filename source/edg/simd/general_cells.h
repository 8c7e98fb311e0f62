#pragma once

#include "edg/simd/general_faces.h"
#include "edg/simd/laplacian.h"
#include "edg/simd/mass_inverse.h"
#include "edg/simd/point_values.h"
#include "edg/simd/single_precision.h"
#include "edg/simd/symmetric_matrix.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// A batch of sheared or curved cells, with the interface that BoxCells documents.
/// The stored_inverses() are found once for each mesh.
template <int dim_, int n_>
class GeneralCells {
 public:
  static constexpr int dim = dim_;
  static constexpr int n = n_;
  static constexpr int size = power(n, dim);
  static constexpr int face_points = size / n;
  static constexpr bool has_constant_jacobian = false;
  using Faces = BatchFaces<dim, face_points>;

  GeneralCells(const KernelData& data, std::size_t batch)
      : data_(data),
        tables_(*data.tables),
        v_modes_(data.v_modes),
        numbers_(as<Real>(data.cell_numbers) + batch * n_cell_numbers(dim)),
        geometry_(as<Real>(data.geometry) +
                  (batch - data.n_box_batches) * general_layout(dim, n, v_modes_).size) {}

  Real number(CellNumber which) const { return numbers_[which]; }
  Real scale() const { return broadcast(1); }
  const Real* metric() const { return geometry_ + layout.metric; }

  template <typename T>
  T times_jacobian(int point, const T& value) const {
    return geometry_[layout.determinant + point] * value;
  }

  EDGEWAVE_NOINLINE void weak_form(const Pair* /*u*/, const Pair* u_at_points, Pair* force,
                                   Pair* result) const {
    add_laplacian<dim, n>(tables_, metric(), u_at_points, force);
    transform<FromPoints, dim, n>(tables_.modes_from_points, force, result);
  }

  Real gradient_squares(const Pair* u, const Pair* u_at_points) const {
    Pair image[size] = {};
    weak_form(u, u_at_points, image, image);
    DotSum sum;
    for (int mode = 1; mode < size; ++mode) sum.add(u[mode], image[mode]);
    return -sum.value();
  }

  EDGEWAVE_INLINE void face_terms(const Faces& faces, const Pair* /*u*/, const Pair* v, Pair* u_load,
                                  Pair* v_load) const {
    for (int point = 0; point < size; ++point) v_load[point] = Pair{};
    add_face_force(faces, v, u_load, v_load);
    transform<FromPoints, dim, n>(tables_.modes_from_points, v_load, v_load);
  }

  /// A shorter way for the forward kernels: see GeneralFaces::add_terms().
  EDGEWAVE_INLINE Real add_face_force(const Faces& faces, const Pair* v, Pair* u_load, Pair* force) const {
    return GeneralFaces<dim, n>(data_, geometry_, faces).add_terms(v, u_load, force);
  }

  EDGEWAVE_INLINE void write_traces(const Faces& faces, const Pair* u, const Pair* v) const {
    GeneralFaces<dim, n>(data_, geometry_, faces).write_traces(u, v);
  }

  void apply_inverse_mass(Pair* load) const {
    if constexpr (stored == Inverses::both) {
      multiply_by_stored_inverse_mass(load);
    } else {
      PaddedVelocity<size> padded;
      padded.load(data_, load);
      transform<ToPoints, dim, n>(tables_.modes_to_points, padded.modes, padded.modes);
      project(padded.modes);
      for (int mode = 0; mode < v_modes_; ++mode) load[mode] = padded.modes[mode];
    }
  }

  /// Takes a force at the points, times the Jacobian. Leaves the modes of its projection onto the degree of
  /// v, without padding.
  EDGEWAVE_INLINE void project(Pair* force) const {
    if constexpr (stored != Inverses::both)
      MassInverse<dim, n>(data_, geometry_ + layout.determinant).apply(force);
    transform<FromPoints, dim, n>(tables_.modes_from_points, force, force);
    drop_padding(data_, force);
    if constexpr (stored == Inverses::both) multiply_by_stored_inverse_mass(force);
  }

  /// Assembles each matrix by applying it to the unit vectors: K + shift M in the real part, M in the other.
  EDGEWAVE_NOINLINE void invert_matrices() const {
    Real unrounded[stored == Inverses::both ? 1 : triangle(size - 1)];
    Real* stiffness = stored == Inverses::both ? geometry_ + layout.inverse_stiffness : unrounded;
    Real* mass = geometry_ + layout.inverse_mass;
    int v_row = 0;
    for (int row = 0; row < size; ++row) {
      Pair values[size] = {};
      Pair force[size];
      values[row].re = broadcast(1);
      transform<ToPoints, dim, n>(tables_.modes_to_points, values, values);
      for (int point = 0; point < size; ++point)
        force[point] =
            times_jacobian(point, Pair{-number(general_shift) * values[point].re, values[point].re});
      weak_form(nullptr, values, force, force);
      for (int column = 1; column <= row; ++column)
        stiffness[triangle(row - 1) + column - 1] = -force[column].re;
      if (stored != Inverses::both || v_row == v_modes_ || tables_.v_mode[v_row] != row) continue;
      for (int column = 0; column <= v_row; ++column)
        mass[triangle(v_row) + column] = force[tables_.v_mode[column]].im;
      ++v_row;
    }
    Real column[size];
    invert_symmetric(stiffness, size - 1, column);
    if constexpr (stored == Inverses::both) {
      invert_symmetric(mass, v_modes_, column);
    } else {
      const Real factor = magnitude();
      for (int i = 0; i < triangle(size - 1); ++i) single_inverse()[i] = narrow(factor * stiffness[i]);
    }
  }

  /// Of K + shift M, roughly. Divided by it, the matrix fits single precision in any units.
  Real magnitude() const {
    Real sum = times_jacobian(0, number(general_shift));
    for (int axis = 0; axis < dim; ++axis) sum += metric()[symmetric_index(axis, axis)];
    return sum;
  }
  /// The inverse of that quotient.
  Single* single_inverse() const { return as<Single>(geometry_ + layout.inverse_stiffness); }

  /// A bound on the factor by which an iteration around the stored inverse reduces the error.
  Real contraction(Real g_min, Real g_max) const {
    const Real shift = number(general_shift);
    return max(g_max - shift, shift - g_min) / (number(general_lowest_eigenvalue) + shift);
  }

  /// The stored inverse of K + shift M.
  class Preconditioner {
   public:
    Preconditioner(const GeneralCells& cells, Real g_min, Real g_max)
        : cells_(cells), contraction_(cells.contraction(g_min, g_max)) {}

    Real shift() const { return cells_.number(general_shift); }
    Real contraction() const { return contraction_; }
    const double* to_points() const { return cells_.tables_.modes_to_points; }
    const double* from_points() const { return cells_.tables_.modes_from_points; }
    template <System>
    void enter_basis(Pair* /*values*/) const {}
    void leave_basis(Pair* /*values*/) const {}

    template <typename Load, typename Store>
    EDGEWAVE_INLINE void apply(const Load& load, const Store& store) const {
      Pair input[size - 1];
      Pair output[size - 1];
      for (int i = 1; i < size; ++i) input[i - 1] = load(i);
      multiply_symmetric(cells_.geometry_ + layout.inverse_stiffness, size - 1, input, output);
      for (int i = 1; i < size; ++i) store(i, output[i - 1]);
    }

   private:
    const GeneralCells& cells_;
    Real contraction_;
  };

 private:
  static constexpr GeneralLayout layout = general_layout(dim, n, 0);
  static constexpr Inverses stored = stored_inverses(size);

  void multiply_by_stored_inverse_mass(Pair* load) const {
    Pair result[size];
    multiply_symmetric(geometry_ + layout.inverse_mass, v_modes_, load, result);
    for (int mode = 0; mode < v_modes_; ++mode) load[mode] = result[mode];
  }

  const KernelData& data_;
  const Tables& tables_;
  int v_modes_;
  const Real* numbers_;
  Real* geometry_;
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
