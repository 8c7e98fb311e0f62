#include "doubts.h"

#include <edgewave/base/messages.h>

#include <fmt/format.h>

#include <cmath>

#include <edgewave/evolution/input_checks.h>

namespace edgewave {
namespace {

void warn_of_energy(const Problem& problem, const History& history, double energy) {
  const EnergyLedger& ledger = history.ledger;
  const double change = energy - ledger.initial - ledger.supplied;
  if (std::abs(change) <= 0.01 * ledger.scale) return;
  const double by_mesh = ledger.numerical + ledger.remeshed - ledger.restored +
                         (problem.time.conserve_energy ? 0 : ledger.cell_means);
  std::string advice;
  if (std::abs(change - by_mesh) > std::abs(by_mesh))
    advice = fmt::format("The time step causes most of that: refine the step (set Time/Step below {:.3g})",
                         history.last_step / 2);
  else if (*problem.adaptivity.levels > 0)
    advice = "The mesh causes most of that: refine the mesh (lower Adaptivity/Tolerance, or raise Levels)";
  else
    advice = "The mesh causes most of that: refine the mesh (more Cells or Refinements, or a higher Degree)";
  warn(fmt::format("the run {} {:.3g}% of its energy {} the discretization. {}",
                   change < 0 ? "lost" : "gained", 100 * std::abs(change) / ledger.scale,
                   change < 0 ? "to" : "from", advice));
}

}  // namespace

void warn_of_doubts(const Problem& problem, const History& history, double energy) {
  warn_of_energy(problem, history, energy);
  if (history.worst_coarseness > coarseness_limit)
    warn(fmt::format(
        "the mesh is too coarse for the negative g = V + beta f: h^2 |g| reached {:.3g}, and the cell system "
        "is "
        "singular near {:.3g}. Refine the mesh at least {:.2g} times",
        history.worst_coarseness, pi * pi, std::sqrt(history.worst_coarseness / coarseness_limit) + 0.05));
  const double tolerance = problem.adaptivity.tolerance;
  if (*problem.adaptivity.levels > 0 && history.worst_indicator > tolerance)
    warn(fmt::format(
        "the run needed more than Adaptivity/Levels = {} to meet its Tolerance of {:.3g}: the estimated "
        "error on "
        "the finest cells reached {:.3g}. Raise Levels by {}, or accept that error",
        *problem.adaptivity.levels, tolerance, history.worst_indicator,
        std::ceil(std::log2(history.worst_indicator / tolerance) / (problem.discretization.degree + 1))));
}

std::string explain_failure(const Problem& problem, const Space& space, const History& history,
                            const Extremes& failed_step, double stable_step) {
  const double time = history.schedule.time();
  const double step = history.schedule.step();
  try {
    for (const double part : {0.0, 0.5, 1.0}) check_forcing(problem, space, time + part * step);
  } catch (const InputError& error) {
    return error.what();
  }
  const double amplitude = std::sqrt(history.extremes.r);
  if (*problem.time.step && step > stable_step)
    return fmt::format(
        "the step {:.3g} is too long to be stable; use Step = auto. If that fails too, the solution blows up",
        step);
  double f = 0;
  problem.equation.nonlinearity->values(&failed_step.r, &f, 1);
  if (!std::isfinite(f) && failed_step.r < 100 * (1 + history.extremes.r))
    return problem.equation.nonlinearity.origin.describe(fmt::format(
        "f is not a finite real number at r = {:.6g}, which the solution reached", failed_step.r));
  if (history.extremes.coarseness > coarseness_limit)
    return fmt::format(
        "the cell system turned singular, with h^2 |g| = {:.3g} and max |u| = {:.3g}: the solution blows up, "
        "or "
        "the mesh is too coarse for it",
        history.extremes.coarseness, amplitude);
  return fmt::format("the solution blows up (max |u| = {:.3g}), or f is not finite where u vanishes",
                     amplitude);
}

}  // namespace edgewave
