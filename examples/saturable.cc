// Two pulses in a saturable medium, with a nonlinearity and an observer of its own.
//
//     saturable [FILE ['Section/Key=value' ...]]

#include <edgewave/edgewave.h>

#include <cstdio>

namespace {

/// Finds the greatest height that the wave reaches at the origin.
struct PeakFinder {
  double height = 0;
  double time = 0;

  void operator()(const edgewave::SolutionView& solution) {
    // Every rank asks for the value, and only one prints.
    const double now = std::abs(solution.at({0, 0, 0}).u);
    if (now > height) {
      height = now;
      time = solution.time();
    }
    if (solution.is_last() && solution.rank() == 0)
      std::printf("peak: |u(0)| = %.12g at t = %.12g\n", height, time);
  }
};

}  // namespace

int main(int argc, char** argv) {
  edgewave::RunOptions options;
  options.nonlinearity = [](double r) { return r / (1 + r); };
  options.observers.emplace_back(PeakFinder());
  for (int i = 2; i < argc; ++i) options.overrides.emplace_back(argv[i]);

  try {
    edgewave::run(argc > 1 ? argv[1] : "pulse.prm", options);
  } catch (const edgewave::Failure& failure) {
    std::fprintf(stderr, "error: %s\n", failure.what());
    return failure.exit_code();
  }
  return 0;
}
