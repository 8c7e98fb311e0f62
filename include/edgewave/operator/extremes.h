#pragma once

#include <edgewave/base/types.h>

namespace edgewave {

/// Past this coarseness a cell's system is halfway to singular.
constexpr double coarseness_limit = pi * pi / 2;

/// Where |g| stays below this on a cell, it counts as vanishing: its mean would underflow.
constexpr double vanishing_g = 1e-280;

/// The largest values at any Gauss point.
struct Extremes {
  double abs_g = 0;
  double r = 0;           ///< |u|^2
  double coarseness = 0;  ///< -g h^2, with h the cell's longest edge
};

}  // namespace edgewave
