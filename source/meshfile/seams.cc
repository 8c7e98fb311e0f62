#include <cmath>

#include "cells.h"

namespace edgewave::meshfile {
namespace {

/// The angle below which two edges from one corner count as lying on each other.
constexpr double angle_tolerance = 1e-5;

struct Ray {
  Index start = 0;
  Index end = 0;
  /// Its direction's share along a line that no mesh is aligned with: parallel rays sort next to each other.
  double bearing = 0;
  const OuterFace* face = nullptr;
};

Position direction(const CellMesh& mesh, Index start, Index end) {
  const Position step = difference(mesh.list.points[end], mesh.list.points[start]);
  Position unit{};
  add_scaled(unit, 1 / std::sqrt(dot(step, step)), step);
  return unit;
}

std::vector<Index> corners_of(const CellMesh& mesh, const OuterFace& face) {
  const Cell& cell = mesh.cells[face.cell];
  std::vector<Index> corners;
  for (const int corner : cell.reference().faces[face.face]) corners.push_back(mesh.nodes_of(cell)[corner]);
  return corners;
}

[[noreturn]] void refuse_seam(const CellMesh& mesh, const OuterFace& a, const OuterFace& b,
                              const char* cause) {
  refuse("{} and {} touch without sharing a whole face ({}); the mesh must be conforming",
         mesh.describe(mesh.cells[a.cell]), mesh.describe(mesh.cells[b.cell]), cause);
}

/// A hanging node shows as two boundary edges that leave one corner the same way, and differ in length.
/// Where the file puts both faces in groups, they are meant as the two walls of a slit.
void check_hanging_nodes(const CellMesh& mesh, const std::vector<OuterFace>& boundary) {
  constexpr Position oblique = {0.8017837, 0.5345731, 0.2671598};
  std::vector<Ray> rays;
  for (const OuterFace& face : boundary) {
    const std::vector<Index> corners = corners_of(mesh, face);
    for (std::size_t i = 0; i < corners.size(); ++i) {
      const Index end = corners[(i + 1) % corners.size()];
      rays.push_back({corners[i], end, dot(direction(mesh, corners[i], end), oblique), &face});
    }
  }
  std::sort(rays.begin(), rays.end(), [](const Ray& a, const Ray& b) {
    return std::pair(a.start, a.bearing) < std::pair(b.start, b.bearing);
  });

  const auto& points = mesh.list.points;
  constexpr double squared_tolerance = angle_tolerance * angle_tolerance;
  for (std::size_t i = 1; i < rays.size(); ++i) {
    const Ray& a = rays[i - 1];
    const Ray& b = rays[i];
    if (a.start != b.start || (!a.face->id_sets.empty() && !b.face->id_sets.empty())) continue;
    const double squared_angle =
        squared_distance(direction(mesh, a.start, a.end), direction(mesh, b.start, b.end));
    const double squared_gap =
        squared_distance(points[a.end], points[b.end]) / squared_distance(points[a.start], points[a.end]);
    if (squared_angle < squared_tolerance && squared_gap > 100 * squared_tolerance)
      refuse_seam(mesh, *a.face, *b.face, "a hanging node");
  }
}

void check_triangles_on_quadrilaterals(const CellMesh& mesh, const std::vector<OuterFace>& boundary) {
  KeyIndex<4> triangles;
  std::vector<const OuterFace*> owners;
  for (const OuterFace& face : boundary) {
    const std::vector<Index> corners = corners_of(mesh, face);
    if (corners.size() == 3 && triangles.insert(sorted_corners<4>(corners.data(), 0b111)).second)
      owners.push_back(&face);
  }
  for (const OuterFace& face : boundary) {
    const std::vector<Index> corners = corners_of(mesh, face);
    if (corners.size() != 4) continue;
    for (const CornerSet half : {0b0111, 0b1011, 0b1101, 0b1110})
      if (const Index triangle = triangles.find(sorted_corners<4>(corners.data(), half));
          triangle != no_index)
        refuse_seam(mesh, face, *owners[triangle], "triangles against a quadrilateral");
  }
}

/// Faces in one place with different nodes are a slit, or parts that were never merged. Only the user knows.
void note_coincident_faces(CellMesh& mesh, const std::vector<OuterFace>& boundary) {
  std::map<std::vector<Position>, const OuterFace*> seen;
  std::size_t pairs = 0;
  const OuterFace* example = nullptr;
  for (const OuterFace& face : boundary) {
    std::vector<Position> points;
    for (const Index corner : corners_of(mesh, face)) points.push_back(mesh.list.points[corner]);
    std::sort(points.begin(), points.end());
    if (!seen.emplace(std::move(points), &face).second && pairs++ == 0) example = &face;
  }
  if (example != nullptr)
    mesh.list.notes.push_back(fmt::format(
        "{} pairs of faces coincide without sharing their nodes, first at {}, and act as walls; if the cells "
        "should be joined there, merge the nodes (Coherence in Gmsh)",
        pairs, mesh.describe(mesh.cells[example->cell])));
}

}  // namespace

void check_seams(CellMesh& mesh, const std::vector<OuterFace>& boundary) {
  if (mesh.dimension > 1) check_hanging_nodes(mesh, boundary);
  if (mesh.dimension == 3) check_triangles_on_quadrilaterals(mesh, boundary);
  note_coincident_faces(mesh, boundary);
}

}  // namespace edgewave::meshfile
