#include "time_integration/input_checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/messages.h"
#include "discretization/earlier_state.h"
#include "discretization/formula_values.h"
#include "discretization/jump_detection.h"
#include "discretization/sampler.h"
#include "time_integration/random_seams.h"
#include "time_integration/time_dependence.h"

namespace edgewave {
namespace {

void for_each_boundary_face(const Space& space,
                            const std::function<void(const CellGeometry&, int face, BoundaryKind)>& visit) {
  const LocalMesh& mesh = space.mesh();
  std::vector<CellGeometry> faces = face_geometries(mesh, gauss_rule(space.degree() + 1));
  for (std::size_t cell = 0; cell < mesh.n_owned; ++cell)
    for (int face = 0; face < mesh.faces_per_cell(); ++face) {
      if (mesh.link(cell, face).kind != FaceKind::boundary) continue;
      faces[face].reinit(cell);
      visit(faces[face], face, mesh.patch_kinds[mesh.link(cell, face).target]);
    }
}

void check_on_cells(const std::vector<Field>& fields, const Space& space, int n_points, double time,
                    decltype(&evaluate_real) check = evaluate_finite) {
  const CellGeometry prototype(space.mesh(), TensorRule::cell(space.dimension(), gauss_rule(n_points)));
  space.for_cell_blocks([&](std::size_t, std::size_t first, std::size_t end) {
    CellGeometry geometry = prototype;
    std::vector<Complex> values;
    for (std::size_t cell = first; cell < end; ++cell) {
      geometry.reinit(cell);
      for (const Field& field : fields) check(field, geometry.arguments(time), space.dimension(), values);
    }
  });
}

/// Those that the Medium does not check when it samples them.
void check_moving_terms(const Problem& problem, const Space& space, double time) {
  const Equation& equation = problem.equation;
  const int n_points = space.degree() + 1;
  if (changes(equation.source))
    check_on_cells({at_typical_solution(equation.source, 1)}, space, n_points, time);
  if (problem.noise.acts())
    check_on_cells({at_typical_solution(problem.noise.amplitude, 1)}, space, n_points, time);
  for (std::size_t i = 0; i < n_coefficients; ++i)
    if (changes(equation.coefficient(i)))
      check_on_cells({equation.coefficient(i)}, space, n_points, time, evaluate_real);
}

void check_terms_in_solution(const Problem& problem, const Space& space, const State& state) {
  for (const Field& field : {problem.equation.source, problem.noise.amplitude}) {
    if (!field->holds_solution()) continue;
    Sampler sampler(problem, space, TensorRule::cell(space.dimension(), gauss_rule(space.degree() + 1)));
    std::vector<Complex> values;
    for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
      sampler.reinit(state, cell);
      evaluate_finite(field, sampler.arguments(0, /*with_gradient=*/false), space.dimension(), values);
    }
  }
}

void check_nonlinearity(const Problem& problem, const Space& space, const State& state) {
  const auto& f = problem.equation.nonlinearity;
  Sampler sampler(problem, space, TensorRule::cell(space.dimension(), gauss_rule(space.degree() + 1)));
  std::vector<double> squares(space.u_modes());
  std::vector<double> values(squares.size());
  std::vector<double> integrals(squares.size());
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    sampler.reinit(state, cell);
    std::transform(sampler.u().begin(), sampler.u().end(), squares.begin(),
                   [](Complex u) { return std::norm(u); });
    f->values(squares.data(), values.data(), squares.size());
    f->integrals(squares.data(), integrals.data(), squares.size());
    for (std::size_t point = 0; point < squares.size(); ++point) {
      const double r = squares[point];
      const double value = values[point];
      if (std::isfinite(value + integrals[point])) continue;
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
  const Field u = whole_initial_data(problem).u;
  double gap = 0;
  std::vector<Complex> initial;
  std::vector<Complex> prescribed;
  for_each_boundary_face(space, [&](const CellGeometry& face, int, BoundaryKind kind) {
    if (kind != BoundaryKind::dirichlet) return;
    evaluate(*u, face.arguments(0), initial);
    evaluate(*problem.boundary.value, face.arguments(0), prescribed);
    for (std::size_t point = 0; point < face.size(); ++point)
      gap = std::max(gap, std::abs(initial[point] - prescribed[point]));
  });
  gap = space.communicator().max(gap);
  if (gap > 1e-3 * amplitude + 1e-14)
    warn(u.origin.describe(fmt::format(
        "the initial data differs from the boundary value by up to {:.3g} on a Dirichlet side. That "
        "jump travels into the domain; if it is not meant, make them agree, or set Boundary/Value",
        gap)));
}

void warn_of_seam_mismatch(const Field& u, const Space& space, double amplitude) {
  // The jump of a random field has a warning of its own.
  if (const double gap = largest_seam_gap(*u, space, 0);
      gap > 0.01 * amplitude + 1e-14 && !has_random_seam(*u, space, 0))
    warn(u.origin.describe(
        fmt::format("the initial data is not periodic: it jumps by {:.3g} between periodic sides, and that "
                    "jump travels into "
                    "the domain. If the sides are not meant to be periodic, set Boundary/Default",
                    gap)));
}

/// A Neumann side sees only dB/dn. A value without one does nothing, unless it is there for another side.
void warn_of_idle_neumann_value(const Problem& problem, const Space& space) {
  const Field& value = problem.boundary.value;
  const auto& kinds = space.mesh().patch_kinds;
  if (value->is_zero() || std::count(kinds.begin(), kinds.end(), BoundaryKind::neumann) == 0) return;
  // The exact solution is the default value, and may well have no flux.
  const PointRegions first{space.mesh().regions.get()};
  if (problem.exact &&
      problem.exact->u->value(off_centre_point, 0.47, first) == value->value(off_centre_point, 0.47, first))
    return;
  const auto slopes = gradient(value, space.dimension());
  // The largest |B| and h |dB/dn| on Neumann sides, and |B| on others.
  std::array<double, 3> largest{};
  std::vector<Complex> values;
  std::vector<Complex> fluxes;
  for (int sample = 1; sample <= (value->depends_on(Variable::t) ? 32 : 1); ++sample) {
    const double time = *problem.time.end * std::fmod(sample * 0.6180339887498949, 1.0);
    for_each_boundary_face(space, [&](const CellGeometry& side, int face, BoundaryKind kind) {
      evaluate(*value, side.arguments(time), values);
      double& size = largest[kind == BoundaryKind::neumann ? 0 : 2];
      for (const Complex& entry : values) size = std::max(size, std::abs(entry));
      if (kind != BoundaryKind::neumann) return;
      fluxes.assign(side.size(), 0);
      for (int axis = 0; axis < space.dimension(); ++axis) {
        evaluate(*slopes[axis], side.arguments(time), values);
        for (std::size_t k = 0; k < side.size(); ++k)
          fluxes[k] += values[k] * side.normal(face, k)[axis] / length(side.inverse_jacobian(k)[face / 2]);
      }
      for (const Complex& flux : fluxes) largest[1] = std::max(largest[1], std::abs(flux));
    });
  }
  space.communicator().max(largest.data(), largest.size());
  const auto [on_neumann, flux_on_neumann, elsewhere] = largest;
  if (std::max(flux_on_neumann, elsewhere) < 1e-10 * on_neumann)
    warn(
        value.origin.describe("this has no effect, since a Neumann side takes only its normal derivative, "
                              "which is 0 there. For the flux "
                              "du/dx = F(t) through a side across x, write x*F(t); to prescribe u itself, "
                              "make the side Dirichlet"));
}

void warn_of_boundary_jump(const Problem& problem, const LocalMesh& mesh) {
  if (const auto time = time_of_boundary_jump(problem, mesh))
    warn(problem.boundary.value.origin.describe(
        fmt::format("the boundary value jumps at t = {:.6g}. A side sees only its rate of change, and so "
                    "ignores the jump; use a short smooth ramp",
                    *time)));
}

/// Green's formula, with 1 and with conj(u) as the test function, fails for a kink or a mismatch at a seam.
void warn_of_rough_offset(const Field& u, const Space& space) {
  std::array<Complex, 2> defects{};
  std::array<double, 2> sizes{};
  const auto add = [&](int test, Complex term) {
    defects[test] += term;
    sizes[test] += std::abs(term);
  };
  std::vector<Complex> values;
  std::vector<Complex> slopes;
  std::vector<Complex> curvatures;
  CellGeometry cells(space.mesh(), TensorRule::cell(space.dimension(), gauss_rule(space.degree() + 3)));
  for (int axis = 0; axis < space.dimension(); ++axis) {
    const Expression slope = u->derivative(static_cast<Variable>(axis));
    const Expression curvature = slope.derivative(static_cast<Variable>(axis));
    for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
      cells.reinit(cell);
      evaluate(*u, cells.arguments(0), values);
      evaluate(slope, cells.arguments(0), slopes);
      evaluate(curvature, cells.arguments(0), curvatures);
      for (std::size_t k = 0; k < cells.size(); ++k) {
        add(0, cells.JxW(k) * curvatures[k]);
        add(1, cells.JxW(k) * std::conj(values[k]) * curvatures[k]);
        add(1, cells.JxW(k) * std::norm(slopes[k]));
      }
    }
    for_each_boundary_face(space, [&](const CellGeometry& side, int face, BoundaryKind) {
      evaluate(*u, side.arguments(0), values);
      evaluate(slope, side.arguments(0), slopes);
      for (std::size_t k = 0; k < side.size(); ++k) {
        const Complex flux =
            side.unit_weight(k) * side.surface_element(face, k) * side.normal(face, k)[axis] * slopes[k];
        add(0, -flux);
        add(1, -std::conj(values[k]) * flux);
      }
    });
  }
  space.communicator().sum(reinterpret_cast<double*>(defects.data()), 2 * defects.size());
  space.communicator().sum(sizes.data(), sizes.size());
  if (std::abs(defects[0]) > 0.01 * sizes[0] || std::abs(defects[1]) > 0.01 * sizes[1])
    warn(u.origin.describe(
        "the subtracted representation needs initial data that is smooth, also across periodic sides, and "
        "this is not, or is not resolved. The run solves another problem; use the energy projection"));
}

}  // namespace

void check_source_and_boundary(const Problem& problem, const Space& space, double time) {
  const Field& value = problem.boundary.value;
  const Field rate = derivative(value, Variable::t);
  const auto slopes = gradient(value, space.dimension());
  space.communicator().together([&] {
    check_moving_terms(problem, space, time);
    std::vector<Complex> values;
    for_each_boundary_face(space, [&](const CellGeometry& face, int, BoundaryKind kind) {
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
  check_source_and_boundary(problem, space, 0);
  space.communicator().together([&] {
    if (problem.exact)
      check_on_cells({problem.exact->u, derivative(problem.exact->u, Variable::t)}, space,
                     problem.exact->quadrature_points, 0);
    if (!problem.equation.nonlinearity->is_identity()) check_nonlinearity(problem, space, state);
    check_terms_in_solution(problem, space, state);
  });
  if (!std::isfinite(totals.energy()) || totals.extremes.r > 1e60)
    throw InputError(problem.initial.u.origin, "the initial data is too large; rescale the problem");
  const auto& earlier = problem.initial.earlier;
  if (!earlier || !earlier->fits_dirichlet_sides())
    warn_of_dirichlet_mismatch(problem, space, std::sqrt(totals.extremes.r));
  if (!earlier || !earlier->fits_seams(space.mesh()))
    warn_of_seam_mismatch(problem.initial.u, space, std::sqrt(totals.extremes.r));
  warn_of_idle_neumann_value(problem, space);
  warn_of_boundary_jump(problem, space.mesh());
  if (problem.initial.representation == Representation::subtracted)
    warn_of_rough_offset(problem.initial.u, space);
  const Expression& u = *problem.initial.u;
  if (totals.extremes.r + totals.kinetic < 1e-100 && !u.is_constant() && !u.depends_on(Variable::t))
    warn(
        problem.initial.u.origin.describe("the initial data vanishes wherever the mesh samples it: it lies "
                                          "outside the mesh, or is far narrower than the finest cell"));
}

}  // namespace edgewave
