"""Runs every cell of a built site under Pyodide, and compares what it prints with the build's.

    python -m tests.book.every_cell book/_build/html [PAGE ...]

A second server on loopback stands in for Pyodide's distribution.
"""

import difflib
import json
import re
import sys
import time
from dataclasses import dataclass, field
from pathlib import Path

from tests.book.browsing import DistributionHandler, launch, served, stand_in, visit
from tests.book.distribution import distribution

RUN_ALL = """async () => {
    const cells = JSON.parse(document.getElementById('live-cells').textContent);
    const kernel = new heatlabLive.kernels.browser(() => {});
    await kernel.start('');
    await kernel.run('__import__("heatlab_page.display").display.prepare()');
    const results = [];
    for (const cell of cells.filter(cell => !cell.exercise)) {
        results.push([]);
        await kernel.run(cell.source, output => results.at(-1).push(output));
    }
    kernel.stop();
    return results;
}"""


@dataclass
class Outcome:
    cells: int = 0
    figures: int = 0
    faults: list = field(default_factory=list)
    differences: list = field(default_factory=list)
    """In text. Those of rounding error are to be expected, so they are for a person to read."""


def summary(outputs):
    """The text of a cell's outputs, and its number of figures."""
    forms = [output.get("data", {}) for output in outputs]
    pieces = (output.get("text", "") for output in outputs if output.get("name") == "stdout")
    shown = (form.get("text/markdown") or form.get("text/plain", "") for form in forms)
    text = "".join(map("".join, pieces)) + "\n".join(filter(None, map("".join, shown)))
    return re.sub(r"0x[0-9a-f]+", "", text), sum("image/png" in form for form in forms)


def run_page(tab, site, name):
    """Run the cells of the page that is open in ``tab``."""
    notebook = json.loads((site / f"_sources/{name}.ipynb").read_bytes())
    _, *built = (cell for cell in notebook["cells"] if cell["cell_type"] == "code")
    outcome = Outcome()
    for number, (cell, outputs) in enumerate(zip(built, tab.evaluate(RUN_ALL), strict=True), 1):
        (before, drawn), (text, figures) = summary(cell["outputs"]), summary(outputs)
        outcome.cells, outcome.figures = number, outcome.figures + figures
        faults = [x["traceback"][-1] for x in outputs if x["kind"] == "error"]
        faults += [x["text"] for x in outputs if x.get("name") == "stderr"]
        faults += [f"{figures} figures in place of {drawn}"] * (figures != drawn)
        outcome.faults += [f"cell {number}: {fault}" for fault in faults]
        if "".join(before.split()) != "".join(text.split()):  # the build may add a line break
            lines = difflib.ndiff(before.splitlines(), text.splitlines())
            outcome.differences += [f"cell {number}: {x}" for x in lines if x[0] in "+-"]
    outcome.faults += tab.faults
    return outcome


def main(site, *starts):
    from playwright.sync_api import sync_playwright

    site, failed = Path(site), False
    names = sorted(path.stem for path in site.glob("_sources/*.ipynb"))
    names = [name for name in names if name.startswith(starts or "")]
    with (
        sync_playwright() as playwright,
        served(site) as origin,
        served(distribution(), handler=DistributionHandler) as other,
    ):
        browser = launch(playwright)
        with visit(browser, f"{origin}/search.html", also=other) as tab:
            if not (site / "_static/python/pyodide").exists():
                stand_in(tab, other)
            for name in names:
                tab.goto(f"{origin}/{name}.html")
                start, outcome = time.monotonic(), run_page(tab, site, name)
                took = time.monotonic() - start
                print(f"{name}: {outcome.cells} cells, {outcome.figures} figures, {took:.0f} s")
                for line in (*(f"FAILED {x}" for x in outcome.faults), *outcome.differences):
                    print(f"  {line}", flush=True)
                failed |= bool(outcome.faults)
    return int(failed or not names)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
