#pragma once

#include "edg/simd/sweeps.h"
#include "edg/simd/trace_access.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// The faces of a batch of general cells. Traces are values at the Gauss points of a face. Those form rows
/// along the first tangent, and the work on one row stays in registers.
template <int dim, int n>
class GeneralFaces {
  static constexpr int face_points = power(n, dim - 1);

 public:
  GeneralFaces(const KernelData& data, const Real* geometry, const BatchFaces<dim, face_points>& faces)
      : data_(data),
        tables_(*data.tables),
        geometry_(geometry),
        faces_(faces),
        own_slopes_(as<Pair>(faces.data.own_slopes) +
                    (faces.batch - data.n_box_batches) * n_faces * face_points) {}

  EDGEWAVE_NOINLINE void write_traces(const Pair* u, const Pair* v) const {
    for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
      constexpr int stride = power(n, axis);
      Fields sides[2];
      for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
        const Ends v_values = v_at_ends<stride>(v + first, line);
        const Ends u_values = at_ends<n, stride, 0>(tables_.end_value, u + first);
        const Ends slopes = at_ends<n, stride, 2>(tables_.end_slope, u + first);
        EDGEWAVE_UNROLL
        for (int side = 0; side < 2; ++side) {
          sides[side].v[line] = v_values.side[side];
          sides[side].u[line] = u_values.side[side];
          sides[side].slope[line] = slopes.side[side];
        }
      });
      for (int side = 0; side < 2; ++side) store_trace(2 * axis + side, sides[side]);
    });
  }

  /// For the state whose traces were written last: sets u_load to <d phi/dn, v* - v>, and adds to `force`
  /// the values whose integrals against each psi are <d*, psi>. Returns the flux's power.
  EDGEWAVE_NOINLINE Real add_terms(const Pair* v, Pair* __restrict u_load, Pair* __restrict force) const {
    Real power_sum{};
    for_each_constant<dim>([&](auto axis) EDGEWAVE_INLINE_LAMBDA {
      Fields sides[2];
      for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
        const Ends values = v_at_ends<power(n, axis)>(v + first, line);
        for (int side = 0; side < 2; ++side) sides[side].v[line] = values.side[side];
      });
      for (int side = 0; side < 2; ++side) power_sum += turn_into_loads(2 * axis + side, sides[side]);
      lift<axis>(sides[0], sides[1], u_load, force);
    });
    return -2 * power_sum;
  }

 private:
  static constexpr int n_faces = 2 * dim;
  static constexpr int row_length = dim > 1 ? n : 1;
  static constexpr int n_rows = face_points / row_length;
  static constexpr GeneralLayout layout = general_layout(dim, n, 0);

  /// Legendre coefficients on a face. The slope is along the cell's own outward axis.
  struct Fields {
    Pair v[face_points];
    Pair u[face_points];
    Pair slope[face_points];
  };

  template <int stride>
  EDGEWAVE_INLINE Ends v_at_ends(const Pair* v, int line) const {
    return carries_v<dim, n>(line, data_.v_extent) ? at_ends<n, stride, 0>(tables_.end_value, v) : Ends{};
  }

  template <typename Operation>
  static EDGEWAVE_INLINE void along_row(Entries matrix, const Pair* input, Pair* output) {
    if constexpr (dim > 1)
      Operation::template apply<n, 1>(matrix, input, output);
    else
      *output = *input;
  }

  template <typename Operation>
  static EDGEWAVE_INLINE void across_rows(Entries matrix, const Pair* input, Pair* output) {
    sweep<Operation, 2, n, 1>(matrix, input, output);
  }

  const Real* face_numbers(int face) const {
    return geometry_ + layout.faces + face * face_points * (dim + 1);
  }

  /// Overwrites `fields`.
  EDGEWAVE_NOINLINE void store_trace(int face, Fields& fields) const {
    Pair second_slope[face_points];
    if constexpr (dim == 3) {
      across_rows<SlopesToPoints>(tables_.slopes_to_points, fields.u, second_slope);
      for (Pair* field : {fields.v, fields.u, fields.slope})
        across_rows<ToPoints>(tables_.modes_to_points, field, field);
    }
    const auto slots = faces_.unturned(face);
    Pair* own_slopes = own_slopes_ + face * face_points;
    for (int row = 0; row < n_rows; ++row) {
      fetch_next(n_faces + face, row);
      const int first = row * row_length;
      const Real* numbers = face_numbers(face) + first * (dim + 1);
      Pair d[row_length];
      Pair values[row_length];
      const auto add_to_d = [&](int which) EDGEWAVE_INLINE_LAMBDA {
        EDGEWAVE_UNROLL
        for (int k = 0; k < row_length; ++k) {
          const Pair term = numbers[k * (dim + 1) + which] * values[k];
          d[k] = which == 0 ? term : d[k] + term;
        }
      };
      along_row<ToPoints>(tables_.modes_to_points, fields.slope + first, values);
      add_to_d(0);
      if constexpr (dim > 1) {
        along_row<SlopesToPoints>(tables_.slopes_to_points, fields.u + first, values);
        add_to_d(1);
      }
      if constexpr (dim > 2) {
        along_row<ToPoints>(tables_.modes_to_points, second_slope + first, values);
        add_to_d(2);
      }
      along_row<ToPoints>(tables_.modes_to_points, fields.v + first, values);
      EDGEWAVE_UNROLL
      for (int k = 0; k < row_length; ++k) {
        own_slopes[first + k] = d[k];
        slots.store(first + k, {values[k], d[k]});
      }
    }
  }

  /// Takes v. Leaves in each field what multiplies the same field of a test function in the face terms, with
  /// v's as values at the points. Returns the integral of the product of the flux's two corrections.
  EDGEWAVE_NOINLINE Real turn_into_loads(int face, Fields& fields) const {
    if constexpr (dim == 3) across_rows<ToPoints>(tables_.modes_to_points, fields.v, fields.v);
    Trace<Pair> outside[face_points];
    faces_.load(tables_, face, outside);
    const FluxWeights<Real>& weights = faces_.weights(face);
    const Pair* own_slopes = own_slopes_ + face * face_points;
    Pair second_slope[face_points];
    Real products{};
    for (int row = 0; row < n_rows; ++row) {
      fetch_next(face, row);
      const int first = row * row_length;
      const Real* numbers = face_numbers(face) + first * (dim + 1);
      Pair v_terms[row_length];
      along_row<ToPoints>(tables_.modes_to_points, fields.v + first, v_terms);
      EDGEWAVE_UNROLL
      for (int k = 0; k < row_length; ++k) {
        const int point = first + k;
        const Real surface_element = numbers[k * (dim + 1) + dim];
        const Trace<Pair> correction =
            flux_correction({v_terms[k], own_slopes[point]}, outside[point], weights);
        v_terms[k] = surface_element * correction.v;
        products += tables_.face_weights[point] * dot(v_terms[k], correction.d);
        fields.v[point] = surface_element * (own_slopes[point] + correction.d);
      }
      Pair values[row_length];
      const auto share = [&](int which) EDGEWAVE_INLINE_LAMBDA {
        EDGEWAVE_UNROLL
        for (int k = 0; k < row_length; ++k) values[k] = numbers[k * (dim + 1) + which] * v_terms[k];
        return values;
      };
      along_row<FromPoints>(tables_.modes_from_points, share(0), fields.slope + first);
      if constexpr (dim == 1) fields.u[0] = Pair{};
      if constexpr (dim > 1)
        along_row<SlopesFromPoints<>>(tables_.slopes_from_points, share(1), fields.u + first);
      if constexpr (dim > 2) along_row<FromPoints>(tables_.modes_from_points, share(2), second_slope + first);
    }
    if constexpr (dim == 3) {
      for (Pair* field : {fields.u, fields.slope})
        across_rows<FromPoints>(tables_.modes_from_points, field, field);
      across_rows<SlopesFromPoints<Write::add>>(tables_.slopes_from_points, second_slope, fields.u);
    }
    return products;
  }

  /// Spreads the loads of two opposite faces over the cell. The first axis sets u_load.
  template <int axis>
  EDGEWAVE_INLINE void lift(const Fields& lower, const Fields& upper, Pair* __restrict u_load,
                            Pair* __restrict force) const {
    constexpr int stride = power(n, axis);
    const Entries end_value = tables_.end_value;
    const Entries end_slope = tables_.end_slope;
    const Entries end_lift = tables_.end_lift;
    for_lines<dim, n, axis>([&](int first, int line) EDGEWAVE_INLINE_LAMBDA {
      const Pair values[2] = {upper.u[line] + lower.u[line], upper.u[line] - lower.u[line]};
      const Pair slopes[2] = {upper.slope[line] + lower.slope[line], upper.slope[line] - lower.slope[line]};
      EDGEWAVE_UNROLL
      for (int k = 0; k < n; ++k) {
        Pair term = k == 0 ? values[0] : end_value[k] * values[k % 2];
        if (axis > 0) term += u_load[first + k * stride];
        u_load[first + k * stride] = k == 0 ? term : term + end_slope[k] * slopes[k % 2];
      }
      const Ends ends{{lower.v[line], upper.v[line]}};
      EDGEWAVE_UNROLL
      for (int k = 0; k < n; ++k)
        force[first + k * stride] =
            force[first + k * stride] + end_lift[n - 1 - k] * ends.side[0] + end_lift[k] * ends.side[1];
    });
  }

  /// Fetches what the next batch stores meanwhile, a little with each row. Each face has two turns in a
  /// stage.
  EDGEWAVE_INLINE void fetch_next(int turn, int row) const {
    const auto fetch = [&](const double* start, int registers) EDGEWAVE_INLINE_LAMBDA {
      constexpr int parts = 2 * n_faces * n_rows;
      const int share = (registers * lanes + parts - 1) / parts;
      prefetch_numbers(start + (turn * n_rows + row) * share, share);
    };
    constexpr int usual_v_modes = power(n - 1, dim);
    fetch(as<double>(geometry_ + general_layout(dim, n, data_.v_modes).size),
          general_layout(dim, n, usual_v_modes).size);
    fetch(as<double>(own_slopes_ + n_faces * face_points), 2 * n_faces * face_points);
  }

  const KernelData& data_;
  const Tables& tables_;
  const Real* geometry_;
  const BatchFaces<dim, face_points>& faces_;
  Pair* own_slopes_;
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
