#include <edgewave/space/sampler.h>

#include "doubts.h"
#include "implementation.h"

namespace edgewave {

double Evolution::Implementation::whole_energy(const Totals& totals) const {
  if (problem.initial.representation != Representation::subtracted) return totals.energy();
  const Space& space = scheme->space;
  Sampler sampler(problem, space, Grid::cell(space.dimension(), gauss_rule(space.degree() + 1)));
  double gradient = 0;
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    sampler.reinit(state, cell);
    for (const auto& component : sampler.gradients())
      for (std::size_t point = 0; point < component.size(); ++point)
        gradient += sampler.geometry().JxW(point) * std::norm(component[point]);
  }
  return totals.kinetic + communicator.sum(gradient) + totals.potential;
}

const Probes& Evolution::Implementation::probes() {
  if (!probes_) {
    std::vector<Setting<Position>> points;
    for (const Position& point : *problem.output.probes)
      points.push_back({point, problem.output.probes.origin});
    probes_.emplace(problem, scheme->space, points);
  }
  return *probes_;
}

Evolution::Evolution(const Problem& problem, const Communicator& communicator,
                     const EvolutionOptions& options)
    : implementation_(std::make_unique<Implementation>(problem, communicator, options)) {}

Evolution::~Evolution() = default;

void Evolution::advance() {
  implementation_->advance();
}

bool Evolution::finished() const {
  return time() >= *problem().time.end;
}

double Evolution::time() const {
  return history().schedule.time();
}

double Evolution::time_step() const {
  return history().schedule.step();
}

std::uint64_t Evolution::steps() const {
  return static_cast<std::uint64_t>(history().steps);
}

std::uint64_t Evolution::steps_left() const {
  return finished() ? 0 : static_cast<std::uint64_t>(history().schedule.count - history().schedule.taken);
}

const Problem& Evolution::problem() const {
  return implementation_->problem;
}

const History& Evolution::history() const {
  return implementation_->history;
}

const Mesh& Evolution::mesh() const {
  return *implementation_->mesh;
}

const Space& Evolution::space() const {
  return implementation_->scheme->space;
}

const State& Evolution::state() const {
  return implementation_->state;
}

State Evolution::state_at(double time) {
  return implementation_->state_at(time);
}

Diagnostics Evolution::diagnostics() {
  const Totals totals = implementation_->scheme->engine->measure(state());
  Diagnostics result{implementation_->whole_energy(totals), totals.charge, std::sqrt(totals.extremes.r), {}};
  if (problem().exact) result.errors = errors(problem(), space(), state(), time());
  return result;
}

std::vector<PointValue> Evolution::probe_values() {
  return implementation_->probes().values(state());
}

void Evolution::warn_of_doubts() {
  edgewave::warn_of_doubts(problem(), space(), history(), implementation_->scheme->engine->measure(state()));
}

double Evolution::memory_needed() const {
  return implementation_->memory.needed(static_cast<double>(space().mesh().n_global),
                                        space().mesh().cartesian);
}

void Evolution::refine_everywhere() {
  implementation_->refine_everywhere();
}

}  // namespace edgewave
