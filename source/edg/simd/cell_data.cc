#include "edg/simd/cell_data.h"

#include <algorithm>
#include <limits>

#include "base/machine.h"
#include "discretization/geometry.h"
#include "edg/face_numbering.h"

namespace edgewave::simd {
namespace {

void store(const Matrix& matrix, double* entries) {
  std::copy(matrix.values.begin(), matrix.values.end(), entries);
}

/// See Differentiate.
Matrix folded(const Matrix& derivative) {
  const int n = derivative.rows;
  Matrix result = derivative;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n / 2; ++j) {
      result(i, j) = (derivative(i, j) + derivative(i, n - 1 - j)) / 2;
      result(i, n - 1 - j) = (derivative(i, j) - derivative(i, n - 1 - j)) / 2;
    }
  return result;
}

/// The middle of the range of the part of g that does not depend on u, where that is positive.
double static_shift(const Problem& problem, const Medium& medium, std::size_t cell, int n_points) {
  double constant_f = 0;
  const double r = 1;
  if (problem.equation.nonlinearity->is_constant()) problem.equation.nonlinearity->values(&r, &constant_f, 1);
  double lowest = std::numeric_limits<double>::max();
  double highest = -lowest;
  for (int point = 0; point < n_points; ++point) {
    const double g = effective_potential(medium.at(medium.potential, cell, point),
                                         medium.at(medium.beta, cell, point), constant_f);
    lowest = std::min(lowest, g);
    highest = std::max(highest, g);
  }
  return std::max(0.0, (lowest + highest) / 2);
}

/// Writes one cell's lane of a GeneralLayout, in the order of the layout.
void write_geometry(std::vector<CellGeometry>& grids, int dimension, std::size_t cell, int lanes,
                    double* entry) {
  const auto append = [&](double value) {
    *entry = value;
    entry += lanes;
  };
  for (CellGeometry& grid : grids) grid.reinit(cell);
  const CellGeometry& inside = grids.back();
  for (std::size_t point = 0; point < inside.size(); ++point) append(inside.determinant(point));
  for (std::size_t point = 0; point < inside.size(); ++point) {
    const InverseJacobian& inverse = inside.inverse_jacobian(point);
    for (int i = 0; i < dimension; ++i)
      for (int j = 0; j <= i; ++j) append(inside.determinant(point) * dot(inverse[i], inverse[j]));
  }
  for (int face = 0; face < 2 * dimension; ++face)
    for (std::size_t point = 0; point < grids[face].size(); ++point) {
      const InverseJacobian& inverse = grids[face].inverse_jacobian(point);
      const Position normal = grids[face].normal(face, point);
      append(std::abs(dot(inverse[face / 2], normal)));
      for (int axis = 0; axis < dimension; ++axis)
        if (axis != face / 2) append(dot(inverse[axis], normal));
      append(grids[face].surface_element(face, point));
    }
}

}  // namespace

std::unique_ptr<Tables> make_tables(const Space& space) {
  const int degree = space.degree();
  const int n = degree + 1;
  const Rule rule = gauss_rule(n);
  const auto [values, slopes] = legendre_table(degree, rule.points);
  const Matrix derivative = lagrange_table(rule.points, rule.points).slopes;
  const AxisStiffness stiffness = axis_stiffness(degree);
  const Matrix eigen_values = values * stiffness.eigenvectors;
  std::vector<double> inverse_weights;
  for (const double weight : rule.weights) inverse_weights.push_back(1 / weight);

  auto tables = std::make_unique<Tables>();
  store(values, tables->modes_to_points);
  store(modes_from_points(degree), tables->modes_from_points);
  store(slopes, tables->slopes_to_points);
  store(slopes.scaled_rows(rule.weights).transposed(), tables->slopes_from_points);
  store(eigen_values, tables->eigen_to_points);
  store(eigen_values.scaled_rows(rule.weights).transposed(), tables->eigen_from_points);
  store(stiffness.eigenvectors.transposed(), tables->modes_to_eigen);
  store(stiffness.eigenvectors, tables->modes_from_eigen);
  store(stiffness.matrix, tables->stiffness);
  store(folded(derivative), tables->derivative);
  store(folded(derivative.scaled_rows(rule.weights).transposed().scaled_rows(inverse_weights)),
        tables->weak_derivative);
  std::copy(stiffness.eigenvalues.begin(), stiffness.eigenvalues.end(), tables->eigenvalues);
  const PolynomialTable end = legendre_table(degree, {1.0});
  store(end.values, tables->end_value);
  store(end.slopes, tables->end_slope);
  store(values * end.values.transposed(), tables->end_lift);

  for (int half = 0; half < 2; ++half) {
    const Matrix matrix = space.mesh().cartesian
                              ? half_interval_matrix(degree, half)
                              : lagrange_table(rule.points, half_of(rule.points, half)).values;
    store(matrix, tables->to_half[half]);
    store(matrix.transposed(), tables->from_half[half]);
  }

  const std::vector<double> cell_weights = TensorRule::cell(space.dimension(), rule).weights();
  const std::vector<double> face_weights = TensorRule::face(space.dimension(), rule, 0).weights();
  std::copy(cell_weights.begin(), cell_weights.end(), tables->cell_weights);
  std::copy(face_weights.begin(), face_weights.end(), tables->face_weights);
  for (int mode = 0; mode < space.v_modes(); ++mode) tables->v_mode[mode] = space.u_mode_of(mode);
  for (int orientation = 0; orientation < 8; ++orientation)
    for (int point = 0; point < n * n; ++point)
      tables->face_point[orientation][point] = neighbor_point(point, orientation, n);
  return tables;
}

AlignedArray make_cell_numbers(const Problem& problem, const Space& space, const Medium& medium) {
  const int lanes = space.lanes();
  const int count = n_cell_numbers(space.dimension());
  AlignedArray numbers(space.n_batches() * count * lanes);
  for (std::size_t batch = 0; batch < space.n_batches(); ++batch)
    for (int lane = 0; lane < lanes; ++lane) {
      const auto number = [&](int which) -> double& {
        return numbers[(batch * count + which) * lanes + lane];
      };
      const std::size_t cell = space.cell_in_lane(batch, lane);
      const CellSize size = cell_size(space.mesh(), cell);
      number(cell_active) = space.is_spare(batch, lane) ? 0 : 1;
      number(cell_longest_edge_squared) = size.longest_edge * size.longest_edge;
      if (batch < space.n_box_batches()) {
        number(box_volume) = 1;
        for (int axis = 0; axis < space.dimension(); ++axis) {
          number(box_volume) *= size.mean_edges[axis];
          number(box_inverse_width + axis) = 1 / size.mean_edges[axis];
        }
      } else {
        // Payne and Weinberger's bound for convex domains.
        number(general_lowest_eigenvalue) = pi * pi / (size.diameter * size.diameter);
        number(general_shift) = static_shift(problem, medium, cell, space.u_modes());
      }
    }
  return numbers;
}

AlignedArray make_geometry(const Space& space) {
  const std::size_t n_boxes = space.n_box_batches();
  if (n_boxes == space.n_batches()) return {};
  const int dimension = space.dimension();
  const int lanes = space.lanes();
  const std::size_t batch_size =
      std::size_t(lanes) * general_layout(dimension, space.degree() + 1, space.v_modes()).size;
  std::vector<CellGeometry> prototypes = face_geometries(space.mesh(), gauss_rule(space.degree() + 1));
  prototypes.emplace_back(space.mesh(), TensorRule::cell(dimension, gauss_rule(space.degree() + 1)));

  AlignedArray geometry((space.n_batches() - n_boxes) * batch_size);
  space.for_cell_blocks([&](std::size_t, std::size_t first, std::size_t end) {
    std::vector<CellGeometry> grids = prototypes;
    for (std::size_t batch = std::max(first / lanes, n_boxes); batch * lanes < end; ++batch)
      for (int lane = 0; lane < lanes; ++lane)
        write_geometry(grids, dimension, space.cell_in_lane(batch, lane), lanes,
                       &geometry[(batch - n_boxes) * batch_size + lane]);
  });
  return geometry;
}

}  // namespace edgewave::simd
