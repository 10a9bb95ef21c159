"""Edits to what a formula has in it: its numbers, units, names, factors and terms."""

import ast
import itertools
import math
import re
from collections.abc import Iterator

from autograder.mark.second_pass.spots import Edit, Spot, Spots, is_product, is_sum
from autograder.mark.second_pass.variants import is_usual
from heatlab.description.units import SIGMA, ZERO_CELSIUS
from heatlab.homework.units import TEMPERATURES, conversion, dimensions, figure, spelled

_SCALES = "°C for K"


def temperature_scales(spots: Spots) -> Iterator[Edit]:
    """°C where kelvins are needed, and the reverse."""
    for spot in spots.operations:
        node = spot.node
        assert isinstance(node, ast.BinOp)
        for side, other in ((node.right, node.left), (node.left, node.right)):
            if isinstance(node.op, ast.Add | ast.Sub) and _is_273(spots, spot.of(side)):
                cause = f"the {spot.of(side)} does not belong: it mixes up °C and kelvin"
                yield spot.edit(spot.of(other), _SCALES, cause, group="273")
    in_celsius = [s for s in spots.literals if _typed_in_celsius(spots, s.text)]
    cause = "a temperature is typed in °C, where it must be in kelvin"
    raised = [s.edit(f"{s.text} + 273.15", _SCALES, cause, group="typed") for s in in_celsius]
    yield from raised
    results = [s for s in spots.values if _is_result(spots, s)]
    for spot in dict.fromkeys([*results, *spots.names, *spots.values]):
        name = spot.text if spot not in spots.values else _assigned_to(spot) or spot.text
        if spot in results or spots.is_temperature(name):
            for shift, has, needs in (("+", "°C", "kelvin"), ("-", "kelvin", "°C")):
                cause = (
                    f"`{spot.text}` is in {has}, where {needs} is needed: {shift}273.15 is missing"
                )
                new = f"{spot.text} {shift} 273.15"
                edit = spot.edit(new, _SCALES, cause, group=(spot.text, shift))
                if shift == "-" and spot in results and raised:
                    # The whole problem was worked in °C, so its result must be converted back.
                    changes = (*(e.changes[0] for e in raised), *edit.changes)
                    yield raised[0]._replace(changes=changes, group=None)
                if not (shift == "+" and spots.given(spot.text)):
                    yield edit


def radii(spots: Spots) -> Iterator[Edit]:
    """A diameter where the radius is needed, and the reverse."""
    for spot in spots.operands:
        name = spots.given(spot.text) or spot.text
        given = spots.question.givens.get(name)
        meaning = given.meaning if given else ""
        if "diameter" in meaning or (not given and re.fullmatch(r"D(_?\w{1,3})?|[dD]ia\w*", name)):
            cause = f"the formula needs the radius, and `{spot.text}` is the diameter"
            yield spot.edit(f"{spot.text} / 2", "diameter for radius", cause, group=spot.text)
        elif "radius" in meaning or name.startswith("radius"):
            cause = f"the formula needs the diameter, and `{spot.text}` is the radius"
            yield spot.edit(f"2 * {spot.text}", "radius for diameter", cause, group=spot.text)


def typed_numbers(spots: Spots) -> Iterator[Edit]:
    """A given number that was typed in its table's unit, or mistyped; a mistyped constant."""
    givens = spots.question.givens
    for spot in spots.literals:
        value = spots.program.literals[spot.text].value
        for name, given in givens.items():
            factor, offset = conversion(given.unit)
            stated = (spots.variants.own[name] - offset) / factor
            if (
                factor != 1
                and not offset
                and math.isclose(value, stated)
                and _may_be(spots, spot, name)
            ):
                cause = (
                    f"{spot.text} is in {spelled(given.unit)}, but the formula is in SI units: "
                    f"it needs a factor of {figure(factor)}"
                )
                yield spot.edit(f"{spot.text} * {factor}", "unit", cause, group="unit")
        if spot.text not in spots.variants.unexplained:
            continue
        for constant, name in (
            (SIGMA, "the Stefan–Boltzmann constant, σ = 5.67e-8"),
            (math.pi, "π"),
        ):
            if _resembles(value, constant):
                cause = f"{spot.text} is mistyped: it should be {name}"
                yield spot.edit(repr(constant), "mistyped number", cause, group=value)
        if _resembles(value, ZERO_CELSIUS):
            cause = f"{spot.text} is mistyped: 0 °C is 273.15 K"
            yield spot.edit("273.15", "mistyped number", cause, group=value)
        yield from _for_a_given(spots, spot, list(givens))


def misread_numbers(spots: Spots) -> Iterator[Edit]:
    """A number that looks like any other, in place of a given one that is not used."""
    for spot in spots.literals:
        if spot.text not in spots.variants.unexplained and not _is_exponent(spot):
            yield from _for_a_given(spots, spot, spots.variants.unused)


def _for_a_given(spots: Spots, spot: Spot, names: list[str]) -> Iterator[Edit]:
    value = spots.program.literals[spot.text].value
    for name in names if f"{spots.question.name}." in "".join(spot.scope.names) else ():
        given, text = spots.question.givens[name], f"{spots.question.name}.{name}"
        factor, offset = conversion(given.unit)
        forms = {text: spots.variants.own[name]}
        if (factor, offset) != (1, 0):
            as_stated = f"{text} - {offset:g}" if offset else f"{text} / {factor:g}"
            forms[as_stated] = (spots.variants.own[name] - offset) / factor
        for new, right in forms.items():
            is_like = _resembles(value, right) if name in spots.variants.unused else False
            if (is_like or (right and 0.7 < value / right < 1.4)) and value != right:
                cause = f"{spot.text} is mistyped: it should be {spots.called(text)}"
                cause += ", and is out by a power of ten" if _same_digits(value, right) else ""
                yield spot.edit(new, "mistyped number", cause, group=(value, name))


def coefficients(spots: Spots) -> Iterator[Edit]:
    """A wrong whole number or power of ten, or one that should not be there."""
    for spot in spots.literals:
        n = spots.program.literals[spot.text].value
        if _is_exponent(spot) or _is_273(spots, spot.text):
            continue
        is_factor = isinstance(spot.parent, ast.BinOp) and not isinstance(
            spot.parent.op, ast.Add | ast.Sub
        )
        if is_factor and n != 1 and spot.text not in spots.variants.typed:
            cause = f"the factor of {spot.text} does not belong"
            yield spot.edit("1", "stray factor", cause, physics=not is_usual(n), group=n)
        if n <= 12 and spot.text not in spots.variants.typed:
            near = (n + 1, n - 1, 2 * n, n / 2, 2, 4, 6) if n == int(n) else (2 * n, n / 2, 1 - n)
            for new in dict.fromkeys(x for x in near if x != n and x >= 0):
                cause = f"the {spot.text} should be {new:g}"
                yield spot.edit(f"{new:g}", "wrong coefficient", cause, group=(n, new))
        if n in (60, 3600, 24):
            for new in (x for x in (3600, 60) if x != n):
                cause = f"the {spot.text} should be {new}: an hour has 3600 seconds"
                yield spot.edit(f"{new}", "unit", cause, group=(n, new))
        if n and (n != int(n) or n >= 10):
            for power in (1, -1, 2, -2, 3, -3, 6, -6):
                new = n * 10.0**power
                cause = f"{spot.text} is out by a power of ten: it should be {figure(new, 6)}"
                cause += ". Check the units"
                yield spot.edit(f"{spot.text} * 1e{power}", "power of ten", cause, group=(n, new))


def missing_coefficients(
    spots: Spots, factors: tuple[str, ...], anywhere: bool = True
) -> Iterator[Edit]:
    """A factor such as 2, π or 1000 that was left out; unless ``anywhere``, of a product."""
    terms = [s for s in spots.terms if anywhere or is_product(s.node) or _assigned_to(s)]
    for factor, spot, sign in itertools.product(factors, terms, "*/"):
        assert isinstance(spot.node, ast.expr)
        word = factor.replace("_pi", "π").replace(" * ", "")
        is_unit = factor in ("60", "3600") or factor.startswith("10")
        how = "multiplied" if sign == "*" else "divided"
        cause = f"a factor of {word} is missing: `{spot.text}` should be {how} by it"
        cause += ". Check the units" if is_unit else ""
        if (factor, sign) == ("2", "/"):
            cause = f"a factor of 2 is missing: only half of {spots.called(spot.text)} is needed"
        kind = (
            "unit"
            if factor in ("60", "3600")
            else "power of ten"
            if is_unit
            else f"factor of {word}"
        )
        new = f"{spot.of(spot.node)} {sign} ({factor})"
        yield spot.edit(new, kind, cause, group=(sign, factor, _likeness(spot)))


def halved_or_doubled(spots: Spots) -> Iterator[Edit]:
    """A quantity that is needed half or twice, inside a formula."""
    for spot in spots.names:
        for new, word in ((f"{spot.text} / 2", "half of"), (f"2 * {spot.text}", "twice")):
            cause = f"the formula needs {word} {spots.called(spot.text)}: a factor of 2 is missing"
            yield spot.edit(new, "factor of 2", cause, group=new)


def wrong_names(spots: Spots, alike: bool) -> Iterator[Edit]:
    """One quantity for another. Those of the same sort come first, with ``alike``."""
    for spot in spots.names:
        if spot.text.endswith(".pi") or (alike and spot.text == "pi"):
            continue
        is_known = spot.text in spot.scope.names
        for other in spot.scope.names:
            is_like = _are_alike(spots, spot.text, other) or (
                not is_known and _are_alike(spots, spot.text.rpartition(".")[2], other)
            )
            if other == spot.text or (is_like or other in spot.scope.unused) != alike:
                continue
            if not is_like and is_known and not spots.dimensions.may_bring(other, spot.text):
                continue
            if spots.given(spot.text) and spots.given(other) and not is_like and not alike:
                continue
            cause = f"{spots.called(spot.text)} stands where {spots.called(other)} is needed"
            physics = spots.is_temperature(spot.text) and spots.is_temperature(other)
            yield spot.edit(
                other, "wrong quantity", cause, physics=physics, group=(spot.text, other)
            )


def exchanged_names(spots: Spots) -> Iterator[Edit]:
    """Two quantities that are each in the other's place throughout."""
    for a, b in itertools.combinations(dict.fromkeys(spot.text for spot in spots.names), 2):
        if _are_alike(spots, a, b):
            both = [spot for spot in spots.names if spot.text in (a, b)]
            changes = tuple((s.code, (*s.span, b if s.text == a else a)) for s in both)
            cause = f"{spots.called(a)} and {spots.called(b)} are swapped"
            yield Edit(changes, "wrong quantity", cause)


def stray_terms(spots: Spots) -> Iterator[Edit]:
    """A term that should not be there. It comes before the edits that would shrink it away."""
    return _strays(spots, terms=True)


def stray_factors(spots: Spots) -> Iterator[Edit]:
    """A factor that should not be there."""
    return _strays(spots, terms=False)


def _strays(spots: Spots, terms: bool) -> Iterator[Edit]:
    for spot in spots.operations:
        node = spot.node
        assert isinstance(node, ast.BinOp)
        if not isinstance(node.op, ast.Add | ast.Sub if terms else ast.Mult | ast.Div):
            continue
        what, first = "term" if terms else "factor", spot.of(node.right)
        first = {ast.Sub: f"-{first}", ast.Div: f"1 / {first}"}.get(type(node.op), first)
        for side, new in ((node.right, spot.of(node.left)), (node.left, first)):
            text = spot.code.text.of(side)
            is_number = text in spots.program.literals or text.rpartition(".")[2] == "pi"
            if terms or text not in spots.program.literals or text in spots.variants.typed:
                cause = f"the {what} {spots.called(text)} does not belong"
                yield spot.edit(new, f"stray {what}", cause, physics=not is_number, group=text)


def missing_factors(spots: Spots, unused: bool) -> Iterator[Edit]:
    """A quantity that a term should be multiplied or divided by."""
    for spot in spots.terms:
        assert isinstance(spot.node, ast.expr)
        names = [x for x in spot.scope.names if (x in spot.scope.unused) == unused]
        for name in filter(spots.dimensions.may_bring, names):
            for sign, how in (("*", "multiplied"), ("/", "divided")):
                cause = (
                    f"a factor is missing: `{spot.text}` should be {how} by {spots.called(name)}"
                )
                new = f"{spot.of(spot.node)} {sign} {name}"
                yield spot.edit(new, "missing factor", cause, physics=unused, group=(sign, name))


def missing_terms(spots: Spots, unused: bool) -> Iterator[Edit]:
    """A quantity that should be added or taken away, and a term made of unused ones."""
    for spot in dict.fromkeys([*spots.values, *spots.names, *spots.terms]):
        is_name = spot in spots.names and spot not in spots.values
        names = [x for x in spot.scope.names if (x in spot.scope.unused) == unused]
        terms = [x for x in names if not is_name or unused or _are_alike(spots, spot.text, x)]
        terms = [x for x in terms + ["1"] * (not unused) if spots.dimensions.may_add(spot.node, x)]
        if not unused:
            terms += [f"{x} / 2" for x in terms if x != "1" and spot in spots.names]
        else:
            terms += _terms_of(names[:6]) if is_sum(spot.node) or _assigned_to(spot) else []
        for term, sign in itertools.product(terms, "+-"):
            cause = f"a term is missing: {spots.called(term)} should be "
            cause += f"{'added to' if sign == '+' else 'taken from'} `{spot.text}`"
            physics = term != "1" and (unused or not is_name)
            new = f"{spot.text} {sign} {term}"
            yield spot.edit(new, "missing term", cause, physics=physics, group=(new,))


def missing_twins(spots: Spots) -> Iterator[Edit]:
    """A term like one that is there, with another quantity in it, as T_sur**4 is to T**4."""
    powers = [s for s in spots.operations if type(getattr(s.node, "op", None)) is ast.Pow]
    for spot in dict.fromkeys([*powers, *spots.terms]):
        inside = {s.text for s in spots.names if s.code is spot.code and _is_within(s, spot)}
        for old, name in itertools.product(sorted(inside), spot.scope.names):
            is_likely = name in spot.scope.unused or spot in powers
            if old not in (name, spot.text) and is_likely and _are_alike(spots, old, name):
                twin = re.sub(rf"(?<![\w.]){re.escape(old)}\b", name, spot.text)
                for sign in "+-":
                    cause = f"a term is missing: `{sign} {twin}`, with {spots.called(name)}"
                    yield spot.edit(
                        f"{spot.text} {sign} ({twin})", "missing term", cause, physics=True
                    )


def _terms_of(names: list[str]) -> list[str]:
    """Resistances, and half lengths."""
    ratios = [f"{a} / {b}" for a, b in itertools.permutations(names, 2)]
    return [*(f"1 / {x}" for x in names), *(f"{x} / 2" for x in names), *ratios]


def _are_alike(spots: Spots, a: str, b: str) -> bool:
    """Whether two names may be the same sort of quantity."""
    givens = spots.question.givens
    first, second = spots.given(a) or a, spots.given(b) or b
    if first in givens and second in givens:
        return dimensions(givens[first].unit) == dimensions(givens[second].unit)
    first, second = first.rpartition(".")[2], second.rpartition(".")[2]
    return first[0].lower() == second[0].lower() or {first[0], second[0]} <= set("rRDd")


def _may_be(spots: Spots, spot: Spot, name: str) -> bool:
    return spots.given(spot.text) == name or name in spots.variants.unused


def _typed_in_celsius(spots: Spots, text: str) -> bool:
    value = spots.program.literals[text].value
    return any(
        given.unit in TEMPERATURES
        and math.isclose(value, spots.variants.own[name] - ZERO_CELSIUS)
        and (not is_usual(value) or name in spots.variants.unused)
        for name, given in spots.question.givens.items()
    )


def _resembles(typed: float, right: float) -> bool:
    """Whether one slip of the fingers, or of the eyes, could give ``typed`` for ``right``."""
    return bool(typed and right) and (0.3 < typed / right < 3.3 or _same_digits(typed, right))


def _same_digits(a: float, b: float) -> bool:
    return f"{a:.2e}"[:4] == f"{b:.2e}"[:4]


def _is_273(spots: Spots, text: str) -> bool:
    return text in spots.program.literals and 272.9 < spots.program.literals[text].value < 273.3


def _is_exponent(spot: Spot) -> bool:
    parent = spot.parent
    return (
        isinstance(parent, ast.BinOp) and type(parent.op) is ast.Pow and parent.right is spot.node
    )


def _is_within(inner: Spot, outer: Spot) -> bool:
    return outer.span[0] <= inner.span[0] and inner.span[1] <= outer.span[1]


def _assigned_to(spot: Spot) -> str:
    parent = spot.parent
    return spot.code.text.of(parent.targets[0]) if isinstance(parent, ast.Assign) else ""


def _is_result(spots: Spots, spot: Spot) -> bool:
    unit = getattr(spots.program.answer.part, "unit", "")
    is_answer = _assigned_to(spot) == spots.program.answer.source
    return unit in (*TEMPERATURES, "delta_degC") and (is_answer or type(spot.parent) is ast.Return)


def _likeness(spot: Spot) -> str:
    """The same for two terms of which one was copied from the other."""
    return re.sub(r"[\w.]+", "x", spot.text.replace(" ", ""))
