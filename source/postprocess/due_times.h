#pragma once

#include <algorithm>
#include <vector>

#include "postprocess/evolving_solution.h"

namespace edgewave {

/// Times that differ by less than this share are the same but for round-off.
constexpr double time_tolerance = 1e-13;

/// Walks through a sorted list of output times, which must outlive it.
class DueTimes {
 public:
  DueTimes() = default;
  explicit DueTimes(const std::vector<double>& times) : next_(times.begin()), end_(times.end()) {}

  std::size_t n_left() const { return end_ - next_; }
  void skip_through(double time) { next_ = std::upper_bound(next_, end_, time * (1 + time_tolerance)); }

  /// Calls write(state, time) for each further time that the solution has reached.
  template <typename Write>
  void report(EvolvingSolution& solution, const Write& write) {
    const double now = solution.time();
    for (; next_ != end_ && *next_ <= now * (1 + time_tolerance); ++next_) {
      if (*next_ >= now * (1 - time_tolerance))
        write(solution.state(), *next_);
      else
        write(solution.state_at(*next_), *next_);
    }
  }

 private:
  std::vector<double>::const_iterator next_{};
  std::vector<double>::const_iterator end_{};
};

}  // namespace edgewave
