#include "time_integration/time_signal.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "discretization/formula_values.h"
#include "discretization/geometry.h"

namespace edgewave {
namespace {

using Site = Signal::Site;

/// With more landmarks than this, some stand for all.
constexpr std::size_t most_centres = 256;

/// Picks about 32 of `count` cells by their keys, so that the ranks do not matter.
bool is_picked(const CellKey& key, std::uint64_t count) {
  const std::uint64_t hash = (key.root * 0x9E3779B97F4A7C15 + key.path * 0xC2B2AE3D27D4EB4F) >> 32;
  return hash % (count / 32 + 1) == 0;
}

/// A point in each of this rank's cells, or on each of its boundary faces.
struct Candidates {
  std::vector<Site> sites;
  std::vector<CellKey> keys;
};

Candidates candidates(const LocalMesh& mesh, Signal::Place place) {
  Candidates result;
  const auto add = [&](CellGeometry& geometry, std::size_t cell) {
    geometry.reinit(cell);
    result.sites.emplace_back(geometry.position(0), mesh.region_sets[cell]);
    result.keys.push_back(mesh.keys[cell]);
  };
  CellGeometry inside(mesh, TensorRule::point(mesh.dimension, off_centre_point));
  std::vector<CellGeometry> faces = face_geometries(mesh, {{off_centre_point[0]}, {1}});
  for (std::size_t cell = 0; cell < mesh.n_owned; ++cell) {
    if (place == Signal::Place::cells) {
      add(inside, cell);
      continue;
    }
    for (int face = 0; face < mesh.faces_per_cell(); ++face)
      if (const FaceLink& link = mesh.link(cell, face);
          link.kind == FaceKind::boundary &&
          (place == Signal::Place::sides || mesh.patch_kinds[link.target] != BoundaryKind::neumann))
        add(faces[face], cell);
  }
  return result;
}

std::vector<Site> from_all_ranks(const std::vector<Site>& own, const Communicator& communicator) {
  std::vector<Site> all(communicator.total(own.size()));
  std::copy(own.begin(), own.end(),
            all.begin() + static_cast<std::ptrdiff_t>(communicator.offset(own.size())));
  for (auto& [position, set] : all) {
    communicator.sum(position.data(), position.size());
    set = static_cast<std::uint32_t>(communicator.total(set));
  }
  std::sort(all.begin(), all.end());
  return all;
}

BoundaryPoints as_points(const std::vector<Site>& sites, const Regions& regions) {
  BoundaryPoints points;
  for (const auto& [position, set] : sites) points.add(position, {}, {&regions, set});
  return points;
}

double magnitude(Complex value) {
  // Squares would underflow on the flanks of a pulse, which lead to its peak.
  const double sum = std::abs(value.real()) + std::abs(value.imag());
  return !std::isfinite(sum) ? 0 : sum < 1e-150 ? sum : std::sqrt(std::norm(value));
}

/// The first point, in the order of coordinates, where the formula is near its largest; none if that is 0.
std::vector<Site> peak(const Expression& formula, const std::vector<Site>& sites, const Arguments& arguments,
                       const Communicator& communicator) {
  std::vector<Complex> values;
  evaluate(formula, arguments, values);
  double largest = 0;
  for (const Complex& value : values) largest = std::max(largest, magnitude(value));
  largest = communicator.max(largest);
  std::vector<Site> first;
  for (std::size_t i = 0; i < sites.size(); ++i)
    if (magnitude(values[i]) > 0.9 * largest && (first.empty() || sites[i] < first[0])) first = {sites[i]};
  first = from_all_ranks(first, communicator);
  first.resize(std::min<std::size_t>(first.size(), 1));
  return first;
}

std::vector<double> thinned(const std::vector<double>& times, std::size_t count) {
  if (times.size() <= count) return times;
  std::vector<double> result;
  for (const double index : spread_times(0, static_cast<double>(times.size()), static_cast<int>(count)))
    result.push_back(times[static_cast<std::size_t>(index)]);
  return result;
}

double largest_rate(const std::vector<Activity>& activities) {
  double rate = 0;
  for (const Activity& activity : activities) rate = std::max(rate, activity.rate);
  return rate;
}

/// The time and the magnitude of the largest reading.
std::pair<double, double> loudest(const std::map<double, double>& readings) {
  return *std::max_element(readings.begin(), readings.end(),
                           [](const auto& a, const auto& b) { return a.second < b.second; });
}

}  // namespace

std::vector<double> pulse_times(const Switches& switches, double start, double end, std::size_t count) {
  const Landmarks landmarks = switches.uniform(start, end);
  std::vector<double> times = landmarks.all;
  double previous = start;
  for (const double zero : landmarks.zeros) {
    times.push_back(previous + 0.47 * (zero - previous));
    previous = zero;
  }
  if (!landmarks.zeros.empty()) times.push_back(previous + 0.47 * (end - previous));
  std::sort(times.begin(), times.end());
  return thinned(times, count);
}

Signal::Signal(const Expression& formula, const LocalMesh& mesh, Place place, const TimeSettings& time)
    : formula_(formula), rate_(formula.derivative(Variable::t)), switches_(formula), regions_(mesh.regions) {
  const Communicator& communicator = mesh.communicator;
  const Candidates all = candidates(mesh, place);
  const std::uint64_t count = communicator.total(all.keys.size());
  for (std::size_t i = 0; i < all.keys.size(); ++i)
    if (is_picked(all.keys[i], count)) sites_.push_back(all.sites[i]);
  sites_ = from_all_ranks(sites_, communicator);

  std::vector<double> times = pulse_times(switches_, time.start, *time.end, 16);
  for (const double spread : spread_times(time.start, *time.end, 4)) times.push_back(spread);
  const BoundaryPoints everywhere = as_points(all.sites, *regions_);
  for (const double when : times)
    for (const Site& position : peak(formula, all.sites, everywhere.arguments(when), communicator))
      if (std::count(sites_.begin(), sites_.end(), position) == 0) sites_.push_back(position);
  points_ = as_points(sites_, *regions_);
}

double Signal::largest(const Expression& expression, double time) const {
  std::vector<Complex> values;
  evaluate(expression, points_.arguments(time), values);
  double result = 0;
  for (const Complex& value : values) result = std::max(result, magnitude(value));
  return result;
}

double Signal::change(double from, double to) const {
  std::array<std::vector<Complex>, 2> values;
  evaluate(formula_, points_.arguments(from), values[0]);
  evaluate(formula_, points_.arguments(to), values[1]);
  double result = 0;
  for (std::size_t i = 0; i < values[0].size(); ++i)
    result = std::max(result, magnitude(values[1][i] - values[0][i]));
  return result;
}

double Signal::sample(double time, Readings& readings) const {
  readings[time] = largest(formula_, time);
  return largest(rate_, time);
}

/// The distances halve, so that some of them match a pulse of any width.
std::vector<Activity> Signal::samples_round(const std::vector<double>& centres, double start, double end,
                                            Readings& readings) const {
  std::vector<Activity> result;
  for (const double centre : thinned(centres, most_centres))
    for (int halvings = 6; halvings < 42; ++halvings)
      for (const double side : {-1, 1})
        if (const double time = centre + std::ldexp(side * (end - start), -halvings);
            start < time && time < end)
          result.push_back({time, time, sample(time, readings)});
  return result;
}

/// A feature that moves is seen only as it passes the points, so it counts for all the time that this takes.
std::vector<Activity> Signal::moving_features(double start, double end, Readings& readings) const {
  const double margin = time_resolution(start, end);
  std::vector<double> centres;
  int n_points_passed = 0;
  double pulse_length = 0;
  for (const auto& [point, set] : sites_) {
    const PointRegions regions{regions_.get(), set};
    const Landmarks landmarks = switches_.moving(start, end, point, regions);
    centres.insert(centres.end(), landmarks.all.begin(), landmarks.all.end());
    n_points_passed += landmarks.all.empty() ? 0 : 1;
    double last_jump = -HUGE_VAL;
    double shortest = HUGE_VAL;
    for (const double zero : landmarks.zeros) {
      const Complex before = formula_.value(point, zero - margin, regions);
      const Complex after = formula_.value(point, zero + margin, regions);
      if (magnitude(after - before) <= 0.01 * magnitude(after + before) || zero < last_jump + margin)
        continue;
      shortest = std::min(shortest, zero - last_jump);
      last_jump = zero;
    }
    if (std::isfinite(shortest)) pulse_length = std::max(pulse_length, shortest);
  }
  if (centres.empty()) return {};
  std::sort(centres.begin(), centres.end());
  double rate = largest_rate(samples_round(thinned(centres, 32), start, end, readings));
  // No step can end on a jump that moves, so such a pulse needs many steps.
  if (pulse_length > 0) rate = std::max(rate, 8 * loudest(readings).second / pulse_length);
  const double reach = n_points_passed > 1 ? centres.back() - centres.front() : end - start;
  return {{std::max(start, centres.front() - reach), std::min(end, centres.back() + reach), rate}};
}

Survey Signal::survey(double start, double end, int count) const {
  Survey result;
  Readings readings;
  const auto add = [&](const std::vector<Activity>& more) {
    result.activities.insert(result.activities.end(), more.begin(), more.end());
  };
  // A sample may fall on a zero of the rate, so it counts for its neighbours too.
  const double reach = 8 * (end - start) / count;
  for (const double time : spread_times(start, end, count))
    result.activities.push_back(
        {std::max(start, time - reach), std::min(end, time + reach), sample(time, readings)});

  if (switches_.empty()) {
    // A program's function shows no landmarks, but the flank of a pulse leads to its peak.
    double rate = largest_rate(result.activities);
    for (const double width : {reach / 4, reach / 200}) {
      const double centre = loudest(readings).first;
      for (const double time :
           spread_times(std::max(start, centre - width), std::min(end, centre + width), count / 20))
        rate = std::max(rate, sample(time, readings));
    }
    result.activities = {{start, end, rate}};
  } else {
    const Landmarks landmarks = switches_.uniform(start, end);
    result.switching_times = landmarks.zeros;
    const std::vector<Activity> close = samples_round(landmarks.all, start, end, readings);
    add(landmarks.all.size() > most_centres ? std::vector<Activity>{{start, end, largest_rate(close)}}
                                            : close);
    // A pulse may also have its peak at either end.
    add(samples_round({start, end}, start, end, readings));
    add(moving_features(start, end, readings));
  }

  result.size = loudest(readings).second;
  double previous = start;
  for (const auto& [time, value] : readings) result.impulse += value * (time - std::exchange(previous, time));
  return result;
}

}  // namespace edgewave
