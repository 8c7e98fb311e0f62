#pragma once

// Sum factorization: small matrices applied along the lines of an n x ... x n tensor. T is Real or Pair.

#include "edg/simd/simd.h"

namespace edgewave::simd::EDGEWAVE_ISA {

using Entries = const double* __restrict;

/// Calls work(first entry, number of the line). The lines are numbered like the points of a face.
template <int dim, int n, int axis, typename Work>
EDGEWAVE_INLINE void for_lines(const Work& work) {
  constexpr int stride = power(n, axis);
  for (int outer = 0; outer < power(n, dim - 1 - axis); ++outer)
    for (int inner = 0; inner < stride; ++inner) work(outer * stride * n + inner, outer * stride + inner);
}

/// False for the lines that hold nothing but v's padding, which in 3D are nearly half of them.
template <int dim, int n>
EDGEWAVE_INLINE bool carries_v(int line, int v_extent) {
  return dim == 1 || (line % n < v_extent && (dim == 2 || line / n < v_extent));
}

/// The sum of weights[k] * line[k * stride] over k = first, first + 2, ...
template <int n, int first, int stride, typename Weight, typename T>
EDGEWAVE_INLINE T alternate_sum(const Weight* __restrict weights, const T* line) {
  if constexpr (first >= n) {
    return T{};
  } else {
    T sum = weights[first] * line[first * stride];
    EDGEWAVE_UNROLL
    for (int k = first + 2; k < n; k += 2) sum += weights[k] * line[k * stride];
    return sum;
  }
}

enum class Write { assign, add, subtract };

template <Write write, typename T>
EDGEWAVE_INLINE void put(T& target, const T& value) {
  target = write == Write::assign ? value : write == Write::add ? target + value : target - value;
}

// Each line operation reads its whole line first, so that it may work in place.

/// Values or first derivatives at the Gauss points. Modes alternate in parity and the points are symmetric,
/// so half of the matrix does. A derivative swaps the parities.
template <int derivatives>
struct Evaluate {
  template <int n, int stride, typename T>
  static EDGEWAVE_INLINE void apply(Entries matrix, const T* input, T* output) {
    T line[n];
    EDGEWAVE_UNROLL
    for (int k = 0; k < n; ++k) line[k] = input[k * stride];
    EDGEWAVE_UNROLL
    for (int i = 0; i < n / 2; ++i) {
      // The constant mode has the value 1.
      T even = derivatives == 0 ? line[0] : matrix[i * n + 1] * line[1];
      EDGEWAVE_UNROLL
      for (int k = derivatives + 2; k < n; k += 2) even += matrix[i * n + k] * line[k];
      const T odd = alternate_sum<n, derivatives + 1, 1>(matrix + i * n, line);
      output[i * stride] = even + odd;
      output[(n - 1 - i) * stride] = even - odd;
    }
    if constexpr (n % 2 == 1)
      output[n / 2 * stride] = alternate_sum<n, derivatives, 1>(matrix + n / 2 * n, line);
  }
};
using ToPoints = Evaluate<0>;
using SlopesToPoints = Evaluate<1>;

/// The transpose of Evaluate, with the same saving: integrals against the modes or their derivatives.
template <int derivatives, Write write>
struct Integrate {
  template <int n, int stride, typename T>
  static EDGEWAVE_INLINE void apply(Entries matrix, const T* input, T* output) {
    T folded[2][(n + 1) / 2];
    EDGEWAVE_UNROLL
    for (int i = 0; i < n / 2; ++i) {
      folded[0][i] = input[i * stride] + input[(n - 1 - i) * stride];
      folded[1][i] = input[i * stride] - input[(n - 1 - i) * stride];
    }
    if constexpr (n % 2 == 1) folded[0][n / 2] = input[n / 2 * stride];
    EDGEWAVE_UNROLL
    for (int k = derivatives; k < n; ++k) {
      const int parity = (k + derivatives) % 2;
      T sum = matrix[k * n] * folded[parity][0];
      EDGEWAVE_UNROLL
      for (int i = 1; i < (n + 1 - parity) / 2; ++i) sum += matrix[k * n + i] * folded[parity][i];
      put<write>(output[k * stride], sum);
    }
    if constexpr (derivatives == 1 && write == Write::assign) output[0] = T{};
  }
};
using FromPoints = Integrate<0, Write::assign>;
template <Write write = Write::assign>
using SlopesFromPoints = Integrate<1, write>;

/// Row k > 0 of a matrix that couples only non-constant modes of like parity.
template <int n, int stride, typename T>
EDGEWAVE_INLINE T like_parity_row(Entries matrix, int k, const T* line) {
  return k % 2 == 1 ? alternate_sum<n, 1, stride>(matrix + k * n, line)
                    : alternate_sum<n, 2, stride>(matrix + k * n, line);
}

/// Between Legendre modes and the eigenvectors of the stiffness matrix. The constant is one of those, and so
/// is the only other even mode at degree 3.
struct Rotate {
  template <int n, int stride, typename T>
  static EDGEWAVE_INLINE void apply(Entries matrix, const T* input, T* output) {
    T line[n];
    EDGEWAVE_UNROLL
    for (int k = 0; k < n; ++k) line[k] = input[k * stride];
    EDGEWAVE_UNROLL
    for (int k = 0; k < n; ++k)
      output[k * stride] = k == 0 || (n == 4 && k == 2) ? line[k] : like_parity_row<n, 1>(matrix, k, line);
  }
};

/// A full matrix, with no symmetry to use.
template <Write write = Write::assign>
struct Dense {
  template <int n, int stride, typename T>
  static EDGEWAVE_INLINE void apply(Entries matrix, const T* input, T* output) {
    T line[n];
    EDGEWAVE_UNROLL
    for (int k = 0; k < n; ++k) line[k] = input[k * stride];
    EDGEWAVE_UNROLL_SMALL
    for (int i = 0; i < n; ++i) {
      T sum = matrix[i * n] * line[0];
      EDGEWAVE_UNROLL
      for (int k = 1; k < n; ++k) sum += matrix[i * n + k] * line[k];
      put<write>(output[i * stride], sum);
    }
  }
};

template <typename Operation, int dim, int n, int axis, typename T>
EDGEWAVE_INLINE void sweep(Entries matrix, const T* input, T* output) {
  for_lines<dim, n, axis>([&](int first, int) EDGEWAVE_INLINE_LAMBDA {
    Operation::template apply<n, power(n, axis)>(matrix, input + first, output + first);
  });
}

/// Along both axes of a plane, which stays in registers meanwhile.
template <typename Operation, int n, int stride, typename T>
EDGEWAVE_INLINE void sweep_plane(Entries matrix, const T* input, T* output) {
  T plane[n * n];
  EDGEWAVE_UNROLL
  for (int j = 0; j < n; ++j) {
    EDGEWAVE_UNROLL
    for (int i = 0; i < n; ++i) plane[j * n + i] = input[(j * n + i) * stride];
    Operation::template apply<n, 1>(matrix, plane + j * n, plane + j * n);
  }
  EDGEWAVE_UNROLL
  for (int i = 0; i < n; ++i) {
    Operation::template apply<n, n>(matrix, plane + i, plane + i);
    EDGEWAVE_UNROLL
    for (int j = 0; j < n; ++j) output[(j * n + i) * stride] = plane[j * n + i];
  }
}

/// For tensors whose entries take turns in memory, `width` of them.
template <typename Operation, int dim, int n, int width, typename T>
EDGEWAVE_INLINE void transform_each(Entries matrix, const T* input, T* output) {
  // The compiler cannot tell that the output leaves the matrix alone, and would load it for every line.
  double entries[n * n];
  EDGEWAVE_UNROLL_MATRIX
  for (int i = 0; i < n * n; ++i) entries[i] = matrix[i];
  constexpr int axes_at_once = dim > 1 && n <= 4 ? 2 : 0;
  if constexpr (axes_at_once > 0)
    for (int first = 0; first < width * power(n, dim); first += width * n * n)
      for (int i = first; i < first + width; ++i)
        sweep_plane<Operation, n, width>(entries, input + i, output + i);
  for_each_constant<dim - axes_at_once>([&](auto count) EDGEWAVE_INLINE_LAMBDA {
    constexpr int axis = axes_at_once + count;
    for_lines<dim, n, axis>([&](int first, int) EDGEWAVE_INLINE_LAMBDA {
      for (int i = width * first; i < width * (first + 1); ++i)
        Operation::template apply<n, width * power(n, axis)>(entries, (axis == 0 ? input : output) + i,
                                                             output + i);
    });
  });
}

/// The same operation along every axis. The output may be the input.
template <typename Operation, int dim, int n, typename T>
EDGEWAVE_NOINLINE void transform(Entries matrix, const T* input, T* output) {
  // One part at a time leaves registers for the matrix.
  if constexpr (std::is_same_v<T, Pair>)
    transform_each<Operation, dim, n, 2>(matrix, as<Real>(input), as<Real>(output));
  else
    transform_each<Operation, dim, n, 1>(matrix, input, output);
}

/// A line's value or outward slope at its two ends.
struct Ends {
  Pair side[2];
};

/// `first_even` is 0 for values, in which the constant has the weight 1, and 2 for slopes.
template <int n, int stride, int first_even, typename Weight>
EDGEWAVE_INLINE Ends at_ends(const Weight* __restrict weights, const Pair* line) {
  const Pair odd = alternate_sum<n, 1, stride>(weights, line);
  if constexpr (first_even >= n) {
    return {{-odd, odd}};
  } else {
    Pair even = first_even == 0 ? line[0] : weights[first_even] * line[first_even * stride];
    EDGEWAVE_UNROLL
    for (int k = first_even + 2; k < n; k += 2) even += weights[k] * line[k * stride];
    return {{even - odd, even + odd}};
  }
}

}  // namespace edgewave::simd::EDGEWAVE_ISA
