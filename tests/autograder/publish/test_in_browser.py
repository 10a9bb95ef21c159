"""A self-hosted site in Chromium, with every other host cut off: its cells, and an assignment."""

import json
import re
import shutil

import nbformat
import pytest

from autograder.course.folder import Course
from autograder.publish import lite
from autograder.record.class_marks import read_marks
from tests.autograder.publish.books import HEAD, small_book
from tests.book.browsing import cell_with, finish, run, served, type_into, visit
from tests.book.distribution import distribution
from tests.support import ROOT, heatlab

pytestmark = pytest.mark.slow

ROD = "hw05-fuel-rod"
STILL = "*, ::before, ::after { animation: none !important }"  # costly with no graphics card
CHAPTER = """\
(insulated-wall)=
# A wall

```{code-cell} ipython3
:tags: [remove-cell]
k = 0.8  # </script>
```

```{code-cell} ipython3
:tags: [hide-input]
unread = __import__("sympy").S(1)
```

```{code-cell} ipython3
L = 0.25
```

```{code-cell} ipython3
print("flux", k * 15 / L)
```

```{code-cell} ipython3
k = 1000
print("copper", k)
```

```{exercise} Brick
:label: ex-brick
Find it.
```

```{code-cell} ipython3
print("last", k)
```
"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    root = small_book(tmp_path_factory.mktemp("course"))
    (root / "book/01-wall.md").write_text(HEAD + CHAPTER)
    (root / "nbgrader_config.py").write_text("c.ClearMarkScheme.enforce_metadata = False\n")
    for name in (ROD, "hw01-heat-flux"):
        shutil.copytree(ROOT / "assignments" / name, root / "assignments" / name)
    shutil.copytree(root / "assignments/hw01-heat-flux", root / "release/hw01-heat-flux")
    heatlab("release", ROD, "--publish", cwd=root)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("HEATLAB_PYODIDE", str(distribution()))
        heatlab("book", "--self-host", cwd=root)
    return Course(root)


@pytest.fixture
def sent():
    return []


@pytest.fixture
def address(course, sent):
    with served(course.root / "book/_build", sent) as origin:
        yield f"{origin}/html/"


def printed(cell):
    return cell.locator(".live-output").inner_text().strip()


def libraries(sent):
    return {re.split(r"-\d|\.", path.split("/")[-1])[0] for path, _ in sent if "/python/" in path}


def test_a_reader_edits_runs_stops_and_resets(browser, address, sent):
    with visit(browser, f"{address}01-wall.html") as tab:
        assert not [path for path, _ in sent if "/python/" in path or "ace" in path]
        length, flux, copper, last = (cell_with(tab, x) for x in ("L =", "flux", "copper", "last"))

        # The hidden cell runs first. The folded one is not needed, so SymPy is not downloaded.
        assert run(flux) == "Done."
        assert printed(flux) == "flux 48.0"
        assert "ipython" in libraries(sent)
        assert not {"numpy", "scipy", "matplotlib", "sympy"} & libraries(sent)

        # A later cell's k does not reach an earlier one, and an edit above does.
        run(copper)
        type_into(length, "L = 0.5", replace=True)
        assert "Run to update" in flux.locator(".live-state").inner_text()
        run(flux)
        assert printed(flux) == "flux 24.0"
        assert flux.locator(".live-state").inner_text() == ""

        type_into(length, "L = thickness")
        tab.keyboard.press("Shift+Enter")
        assert finish(tab) == "The cell failed."
        assert "----> 2 L = thickness" in printed(length)
        assert printed(length).endswith("NameError: name 'thickness' is not defined")
        assert run(flux) == "A cell above failed."
        flux.get_by_role("button", name="Show that cell").click()
        length.get_by_role("button", name="Restore").click()

        # Work on an exercise sees the page's names, and cannot spoil them.
        exercise = tab.locator("#ex-brick .cell")
        type_into(exercise, "k += 1\nprint('<b>', k)", replace=True)
        tab.keyboard.press("Escape")
        tab.keyboard.press("Tab")
        assert tab.locator(":focus").get_attribute("aria-label") == "Run your work on Exercise 1.1"
        run(exercise)
        assert printed(exercise) == "<b> 1001"
        run(last)
        assert printed(last) == "last 1000"

        type_into(last, "while True: print('on', k)")
        last.get_by_role("button", name="Run").click()
        last.get_by_text("The rest of the output is left out").wait_for()
        tab.get_by_role("button", name="Stop").click()
        assert finish(tab).startswith("Stopped.")

        drawing = (
            "import matplotlib.pyplot as plt\nfrom IPython.display import Markdown\n"
            "display(Markdown('| $k$ |\\n|---|\\n| 7 |'))\nplt.plot([0, L], [20, 5]);"
        )
        type_into(last, drawing, replace=True)
        sent.clear()
        assert run(last) == "Done."
        assert last.locator(".live-output img").evaluate("image => image.naturalWidth") > 300
        assert last.locator(".live-output th mjx-container").count() == 1
        assert "matplotlib" in libraries(sent)
        assert not {"pyodide", "python_stdlib", "ipython", "scipy"} & libraries(sent)

        tab.reload()
        last.locator(".ace_line", has_text="plt.plot").wait_for(state="attached")
        assert "k += 1" in exercise.inner_text()
        tab.once("dialog", lambda dialog: dialog.accept())
        tab.get_by_role("button", name="Reset page").click()
        tab.reload()
        assert last.locator("pre").all_inner_texts() == ['print("last", k)\n', "last 1000\n"]
        assert tab.faults == []


def test_a_failed_download_is_explained_and_leaves_the_page(browser, address):
    replies = {
        "Could not download pyodide.mjs from 127.0.0.1": lambda route: route.abort(),
        "status 404": lambda route: route.fulfill(status=404),
        "has the wrong hash": lambda route: route.fulfill(body="postMessage('ran')"),
    }
    with visit(browser, f"{address}01-wall.html") as tab:
        flux = cell_with(tab, "flux")
        for cause, reply in replies.items():
            tab.context.route("**/pyodide.mjs", reply)
            assert cause in run(flux)
            assert flux.locator(".cell_output").inner_text().strip() == "flux 48.0"


def test_a_page_on_disk_says_why_it_cannot_run(browser, course):
    with visit(browser, (course.root / "book/_build/html/01-wall.html").as_uri()) as tab:
        assert "heatlab book --serve" in run(cell_with(tab, "flux"))


def test_the_site_has_the_published_handout_and_nothing_else_of_the_course(course):
    site = course.root / "book/_build/html"
    assert [path.name for path in (site / "lite/files").iterdir()] == [ROD]
    assert not list(site.rglob("*.py"))
    handout = (site / f"lite/files/{ROD}/{ROD}.ipynb").read_text("utf-8")
    for secret in ("plate.h * (plate.T_s - plate.T_inf)", "autograder", "contain the radius"):
        assert secret in (course.source(ROD) / f"{ROD}.ipynb").read_text("utf-8")
        assert secret not in handout
    assert "://" not in (site / "_static/python/runtime.json").read_text()


def answer(tab, cell_id, source):
    position = tab.evaluate(
        """id => {
            const notebook = jupyterapp.shell.currentWidget.content;
            return notebook.activeCellIndex = notebook.widgets.findIndex(c => c.model.id === id);
        }""",
        cell_id,
    )
    tab.locator(f"[data-windowed-list-index='{position}'] .cm-content").click()
    tab.keyboard.press("Control+a")
    tab.keyboard.insert_text(source)


def test_a_student_goes_from_the_link_to_full_marks(browser, course, address, tmp_path):
    solved = nbformat.read(course.source(ROD) / f"{ROD}.ipynb", 4).cells
    first, *others = (
        (cell.id, re.sub(r"### (BEGIN|END) SOLUTION\n?", "", cell.source))
        for cell in solved
        if cell.id.startswith("answer-") and cell.cell_type == "code"
    )
    with visit(browser, f"{address}intro.html", viewport={"width": 1200, "height": 900}) as tab:
        tab.get_by_role("link", name=f"Open {ROD} in your browser").click()
        download = tab.get_by_role("button", name="Download my notebook")
        download.wait_for()
        assert "kept only in this browser" in tab.locator("#heatlab-banner").inner_text()
        tab.wait_for_function("document.querySelector('.jp-MarkdownOutput img')?.naturalWidth")
        answer(tab, "student-id", 'student_id = "ab123"')
        answer(tab, *first)
        tab.wait_for_function("!jupyterapp.shell.currentWidget.context.model.dirty")
        with tab.context.expect_page() as opened:
            tab.get_by_role("link", name="“A wall”, chapter 1").first.click()
        opened.value.wait_for_url("**/html/01-wall.html#insulated-wall")
        opened.value.close()

        # The instructor corrects the handout. Only that file of the site is written again.
        text = course.root / "assignments" / ROD / "notebook.md"
        text.write_text(text.read_text("utf-8").replace("90 minutes", "two hours"), "utf-8")
        heatlab("release", ROD, cwd=course.root)
        corrected = lite._for_the_browser(course.root / f"published/{ROD}/{ROD}.ipynb", course.root)
        (course.root / f"book/_build/html/lite/files/{ROD}/{ROD}.ipynb").write_bytes(corrected)
        tab.reload()
        tab.get_by_text("your answers have been moved into it").wait_for()
        tab.add_style_tag(content=STILL)
        tab.locator(".jp-MarkdownOutput", has_text="two hours").wait_for()
        listing = "name => jupyterapp.serviceManager.contents.get(name, {content: true})"
        kept = tab.evaluate(listing, ROD)["content"]
        assert sum("-before-" in file["name"] for file in kept) == 1

        for cell in others:
            answer(tab, *cell)
        tab.get_by_role("menuitem", name="Run", exact=True).click()
        tab.get_by_role("menuitem", name="Run All Cells", exact=True).click()
        tab.wait_for_function(
            """() => jupyterapp.shell.currentWidget.context.model.toJSON().cells.every(
                cell => cell.cell_type !== 'code' || cell.execution_count)""",
            polling=1000,
            timeout=300_000,
        )
        with tab.expect_download() as saved:
            download.click()
        handed_in = tmp_path / "ab123" / saved.value.suggested_filename
        saved.value.save_as(handed_in)
        # Jupyter draws a picture once before it has worked out the address.
        assert [x for x in tab.faults if not re.match(r"404.*/notebooks/files/\w+\.svg", x)] == []

    outputs = json.dumps(
        [c.get("outputs") for c in nbformat.read(handed_in, 4).cells], ensure_ascii=False
    )
    assert (outputs.count("✓"), outputs.count("✗"), outputs.count("image/png")) == (8, 0, 1)
    heatlab("collect", ROD, tmp_path, cwd=course.root)
    heatlab("grade", ROD, cwd=course.root)
    assert read_marks(course, ROD).students["ab123"].earned == 18
    result = json.loads((course.root / f".heatlab/results/{ROD}/ab123.json").read_bytes())
    assert result["result"]["notes"] == []
