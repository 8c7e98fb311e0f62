#include "forward_kernels.h"

namespace edgewave::vectorized::EDGEWAVE_ISA {

template Kernels forward_kernels<3>(int degree, bool cartesian);

}  // namespace edgewave::vectorized::EDGEWAVE_ISA
