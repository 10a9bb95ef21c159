"""`heatlab book` on a small book that has the real one's settings and tools."""

import json
import os
import shutil

import pytest

from autograder.course.errors import CourseError
from autograder.publish.preview import one_page_course
from autograder.publish.site import build_site
from tests.autograder.publish.books import HEAD, small_book
from tests.book.browsing import served, visit
from tests.book.pages import BOOK
from tests.support import heatlab

SETTINGS = """
[book]
url = "https://example.org/heat/"
repository = "https://github.com/made-up/heat"
in_browser = false
"""


def chapter(root, name, code="", text=""):
    """A chapter that notes each time it is run."""
    note = f"print({name!r}, file=open('../runs.txt', 'a'), flush=True)"
    cell = f"```{{code-cell}} ipython3\n{note}\n{code}\n```"
    (root / f"book/{name}.md").write_text(f"{HEAD}(ch-{name})=\n# {name}\n\n{cell}\n\n{text}\n")


def runs(root):
    """The chapters that have run since the last look."""
    log = root / "runs.txt"
    names = sorted(log.read_text().split()) if log.exists() else []
    log.unlink(missing_ok=True)
    return names


@pytest.fixture
def root(tmp_path):
    return small_book(tmp_path)


@pytest.mark.slow
def test_only_an_edited_chapter_runs_again_and_faults_fail_until_mended(root, monkeypatch):
    solver = shutil.copytree(BOOK.parent / "heatlab", root / "installed/heatlab")
    monkeypatch.setenv("PYTHONPATH", str(solver.parent), prepend=os.pathsep)
    chapter(root, "01-a", text="See {ref}`part`.")
    chapter(root, "02-b", "n = 6", "(part)=\n## Part\n\nIt is {eval}`n * 7`.")
    (root / "book/03-c.md").write_text("# Soon gone\n")
    assert "index.html" in heatlab("book", cwd=root / "book").stdout
    site = root / "book/_build/html"
    assert runs(root) == ["01-a", "02-b"]
    assert ">42<" in (site / "02-b.html").read_text("utf-8")
    assert "colab" not in (site / "01-a.html").read_text("utf-8")
    assert not (site / "_static/python/pyodide").exists()
    assert not (site / "lite").exists()

    # The link is in a chapter that did not change.
    chapter(root, "02-b", "n = 7", "It is {eval}`n * 7`.")
    with pytest.raises(CourseError, match=r"01-a\.md.*undefined label: 'part'"):
        build_site(root)
    assert runs(root) == ["02-b"]
    assert ">42<" in (site / "02-b.html").read_text("utf-8")

    (root / "book/03-c.md").write_text("(part)=\n# Part\n\n{unknown}`role`\n")
    for _ in range(2):
        with pytest.raises(CourseError, match=r"03-c\.md.*unknown"):
            build_site(root)

    (root / "book/03-c.md").unlink()
    (root / "book/04-d.md").write_text("(part)=\n# Part\n")
    assert "02-b" not in runs(root)
    (solver / "bodies.py").touch()  # A new solver may give new numbers.
    build_site(root)
    assert runs(root) == ["01-a", "02-b"]
    assert ">49<" in (site / "02-b.html").read_text("utf-8")
    assert not (site / "03-c.html").exists()


@pytest.mark.slow
def test_a_failed_cell_a_warning_and_a_bare_figure_are_each_named(root):
    later = "```{code-cell} ipython3\nlost = 1 / 0\n```\n\n{eval}`lost`"
    code = "import warnings, matplotlib.pyplot as plt\nwarnings.warn('too hot')\nplt.plot([1, 2]);"
    chapter(root, "01-a", code, later)
    said = heatlab("book", "--page", "1", cwd=root, status=1).stderr
    for cause in ("too hot", "no caption or alt text", "ZeroDivisionError", "lost = 1 / 0"):
        assert cause in said
    assert "NameError" not in said
    assert "site-packages" not in said


@pytest.mark.slow
def test_a_published_book_has_launch_buttons_and_may_switch_running_off(root, browser):
    (root / "heatlab.toml").write_text(SETTINGS)
    chapter(root, "01-a", text="Back to {ref}`the top <ch-01-a>`.")
    site = build_site(root)
    assert (site / (site / "requirements.txt").read_text().strip()).is_file()
    notebook = json.dumps(json.loads((site / "_sources/01-a.ipynb").read_bytes()))
    assert "install -q https://example.org/heat/heatlab-" in notebook
    assert "[the top](https://example.org/heat/01-a.html#ch-01-a)" in notebook

    with served(root) as origin, visit(browser, f"{origin}/book/_build/html/01-a.html") as tab:
        links = tab.locator(".dropdown-launch-buttons a").evaluate_all(
            "all => all.map(a => a.href)"
        )
        assert links == [
            "https://colab.research.google.com/github/made-up/heat/blob/gh-pages/_sources/01-a.ipynb",
            "https://mybinder.org/v2/gh/made-up/heat/gh-pages?urlpath=lab/tree/_sources/01-a.ipynb",
        ]
        assert tab.faults == []
        assert tab.locator(".cell").count() == 1
        assert not tab.get_by_role("button", name="Run").count()
    with pytest.raises(CourseError, match="--self-host has nothing to do"):
        build_site(root, self_host=True)


def test_one_page_is_built_beside_an_outline_of_the_rest(root):
    chapter(root, "01-a", text="$$\nx = 1\n$$ (eq-one)")
    chapter(root, "02-b")
    scratch, name = one_page_course(root, "book/02-b.md")
    assert name == "02-b"
    assert {page.name for page in scratch.glob("book/*.md")} == {"02-b.md", "other-pages.md"}
    outline = (scratch / "book/other-pages.md").read_text()
    assert "(ch-01-a)=" in outline
    assert "(eq-one)" in outline
    with pytest.raises(CourseError, match="Choose from 01-a, 02-b, intro"):
        one_page_course(root, "fins")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('url = "example.org"', "url must be like https://"),
        ('repository = "made-up/heat"', "repository must be like https://github.com/"),
        ('in_browser = "yes"', "in_browser"),
        ("inbrowser = true", "Did you mean in_browser"),
    ],
)
def test_a_wrong_setting_is_refused_before_anything_runs(root, line, cause):
    chapter(root, "01-a")
    (root / "heatlab.toml").write_text(f"[book]\n{line}\n")
    with pytest.raises(CourseError, match=cause):
        build_site(root)
    assert runs(root) == []


def test_outside_a_course_the_command_says_so(tmp_path):
    assert "heatlab init" in heatlab("book", cwd=tmp_path, status=1).stderr


def test_without_tex_the_pdf_names_its_packages(root, monkeypatch):
    monkeypatch.setenv("PATH", str(root))
    said = heatlab("book", "--pdf", cwd=root, status=1).stderr
    assert "apt-get install --no-install-recommends texlive-xetex latexmk" in said
    assert not (root / "book/_build").exists()
