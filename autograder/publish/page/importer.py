"""Installs a library in Pyodide at the moment when it is first imported.

heatlab imports SymPy, pint and others only when they are used, which no reading of a cell can
foresee. Pyodide's own loader also links every compiled module of SciPy, used or not.
"""

import hashlib
import importlib.machinery
import io
import os
import sys
import sysconfig
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

_COMPILED = Path("/tmp/compiled")


class Importer:
    """The last finder on ``sys.meta_path``. ``fetch`` gives the archive of a named package."""

    def __init__(self, packages: dict[str, Any], fetch: Callable[[str], Any]) -> None:
        self.packages, self.fetch = packages, fetch
        self.absent = {module: name for name, x in packages.items() for module in x["imports"]}

    def find_spec(self, module: str, path: Any = None, target: Any = None) -> Any:
        if module not in self.absent:
            return None
        name = self.absent[module]
        fetched = self.fetch(name)
        if isinstance(fetched, str):
            raise ImportError(fetched)
        data = fetched.to_bytes()
        if hashlib.sha256(data).hexdigest() != self.packages[name]["sha256"]:
            raise ImportError(f"The download of {name} is damaged: it has the wrong hash.")
        _install(data)
        self.absent = {key: other for key, other in self.absent.items() if other != name}
        return importlib.machinery.PathFinder.find_spec(module)


def _install(data: bytes) -> None:
    folder = sysconfig.get_path("purelib")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for member in archive.infolist():
            # Compiled code is valid only for a source of the same date.
            os.utime(archive.extract(member, folder), (1, 1))
    sys.path_importer_cache.pop(folder, None)


class CompiledCode:
    """Compiling the libraries takes most of a start, so the result is kept for the next one."""

    def __init__(self, kept: Any) -> None:
        if kept:
            with zipfile.ZipFile(io.BytesIO(kept.to_bytes())) as archive:
                archive.extractall(_COMPILED)
        sys.pycache_prefix, sys.dont_write_bytecode = str(_COMPILED), False
        self.count, self.modules = len(self._files()), 0

    def _files(self) -> list[Path]:
        return list((_COMPILED / sysconfig.get_path("purelib").lstrip("/")).rglob("*.pyc"))

    def if_grown(self) -> bytes | None:
        """An archive of all that has been compiled, if there is more than was kept."""
        before, self.modules = self.modules, len(sys.modules)
        if before == self.modules or len(files := self._files()) == self.count:
            return None
        self.count, content = len(files), io.BytesIO()
        with zipfile.ZipFile(content, "w") as archive:
            for file in files:
                archive.writestr(str(file.relative_to(_COMPILED)), file.read_bytes())
        return content.getvalue()
