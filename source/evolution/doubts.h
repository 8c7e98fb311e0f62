#pragma once

// What the user is told when a run goes wrong, or may have.

#include <edgewave/evolution/history.h>
#include <edgewave/operator/engine.h>

#include <string>

namespace edgewave {

/// `totals` are those of the present state. Collective.
void warn_of_doubts(const Problem& problem, const Space& space, const History& history, const Totals& totals);

/// Why the step after `history` did not give finite numbers. Collective.
std::string explain_failure(const Problem& problem, const Space& space, const History& history,
                            const Extremes& failed_step, double stable_step);

}  // namespace edgewave
