#pragma once

#include <boost/align/aligned_allocator.hpp>

#include <vector>

namespace edgewave {

/// Numbers that SIMD registers load directly.
using AlignedArray = std::vector<double, boost::alignment::aligned_allocator<double, 64>>;

}  // namespace edgewave
