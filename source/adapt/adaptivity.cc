#include <edgewave/adapt/adaptivity.h>
#include <edgewave/adapt/marking.h>
#include <edgewave/space/geometry.h>
#include <edgewave/space/projection.h>

#include <algorithm>
#include <utility>

namespace edgewave {
namespace {

/// How many of the finest cells a wave may cross between adaptations. More means a wider buffer, and
/// fewer changes of the mesh; the sum of their costs is least near this.
constexpr double cells_between_adaptations = 3;

/// When a wave has left or decayed, what remains is judged against this share of its former size.
constexpr double remembered_size = 0.01;

State project_whole(const InitialData& data, const Space& space, double time = 0) {
  const bool subtracted = data.representation == Representation::subtracted;
  return project({data.u, data.v, subtracted ? Representation::energy_projection : data.representation},
                 space, time);
}

double safe_distance(const LocalMesh& mesh, int max_level) {
  const auto own_end = mesh.levels.begin() + static_cast<std::ptrdiff_t>(mesh.n_owned);
  const bool has_finest =
      mesh.communicator.any(std::find(mesh.levels.begin(), own_end, max_level) != own_end);
  // While a finer level is still free, the solution may be about to need it.
  return cells_between_adaptations * shortest_edge(mesh) * (has_finest ? 1 : 0.5);
}

}  // namespace

Adaptivity::Adaptivity(const Problem& problem, Mesh& mesh, std::function<void(double)> before_change)
    : problem_(problem), mesh_(mesh), before_change_(std::move(before_change)) {}

Adaptivity::Plan Adaptivity::plan(const Solution& solution, const Indicators& indicators, bool has_negative_g,
                                  Coarsening coarsening, AdaptationReport& report) const {
  const LocalMesh& mesh = solution.space.mesh();
  const Communicator& communicator = mesh.communicator;
  const int max_level = *problem_.adaptivity.levels;
  const double size = std::max(indicators.size, remembered_size * report.solution_size);
  std::vector<int> levels = needed_levels(
      mesh, indicators, problem_.adaptivity.tolerance * size,
      has_negative_g ? cell_coarseness(problem_.equation, solution) : std::vector<double>(), max_level);
  const double distance = safe_distance(mesh, max_level);
  widen(mesh, distance, levels);

  Plan result{std::vector<Mark>(mesh.n_owned, Mark::keep)};
  const std::size_t n_children = std::size_t{1} << mesh.dimension;
  double worst = 0;
  double n_cells = 0;
  std::size_t coarsened_siblings = 0;
  for (std::size_t cell = 0; cell < mesh.n_owned; ++cell) {
    const int change = levels[cell] - mesh.levels[cell];
    if (change > 0) result.marks[cell] = Mark::refine;
    if (change < 0 && coarsening == Coarsening::allowed) result.marks[cell] = Mark::coarsen;
    if (cell == 0 || !(mesh.keys[cell].parent(mesh.dimension) == mesh.keys[cell - 1].parent(mesh.dimension)))
      coarsened_siblings = 0;
    if (result.marks[cell] == Mark::coarsen) ++coarsened_siblings;
    result.changes_mesh = result.changes_mesh || change > 0 || coarsened_siblings == n_children;
    result.needs_another_pass = result.needs_another_pass || change > 1;
    n_cells += static_cast<double>(change > 0 ? n_children : 1);
    if (mesh.levels[cell] == max_level) worst = std::max(worst, indicators.error[cell]);
  }
  result.changes_mesh = communicator.any(result.changes_mesh);
  result.needs_another_pass = communicator.any(result.needs_another_pass);

  report.solution_size = std::max(report.solution_size, indicators.size);
  report.worst_indicator = size > 0 ? communicator.max(worst) / size : 0;
  report.safe_time = distance * problem_.equation.epsilon;
  if (result.changes_mesh) {
    before_change_(communicator.sum(n_cells));
    report.mesh_changed = true;
  }
  return result;
}

AdaptationReport Adaptivity::fit_initial_data() {
  // The solution shows nothing of the source yet. That may start from zero, so it is seen a moment later.
  const double moment =
      std::min(*problem_.time.end, 0.1 * problem_.equation.epsilon * shortest_edge(*mesh_.local()));
  if (!problem_.equation.source->is_constant())
    fit({problem_.equation.source, {}, Representation::l2_projection}, moment);
  return fit(problem_.initial, 0);
}

AdaptationReport Adaptivity::fit(const InitialData& data, double time) {
  // Only where samples found something is it worth sampling the children again.
  std::vector<double> suspects(mesh_.local()->n_owned, 1);
  CellTransfer inherit;
  inherit.width = 1;
  inherit.pack = [&](std::size_t cell, double* data) { *data = suspects[cell]; };
  inherit.pack_parent = inherit.pack;
  inherit.split = [](const double* parent, int, double* data) { *data = *parent; };

  AdaptationReport report;
  while (true) {
    const Space space(mesh_.local(), problem_.discretization.degree, problem_.discretization.velocity_degree);
    const Solution solution{space, project_whole(data, space, time)};
    Indicators indicators = estimate_errors(problem_.equation, solution);
    add_sampled_errors(problem_, data, time, solution, suspects, indicators);
    const Plan next = plan(solution, indicators, true, Coarsening::forbidden, report);
    if (!next.changes_mesh) return report;
    for (std::size_t cell = 0; cell < suspects.size(); ++cell)
      suspects[cell] = indicators.error[cell] > problem_.adaptivity.tolerance * indicators.size ? 1 : 0;
    suspects = mesh_.adapt(next.marks, inherit);
  }
}

AdaptationReport Adaptivity::follow(Solution& solution, const Extremes& extremes, double largest_size) {
  const bool has_negative_g = extremes.coarseness > coarseness_limit / 8;
  AdaptationReport report;
  report.solution_size = largest_size;
  for (Coarsening coarsening = Coarsening::allowed;; coarsening = Coarsening::forbidden) {
    std::optional<Solution> whole;
    if (problem_.initial.representation == Representation::subtracted) {
      whole = {solution.space, project_whole({problem_.initial.u, {}}, solution.space)};
      for (std::size_t i = 0; i < solution.state.size(); ++i) whole->state[i] += solution.state[i];
    }
    const Solution& judged = whole ? *whole : solution;
    const Plan next =
        plan(judged, estimate_errors(problem_.equation, judged), has_negative_g, coarsening, report);
    if (next.changes_mesh) change_mesh(mesh_, next.marks, solution);
    if (!next.needs_another_pass) return report;
  }
}

}  // namespace edgewave
