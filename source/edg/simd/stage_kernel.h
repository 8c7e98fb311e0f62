#pragma once

#include "edg/simd/cell_terms.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// One Runge-Kutta stage on a list of batches: the rate, the update and the new traces in a single pass.
template <typename Cells>
class StageKernel : CellTerms<Cells> {
  using Terms = CellTerms<Cells>;
  using Terms::dim, Terms::n, Terms::size, Terms::data_, Terms::v_;
  using Faces = typename Cells::Faces;

 public:
  static void run(const KernelData& data, const FaceData& faces, const StageData& stage, Batches batches,
                  StageReport& report) {
    StageKernel kernel(data, stage);
    kernel.run_batches(faces, batches, report,
                       [&](const Faces& own, const Faces& next)
                           EDGEWAVE_INLINE_LAMBDA { kernel.process(own, next); });
  }

 private:
  StageKernel(const KernelData& data, const StageData& stage) : Terms(data), stage_(stage) {}

  EDGEWAVE_INLINE void process(const Faces& faces, const Faces& next) {
    const std::size_t batch = faces.batch;
    const std::size_t start = batch * (size + data_.v_modes);
    const Cells cells(data_, batch);
    const Real weight = cells.scale() * cells.number(cell_active);
    const Pair* u = as<Pair>(stage_.input) + start;
    v_.load(data_, u + size);

    PointValues<dim, n> values(data_, batch, u);
    this->extremes_.add(cells, values);
    const auto unless_read = [&](const double* state) EDGEWAVE_INLINE_LAMBDA {
      return state == nullptr || state == stage_.input ? nullptr : as<Pair>(state) + start;
    };
    const Upcoming<Cells, 4, 2 * size> upcoming{
        next,
        {unless_read(stage_.base), unless_read(stage_.output), unless_read(stage_.second),
         as<Pair>(stage_.input) + next.batch * (size + data_.v_modes)},
        size + data_.v_modes};
    Pair u_load[size];
    Pair v_load[size];
    this->find_loads(cells, faces, u, values, upcoming, u_load, v_load, true);

    DotSum v_squares;
    for (int mode = 0; mode < data_.v_modes; ++mode) v_squares.add(u[size + mode], u[size + mode]);
    if constexpr (!Cells::has_constant_jacobian) this->solve_with_mass(cells, v_load);

    // u at the points is no longer needed, and its room is still in the cache.
    Pair* w = values.u;
    const CellSystem<Cells> system(data_, batch, cells, values);
    system.template solve<System::forward>(u_load, v_squares.value(), iteration_tolerance, w);

    if (this->has_cell_mean_power(values))
      this->cell_mean_power_ += weight * this->cell_mean_power(cells, values, u[0], w);

    this->output_squares_ += cells.number(cell_active) * update(start, w, v_load);
    // Without a base the output is a rate, whose traces are of no use.
    if (stage_.base != nullptr) cells.write_traces(faces, as<Pair>(stage_.output) + start, v_.modes);
  }

  /// Writes the output, leaves its v in v_, and returns the sum of its squares. On boxes, which have no
  /// mass matrix to solve with, the force is still padded.
  EDGEWAVE_NOINLINE Real update(std::size_t start, const Pair* w, const Pair* force) {
    const Pair* input = as<Pair>(stage_.input) + start;
    const double factor = stage_.factor;
    if (stage_.base == nullptr)
      return write_output(start, w, force,
                          [&](int, const Pair& rate) EDGEWAVE_INLINE_LAMBDA { return factor * rate; });
    const Pair* base = as<Pair>(stage_.base) + start;
    if (stage_.sum == nullptr)
      return write_output(start, w, force, [&](int i, const Pair& rate) EDGEWAVE_INLINE_LAMBDA {
        return base[i] + factor * rate;
      });
    const Pair* second = as<Pair>(stage_.second) + start;
    Pair* sum = as<Pair>(stage_.sum) + start;
    const double weights[3] = {stage_.weights[0], stage_.weights[1], stage_.weights[2]};
    return write_output(start, w, force, [&](int i, const Pair& rate) EDGEWAVE_INLINE_LAMBDA {
      const Pair from = base[i];
      const Pair increment = factor * rate;
      sum[i] =
          from + (weights[0] * (second[i] - from) + weights[1] * (input[i] - from) + weights[2] * increment);
      return from + increment;
    });
  }

  template <typename Advance>
  EDGEWAVE_INLINE Real write_output(std::size_t start, const Pair* w, const Pair* force,
                                    const Advance& advance) {
    Pair* output = as<Pair>(stage_.output) + start;
    DotSum squares;
    for (int mode = 0; mode < size; ++mode) {
      const Pair value = advance(mode, v_.modes[mode] + w[mode]);
      output[mode] = value;
      squares.add(value, value);
    }
    const double inertia = 1 / (data_.epsilon * data_.epsilon);
    const double alpha = data_.alpha;
    const std::uint16_t* place = data_.tables->v_mode;
    for (int mode = 0, count = data_.v_modes; mode < count; ++mode) {
      Pair& v = v_.modes[place[mode]];
      const Pair value =
          advance(size + mode,
                  inertia * (force[Cells::has_constant_jacobian ? place[mode] : mode] - alpha * times_i(v)));
      output[size + mode] = value;
      v = value;
      squares.add(value, value);
    }
    return squares.value();
  }

  const StageData& stage_;
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
