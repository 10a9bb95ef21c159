"""Megabytes and seconds for a reader of a self-hosted site, in Chromium, on loopback.

python -m benchmarks.browser book/_build/html
"""

import functools
import gzip
import http.server
import json
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import BrowserContext, sync_playwright

from benchmarks.harness import machine, table

# A page, and a piece of the cell to run.
CASES = {
    "Plain arithmetic": ("getting-started", "flux = k"),
    "Chapter 6, the plate": ("06-heat-generation", "T_hidden = "),
    "Chapter 8, a figure": ("08-fins", "show("),
}
CUT_OFF = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
sent: list[bytes] = []


class Counting(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments: Any) -> None:
        pass

    def copyfile(self, source: Any, outputfile: Any) -> None:
        sent.append(source.read())
        outputfile.write(sent[-1])


def megabytes(files: list[bytes], *, zipped: bool = False) -> float:
    return sum(len(gzip.compress(data) if zipped else data) for data in files) / 1e6


def first_view(context: BrowserContext, url: str) -> tuple[float, float]:
    """Megabytes until the math is set and the page is at rest, as they are and with gzip."""
    sent.clear()
    tab = context.new_page()
    tab.goto(url)
    tab.evaluate("async () => { await MathJax.startup.promise; await document.fonts.ready }")
    tab.wait_for_timeout(2000)
    return megabytes(sent), megabytes(sent, zipped=True)


def first_result(context: BrowserContext, url: str, piece: str) -> tuple[float, float, str]:
    """Megabytes and seconds from pressing Run in a new tab, and the page's code up to there."""
    tab = context.new_page()
    tab.goto(url, wait_until="networkidle")
    cells = json.loads(tab.locator("#live-cells").text_content() or "")
    place = next(i for i, cell in enumerate(cells) if piece in cell["source"])
    cell = tab.locator(f".live-{cells[place]['key']}")
    if cells[place]["folded"]:
        cell.get_by_text("Show the code").click()
    cell.scroll_into_view_if_needed()
    tab.wait_for_timeout(1000)
    sent.clear()
    start = time.monotonic()
    cell.get_by_role("button", name="Run").click()
    tab.locator(".live-status", has_text="Done.").wait_for(timeout=300_000)
    seconds = time.monotonic() - start
    tab.wait_for_timeout(3000)  # a reader looks at the result, and compiled code is saved
    tab.close()
    return megabytes(sent), seconds, "\n".join(x["source"] for x in cells[: place + 1])


def installed(site: Path, code: str) -> float:
    """Seconds for a new IPython on this machine to run the same code."""
    book = str(site / "_static/python/book.zip")
    code = f"import sys; sys.path.insert(0, {book!r})\n{code}"
    start = time.monotonic()
    command = [sys.executable, "-m", "IPython", "--no-banner", "-c", code]
    subprocess.run(command, capture_output=True, check=True)
    return time.monotonic() - start


def main(site: Path) -> None:
    if not (site / "_static/python/pyodide").is_dir():
        sys.exit("Build the site with `heatlab book --self-host`.")
    handler = functools.partial(Counting, directory=str(site))
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    origin = f"http://127.0.0.1:{server.server_port}"
    print(machine("playwright"))
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as profiles:

        def new_reader() -> BrowserContext:
            return playwright.chromium.launch_persistent_context(
                tempfile.mkdtemp(dir=profiles),
                executable_path=shutil.which("chromium"),
                args=CUT_OFF,
                viewport={"width": 1400, "height": 900},
            )

        rows = []
        for page in sorted(site.glob("[0-9]*.html")):
            with new_reader() as context:
                sizes = first_view(context, f"{origin}/{page.name}")
            rows.append([page.stem, *(f"{size:.2f}" for size in sizes)])
        print(table(["First view", "MB", "MB with gzip"], rows), end="\n\n")
        rows = []
        for title, (name, piece) in CASES.items():
            with new_reader() as context:
                cold, warm = (first_result(context, f"{origin}/{name}.html", piece) for _ in "12")
            figures = (*cold[:2], *warm[:2], installed(site, cold[2]))
            rows.append([title, *(f"{figure:.1f}" for figure in figures)])
        head = ["First result", "Cold, MB", "Cold, s", "Warm, MB", "Warm, s", "Installed Python, s"]
        print(table(head, rows))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
