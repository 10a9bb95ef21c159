"""The steady solution of a uniform fin, worked as by hand."""

from __future__ import annotations

import math
from typing import Any

import sympy as sp

from heatlab.description.conditions import Temperature
from heatlab.description.errors import HeatlabError
from heatlab.description.fin_problem import FinProblem
from heatlab.symbolic.derivation import Derivation, require_above_zero
from heatlab.symbolic.faces import face_equation, inflow, is_linear, shown, symbols_in
from heatlab.symbolic.printing import Slope, Step, equals, shortest, times
from heatlab.symbolic.values import constant, decimals, evaluated, exact, fresh


def derive(fin: FinProblem) -> Derivation:
    """Equation, general solution, conditions, constants and result, for a uniform fin."""
    if not fin.profile.is_uniform:
        raise HeatlabError(
            f"The derivation needs a uniform section, not a {fin.profile.kind} one. Use solve()."
        )
    for name in ("base", "surface", "tip"):
        if not is_linear(getattr(fin, name)):
            raise HeatlabError(
                f"The derivation needs linear conditions, but the fin's {name} has radiation or "
                "free convection. Use solve()."
            )
    return _Work(fin).finish()


def parameters(fin: FinProblem) -> set[sp.Symbol]:
    """The symbols that a fin was described with."""
    return symbols_in([fin, *fin.profile.dimensions.values()])


class _Work:
    def __init__(self, fin: FinProblem) -> None:
        self.fin, self.taken = fin, parameters(fin)
        self.k, self.generation = constant(fin.k, "k"), constant(fin.generation, "generation")
        if any(s.name == "x" for s in self.generation.free_symbols):
            raise HeatlabError("The derivation of a fin needs uniform generation. Use solve().")
        self.x = fresh(["x", "s"], self.taken)
        self.T = sp.Function("T")
        self.C = [fresh([f"C_{i}", f"D_{i}"], self.taken) for i in (1, 2)]
        self.endless = fin.profile.length == math.inf
        self.L = sp.oo if self.endless else exact(fin.profile.length)
        self.A, self.P = exact(fin.profile.area()), exact(fin.profile.perimeter())
        if fin.profile.kind == "pin":
            D = exact(fin.profile.dimensions["diameter"])
            self.A, self.P = sp.pi * D**2 / 4, sp.pi * D
        self.drift = exact(fin.speed)
        if self.drift != 0:
            self.drift *= exact(fin.rho) * exact(fin.c) / self.k
        self.short: dict[sp.Symbol, sp.Expr] = {}
        """Abbreviations, such as m, and what they stand for."""
        self.steps: list[Step] = []

    def finish(self) -> Derivation:
        x = self.x
        rest, modes = self._general_solution()
        general = rest + self.C[0] * modes[0] + self.C[1] * modes[1]
        self._say("The general solution:", (self.T(x), general))
        constants = self._constants(general)
        self._say("Solve for the constants:", *constants.items())
        excess = (general - rest).xreplace(constants)
        if self.taken:
            # Hidden as symbols, the modes keep their arguments as m (L − x).
            hidden = {mode: sp.Dummy() for mode in modes if mode != 1}
            factored = sp.factor(excess.xreplace(hidden))
            excess = shortest(excess, factored.xreplace({v: k for k, v in hidden.items()}))
        T = rest + excess
        flux = -self.k * T.diff(x)
        at_base = self._number((self.A * flux).subs(x, 0))
        self._say("The temperature:", (self.T(x), T))
        rate = shortest(at_base, sp.factor(at_base), sp.factor(at_base.replace(sp.sinh, _by_tanh)))
        self._say("The heat rate conducted in at the base:", (sp.Symbol("q_b"), rate))
        T, flux, heat_rate = (self._in_full(e) for e in (T, flux, flux * self.A))
        require_above_zero(T, x, sp.S.Zero, sp.S.One if self.endless else self.L)
        constants = {C: self._in_full(value) for C, value in constants.items()}
        return Derivation(tuple(self.steps), x, T, (T,), flux, heat_rate, constants)

    def _general_solution(self) -> tuple[sp.Expr, tuple[sp.Expr, sp.Expr]]:
        """State the equation; return a particular solution and two free ones."""
        x, T, level = self.x, self.T(self.x), sp.Dummy()
        gain = sp.expand(inflow(self.fin.surface, level))
        h, supply = -gain.diff(level), gain.subs(level, 0) + self.generation * self.A / self.P
        ratio = self.P / (self.k * self.A)
        motion = -self._shown(self.drift) * T.diff(x)
        sides = inflow(self.fin.surface, T, shown)
        terms = [T.diff(x, 2), motion, times(self._shown(ratio), sides)]
        terms.append(self._shown(self.generation / self.k))
        balance = sp.Add(*(term for term in terms if term != 0), evaluate=False)
        self.steps.append(Step("An energy balance on a slice, over kA:", (equals(balance, 0),)))
        if h == 0:
            return self._without_loss(supply * ratio)
        ambient = self._number(shortest(sp.expand(supply / h), sp.factor(supply / h)))
        m, theta = self._abbreviate("m", sp.sqrt(h * ratio)), sp.Function("theta")(x)
        self._say(
            "With the excess temperature and the fin parameter,",
            (theta, T - ambient),
            (m, self.short[m]),
        )
        self._say("it becomes:", (theta.diff(x, 2) - self.drift * theta.diff(x) - m**2 * theta, 0))
        if self.drift != 0:
            root = sp.sqrt(self.drift**2 / 4 + h * ratio)
            fall = self._abbreviate("lambda_1", root - self.drift / 2)
            rise = self._abbreviate("lambda_2", root + self.drift / 2)
            rates = ((rate, self.short[rate]) for rate in (fall, rise))
            self._say("Exponentials solve it, one falling and one rising at these rates:", *rates)
            return ambient, self._exponentials(fall, rise)
        if self.endless or (self.short[m].is_number and self.L.is_number):
            return ambient, self._exponentials(m, m)  # these never overflow, however long the fin
        if isinstance(self.fin.tip, Temperature):
            return ambient, (sp.sinh(m * (self.L - x)), sp.sinh(m * x))
        return ambient, (sp.cosh(m * (self.L - x)), sp.sinh(m * (self.L - x)))

    def _without_loss(self, source: sp.Expr) -> tuple[sp.Expr, tuple[sp.Expr, sp.Expr]]:
        x, source = self.x, self._number(source)
        if self.endless and source != 0:
            raise HeatlabError(
                "There is no steady state: an infinite fin cannot balance the heat that it "
                "gains or loses all along. Give surface a Convection condition."
            )
        if self.drift == 0:
            return -source * x**2 / 2, (sp.S.One, x)
        return source * x / self.drift, self._exponentials(sp.S.Zero, self.drift)

    def _exponentials(self, fall: sp.Expr, rise: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        return sp.exp(-fall * self.x), sp.exp(rise * (self.x - (0 if self.endless else self.L)))

    def _constants(self, general: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        x, equations = self.x, []
        for name, place, sign in (("base", sp.S.Zero, 1), ("tip", self.L, -1)):
            if place == sp.oo:
                equations.append(equals(self.C[1], 0))
                self.steps.append(Step("Far away the temperature stays finite:", (equations[-1],)))
                continue
            condition, near = getattr(self.fin, name), decimals(place)
            flux = -decimals(self.k) * Slope(self.T(x).diff(x), x, near)
            stated = face_equation(condition, self.T(near), flux, sign, shown)
            self.steps.append(Step(f"At the {name}:", (stated,)))
            values = (self._number(e.subs(x, place)) for e in (general, -self.k * general.diff(x)))
            equations.append(face_equation(condition, next(values), next(values), sign))
        self._say("Put the general solution into the conditions:", *(e.args for e in equations))
        matrix, known = sp.linear_eq_to_matrix([e.lhs - e.rhs for e in equations], self.C)
        (a, b), (c, d) = matrix.tolist()
        determinant = sp.expand_mul(a * d - b * c)
        if determinant == 0:
            raise HeatlabError(
                "Base, surface and tip all fix the heat flux, so the temperature level is "
                "undetermined. Give one of them a Temperature or Convection condition."
            )
        tops = (known[0] * d - known[1] * b, known[1] * a - known[0] * c)
        roots = [top / determinant for top in tops]
        return dict(zip(self.C, map(sp.factor, roots) if self.taken else roots, strict=True))

    def _abbreviate(self, name: str, value: sp.Expr) -> sp.Symbol:
        symbol = fresh([name], self.taken)
        self.short[symbol] = value if self.taken else sp.Rational(str(value.evalf(20)))
        return symbol

    def _number(self, expr: sp.Expr) -> sp.Expr:
        """Worked out, if the problem is in plain numbers."""
        return expr if self.taken else evaluated(expr.xreplace(self.short))

    def _in_full(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace(self.short) if self.taken else decimals(self._number(expr))

    def _shown(self, value: Any) -> sp.Expr:
        value = sp.sympify(value)
        return decimals(value if self.taken else evaluated(value))

    def _say(self, title: str, *pairs: tuple[Any, Any]) -> None:
        equations = tuple(equals(self._shown(left), self._shown(right)) for left, right in pairs)
        self.steps.append(Step(title, equations))


def _by_tanh(argument: sp.Expr) -> sp.Expr:
    return sp.tanh(argument) * sp.cosh(argument)
