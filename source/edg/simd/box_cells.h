#pragma once

#include "edg/simd/sweeps.h"
#include "edg/simd/trace_access.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// A batch of boxes. Integrals are divided by the volume, which makes the mass matrix the identity, and
/// traces are Legendre coefficients on the face, so that only the nonlinear terms visit Gauss points.
/// GeneralCells has the same interface, but with add_face_force() and project() in place of strong_form().
/// In both, v is padded with zeros to the modes of u.
template <int dim_, int n_>
class BoxCells {
 public:
  static constexpr int dim = dim_;
  static constexpr int n = n_;
  static constexpr int size = power(n, dim);
  static constexpr int face_points = size / n;
  static constexpr bool has_constant_jacobian = true;
  using Faces = BatchFaces<dim, face_points>;

  BoxCells(const KernelData& data, std::size_t batch)
      : tables_(*data.tables),
        numbers_(as<Real>(data.cell_numbers) + batch * n_cell_numbers(dim)),
        v_extent_(data.v_extent) {}

  Real number(CellNumber which) const { return numbers_[which]; }
  /// What the integrals were divided by.
  Real scale() const { return numbers_[box_volume]; }

  template <typename T>
  T times_jacobian(int /*point*/, const T& value) const {
    return value;
  }

  /// result = (force, phi) - (grad u, grad phi). `force` holds the Jacobian already.
  EDGEWAVE_NOINLINE void weak_form(const Pair* u, const Pair* /*u_at_points*/, Pair* force,
                                   Pair* result) const {
    transform<FromPoints, dim, n>(tables_.modes_from_points, force, result);
    const Entries stiffness = tables_.stiffness;
    for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
      constexpr int stride = power(n, axis);
      const Real factor = inverse_width(axis) * inverse_width(axis);
      for_lines<dim, n, axis>([&](int first, int) EDGEWAVE_INLINE_LAMBDA {
        EDGEWAVE_UNROLL
        for (int k = 1; k < n; ++k)
          result[first + k * stride] -= factor * like_parity_row<n, stride>(stiffness, k, u + first);
      });
    });
  }

  /// (grad u, grad u)
  EDGEWAVE_NOINLINE Real gradient_squares(const Pair* u, const Pair* /*u_at_points*/) const {
    Real total{};
    for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
      constexpr int stride = power(n, axis);
      DotSum sum;
      for_lines<dim, n, axis>([&](int first, int) EDGEWAVE_INLINE_LAMBDA {
        EDGEWAVE_UNROLL
        for (int k = 1; k < n; ++k)
          sum.add(u[first + k * stride], like_parity_row<n, stride>(tables_.stiffness, k, u + first));
      });
      total += inverse_width(axis) * inverse_width(axis) * sum.value();
    });
    return total;
  }

  /// Sets u_load to <d phi/dn, v* - v> and v_load to <d*, psi>, for the state whose traces were written last.
  EDGEWAVE_NOINLINE void face_terms(const Faces& faces, const Pair* u, const Pair* v, Pair* __restrict u_load,
                                    Pair* __restrict v_load) const {
    for (int mode = 0; mode < size; ++mode) v_load[mode] = Pair{};
    Jumps jumps;
    visit_faces<false>(faces, u, v, jumps, v_load, [](int) {});
    lift(jumps, tables_.end_slope, u_load);
  }

  /// A shorter way for the forward kernels. It sets u_load, in the Preconditioner's basis, and adds
  /// <d*, psi> - (grad u, grad psi) to v_load. Meanwhile it fetches what is upcoming.
  template <typename Upcoming>
  EDGEWAVE_NOINLINE Real strong_form(const Faces& faces, const Pair* u, const Pair* v,
                                     Pair* __restrict u_load, Pair* __restrict v_load,
                                     const Upcoming& upcoming) const {
    Jumps jumps;
    const Real flux_power = visit_faces<true>(
        faces, u, v, jumps, v_load,
        [upcoming](int line) EDGEWAVE_INLINE_LAMBDA { upcoming.template fetch<dim * face_points>(line); });
    double end_slope[n];
    Rotate::apply<n, 1>(tables_.modes_to_eigen, tables_.end_slope, end_slope);
    if constexpr (n > 3 && dim > 1)
      for (auto& axis : jumps)
        for (Pair* face : axis)
          transform_each<Rotate, dim - 1, n, 2>(tables_.modes_to_eigen, as<Real>(face), as<Real>(face));
    lift(jumps, end_slope, u_load);
    return flux_power;
  }

  EDGEWAVE_NOINLINE void write_traces(const Faces& faces, const Pair* u, const Pair* v) const {
    for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
      constexpr int stride = power(n, axis);
      const LineWeights slope(tables_.end_slope, inverse_width(axis));
      const typename Faces::Unturned own[2] = {faces.unturned(2 * axis), faces.unturned(2 * axis + 1)};
      for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
        const Ends values =
            carries_v<dim, n>(line, v_extent_) ? at_ends<n, stride, 0>(tables_.end_value, v + first) : Ends{};
        const Ends slopes = at_ends<n, stride, 2>(slope.of_mode, u + first);
        EDGEWAVE_UNROLL
        for (int side = 0; side < 2; ++side) own[side].store(line, {values.side[side], slopes.side[side]});
      });
    });
  }

  /// In place, on the modes of v without padding.
  void apply_inverse_mass(Pair* /*load*/) const {}

  /// Inverts K + shift M exactly, in the basis of K's eigenvectors. The shift is the middle of g's range.
  class Preconditioner {
   public:
    EDGEWAVE_INLINE Preconditioner(const BoxCells& cells, Real g_min, Real g_max)
        : tables_(cells.tables_), shift_(0.5 * (g_min + g_max)) {
      // In this unit no product below can overflow, whatever the size of the cells.
      const Real unit = cells.number(cell_longest_edge_squared);
      inverse_[0] = unit * shift_;
      for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
        constexpr int stride = power(n, axis);
        const Real factor = unit * cells.inverse_width(axis) * cells.inverse_width(axis);
        for (int k = 1; k < n; ++k)
          for (int i = 0; i < stride; ++i)
            inverse_[k * stride + i] = inverse_[i] + tables_.eigenvalues[k] * factor;
      });
      // A division takes as long as ten products, so three numbers share one.
      constexpr int first_triple = 1 + (size - 1) % 3;
      Real largest{};
      for (int i = 1; i < first_triple; ++i) {
        inverse_[i] = unit / inverse_[i];
        largest = max(largest, abs(inverse_[i]));
      }
      for (Real* triple = inverse_ + first_triple; triple != inverse_ + size; triple += 3) {
        const Real product = triple[0] * triple[1];
        const Real of_all = unit / (product * triple[2]);
        const Real of_two = triple[2] * of_all;
        const Real first = triple[0];
        triple[0] = triple[1] * of_two;
        triple[1] = first * of_two;
        triple[2] = product * of_all;
        largest = max(largest, max(abs(triple[0]), max(abs(triple[1]), abs(triple[2]))));
      }
      contraction_ = (g_max - shift_) * largest;
    }

    Real shift() const { return shift_; }
    /// A bound on the factor by which an iteration reduces the error.
    Real contraction() const { return contraction_; }

    const double* to_points() const { return tables_.eigen_to_points; }
    const double* from_points() const { return tables_.eigen_from_points; }

    /// Up to degree 2, the Legendre modes are the eigenvectors. The load of the forward system is made in
    /// this basis, by strong_form().
    template <System system>
    void enter_basis([[maybe_unused]] Pair* values) const {
      if constexpr (n > 3 && system == System::transposed)
        transform<Rotate, dim, n>(tables_.modes_to_eigen, values, values);
    }
    void leave_basis(Pair* values) const {
      if constexpr (n > 3) transform<Rotate, dim, n>(tables_.modes_from_eigen, values, values);
    }

    /// Calls store(i, result) for each non-constant mode i of the inverse applied to load(i).
    template <typename Load, typename Store>
    EDGEWAVE_INLINE void apply(const Load& load, const Store& store) const {
      for (int i = 1; i < size; ++i) store(i, inverse_[i] * load(i));
    }

   private:
    const Tables& tables_;
    Real shift_;
    Real contraction_;
    Real inverse_[size];
  };

 private:
  /// A number for each mode along a line, with the cells' widths in it.
  struct LineWeights {
    Real of_mode[n];
    EDGEWAVE_INLINE LineWeights(const double* numbers, Real factor) {
      EDGEWAVE_UNROLL
      for (int k = 0; k < n; ++k) of_mode[k] = numbers[k] * factor;
    }
  };

  /// For each axis, the sum and the difference of v* - v on its two faces, over the squared width.
  using Jumps = Pair[dim][2][face_points];

  /// Sets u_load to <d phi/dn, v* - v>.
  static EDGEWAVE_INLINE void lift(const Jumps& jumps, Entries end_slope, Pair* __restrict u_load) {
    for (int z = 0; z < (dim > 2 ? n : 1); ++z)
      for (int y = 0; y < (dim > 1 ? n : 1); ++y) {
        const int line = z * n + y;
        EDGEWAVE_UNROLL
        for (int x = 0; x < n; ++x) {
          Pair term = x == 0 ? Pair{} : end_slope[x] * jumps[0][x % 2][line];
          if constexpr (dim > 1) term += end_slope[y] * jumps[1][y % 2][z * n + x];
          if constexpr (dim > 2) term += end_slope[z] * jumps[2][z % 2][y * n + x];
          u_load[line * n + x] = term;
        }
      }
  }

  /// Finds the jumps, adds <d*, psi> to v_load, and returns the flux's power. The strong form includes the
  /// stiffness: that and <d, psi> add up to (Laplace u, psi), which couples far fewer modes.
  template <bool is_strong, typename Work>
  EDGEWAVE_INLINE Real visit_faces(const Faces& faces, const Pair* u, const Pair* v, Jumps& jumps,
                                   Pair* __restrict v_load, const Work& between_lines) const {
    const Entries end_value = tables_.end_value;
    const Entries end_slope = tables_.end_slope;
    Real power_sum{};
    for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
      constexpr int stride = power(n, axis);
      const typename Faces::Unturned outside[2] = {faces.unturned(2 * axis), faces.unturned(2 * axis + 1)};
      const FluxWeights<Real>* weights[2] = {&faces.weights(2 * axis), &faces.weights(2 * axis + 1)};
      const Real per_width = inverse_width(axis);
      const LineWeights slope(end_slope, per_width);
      const LineWeights v_test(end_value, per_width);
      const Real per_square = per_width * per_width;
      // Mode k's part in the second derivative of mode m. It is zero for all other m.
      Real curvature[n][n];
      EDGEWAVE_UNROLL
      for (int k = 0; k < n; ++k) {
        EDGEWAVE_UNROLL
        for (int m = k + 2; m < n; m += 2)
          curvature[k][m] = 2 * (end_value[k] * end_slope[m] - end_value[m] * end_slope[k]) * per_square;
      }
      DotSum products;
      for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
        between_lines(axis * face_points + line);
        const Ends values =
            carries_v<dim, n>(line, v_extent_) ? at_ends<n, stride, 0>(end_value, v + first) : Ends{};
        const Ends slopes = at_ends<n, stride, 2>(slope.of_mode, u + first);
        Trace<Pair> terms[2];
        EDGEWAVE_UNROLL
        for (int side = 0; side < 2; ++side) {
          terms[side] = flux_correction({values.side[side], slopes.side[side]}, outside[side].load(line),
                                        *weights[side]);
          products.add(terms[side].v, terms[side].d);
          if constexpr (!is_strong) terms[side].d += slopes.side[side];
        }
        jumps[axis][0][line] = per_square * (terms[1].v + terms[0].v);
        jumps[axis][1][line] = per_square * (terms[1].v - terms[0].v);
        if (!carries_v<dim, n>(line, v_extent_)) return;
        const Pair d_parts[2] = {terms[1].d + terms[0].d, terms[1].d - terms[0].d};
        EDGEWAVE_UNROLL
        for (int k = 0; k < n; ++k) {
          Pair sum = v_load[first + k * stride] + v_test.of_mode[k] * d_parts[k % 2];
          EDGEWAVE_UNROLL
          for (int m = k + 2; is_strong && m < n; m += 2) sum += curvature[k][m] * u[first + m * stride];
          v_load[first + k * stride] = sum;
        }
      });
      power_sum += per_width * products.value();
    });
    return -2 * power_sum;
  }

  Real inverse_width(int axis) const { return numbers_[box_inverse_width + axis]; }

  const Tables& tables_;
  const Real* numbers_;
  int v_extent_;
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
