"""Stopping, killing and resuming."""

import json
import os
import random
import resource
import shutil
import signal
import struct
import time
import zlib

import harness
from problems import adaptive_pulse, plane_wave

RESUME = ["--resume"]
ONE_STEP = {"Checkpoint/Wall time limit": 1e-9}
EVERY_STEP = {"Checkpoint/Interval": 0}


def stored(file):
    """The header, and each cell's coefficients by its key, read as the manual describes."""
    data = file.read_bytes()
    magic, version, header_checksum, length = struct.unpack_from("<8sIIQ", data)
    assert (magic, version) == (b"EDGEWAVE", 1)
    assert zlib.crc32(data[24:24 + length]) == header_checksum
    assert zlib.crc32(data[:-4]) == struct.unpack("<I", data[-4:])[0]
    header = json.loads(data[24:24 + length])
    numbers = 24 + length + 16 * header["cells"]
    keys = struct.iter_unpack("<QQ", data[24 + length:numbers])
    coefficients = struct.iter_unpack(f"<{2 * header['modes']}d", data[numbers:-4])
    return header, dict(zip(keys, coefficients, strict=True))


class Case(harness.TestCase):
    def assert_identical(self, run, unbroken):
        self.assertEqual(run.summary["status"], "finished")
        for key in ["time", "steps", "time_step", "cells", "energy", "charge"]:
            self.assertEqual(run.summary[key], unbroken.summary[key])
        files, expected = (harness.contents(result.folder, "*.*[vdu]") for result in (run, unbroken))
        self.assertEqual(sorted(files), sorted(expected))
        for name in expected:
            self.assertTrue(files[name] == expected[name], name)
        (header, cells), (expected_header, expected_cells) = (
            stored(result.folder / "checkpoint.bin") for result in (run, unbroken))
        self.assertEqual(header["history"], expected_header["history"])
        self.assertTrue(cells == expected_cells)

    def assert_tables_close(self, run, unbroken, tolerance):
        self.assert_rows_close(run.diagnostics, unbroken.diagnostics, tolerance)
        self.assert_rows_close(run.probes, unbroken.probes, tolerance)

    def stop_after(self, steps, prm, sets=None, **options):
        """Leaves the checkpoints of the last two steps in the folder "run"."""
        for _ in range(steps):
            run = self.edgewave(prm, {**(sets or {}), **ONE_STEP}, folder="run", arguments=RESUME, **options)
        self.assertEqual((run.summary["status"], run.summary["steps"]), ("stopped", steps))
        return run

    def stop_by_signal(self, number, prm, **options):
        """Stops after the run's next snapshot. Checkpoints at every step keep it from finishing first."""
        folder = self.scratch / "run"
        snapshots = max(1, len({file.name[:13] for file in folder.glob("solution-*")}))
        process = self.start(prm, EVERY_STEP, folder="run", arguments=RESUME, **options)
        self.assertTrue(process.wait_until(lambda: any(folder.glob(f"solution-{snapshots:04}*"))))
        run = self.checked(process.finish(number))
        self.assertEqual(run.summary["status"], "stopped")
        self.assertIn(number.name, run.summary["message"])
        return run


class Resuming(Case):
    def test_each_signal_stops_a_run_that_then_ends_bit_for_bit(self):
        prm = adaptive_pulse(1).replace("End = 2", "End = 40")
        for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1):
            self.stop_by_signal(number, prm)
        self.assert_identical(self.edgewave(prm, folder="run", arguments=RESUME), self.edgewave(prm))

    def test_an_adaptive_run_goes_on_with_the_same_or_other_ranks(self):
        prm = adaptive_pulse(2).replace("End = 2", "End = 6")
        unbroken = self.edgewave(prm, ranks=2)
        self.assertGreater(len({row["cells"] for row in unbroken.diagnostics}), 2)
        stopped = self.stop_by_signal(signal.SIGUSR1, prm, ranks=2)
        for ranks in (1, 3):
            shutil.copytree(stopped.folder, self.scratch / str(ranks))
            run = self.edgewave(prm, folder=str(ranks), arguments=RESUME, ranks=ranks)
            self.assert_tables_close(run, unbroken, 1e-10)
            self.assertEqual(dict(run.snapshots).keys(), dict(unbroken.snapshots).keys())
            self.assertTrue(all(file.exists() for _, file in run.snapshots))
        self.assert_identical(self.edgewave(prm, folder="run", arguments=RESUME, ranks=2), unbroken)

    def test_the_wall_time_limit_stops_every_kind_of_run(self):
        disk = "set Dimension = 2\nsubsection Mesh\n set Generator = hyper_ball: 0,0 : 1 : false\nend\n"
        for prm, sets, ranks in [
            (adaptive_pulse(3), {"Time/End": 0.5, "Output/Snapshots": 2}, 1),
            (plane_wave(1, 8), {"Initial data/Representation": "subtracted"}, 2),
            (plane_wave(2, "2, 1"), {"Time/Conserve energy": "true", "Discretization/Flux": "central"}, 3),
            (disk, {"Mesh/Refinements": 1, "Equation/Source": "sin(t + x)", "Time/End": 0.2}, 1),
        ]:
            with self.subTest(sets):
                shutil.rmtree(self.scratch / "run", ignore_errors=True)
                self.stop_after(1, prm, sets, ranks=ranks)
                self.assert_identical(self.edgewave(prm, sets, folder="run", arguments=RESUME, ranks=ranks),
                                      self.edgewave(prm, sets, ranks=ranks))

    def test_twenty_kills_lose_nothing(self):
        prm = adaptive_pulse(1)
        sets = {"Time/End": 200, "Output/Snapshots": 150, "Output/Diagnostics interval": 0.01}
        checkpoint = self.scratch / "run/checkpoint.bin"

        def written():
            try:
                return checkpoint.stat().st_mtime_ns
            except FileNotFoundError:
                return None

        moments = random.Random(1)
        for _ in range(20):
            before = written()
            process = self.start(prm, {**sets, "Checkpoint/Interval": 2e-4}, folder="run", arguments=RESUME)
            process.wait_until(lambda: written() != before)
            time.sleep(moments.uniform(0, 0.015))
            self.assertEqual(self.checked(process.finish(signal.SIGKILL), -signal.SIGKILL).warnings, [])
        run = self.edgewave(prm, sets, folder="run", arguments=RESUME)
        self.assert_identical(run, self.edgewave(prm, sets))

    def test_one_command_serves_every_submission(self):
        prm = plane_wave(1, 16)
        sets = {"Output/Diagnostics interval": 0.1}
        run = self.edgewave(prm, sets, folder="run", arguments=RESUME)
        self.assertIn("no checkpoint yet", run.stdout)
        before = harness.contents(run.folder)
        self.assertIn("already finished", self.edgewave(prm, sets, folder="run", arguments=RESUME).stdout)
        self.assertEqual(harness.contents(run.folder), before)

        later = {**sets, "Time/End": 1}
        run, unbroken = self.edgewave(prm, later, folder="run", arguments=RESUME), self.edgewave(prm, later)
        self.assert_tables_close(run, unbroken, 1e-12)
        self.assertEqual([time for time, _ in run.snapshots], [0, 0.125, 0.25, 0.375, 0.5, 0.75, 1])
        self.assertEqual(len({file for _, file in run.snapshots}), 7)


class Protection(Case):
    PRM = plane_wave(2, 4).replace("= 0.07", "= 0.01").replace("Snapshots = 4", "Snapshots = 25")

    def test_a_damaged_checkpoint_gives_way_to_the_one_before(self):
        unbroken = self.edgewave(self.PRM)
        folder = self.stop_after(2, self.PRM).folder
        data = (folder / "checkpoint.bin").read_bytes()
        keys = 24 + struct.unpack_from("<Q", data, 16)[0]
        flipped = [data[:at] + bytes([data[at] ^ 1]) + data[at + 1:] for at in (8, 99, keys, -50)]
        for number, damaged in enumerate([b"", data[:-1], *flipped]):
            with self.subTest(number):
                shutil.copytree(folder, self.scratch / str(number))
                self.write(f"{number}/checkpoint.bin", damaged)
                run = self.edgewave(self.PRM, folder=str(number), arguments=RESUME)
                self.assertRegex(run.warnings[0], r"checkpoint\.bin .* the one before it, from t = 0\.01")
                self.assert_identical(run, unbroken)

        for name in ("checkpoint.bin", "checkpoint-previous.bin"):
            self.write("run/" + name, flipped[-1])
        before = harness.contents(folder)
        self.assert_one_error(self.edgewave(self.PRM, folder="run", arguments=RESUME, ranks=2, expect=2),
                              "checkpoint.bin", "checkpoint-previous.bin", "checksum")
        self.assertEqual(harness.contents(folder), before)

    def test_an_unfinished_run_is_neither_changed_nor_destroyed_by_mistake(self):
        folder = self.stop_after(1, self.PRM).folder
        before = harness.contents(folder)
        for entry, value in [("Equation/Beta", 2), ("Mesh/Cells", 5), ("Discretization/Degree", 2),
                             ("Time/End", 0.005)]:
            run = self.edgewave(self.PRM, {entry: value}, folder="run", arguments=RESUME, expect=2)
            self.assert_one_error(run, entry)
        self.assert_one_error(self.edgewave(self.PRM, folder="run", expect=2), "--resume", "--overwrite")
        self.assertEqual(harness.contents(folder), before)
        run = self.edgewave(self.PRM, {"Mesh/Cells": 5}, folder="run", arguments=["--overwrite"])
        self.assertEqual((run.summary["cells"], len(run.diagnostics)), (25, 51))

    def test_a_full_disk_spares_the_last_checkpoint(self):
        sets = {"Output/Snapshots": 0, "Mesh/Cells": 8}
        unbroken = self.edgewave(self.PRM, sets)
        size = (self.stop_after(1, self.PRM, sets).folder / "checkpoint.bin").stat().st_size
        for limit, name, more in [(size // 2, "checkpoint.bin", EVERY_STEP), (6000, ".csv", {})]:
            run = self.edgewave(self.PRM, {**sets, **more}, folder="run", arguments=RESUME, expect=4,
                                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
            self.assert_one_error(run, name)
            self.assertEqual([name for name in os.listdir(run.folder) if name.endswith(".part")], [])
            for table in run.folder.glob("*.csv"):
                self.assertTrue(table.read_text().endswith("\n"))
        run = self.edgewave(self.PRM, sets, folder="run", arguments=RESUME)
        self.assertIn("resuming from t = 0.01 ", run.stdout)
        self.assert_identical(run, unbroken)


if __name__ == "__main__":
    harness.main()
