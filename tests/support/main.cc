#include <edgewave/base/communicator.h>

#include <gtest/gtest.h>

int main(int argc, char** argv) {
  const edgewave::MpiSession session(argc, argv);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
