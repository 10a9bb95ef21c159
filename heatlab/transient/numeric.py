"""The numerical road, which is the general engine. It shares no formula with the exact ones."""

from heatlab.description.units import Array
from heatlab.engine.history import History
from heatlab.engine.line_mesh import LineModel
from heatlab.transient.problem import Problem


class Numeric:
    """The temperature, flux and stored energy of any problem."""

    method = "numeric"

    @staticmethod
    def obstacle(problem: Problem) -> None:
        """Nothing bars this road."""

    def __init__(self, problem: Problem, tolerance: float | None = None) -> None:
        self.problem, self.history = problem, History(LineModel(problem), tolerance)

    @property
    def error(self) -> float:
        """An estimate of the largest error in temperature so far, K."""
        return self.history.error

    def grid(self, quantity: str, x: Array, t: Array) -> Array:
        """A row for each position and a column for each time above 0, in rising order."""
        result = self.history.grid(quantity, x, t)
        return result + self.problem.reference if quantity in ("T", "mean") else result

    def at_start(self, quantity: str) -> Array:
        """The ``"mean"`` temperature, the ``"liquid"`` share or the ``"front"`` at time 0."""
        system, state = self.history.start
        if quantity == "front":
            return system.read(quantity, None, state[None], state[:1])[0]
        return system.total(quantity, state[None]) + self.problem.reference * (quantity == "mean")
