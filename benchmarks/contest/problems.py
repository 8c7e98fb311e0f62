"""The problems that are timed."""

import subprocess
from pathlib import Path

from .programs import Settings


def ripple_data(dimension: int) -> Settings:
    u = f"(1 + cos(x)*cos(y)/2)*exp(i*({'+'.join('xyz'[:dimension])}))"
    return {"Initial data/u": u, "Initial data/v": f"i*{u}"}


def periodic_box(dimension: int, cells: int, end: float) -> Settings:
    return {"Dimension": dimension, "Mesh/Upper corner": "2*pi", "Mesh/Cells": cells, "Time/End": end}


def ripple(dimension: int, cells: int, end: float) -> Settings:
    return {**periodic_box(dimension, cells, end), **ripple_data(dimension)}


def peers_plane_wave(cells: int, flux: str, velocity_degree: int) -> Settings:
    return {**periodic_box(2, cells, 1), "Equation/Alpha": 2, "Exact solution/u": "exp(i*(x + y + t))",
            "Discretization/Flux": flux, "Discretization/Velocity degree": velocity_degree}


def unstructured_ripple(folder: Path, end: float) -> Settings:
    """The ripple's square, in about 64 x 64 irregular quadrilaterals from Gmsh."""
    script = folder / "square.geo"
    script.write_text('SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 2*Pi, 2*Pi};\n'
                      "Mesh.MeshSizeMax = 2*Pi/60;\nMesh.Algorithm = 5;\nRecombine Surface{1};\n")
    subprocess.run(["gmsh", "-2", str(script)], check=True, stdout=subprocess.DEVNULL)
    return {**ripple_data(2), "Mesh/File": script.with_suffix(".msh"), "Boundary/Default": "neumann",
            "Time/End": end}


def spreading_pulse(end: float) -> Settings:
    """With hanging faces on three levels."""
    u = "exp(-(x^2 + y^2)/2)"
    return {"Dimension": 2, "Initial data/u": u, "Initial data/v": f"1.5*i*{u}",
            "Mesh/Lower corner": -8, "Mesh/Upper corner": 8, "Mesh/Cells": 16,
            "Adaptivity/Levels": 3, "Adaptivity/Tolerance": 1e-5, "Time/End": end}
