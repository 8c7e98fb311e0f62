#include <edgewave/inversion/inversion_output.h>
#include <edgewave/output/observer.h>
#include <edgewave/simulation/job.h>
#include <edgewave/simulation/pacer.h>

#include "commands.h"

namespace edgewave {

void invert_command(const Invocation& invocation) {
  const Clock::time_point started = Clock::now();
  const auto seconds = [&] { return std::chrono::duration<double>(Clock::now() - started).count(); };
  const Job job = prepare_job(invocation.operand, invocation.options);
  // These two find whatever else is wrong with the input, so no output is touched before them.
  Misfit misfit(job.input.problem, Communicator::world(), job.mesh_file());
  InversionOutput output(job.input, invocation.operand, misfit);
  output.start(invocation.options.overwrite);

  Pacer pacer(job.input.problem.checkpoint, Communicator::world(), seconds());
  const InversionHooks hooks{[&](const Iterate& iterate, bool is_best) { output.report(iterate, is_best); },
                             [&] { return pacer.poll(seconds()) == Pacer::Request::stop; }};
  try {
    const InversionResult result = invert(misfit, hooks);
    output.finish(result, pacer.reason_to_stop(), seconds());
  } catch (const RunError& error) {
    output.fail(error, seconds());
    throw;
  }
}

}  // namespace edgewave
