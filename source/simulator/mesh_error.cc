#include "simulator/mesh_error.h"

#include <algorithm>
#include <cmath>

#include "discretization/formula_values.h"
#include "refinement/spectrum.h"

namespace edgewave {
namespace {

/// What a flux makes of each term. The factors were fitted to the true errors of plane waves, pulses,
/// solitons, Gaussons and kinks in 1D, at degrees 1 to 5.
struct FluxFactors {
  double missing_modes = 0;
  double top_modes = 0;       ///< where the error is an order larger than the projection's
  double dispersion = 0.3;    ///< of order 2q
  double low_dispersion = 0;  ///< of order 2q - 2
  double solitary = 0;        ///< of order 2q - 1: a solitary wave takes a wrong speed and frequency
  double push = 0;            ///< of order 2q - 2: a one-sided flux accelerates a solitary wave
};

FluxFactors factors_of(const Discretization& method, int degree, double motion) {
  const Flux& flux = method.flux;
  FluxFactors factors;
  const double by_motion = 0.3 + 3.5 * motion;
  if (std::abs(flux.mu - 0.5) > 0.1) {
    factors.top_modes = degree == 1 ? 1.5 : 0;
    factors.solitary = (degree == 1 ? 4 : 25) * by_motion;
  } else {
    factors.dispersion = 4.5;
    factors.low_dispersion = degree % 2 == 0 ? 170.0 / (degree * degree) : 0;
    factors.solitary = degree == 1 ? 1 : degree % 2 == 0 ? 70 * by_motion : 14 * degree;
  }
  // A flux that leans to one side loses two orders in the phase unless v has one degree less than u.
  const double lean = std::abs(2 * flux.mu - 1);
  const bool is_balanced = method.velocity_degree == method.degree - 1;
  factors.push = lean * power(degree - 1, 3) * (is_balanced ? 4.5 : 20);
  if (!is_balanced) factors.low_dispersion += lean * (5 + 4 * degree * degree);
  // Sommerfeld's flux has gamma tau = 1/4. Its dissipation is then far larger than all of these.
  const double undamped = std::max(0.0, 1 - 4 * flux.gamma * flux.tau);
  for (double* factor :
       {&factors.top_modes, &factors.dispersion, &factors.low_dispersion, &factors.solitary, &factors.push})
    *factor *= undamped;
  factors.missing_modes = 2.3 + 1.7 * undamped;
  return factors;
}

/// f(r) - f(r/2)
double rise_of_f(const Equation& equation, double r) {
  const std::array<double, 2> arguments{r, r / 2};
  std::array<double, 2> f{};
  equation.nonlinearity->values(arguments.data(), f.data(), f.size());
  return f[0] - f[1];
}

/// About |beta| r f'(r) at the largest r: how much g changes with the amplitude.
double nonlinear_part_of_g(const Problem& problem, const Scheme& scheme, const Extremes& extremes) {
  const double beta =
      changes(problem.equation.beta) ? extremes.drive.beta : scheme.medium.max_abs(scheme.medium.beta);
  const double change = 2 * beta * std::abs(rise_of_f(problem.equation, extremes.r));
  return std::isfinite(change) ? change : 0;
}

/// A wave that repels itself is held together by the potential, which also holds it in its place.
bool is_trapped(const Equation& equation, double largest_r) {
  return varies_in_space(*equation.potential) && equation.beta->is_constant() &&
         equation.beta->value().real() * rise_of_f(equation, largest_r) > 0;
}

/// The share of `energy` that the flux took, as far as u shows it. A jump loses most of its energy from waves
/// so short that they hold little of u.
double share_lost(const MeshErrorSums& sums, double energy) {
  if (!(energy > 0 && sums.amplitude > 0)) return 0;
  return std::min({1.0, sums.lost / energy, 2 * std::sqrt(sums.lost_mass / sums.amplitude)});
}

/// In a nonlinear equation, a wave that has lost energy goes on at another frequency and speed.
double detuning_by_loss(const MeshErrorSums& sums) {
  return 0.25 * share_lost(sums, sums.wave_energy) + 0.075 * share_lost(sums, sums.gradient);
}

/// The rate at which a damped field forgets its past, errors included, while noise renews it.
double renewal_rate(const Problem& problem, double k_squared) {
  const Equation& equation = problem.equation;
  const double damping = equation.damping->is_constant() ? equation.damping->value().real() : 0;
  if (!problem.noise.acts() || damping <= 0) return 0;
  return damping / (2 * equation.epsilon * equation.epsilon +
                    (damping * damping + equation.alpha * equation.alpha) / k_squared);
}

}  // namespace

void include_sizes(const GlobalSpectrum& spectrum, MeshErrorSums& sums) {
  sums.size = std::max(sums.size, spectrum.size);
  sums.amplitude = std::max(sums.amplitude, spectrum.amplitude);
  sums.unevenness = std::max(sums.unevenness, spectrum.unevenness);
  sums.gradient = std::max(sums.gradient, spectrum.gradient);
  sums.wave_energy = std::max(sums.wave_energy, spectrum.gradient + spectrum.kinetic);
}

MeshErrorSums sample_mesh_error(const Problem& problem, const Scheme& scheme, const State& state,
                                const History& history) {
  const Equation& equation = problem.equation;
  const double time = history.schedule.time();
  GlobalSpectrum now = measure_spectrum(equation, scheme.space, state, time);
  const double nonlinear_g = nonlinear_part_of_g(problem, scheme, history.extremes);
  // The state is then the difference of two solutions, and up to twice the size of either.
  if (problem.initial.representation == Representation::subtracted)
    for (double* square : {&now.size, &now.amplitude, &now.unevenness, &now.gradient, &now.kinetic})
      *square /= 4;

  const MeshErrorSums& before = history.mesh_sums;
  MeshErrorSums sums = before;
  sums.time = time;
  const EnergyBalance& balance = history.balance;
  sums.lost = std::abs(balance.numerical) * (balance.heat > balance.scale ? balance.scale / balance.heat : 1);
  include_sizes(now, sums);
  if (!(now.top > 0 && sums.gradient > 0 && sums.amplitude > 0)) return sums;

  // A wave's modes fall off at a rate that tells the wave number times the width of a cell.
  const int q = top_degree(scheme.space);
  const double k_squared = sums.gradient / sums.amplitude;
  const double mean_kh = std::sqrt(k_squared * now.top / now.top_over_h2);
  const double kh =
      std::min(2.0 * q + 1, q == 1 ? mean_kh : 2 * std::sqrt((4 * q * q - 1) * now.top / now.below_top));
  sums.lost_mass += std::abs(sums.lost - before.lost) * now.top / (kh * kh * now.top_over_h2);
  const FluxFactors factors = factors_of(problem.discretization, q, now.motion);
  const double next_modes = kh / (2 * std::sqrt((2 * q + 1) * (2 * q + 3)));
  sums.local =
      std::max(sums.local, std::sqrt(now.top) * (factors.missing_modes * next_modes + factors.top_modes));

  // An error in k^2 + g moves the frequency w by that error over |2 eps^2 w + alpha|.
  const double epsilon = equation.epsilon;
  const double inertia = std::sqrt(
      std::max(equation.alpha * equation.alpha + 4 * epsilon * epsilon * k_squared, now.inertia / sums.size));
  const double amplitude = std::sqrt(sums.amplitude);
  const double varying_g = nonlinear_g * sums.amplitude / sums.size;
  // A gradient flow has no phase that could drift, and white noise no path to drift from.
  if (!(inertia > 0) || problem.noise.is_white()) return sums;
  const double rate = renewal_rate(problem, k_squared);
  // Only a wave that its own nonlinearity holds together is pushed. Its speed then grows with time.
  // A kink is a small dip in |u|, but the nonlinearity balances all of its gradient.
  const double balanced = std::min(1.0, varying_g * sums.unevenness / sums.gradient);
  const double solitary_share = std::max(sums.unevenness / sums.size, balanced * balanced);
  const double binding =
      is_trapped(equation, history.extremes.r) ? 0 : std::min(varying_g * solitary_share, 4 * k_squared);
  const double age = std::min((before.time + time) / 2, rate > 0 ? 1 / rate : time);
  const double by_push = factors.push * now.top_over_h2 * binding * age / inertia;
  const double by_dispersion =
      (factors.dispersion * kh * kh + factors.low_dispersion) * now.top_over_h2 +
      std::hypot(by_push, factors.solitary * now.top * varying_g * sums.unevenness / (sums.size * mean_kh));
  const double by_loss = varying_g * (detuning_by_loss(before) + detuning_by_loss(sums)) / 2;
  const double forgotten = -std::expm1(-rate * (time - before.time));
  sums.drift = (1 - forgotten) * sums.drift + (rate > 0 ? forgotten / rate : time - before.time) *
                                                  (by_dispersion / amplitude + by_loss * amplitude) / inertia;
  return sums;
}

double evolution_error(const MeshErrorSums& sums) {
  if (!(sums.size > 0)) return 0;
  const double damped = 0.35 * share_lost(sums, sums.wave_energy) * std::sqrt(sums.amplitude);
  return std::min(1.0, (sums.local + sums.drift + damped) / std::sqrt(sums.size));
}

}  // namespace edgewave
