#include "simulator/studies/ensemble/sample_runner.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/messages.h"
#include "discretization/integrals.h"
#include "discretization/projection.h"
#include "postprocess/due_times.h"
#include "postprocess/observer.h"

namespace edgewave::ensemble {
namespace {

/// The search for what the mesh misses of a formula costs a few per cent of this many unknowns times steps.
constexpr double work_between_searches = 1e8;

}  // namespace

SampleRunner::SampleRunner(const Job& job)
    : job_(job),
      first_(problem_of(0), Communicator::self(), {job.mesh_file()}),
      plan_(first_),
      sibling_{first_} {
  const Problem& problem = first_.problem();
  std::vector<std::string> not_in_waves{"Initial data/",
                                        "Exact solution/",
                                        "Output/",
                                        "Noise/",
                                        "Boundary/Value",
                                        "Equation/Beta",
                                        "Equation/Potential",
                                        "Equation/Nonlinearity",
                                        "Equation/Source"};
  if (*problem.time.method == TimeMethod::rk4)
    not_in_waves.insert(not_in_waves.end(), {"Equation/Alpha", "Equation/Damping"});
  sibling_.has_same_waves = varies_only(not_in_waves);
  sibling_.has_same_terms = varies_only({"Initial data/", "Exact solution/", "Output/"});
  sibling_.has_same_formulas = varies_only({});
  const double work = static_cast<double>(first_.space().n_dofs()) * static_cast<double>(first_.steps_left());
  samples_between_searches_ = static_cast<std::uint64_t>(std::ceil(work_between_searches / work));
  if (*problem.adaptivity.levels > 0) return;

  const auto& varying = job.input.random_entries;
  if (std::none_of(varying.begin(), varying.end(), [](const auto& entry) {
        return is_among(entry.first, {"Initial data/", "Boundary/Value"});
      }))
    sibling_.initial_state = &initial_state_.emplace(project_initial_data(problem, first_.space()));
  if (!plan_.snapshot_times.empty())
    grid_sampler_.emplace(problem, first_.space(), plan_.grid).sample(first_.state(), 0);
}

bool SampleRunner::varies_only(const std::vector<std::string>& entries) const {
  const auto& varying = job_.input.random_entries;
  return std::all_of(varying.begin(), varying.end(), [&](const auto& entry) {
    return entry.first == "Constants" || is_among(entry.first, entries);
  });
}

bool SampleRunner::may_run_in_several_threads() const {
  const Problem& problem = first_.problem();
  return problem.discretization.engine == EngineKind::vectorized &&
         (problem.dimension == 1 || *problem.adaptivity.levels == 0);
}

Problem SampleRunner::problem_of(std::uint64_t sample) const {
  const Input& input = job_.input;
  Problem problem = varies_only({}) ? input.problem : input.read_sample(sample);
  problem.noise.sample = sample;
  if (input.problem.initial.earlier) problem.initial = input.problem.initial;
  // It keeps its table of F, which takes longer to make than a short run.
  if (input.random_entries.count("Equation/Nonlinearity") == 0)
    problem.equation.nonlinearity = input.problem.equation.nonlinearity;
  problem.output.probes = {};
  return problem;
}

void SampleRunner::add_row(Evolution& evolution, const State& state, double time,
                           SampleResult& result) const {
  const Diagnostics now = evolution.diagnostics_of(state, time);
  if (!std::isfinite(now.energy + now.charge + now.max_abs_u))
    throw RunError(fmt::format(
        "the energy left the finite numbers at t = {:.6g}. Likely cause: the solution blows up", time));
  const std::vector<double> integrals = integrate(evolution.problem(), evolution.space(), state, time);
  result.rows.insert(result.rows.end(), {now.energy, now.charge, now.max_abs_u});
  result.rows.insert(result.rows.end(), integrals.begin(), integrals.end());
}

void SampleRunner::add_snapshot(const Evolution& evolution, const State& state, SampleResult& result) const {
  GridSampler sampler = grid_sampler_ ? GridSampler(evolution.problem(), *grid_sampler_)
                                      : GridSampler(evolution.problem(), evolution.space(), plan_.grid);
  for (std::size_t first = 0; first < plan_.grid.size(); first += GridSampler::block_size) {
    const std::vector<Complex> u = sampler.sample(state, first)[0];
    result.snapshots.insert(result.snapshots.end(), u.begin(), u.end());
  }
}

void SampleRunner::evolve(const std::atomic<bool>& is_cancelled, SampleResult& result) const {
  Sibling sibling = sibling_;
  sibling.lends_missed_data =
      sibling.has_same_formulas || result.sample == 0 || result.sample % samples_between_searches_ != 0;
  EvolutionOptions options{job_.mesh_file()};
  options.sibling = &sibling;
  Evolution evolution(problem_of(result.sample), Communicator::self(), options);

  Effort& effort = result.effort;
  DueTimes rows(plan_.row_times);
  DueTimes snapshots(plan_.snapshot_times);
  while (!is_cancelled) {
    rows.report(evolution, [&](const State& state, double time) { add_row(evolution, state, time, result); });
    snapshots.report(evolution, [&](const State& state, double) { add_snapshot(evolution, state, result); });
    if (evolution.finished()) break;
    const Clock::time_point before = Clock::now();
    evolution.advance();
    effort.stepping_seconds += std::chrono::duration<double>(Clock::now() - before).count();
    effort.steps += 1;
    effort.dof_steps += static_cast<double>(evolution.space().n_dofs());
  }
  evolution.warn_of_inaccuracy();
  effort.step_error = evolution.history().step_error;
  effort.mesh_error = evolution.history().mesh_error;
}

std::optional<SampleResult> SampleRunner::run(std::uint64_t sample,
                                              const std::atomic<bool>& is_cancelled) const {
  WarningCapture warnings(WarningCapture::Notes::dropped);
  SampleResult result;
  result.sample = sample;
  try {
    evolve(is_cancelled, result);
  } catch (const Error& error) {
    result.failure = error.what();
  }
  if (is_cancelled) return std::nullopt;
  result.warnings = std::move(warnings.texts);
  return result;
}

}  // namespace edgewave::ensemble
