"""Serving the site together with a Jupyter server, on loopback and behind a token."""

import secrets
import socket
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.auth.decorator import allow_unauthenticated
from jupyter_server.base.handlers import APIHandler, JupyterHandler
from jupyter_server.serverapp import ServerApp
from tornado import web
from traitlets.config import Config

from autograder.course.errors import CourseError
from autograder.publish import live, runtime

_HOST = "127.0.0.1"


class _Files(web.StaticFileHandler):
    """The site itself, which is no secret."""

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Cache-Control", "no-cache")  # A rebuilt page shows at once.


class _Mode(web.RequestHandler):
    """Stands in for the site's own script, to say that there is a server."""

    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript")
        self.finish(live.mode_script("server"))


class _Entrance(JupyterHandler):
    """Where the token in the address is exchanged for Jupyter's login cookie."""

    @allow_unauthenticated
    def get(self) -> None:
        self.redirect("/book/")


class _Token(APIHandler):
    """Gives the token to the book's pages, in a browser that has shown it once."""

    def initialize(self, code: Path) -> None:
        self.code = code

    @web.authenticated
    def get(self) -> None:
        self.set_header("Cache-Control", "no-store")
        self.finish({"token": self.token, "path": str(self.code)})


class _OwnKernel(KernelSpecManager):
    """Offers only the Python that runs the server, which is the one that has heatlab."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Server(ServerApp):
    def load_config_file(self, *arguments: Any, **options: Any) -> None:
        """The user's Jupyter settings could open the server to the network or drop its token."""


def serve(site: Path, port: int | None, announce: Callable[[str], None]) -> None:
    """Serve ``site`` until interrupted, and ``announce`` its address, which holds the token."""
    port = _free_port(port)
    token = secrets.token_hex(24)
    # Cells start in an empty folder, away from the course's keys and marks.
    with tempfile.TemporaryDirectory(prefix="heatlab-book-") as scratch:
        config = Config()
        config.IdentityProvider.token = token
        config.MappingKernelManager.cull_idle_timeout = 3600
        config.ServerApp.update(
            ip=_HOST,
            port=port,
            port_retries=0,
            root_dir=scratch,
            default_url="/book/",
            open_browser=False,
            allow_root=True,
            terminals_enabled=False,
            kernel_spec_manager_class=_OwnKernel,
            answer_yes=True,
            log_level="ERROR",
            cookie_secret=secrets.token_bytes(32),
        )
        server = _Server.instance(config=config)
        server.initialize(argv=[], find_extensions=False)
        scripts = f"/book/{live.FOLDER}"
        routes = [
            (rf"{scripts}/mode\.js", _Mode),
            (rf"{scripts}/token\.json", _Token, {"code": site.resolve() / runtime.BOOK_CODE}),
            (r"/book/(.*)", _Files, {"path": str(site), "default_filename": "index.html"}),
            (r"/", _Entrance),
        ]
        server.web_app.add_handlers(".*", routes)
        server.io_loop.add_callback(announce, f"http://{_HOST}:{port}/?token={token}")
        server.start()


def _free_port(wanted: int | None) -> int:
    """The port that was asked for, or else 8000, or else any."""
    for port in (8000, 0) if wanted is None else (wanted,):
        try:
            with socket.create_server((_HOST, port)) as probe:
                return int(probe.getsockname()[1])
        except OSError as error:
            cause = error.strerror
    raise CourseError(f"Cannot serve on port {port}: {cause}. Choose another with --port.")
