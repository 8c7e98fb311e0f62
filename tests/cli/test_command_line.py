"""Commands, options, messages and exit codes."""

import math
import os
import pty
import re
import subprocess

import harness
from problems import plane_wave


class Options(harness.TestCase):
    def test_run_is_optional_and_options_stand_anywhere(self):
        self.write("cases/wave.prm", plane_wave(1, 8))
        run = self.command_line("--set", "Time/End=0.1", "cases/wave.prm", "--set=Mesh/Cells=12", "--quiet")
        run.folder = self.scratch / "output/wave"
        self.assertEqual((run.stdout, run.stderr), ("", ""))
        self.assertEqual((run.summary["time"], run.summary["cells"]), (0.1, 12))

        self.command_line("--threads", "2", "run", "--output", "here", "--", "cases/wave.prm")
        run.folder = self.scratch / "here"
        self.assertEqual(run.summary["threads"], 2)

    def test_mistakes_get_one_message_with_the_likely_fix(self):
        self.write("a.prm", plane_wave(1, 8))
        for arguments, fragment in [
            ([], "--help"),
            (["chek", "a.prm"], "'check'"),
            (["a.prm", "--resum"], "'--resume'"),
            (["a.prm", "--threads", "0"], "--threads"),
            (["a.prm", "--set"], "--set"),
            (["a.prm", "--set", "Time/End", "=", "2"], "quotes"),
            (["a.prm", "--output", ""], "--output"),
            (["a.prm", "--levels", "2"], "--levels"),
            (["a.prm", "--resume", "--overwrite"], "--overwrite"),
            (["converge", "a.prm"], "--levels"),
            (["check"], "FILE"),
            (["missing.prm"], "missing.prm"),
        ]:
            with self.subTest(arguments):
                self.assert_one_error(self.command_line(*arguments, expect=2), fragment)
        self.assertEqual(os.listdir(self.scratch), ["a.prm"])

    def test_help_and_version_are_printed_once(self):
        self.assertRegex(self.command_line("--version", ranks=2).stdout, r"\Aedgewave \d+\.\d+\.\d+\s*\Z")
        text = self.command_line("--help").stdout
        for word in ["run", "check", "converge", "plot", "defaults", "--set", "--resume", "--threads"]:
            self.assertIn(word, text)

    def test_the_defaults_are_a_valid_file(self):
        self.assertEqual(self.edgewave(self.command_line("defaults").stdout, command="check").stderr, "")
        self.assertIn("## Equation", self.command_line("defaults", "--markdown").stdout)
        with open("/dev/full", "w") as full:
            self.assert_one_error(self.command_line("defaults", stdout=full, expect=4), "standard output")


class Commands(harness.TestCase):
    def test_check_reports_and_writes_nothing(self):
        sets = {"Mesh/Upper corner": "6, 8", "Boundary/Dirichlet": "left", "Boundary/Neumann": "right"}
        text = self.edgewave(plane_wave(2, 4), sets, command="check", ranks=2).stdout
        for pattern in [r"16 cells of degree 3, 800 unknowns", r"left +8 +dirichlet", r"right +8 +neumann",
                        r"top +6 +periodic", r"quality 0\.75", r"step +0\.01", r"steps +50 ", r"memory .*iB"]:
            self.assertEqual(len(re.findall(pattern, text)), 1, pattern + "\n" + text)
        self.assertEqual(os.listdir(self.scratch), ["input.prm"])

    def test_converge_replaces_a_run_with_its_table(self):
        self.edgewave(plane_wave(1, 8), folder="study")
        study = self.edgewave(plane_wave(1, 8), command="converge", arguments=["--levels", 3], folder="study")
        self.assertEqual(sorted(file.name for file in study.folder.glob("[!.]*")),
                         ["convergence.csv", "convergence.tex", "parameters.prm"])
        rows = study.csv("convergence.csv")
        self.assertEqual([row["cells"] for row in rows], [8, 16, 32])
        self.assertAlmostEqual(rows[-1]["u_order"], 4, delta=0.3)

    def test_plot_starts_one_python_and_no_shell(self):
        python = self.write("python", '#!/bin/sh\nprintf "%s\\n" "$@" >> calls\n')
        python.chmod(0o755)
        name = "a; $(b) 'c' <&>"
        self.command_line("plot", name, ranks=2, env={"EDGEWAVE_PYTHON": str(python)})
        words = (self.scratch / "calls").read_text().splitlines()
        self.assertEqual([os.path.basename(word) for word in words], ["-B", "plot.py", "--", name])
        missing = self.command_line("plot", name, env={"EDGEWAVE_PYTHON": "./absent"}, expect=2)
        self.assert_one_error(missing, "EDGEWAVE_PYTHON")


class Failures(harness.TestCase):
    def test_bad_input_leaves_earlier_output_alone(self):
        folder = self.edgewave(plane_wave(2, 4), folder="out").folder
        before = harness.contents(folder)
        for ranks, text, fragments in [
            (3, "subsection Time\n  set Ennd = 1\nend\n", ["input.prm:2", "End"]),
            (3, "set Dimension = 2\nsubsection Output\n  set Probes = 0.5, 7\nend\n", ["input.prm:3", "7"]),
            (2, "set Dimension = 2\nsubsection Initial data\n  set u = if(y > 0.9, log(0*x), 1)\nend\n",
             ["input.prm:3", "Initial data/u"]),
            (1, "subsection Mesh\n  set File = input.prm\nend\n", ["input.prm:2", "Mesh/File"]),
        ]:
            with self.subTest(text):
                run = self.edgewave(text, folder="out", ranks=ranks, expect=2)
                self.assert_one_error(run, *fragments)
                self.assertNotIn("ABORT", run.stderr)
                self.assertEqual(harness.contents(folder), before)

    def test_a_blow_up_leaves_the_last_good_state(self):
        for dimension, ranks in [(1, 1), (2, 2)]:
            sets = {"Time/Step": 1, "Time/End": 1000, "Output/Snapshots": 0, "Equation/Beta": 0,
                    "Output/Diagnostics interval": 1000}
            run = self.edgewave(plane_wave(dimension, 8), sets, ranks=ranks, folder="reused", expect=3)
            summary = run.summary
            self.assert_one_error(run, summary["message"], "t = ")
            self.assertEqual(summary["status"], "failed")
            self.assertNotRegex((run.folder / "summary.json").read_text(), r": -?(NaN|nan|Infinity|inf)")
            self.assertEqual([row["time"] for row in run.diagnostics], [0, summary["time"]])
            self.assertEqual([time for time, _ in run.snapshots], [summary["time"]])
            self.assertTrue(all(math.isfinite(row["re_u"]) for row in run.probes))

    def test_an_exception_on_some_ranks_ends_all_with_one_message(self):
        program = harness.BUILD_DIR / "tests/cli/failing_rank"
        run = self.spawn([program, self.write("a.prm", plane_wave(2, 4))], ranks=3).finish()
        self.assert_one_error(self.checked(run, 3), "the observer gave up")


class Console(harness.TestCase):
    LONG = {"Time/End": 1e5, "Output/Diagnostics interval": 1e5, "Checkpoint/Wall time limit": 1}

    def test_a_terminal_gets_a_bar_and_a_log_gets_lines(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        self.edgewave(plane_wave(1, 8), self.LONG, stdout=terminal, env={"TERM": "xterm"})
        self.assertRegex(os.read(screen, 1 << 16).decode(), r"\r.*\[#*\.+\] +\d+% .* left\r")

        log = self.edgewave(plane_wave(2, 4), self.LONG, ranks=2).stdout
        self.assertNotIn("\033", log)
        self.assertLess(len(log.splitlines()), 12)

    def test_a_lost_standard_output_does_not_cost_the_run(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        expected = self.edgewave(plane_wave(1, 8)).diagnostics
        self.assertEqual(self.edgewave(plane_wave(1, 8), stdout=writer).diagnostics, expected)
        closed = self.edgewave(plane_wave(1, 8), stdout=subprocess.DEVNULL, preexec_fn=lambda: os.close(1))
        self.assertEqual(closed.diagnostics, expected)


class LoneProcesses(harness.TestCase):
    def test_share_no_scratch_folder_that_one_could_remove_under_another(self):
        temporary = self.scratch / "temporary"
        temporary.mkdir()
        process = self.start("", {"Time/End": 1e5}, env={"TMPDIR": str(temporary)})
        self.assertTrue(process.wait_until((process.folder / "diagnostics.csv").exists))
        self.assertEqual(list(temporary.iterdir()), [])


if __name__ == "__main__":
    harness.main()
