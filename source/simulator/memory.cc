#include "simulator/memory.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/machine.h"
#include "base/messages.h"
#include "edg/drive/drive.h"
#include "edg/simd/kernel_data.h"
#include "expression/data_table.h"

namespace edgewave {

MemoryBudget::MemoryBudget(const Problem& problem, const Communicator& communicator)
    : problem_(problem),
      // In 1D the first rank holds everything.
      available_(memory_limit(communicator) *
                 (problem.dimension == 1 ? communicator.ranks_on_this_machine() : communicator.size())) {
  // Each rank holds every table.
  for (const DataFunction& function : problem.data.functions)
    tables_ += static_cast<double>(function.table->bytes()) * communicator.size();
}

double MemoryBudget::needed(const Space& space) const {
  const std::size_t n_boxes = std::min(space.n_cells(), space.n_box_batches() * space.lanes());
  return needed(static_cast<double>(space.mesh().n_global),
                static_cast<double>(space.communicator().total(space.n_cells() - n_boxes)),
                space.mesh().nodes_per_cell());
}

double MemoryBudget::needed(double n_cells, double n_general, int nodes_per_cell) const {
  const int dimension = problem_.dimension;
  const Equation& equation = problem_.equation;
  const double points = power(problem_.discretization.degree + 1, dimension);
  const double v_modes = power(problem_.discretization.velocity_degree + 1, dimension);
  const double face_points = 2 * dimension * points / (problem_.discretization.degree + 1);

  double states = 3;
  if (!problem_.output.snapshot_times.empty()) states += 3;
  if (*problem_.adaptivity.levels > 0) states += 3;
  if (problem_.discretization.engine == EngineKind::reference) states += 5;
  double fields = problem_.initial.representation == Representation::subtracted ? 6 : 0;
  for (std::size_t i = 0; i < n_coefficients; ++i)
    if (!equation.coefficient(i)->is_constant()) fields += 1;
  if (!equation.source->is_constant()) fields += 2;
  fields += Drive::numbers_per_point(problem_);

  double numbers = states * 2 * (points + v_modes) + 4 * face_points + fields * points;
  if (*problem_.time.method == TimeMethod::semi_implicit)
    numbers += 2 * (points + v_modes) + (equation.damping->is_constant() ? 0 : 2 * v_modes * v_modes);
  const double mesh =
      (dimension == 3 ? 1450.0 : 650.0) + sizeof(Position) * static_cast<double>(nodes_per_cell);
  const double geometry =
      simd::general_layout(dimension, problem_.discretization.degree + 1, static_cast<int>(v_modes)).size +
      2 * face_points;
  return tables_ + n_cells * (sizeof(double) * numbers + mesh) + n_general * sizeof(double) * geometry;
}

std::optional<std::string> MemoryBudget::shortfall(double n_cells, bool cartesian) const {
  const int curved_nodes =
      power(std::min(problem_.discretization.degree + 1, max_degree) + 1, problem_.dimension);
  const double bytes = cartesian ? needed(n_cells, 0, 2) : needed(n_cells, n_cells, curved_nodes);
  if (bytes <= available_) return std::nullopt;
  return fmt::format("{:.4g} cells of degree {} need about {} of memory, but only {} is available", n_cells,
                     problem_.discretization.degree, format_bytes(bytes), format_bytes(available_));
}

std::shared_ptr<Mesh> make_mesh_within(const MemoryBudget& memory, const Problem& problem,
                                       const Communicator& communicator, const CoarseMesh* file) {
  const auto check = [&](double n_cells, bool cartesian) {
    const MeshSettings& mesh = problem.mesh;
    const Origin& origin = *mesh.refinements > 0             ? mesh.refinements.origin
                           : mesh.source == MeshSource::box  ? mesh.cells.origin
                           : mesh.source == MeshSource::file ? mesh.file.origin
                                                             : mesh.generator.origin;
    if (const auto shortfall = memory.shortfall(n_cells, cartesian))
      throw InputError(origin, *shortfall + "; use fewer cells, a lower degree or more machines");
  };
  return make_mesh(problem, communicator, check, file);
}

void check_memory(const Problem& problem, const Communicator& communicator, const CoarseMesh* mesh_file,
                  int further_refinements, const Origin& origin) {
  const MemoryBudget memory(problem, communicator);
  const auto mesh = make_mesh_within(memory, problem, communicator, mesh_file)->local();
  const double n_cells =
      static_cast<double>(mesh->n_global) * std::exp2(1.0 * problem.dimension * further_refinements);
  if (const auto shortfall = memory.shortfall(2 * n_cells, mesh->cartesian))
    throw InputError(origin, "two runs on the finest mesh are compared, and their " + *shortfall);
}

}  // namespace edgewave
