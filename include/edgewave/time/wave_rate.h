#pragma once

#include <edgewave/mesh/mesh.h>
#include <edgewave/space/space.h>

namespace edgewave {

/// The spectral radius of the wave operator alone, without g, alpha and sigma. Collective.
class WaveRate {
 public:
  /// Measures it on the starting mesh, by power iteration.
  WaveRate(const Problem& problem, const Space& starting_space);

  /// On that mesh, or on one that adaptivity made of it.
  double on(const LocalMesh& mesh) const;

 private:
  bool adds_over_axes_;
  double measured_;
  std::optional<double> per_inverse_width_;
};

}  // namespace edgewave
