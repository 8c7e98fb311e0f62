#pragma once

// Plain arrays that the SIMD kernels work on. "Lanes" marks an array with one entry a lane innermost.

#include <cstddef>
#include <cstdint>

#include "edg/reports.h"
#include "edg/split_update.h"
#include "expression/nonlinearity.h"
#include "parameters/coefficients.h"
#include "parameters/discretization.h"

namespace edgewave {
class DampingModes;
}

namespace edgewave::simd {

constexpr int max_n = max_degree + 1;
constexpr int max_points = power(max_n, 3);

/// Operators along one axis, each n x n by rows with n = q + 1. Those "from points" hold the weights.
struct Tables {
  double modes_to_points[max_n * max_n];
  double modes_from_points[max_n * max_n];
  double slopes_to_points[max_n * max_n];
  double slopes_from_points[max_n * max_n];
  double eigen_to_points[max_n * max_n];
  double eigen_from_points[max_n * max_n];
  double modes_to_eigen[max_n * max_n];
  double modes_from_eigen[max_n * max_n];
  double stiffness[max_n * max_n];
  double derivative[max_n * max_n];       ///< between values at the Gauss points, folded for Differentiate
  double weak_derivative[max_n * max_n];  ///< its adjoint under the weights
  double to_half[2][max_n * max_n];       ///< a trace on each half of a face
  double from_half[2][max_n * max_n];     ///< the transposes
  double eigenvalues[max_n];
  double end_value[max_n];  ///< of each mode at 1; its parity gives that at 0
  double end_slope[max_n];
  /// At the points, the polynomial whose integral against any other gives that one's value at 1.
  double end_lift[max_n];

  double cell_weights[max_points];
  double face_weights[max_n * max_n];
  std::uint16_t v_mode[max_points];           ///< each mode of v among those of u
  std::uint8_t face_point[8][max_n * max_n];  ///< by orientation, the neighbour's number of a point
};

/// Lanes, for each batch.
enum CellNumber {
  cell_active,  ///< 0 in a spare lane, else 1
  cell_longest_edge_squared,
  box_volume,
  box_inverse_width,  ///< one for each axis
  general_lowest_eigenvalue = box_volume,
  general_shift,  ///< the part of g that the stored inverse holds
};

constexpr int n_cell_numbers(int dim) {
  return box_inverse_width + dim;
}
constexpr int triangle(int size) {
  return size * (size + 1) / 2;
}

/// What a general cell keeps of its inverse matrices. They grow with the square of its points, and soon take
/// more memory than all else, and more time to fetch than iterations take.
enum class Inverses { both, stiffness_in_single_precision, none };

constexpr Inverses stored_inverses(int points) {
  return points < 64    ? Inverses::both
         : points < 100 ? Inverses::stiffness_in_single_precision
                        : Inverses::none;
}

/// Where a batch of general cells keeps its geometry, counted in whole registers.
struct GeneralLayout {
  int determinant;        ///< [point]
  int metric;             ///< [point][lower triangle]: det J^-1 J^-T
  int faces;              ///< [face][point]: d/dn by the outward axis and each tangent; the surface element
  int inverse_stiffness;  ///< lower triangle, without the constant mode
  int inverse_mass;       ///< lower triangle
  int size;
};

constexpr GeneralLayout general_layout(int dim, int n, int v_modes) {
  const int points = power(n, dim);
  GeneralLayout layout{};
  layout.metric = points;
  layout.faces = layout.metric + points * triangle(dim);
  layout.inverse_stiffness = layout.faces + 2 * dim * (points / n) * (dim + 1);
  const Inverses stored = stored_inverses(points);
  const int entries = stored == Inverses::none ? 0 : triangle(points - 1);
  layout.inverse_mass = layout.inverse_stiffness + (stored == Inverses::both ? entries : (entries + 1) / 2);
  layout.size = layout.inverse_mass + (stored == Inverses::both ? triangle(v_modes) : 0);
  return layout;
}

/// A PointField as a kernel reads it.
struct FieldView {
  const double* values = nullptr;  ///< lanes; null if constant
  double constant = 0;
  bool is_zero = true;
};

/// Traces live in slots, one for each face of each cell; TraceStore explains their use.
struct FaceData {
  double* traces = nullptr;
  const std::uint32_t* slots = nullptr;         ///< [batch][face], lanes
  const std::uint8_t* orientations = nullptr;   ///< [batch][face], lanes; null if all are 0
  const std::uint32_t* weight_index = nullptr;  ///< [batch][face]
  const double* weights = nullptr;              ///< FluxWeights of lanes
  double* own_slopes = nullptr;                 ///< [general batch][face][point][real, imaginary], lanes
};

/// Hanging faces, one a lane. "Part" counts the fine faces.
struct MortarData {
  double* traces = nullptr;
  const std::uint32_t* slots = nullptr;        ///< [batch][coarse, then each part], lanes
  const std::uint8_t* orientations = nullptr;  ///< [batch][part], lanes
  /// [batch]: for each part its FluxWeights and its JxW; then the coarse JxW; then 1 where the coarse cell
  /// is this rank's. Lanes.
  const double* numbers = nullptr;
};

constexpr int n_mortar_numbers(int parts, int face_points) {
  return parts * (4 + face_points) + face_points + 1;
}

/// Traces that change between the Legendre coefficients of boxes and the point values of all else.
struct ConversionData {
  double* traces = nullptr;
  const std::uint32_t* slots = nullptr;        ///< lanes
  const std::uint8_t* orientations = nullptr;  ///< lanes; null on the way to the points
};

enum class System { forward, transposed };

class DenseCellSolver;

/// The equation and the mesh, as every kernel reads them.
struct KernelData : Coefficients<FieldView> {
  const Tables* tables = nullptr;
  int v_modes = 0;
  int v_extent = 0;  ///< along one axis
  double epsilon = 1;
  double alpha = 0;
  CellMean cell_mean = CellMean::weighted;
  const Nonlinearity* nonlinearity = nullptr;
  bool f_is_identity = false;

  FieldView offset[2];
  FieldView source[2];
  const double* cell_numbers = nullptr;
  double* geometry = nullptr;  ///< of the batches behind the boxes
  std::size_t n_box_batches = 0;
  double least_tolerance = 0;  ///< see Engine::allow_error()
  const DenseCellSolver* dense_solver = nullptr;
};

/// Solves one cell's system by LU, for the cells that resist iteration. Its rows for the non-constant modes
/// are divided by `row_scale`. Takes g at the Gauss points, and real and imaginary parts in turn.
void solve_densely(const DenseCellSolver& solver, std::size_t batch, int lane, System system,
                   double row_scale, const double* g, double* coefficients);

/// A Stage as plain pointers.
struct StageData {
  const double* input = nullptr;
  double* output = nullptr;
  const double* base = nullptr;
  const double* second = nullptr;
  double* sum = nullptr;
  double factor = 1;
  double weights[3] = {};
};

/// A SplitStage as plain pointers.
struct SplitData {
  const double* input = nullptr;
  double* output = nullptr;
  const double* base = nullptr;
  double* earlier[2] = {};
  SplitUpdate update;
  const double* const* damping_modes = nullptr;  ///< DampingModes::batches()
  const DampingModes* moving_damping = nullptr;  ///< takes their place if sigma holds t
};

/// DampingModes::solve() for each cell of a batch. Takes real and imaginary parts in turn.
void solve_with_damping(const DampingModes& damping, std::size_t batch, double inertia, double factor,
                        double* modes);

/// The batches that one call of a kernel works on.
struct Batches {
  const std::uint32_t* numbers = nullptr;
  std::size_t count = 0;
  bool are_boxes = false;
};

/// A table of kernels for each kind of cell.
template <typename Table>
struct ForEachKind {
  Table boxes;
  Table general;

  const Table& operator[](Batches batches) const { return batches.are_boxes ? boxes : general; }
};

/// The kernels for one dimension, degree, kind of cell and instruction set.
struct Kernels {
  void (*stage)(const KernelData&, const FaceData&, const StageData&, Batches, StageReport&);
  void (*split_stage)(const KernelData&, const FaceData&, const SplitData&, Batches, StageReport&);
  void (*write_traces)(const KernelData&, const FaceData&, const double* state, Batches);
  void (*measure)(const KernelData&, const double* state, Batches, Totals&);
  void (*invert_matrices)(const KernelData&, Batches);
  /// Replaces the traces on hanging faces by their fluxes, and returns the power that crosses them.
  double (*mortars)(const Tables&, const MortarData&, std::size_t first, std::size_t end);
  void (*convert_traces)(const Tables&, const ConversionData&, std::size_t first, std::size_t end);
};

}  // namespace edgewave::simd
