#pragma once

#include "edg/engine.h"
#include "edg/simd/boundary_faces.h"
#include "edg/simd/mortars.h"
#include "edg/simd/trace_conversion.h"

namespace edgewave::simd {

/// Holds the traces of v and du/dn, which are all that cells tell one another.
///
/// Each face of each cell has one slot. In a stage, a cell reads its neighbour's trace from a slot and then
/// writes its own new trace into that same slot, so the two slots of a face trade roles after every stage.
/// No slot is touched by two cells in one stage, and a single copy of the traces is enough.
///
/// Where the neighbour is not a conforming cell on this rank, the cell always uses its home slot, and what it
/// wrote there is replaced between stages: by the other rank's trace, or on a boundary or a hanging face by
/// the flux itself.
///
/// Boxes read and write Legendre coefficients. Unless the mesh is Cartesian, all else works on point values,
/// so a box's traces are converted between stages on each face that does not simply meet another box.
///
/// A general cell also keeps a copy of its own du/dn, which is dearer to find again than to fetch.
class TraceStore {
 public:
  TraceStore(const Problem& problem, const Space& space, const Kernels& kernels, const Tables& tables);

  FaceData faces();
  void flip() { phase_ = 1 - phase_; }

  bool waits_for_other_ranks(std::size_t batch) const { return waits_[batch]; }

  /// Makes ready every slot that needs nothing from other ranks; finish() does the rest.
  void start(double time, StageReport& report);
  void finish(StageReport& report);

 private:
  void link_faces(const Space& space, const Flux& flux);
  void list_conversions(const Space& space);

  const Kernels& kernels_;
  const Tables& tables_;
  int slot_size_;
  TraceExchange exchange_;
  BoundaryFaces boundary_;
  MortarBatches own_mortars_;
  MortarBatches shared_mortars_;
  TraceConversion own_conversion_;
  TraceConversion waiting_conversion_;  ///< of the batches that wait for other ranks
  AlignedArray traces_;
  AlignedArray own_slopes_;
  std::array<std::vector<std::uint32_t>, 2> slots_;
  std::vector<std::uint8_t> orientations_;
  std::vector<std::uint32_t> weight_index_;
  AlignedArray weights_;
  std::vector<bool> waits_;
  int phase_ = 0;
};

}  // namespace edgewave::simd
