#pragma once

#include <edgewave/mesh/mesh.h>
#include <edgewave/operator/extremes.h>
#include <edgewave/operator/medium.h>

#include <memory>

namespace edgewave {

/// output = base + factor * rate(input, time). The output may be the input or the base.
struct Stage {
  const State* input = nullptr;
  State* output = nullptr;
  const State* base = nullptr;  ///< null for zero
  double factor = 1;
  double time = 0;

  /// In RK4's third stage, these fold the three rates so far into one state, which saves a vector:
  /// sum = base + ((second - base) + 2 (input - base) + (output - base)) / 3. `sum` may be `second`.
  const State* second = nullptr;
  State* sum = nullptr;

  /// The input is the untouched output of this engine's last stage, whose traces it may have kept.
  bool continues = false;
};

/// What a stage saw on this rank's cells. Summed over ranks, the powers add up to dE/dt.
struct StageReport {
  double supplied_power = 0;   ///< of sources, damping and boundaries
  double numerical_power = 0;  ///< of the flux
  double cell_mean_power = 0;  ///< of cells where the mean row is not the equation for the constant mode
  double output_squares = 0;   ///< the sum of the squared coefficients; NaN after a failed solve
  Extremes extremes;

  void merge(const StageReport& other);
};

/// Integrals over the domain, by the scheme's own Gauss rule.
struct Totals {
  double kinetic = 0;    ///< eps^2 |v|^2
  double gradient = 0;   ///< |grad u|^2, without a subtracted part
  double potential = 0;  ///< V |u|^2 + beta F(|u|^2)
  double charge = 0;
  Extremes extremes;

  double energy() const { return kinetic + gradient + potential; }
  void merge(const Totals& other);
  void reduce(const Communicator& communicator);
};

void merge(Extremes& extremes, const Extremes& other);
void reduce(Extremes& extremes, const Communicator& communicator);

/// The EDG operator on one mesh: state in, rate out. Both methods are collective.
class Engine {
 public:
  virtual ~Engine() = default;
  virtual StageReport apply(const Stage& stage) = 0;
  /// Over all ranks. It does not disturb a stage that continues.
  virtual Totals measure(const State& state) = 0;
};

/// The arguments must outlive the engine.
std::unique_ptr<Engine> make_reference_engine(const Problem& problem, const Mesh& mesh, const Space& space,
                                              Medium& medium);
std::unique_ptr<Engine> make_vectorized_engine(const Problem& problem, const Space& space, Medium& medium);

/// A space on the mesh as it is now, with the problem's medium and engine.
struct Scheme {
  Scheme(const Problem& problem, const Mesh& mesh);
  Scheme(const Scheme&) = delete;
  Scheme& operator=(const Scheme&) = delete;

  Space space;
  Medium medium;
  std::unique_ptr<Engine> engine;
};

}  // namespace edgewave
