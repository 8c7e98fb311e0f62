#include "edg/drive/noise.h"

#include <algorithm>
#include <cmath>

#include "discretization/formula_values.h"
#include "discretization/geometry.h"

namespace edgewave {
namespace {

NoiseScales measure_scales(const NoiseSettings& noise, const NoiseBasis& basis, const GaussPoints& points) {
  const Space& space = points.space();
  const Field amplitude = at_typical_solution(noise.amplitude, 1);
  const AlignedArray volumes = points.medium().volumes();
  std::vector<Complex> b;
  if (!volumes.empty()) evaluate(*amplitude, points.arguments({0, 0, volumes.size()}, 0), b);
  std::array<double, 2> largest{};
  std::array<double, 2> integrals{};
  for (std::size_t point = 0; point < b.size(); ++point) {
    const double variance = basis.variance(point);
    largest = {std::max(largest[0], variance), std::max(largest[1], std::norm(b[point]))};
    integrals[0] += volumes[point] * variance;
    integrals[1] += volumes[point] * variance * std::norm(b[point]);
  }
  space.communicator().max(largest.data(), largest.size());
  space.communicator().sum(integrals.data(), integrals.size());
  const double integral = std::isnormal(integrals[1]) ? integrals[1] / largest[1] : integrals[0];
  return {largest[0], largest[0] > 0 ? integral / largest[0] : 0, noise_wave_number(noise, space.mesh())};
}

}  // namespace

Noise::Noise(const Problem& problem, const GaussPoints& points)
    : basis_(make_noise_basis(problem, points)), scales_(measure_scales(problem.noise, *basis_, points)) {
  const NoiseSettings& noise = problem.noise;
  for (int part = 0; part < (noise.values == NoiseValues::complex ? 2 : 1); ++part)
    motions_.emplace_back(NormalNumbers(noise.seed, noise.sample, RandomUse::noise, part), basis_->places());
}

void Noise::hold(double start, double end, double step) {
  const double factor = 1 / (step * std::sqrt(motions_.size()));
  for (std::size_t part = 0; part < motions_.size(); ++part)
    motions_[part].increments(start, end, factor, strengths_[part]);
  basis_->sum(strengths_, rate_);
}

double noise_wave_number(const NoiseSettings& noise, const LocalMesh& mesh) {
  if (const std::optional<double>& length = *noise.correlation_length) return 1 / *length;
  CellGeometry geometry(mesh, TensorRule::point(mesh.dimension, off_centre_point));
  std::array<std::vector<double>, 3> coordinates;
  std::vector<double> volumes;
  for (std::size_t cell = 0; cell < mesh.n_owned; ++cell) {
    geometry.reinit(cell);
    for (int axis = 0; axis < 3; ++axis) coordinates[axis].push_back(geometry.position(0)[axis]);
    volumes.push_back(geometry.determinant(0));
  }
  Arguments points{mesh.n_owned, {coordinates[0].data(), coordinates[1].data(), coordinates[2].data()}};
  points.regions = {mesh.regions.get(), 0, mesh.region_sets.data()};
  const auto squares = [&](const Expression& formula) {
    double sum = 0;
    std::vector<Complex> values;
    for (int k = 1; k <= *noise.mode_count; ++k) {
      points.k = k;
      evaluate(formula, points, values);
      for (std::size_t i = 0; i < values.size(); ++i)
        if (const double square = std::norm(values[i]); std::isfinite(square)) sum += volumes[i] * square;
    }
    return mesh.communicator.sum(sum);
  };
  double slopes = 0;
  for (int axis = 0; axis < mesh.dimension; ++axis)
    slopes += squares(noise.modes->derivative(static_cast<Variable>(axis)));
  const double size = squares(*noise.modes);
  return size > 0 ? std::sqrt(slopes / size / mesh.dimension) : 0;
}

double noise_in_mode(int degree, double wave_number_times_width) {
  // The n-th derivative has the variance (2n - 1)!! k^2n, and the mode holds h^n n! / (2n)! of it.
  double amplitude = 1 / std::sqrt(2 * degree + 1);
  for (int n = 1; n <= degree; ++n) amplitude *= wave_number_times_width / (2 * std::sqrt(2 * n - 1));
  return std::min(amplitude, 1.0);
}

double response_to_noise(const Equation& equation, double wave_number_squared, double duration) {
  const double inertia = equation.epsilon * equation.epsilon;
  // A gradient flow is taken to have the damping 1.
  if (inertia == 0) return std::sqrt(duration) / (equation.alpha != 0 ? std::abs(equation.alpha) : 1);
  return std::sqrt(duration / (2 * inertia * wave_number_squared + equation.alpha * equation.alpha / 2 +
                               3 * std::pow(inertia / duration, 2)));
}

}  // namespace edgewave
