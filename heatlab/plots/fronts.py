"""Profiles that have a front in them: of melting, and of a thermal wave."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from heatlab import melting, non_fourier
from heatlab.description import checks
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array
from heatlab.melting.solution import Setting as MeltingSetting
from heatlab.non_fourier.solution import Setting as LagSetting
from heatlab.numerics import half_line
from heatlab.plots import style


def melting_profiles(
    solution: melting.Solution, setting: MeltingSetting, times: Any, ax: Axes | None, unit: str
) -> Axes:
    """The temperature at each time, with a dot at the front."""
    times = _times(times)
    T_melt = style.in_unit(setting.T_melt, unit)
    ax = style.axes(ax)
    deepest = solution.front(times.max())
    end = 1.25 * deepest
    if setting.T_initial != setting.T_melt and solution.method != "quasi-steady":
        end = min(deepest + 3 * math.sqrt(setting.alpha[1] * times.max()), 5 * deepest)
    for t in times:
        x = np.union1d(np.linspace(0, end, 300), solution.front(t))
        (line,) = ax.plot(x, style.in_unit(solution.T(x, t), unit), label=f"$t$ = {t:g} s")
        ax.plot(solution.front(t), T_melt, "o", color=line.get_color(), zorder=3)
    ax.axhline(T_melt, color=style.MUTED, lw=1, ls=":", label="melting point")
    return _finished(ax, end, unit)


def melting_front(solution: melting.Solution, until: Any, ax: Axes | None) -> Axes:
    """The depth of the front against time."""
    t = checks.positive(until, "until", "s") * np.linspace(0, 1, 200) ** 2
    ax = style.axes(ax)
    ax.plot(t, solution.front(t), label=solution.method)
    ax.set(xlabel="$t$ (s)", ylabel="Depth of the front (m)")
    ax.legend()
    return ax


def lagging_profiles(
    solution: non_fourier.Solution,
    setting: LagSetting,
    times: Any,
    ax: Axes | None,
    unit: str,
    fourier: bool,
) -> Axes:
    """The temperature at each time, with any front drawn as a true vertical step."""
    times = _times(times)
    medium, end = setting.medium, setting.thickness
    style.unit_symbol(unit)
    ax = style.axes(ax)
    if math.isinf(end):
        end = 4 * math.sqrt(medium.alpha * (times.max() + max(medium.tau_T - medium.tau_q, 0)))
        end = min(end, 1.5 * medium.speed * times.max())
    without = replace(setting, medium=replace(medium, tau_q=0.0, tau_T=0.0))
    fourier = fourier and medium.model != "Fourier"
    for t in times:
        x = np.linspace(0, end, 400)
        if math.isfinite(medium.speed):
            fronts = [solution.front(t)]
            fronts += [end - fronts[0]] if setting.back == "stepped" else []
            beside = np.add.outer(fronts, [-1e-9 * end, 1e-9 * end]).ravel()
            x = np.union1d(x, beside[(beside > 0) & (beside < end)])
            x = x[np.abs(np.subtract.outer(x, fronts)).min(axis=1) > 1e-10 * end]
        (line,) = ax.plot(x, style.in_unit(solution.T(x, t), unit), label=f"$t$ = {t:g} s")
        if fourier:
            T = non_fourier.Solution(without, "closed form").T(x, t)
            ax.plot(x, style.in_unit(T, unit), color=line.get_color(), lw=1, ls="--")
    if fourier:
        ax.plot([], [], color=style.MUTED, lw=1, ls="--", label="Fourier's law")
    _finished(ax, end, unit)
    if (setting.initial, setting.surface, style.unit_symbol(unit)) == (0, 1, "K"):
        ax.set_ylabel("Excess temperature / step")
    return ax


def _times(times: Any) -> Array:
    given = times if isinstance(times, list | tuple) else [times]
    times = np.concatenate([[], *(half_line.times(t).ravel() for t in given)])
    if not times.any():
        raise HeatlabError("times must hold at least one time after 0.")
    return times


def _finished(ax: Axes, end: float, unit: str) -> Axes:
    ax.set(xlabel="$x$ (m)", ylabel=style.temperature_label(unit), xlim=(0, end))
    ax.legend()
    return ax
