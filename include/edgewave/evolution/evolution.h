#pragma once

#include <edgewave/evolution/history.h>
#include <edgewave/mesh/mesh.h>
#include <edgewave/space/norms.h>
#include <edgewave/space/probes.h>

#include <functional>
#include <memory>
#include <optional>

namespace edgewave {

struct Diagnostics {
  double energy = 0;
  double charge = 0;
  double max_abs_u = 0;
  std::optional<Norms> errors;  ///< if there is an exact solution
};

/// A stored run. Its functions are called on every rank together, and may communicate and throw.
struct Restart {
  History history;
  /// For each own cell of a mesh that is nowhere finer than the stored one: refine, or keep if it is stored.
  std::function<std::vector<Mark>(const LocalMesh&)> marks;
  /// The stored coefficients, once the mesh is the stored one.
  std::function<State(const Space&)> state;
};

struct EvolutionOptions {
  const CoarseMesh* mesh_file = nullptr;  ///< spares a second reading
  const Restart* restart = nullptr;
  double step_factor = 1;  ///< shortens the automatic step
};

/// A solution on its way through time: mesh, state, engine and step control. It writes no files.
/// All but the plain accessors is collective, and throws the same Error on every rank.
class Evolution {
 public:
  /// Builds the mesh, checks every field and probe on it, and chooses the first step. Whatever can be
  /// wrong with the input is an InputError here.
  Evolution(const Problem& problem, const Communicator& communicator, const EvolutionOptions& options = {});
  ~Evolution();
  Evolution(const Evolution&) = delete;
  Evolution& operator=(const Evolution&) = delete;

  /// Adapts the mesh if that is due, and takes one step. After a RunError, the state is the last good one.
  void advance();

  bool finished() const;
  double time() const;
  /// The next step's size, or the last one's at the end; steps_left() assumes that it stays.
  double time_step() const;
  std::uint64_t steps() const;
  std::uint64_t steps_left() const;

  const Problem& problem() const;
  const History& history() const;
  const Mesh& mesh() const;
  /// Both are replaced when the mesh changes.
  const Space& space() const;
  const State& state() const;

  /// The state at a time within the step just taken, by a side step that leaves the trajectory alone.
  State state_at(double time);

  Diagnostics diagnostics();
  std::vector<PointValue> probe_values();

  /// Warns of what makes the result so far doubtful: energy lost to the step or the mesh, cells too coarse
  /// for g, a tolerance that needed more levels.
  void warn_of_doubts();

  /// An estimate of the bytes that all ranks need together on the present mesh.
  double memory_needed() const;

  /// Splits every cell, which loses nothing. Convergence studies compare levels this way.
  void refine_everywhere();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace edgewave
