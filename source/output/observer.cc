#include <edgewave/output/observer.h>

namespace edgewave {

ObservedRun::ObservedRun(Evolution& evolution, Clock::time_point started, const std::optional<Tally>& earlier)
    : evolution(evolution), tally(earlier.value_or(Tally())), resumed_(earlier), started_(started) {}

void ObservedRun::advance() {
  diagnostics_.reset();
  const double before = seconds();
  evolution.advance();
  seconds_at_last_step_ = seconds();
  tally.stepping_seconds += seconds_at_last_step_ - before;
  tally.dof_steps += static_cast<double>(evolution.space().n_dofs());
}

const Diagnostics& ObservedRun::diagnostics() {
  if (!diagnostics_) diagnostics_ = evolution.diagnostics();
  return *diagnostics_;
}

Tally ObservedRun::tally_now() const {
  Tally now = tally;
  now.total_seconds += seconds();
  return now;
}

const char* name(Outcome::Status status) {
  constexpr std::array names{"finished", "stopped", "failed"};
  return names.at(static_cast<std::size_t>(status));
}

}  // namespace edgewave
