#include "time_integration/random_seams.h"

#include <algorithm>
#include <cmath>

#include "base/messages.h"
#include "discretization/formula_values.h"
#include "discretization/jump_detection.h"

namespace edgewave {
namespace {

/// Of the random part's largest value.
constexpr double negligible_jump = 1e-3;

double largest_value(const Expression& formula, const Space& space, double time) {
  CellGeometry geometry(space.mesh(), TensorRule::cell(space.dimension(), gauss_rule(2)));
  std::vector<Complex> values;
  double largest = 0;
  for (std::size_t cell = 0; cell < space.n_cells(); ++cell) {
    geometry.reinit(cell);
    evaluate(formula, geometry.arguments(time), values);
    for (const Complex& value : values) largest = std::max(largest, std::norm(value));
  }
  return std::sqrt(space.communicator().max(largest));
}

void warn_of_seam(const Field& field, const Space& space, const std::vector<double>& times) {
  const auto jumps = [&](double time) { return has_random_seam(*field, space, time); };
  if (field->depends_on(Variable::t) ? std::any_of(times.begin(), times.end(), jumps) : jumps(0))
    warn(
        field.origin.describe("the random field is not periodic, and jumps between periodic sides. Write "
                              "periodic_random(n, x/l, L/l) "
                              "with the period L, or set Boundary/Default"));
}

}  // namespace

bool has_random_seam(const Expression& formula, const Space& space, double time) {
  if (!varies_in_space(formula)) return false;
  const Expression variation = *at_typical_solution({formula.random_variation(), {}}, 1);
  if (variation.is_zero()) return false;
  const double gap = largest_seam_gap(variation, space, time);
  return gap > 0 && gap > negligible_jump * largest_value(variation, space, time);
}

void warn_of_random_seams(const Problem& problem, const Space& space, std::vector<double> times) {
  warn_of_seam(problem.initial.u, space, {0});
  warn_of_seam(problem.initial.v, space, {0});
  times.insert(times.end(), {0, 0.47 * *problem.time.end});
  for (std::size_t i = 0; i < n_coefficients; ++i)
    warn_of_seam(problem.equation.coefficient(i), space, times);
  for (const Field* field : {&problem.equation.source, &problem.noise.amplitude, &problem.noise.modes})
    warn_of_seam(*field, space, times);
}

}  // namespace edgewave
