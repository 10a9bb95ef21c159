"""A made-up class's work, packed as Canvas would hand it to the instructor."""

import zipfile
from dataclasses import dataclass, field
from pathlib import Path

from autograder.course.files import write_atomically
from autograder.export.spreadsheet import to_csv


@dataclass(frozen=True)
class Upload:
    """One made-up student, and the files they handed in, if any."""

    login: str
    first_name: str
    last_name: str
    files: dict[str, bytes] = field(default_factory=dict)
    late: bool = False


def write_canvas_download(
    folder: Path, title: str, points: float, uploads: list[Upload]
) -> tuple[Path, Path]:
    """Write Canvas's zip of submissions and its gradebook export, and give their paths."""
    download, roster = folder / "submissions.zip", folder / "canvas-grades.csv"
    rows = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", f"{title} (81234)"],
        ["    Points Possible", "", "", "", "", f"{points:.2f}"],
    ]
    folder.mkdir(parents=True, exist_ok=True)
    attachment = 208_490_000
    with zipfile.ZipFile(download, "w", zipfile.ZIP_DEFLATED) as archive:
        for user, upload in enumerate(uploads, 340_901):
            name = f"{upload.last_name}, {upload.first_name}"
            rows.append([name, str(user), f"{user * 7:08}", upload.login, "Made-up class", ""])
            sender = "".join(filter(str.isalnum, name.lower())) + "_LATE" * upload.late
            for filename, content in upload.files.items():
                attachment += 1
                archive.writestr(f"{sender}_{user}_{attachment}_{filename}", content)
    write_atomically(roster, to_csv(rows))
    return download, roster
