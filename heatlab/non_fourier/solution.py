"""What a solved problem with lags can be asked."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.summary import Summary
from heatlab.description.units import Array
from heatlab.non_fourier import modes
from heatlab.non_fourier.medium import Medium
from heatlab.numerics import half_line
from heatlab.numerics.half_line import plain

Response = Callable[[Array, Array, bool], Array]

_MOST_REFLECTIONS = 100_000
_CHUNK = 4000


@dataclass(frozen=True)
class Setting:
    """A checked problem. A half-space has an infinite thickness."""

    medium: Medium
    thickness: float
    back: str
    initial: float
    surface: float
    k: float | None

    @property
    def title(self) -> str:
        """What kind of problem this is."""
        slab = f"Slab of {self.thickness:g} m, back {self.back}"
        return f"{'Half-space' if math.isinf(self.thickness) else slab}, {self.medium.model}"


class Solution(Summary):
    """The response to the step. Positions (m) and times (s) may be arrays that broadcast.

    Attributes
    ----------
    method : "closed form", "numeric" or "series"
    """

    def __init__(self, setting: Setting, method: str) -> None:
        self._setting, self.method = setting, method

    def T(self, x: Any, t: Any) -> Any:
        """The temperature at ``x`` and ``t``, K; exactly at a front, the value just behind it."""
        setting = self._setting
        x, t = half_line.points(x, t, setting.thickness)
        theta = self._excess(x, t, flux=False)
        if setting.back != "insulated":
            theta = np.where(x == setting.thickness, setting.back == "stepped", theta)
        T = setting.initial + (setting.surface - setting.initial) * theta
        return plain(np.where(x == 0, setting.surface, T))

    def flux(self, x: Any, t: Any) -> Any:
        """The heat flux toward growing x at ``x`` and ``t``, W/m²."""
        setting = self._setting
        if setting.k is None:
            raise HeatlabError("The flux depends on the conductivity: give k with the problem.")
        x, t = half_line.points(x, t, setting.thickness)
        if np.any(t == 0):
            raise HeatlabError("At t = 0 the step leaves the flux undefined. Ask for t > 0.")
        return plain(setting.k * (setting.surface - setting.initial) * self._excess(x, t, True) + 0)

    def front(self, t: Any) -> Any:
        """Where the front that left x = 0 is at time ``t``, m, reflections included."""
        path, L = self._speed() * half_line.times(t), self._setting.thickness
        return plain(path if math.isinf(L) else L - np.abs(L - path % (2 * L)))

    def jump(self, t: Any) -> Any:
        """By how much the temperature rises, K, as that front passes at time ``t``."""
        setting, t = self._setting, half_line.times(t)
        bounces = self._speed() * t // setting.thickness
        # A face whose temperature is fixed turns the wave upside down.
        flips = bounces // 2 if setting.back == "insulated" else bounces
        size = (setting.surface - setting.initial) * np.exp(-t / (2 * setting.medium.tau_q))
        return plain(size * (1 - 2 * (flips % 2)))

    @cached_property
    def error(self) -> float | None:
        """The estimated largest error of a numerical temperature, K; otherwise None."""
        if self.method != "numeric":
            return None
        medium = self._setting.medium
        t = np.repeat((max(medium.tau_q, medium.tau_T) or 1.0) * np.logspace(-4, 4, 9), 8)
        x = np.tile(np.linspace(0.1, 3, 8), 9) * np.sqrt(medium.alpha * t)
        x = np.minimum(x, medium.speed * t)
        difference = medium.inverted(x, t, False) - medium.inverted(x, t, False, step=0.05)
        step = abs(self._setting.surface - self._setting.initial)
        return float(step * max(np.abs(difference).max(), 1e-12))

    def plot(self, times: Any, ax: Any = None, unit: str = "K", fourier: bool = True) -> Any:
        """Draw the temperature at several times. Returns the Axes.

        Parameters
        ----------
        times : s
        ax : the Axes to draw on; a new figure if None
        unit : "C" or "K"
        fourier : whether to draw what Fourier's law gives as well, dashed
        """
        return plot_module("fronts").lagging_profiles(self, self._setting, times, ax, unit, fourier)

    @property
    def _title(self) -> str:
        return f"{self._setting.title} ({self.method})"

    def _rows(self) -> list[tuple[str, str]]:
        medium = self._setting.medium
        rows = [
            ("step", f"from {self._setting.initial:g} K to {self._setting.surface:g} K"),
            ("lags", f"τ_q = {medium.tau_q:g} s, τ_T = {medium.tau_T:g} s"),
        ]
        if math.isfinite(medium.speed):
            rows.append(("wave speed", f"{medium.speed:.6g} m/s"))
        return rows if self.error is None else [*rows, ("estimated error", f"{self.error:.1g} K")]

    def _speed(self) -> float:
        medium = self._setting.medium
        if math.isinf(medium.speed):
            raise HeatlabError(
                f"Under the {medium.model} law heat is felt everywhere at once, so there is no "
                "sharp front. That needs tau_q > 0 and tau_T = 0."
            )
        return medium.speed

    def _excess(self, x: Array, t: Array, flux: bool) -> Array:
        """The response to a unit step: the excess temperature, or the flux over k."""
        L, back = self._setting.thickness, self._setting.back
        result = np.zeros(x.shape)
        begun = t > 0
        x, t = x[begun], t[begun]
        road = self._by_modes if self.method == "series" else self._by_images
        values = road(x, t, back != "insulated", flux)
        if back == "stepped":
            values += (-1 if flux else 1) * road(L - x, t, True, flux)
        result[begun] = values
        return result

    def _by_modes(self, x: Array, t: Array, held: bool, flux: bool) -> Array:
        medium, L = self._setting.medium, self._setting.thickness
        result = np.empty(x.shape)
        for time in np.unique(t):
            at = t == time
            if math.isinf(L):
                result[at] = modes.half_space(medium, x[at], time, flux)
            else:
                result[at] = modes.slab(medium, L, held, x[at], time, flux)
        return result

    def _by_images(self, x: Array, t: Array, held: bool, flux: bool) -> Array:
        """The half-space's response, and that of each of its mirror images in the two faces."""
        medium, L = self._setting.medium, self._setting.thickness
        if math.isinf(L):
            return self._half_space(x, t, flux)
        # No mode decays more slowly than this, so after 40 such times the slab is steady.
        slowest = max(4 * L**2 / (np.pi**2 * medium.alpha) + medium.tau_T, 2 * medium.tau_q)
        active = t < 40 * slowest
        result = np.where(active, 0.0, held / L if flux else 1 - held * x / L)
        first, count = 0, 2
        while active.any():
            if first > _MOST_REFLECTIONS:
                raise HeatlabError(
                    f"By t = {t[active].max():g} s there are over {_MOST_REFLECTIONS} reflections "
                    "to add up. Check the units of thickness, alpha and the lags."
                )
            n = np.arange(first, first + count)
            returning = n % 2 == 1
            path = np.where(returning, (n + 1) * L - x[active, None], n * L + x[active, None])
            waves = self._half_space(path, np.broadcast_to(t[active, None], path.shape), flux)
            flips = (n if held else n // 2) + flux * returning
            result[active] += waves @ (1 - 2 * (flips % 2))
            active[active] = np.abs(waves[:, -1]) > 1e-14 * (1 / L if flux else 1)
            first, count = first + count, min(2 * count, 256)
        return result

    def _half_space(self, x: Array, t: Array, flux: bool) -> Array:
        medium = self._setting.medium
        response: Response = medium.inverted if self.method == "numeric" else medium.closed_form
        result = np.zeros(x.size)
        # Ahead of a front nothing is computed, so the excess there is exactly 0.
        reached = np.flatnonzero(x <= medium.speed * t * (1 + 4e-16))
        flat_x, flat_t = x.ravel(), t.ravel()
        for start in range(0, reached.size, _CHUNK):
            at = reached[start : start + _CHUNK]
            result[at] = response(flat_x[at], flat_t[at], flux)
        return result.reshape(x.shape)
