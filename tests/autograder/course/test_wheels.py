"""The solver's wheel, and the workflow with the wheel that it installs."""

import ast
import importlib.metadata
import sys
import zipfile

import yaml
from packaging.requirements import Requirement
from wheel.wheelfile import WheelFile

from autograder.authoring.workflow import workflow, write_wheel
from autograder.course.wheels import build_wheel
from tests.support import ROOT


def required(wheel):
    [info] = [path for path in zipfile.Path(wheel).iterdir() if path.name.endswith(".dist-info")]
    return {Requirement(line).name for line in importlib.metadata.PathDistribution(info).requires}


def test_wheel_is_sound_and_requires_just_what_it_imports(tmp_path):
    wheel = build_wheel(tmp_path / "first")
    imported = set()
    with WheelFile(wheel) as archive:  # Checks each file against its hash as it is read.
        for name in archive.namelist():
            assert name.startswith(("heatlab/", "heatlab-"))
            assert "entry_points" not in name
            content = archive.read(name)
            for node in ast.walk(ast.parse(content)) if name.endswith(".py") else ():
                if isinstance(node, ast.Import):
                    imported |= {alias.name.split(".")[0] for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module.split(".")[0])
    outside = imported - set(sys.stdlib_module_names) - {"heatlab", "IPython"}
    names = {name.replace("skfem", "scikit-fem") for name in outside}
    assert names - {"cycler", "mpmath"} == required(wheel)  # Those come with matplotlib and SymPy.
    assert wheel.read_bytes() == build_wheel(tmp_path / "second").read_bytes()


def test_a_course_gets_a_workflow_that_installs_what_lies_beside_it(tmp_path):
    write_wheel(tmp_path)
    steps = yaml.safe_load(workflow())["jobs"]["build"]["steps"]
    install, build = (step["run"] for step in steps if "run" in step)
    [wheel] = tmp_path.glob(install.split()[-1])
    names = zipfile.ZipFile(wheel).namelist()
    assert build == "python -m autograder book"
    assert {"autograder/__main__.py", "autograder/publish/static/live.js"} <= set(names)
    assert not [name for name in names if "starter" in name or "assignments/" in name]
    assert "jupyter-book" in required(wheel)
    assert "pytest" not in required(wheel)


def test_both_workflows_publish_the_built_site_alone():
    for text in (workflow(), (ROOT / ".github/workflows/book.yml").read_bytes()):
        steps = yaml.safe_load(text)["jobs"]["build"]["steps"]
        inputs = [step.get("with", {}) for step in steps]
        published = [each[key] for each in inputs for key in ("path", "publish_dir") if key in each]
        assert published == ["book/_build/html"] * 2
