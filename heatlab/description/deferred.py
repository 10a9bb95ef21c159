"""The one way by which a problem or a solution reaches its pictures.

``solution.plot()`` and ``wall.schematic()`` are conveniences for functions in ``heatlab.plots``.
Those import the solvers, never the reverse, and matplotlib loads only when one is called.
"""

import importlib
from functools import cache
from types import ModuleType


@cache
def plot_module(name: str) -> ModuleType:
    """Import ``heatlab.plots.<name>`` now."""
    return importlib.import_module(f"heatlab.plots.{name}")
