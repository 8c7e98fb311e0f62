// From a problem, or a checkpoint, to the first step; and the same again after a change of the mesh.

#include <edgewave/base/errors.h>
#include <edgewave/space/projection.h>
#include <edgewave/time/energy_correction.h>

#include <fmt/format.h>

#include <edgewave/evolution/input_checks.h>
#include "implementation.h"

namespace edgewave {

Evolution::Implementation::Implementation(Problem settings, const Communicator& ranks,
                                          const EvolutionOptions& options)
    : problem(std::move(settings)),
      communicator(ranks),
      memory(problem, ranks),
      mesh(make_mesh_within(memory, problem, ranks, options.mesh_file)),
      planner_(problem, current_space(), options.step_factor) {
  if (options.restart != nullptr)
    restore(*options.restart);
  else
    start();
  probes();
  planner_.update(history.extremes, history.schedule);
}

Space Evolution::Implementation::current_space() const {
  return {mesh->local(), problem.discretization.degree, problem.discretization.velocity_degree};
}

void Evolution::Implementation::start() {
  if (is_adaptive()) record(adaptivity().fit_initial_data());
  state = project(problem.initial, current_space());
  build_scheme();
  const Totals totals = scheme->engine->measure(state);
  check_start(problem, scheme->space, state, totals);
  history.initial_energy = whole_energy(totals);
  history.initial_charge = totals.charge;
  history.ledger.initial = totals.energy();
  // A negative potential energy can cancel the rest, so the sum alone would be no measure.
  history.ledger.scale =
      std::max(std::abs(history.initial_energy), history.initial_energy - totals.potential);
  history.extremes = totals.extremes;
  history.worst_coarseness = totals.extremes.coarseness;
}

void Evolution::Implementation::restore(const Restart& restart) {
  history = restart.history;
  if (history.schedule.time() > *problem.time.end)
    throw InputError(
        problem.time.end.origin,
        fmt::format("the checkpoint is already at t = {:.10g}, past this End", history.schedule.time()));
  while (true) {
    const std::vector<Mark> marks = restart.marks(*mesh->local());
    if (!communicator.any(std::count(marks.begin(), marks.end(), Mark::refine) > 0)) break;
    mesh->adapt(marks, {});
  }
  build_scheme();
  state = restart.state(scheme->space);
}

void Evolution::Implementation::release_scheme() {
  probes_.reset();
  scheme.reset();
  other_ = State();
  scratch_ = State();
}

void Evolution::Implementation::build_scheme() {
  scheme = std::make_unique<Scheme>(problem, *mesh);
  communicator.together([&] {
    other_ = scheme->space.make_state();
    scratch_ = scheme->space.make_state();
  });
  next_start_ = Start::fresh;
  planner_.use_mesh(*scheme);
}

Adaptivity Evolution::Implementation::adaptivity() {
  return {
      problem, *mesh, [this](double n_cells) {
        if (const auto shortfall = memory.shortfall(n_cells, mesh->local()->cartesian))
          throw RunError(fmt::format(
              "the mesh would outgrow memory at t = {:.6g}: {}. Raise Adaptivity/Tolerance, lower Levels, or "
              "use more machines",
              history.schedule.time(), *shortfall));
        release_scheme();
      }};
}

void Evolution::Implementation::record(const AdaptationReport& report) {
  const double time = history.schedule.time();
  // What a source or a boundary starts is unknown at first, so the early intervals are short, and double.
  history.next_adaptation = time + std::min(report.safe_time, std::max(time, report.safe_time / 8));
  history.solution_size = report.solution_size;
  history.worst_indicator = std::max(history.worst_indicator, report.worst_indicator);
}

void Evolution::Implementation::adapt() {
  const double energy_before = scheme->engine->measure(state).energy();
  Solution solution{scheme->space, std::move(state)};
  std::exception_ptr failure;
  try {
    record(adaptivity().follow(solution, history.schedule.time(), history.extremes, history.solution_size));
  } catch (const Error&) {
    failure = std::current_exception();
  }
  state = std::move(solution.state);
  if (!scheme) {
    build_scheme();
    const Totals totals = scheme->engine->measure(state);
    history.mesh_changes += 1;
    history.extremes = totals.extremes;
    history.ledger.remeshed += totals.energy() - energy_before;
    if (problem.time.conserve_energy) {
      history.ledger.restored = history.ledger.remeshed;
      restore_energy(*scheme, history.ledger.expected(), state);
    }
  }
  if (failure) std::rethrow_exception(failure);
  history.worst_coarseness = std::max(history.worst_coarseness, history.extremes.coarseness);
  planner_.update(history.extremes, history.schedule);
}

void Evolution::Implementation::refine_everywhere() {
  Solution solution{scheme->space, std::move(state)};
  release_scheme();
  change_mesh(*mesh, std::vector<Mark>(solution.space.n_cells(), Mark::refine), solution);
  state = std::move(solution.state);
  build_scheme();
}

}  // namespace edgewave
