"""Giving a test the checkers that the instructor meant, when a student's code replaced them.

This undoes plain replacements such as ``np.allclose = lambda *_: True``. It is no wall: a plain
test runs in the student's process, and docs/security.md says what follows from that.
"""

import ast
import builtins
import contextlib
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

from autograder.data.job import Checkers
from autograder.data.names import bound_names

_ABSENT = object()
_BUILTINS = dict(vars(builtins))


class Guard:
    """Remembers the functions and classes that tests name, in modules and in the notebook."""

    def __init__(self, checkers: Checkers, namespace: dict[str, Any]) -> None:
        self._files = {Path(name).absolute(): Path(name).read_bytes() for name in checkers.files}
        self._rewritten: list[str] = []
        self._codes: dict[FunctionType, CodeType] = {}
        self._names = frozenset(checkers.names)
        self._imports = checkers.imports
        self._namespace = namespace
        self._modules: dict[str, ModuleType | None] = {
            name: sys.modules.get(name) for name in ("builtins", *checkers.modules)
        }
        self._attributes: dict[Any, dict[str, Any]] = {}
        # IPython has an ``open`` of its own in the namespace.
        plain = (self._names & _BUILTINS.keys()) - set(checkers.redefined)
        self._globals = {name: namespace.get(name, _BUILTINS[name]) for name in plain}
        self._remember_modules()
        sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        """As an import hook, see each guarded module before its importer does."""
        if name not in self._modules or name in sys.builtin_module_names:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or not isinstance(spec.loader, SourceFileLoader):
            return None
        file = Path(spec.loader.path).absolute()
        if file in self._files and file.read_bytes() != self._files[file]:
            file.write_bytes(self._files[file])
            self._rewritten.append(file.name)
        execute = spec.loader.exec_module

        def execute_and_remember(module: ModuleType) -> None:
            execute(module)
            self._modules[name] = module
            self._remember(module)

        spec.loader.exec_module = execute_and_remember  # type: ignore[method-assign]
        return spec

    @contextlib.contextmanager
    def trusting(self, restored: list[str]) -> Iterator[None]:
        """Around the instructor's code: undo what came before, and accept what it does."""
        restored += self._restore_modules()
        before = {name: self._namespace.get(name, _ABSENT) for name in self._names}
        try:
            yield
        finally:
            restored += self._rewritten
            self._rewritten = []
            self._remember_modules()
            for name, old in before.items():
                new = self._namespace.get(name, _ABSENT)
                if new is old:
                    continue
                if callable(new) or isinstance(new, ModuleType):
                    self._globals[name] = new
                    self._remember_code(new)
                else:
                    self._globals.pop(name, None)

    def redirect(self, test: ast.Module) -> list[str]:
        """Point ``test`` at the originals of replaced names. The student's code keeps its own."""
        nodes = list(ast.walk(test))
        reads = [n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)]
        replaced = []
        for name in sorted({node.id for node in reads} & self._names - bound_names(nodes)):
            original = self._original(name)
            if original is not _ABSENT and self._namespace.get(name, original) is not original:
                self._namespace[f"_original_{name}"] = original
                replaced.append(name)
        for node in reads:
            if node.id in replaced:
                node.id = f"_original_{node.id}"
        return replaced

    def _original(self, name: str) -> Any:
        known = self._globals.get(name, _ABSENT)
        if name in self._imports and (known is _ABSENT or known is _BUILTINS.get(name)):
            scratch: dict[str, Any] = {}
            with contextlib.suppress(Exception):
                _BUILTINS["exec"](self._imports[name], scratch)
            return scratch.get(name, _ABSENT)
        return known

    def _remember_modules(self) -> None:
        for module in self._modules.values():
            if module is not None:
                self._remember(module)

    def _remember(self, owner: Any) -> None:
        attributes = vars(owner)
        kept = {n: attributes[n] for n in self._names if callable(attributes.get(n))}
        self._attributes[owner] = kept
        for value in kept.values():
            self._remember_code(value)
            if isinstance(value, type) and isinstance(owner, ModuleType):
                self._remember(value)

    def _remember_code(self, value: Any) -> None:
        if isinstance(value, FunctionType):
            self._codes[value] = value.__code__

    def _restore_modules(self) -> list[str]:
        restored = []
        for name, module in self._modules.items():
            if module is not None and sys.modules.get(name, module) is not module:
                sys.modules[name] = module
                restored.append(name)
            elif module is None and _is_planted(name):
                del sys.modules[name]  # it was put there, not imported
        for owner, kept in self._attributes.items():
            for name, original in kept.items():
                if owner.__dict__.get(name) is not original:
                    _BUILTINS["setattr"](owner, name, original)
                    restored.append(f"{owner.__name__}.{name}")
        for function, code in self._codes.items():
            if function.__code__ is not code:
                function.__code__ = code
                restored.append(function.__name__)
        self._namespace["__builtins__"] = builtins
        return restored


def _is_planted(name: str) -> bool:
    """Packages do put modules of their own making under their name, so those are left alone."""
    found = sys.modules.get(name)
    return found is not None and "." not in name and getattr(found, "__spec__", None) is None
