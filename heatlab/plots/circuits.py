"""Diagrams of thermal circuits, with schemdraw's resistors."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import schemdraw
from matplotlib.axes import Axes
from schemdraw import elements

from heatlab.circuits.circuit import Circuit, Element, Group, Parallel, Series, elements_of
from heatlab.circuits.network import Layout, NetworkSolution
from heatlab.circuits.solutions import CircuitSolution, Solved
from heatlab.description.errors import HeatlabError
from heatlab.plots import style
from heatlab.plots.labels import Labels, quantity
from heatlab.plots.sheet import LINE, Sheet, width

_SUBSCRIPTS = {"conduction": "cond", "convection": "conv", "radiation": "rad", "resistance": ""}
_ZIGZAG = 0.55
"""The length of a resistor's body, inches."""
_WIRE = 1.3


@dataclass
class _Block:
    """A part of the diagram, and the room that it takes along, above and below its wire."""

    width: float
    above: float
    below: float
    parts: list[_Block] = field(default_factory=list)
    parallel: bool = False
    lines: Sequence[str] = ()
    heat_rate: float | None = None


class _Diagram:
    def __init__(
        self, circuits: list[Circuit], solved: Solved | None, values: bool, nodes: list[list[str]]
    ) -> None:
        self.solved, self.lead = solved, max(0.25, max(map(width, nodes)) / 2 + 0.08)
        parts = [element for circuit in circuits for element in elements_of(circuit)]
        self._captions = self._caption(parts, values)

    def _caption(self, parts: list[Element], values: bool) -> Iterator[tuple[list[str], Any]]:
        counts, seen = Counter(e.kind for e in parts if not e.label), Counter[str]()
        for i, element in enumerate(parts):
            seen[element.kind] += not element.label
            kind = _SUBSCRIPTS.get(element.kind, element.kind)
            number = str(seen[element.kind]) if counts[element.kind] > 1 else ""
            subscript = ",".join(filter(None, (kind, number)))
            name = element.label or (rf"$R_\mathrm{{{subscript}}}$" if subscript else "$R$")
            branch = self.solved.branches[i] if self.solved else None
            size = quantity(branch.R if branch else element.value, "K/W")
            if element.strength and not branch:
                size = rf"$\varepsilon$ = {element.emissivity:g}"
            yield [*str(name).splitlines(), *[size] * values], branch and branch.heat_rate

    def measure(self, circuit: Circuit, flows: bool) -> _Block:
        """Lay a circuit out. Heat rates are shown where ``flows``, and wherever the path splits."""
        if not isinstance(circuit, Group):
            lines, heat_rate = next(self._captions)
            heat_rate = heat_rate if flows else None
            across = max(1.1, width(lines) + 0.25, 2 * self.lead + 0.8 * (heat_rate is not None))
            below = 0.2 if heat_rate is None else 0.5
            return _Block(across, LINE * len(lines) + 0.2, below, [], False, lines, heat_rate)
        split = isinstance(circuit, Parallel)
        # All of a series carries one heat rate, so its first part alone shows it.
        parts = [self.measure(p, split or (flows and not i)) for i, p in enumerate(circuit.parts)]
        if not split:
            above, below = max(p.above for p in parts), max(p.below for p in parts)
            return _Block(sum(p.width for p in parts), above, below, parts)
        spread = sum(p.above + p.below for p in parts) - parts[0].above - parts[-1].below
        across = max(p.width for p in parts) + 2 * self.lead
        return _Block(
            across, spread / 2 + parts[0].above, spread / 2 + parts[-1].below, parts, True
        )

    def open(self, ax: Axes | None) -> Sheet:
        self.sheet = Sheet(ax)
        self._drawing = schemdraw.Drawing(
            canvas=self.sheet.ax, color=style.INK, lw=_WIRE, show=False
        )
        return self.sheet

    def close(self) -> Axes:
        self._drawing.draw(show=False)
        return self.sheet.finish()

    def wire(self, *points: complex) -> None:
        self.sheet.line(points, lw=_WIRE)

    def node(self, at: complex, lines: list[str], held: bool = False) -> None:
        self.sheet.disc(at, 0.05, style.INK if held else "white", lw=_WIRE, zorder=5)
        self.sheet.text(at - 0.12j, lines, -1j, style.COLD)

    def place(self, block: _Block, start: complex, end: complex) -> list[complex]:
        """Draw a block from left to right or the reverse, and return its junctions."""
        way = 1 if end.real > start.real else -1
        if block.parallel:
            near, far = start + way * self.lead, end - way * self.lead
            y = block.above
            for part in block.parts:
                rise = 1j * (y - part.above)
                self.wire(start, near, near + rise)
                self.wire(end, far, far + rise)
                self.place(part, near + rise, far + rise)
                y -= part.above + part.below
        elif block.parts:
            reaches = accumulate((part.width for part in block.parts), initial=0.0)
            stops = [start + (end - start) * reach / block.width for reach in reaches]
            for part, a, b in zip(block.parts, stops, stops[1:], strict=False):
                self.place(part, a, b)
            for stop in stops[1:-1]:
                self.node(stop, [])
            return stops
        else:
            self._resistor(block, start, end, way)
        return [start, end]

    def _resistor(self, block: _Block, start: complex, end: complex, way: int) -> None:
        middle = (start + end) / 2
        left = middle - _ZIGZAG / 2
        resistor = elements.ResistorIEEE().at((left.real, left.imag)).theta(0)
        self._drawing.add(resistor.length(_ZIGZAG).scale(_ZIGZAG))
        self.wire(start, middle - way * _ZIGZAG / 2)
        self.wire(middle + way * _ZIGZAG / 2, end)
        self.sheet.text(middle + 0.17j, block.lines, 1j)
        self.sheet.cover(middle - 0.15j)
        if block.heat_rate is not None:
            reach = 0.22 * way * (-1 if block.heat_rate < 0 else 1)
            self.sheet.arrow(middle - reach - 0.23j, middle + reach - 0.23j, style.HOT)
            self.sheet.text(middle - 0.29j, [quantity(abs(block.heat_rate), "W")], -1j, style.HOT)


def circuit(circuit: Circuit, ax: Axes | None, ends: Sequence[str] | None, values: bool) -> Axes:
    """A circuit with its nodes named."""
    count = len(circuit.parts) + 1 if isinstance(circuit, Series) else 2
    names = [f"$T_{{{i + 1}}}$" for i in range(count)] if ends is None else list(ends)
    if len(names) not in (2, count):
        raise HeatlabError(f"ends needs 2 labels, or {count} with the junctions, not {len(names)}.")
    names[1:1] = [""] * (count - len(names))
    return _chain(circuit, None, [str(name).splitlines() for name in names], ax, values)


def solved_circuit(solution: CircuitSolution, ax: Axes | None, unit: str) -> Axes:
    """A circuit with its temperatures and heat rates."""
    nodes = [[Labels(unit).degrees(T)] for T in solution.temperatures]
    return _chain(solution.circuit, solution, nodes, ax, True)


def _chain(
    circuit: Circuit, solved: Solved | None, nodes: list[list[str]], ax: Axes | None, values: bool
) -> Axes:
    diagram = _Diagram([circuit], solved, values, nodes)
    block = diagram.measure(circuit, flows=False)
    sheet = diagram.open(ax)
    for at, lines in zip(diagram.place(block, 0, block.width), nodes, strict=True):
        diagram.node(at, lines)
    heat_rate = getattr(solved, "heat_rate", 0.0)
    ends = (-0.16, -0.7) if heat_rate < 0 else (-0.7, -0.16)
    sheet.arrow(*ends, style.HOT, lw=1.6)
    sheet.text(-0.76, [quantity(abs(heat_rate), "W") if solved else "$q$"], -1, style.HOT)
    return diagram.close()


def network(
    layout: Layout, solved: NetworkSolution | None, ax: Axes | None, unit: str, values: bool
) -> Axes:
    """Nodes in a row, and connections along it or in lanes above it. Held nodes are filled."""
    names, labels = layout.nodes(), Labels(unit)
    fixed = {name: T for name, T in layout.fixed.items() if isinstance(T, float)}
    known = {name: solved.T(name) for name in names} if solved else fixed
    nodes = [
        [str(name), *([labels.degrees(known[name])] if values and name in known else [])]
        for name in names
    ]
    for name, lines in zip(names, nodes, strict=True):
        if name in layout.capacities:
            lines.append(f"$C$ = {quantity(layout.capacities[name], 'J/K')}" if values else "$C$")
        lines += ["$q$ varies"] * any(node == name for node, _ in layout.varying)
    diagram = _Diagram([link[2] for link in layout.connections], solved, values, nodes)
    links = [
        (names.index(first), names.index(last), diagram.measure(part, flows=True))
        for first, last, part in layout.connections
    ]
    # A connection's resistors sit within one gap between nodes, where no wire can cross them.
    gaps = [2 * diagram.lead + 0.3] * (len(names) - 1)
    for a, b, block in links:
        gaps[(a + b - 1) // 2] = max(gaps[(a + b - 1) // 2], block.width)
    x = list(accumulate(gaps, initial=0.0))
    sheet, tops = diagram.open(ax), [0.0] * len(gaps)
    for a, b, block in sorted(links, key=lambda link: abs(link[0] - link[1])):
        span, gap = slice(min(a, b), max(a, b)), (a + b - 1) // 2
        inline = abs(a - b) == 1 and not tops[gap]
        y = 0j if inline else 1j * (max(*tops[span], 0.3) + block.below)
        tops[span] = [y.imag + block.above] * abs(a - b)
        start, end = (x[gap] + y, x[gap + 1] + y)[:: 1 if a < b else -1]
        diagram.wire(x[a], x[a] + y, start)
        diagram.wire(end, x[b] + y, x[b])
        diagram.place(block, start, end)
    for name, at, lines in zip(names, x, nodes, strict=True):
        diagram.node(at, lines, name in layout.fixed)
        if heat_rate := layout.sources.get(name):
            near, far = (at - 1j * (LINE * len(lines) + depth) for depth in (0.18, 0.55))
            sheet.arrow(*((far, near) if heat_rate > 0 else (near, far)), style.HOT, lw=1.6)
            size = quantity(abs(heat_rate), "W") if values else "$q$"
            sheet.text(far - 0.04j, [size], -1j, style.HOT)
    return diagram.close()
