"""The zip that a student unpacks: the released files, and the solver package beside them."""

import email
import io
import zipfile
from pathlib import Path

from autograder.course.files import write_atomically
from autograder.course.folder import Course
from autograder.course.wheels import build_wheel

_README = """\
{name}

On a laptop, with Python 3.11 or newer, in this folder:

    python -m pip install -r requirements.txt jupyterlab
    python -m jupyterlab

On JupyterHub, upload the zip and unpack it in a terminal:

    python -m zipfile -e {name}.zip .
    python -m pip install -r {name}/requirements.txt

On Colab, open the notebook with File > Upload notebook. Then upload the zip, unopened, in the
Files panel on the left, and run the cells from the top.

Keep the notebook beside the heatlab folder. Type your student ID where it asks. When you have
finished, restart the kernel, run all cells, save, and hand in the notebook alone.
"""

_COLAB = """\
# The notebook's set-up cell runs this on Colab. Elsewhere it is not used.
import glob, os, subprocess, sys

from IPython.display import SVG, display

os.chdir(os.path.dirname(__file__))
sys.path.insert(0, os.getcwd())
subprocess.run([sys.executable, "-m", "pip", "install", "-qr", "requirements.txt"])
for drawing in sorted(glob.glob("files/*.svg")):
    display(SVG(drawing))
"""


def write_handout(course: Course, name: str, *, with_solver: bool) -> Path:
    """Write handouts/NAME.zip from release/NAME/. The same release gives the same bytes."""
    release, path = course.release(name), course.root / "handouts" / f"{name}.zip"
    members = {
        file.relative_to(release).as_posix(): file.read_bytes()
        for file in release.rglob("*")
        if file.is_file()
    }
    if with_solver:
        path.parent.mkdir(exist_ok=True)
        extras = {
            "README.txt": _README.format(name=name).encode(),
            "colab_setup.py": _COLAB.encode(),
        }
        members = extras | _solver(build_wheel(path.parent)) | members
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member, content in sorted(members.items()):
            entry = zipfile.ZipInfo(f"{name}/{member}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    write_atomically(path, buffer.getvalue())
    return path


def _solver(wheel: Path) -> dict[str, bytes]:
    """The package unpacked, so that it imports with nothing installed, and what it needs."""
    with zipfile.ZipFile(wheel) as archive:
        files = {member: archive.read(member) for member in archive.namelist()}
    metadata = next(content for member, content in files.items() if member.endswith("/METADATA"))
    needs = email.message_from_bytes(metadata).get_all("Requires-Dist", [])
    package = {member: x for member, x in files.items() if member.startswith("heatlab/")}
    return package | {"requirements.txt": "".join(f"{need}\n" for need in needs).encode()}
