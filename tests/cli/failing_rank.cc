// Runs a parameter file with an observer that throws on every rank but the first.

#include <edgewave/edgewave.h>

int main(int argc, char** argv) {
  edgewave::RunOptions options;
  options.observers.emplace_back([](const edgewave::SolutionView& solution) {
    if (solution.step() == 3 && solution.rank() > 0) throw std::logic_error("the observer gave up");
  });
  return argc == 2 && edgewave::run(argv[1], options).finished ? 0 : 1;
}
