#pragma once

#include <edgewave/mesh/mesh.h>

#include "coarse_grid.h"

namespace edgewave::meshing {

/// Collective.
MeshSummary summarize(const CoarseGrid& grid, const LocalMesh& mesh);

}  // namespace edgewave::meshing
