#pragma once

#include <edgewave/mesh/mesh.h>

#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

namespace edgewave {

/// The deal.II objects behind a Mesh. make_mesh() returns one of these for the problem's dimension.
template <int dim>
class DealiiMesh : public Mesh {
 public:
  using Cell = typename dealii::Triangulation<dim>::active_cell_iterator;

  /// Boundary ids are indices into LocalMesh::patch_kinds. In 1D, ranks but the first see only the coarse
  /// cells, and own none of them.
  virtual const dealii::Triangulation<dim>& triangulation() const = 0;

  /// The same geometry as LocalMesh::nodes, on own and ghost cells. Valid until the mesh changes.
  virtual std::unique_ptr<dealii::Mapping<dim>> make_mapping() const = 0;

  /// A cell's index in local(). It must be an own cell or share a face with one.
  virtual std::size_t index_of(const Cell& cell) const = 0;

  /// Whether a periodic face's coordinates are those of its partner, swapped. FEFaceValues does not know:
  /// its point (i, j) meets the neighbour's (j, i), and deal.II's subface numbers 1 and 2 change places.
  /// Only unstructured 3D meshes have such faces; all other periodic faces match point by point.
  bool is_transposed(const Cell& cell, unsigned int face) const {
    return dim == 3 && cell->has_periodic_neighbor(face) &&
           cell->periodic_neighbor_face_no(face) % 2 == face % 2;
  }
};

}  // namespace edgewave
