"""The libraries that are imported, and used once, before any student's process is forked."""

import contextlib
import importlib
import re
import sys
from collections.abc import Iterable

SAMPLING = "heatlab.homework.sampling"

# Only these, because they are imported outside the sandbox and are known to be safe to fork.
_SCIPY = "constants fft integrate interpolate linalg optimize signal sparse spatial special stats"
_HEATLAB = "bodies circuits fins materials melting non_fourier shape_factors transient two_d"
_SOLVERS = [f"heatlab.{name}" for name in _HEATLAB.split()]
_ALGEBRA = "sympy.simplify"
_BY_WORD = {
    "numpy": ["numpy", "numpy.random", "numpy.testing", "numpy.polynomial"],
    "matplotlib": ["matplotlib.pyplot"],
    "pylab": ["matplotlib.pyplot"],
    "pandas": ["pandas", "pandas.testing"],
    "seaborn": ["matplotlib.pyplot", "seaborn"],
    "heatlab": ["pint", "heatlab.homework"],
    **{name: [name] for name in ("sympy", "pint", "skfem", "networkx", "unittest", "pytest")},
}
_KNOWN = {
    SAMPLING,
    _ALGEBRA,
    *_SOLVERS,
    *(module for modules in _BY_WORD.values() for module in modules),
    *(f"scipy.{name}" for name in _SCIPY.split()),
}
_UNITS = "mm m s K degC delta_degC W W/m W/m**2 W/m**3 W/(m*K) W/(m**2*K) m**2*K/W J/(kg*K) kg/m**3"
_IMPORT = re.compile(r"\b(?:import|from) +([\w., ]+)")


def libraries_in(code: str) -> set[str]:
    """The modules worth importing ahead of ``code``."""
    modules: set[str] = set()
    for statement in _IMPORT.findall(code):
        words = re.findall(r"\w+", statement)
        for word in words:
            modules.update(_BY_WORD.get(word, ()))
        if "scipy" in words:
            modules.update(f"scipy.{word}" for word in words)
    if "heatlab.homework" in modules and re.search(r"\b(hl|heatlab)\.[A-Z]\w+\(", code):
        modules.update(_SOLVERS)
    if "sympy" in modules and re.search(r"\b(simplify|integrate|d?solve|lambdify)\(", code):
        modules.add(_ALGEBRA)
    return modules & _KNOWN


_loaded: set[str] = set()


def preload(modules: Iterable[str]) -> None:
    """Import and warm those of ``modules`` that are installed."""
    new = sorted(set(modules) & _KNOWN - _loaded)
    _loaded.update(new)
    for name in new:
        # If this fails, the notebook's own import will fail too, and show why.
        with contextlib.suppress(Exception):
            importlib.import_module(name)
            if name in _WARMERS:
                _WARMERS[name]()


def _warm_pint() -> None:
    units = sys.modules["pint"].get_application_registry()
    format(units.Quantity(1.0, "kW/(m**2*K)").to_base_units(), "~P")


def _warm_sympy() -> None:
    sympy = sys.modules["sympy"]
    x, a = sympy.symbols("x a", positive=True)
    expression = (a * x - x**2 / (2 * a) + sympy.exp(-x)).diff(x)
    sympy.latex(expression.subs(x, 1).evalf())
    for _ in range(2):  # a product's derivatives, as a sampled derivation needs them
        expression = (a * expression / (a + 1)).diff(x)
        str(expression)


def _warm_algebra() -> None:
    sympy = sys.modules["sympy"]
    x, a = sympy.symbols("x a", positive=True)
    expression = sympy.simplify(sympy.cosh(a * x) / sympy.sqrt(a) + sympy.integrate(a * x, x))
    sympy.lambdify((x, a), expression, "numpy")(1.0, 2.0)
    sympy.solve(a * x**2 - 1, x)


def _warm_pyplot() -> None:
    from autograder.run.kernel.figures import warm_figures

    warm_figures()


def _warm_sampling() -> None:
    from heatlab.homework.units import conversion

    for unit in _UNITS.split():
        conversion(unit)


_WARMERS = {
    "pint": _warm_pint,
    "sympy": _warm_sympy,
    _ALGEBRA: _warm_algebra,
    "matplotlib.pyplot": _warm_pyplot,
    SAMPLING: _warm_sampling,
}
