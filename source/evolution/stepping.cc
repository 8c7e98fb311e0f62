// One step, with what comes before and after it.

#include <edgewave/time/energy_correction.h>

#include <fmt/format.h>

#include "doubts.h"
#include "implementation.h"

namespace edgewave {

void Evolution::Implementation::advance() {
  Schedule& schedule = history.schedule;
  const bool wave_could_escape = schedule.time() + schedule.step() > history.next_adaptation;
  if (is_adaptive() && history.steps > 0 && wave_could_escape) adapt();
  take_step();
  if (problem.time.conserve_energy) {
    restore_energy(*scheme, history.ledger.expected(), state);
    next_start_ = Start::fresh;
  }
  planner_.update(history.extremes, schedule);
}

void Evolution::Implementation::take_step() {
  Schedule& schedule = history.schedule;
  StepReport report;
  for (int failures = 0;;) {
    Schedule after = schedule;
    after.taken += 1;
    report =
        rk4_step(*scheme->engine, communicator, state, next_start_,
                 {schedule.time(), schedule.step(), after.time()}, StepStates::in_place(other_, scratch_));
    next_start_ = Start::fresh;

    // If g grew so fast that the automatic step was far too long, the step is taken again.
    double shorter = schedule.step() / 8;
    if (report.is_finite) {
      if (!planner_.is_automatic() || planner_.automatic_step(report.extremes) > 0.7 * schedule.step()) break;
      shorter = std::max(shorter, planner_.automatic_step(report.extremes));
    } else if (!planner_.is_automatic() || ++failures > 2) {
      throw RunError(
          fmt::format("the solution left the finite numbers in the step after t = {:.6g}. Likely cause: {}",
                      schedule.time(),
                      explain_failure(problem, scheme->space, history, report.extremes,
                                      planner_.stable_step(history.extremes))));
    }
    planner_.divide(shorter, history.extremes, schedule);
  }

  state.swap(other_);
  next_start_ = Start::continued;
  previous_time_ = schedule.time();
  history.last_step = schedule.step();
  schedule.taken += 1;
  history.steps += 1;
  history.extremes = report.extremes;
  // An adaptive mesh is judged after it has had its chance to refine.
  if (!is_adaptive())
    history.worst_coarseness = std::max(history.worst_coarseness, report.extremes.coarseness);
  EnergyLedger& ledger = history.ledger;
  ledger.supplied += report.supplied_energy;
  ledger.numerical += report.numerical_energy;
  ledger.cell_means += report.cell_mean_energy;
  ledger.scale = std::max(ledger.scale, std::abs(history.initial_energy + ledger.supplied));
}

State Evolution::Implementation::state_at(double time) {
  if (time >= history.schedule.time()) return state;
  State result = scheme->space.make_state();
  rk4_step(*scheme->engine, communicator, other_, Start::fresh, {previous_time_, time - previous_time_, time},
           StepStates::in_place(result, scratch_));
  next_start_ = Start::fresh;
  return result;
}

}  // namespace edgewave
