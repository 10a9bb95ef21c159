"""Time heatlab on problems that are hard for a general method, with no setting given.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.hard_cases
"""

from typing import Any

import numpy as np

import heatlab as hl
from benchmarks.harness import machine, seconds, table
from heatlab.two_d import Region

SHUT = hl.Insulated()


def quench() -> float:
    """Finding h for a sphere with k(T)"""

    def centre(h: float) -> float:
        steel = hl.Layer(0.02, lambda T: 15 + 0.02 * T, rho=7800, c=470)
        return hl.Sphere(steel, outer=hl.Convection(h, 300)).transient(1100).T(0, 30)

    return hl.solve_for(centre, 600)


def frost() -> float:
    """A transient whose k jumps from 2.2 to 0.6"""
    ground = hl.Layer(0.1, lambda T: 2.2 if T < 273.15 else 0.6, rho=1000, c=2000)
    return hl.Wall(ground, left=hl.Temperature(253), right=SHUT).transient(283).T(0.02, 3600)


def weather() -> Any:
    """A month of hourly weather, with radiation"""
    t = 3600.0 * np.arange(721)
    readings = 283 + 5 * np.sin(2 * np.pi * t / 86400) + np.random.default_rng(0).normal(size=721)

    def air(time: Any) -> Any:
        return np.interp(time, t, readings)

    layers = hl.Layer(0.1, 0.7, rho=1900, c=840), hl.Layer(0.05, 0.04, rho=30, c=1200)
    outside = hl.Convection(20, air) + hl.Radiation(0.9, air)
    return hl.Wall(*layers, left=outside, right=hl.Convection(8, 293)).transient(290).T(0, t)


def fire() -> float:
    """Two hours of fire on a tabulated k"""

    def gas(t: Any) -> Any:
        return 293 + 345 * np.log10(8 * t / 60 + 1)

    k = hl.Table(T=[290, 373, 473, 673, 873, 1473], values=[1.95, 1.77, 1.55, 1.19, 0.91, 0.6])
    flames = hl.Convection(25, gas) + hl.Radiation(0.7, gas)
    slab = hl.Wall(hl.Layer(0.1, k, rho=2300, c=1000), left=flames, right=hl.Convection(9, 293))
    return slab.transient(293).T(0.02, 7200)


def roof() -> float:
    """ISO 10211 case 2"""
    regions = [
        Region((0, 0.5), (0.0415, 0.0475), 1.15),
        Region((0, 0.015), (0.0365, 0.0415), 0.12),
        Region((0, 0.5), (0, 0.0015), 230),
        Region((0, 0.0015), (0, 0.0365), 230),
        Region((0, 0.015), (0.035, 0.0365), 230),
    ]
    inside, outside = hl.Convection(1 / 0.11, 293.15), hl.Convection(1 / 0.06, 273.15)
    plate = hl.Plate(0.5, 0.0475, 0.029, SHUT, SHUT, inside, outside, regions=regions)
    return plate.solve().heat_in("bottom")


def main() -> None:
    """Print the least CPU time of each."""
    cases = quench, frost, weather, fire, roof
    times = zip(cases, seconds(*cases), strict=True)
    print(machine())
    print(table(["Problem", "s"], [[str(case.__doc__), f"{time:.2f}"] for case, time in times]))


if __name__ == "__main__":
    main()
