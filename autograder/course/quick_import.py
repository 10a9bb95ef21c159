"""Importing nbgrader without its web server and the like, which take seconds and go unused."""

import functools
import importlib
import sys
from types import ModuleType
from typing import Any

_EXTENSIONS = ("assignment_list", "course_list", "validate_assignment", "formgrader")
# What any import of nbgrader brings in, with the functions that it takes from each.
_UNUSED = {
    **{f"nbgrader.server_extensions.{e}": ["load_jupyter_server_extension"] for e in _EXTENSIONS},
    "setuptools.archive_util": ["unpack_archive", "unpack_tarfile", "unpack_zipfile"],
    "requests": [],
}


def import_nbgrader_quickly() -> None:
    """Import ``nbgrader.api``. What is left out is imported if it is ever used."""
    if "nbgrader" in sys.modules:
        return
    stand_ins = {name: _Deferred(name) for name in _UNUSED if name not in sys.modules}
    sys.modules.update(stand_ins)
    try:
        importlib.import_module("nbgrader.api")
    finally:
        for name, stand_in in stand_ins.items():
            if sys.modules.get(name) is stand_in:
                del sys.modules[name]


class _Deferred(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        if name in _UNUSED[self.__name__]:
            return functools.partial(self._call, name)
        return getattr(self._real(), name)

    def _call(self, name: str, *arguments: Any, **options: Any) -> Any:
        return getattr(self._real(), name)(*arguments, **options)

    def _real(self) -> ModuleType:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return importlib.import_module(self.__name__)
