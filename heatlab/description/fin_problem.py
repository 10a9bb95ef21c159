"""A fin's shape, material and conditions: the form in which solvers read a fin."""

import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Any

from heatlab.description import checks, laws
from heatlab.description.conditions import Condition, Flow, Insulated, require_condition
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_profile import Profile


@dataclass(frozen=True)
class FinProblem(ABC):
    """The checked arguments of ``heatlab.Fin``, which documents them and adds the solvers."""

    profile: Profile
    k: Any
    base: Condition
    surface: Flow
    tip: Condition = Insulated()
    _: KW_ONLY
    generation: Any = 0.0
    speed: Any = 0.0
    rho: Any = None
    c: Any = None

    def __post_init__(self) -> None:
        if not isinstance(self.profile, Profile):
            raise HeatlabError(
                f"profile must come from heatlab.profiles, such as profiles.pin(diameter, length), "
                f"not {self.profile!r}."
            )
        for name in ("base", "surface", "tip"):
            require_condition(getattr(self, name), name)
        if not isinstance(self.surface, Flow):
            raise HeatlabError(
                "surface cannot be a Temperature: the whole fin would be at it. Give Convection "
                "or Radiation."
            )
        for name, accept, check, unit in (
            ("k", checks.or_function, checks.positive, "W/(m K)"),
            ("generation", checks.or_function, checks.finite, "W/m**3"),
            ("speed", checks.or_symbol, checks.non_negative, "m/s"),
            ("rho", checks.or_function, checks.positive, "kg/m**3"),
            ("c", checks.or_function, checks.positive, "J/(kg K)"),
        ):
            if getattr(self, name) is not None or name not in ("rho", "c"):
                object.__setattr__(self, name, accept(check, getattr(self, name), name, unit))
        laws.warn_if_misnamed(self.k)
        if self.speed and (self.rho is None or self.c is None):
            raise HeatlabError("A moving fin carries heat with it: give rho and c with speed.")
        if self.speed and not self.profile.is_uniform:
            raise HeatlabError("Only a fin of uniform section can have a speed.")
        if self.profile.length == math.inf and not isinstance(self.tip, Insulated):
            raise HeatlabError("An infinite fin has no tip. Leave out tip, or give a length.")

    @abstractmethod
    def solve(self, method: str = "auto") -> Any:
        """The steady temperature. A solution takes a 0/0 measure from a nearby fin's."""
