#pragma once

#include <array>
#include <complex>
#include <cstddef>

namespace edgewave {

using Complex = std::complex<double>;

/// A point or a direction. Coordinates beyond the problem's dimension are zero.
using Position = std::array<double, 3>;

constexpr double pi = 3.14159265358979323846;

constexpr int power(int base, int exponent) {
  return exponent <= 0 ? 1 : base * power(base, exponent - 1);
}

inline double dot(const Position& a, const Position& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

}  // namespace edgewave
