#pragma once

#include <edgewave/adapt/adaptivity.h>
#include <edgewave/evolution/evolution.h>
#include <edgewave/time/rk4.h>

#include <edgewave/evolution/memory.h>
#include <edgewave/evolution/step_planner.h>

namespace edgewave {

class Evolution::Implementation {
 public:
  Implementation(Problem settings, const Communicator& ranks, const EvolutionOptions& options);

  void advance();
  State state_at(double time);
  void refine_everywhere();

  /// With the gradient of a subtracted part, which the engines leave out.
  double whole_energy(const Totals& totals) const;
  const Probes& probes();
  bool is_adaptive() const { return *problem.adaptivity.levels > 0; }

  Problem problem;
  Communicator communicator;
  MemoryBudget memory;
  std::unique_ptr<Mesh> mesh;
  std::unique_ptr<Scheme> scheme;
  State state;
  History history;

 private:
  Space current_space() const;
  void start();
  void restore(const Restart& restart);
  void build_scheme();
  void release_scheme();
  Adaptivity adaptivity();
  void adapt();
  void record(const AdaptationReport& report);
  void take_step();

  StepPlanner planner_;
  std::optional<Probes> probes_;
  /// Between steps, the state before the last one. A step builds its result here.
  State other_;
  State scratch_;
  double previous_time_ = 0;
  Start next_start_ = Start::fresh;
};

}  // namespace edgewave
