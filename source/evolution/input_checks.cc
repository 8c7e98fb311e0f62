#include <edgewave/evolution/input_checks.h>

#include <edgewave/base/messages.h>
#include <edgewave/space/formula_values.h>
#include <edgewave/space/sampler.h>

#include <fmt/format.h>

#include <cmath>

namespace edgewave {
namespace {

void for_each_boundary_face(const Space& space,
                            const std::function<void(const CellGeometry&, BoundaryKind)>& visit) {
  const LocalMesh& mesh = space.mesh();
  std::vector<CellGeometry> faces = face_geometries(mesh, gauss_rule(space.degree() + 1));
  for (std::size_t cell = 0; cell < mesh.n_owned; ++cell)
    for (int face = 0; face < mesh.faces_per_cell(); ++face) {
      if (mesh.link(cell, face).kind != FaceKind::boundary) continue;
      faces[face].reinit(cell);
      visit(faces[face], mesh.patch_kinds[mesh.link(cell, face).target]);
    }
}

void check_on_cells(const std::vector<Field>& fields, const Space& space, int n_points, double time) {
  const CellGeometry prototype(space.mesh(), Grid::cell(space.dimension(), gauss_rule(n_points)));
  space.for_cell_blocks([&](std::size_t, std::size_t first, std::size_t end) {
    CellGeometry geometry = prototype;
    std::vector<Complex> values;
    for (std::size_t cell = first; cell < end; ++cell) {
      geometry.reinit(cell);
      for (const Field& field : fields)
        evaluate_finite(field, geometry.arguments(time), space.dimension(), values);
    }
  });
}

void check_nonlinearity(const Problem& problem, const Space& space, const State& state) {
  const auto& f = problem.equation.nonlinearity;
  Sampler sampler(problem, space, Grid::cell(space.dimension(), gauss_rule(space.degree() + 1)));
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    sampler.reinit(state, cell);
    for (std::size_t point = 0; point < sampler.u().size(); ++point) {
      const double r = std::norm(sampler.u()[point]);
      double value = 0;
      double integral = 0;
      f->values(&r, &value, 1);
      f->integrals(&r, &integral, 1);
      if (std::isfinite(value + integral)) continue;
      throw InputError(
          f.origin,
          fmt::format(
              "{} is not a finite real number at r = {:.6g}, which the initial data has at the point {}{}",
              std::isfinite(value) ? "the integral of f from 0" : "f", r,
              format_point(sampler.geometry().position(point), space.dimension()),
              r < 1e-30 ? "; shift a singularity at 0, as in log(r + 1e-30)" : ""));
    }
  }
}

void warn_of_dirichlet_mismatch(const Problem& problem, const Space& space, double amplitude) {
  double gap = 0;
  std::vector<Complex> initial;
  std::vector<Complex> prescribed;
  for_each_boundary_face(space, [&](const CellGeometry& face, BoundaryKind kind) {
    if (kind != BoundaryKind::dirichlet) return;
    evaluate(*problem.initial.u, face.arguments(0), initial);
    evaluate(*problem.boundary.value, face.arguments(0), prescribed);
    for (std::size_t point = 0; point < face.size(); ++point)
      gap = std::max(gap, std::abs(initial[point] - prescribed[point]));
  });
  gap = space.communicator().max(gap);
  if (gap > 1e-3 * amplitude + 1e-14)
    warn(problem.initial.u.origin.describe(fmt::format(
        "the initial data differs from the boundary value by up to {:.3g} on a Dirichlet side. That "
        "condition "
        "fixes u_t, so the difference stays for the whole run; make them agree, or set Boundary/Value",
        gap)));
}

}  // namespace

void check_forcing(const Problem& problem, const Space& space, double time) {
  const Field& value = problem.boundary.value;
  const Field rate = derivative(value, Variable::t);
  const auto slopes = gradient(value, space.dimension());
  space.communicator().together([&] {
    if (problem.equation.source->depends_on(Variable::t))
      check_on_cells({problem.equation.source}, space, space.degree() + 1, time);
    std::vector<Complex> values;
    for_each_boundary_face(space, [&](const CellGeometry& face, BoundaryKind kind) {
      const auto check = [&](const Field& field) {
        evaluate_finite(field, face.arguments(time), space.dimension(), values);
      };
      check(value);
      if (kind != BoundaryKind::neumann) check(rate);
      if (kind != BoundaryKind::dirichlet)
        for (const Field& slope : slopes) check(slope);
    });
  });
}

void check_start(const Problem& problem, const Space& space, const State& state, const Totals& totals) {
  check_forcing(problem, space, 0);
  space.communicator().together([&] {
    if (problem.exact)
      check_on_cells({problem.exact->u, derivative(problem.exact->u, Variable::t)}, space,
                     problem.exact->quadrature_points, 0);
    if (!std::isfinite(totals.energy() + totals.extremes.abs_g)) check_nonlinearity(problem, space, state);
  });
  if (!std::isfinite(totals.energy()) || totals.extremes.r > 1e60)
    throw InputError(problem.initial.u.origin, "the initial data is too large; rescale the problem");
  warn_of_dirichlet_mismatch(problem, space, std::sqrt(totals.extremes.r));
}

}  // namespace edgewave
