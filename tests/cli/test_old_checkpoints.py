"""Checkpoints that earlier releases wrote."""

import shutil

import harness


class Version1(harness.TestCase):
    def test_gives_back_its_state_and_goes_on(self):
        folder = shutil.copytree(harness.SOURCE_DIR / "tests/cli/checkpoint-version-1", self.scratch / "run")
        rows = harness.read_csv(folder / "diagnostics.csv")
        options = {"folder": "run", "arguments": ["--resume"]}

        # With no step left to take, the summary is computed from the stored coefficients alone.
        summary = self.edgewave(folder / "gausson.prm", **options).summary
        restored = {"energy": summary["energy"]["final"], "cells": summary["cells"], **summary["errors"]}
        self.assert_rows_close(rows[-1:], [restored], 1e-12)
        self.assertEqual(summary["energy"]["initial"], rows[0]["energy"])

        run = self.edgewave(folder / "gausson.prm", {"Time/End": 1}, ranks=2, **options)
        self.assertEqual(run.diagnostics[:3], rows)
        self.assertEqual((run.summary["time"], len(run.diagnostics)), (1, 5))
        # The error grows about linearly. A wave that stood still would be off by more than 1.
        self.assertLess(run.summary["errors"]["u"], 2.5 * rows[-1]["u"])


if __name__ == "__main__":
    harness.main()
