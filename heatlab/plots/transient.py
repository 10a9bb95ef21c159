"""Profiles over time, histories and animations."""

from numbers import Integral
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import colormaps
from matplotlib.animation import FuncAnimation
from matplotlib.axes import Axes

from heatlab.description import arguments, checks
from heatlab.description.errors import HeatlabError
from heatlab.description.units import Array, to_si
from heatlab.plots.style import GRID, HOT, MUTED, axes, in_unit, temperature_label
from heatlab.transient import HalfSpace, Lumped, TransientSolution
from heatlab.transient.problem import Problem
from heatlab.transient.solution import problem_of


class Movie(FuncAnimation):
    """An animation that a notebook plays without ffmpeg or a network."""

    def _repr_html_(self) -> str:
        return self.to_jshtml()


def profiles(solution: TransientSolution, times: Any, ax: Axes | None, unit: str) -> Axes:
    """The temperature across the body, a curve for each time."""
    problem = problem_of(solution)
    if times is None:
        times = _duration(problem) * np.array([0, 0.003, 0.02, 0.1, 0.25, 0.5, 1])
        times = [float(f"{t:.2g}") for t in times]
    x, t = _across(problem), np.ravel(arguments.times(times))
    return _mark_layers(_curves(x, t, solution.T(x[:, None], t), ax, unit), problem)


def half_space(body: HalfSpace, times: Any, ax: Axes | None, unit: str) -> Axes:
    """The temperature below the surface, a curve for each time."""
    t = np.ravel(arguments.times(times))
    x = 4 * np.sqrt(body.alpha * (t.max(initial=0) or 1)) * np.linspace(0, 1, 300) ** 2
    ax = _curves(x, t, body.T(x[:, None], t), ax, unit)
    ax.set_xlabel("Depth x (m)")
    return ax


def histories(
    solution: TransientSolution, positions: Any, until: Any, ax: Axes | None, unit: str
) -> Axes:
    """The temperature in time, a curve for each position."""
    problem = problem_of(solution)
    if positions is None:
        positions = np.linspace(problem.edges[0], problem.edges[-1], 3)
    x, t = np.ravel(to_si(positions, "positions", "m")), _span(until, _duration(problem), 600)
    T = in_unit(solution.T(x[:, None], t), unit)
    ax = axes(ax)
    for position, history in zip(x, T, strict=True):
        ax.plot(t, history, label=f"{'r' if problem.stack.n else 'x'} = {position:.4g} m")
    ax.set(xlabel="Time (s)", ylabel=temperature_label(unit), xlim=(0, t[-1]))
    ax.legend()
    return ax


def lumped(body: Lumped, until: Any, ax: Axes | None, unit: str) -> Axes:
    """A lumped body's temperature in time."""
    if until is None and body.time_constant == np.inf:
        raise HeatlabError("This body never settles, so say how long to draw it for: give until.")
    t = _span(until, 5 * body.time_constant, 400)
    T = in_unit(body.T(t), unit)
    ax = axes(ax)
    ax.plot(t, T)
    ax.set(xlabel="Time (s)", ylabel=temperature_label(unit), xlim=(0, t[-1]))
    return ax


def in_time(curves: dict[str, Any], until: Any, ax: Axes | None, unit: str) -> Axes:
    """Temperatures in time, each a labelled function."""
    t = _span(checks.positive(until, "until", "s"), 0.0, 400, power=1)
    values = {label: in_unit(curve(t), unit) for label, curve in curves.items()}
    ax = axes(ax)
    for label, T in values.items():
        ax.plot(t, T, label=label.replace("$", r"\$"))
    ax.set(xlabel="Time (s)", ylabel=temperature_label(unit), xlim=(0, t[-1]))
    ax.legend()
    return ax


def periodic(solution: Any, problem: Problem, ax: Axes | None, unit: str) -> Axes:
    """Profiles at six even times of a period, over the band that the temperature stays in."""
    x = _across(problem)
    x = x[x <= problem.edges[0] + problem.shown * np.ptp(problem.edges)]
    t = solution.period * np.arange(120) / 120
    T = solution.T(x[:, None], t)
    ax = _mark_layers(_curves(x, t[::20], T[:, ::20], ax, unit), problem)
    ax.fill_between(x, *in_unit(np.array([T.min(axis=1), T.max(axis=1)]), unit), color=GRID)
    ax.set_xlim(x[0], x[-1])
    return ax


def front(solution: TransientSolution, until: Any, ax: Axes | None) -> Axes:
    """Where solid meets liquid, in time. By default, until all has melted or frozen."""
    problem = problem_of(solution)
    if until is None:
        try:
            until = solution.time_to_fraction(float(solution.liquid_fraction(0) < 0.5))
        except HeatlabError as error:
            raise HeatlabError(f"Say how long to draw the front for: give until. {error}") from None
    t = _span(until, 0.0, 120, power=1)[1:]
    fronts = solution.front(t)
    ax = axes(ax)
    ax.plot(t, fronts)
    label = "Radius of the front (m)" if problem.stack.n else "Position of the front (m)"
    ax.set(xlabel="Time (s)", ylabel=label, xlim=(0, t[-1]), ylim=problem.edges[[0, -1]])
    return ax


def animation(
    solution: TransientSolution, until: Any, frames: int, unit: str, ax: Axes | None
) -> Movie:
    """The profile as time runs evenly, with the initial one left behind for comparison."""
    if not isinstance(frames, Integral) or frames < 2:
        raise HeatlabError(f"frames must be a whole number, at least 2, not {frames!r}.")
    problem = problem_of(solution)
    x = _across(problem)
    t = np.linspace(0, _span(until, _duration(problem), 2)[-1], frames)
    T = in_unit(solution.T(x, t[:, None]), unit)
    own = ax is None
    frame = _mark_layers(axes(ax), problem)
    frame.plot(x, T[0], color=MUTED, linestyle=":", linewidth=1.2)
    (line,) = frame.plot(x, T[0], color=HOT)
    margin = 0.05 * np.ptp(T) or 1.0
    frame.set(ylabel=temperature_label(unit), ylim=(T.min() - margin, T.max() + margin))
    title = frame.set_title("t = 0 s")

    def show(i: int) -> tuple[Any, ...]:
        line.set_ydata(T[i])
        title.set_text(f"t = {t[i]:.3g} s")
        return line, title

    figure: Any = frame.figure
    movie = Movie(figure, show, frames=frames, interval=80)
    if own and "inline" in plt.get_backend():  # or the notebook would show a still as well
        plt.close(figure)
    return movie


def _curves(x: Array, t: Array, T: Array, ax: Axes | None, unit: str) -> Axes:
    T = in_unit(T, unit)
    ax = axes(ax)
    for time, profile, shade in zip(t, T.T, np.linspace(0, 0.85, t.size), strict=True):
        ax.plot(x, profile, color=colormaps["viridis"](shade), label=f"t = {time:.6g} s")
    ax.set(ylabel=temperature_label(unit), xlim=(x[0], x[-1]))
    ax.legend(loc="center left", bbox_to_anchor=(1.01, 0.5))
    return ax


def _mark_layers(ax: Axes, problem: Problem) -> Axes:
    joints = problem.stack.edges[1:-1]
    if joints:
        ax.vlines(joints, 0, 1, transform=ax.get_xaxis_transform(), colors=MUTED, linewidth=0.8)
    label = "Radius r (m)" if problem.stack.n else "Position x (m)"
    ax.set(xlabel=label, xlim=problem.edges[[0, -1]])
    return ax


def _across(problem: Problem) -> Array:
    """Points that crowd toward both sides of each joint, where the temperature can jump."""
    shares = np.sin(np.linspace(1e-4, np.pi / 2, max(240 // len(problem.cells), 12))) ** 2
    inside = problem.edges[:-1, None] + np.diff(problem.edges)[:, None] * shares
    return np.append(problem.edges[0], inside)


def _duration(problem: Problem) -> float:
    """Roughly how long the body takes to settle, s."""
    films = [face.film(problem.reference) for face in problem.faces]
    areas = problem.stack.area(problem.edges[[0, -1]])
    if sides := problem.side_film():
        return 4 / (sides / problem.capacity + 2.5 / problem.diffusion_time)
    leak = sum(h * area for h, area in zip(films, areas, strict=True) if h > 0 and area)
    inside = problem.diffusion_time / (problem.stack.n + 1) / (2 if all(films) else 1) ** 2
    return 1.2 * inside / (1 + problem.peclet / 2) + (3 * problem.capacity / leak if leak else 0)


def _span(until: Any, default: float, points: int, power: float = 1.5) -> Array:
    end = default if until is None else checks.positive(until, "until", "s")
    return end * np.linspace(0, 1, points) ** power
