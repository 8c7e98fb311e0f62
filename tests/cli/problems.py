"""Small parameter files that several tests share."""

import cmath


def plane_wave(dimension, cells):
    """With f = r and |u| = 1, the frequency w solves w^2 + w = dimension + 1."""
    phase = " + ".join("xyz"[:dimension])
    return f"""
set Dimension = {dimension}
set Constants = w = sqrt({dimension} + 5/4) - 1/2
subsection Exact solution
  set u = exp(i*({phase} + w*t))
end
subsection Mesh
  set Upper corner = 2*pi
  set Cells = {cells}
end
subsection Time
  set End = 0.5
  set Step = 0.01
end
subsection Output
  set Snapshots = 4
  set Diagnostics interval = 0.07
  set Probes = {", ".join(["1.1"] * dimension)}; {", ".join(["4.3"] * dimension)}
end
"""


def plane_wave_frequency(dimension):
    return (dimension + 1.25) ** 0.5 - 0.5


def plane_wave_value(point, time):
    return cmath.exp(1j * (sum(point) + plane_wave_frequency(len(point)) * time))


def adaptive_pulse(dimension):
    """It starts next to a periodic seam, and crosses it."""
    distance = " + ".join(["sin(pi*(x - 3)/8)^2", "sin(pi*y/8)^2", "sin(pi*z/8)^2"][:dimension])
    return f"""
set Dimension = {dimension}
set Constants = a = 10
subsection Initial data
  set u = exp(-a*({distance}) + i*pi*x/2)
  set v = (a*pi/8*sin(pi*(x - 3)/4) - 2.2*i)*exp(-a*({distance}) + i*pi*x/2)
end
subsection Mesh
  set Lower corner = -4
  set Upper corner = 4
  set Cells = {4 if dimension == 3 else 6}
end
subsection Discretization
  set Degree = 2
end
subsection Adaptivity
  set Levels = {4 - dimension}
  set Tolerance = {[1e-3, 1e-2, 3e-2][dimension - 1]}
end
subsection Time
  set End = 2
end
subsection Output
  set Snapshots = 7
  set Diagnostics interval = 0.125
  set Probes = {", ".join(["3.7", "0.2", "0.1"][:dimension])}
end
"""
