"""Problems with exact solutions, as settings for --set."""

import math


def plane_wave(dimension, wavenumber=1.0):
    """With f = r and alpha = beta = 1. It is periodic on (0, 2 pi)^d if the wavenumber is whole."""
    phase = " + ".join("xyz"[:dimension])
    return {"Dimension": dimension,
            "Constants": f"k = {wavenumber}, w = -1/2 + sqrt(1/4 + {dimension}*k^2 + 1)",
            "Exact solution/u": f"exp(i*(k*({phase}) + w*t))",
            "Output/Snapshots": 0}


def periodic_plane_wave(dimension, cells):
    return {**plane_wave(dimension), "Mesh/Upper corner": "2*pi", "Mesh/Cells": cells}


def moving_soliton(cells):
    return {"Constants": "J = 0.5, c = 0.5, G = 1/sqrt(1 - c^2), w = sqrt(1 - J^2)",
            "Equation/Alpha": 2, "Equation/Beta": -2,
            "Exact solution/u": "J*sech(J*G*(x - c*t))*exp(i*(w*G*(t - c*x) - t))",
            "Mesh/Lower corner": -48, "Mesh/Upper corner": 48, "Mesh/Cells": cells,
            "Output/Snapshots": 0}


SOLITON_NORM = math.sqrt(2 * 0.5 * math.sqrt(0.75))


def moving_gausson(dimension, cells, half_width=8):
    across = " + ".join(["0", "y^2", "z^2"][:dimension])
    return {"Dimension": dimension,
            "Constants": f"c = 0.5, G = 1/sqrt(1 - c^2), w = 1.5, A = exp(({dimension} + 1/4 - w^2)/2)",
            "Equation/Nonlinearity": "-log(r + 1e-30)",
            "Exact solution/u": f"A*exp(-(G^2*(x - c*t)^2 + {across})/2 + i*(w*G*(t - c*x) - t/2))",
            "Mesh/Lower corner": -half_width, "Mesh/Upper corner": half_width, "Mesh/Cells": cells,
            "Output/Snapshots": 0}


def gausson_norm(dimension):
    return math.sqrt(math.exp(dimension - 2) * math.pi ** (dimension / 2) * math.sqrt(0.75))


def ripple(dimension, cells):
    """It has no exact solution, and a g that varies."""
    u = f"(1 + cos(x){'*cos(y)' if dimension > 1 else ''}/2)*exp(i*({' + '.join('xyz'[:dimension])}))"
    return {"Dimension": dimension, "Initial data/u": u, "Initial data/v": f"i*{u}",
            "Mesh/Upper corner": "2*pi", "Mesh/Cells": cells, "Output/Snapshots": 0}
