#pragma once

#include <edgewave/adapt/indicator.h>

namespace edgewave {

/// The level that each own cell needs for itself: one above its own if it misses the threshold, its own if
/// its parent would, else one below. `coarseness` may be empty.
std::vector<int> needed_levels(const LocalMesh& mesh, const Indicators& indicators, double threshold,
                               const std::vector<double>& coarseness, int max_level);

/// Raises each cell's level to the highest that any cell within `distance` needs. Collective.
void widen(const LocalMesh& mesh, double distance, std::vector<int>& levels);

}  // namespace edgewave
