#pragma once

#include "edg/simd/simd.h"

namespace edgewave::simd::EDGEWAVE_ISA {

/// What a kernel will soon read or write: the traces of the next batch, and `count` stretches of states.
/// The arithmetic of a batch is too long for the processor to look past it, so these are asked for ahead.
/// That goes a little at a time, since a burst of requests stalls the arithmetic.
template <typename Cells, int count, int longest>
struct Upcoming {
  typename Cells::Faces next;
  const Pair* starts[count];  ///< null for none
  int length;                 ///< of each stretch, at most `longest`

  template <int parts>
  EDGEWAVE_INLINE void fetch(int part) const {
    const auto share = [](int pairs) { return (2 * lanes * pairs + parts - 1) / parts; };
    EDGEWAVE_UNROLL
    for (int i = 0; i < count; ++i)
      if (starts[i] != nullptr)
        prefetch_numbers(as<double>(starts[i]) + part * share(length), share(longest));
    next.template prefetch<parts>(part);
  }
};

}  // namespace edgewave::simd::EDGEWAVE_ISA
