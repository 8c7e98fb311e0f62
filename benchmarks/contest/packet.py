"""The wave packet, adaptive against uniform, judged by a Fourier method."""

import cmath
import math

import numpy as np

from .programs import ROOT, Programs, Settings, Timing
from .rows import Bound, Row, take_turns

FILE = ROOT / "tests/cases/packet.prm"
ADAPTIVE: Settings = {"Adaptivity/Levels": 3, "Adaptivity/Tolerance": 1e-2}
FILES_DIRECTION = 0.5


def compare(programs: Programs, rounds: int, direction: float) -> list[Row]:
    """The equation is isotropic and the box wide, so turning the packet and the probes keeps the values."""
    table = np.loadtxt(FILE.with_name("packet-values.csv"), delimiter=",", skiprows=1)
    points = (table[:, 1] + 1j * table[:, 2]) * cmath.exp(1j * (direction - FILES_DIRECTION))
    expected = table[:, 3] + 1j * table[:, 4]
    turned = {
        "Constants": f"a = {direction}", "Output/Probes": "; ".join(f"{p.real}, {p.imag}" for p in points)}

    def error(timing: Timing) -> float:
        return float(np.abs(np.array(timing.probes) - expected).max())

    results = take_turns(rounds, lambda: programs.edgewave({**turned, "Mesh/Refinements": 3}, FILE),
                         lambda: programs.edgewave({**turned, **ADAPTIVE}, FILE))
    uniform, adaptive = results[0]
    name = f"adaptive packet at {math.degrees(direction):.0f}°"
    return [
        Row(f"{name}: probe error ÷ uniform", Bound.AT_MOST, 1.5, [error(adaptive) / error(uniform)],
            f"{error(adaptive):.2g} against {error(uniform):.2g}"),
        Row(f"{name}: total time ÷ uniform", Bound.AT_MOST, 1 / 3, [a.total / u.total for u, a in results],
            f"{adaptive.total:.2g} s against {uniform.total:.2g} s")]
