#pragma once

#include "edg/simd/kernel_data.h"
#include "edg/simd/sweeps.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// Inverts the mass matrix of v on a batch of general cells, with nothing stored.
///
/// At the Gauss points, the mass matrix of all modes of u is the Jacobian. Dividing by it, and projecting
/// orthogonally onto the degree of v, gives the result. That projection is the limit of the projections along
/// one axis after another, which are cheap. One pass is exact if the Jacobian is a product of factors for
/// each axis, and three are enough on a smooth mesh.
template <int dim, int n>
class MassInverse {
 public:
  MassInverse(const KernelData& data, const Real* jacobian) : data_(data), tables_(*data.tables) {
    for (int point = 0; point < size; ++point) per_jacobian_[point] = 1 / jacobian[point];
  }

  /// In place, on values at the Gauss points.
  EDGEWAVE_NOINLINE void apply(Pair* __restrict values) {
    DotSum squares;
    for (int point = 0; point < size; ++point) {
      values[point] = per_jacobian_[point] * values[point];
      squares.add(values[point], values[point]);
    }

    const double tolerance = data_.least_tolerance > accuracy ? data_.least_tolerance : accuracy;
    const Real allowed = tolerance * tolerance / n * squares.value();
    Real previous{};
    // A lane that is done keeps still, so that its result does not depend on the other lanes.
    Real is_open = broadcast(1);
    for (int pass = 0; pass < max_passes && !all_at_most(is_open, Real{}); ++pass) {
      Real change{};
      for (int mode = data_.v_extent; mode < n; ++mode)
        for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
          change += remove_mode<axis>(mode, pass == 0, is_open, values);
        });
      // Squares, with four times the rate observed.
      const Real error = 16 * change < previous ? 16 * change / previous * change : change;
      is_open = error > allowed ? is_open : Real{};
      previous = change;
    }
  }

 private:
  static constexpr int size = power(n, dim);
  static constexpr double accuracy = 1e-12;
  static constexpr int max_passes = 10000;

  /// Takes one Legendre mode out of each line. Returns the sum of its squared coefficients.
  template <int axis>
  EDGEWAVE_INLINE Real remove_mode(int mode, bool is_first_pass, Real share, Pair* __restrict values) {
    constexpr int stride = power(n, axis);
    const Entries weights = tables_.modes_from_points + mode * n;
    const Entries shape = tables_.modes_to_points + mode;
    Real* per_norm = per_norm_[n - 1 - mode][axis];
    if (is_first_pass)
      for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
        Real norm{};
        EDGEWAVE_UNROLL
        for (int k = 0; k < n; ++k) norm += weights[k] * shape[k * n] * per_jacobian_[first + k * stride];
        per_norm[line] = 1 / norm;
      });
    DotSum squares;
    for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
      const Pair coefficient = alternate_sum<n, 0, stride>(weights, values + first) +
                               alternate_sum<n, 1, stride>(weights, values + first);
      squares.add(coefficient, coefficient);
      const Pair amount = share * per_norm[line] * coefficient;
      EDGEWAVE_UNROLL
      for (int k = 0; k < n; ++k)
        values[first + k * stride] -= shape[k * n] * per_jacobian_[first + k * stride] * amount;
    });
    return squares.value();
  }

  const KernelData& data_;
  const Tables& tables_;
  Real per_jacobian_[size];
  Real per_norm_[2][dim][size / n];  ///< v lacks at most two modes along an axis
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
