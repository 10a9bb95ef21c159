"""Time heatlab beside scikit-fem and py-pde on three nonlinear transients, all to 1e-6.

    OPENBLAS_NUM_THREADS=1 python -m benchmarks.nonlinear

The error is the largest over the profile at the final time, as a share of the range of
temperature. The reference is py-pde's solution on two fine grids, extrapolated. Every solver is
tuned in the same way: of its settings that reach the target, the fastest is used.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline

import heatlab as hl
from benchmarks import nonlinear_peers as peers
from benchmarks.harness import machine, seconds, table
from benchmarks.nonlinear_peers import Case
from benchmarks.transient_peers import Profile

TARGET = 1e-6
_TABLE = (250.0, 400.0, 600.0, 800.0, 1000.0, 1250.0), (14.2, 16.6, 19.8, 22.6, 25.4, 28.6)
CASES = (
    Case("Radiation", 0.05, 1.5, 2300, (900, 0), 0, 0.8, 1200, 300.0, 600),
    Case("Tabulated k", 0.02, _TABLE, 7900, (550, 0), 2000, 0, 300, 1100.0, 30),
    Case("c(T)", 0.02, 30.0, 7800, (300, 0.5), 2000, 0, 300, 1100.0, 30),
)
_TOLERANCES = [10 ** (-n / 2) for n in range(5, 16)]
_ELEMENTS = [(1, 8), (1, 10), (2, 4), (2, 5), (2, 6), (4, 4), (6, 5), (16, 3), (48, 2)]


def ours(case: Case, _: Any, tolerance: float | None) -> Profile:
    """Describe the problem, solve it and read the profile."""
    k = hl.TabulatedConductivity(*case.k) if isinstance(case.k, tuple) else case.k
    c = (lambda T: case.c[0] + case.c[1] * T) if case.c[1] else case.c[0]
    face = (
        hl.Convection(case.h, case.fluid) if case.h else hl.Radiation(case.emissivity, case.fluid)
    )
    wall = hl.Wall(hl.Layer(case.length, k, rho=case.rho, c=c), left=hl.Insulated(), right=face)
    x = case.length / 20 * np.arange(21, dtype=np.float64)
    return x, wall.transient(case.initial, tolerance=tolerance).T(x, case.end)


SOLVERS: dict[str, tuple[Callable[..., Profile], list[Any]]] = {
    "heatlab": (ours, [None]),
    "scikit-fem, LSODA": (peers.skfem_lines, _ELEMENTS),
    "py-pde, LSODA": (peers.pde_lines, [400, 700, 1400]),
}


@cache
def reference(case: Case) -> Callable[[Any], Any]:
    """The profile, owing nothing to heatlab."""
    coarse, fine = (CubicSpline(*peers.pde_lines(case, cells, 1e-10)) for cells in (700, 1400))
    return lambda x: (4 * fine(x) - coarse(x)) / 3


def error(case: Case, run: Callable[[], Profile]) -> float:
    """The largest error over the profile."""
    x, T = run()
    return float(np.abs(T - reference(case)(x)).max() / abs(case.fluid - case.initial))


def tuned(case: Case, name: str) -> tuple[str, Callable[[], Profile]]:
    """For each mesh, the loosest tolerance that reaches the target; and of those, the fastest."""
    solver, meshes = SOLVERS[name]
    found = {}
    for mesh in meshes:
        if error(case, partial(solver, case, mesh, _TOLERANCES[-1])) <= TARGET:
            runs = ((limit, partial(solver, case, mesh, limit)) for limit in _TOLERANCES)
            limit, run = next(pair for pair in runs if error(case, pair[1]) <= TARGET)
            found[f"{'' if mesh is None else f'mesh {mesh}, '}tolerance {limit:.0e}"] = run
    times = dict(zip(found, seconds(*found.values(), budget=0.05), strict=True))
    best = min(found, key=times.__getitem__)
    return best, found[best]


def main() -> None:
    """Print a table for each case."""
    print(machine("scikit-fem", "py-pde"))
    for case in CASES:
        entries = {name: tuned(case, name) for name in SOLVERS}
        entries["heatlab, as it comes"] = "none", partial(ours, case, None, None)
        times = seconds(*(run for _, run in entries.values()))
        rows = [
            [
                name,
                setting,
                f"{error(case, run):.0e}",
                f"{1e3 * time:.1f}",
                f"{time / times[0]:.1f}",
            ]
            for (name, (setting, run)), time in zip(entries.items(), times, strict=True)
        ]
        print(f"\n{table([case.name, 'Setting', 'Error', 'ms', 'Ratio'], rows)}", flush=True)


if __name__ == "__main__":
    main()
