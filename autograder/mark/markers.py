"""Which marker judges which kind of part."""

from autograder.course.settings import SLIP_CREDIT
from autograder.keys.parts import Part
from autograder.mark.choices import ChoiceMarker
from autograder.mark.convergence import SolverMarker
from autograder.mark.designs import DesignMarker
from autograder.mark.formulas import ExpressionMarker, FunctionMarker
from autograder.mark.marker import Marker
from autograder.mark.plots import PlotMarker
from autograder.mark.quantities import NumberArrayMarker, NumberMarker

_MARKERS: dict[str, type[Marker]] = {
    "array": NumberArrayMarker,
    "choice": ChoiceMarker,
    "design": DesignMarker,
    "expression": ExpressionMarker,
    "function": FunctionMarker,
    "number": NumberMarker,
    "plot": PlotMarker,
    "solver": SolverMarker,
}


def marker_of(part: Part, slip_credit: float = SLIP_CREDIT) -> Marker:
    """The marker of a part that is marked automatically."""
    return _MARKERS[part.kind](part, slip_credit)
