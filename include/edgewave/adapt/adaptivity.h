#pragma once

#include <edgewave/adapt/indicator.h>
#include <edgewave/operator/extremes.h>

namespace edgewave {

struct AdaptationReport {
  bool mesh_changed = false;
  double solution_size = 0;
  /// The largest estimate on a cell of the finest level allowed, relative to the solution's size.
  double worst_indicator = 0;
  /// No wave leaves the refined region within this time.
  double safe_time = 0;
};

/// Keeps a mesh fitted to the solution. All of it is collective.
class Adaptivity {
 public:
  /// `before_change` learns about how many cells the mesh will have, and may throw on all ranks.
  Adaptivity(const Problem& problem, Mesh& mesh, std::function<void(double n_cells)> before_change);

  /// Refines the starting mesh until it resolves the source and the initial data, projected anew on each
  /// level.
  AdaptationReport fit_initial_data();

  /// `largest_size` is that of earlier reports.
  AdaptationReport follow(Solution& solution, const Extremes& extremes, double largest_size);

 private:
  struct Plan {
    std::vector<Mark> marks;
    bool changes_mesh = false;
    bool needs_another_pass = false;
  };
  enum class Coarsening { allowed, forbidden };

  Plan plan(const Solution& solution, const Indicators& indicators, bool has_negative_g,
            Coarsening coarsening, AdaptationReport& report) const;
  AdaptationReport fit(const InitialData& data, double time);

  const Problem& problem_;
  Mesh& mesh_;
  std::function<void(double)> before_change_;
};

}  // namespace edgewave
