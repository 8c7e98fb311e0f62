#include <edgewave/output/stop_signals.h>
#include <edgewave/simulation/pacer.h>

#include <gtest/gtest.h>

namespace edgewave {
namespace {

using Request = Pacer::Request;

TEST(Pacer, CountsTheIntervalFromTheEndOfTheLastCheckpoint) {
  Pacer pacer({10, 30}, Communicator::self(), 1);
  EXPECT_EQ(pacer.poll(10.5), Request::go_on);
  EXPECT_EQ(pacer.poll(11), Request::checkpoint);
  pacer.checkpoint_written(15);
  EXPECT_EQ(pacer.poll(24), Request::go_on);
  EXPECT_EQ(pacer.poll(25), Request::checkpoint);
  EXPECT_EQ(pacer.poll(30), Request::stop);
}

TEST(ParallelPacer, ASignalToOneRankStopsAllAtTheSameStep) {
  const Communicator world = Communicator::world();
  const StopSignals signals;
  Pacer pacer({}, world, 0);
  int step = 1;
  for (; step < 1000 && pacer.poll(step * 1e-6 * (1 + world.rank())) == Request::go_on; ++step)
    if (step == 150 && world.rank() == world.size() - 1) std::raise(SIGUSR1);
  EXPECT_EQ(world.min(step), world.max(step));
  EXPECT_GT(step, 150);
  EXPECT_LE(step, 251);
  EXPECT_EQ(pacer.reason_to_stop(), "received SIGUSR1");
}

}  // namespace
}  // namespace edgewave
