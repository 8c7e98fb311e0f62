#pragma once

#include "postprocess/due_times.h"
#include "postprocess/folder.h"
#include "postprocess/grid_writer.h"
#include "postprocess/observer.h"
#include "postprocess/series_file.h"

namespace edgewave {

/// Writes solution.pvd, its VTU files and fields.h5: at the times asked for, and the last good state of a
/// failed run.
class SnapshotWriter : public Observer {
 public:
  explicit SnapshotWriter(const OutputFolder& folder) : folder_(folder) {}

  void start(ObservedRun& run) override;
  void after_step(ObservedRun& run) override;
  void finish(ObservedRun& run, const Outcome& outcome) override;
  void sync() override;

 private:
  void write(ObservedRun& run, const State& state, double time);

  const OutputFolder& folder_;
  DueTimes due_;
  std::optional<SeriesFile> series_;  ///< on the first rank
  std::optional<GridWriter> grid_;
};

}  // namespace edgewave
