"""Edits to how a formula is written: its signs, operators, brackets, powers and functions."""

import ast
from collections.abc import Iterator

from autograder.mark.second_pass.notebook import MOST_SPARE
from autograder.mark.second_pass.spots import Edit, Spot, Spots, is_product
from heatlab.homework.statements import called

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_SIBLINGS = (
    ("log", "log10", "log2"),
    ("ln", "log10"),
    ("sin", "cos", "tan"),
    ("sinh", "cosh", "tanh"),
    *((name, f"{name}h") for name in ("sin", "cos", "tan", "arccos", "acos", "arcsin", "asin")),
    ("arccosh", "arcsinh", "log"),
    ("acosh", "asinh", "log"),
    ("erf", "erfc"),
    ("erfinv", "erfcinv"),
    ("erf", "erfinv"),
    ("exp", "log"),
    ("j0", "j1"),
    ("i0", "i1"),
    ("k0", "k1"),
    *((f"i{order}", f"{kind}{order}") for order in "01" for kind in "jk"),
    ("iv", "kv", "jv"),
    ("besseli", "besselk", "besselj"),
    ("min", "max"),
    ("argmin", "argmax"),
    ("sum", "mean"),
    ("radians", "degrees"),
    ("deg2rad", "rad2deg"),
)
_NEEDLESS = {
    **dict.fromkeys(
        ("radians", "deg2rad"), "`{}` converts from degrees an angle that is in radians already"
    ),
    **dict.fromkeys(("degrees", "rad2deg"), "`{}` gives degrees, where radians are needed"),
    **dict.fromkeys(("celsius", "to_celsius"), "`{}` mixes up °C and kelvin"),
    "sqrt": "the square root, `{}`, does not belong",
    "abs": "`{}` loses the sign",
    **dict.fromkeys(("int", "round"), "`{}` rounds too much"),
}
_POWERS = {2: "squared", 3: "cubed", 4: "to the fourth power", 0.5: "under a square root"}


def functions(spots: Spots) -> Iterator[Edit]:
    """One function for its sibling, or one that should not be there."""
    for spot in spots.calls:
        call = spot.node
        assert isinstance(call, ast.Call)
        name, (start, end) = called(call), spot.code.text.span(call.func)
        for other in dict.fromkeys(x for names in _SIBLINGS if name in names for x in names):
            if other != name:
                module = spots.origins.get(name)
                home = (
                    f"_module({module!r})." if module else spot.code.source[start : end - len(name)]
                )
                cause = f"`{name}` stands where `{other}` is needed"
                cause += ": the logarithm is the natural one" if name == "log10" else ""
                change = (spot.code, (start, end, home + other))
                yield Edit((change,), "wrong function", cause, group=(name, other))
        if name in _NEEDLESS and call.args:
            kind = "degrees and radians" if "rad" in name or "deg" in name else "wrong function"
            yield spot.edit(spot.of(call.args[0]), kind, _NEEDLESS[name].format(name), group=name)
        if name in ("sin", "cos", "tan") and call.args:
            cause = f"`{name}` is given an angle in degrees, but takes radians"
            new = f"{spot.code.source[start:end]}({spot.of(call.args[0])} * _pi / 180)"
            yield spot.edit(new, "degrees and radians", cause, group="degrees")


def operators(spots: Spots) -> Iterator[Edit]:
    """A wrong sign or operator."""
    for spot in spots.operations:
        left, op, right = _sides(spot)
        a, b = spot.of(left), spot.of(right)
        group = (op, spot.code.text.of(right) if b not in spots.program.literals else "number")
        if op in "+-":
            new, said = ("-", "minus") if op == "+" else ("+", "plus")
            cause = f"the sign before `{spot.code.text.of(right)}` should be a {said}"
            yield spot.edit(f"{a} {new} {b}", "sign", cause, group=group)
        if op == "*" and b in spots.program.literals:
            cause = f"`*{b}` multiplies, where the power `**{b}` is meant"
            yield _on_last_factor(spot, f"**{b}", "* for **", cause, group)
        if op == "^":
            cause = "`^` is not a power in Python, which writes it `**`"
            yield _operator(spot, "^", "**", "^ for **", cause)
        if op == "//":
            yield _operator(spot, "//", "/", "// for /", "`//` rounds down, where `/` is meant")
        if op == "**":
            cause = f"`**{b}` raises to a power, where `*{b}` is meant"
            yield spot.edit(f"{a} * {b}", "** for *", cause)
    for spot in spots.all:
        match spot.node:
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                cause = f"the minus sign before `{spot.code.text.of(operand)}` does not belong"
                yield spot.edit(spot.of(operand), "sign", cause, group="minus")
            case ast.AugAssign(op=ast.Add() | ast.Sub() as step, target=target, value=value):
                added, wanted = spot.of(value), "-=" if isinstance(step, ast.Add) else "+="
                new = f"{spot.code.text.of(target)} {wanted} {added}"
                yield spot.edit(new, "sign", f"the sign is wrong: it should be `{wanted}`")
                new = f"{spot.code.text.of(target)} = {added}"
                yield spot.edit(new, "loop", "the value is added, where it should be assigned")
            case ast.Assign(targets=[target], value=value) if _is_in_loop(spot, target):
                new = f"{spot.code.text.of(target)} += {spot.of(value)}"
                yield spot.edit(new, "loop", "`=` overwrites the sum, where `+=` adds to it")
            case ast.Compare(left=left, ops=[ast.Lt() | ast.Gt() | ast.LtE() | ast.GtE() as test]):
                a, b = spot.of(left), spot.of(spot.node.comparators[0])
                sign, other = ("<", ">") if isinstance(test, ast.Lt | ast.LtE) else (">", "<")
                yield spot.edit(f"{a} {other} {b}", "loop", "the comparison is the wrong way round")
                cause = f"the test needs the absolute value of `{a}`, which may be negative"
                yield spot.edit(f"abs({a}) {sign} {b}", "loop", cause)


def other_operators(spots: Spots) -> Iterator[Edit]:
    """A product for a quotient or a sum, and the reverse."""
    for spot in spots.operations:
        left, op, right = _sides(spot)
        a, b, word = spot.of(left), spot.of(right), spot.code.text.of(right)
        if op == "/":
            cause = f"the fraction `{spot.text}` is upside down"
            yield spot.edit(f"{b} / {a}", "fraction upside down", cause, group=_shape(spot))
            cause = f"`{word}` divides, where it should multiply"
            yield spot.edit(f"{a} * {b}", "* and /", cause, group=word)
        elif op == "*":
            cause = f"`{word}` multiplies, where it should divide"
            yield spot.edit(f"{a} / {b}", "* and /", cause, group=word)
            yield spot.edit(
                f"{a} + {b}", "* and +", f"`{word}` multiplies, where it should be added"
            )
        elif op == "+":
            yield spot.edit(f"{a} * {b}", "* and +", f"`{word}` is added, where it should multiply")


def brackets(spots: Spots) -> Iterator[Edit]:
    """Brackets that are missing, or in the wrong place."""
    for spot in spots.operations:
        left, op, right = _sides(spot)
        c = spot.of(right)
        factors = _factors(spot.node)
        is_whole = not (is_product(spot.parent) and spot.parent.left is spot.node)  # type: ignore[attr-defined]
        for first in (i for i, (sign, _) in enumerate(factors[:-1]) if sign == "/"):
            if op in "*/":
                above, below = _joined(spot, factors[:first]), _joined(spot, factors[first:])
                cause = (
                    f"the denominator `{below}` needs brackets: without them, Python divides by "
                    "its first factor only and multiplies by the rest"
                )
                yield spot.edit(f"{above} / ({below})", "brackets", cause, group="denominator")
        if isinstance(left, ast.BinOp) and (inner := _SIGNS.get(type(left.op))):
            a, b = spot.of(left.left), spot.of(left.right)
            if inner == "**" and op in "*/" and c in spots.program.literals:
                cause = f"the exponent `{b}{op}{c}` needs brackets"
                yield spot.edit(f"{a} ** ({b} {op} {c})", "brackets", cause, group="exponent")
            elif (inner in "+-") != (op in "+-") or op == "**" or inner == "-":
                yield _regrouped(spot, f"{a} {inner} ({b} {op} {c})", (inner, op))
            if op in "*/" and isinstance(power := left.right, ast.BinOp) and _is_power(power):
                base, n = spot.of(power.left), spot.of(power.right)
                yield _regrouped(spot, f"{a} {inner} {base} ** ({n} {op} {c})", "exponent")
        if isinstance(right, ast.BinOp) and (inner := _SIGNS.get(type(right.op))):
            a, b, d = spot.of(left), spot.of(right.left), spot.of(right.right)
            if not (op in "+*" and (inner in "+-") == (op == "+") and inner != "**"):
                yield _regrouped(spot, f"({a} {op} {b}) {inner} {d}", (op, inner))
            if op in "+-" and len(more := _factors(right)) > 2:
                head = f"({a} {op} {spot.of(more[0][1])})"
                yield _regrouped(spot, f"{head} {more[1][0]} {_joined(spot, more[1:])}", op)
        if op in "*/" and is_whole and isinstance(left, ast.Call) and len(left.args) == 1:
            function, argument = spot.code.text.of(left.func), spot.of(left.args[0])
            yield _regrouped(spot, f"{function}({argument} {op} {c})", "call")
    for spot in spots.calls:
        match spot.node:
            case ast.Call(func=func, args=[ast.BinOp() as inside]) if type(inside.op) in _SIGNS:
                new = f"{spot.code.text.of(func)}({spot.of(inside.left)})"
                new += f" {_SIGNS[type(inside.op)]} {spot.of(inside.right)}"
                yield _regrouped(spot, new, "out of call")


def exponents(spots: Spots) -> Iterator[Edit]:
    """A wrong exponent."""
    for spot in spots.operations:
        base, op, power = _sides(spot)
        typed = spots.program.literals.get(spot.of(power))
        if op == "**" and typed:
            a, word, n = spot.of(base), spot.code.text.of(base), typed.value
            for new in dict.fromkeys((n + 1, n - 1, 2, 0.5, 1, -n, 1 / n if n else 1, 4)):
                if new not in (0, n):
                    how = _POWERS.get(new, f"to the power {new:.4g}")
                    cause = f"the exponent is wrong: `{word}` should be {how}"
                    cause = f"`{word}` should not be raised to a power" if new == 1 else cause
                    yield spot.edit(f"{a} ** {new}", "power", cause, group=(n, new))


def missing_powers(spots: Spots, powers: tuple[float, ...]) -> Iterator[Edit]:
    """A square, a root or a reciprocal that was left out."""
    factors = [s for s in spots.all if is_product(s.parent) and not is_product(s.node)]
    factors = [s for s in factors if not s.counts and s.text not in spots.program.literals]
    ratios = [s for s in spots.operations if is_product(s.node) and is_product(s.parent)]
    ratios = [s for s in ratios if s.parent.right is s.node]  # type: ignore[attr-defined]
    for spot in dict.fromkeys([*factors, *ratios, *spots.terms]):
        assert isinstance(spot.node, ast.expr)
        for power in powers:
            if power == -1:
                cause = f"`{spot.text}` should be inverted: its reciprocal is needed"
                new, kind = f"1 / {spot.of(spot.node)}", "fraction upside down"
            else:
                cause = f"`{spot.text}` should be {_POWERS[power]}"
                new, kind = f"{spot.of(spot.node)} ** {power}", "power"
            yield spot.edit(new, kind, cause, group=(spot.text, power))


def missing_signs(spots: Spots) -> Iterator[Edit]:
    """A minus sign that was lost, most often in the last step."""
    for spot in sorted(spots.terms, key=lambda s: (not is_product(s.node), -spots.all.index(s))):
        if not (isinstance(spot.parent, ast.BinOp) and spot.parent.right is spot.node):
            cause = f"`{spot.text}` has the wrong sign: a minus is missing"
            yield spot.edit(f"-({spot.text})", "sign", cause, group=_shape(spot))


def series_and_parallel(spots: Spots) -> Iterator[Edit]:
    """Two resistances or conductances that are combined the wrong way."""
    for spot in spots.operations:
        left, op, right = _sides(spot)
        if op == "+":
            a, b = spot.of(left), spot.of(right)
            cause = "series and parallel are mixed up: it is the reciprocals that add"
            yield spot.edit(f"1 / (1 / {a} + 1 / {b})", "series and parallel", cause, physics=True)


def counting(spots: Spots, ranges: bool) -> Iterator[Edit]:
    """A loop that starts or stops one off, or else an index that is one off."""
    for spot in spots.all:
        in_range = isinstance(spot.parent, ast.Call) and called(spot.parent) in ("range", "arange")
        is_index = isinstance(spot.parent, ast.Subscript | ast.Tuple | ast.Slice)
        typed = spots.program.literals.get(spot.text)
        # An index far into a list is not mended, or a list of attempts would pay.
        is_step = in_range if ranges else (is_index and not (typed and typed.value > 1))
        if spot.counts and is_step and isinstance(spot.node, ast.Name | ast.BinOp | ast.UnaryOp):
            for step, word in (("+ 1", "more"), ("- 1", "less")):
                cause = f"`{spot.text}` is off by one: it should be one {word}"
                yield spot.edit(f"{spot.text} {step}", "off by one", cause, group=spot.text + step)


def arguments(spots: Spots) -> Iterator[Edit]:
    """Two arguments, or two entries of a list, in each other's place."""
    is_number = spots.program.answer.part.kind == "number"
    for spot in spots.all:
        items = getattr(spot.node, "args", None) or getattr(spot.node, "elts", None)
        is_read = not isinstance(getattr(spot.node, "ctx", None), ast.Store)
        # In a long list from which one number is taken, the entries may be so many attempts.
        is_one_of_many = not hasattr(spot.node, "args") and is_number
        most = MOST_SPARE if is_one_of_many else 8
        if not (isinstance(items, list) and is_read and len(items) <= most) or spot.counts:
            continue
        text = spot.code.text
        for i, first in enumerate(items):
            for second in items[i + 1 :]:
                a, b = text.of(first), text.of(second)
                changes = (spot.code, (*text.span(first), b)), (spot.code, (*text.span(second), a))
                yield Edit(changes, "wrong order", f"`{a}` and `{b}` are in the wrong order")


def _sides(spot: Spot) -> tuple[ast.expr, str, ast.expr]:
    assert isinstance(spot.node, ast.BinOp)
    signs = {**_SIGNS, ast.BitXor: "^", ast.FloorDiv: "//"}
    return spot.node.left, signs.get(type(spot.node.op), "?"), spot.node.right


def _is_power(node: ast.BinOp) -> bool:
    return isinstance(node.op, ast.Pow)


def _factors(node: ast.expr | ast.stmt) -> list[tuple[str, ast.expr]]:
    """A product as it is written, from the left: each factor with the sign before it."""
    if isinstance(node, ast.BinOp) and is_product(node):
        return [*_factors(node.left), (_SIGNS[type(node.op)], node.right)]
    assert isinstance(node, ast.expr)
    return [("*", node)]


def _joined(spot: Spot, factors: list[tuple[str, ast.expr]]) -> str:
    return " ".join(f"{sign} {spot.of(node)}" for sign, node in factors)[2:]


def _regrouped(spot: Spot, new: str, group: object) -> Edit:
    cause = "brackets are missing or in the wrong place"
    return spot.edit(new, "brackets", cause, group=("regrouped", str(group)))


def _on_last_factor(spot: Spot, power: str, kind: str, cause: str, group: tuple[str, str]) -> Edit:
    """``a / b * 2`` becomes ``a / b**2``."""
    *rest, (sign, last) = _factors(_sides(spot)[0])
    start = f"{_joined(spot, rest)} {sign} " if rest else ""
    return spot.edit(f"{start}{spot.of(last)}{power}", kind, cause, group=group)


def _operator(spot: Spot, old: str, new: str, kind: str, cause: str) -> Edit:
    """The operator alone is replaced, so that the new one's precedence applies."""
    left, _, right = _sides(spot)
    text = spot.code.text
    start = spot.code.source.index(old, text.span(left)[1], text.span(right)[0])
    return Edit(((spot.code, (start, start + len(old), new)),), kind, cause, group=kind)


def _is_in_loop(spot: Spot, target: ast.expr) -> bool:
    return isinstance(spot.parent, ast.For | ast.While) and not isinstance(target, ast.Tuple)


def _shape(spot: Spot) -> str:
    """The same for two lines of which one was copied from the other."""
    return "".join(type(node).__name__[:3] for node in ast.walk(spot.node))
