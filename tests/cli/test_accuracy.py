"""The numbers: an independent implementation's cases, exact solutions, and convergence studies."""

import json

import harness
import solutions

CASES = harness.SOURCE_DIR / "tests/cases"


class IndependentCases(harness.TestCase):
    def test_both_engines_agree_on_one_and_three_ranks(self):
        for name in ("line", "rectangle", "walls", "box"):
            expected = json.loads((CASES / f"{name}.json").read_text())
            for engine in ("vectorized", "reference"):
                for ranks in (1, 3):
                    with self.subTest(name=name, engine=engine, ranks=ranks):
                        run = self.edgewave(CASES / f"{name}.prm", {"Discretization/Engine": engine},
                                            ranks=ranks)
                        for quantity in ("energy", "charge"):
                            for moment, value in expected[quantity].items():
                                self.assertAlmostEqual(run.summary[quantity][moment], value, delta=1e-9)
                        rows = [dict(zip(("re_u", "im_u", "re_v", "im_v"), probe["u"] + probe["v"]))
                                for probe in expected["probes"]]
                        self.assert_rows_close(run.probes[-len(rows):], rows, 1e-9)


class Orders(harness.TestCase):
    def study(self, sets, levels=3, **options):
        run = self.edgewave("", sets, command="converge", arguments=["--levels", levels], **options)
        return run.csv("convergence.csv")

    def assert_optimal(self, sets, degree, slack=0.25, **options):
        last = self.study({**sets, "Discretization/Degree": degree}, **options)[-1]
        self.assertAlmostEqual(last["u_order"], degree + 1, delta=slack)
        self.assertAlmostEqual(last["v_order"], degree, delta=slack)

    def test_plane_wave(self):
        for dimension, cells, degrees in ((1, 8, (2, 3, 4, 5)), (2, 8, (2, 3, 4)), (3, 4, (2, 3))):
            for degree in degrees:
                with self.subTest(dimension=dimension, degree=degree):
                    self.assert_optimal({**solutions.periodic_plane_wave(dimension, cells), "Time/End": 0.7},
                                        degree)

    def test_moving_soliton(self):
        for degree in (2, 3, 4):
            self.assert_optimal(solutions.moving_soliton(96), degree)

    def test_moving_gausson(self):
        self.assert_optimal(solutions.moving_gausson(1, 32), 3)
        self.assert_optimal(solutions.moving_gausson(2, 20), 3, ranks=2)

    def test_the_time_error_stays_below_the_space_error_at_high_degree(self):
        sets = {**solutions.periodic_plane_wave(1, 2), "Time/End": 3, "Discretization/Degree": 8}
        tiny_steps = self.study({**sets, "Time/Step": "h/5000"})
        for row, expected in zip(self.study(sets), tiny_steps):
            self.assertAlmostEqual(row["u"] / expected["u"], 1, delta=0.05)

    def test_levels_are_compared_without_an_exact_solution(self):
        sets = {**solutions.ripple(2, 8), "Time/End": 0.5}
        rows = self.study(sets, levels=4)
        self.assertIsNone(rows[0]["u"])
        self.assertAlmostEqual(rows[-1]["u_order"], 4, delta=0.3)
        for row, expected in zip(self.study(sets, ranks=3)[1:], rows[1:]):
            self.assertAlmostEqual(row["u"], expected["u"], delta=1e-10)

    def test_a_study_that_would_not_fit_in_memory_is_refused_at_once(self):
        run = self.edgewave("", solutions.ripple(3, 8), command="converge", arguments=["--levels", 9],
                            expect=2)
        self.assert_one_error(run, "--levels", "memory")
        self.assertFalse(run.folder.exists())


if __name__ == "__main__":
    harness.main()
