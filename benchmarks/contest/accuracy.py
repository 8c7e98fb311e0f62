"""Error against time on the peer's own plane wave."""

from functools import partial
from pathlib import Path
from statistics import median

from matplotlib.figure import Figure

from .problems import peers_plane_wave
from .programs import Programs, Timing
from .rows import Bound, Row, take_turns

FLUXES = (("sommerfeld", 2), ("alternating", 2), ("central", 2), ("central", 3))


def time_to_peers_error(programs: Programs, rounds: int) -> Row:
    """For each flux, finds the coarsest mesh that reaches the error; the fastest of those is timed."""
    goal = programs.peer(2, 64, 1).error
    candidates = []
    for flux, velocity_degree in FLUXES:
        too_few, enough = 16, 160
        while enough - too_few > 1:
            cells = (too_few + enough) // 2
            if programs.edgewave(peers_plane_wave(cells, flux, velocity_degree)).error <= goal:
                enough = cells
            else:
                too_few = cells
        timing = programs.edgewave(peers_plane_wave(enough, flux, velocity_degree))
        if timing.error <= goal:
            candidates.append((timing.stepping, enough, flux, velocity_degree))
    _, cells, flux, velocity_degree = min(candidates)
    results = take_turns(rounds, partial(programs.peer, 2, 64, 1),
                         partial(programs.edgewave, peers_plane_wave(cells, flux, velocity_degree)))
    return Row(
        "stepping time to the peer's error ÷ the peer's", Bound.AT_MOST, 0.25,
        [ours.stepping / peer.stepping for peer, ours in results],
        f"{flux} flux, s = {velocity_degree}, {cells}² cells: "
        f"error {results[0][1].error:.3g} against {goal:.3g}")


def draw(programs: Programs, rounds: int, picture: Path) -> None:
    curves: dict[str, list[tuple[Timing, ...]]] = {}
    for cells in (16, 24, 32, 48, 64, 96):
        contestants = {"peer (interior penalty)": partial(programs.peer, 2, cells, 1)}
        for flux, velocity_degree in FLUXES:
            contestants[f"edgewave, {flux}, s = {velocity_degree}"] = partial(
                programs.edgewave, peers_plane_wave(cells, flux, velocity_degree))
        for name, timings in zip(contestants, zip(*take_turns(rounds, *contestants.values()))):
            curves.setdefault(name, []).append(timings)

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    for (name, runs), marker in zip(curves.items(), "so^vD"):
        axes.loglog([median(timing.stepping for timing in run) for run in runs],
                    [run[0].error for run in runs], marker=marker, label=name,
                    **({"color": "black", "linestyle": "--"} if marker == "s" else {}))
    axes.set(xlabel="stepping time on one core (s)", ylabel="$L^2$ error in $u$ at $T = 1$",
             title="Plane wave, q = 3, 16² to 96² cells")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(picture, dpi=100)
