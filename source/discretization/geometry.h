#pragma once

#include "discretization/basis.h"
#include "grid/local_mesh.h"

namespace edgewave {

/// A point of the unit cell on none of its lines of symmetry, where formulas like to vanish.
constexpr Position off_centre_point{0.37, 0.41, 0.43};

/// A tensor product of points in the unit cell, x running fastest.
struct TensorRule {
  int dimension = 1;
  std::array<Rule, 3> axes;

  static TensorRule cell(int dimension, const Rule& rule);
  /// The points lie `depth` inside the cell.
  static TensorRule face(int dimension, const Rule& rule, int face, double depth = 0);
  static TensorRule point(int dimension, const Position& point);

  std::vector<double> weights() const;
};

/// Row a is the gradient of the cell's own coordinate a.
using InverseJacobian = std::array<Position, 3>;

/// Places a grid in one cell after another. It does the work of FEValues by sum factorization, on own and
/// ghost cells of any dimension.
class CellGeometry {
 public:
  CellGeometry(const LocalMesh& mesh, const TensorRule& grid);
  void reinit(std::size_t cell);

  std::size_t size() const { return weights_.size(); }
  Position position(std::size_t point) const {
    return {coordinates_[0][point], coordinates_[1][point], coordinates_[2][point]};
  }
  /// The points, for Expression::evaluate.
  Arguments arguments(double t) const;
  const PointRegions& regions() const { return regions_; }

  double determinant(std::size_t point) const { return determinants_[mesh_.cartesian ? 0 : point]; }
  const InverseJacobian& inverse_jacobian(std::size_t point) const {
    return inverses_[mesh_.cartesian ? 0 : point];
  }
  double unit_weight(std::size_t point) const { return weights_[point]; }
  double JxW(std::size_t point) const { return weights_[point] * determinant(point); }

  /// On a face's grid: the outward unit normal, and the ratio of areas to the unit cell's face.
  Position normal(int face, std::size_t point) const;
  double surface_element(int face, std::size_t point) const;
  /// The integral of the normal over the face.
  Position vector_area(int face) const;

 private:
  void map_box(const Position* corners);
  void map_polynomial(const Position* nodes);

  const LocalMesh& mesh_;
  PointRegions regions_;
  std::vector<double> weights_;
  std::array<PolynomialTable, 3> tables_;
  std::array<std::vector<double>, 3> unit_coordinates_;
  std::array<std::vector<double>, 3> coordinates_;
  std::vector<double> determinants_;
  std::vector<InverseJacobian> inverses_;
  std::vector<Position> nodal_;
  std::vector<Position> mapped_;
};

/// One for each face.
std::vector<CellGeometry> face_geometries(const LocalMesh& mesh, const Rule& rule);

/// Bit a of `bits` is set for the upper side along the cell's axis a.
Position corner_of(const LocalMesh& mesh, std::size_t cell, int bits);

/// Straight distances between a cell's corners.
struct CellSize {
  double shortest_edge;
  double longest_edge;
  double diameter;
  Position mean_edges;  ///< along each of the cell's own axes
};
CellSize cell_size(const LocalMesh& mesh, std::size_t cell);

/// Whether a cell's map is affine with perpendicular edges, which may point anywhere.
class BoxTest {
 public:
  explicit BoxTest(const LocalMesh& mesh);
  bool operator()(std::size_t cell) const;

 private:
  const LocalMesh& mesh_;
  std::vector<double> unit_nodes_;
};

/// The h of a parameter file: the shortest edge of any cell. Collective.
double shortest_edge(const LocalMesh& mesh);

}  // namespace edgewave
