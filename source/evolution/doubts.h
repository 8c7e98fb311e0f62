#pragma once

// What the user is told when a run goes wrong, or may have.

#include <edgewave/evolution/history.h>
#include <edgewave/space/space.h>

#include <string>

namespace edgewave {

/// `energy` is the present one, as the ledger counts it.
void warn_of_doubts(const Problem& problem, const History& history, double energy);

/// Why the step after `history` did not give finite numbers. Collective.
std::string explain_failure(const Problem& problem, const Space& space, const History& history,
                            const Extremes& failed_step, double stable_step);

}  // namespace edgewave
