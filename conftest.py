"""Settings and fixtures for all tests, doctests included."""

import os
import sys

os.environ.setdefault("MPLBACKEND", "Agg")
# Test processes already fill every core, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from tests.installed import Installed
from tests.support import ROOT

sys.modules.setdefault("rfc3987_syntax", None)  # see autograder.cli.main

# See tests/kernels/ipc_provisioner.py. A test that sets PYTHONPATH must add to it, not replace it.
if os.name == "posix":
    kernels = str(ROOT / "tests/kernels")
    sys.path.append(kernels)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [os.getenv("PYTHONPATH"), kernels]))
    os.environ["JUPYTER_DEFAULT_PROVISIONER_NAME"] = "ipc-provisioner"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _close_figures():
    """A figure left open would be the one that the next test draws on."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The one run of `heatlab demo`. Tests must not change the sources in its course."""
    own = tmp_path_factory.getbasetemp()
    return Installed((own.parent if os.environ.get("PYTEST_XDIST_WORKER") else own) / "away")


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium, driven by Playwright."""
    from playwright.sync_api import sync_playwright

    from tests.book.browsing import launch

    with sync_playwright() as playwright:
        chromium = launch(playwright)
        yield chromium
        chromium.close()
