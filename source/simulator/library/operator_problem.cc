#include "simulator/library/operator_problem.h"

#include <fmt/format.h>

#include "discretization/geometry.h"
#include "edg/meshworker/user_terms.h"
#include "parameters/parameter_file.h"

namespace edgewave {
namespace {

/// The degrees of u and of v.
template <int dim>
std::array<unsigned, 2> degrees_of(const dealii::DoFHandler<dim>& dof_handler) {
  if (!dof_handler.has_active_dofs())
    throw InputError("the DoFHandler has no unknowns; call distribute_dofs() first");
  if (dof_handler.get_fe_collection().size() > 1)
    throw InputError("the DoFHandler has several elements; the scheme needs the same one on every cell");
  const dealii::FiniteElement<dim>& element = dof_handler.get_fe();
  const auto degree = [&](unsigned component) {
    const auto& base = element.base_element(element.component_to_base_index(component).first);
    return dynamic_cast<const dealii::FE_DGQLegendre<dim>*>(&base) ? std::optional(base.degree)
                                                                   : std::nullopt;
  };
  if (element.n_components() == 4 && degree(0) && degree(2) && degree(0) == degree(1) &&
      degree(2) == degree(3))
    return {*degree(0), *degree(2)};
  throw InputError("the element is " + element.get_name() +
                   ", but the scheme needs FE_DGQLegendre for each of Re u, Im u, Re v and Im v; use "
                   "edgewave::make_element()");
}

/// About the shortest time that a run on cells of this width resolves.
double shortest_time(const Problem& problem, double h) {
  const double epsilon = problem.equation.epsilon;
  const double alpha = std::abs(problem.equation.alpha);
  if (*problem.time.method == TimeMethod::rk4) return std::min(epsilon * h, epsilon * epsilon / alpha);
  return std::max(epsilon * h, (alpha > 0 ? alpha : 1) * h * h / max_degree);
}

}  // namespace

template <int dim>
Problem operator_problem(const dealii::DoFHandler<dim>& dof_handler,
                         const typename EDGOperator<dim>::AdditionalData& data) {
  // The settings pass through the reader of parameter files, which knows their defaults and their limits.
  ReadOptions options;
  options.program_mesh_dimension = dim;
  const auto set = [&](const char* entry, const auto& value) {
    options.overrides.push_back(fmt::format("{}={}", entry, value));
  };
  const auto [degree, velocity_degree] = degrees_of(dof_handler);
  set("Discretization/Degree", degree);
  set("Discretization/Velocity degree", velocity_degree);
  set("Equation/Epsilon", data.epsilon);
  set("Equation/Alpha", data.alpha);
  if (data.flux)
    set("Discretization/Flux",
        std::array{"sommerfeld", "alternating", "central", "custom"}.at(static_cast<int>(*data.flux)));
  set("Discretization/Mu", data.mu);
  set("Discretization/Gamma", data.gamma);
  set("Discretization/Tau", data.tau);
  if (data.xi) set("Discretization/Xi", *data.xi);
  if (data.impedance) set("Boundary/Impedance", *data.impedance);
  if (data.time_stepper) set("Time/Method", *data.time_stepper == TimeStepper::rk4 ? "rk4" : "semi-implicit");
  if (data.time_step) set("Time/Step", *data.time_step);
  set("Time/Tolerance", data.time_tolerance);
  set("Time/Conserve energy", data.conserve_energy);
  std::array<std::string, 3> sides;
  for (const auto& [id, condition] : data.boundary_conditions)
    sides.at(static_cast<int>(condition)) += fmt::format("{},", id);
  set("Boundary/Dirichlet", sides[0]);
  set("Boundary/Neumann", sides[1]);
  set("Boundary/Absorbing", sides[2]);
  options.override_place = "EDGOperator";

  Problem problem = read_parameter_text("", "EDGOperator", options).problem;
  if (data.nonlinearity)
    problem.equation.nonlinearity = {Nonlinearity(data.nonlinearity), {"", "AdditionalData::nonlinearity"}};
  if (!data.integrators.empty())
    problem.user_terms = std::make_shared<UserTerms>(UserTerms{data.integrators});
  return problem;
}

template <int dim>
FunctionFormulas<dim> add_functions(const typename EDGOperator<dim>::AdditionalData& data,
                                    const LocalMesh& mesh, Problem& problem) {
  Equation& equation = problem.equation;
  const double h = shortest_edge(mesh);
  const FunctionFormulas<dim> formulas(h, shortest_time(problem, h));

  CellGeometry geometry(mesh, TensorRule::point(dim, off_centre_point));
  std::vector<Position> points;
  for (std::size_t cell = 0; cell < mesh.n_owned; ++cell) {
    geometry.reinit(cell);
    points.push_back(geometry.position(0));
  }
  const Coefficients<std::shared_ptr<dealii::Function<dim>>> functions{
      data.beta, data.potential, data.damping, data.imaginary_potential};
  const Coefficients<std::string> names{"beta", "potential", "damping", "imaginary_potential"};
  for (std::size_t i = 0; i < n_coefficients; ++i)
    if (const auto& function = functions.coefficient(i))
      equation.coefficient(i) =
          formulas.coefficient("AdditionalData::" + names.coefficient(i), function,
                               data.coefficients_change_in_time, points, mesh.communicator);
  mesh.communicator.together([&] {
    if (data.source) equation.source = formulas.in_time("AdditionalData::source", data.source);
    if (data.boundary_value)
      problem.boundary.value = formulas.in_time("AdditionalData::boundary_value", data.boundary_value);
  });
  return formulas;
}

#define EDGEWAVE_INSTANTIATE(dim)                                                            \
  template Problem operator_problem(const dealii::DoFHandler<dim>&,                          \
                                    const EDGOperator<dim>::AdditionalData&);                \
  template FunctionFormulas<dim> add_functions<dim>(const EDGOperator<dim>::AdditionalData&, \
                                                    const LocalMesh&, Problem&);
EDGEWAVE_INSTANTIATE(1)
EDGEWAVE_INSTANTIATE(2)
EDGEWAVE_INSTANTIATE(3)

}  // namespace edgewave
