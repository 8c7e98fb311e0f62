#include "postprocess/snapshots.h"

#include <fmt/format.h>

#include <algorithm>

#include "discretization/sampler.h"
#include "postprocess/csv.h"
#include "postprocess/vtu.h"

namespace edgewave {
namespace {

SeriesFile::Layout series_layout() {
  return {"<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n",
          "  </Collection>\n</VTKFile>\n", "    <DataSet timestep=\""};
}

std::string write_solution(const OutputFolder& folder, const std::string& stem,
                           const EvolvingSolution& evolution, const State& state, double time) {
  const Space& space = evolution.space();
  PointFields fields{space.dimension(),
                     std::max(space.degree(), space.mesh().mapping_degree),
                     space.n_cells(),
                     {"re_u", "im_u", "abs_u", "re_v", "im_v", "energy_density", "level", "rank"},
                     {}};
  Sampler sampler(evolution.problem(), space,
                  TensorRule::cell(fields.dimension, even_rule(fields.subdivisions + 1)));
  fields.sample = [&](std::size_t cell, CellSamples& samples) {
    sampler.reinit(state, cell);
    const std::vector<double> density = sampler.energy_density(evolution.problem().equation, time);
    const double level = space.mesh().levels[cell];
    const double rank = folder.communicator().rank();
    for (std::size_t point = 0; point < samples.points.size(); ++point) {
      const Complex u = sampler.u()[point];
      const Complex v = sampler.v()[point];
      const std::array values{u.real(), u.imag(),       std::abs(u), v.real(),
                              v.imag(), density[point], level,       rank};
      samples.points[point] = sampler.geometry().position(point);
      for (std::size_t field = 0; field < values.size(); ++field)
        samples.values[field][point] = values[field];
    }
  };
  return write_vtu(folder, folder.communicator(), stem, fields, time);
}

}  // namespace

void SnapshotWriter::start(ObservedRun& run) {
  const std::vector<double>& times = run.evolution.problem().output.snapshot_times;
  due_ = DueTimes(times);
  if (run.is_resumed()) due_.skip_through(run.evolution.time());
  folder_.communicator().on_root([&] {
    if (run.statistics.snapshots > 0)
      series_.emplace(folder_ / file_names::series, series_layout(), run.statistics.last_snapshot_time);
    else if (run.is_resumed())
      remove_file(folder_ / file_names::series);
  });
  if (const auto& counts = run.evolution.problem().output.grid) {
    // A failed run's last state takes the place of the snapshot at End, if that was asked for.
    const bool ends_with_one = due_.n_left() > 0 && times.back() == *run.evolution.problem().time.end;
    grid_.emplace(folder_, run, *counts, due_.n_left() + (ends_with_one ? 0 : 1));
  }
  after_step(run);
}

void SnapshotWriter::after_step(ObservedRun& run) {
  due_.report(run.evolution, [&](const State& state, double time) { write(run, state, time); });
}

void SnapshotWriter::finish(ObservedRun& run, const Outcome& outcome) {
  const double now = run.evolution.time();
  if (outcome.status == Outcome::Status::failed &&
      run.statistics.last_snapshot_time < now * (1 - time_tolerance))
    write(run, run.evolution.state(), now);
}

void SnapshotWriter::sync() {
  folder_.communicator().on_root([&] {
    if (series_) series_->sync();
  });
  if (grid_) grid_->sync();
}

void SnapshotWriter::write(ObservedRun& run, const State& state, double time) {
  const std::string stem = file_names::snapshot_stem(static_cast<std::uint64_t>(run.statistics.snapshots));
  const std::string file = write_solution(folder_, stem, run.evolution, state, time);
  folder_.communicator().on_root([&] {
    if (!series_) series_.emplace(folder_ / file_names::series, series_layout(), std::nullopt);
    series_->append(fmt::format("{}{}\" group=\"\" part=\"0\" file=\"{}\"/>\n", series_layout().before_time,
                                format_number(time), file));
  });
  if (grid_) grid_->write(run.evolution, state, time);
  run.statistics.snapshots += 1;
  run.statistics.last_snapshot_time = time;
}

}  // namespace edgewave
