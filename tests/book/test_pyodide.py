"""The default site, which takes Python from Pyodide's distribution, with a stand-in for that."""

import json

import pytest

from tests.book.browsing import DistributionHandler, served, stand_in, visit
from tests.book.distribution import distribution
from tests.book.every_cell import run_page
from tests.book.pages import RUNNABLE

pytestmark = pytest.mark.slow

SAMPLE = "06-heat-generation"


def test_the_default_site_names_the_makers_own_distribution(site):
    listing = json.loads((site / "_static/python/runtime.json").read_bytes())
    addresses = [file["url"] for part in ("core", "packages") for file in listing[part].values()]
    outside = {address.rpartition("/")[0] for address in addresses if "://" in address}
    assert outside == {"https://cdn.jsdelivr.net/pyodide/v314.0.3/full"}


def test_every_cell_of_a_chapter_gives_what_it_gave_in_the_build(browser, site, address):
    sent = []
    with (
        served(distribution(), sent, DistributionHandler) as other,
        visit(browser, f"{address}{SAMPLE}.html", also=other) as tab,
    ):
        stand_in(tab, other)
        outcome = run_page(tab, site, SAMPLE)
    assert (outcome.faults, outcome.differences) == ([], [])
    assert outcome.cells == len(next(page for page in RUNNABLE if page.name == SAMPLE).cells)
    assert outcome.figures >= 5
    assert {"/pyodide.asm.wasm", "/scipy"} <= {path.partition("-")[0] for path, _ in sent}
