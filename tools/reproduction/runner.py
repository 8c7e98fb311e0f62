"""Runs variants of the paper's parameter files, several at a time."""

import csv
import subprocess
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FLUXES = ["sommerfeld", "alternating", "central"]
NO_SNAPSHOTS = {"Output/Snapshots": 0}


class RunFailed(Exception):
    pass


@dataclass
class Run:
    name: str
    settings: Mapping[str, object]
    levels: int | None = None  # makes it a convergence study


def discretization(flux: str, degree: int, velocity_degree: int) -> dict[str, object]:
    return {"Discretization/Flux": flux, "Discretization/Degree": degree,
            "Discretization/Velocity degree": velocity_degree}


def convergence_study(flux: str, degree: int, velocity_degree: int, cells: list[int]) -> Run:
    settings = discretization(flux, degree, velocity_degree)
    settings.update({"Mesh/Cells": cells[0], "Exact solution/Quadrature points": degree + 1})
    return Run(f"{flux}-q{degree}-s{velocity_degree}", settings, len(cells))


def reference_rows(name: str) -> list[dict[str, str]]:
    with open(Path(__file__).parent / "data" / name, newline="") as stream:
        return list(csv.DictReader(stream))


@dataclass
class Runner:
    program: Path
    folder: Path
    jobs: int

    def run(self, example: str, runs: list[Run]) -> list[Path]:
        """The output folder of each run of prm/paper-<example>.prm."""
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(pool.map(lambda run: self.run_one(example, run), runs))

    def run_one(self, example: str, run: Run) -> Path:
        folder = self.folder / "runs" / example / run.name
        command = ["converge", "--levels", str(run.levels)] if run.levels else ["run"]
        command += [str(ROOT / "prm" / f"paper-{example}.prm"), "--output", str(folder), "--threads", "1"]
        for key, value in run.settings.items():
            command += ["--set", f"{key}={value}"]
        result = subprocess.run([str(self.program), *command], capture_output=True, text=True)
        if result.returncode != 0:
            raise RunFailed(f"{example}, {run.name}: exit code {result.returncode}\n{result.stderr.strip()}")
        return folder
