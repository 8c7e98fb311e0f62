#pragma once

// The Laplacian of a general cell, on values at the Gauss points.

#include "edg/simd/sweeps.h"
#include "edg/simd/symmetric_matrix.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// A derivative between values at symmetric points swaps a line's even and odd parts, so half of the matrix
/// does. A row holds the factors of the even part from the left, and those of the odd part from the right.
template <Write write = Write::assign>
struct Differentiate {
  template <int n, int stride, typename Entry, typename T>
  static EDGEWAVE_INLINE void apply(const Entry* __restrict matrix, const T* input, T* output) {
    T even[(n + 1) / 2];
    T odd[n / 2];
    EDGEWAVE_UNROLL
    for (int j = 0; j < n / 2; ++j) {
      even[j] = input[j * stride] + input[(n - 1 - j) * stride];
      odd[j] = input[j * stride] - input[(n - 1 - j) * stride];
    }
    if constexpr (n % 2 == 1) even[n / 2] = input[n / 2 * stride];
    EDGEWAVE_UNROLL
    for (int i = 0; i < (n + 1) / 2; ++i) {
      T of_odd = matrix[i * n + n - 1] * odd[0];
      EDGEWAVE_UNROLL
      for (int j = 1; j < n / 2; ++j) of_odd += matrix[i * n + n - 1 - j] * odd[j];
      if (i == n / 2) return put<write>(output[i * stride], of_odd);
      T of_even = matrix[i * n] * even[0];
      EDGEWAVE_UNROLL
      for (int j = 1; j < (n + 1) / 2; ++j) of_even += matrix[i * n + j] * even[j];
      put<write>(output[i * stride], of_odd + of_even);
      put<write>(output[(n - 1 - i) * stride], of_odd - of_even);
    }
  }
};

/// Adds to `force` the values whose integrals against each phi are -(grad u, grad phi). The metric is that
/// of a GeneralLayout, in the precision of T.
template <int dim, int n, typename Number, typename T>
EDGEWAVE_NOINLINE void add_laplacian(const Tables& tables, const Number* metric, const T* __restrict u,
                                     T* __restrict force) {
  // Rounded once, and not for every line.
  constexpr int n_entries = (n + 1) / 2 * n;
  std::conditional_t<std::is_same_v<T, Pair>, double, float> derivative[n_entries],
      weak_derivative[n_entries];
  for (int i = 0; i < n_entries; ++i) {
    derivative[i] = tables.derivative[i];
    weak_derivative[i] = tables.weak_derivative[i];
  }
  const auto sweep_across = [](auto operation, auto other, const auto* matrix, const T* input,
                               T* output) EDGEWAVE_INLINE_LAMBDA {
    constexpr int axis = decltype(other)::value + 1;
    for_lines<dim, n, axis>([&](int first, int) EDGEWAVE_INLINE_LAMBDA {
      operation.template apply<n, power(n, axis)>(matrix, input + first, output + first);
    });
  };

  // The derivatives along the first axis stay in registers.
  T across[dim > 1 ? dim - 1 : 1][power(n, dim)];
  for_each_constant<dim - 1>([&](auto other) EDGEWAVE_INLINE_LAMBDA {
    sweep_across(Differentiate<>(), other, derivative, u, across[other]);
  });
  for_lines<dim, n, 0>([&](int first, int) EDGEWAVE_INLINE_LAMBDA {
    T along[n];
    Differentiate<>::apply<n, 1>(derivative, u + first, along);
    EDGEWAVE_UNROLL
    for (int k = 0; k < n; ++k) {
      const auto component = [&](int axis) EDGEWAVE_INLINE_LAMBDA -> T& {
        return axis == 0 ? along[k] : across[axis - 1][first + k];
      };
      const Number* entries = metric + (first + k) * triangle(dim);
      T flux[dim];
      EDGEWAVE_UNROLL
      for (int i = 0; i < dim; ++i) {
        flux[i] = entries[triangle(i)] * along[k];
        EDGEWAVE_UNROLL
        for (int j = 1; j < dim; ++j) flux[i] += entries[symmetric_index(i, j)] * component(j);
      }
      EDGEWAVE_UNROLL
      for (int i = 0; i < dim; ++i) component(i) = flux[i];
    }
    Differentiate<Write::subtract>::apply<n, 1>(weak_derivative, along, force + first);
  });
  for_each_constant<dim - 1>([&](auto other) EDGEWAVE_INLINE_LAMBDA {
    sweep_across(Differentiate<Write::subtract>(), other, weak_derivative, across[other], force);
  });
}

}  // namespace edgewave::simd::EDGEWAVE_ISA
