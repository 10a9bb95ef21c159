"""Serving the page on loopback, to those who have its token."""

import asyncio
import contextlib
import hmac
import secrets
from collections.abc import Callable
from pathlib import Path

import msgspec
from tornado import httpserver, netutil, web

from autograder.course.errors import CourseError
from autograder.course.folder import Course
from autograder.display.templating import templates
from autograder.review.assignment import Assignment
from autograder.review.session import Request, Session
from autograder.review.view import TEMPLATES

USUAL_PORT = 8750
_LOOPBACK = ("127.0.0.1", "localhost", "[::1]")
_LARGEST_REQUEST = 2_000_000
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; connect-src 'self'; "
    "img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def serve(
    course: Course, name: str, port: int | None, ready: Callable[[str, Assignment], None]
) -> None:
    """Serve until interrupted. ``ready`` is given the page's address, with its token."""
    with contextlib.closing(Assignment(course, name)) as assignment:
        token = secrets.token_urlsafe(24)
        routes = [("/", _Page), (r"/review\.js", _Script), ("/action", _Action)]
        application = web.Application(
            routes,
            session=Session(assignment),
            token=token,
            log_function=lambda handler: None,  # an address holds the token
        )

        async def run() -> None:
            server = httpserver.HTTPServer(application, max_body_size=_LARGEST_REQUEST)
            ready(f"http://127.0.0.1:{_listen(server, port)}/?token={token}", assignment)
            await asyncio.Event().wait()

        with contextlib.suppress(KeyboardInterrupt):
            asyncio.run(run())


def _listen(server: httpserver.HTTPServer, port: int | None) -> int:
    try:
        sockets = netutil.bind_sockets(USUAL_PORT if port is None else port, "127.0.0.1")
    except OSError as error:
        if port is None:
            return _listen(server, 0)
        raise CourseError(
            f"Port {port} cannot be used: {error.strerror}. Give another, or leave out --port."
        ) from error
    server.add_sockets(sockets)
    return sockets[0].getsockname()[1]


class _Guarded(web.RequestHandler):
    """The token is never a cookie, which a browser would send to every port of this machine."""

    def set_default_headers(self) -> None:
        for name, value in _HEADERS.items():
            self.set_header(name, value)

    def offered_token(self) -> str:
        return self.get_query_argument("token", "")

    def prepare(self) -> None:
        request = self.request
        own = f"http://{request.host}"
        if request.host_name not in _LOOPBACK or request.headers.get("Origin", own) != own:
            self.refuse(403, "This page answers only to itself, on this computer.")
        elif not hmac.compare_digest(
            self.offered_token().encode(), self.settings["token"].encode()
        ):
            self.refuse(
                403,
                "The token is missing or out of date. "
                "Open the whole address that `heatlab review` printed when it last started.",
            )

    def refuse(self, status: int, message: str) -> None:
        self.set_status(status)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.finish(message)


class _Page(_Guarded):
    def get(self) -> None:
        page = templates(TEMPLATES).get_template("page.html")
        assignment = self.settings["session"].assignment
        self.finish(page.render(title=assignment.outline.title, token=self.settings["token"]))


class _Script(_Guarded):
    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.finish((Path(__file__).with_name("static") / "review.js").read_bytes())


class _Action(_Guarded):
    def offered_token(self) -> str:
        """From a header, which a form on another page cannot send."""
        return self.request.headers.get("Authorization", "").removeprefix("Bearer ")

    def post(self) -> None:
        try:
            request = msgspec.json.decode(self.request.body, type=Request)
        except (msgspec.DecodeError, UnicodeDecodeError) as error:
            self.refuse(400, f"The request cannot be read: {error}.")
            return
        try:
            shown = self.settings["session"].handle(request)
        except CourseError as error:
            self.refuse(503, str(error))
            return
        self.set_header("Content-Type", "application/json")
        self.finish(msgspec.json.encode(shown))
