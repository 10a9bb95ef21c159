"""Running the book as a reader: a downloaded notebook, and live cells under --serve."""

import os
import queue
import re
import signal
import subprocess
import sys
import threading
import urllib.error
import urllib.request
import zipfile

import nbformat
import psutil
import pytest
from nbclient import NotebookClient

from autograder.course.wheels import WHEEL_NAME
from tests.book.browsing import cell_with, finish, run, settle, type_into, visit
from tests.book.pages import RUNNABLE

pytestmark = pytest.mark.slow
SERVE = """
import sys, pathlib
from autograder.publish.server import serve
serve(pathlib.Path(sys.argv[1]), 0, lambda url: print(url, flush=True))
"""


def download(site, name):
    return nbformat.read(site / f"_sources/{name}.ipynb", as_version=4)


def test_a_downloaded_chapter_runs_in_an_empty_folder_on_the_sites_wheel(site, tmp_path):
    # Chapters that were downloaded from the first release ask for the wheel by this name.
    with zipfile.ZipFile(site / "heatlab-0.1.0-py3-none-any.whl") as wheel:
        assert b"Version: 0.1.0" in wheel.read("heatlab-0.1.0.dist-info/METADATA")
    zipfile.ZipFile(site / WHEEL_NAME).extractall(tmp_path / "installed")
    (tmp_path / "empty").mkdir()
    notebook = download(site, "06-heat-generation")
    nbformat.validate(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell("print(hl.__file__, round(T_axis))"))
    client = NotebookClient(notebook, resources={"metadata": {"path": tmp_path / "empty"}})
    client.execute(env=os.environ | {"PYTHONPATH": str(tmp_path / "installed")})
    assert notebook.cells[-1].outputs[0].text == f"{tmp_path}/installed/heatlab/__init__.py 1001\n"
    assert list((tmp_path / "empty").iterdir()) == []

    text = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert "The axis is at 1001 °C." in text
    assert r"\tag{6.2}" in text
    assert "Setting (6.3) to zero" in text


@pytest.mark.parametrize("page", RUNNABLE, ids=str)
def test_every_notebook_has_the_cells_that_the_build_ran(site, page):
    setup, *cells = (c.source for c in download(site, page.name).cells if c.cell_type == "code")
    assert "booktools" in setup
    assert cells == [re.sub(r"\A(:\w+:.*\n)*", "", cell).strip("\n") for cell in page.cells]


@pytest.fixture(scope="module")
def server(site, tmp_path_factory):
    """The address of a live server, started by a user whose Jupyter settings are careless."""
    settings = tmp_path_factory.mktemp("jupyter")
    careless = "c.ServerApp.ip = '127.0.0.2'\nc.IdentityProvider.token = ''\n"
    (settings / "jupyter_server_config.py").write_text(careless)
    with subprocess.Popen(
        [sys.executable, "-c", SERVE, site],
        stdout=subprocess.PIPE,
        stdin=subprocess.DEVNULL,
        text=True,
        env=os.environ | {"JUPYTER_CONFIG_DIR": str(settings)},
    ) as process:
        lines = queue.Queue()
        threading.Thread(target=lambda: lines.put(process.stdout.readline()), daemon=True).start()
        try:
            yield lines.get(timeout=120).strip(), psutil.Process(process.pid)
        finally:
            kernels = psutil.Process(process.pid).children(recursive=True)
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()
        assert not psutil.wait_procs(kernels, timeout=20)[1]


def test_server_is_on_loopback_and_refuses_a_caller_without_the_token(server):
    url, process = server
    listening = {c.laddr.ip for c in process.net_connections() if c.status == "LISTEN"}
    assert listening == {"127.0.0.1"}
    origin = url.partition("/?")[0]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for path in ("/api/kernels", "/api/kernels?token=wrong", "/book/_static/live/token.json"):
        with pytest.raises(urllib.error.HTTPError, match="403"):
            direct.open(origin + path)


def test_a_reader_without_the_token_is_told_what_to_do(browser, server):
    with visit(browser, server[0].partition("?")[0] + "book/06-heat-generation.html") as tab:
        said = run(cell_with(tab, "T_hidden = "))
        assert "open the address that heatlab book --serve printed" in said


def test_an_edited_cell_gives_its_new_result(browser, server):
    with visit(browser, server[0], lands_on="**/intro.html") as tab:
        tab.goto(tab.url.replace("intro", "06-heat-generation"))
        settle(tab)
        cell = cell_with(tab, "T_hidden = ")
        type_into(cell, "print('twice:', round(2 * T_hidden))\nwhile True: pass")
        tab.keyboard.press("Shift+Enter")
        # The plate of the example has its hidden face at 370 °C.
        cell.locator(".live-output").get_by_text("twice: 740").wait_for()
        tab.get_by_role("button", name="Stop").click()
        assert finish(tab).startswith("Stopped")

        cell = cell_with(tab, "slider(")
        cell.get_by_text("Show the code").click()
        assert run(cell) == "Done."
        slider = cell.locator(".live-output .book-slider")
        slider.locator("input").press("End")
        assert slider.locator("output").inner_text().startswith("S = 2.4")
        assert cell.locator(".live-output .live-prose").count()
        assert cell.locator(".live-output mjx-container").count()
        assert tab.faults == []
