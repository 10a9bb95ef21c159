"""What a solved melting or freezing problem can be asked."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from heatlab.description.deferred import plot_module
from heatlab.description.errors import HeatlabError
from heatlab.description.summary import Summary
from heatlab.description.units import Array
from heatlab.melting.neumann import ErrorFunctions
from heatlab.numerics import half_line
from heatlab.numerics.half_line import plain


@dataclass(frozen=True)
class Setting:
    """A checked problem. Pairs give the growing phase first; ``latent`` is per volume."""

    k: tuple[float, float]
    alpha: tuple[float, float]
    latent: float
    T_surface: float
    T_melt: float
    T_initial: float
    film: float

    @property
    def drive(self) -> float:
        """How far the surface, or its fluid, is above the melting point, K."""
        return self.T_surface - self.T_melt

    @property
    def Ste(self) -> float:
        """The growing phase's Stefan number."""
        return self.k[0] / self.alpha[0] * abs(self.drive) / self.latent

    @property
    def title(self) -> str:
        """What kind of problem this is."""
        phases = "one" if self.T_initial == self.T_melt else "two"
        return f"{phases}-phase {'melting' if self.drive > 0 else 'freezing'}"


class Solution(Summary, ABC):
    """The front and the temperature. Positions (m) and times (s) may be arrays that broadcast.

    Attributes
    ----------
    method : "closed form", "numeric" or "quasi-steady"
    constant : λ, which puts the front at 2λ√(αt); None for a convecting surface
    Ste : the growing phase's Stefan number
    error : the estimated largest error of a numerical temperature, K; otherwise None
    """

    def __init__(self, setting: Setting, method: str, constant: float | None) -> None:
        self._setting, self.method, self.constant = setting, method, constant
        self.Ste = setting.Ste
        self.error: float | None = None

    def front(self, t: Any) -> Any:
        """The depth of the front at time ``t``, m."""
        return plain(self._front(half_line.times(t)))

    def time_to(self, depth: Any) -> Any:
        """When the front reaches ``depth``, s."""
        return plain(self._time_to(half_line.depths(depth, name="depth")))

    def T(self, x: Any, t: Any) -> Any:
        """The temperature at ``x`` and ``t``, K."""
        return plain(self._state(*half_line.points(x, t))[0])

    def flux(self, x: Any, t: Any) -> Any:
        """The heat flux toward growing x at ``x`` and ``t``, W/m²; at the front, just behind it."""
        x, t = half_line.points(x, t)
        if not self._setting.film and np.any((x == 0) & (t == 0)):
            raise HeatlabError("At t = 0 the flux at the surface is infinite. Ask for t > 0.")
        return plain(self._state(x, t)[1] + 0.0)

    def energy(self, t: Any) -> Any:
        """The heat that has entered by time ``t``, J/m²; negative in freezing."""
        return plain(self._energy(half_line.times(t)) + 0.0)

    def plot(self, times: Any, ax: Any = None, unit: str = "C") -> Any:
        """Draw the temperature at ``times`` (s), in ``unit``, with the front. Returns the Axes."""
        return plot_module("fronts").melting_profiles(self, self._setting, times, ax, unit)

    def plot_front(self, until: Any, ax: Any = None) -> Any:
        """Draw the depth of the front from time 0 to ``until`` (s). Returns the Axes."""
        return plot_module("fronts").melting_front(self, until, ax)

    @property
    def _title(self) -> str:
        return f"{self._setting.title.capitalize()} ({self.method})"

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("Stefan number", f"{self.Ste:.6g}")]
        if self.constant is not None:
            rows += [("λ", f"{self.constant:.6g}"), ("front", f"{self.front(1):.6g} m × √(t / s)")]
        return rows if self.error is None else [*rows, ("estimated error", f"{self.error:.1g} K")]

    @abstractmethod
    def _front(self, t: Array) -> Array: ...

    @abstractmethod
    def _time_to(self, depth: Array) -> Array: ...

    @abstractmethod
    def _energy(self, t: Array) -> Array: ...

    @abstractmethod
    def _state(self, x: Array, t: Array) -> tuple[Array, Array]:
        """The temperature and the flux."""


class SelfSimilar(Solution):
    """Neumann's solution."""

    def __init__(self, setting: Setting, road: ErrorFunctions, method: str) -> None:
        self._nu = nu = math.sqrt(setting.alpha[0] / setting.alpha[1])
        sensible = setting.k[1] / setting.alpha[1] * abs(setting.T_initial - setting.T_melt)
        self._lambda = constant = road.constant(setting.Ste, sensible / setting.latent, nu)
        super().__init__(setting, method, constant)
        self._near, self._far = road.near(constant), road.far(nu * constant)

    def _front(self, t: Array) -> Array:
        return 2 * self._lambda * np.sqrt(self._setting.alpha[0] * t)

    def _time_to(self, depth: Array) -> Array:
        return (depth / (2 * self._lambda)) ** 2 / self._setting.alpha[0]

    def _energy(self, t: Array) -> Array:
        return 2 * self.flux(0.0, 1.0) * np.sqrt(t)

    def _state(self, x: Array, t: Array) -> tuple[Array, Array]:
        setting = self._setting
        length = 2 * np.sqrt(setting.alpha[0] * np.where(t > 0, t, 1))
        eta = np.where((t > 0) | (x == 0), np.minimum(x / length, 1e100), 1e100)
        near, near_slope = self._near(np.minimum(eta, self._lambda))
        far, far_slope = self._far(self._nu * np.maximum(eta, self._lambda))
        behind, rise = x <= self._front(t), setting.T_initial - setting.T_melt
        T = setting.T_melt + np.where(behind, setting.drive * near, rise * far)
        conducted = np.where(
            behind,
            setting.k[0] * setting.drive * near_slope,
            setting.k[1] * rise * self._nu * far_slope,
        )
        return T, -conducted / length


class QuasiSteady(Solution):
    """The limit of small Stefan numbers: a straight profile, and no heat beyond the front.

    .. math:: s^2 / 2k + s / h = |\\Delta T| \\, t / (\\rho \\, h_{sf})
    """

    def __init__(self, setting: Setting) -> None:
        constant = None if setting.film else math.sqrt(setting.Ste / 2)
        super().__init__(setting, "quasi-steady", constant)
        self._rate = abs(setting.drive) / setting.latent

    def _front(self, t: Array) -> Array:
        film, work = self._setting.film, self._rate * t
        root = film + np.sqrt(film**2 + 2 * work / self._setting.k[0])
        return 2 * work / np.where(root > 0, root, 1)

    def _time_to(self, depth: Array) -> Array:
        return (depth**2 / (2 * self._setting.k[0]) + depth * self._setting.film) / self._rate

    def _energy(self, t: Array) -> Array:
        return math.copysign(self._setting.latent, self._setting.drive) * self._front(t)

    def _state(self, x: Array, t: Array) -> tuple[Array, Array]:
        setting, front = self._setting, self._front(t)
        resistance = setting.film + front / setting.k[0]
        q = setting.drive / np.where(resistance > 0, resistance, 1)
        T = setting.T_surface - q * (setting.film + x / setting.k[0])
        return np.where(x <= front, T, setting.T_melt), np.where(x <= front, q, 0.0)
