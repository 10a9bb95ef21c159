"""Starting a Python process that inherits nothing of the instructor's."""

import json
import os
import shutil
import stat
import sys
from pathlib import Path

import platformdirs

import autograder

_BOOT = (
    "import json, runpy, sys; sys.path[:] = json.loads(sys.argv.pop(1)); "
    "runpy.run_module(sys.argv.pop(1), run_name='__main__')"
)
# Python cannot start or find its libraries without these, where they are set.
_NEEDED = ("SYSTEMROOT", "LD_LIBRARY_PATH", "PYTHONHOME")


def command(module: str, *arguments: str) -> list[str]:
    """The command that runs ``module`` from the same installation as this process."""
    home = str(Path(autograder.__path__[0]).parent)
    here = str(Path.cwd())
    path = [entry for entry in sys.path if Path(entry).is_absolute() and entry != here]
    path += [] if home in path else [home]
    return [sys.executable, "-P", "-c", _BOOT, json.dumps(path), module, *arguments]


def environment(home: Path) -> dict[str, str]:
    """All the environment variables that a student's code gets."""
    threads = ("OPENBLAS", "OMP", "MKL", "NUMEXPR")
    return {
        **{name: os.environ[name] for name in _NEEDED if name in os.environ},
        **dict.fromkeys(("HOME", "USERPROFILE", "TMPDIR", "TEMP", "IPYTHONDIR"), str(home)),
        # The cores are shared out by submission, and a process with threads is not safe to fork.
        **{f"{library}_NUM_THREADS": "1" for library in threads},
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath]),
        **({"SHELL": "/bin/bash"} if Path("/bin/bash").exists() else {}),
        "LANG": "C.UTF-8",
        "USER": "student",
        "MALLOC_ARENA_MAX": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MPLCONFIGDIR": str(_font_cache() or home),
        "NBGRADER_EXECUTION": "autograde",
        "PIP_NO_INDEX": "1",
        "PYTHONHASHSEED": "0",
    }


def _font_cache() -> Path | None:
    """A lasting place for matplotlib's list of fonts, which takes seconds to make."""
    folder = platformdirs.user_cache_path("heatlab") / "matplotlib"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None


def remove_folder(folder: Path) -> None:
    """Remove a scratch folder, whatever permissions its contents were given."""
    try:
        shutil.rmtree(folder, ignore_errors=True)
        for parent, folders, _ in os.walk(folder):
            for path in (Path(parent, name) for name in folders):
                if not path.is_symlink():
                    path.chmod(stat.S_IRWXU)
        shutil.rmtree(folder, ignore_errors=True)
    except (OSError, RecursionError):
        pass  # it is in the system's temporary folder, and no reason to stop a batch
