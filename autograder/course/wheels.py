"""A wheel of the ``heatlab`` package alone, which readers and students install."""

import base64
import hashlib
import importlib.metadata
import io
import re
import zipfile
from pathlib import Path
from types import ModuleType

import autograder
import heatlab
from autograder.course.files import write_atomically

LIBRARIES = ("matplotlib", "numpy", "pint", "schemdraw", "scikit-fem", "scipy", "sympy")
"""All that the package imports from outside the standard library."""

_NAME = "heatlab-{}-py3-none-any.whl"
WHEEL_NAME = _NAME.format(heatlab.__version__)

EARLIER_VERSIONS = ("0.1.0",)
"""A downloaded chapter installs the site's wheel by its name, so the site keeps these names."""


def build_wheel(folder: Path, version: str = heatlab.__version__) -> Path:
    """Write the wheel into ``folder`` and return its path.

    It is made from the installed package, with no network. It holds no key, no autograder and no
    command, and the same sources always give the same bytes.
    """
    declared = _requirements()
    needs = [declared.get(library, library) for library in LIBRARIES]
    return _write_wheel(folder, _files(heatlab), needs, version)


def build_publishing_wheel(folder: Path) -> Path:
    """Write a wheel that can also build the book. It holds no course, and so no key."""
    files = _files(heatlab) | _files(autograder)
    kept = {
        name: data for name, data in files.items() if not name.startswith("autograder/starter/")
    }
    return _write_wheel(folder, kept, list(_requirements().values()), heatlab.__version__)


def _files(package: ModuleType) -> dict[str, bytes]:
    home = Path(str(package.__file__)).parent
    return {
        path.relative_to(home.parent).as_posix(): path.read_bytes()
        for path in sorted(home.rglob("*"))
        if path.is_file() and not _is_litter(path.relative_to(home))
    }


def _write_wheel(folder: Path, files: dict[str, bytes], needs: list[str], version: str) -> Path:
    name = f"heatlab-{version}"
    files[f"{name}.dist-info/METADATA"] = _metadata(needs, version).encode()
    files[f"{name}.dist-info/WHEEL"] = (
        b"Wheel-Version: 1.0\nGenerator: heatlab\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    )
    record = f"{name}.dist-info/RECORD"
    rows = [f"{member},sha256={_digest(data)},{len(data)}\n" for member, data in files.items()]
    files[record] = "".join([*rows, f"{record},,\n"]).encode()

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for member, data in files.items():
            entry = zipfile.ZipInfo(member)  # Dated 1980, so that the bytes do not depend on now.
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    wheel = folder / _NAME.format(version)
    write_atomically(wheel, content.getvalue())
    return wheel


def _is_litter(path: Path) -> bool:
    return any(part == "__pycache__" or part.startswith(".") for part in path.parts)


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


def _requirements() -> dict[str, str]:
    """What the whole product declares that it needs, with version bounds, by name."""
    lines = importlib.metadata.requires("heatlab") or []
    return {re.split(r"[^\w.-]", line)[0].lower(): line for line in lines if "extra ==" not in line}


def _metadata(needs: list[str], version: str) -> str:
    lines = [
        "Metadata-Version: 2.1",
        "Name: heatlab",
        f"Version: {version}",
        "Summary: Heat conduction: describe a problem, solve it, ask the solution.",
        "Requires-Python: >=3.11",
        *(f"Requires-Dist: {need}" for need in needs),
    ]
    return "\n".join(lines) + "\n"
