"""Serving a built site and reading it in a browser, as a visitor would."""

import contextlib
import functools
import http.server
import json
import os
import threading
from urllib.parse import urlsplit

from autograder.publish.pyodide import PINNED
from tests.support import program


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass

    def copyfile(self, source, outputfile):
        self.server.sent.append((urlsplit(self.path).path, os.fstat(source.fileno()).st_size))
        with contextlib.suppress(ConnectionError):
            super().copyfile(source, outputfile)


class DistributionHandler(QuietHandler):
    """As Pyodide's host does, it lets any site read its files."""

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()


@contextlib.contextmanager
def served(folder, sent=None, handler=QuietHandler):
    """The origin of a web server on loopback for ``folder``.

    The path and size of each file that it sends, uncompressed, is added to the list ``sent``.
    """
    handler = functools.partial(handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.sent = [] if sent is None else sent
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def launch(playwright):
    """A Chromium that finds no host but this one, even from a service worker."""
    cut_off = ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    return playwright.chromium.launch(executable_path=program("chromium"), args=cut_off)


@contextlib.contextmanager
def visit(browser, url, lands_on=None, also=None, **options):
    """A tab on ``url``, with its math set. Requests to other hosts are stopped before they leave.

    ``tab.faults`` lists those requests, missing files and errors in scripts. ``also`` is the origin
    of one more server that may be asked.
    """
    allowed = {urlsplit(url).netloc, urlsplit(also or url).netloc}
    context = browser.new_context(**options)
    context.set_default_timeout(90_000)
    tab = context.new_page()
    tab.faults = faults = []

    def stop(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda to: to.startswith("http") and urlsplit(to).netloc not in allowed, stop)
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    tab.on("response", lambda r: r.status >= 400 and faults.append(f"{r.status}: {r.url}"))
    try:
        tab.goto(url)
        if lands_on:
            tab.wait_for_url(lands_on)
        settle(tab)
        yield tab
    finally:
        context.close()


def settle(tab):
    tab.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }"
    )


def stand_in(tab, origin):
    """Have the page take from ``origin`` what its site says to take from Pyodide's own host."""

    def redirected(route):
        listing = route.fetch().text()
        assert PINNED["url"] in listing
        route.fulfill(body=listing.replace(PINNED["url"], f"{origin}/"))

    tab.context.route("**/runtime.json", redirected)


def cell_with(tab, code):
    """The first cell whose code had this in it when the book was built."""
    cells = json.loads(tab.locator("#live-cells").text_content())
    return tab.locator(f".live-{next(cell['key'] for cell in cells if code in cell['source'])}")


def type_into(cell, code, replace=False):
    """Add a line to a cell's code, or replace it all."""
    cell.get_by_role("button", name="Edit").click()
    cell.locator(".ace_focus").wait_for()
    if replace:
        cell.page.keyboard.press("Control+a")
    cell.page.keyboard.insert_text(code if replace else f"\n{code}")


def finish(tab):
    """Wait until nothing is running, and return what the page says of it."""
    tab.get_by_role("button", name="Stop").wait_for(state="hidden")
    return tab.locator(".live-status").inner_text()


def run(cell):
    """Press a cell's Run button, and return what the page says when it has ended."""
    cell.get_by_role("button", name="Run").click()
    return finish(cell.page)
