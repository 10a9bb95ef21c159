"""A stand-in for pyplot that notes the curves and draws nothing, a hundred times faster."""

import contextlib
import inspect
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

DRAWING = ("plot", "semilogx", "semilogy", "loglog", "scatter", "errorbar", "step", "bar")


class Recorder:
    """Passes for a figure, its axes or anything on them."""

    def __init__(self) -> None:
        self._curves: list[tuple[Any, Any]] = []

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return self._draw if name in DRAWING else self._subplots if name == "subplots" else self

    def __call__(self, *arguments: Any, **options: Any) -> "Recorder":
        return self

    def __getitem__(self, index: Any) -> "Recorder":
        return self

    def __iter__(self) -> Iterator["Recorder"]:
        return iter([self])

    def _subplots(self, nrows: int = 1, ncols: int = 1, **options: Any) -> tuple[Any, Any]:
        axes = np.empty((nrows, ncols), dtype=object)
        axes.fill(self)
        return self, self if axes.size == 1 else axes.squeeze()

    def _draw(self, *arguments: Any, **options: Any) -> "Recorder":
        data = [np.array(x, dtype=float) for x in arguments if not isinstance(x, str)]
        self._curves += zip(data[::2], data[1::2], strict=False)
        return self

    def clear(self) -> None:
        """Forget what has been drawn."""
        self._curves = []

    def take_curves(self, points: int) -> list[dict[str, Any]]:
        """What has been drawn, as in a plot's sample, with about ``points`` to a curve."""
        drawn, self._curves, curves = self._curves, [], []
        for x, columns in drawn:
            if x.ndim != 1 or x.shape != columns.shape[:1]:
                continue
            step = 1 + x.size // points
            for y in [columns] if columns.ndim == 1 else columns.T:
                across, up = ([*z[:-1:step].tolist(), *z[-1:].tolist()] for z in (x, y))
                kept = [xy for xy in zip(across, up, strict=True) if math.isfinite(sum(xy))]
                if len(kept) > 1:
                    curves.append({"x": [a for a, _ in kept], "y": [b for _, b in kept]})
        return curves


@contextlib.contextmanager
def recording() -> Iterator[Recorder]:
    """Meanwhile, pyplot's functions go to the recorder."""
    import matplotlib.pyplot as plt

    recorder = Recorder()
    real = {n: f for n, f in vars(plt).items() if inspect.isfunction(f) and n[0] != "_"}
    vars(plt).update({name: getattr(recorder, name) for name in real})
    try:
        yield recorder
    finally:
        vars(plt).update(real)
