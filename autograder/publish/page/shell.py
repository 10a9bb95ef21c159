"""IPython in a browser's worker, with its outputs in the form of Jupyter's messages."""

import base64
import io
import json
import os
import sys
from collections.abc import Callable
from typing import Any

from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config


def start(post: Callable[[str], None]) -> Callable[[str], bool]:
    """A function that runs a cell and says whether it succeeded. Outputs go to ``post``."""

    def send(kind: str, **content: Any) -> None:
        post(json.dumps({"kind": kind, **content}, default=_as_text))

    class Stream(io.TextIOBase):
        encoding = "utf-8"

        def __init__(self, name: str) -> None:
            self.name = name

        def write(self, text: str) -> int:
            send("stream", name=self.name, text=text)
            return len(text)

    class Publisher(DisplayPublisher):
        def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
            send("display_data", data=data, metadata=metadata or {})

        def clear_output(self, wait: bool = False) -> None:
            send("clear_output")

    class Hook(DisplayHook):
        def write_output_prompt(self) -> None:
            pass

        def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
            send("display_data", data=format_dict, metadata=md_dict or {})

    class Shell(InteractiveShell):
        def enable_gui(self, gui: Any = None) -> None:
            pass

        def _showtraceback(self, etype: Any, evalue: Any, stb: Any) -> None:
            send("error", traceback=stb)

    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    config = Config({"HistoryManager": {"enabled": False}})
    shell = Shell.instance(
        config=config, display_pub_class=Publisher, displayhook_class=Hook, separate_out2=""
    )
    sys.stdout, sys.stderr = Stream("stdout"), Stream("stderr")
    return lambda code: bool(shell.run_cell(code, store_history=True).success)


def _as_text(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes) else str(value)
