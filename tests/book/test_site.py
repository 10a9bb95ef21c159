"""The built site, in a browser and on disk."""

import json
import zipfile
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup

from tests.book.browsing import served, visit
from tests.book.pages import CHAPTERS, PAGES, RUNNABLE

pytestmark = pytest.mark.slow

PHONE = {"width": 400, "height": 800}
FIRST_VIEW = 1_500_000
DOWNLOADED = "performance.getEntries().reduce((sum, x) => sum + (x.decodedBodySize ?? 0), 0)"
UNFOLD = """() => {
    const still = '* { transition: none !important }';
    document.head.append(Object.assign(document.createElement('style'), {textContent: still}));
    document.querySelectorAll('.toggle-hidden').forEach(e => e.classList.remove('toggle-hidden'));
    document.querySelectorAll('.book-question div:first-of-type input').forEach(e => e.click());
    fitToPage(document.querySelector('article'));
}"""
UNRENDERED = r"""() => {
    const article = document.querySelector('article').cloneNode(true);
    const wrong = 'mjx-merror, mjx-mtext[style*="red"], .math:not(:has(mjx-container))';
    const found = [...article.querySelectorAll(wrong)].map(e => e.textContent);
    const notProse = 'pre, code, style, script, mjx-container, .sig';
    article.querySelectorAll(notProse).forEach(e => e.remove());
    return found.concat(article.textContent.match(/.*(\$|\\[a-zA-Z(]|\{(eval|ref|eq)\}).*/g) ?? []);
}"""
LINES_OF_FIRST_WORD = """link => {
    const text = document.createTreeWalker(link, NodeFilter.SHOW_TEXT).nextNode();
    const word = new Range();
    word.setStart(text, 0);
    word.setEnd(text, text.data.split(/\\s/)[0].length);
    return word.getClientRects().length;
}"""
# axe maps every element of a page, even those it is told to skip. MathJax's thousands of glyphs
# all have the text's colour, so each formula becomes a box of its size with one letter at its
# far end (axe minds scrolling only where it hides text). The reference repeats one pattern for
# hundreds of entries, so its first few stand for all.
THIN_OUT = """() => {
    const formulas = [...document.querySelectorAll('mjx-math')];
    const boxes = formulas.map(math => math.getBoundingClientRect());
    formulas.forEach((math, i) => {
        math.replaceChildren('x');
        math.style.textAlign = 'right';
        math.style.cssText += `; width: ${boxes[i].width}px; height: ${boxes[i].height}px`;
    });
    const repeated = 'mjx-assistive-mml > * > *, article svg g, dl.py ~ dl.py ~ dl.py';
    document.querySelectorAll(repeated).forEach(e => e.remove());
}"""


def serious_findings(tab, rules=None):
    """What axe finds. The page is of no use afterwards."""
    tab.evaluate(THIN_OUT)
    context = {"include": ["article"], "exclude": ["mjx-math", "mjx-assistive-mml"]}
    options = {"resultTypes": ["violations"], "preload": False}
    options |= {"runOnly": rules} if rules else {}
    violations = Axe().run(tab, context=context, options=options).response["violations"]
    return [
        (violation["id"], node["html"][:150], node["failureSummary"][:250])
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]


def try_sliders(tab):
    for slider in tab.locator(".book-slider").all():
        seen = []
        slider.scroll_into_view_if_needed()
        slider.locator("[data-frame]").first.wait_for(state="attached")
        for key in ("Home", "End"):
            slider.locator("input").press(key)
            shown = slider.locator("[data-frame]:not([style*=none])")
            drawing = shown.evaluate_all("parts => parts.map(part => part.innerHTML).join()")
            seen.append((slider.locator("output").inner_text(), drawing))
        assert all(first and first != last for first, last in zip(*seen, strict=True))


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_page_reads_well_on_a_phone_with_nothing_from_outside(browser, address, page):
    with visit(browser, f"{address}{page.name}.html", viewport=PHONE) as tab:
        if page in CHAPTERS:
            assert FIRST_VIEW / 2 < tab.evaluate(DOWNLOADED) < FIRST_VIEW
            shown = len(page.cells) - page.text.count("remove-input")
            buttons = tab.locator(".cell_input button[aria-label^='Run']")
            assert buttons.count() == shown + page.text.count("```{exercise")
        tab.evaluate(UNFOLD)
        try_sliders(tab)
        assert tab.evaluate(UNRENDERED) == []
        assert tab.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert serious_findings(tab) == []
        assert tab.faults == []


@pytest.mark.parametrize("name", ["07-varying-conductivity", "14-numerical-methods"])
def test_the_heaviest_chapters_are_light_on_a_desktop_too(browser, site, name):
    sent, desktop = [], {"width": 1400, "height": 900}
    with served(site, sent) as at, visit(browser, f"{at}/{name}.html", viewport=desktop) as tab:
        assert tab.locator("article mjx-container").count()
        assert sum(size for _, size in sent) < FIRST_VIEW


def test_wide_math_that_no_key_reaches_would_be_found(browser, address):
    with visit(browser, f"{address}06-heat-generation.html", viewport=PHONE) as tab:
        tab.evaluate("() => { fitToPage = () => {} }")
        formulas = tab.locator("div.math, div.math mjx-container")
        formulas.evaluate_all("all => all.forEach(e => e.removeAttribute('tabindex'))")
        assert "scrollable-region-focusable" in {rule for rule, *_ in serious_findings(tab)}


@pytest.mark.parametrize("name", ["06-heat-generation", "appendix-properties"])
def test_dark_theme_has_contrast(browser, address, name):
    with visit(browser, f"{address}{name}.html", color_scheme="dark") as tab:
        assert tab.evaluate("document.documentElement.dataset.theme") == "dark"
        tab.evaluate(UNFOLD)
        assert serious_findings(tab, ["color-contrast", "link-in-text-block"]) == []


def test_a_desktop_has_one_search_box(browser, address):
    with visit(browser, f"{address}intro.html", viewport={"width": 1400, "height": 900}) as tab:
        assert tab.locator(".search-button-field:visible").count() == 1


def test_a_phone_opens_the_contents_and_keeps_words_whole_in_a_table(browser, address):
    with visit(browser, f"{address}appendix-bessel.html", viewport=PHONE) as tab:
        assert tab.locator("article td a").first.evaluate(LINES_OF_FIRST_WORD) == 1
        tab.locator(".bd-header-article .primary-toggle").click()
        tab.locator(".bd-docs-nav a[href='08-fins.html']").click(timeout=10_000)
        tab.wait_for_url("**/08-fins.html")


def test_a_question_answers_the_choice_that_is_made(browser, address):
    with visit(browser, f"{address}06-heat-generation.html") as tab:
        question = tab.locator(".book-question").first
        feedback = question.locator("p:visible")
        assert feedback.count() == 0
        question.get_by_label("It rises").check()
        assert feedback.inner_text().startswith("Not so. In a steady state")
        question.get_by_label("It stays the same").check()
        assert feedback.inner_text().startswith("Right.")


def test_search_finds_a_chapter(browser, address):
    with visit(browser, f"{address}search.html?q=cladding") as tab:
        tab.locator("#search-results a[href*='06-heat-generation']").first.wait_for()
        assert tab.faults == []


@pytest.fixture(scope="module")
def documents(site):
    return {
        path.name: BeautifulSoup(path.read_bytes(), "html.parser") for path in site.glob("*.html")
    }


def test_every_link_within_the_site_leads_somewhere(site, documents):
    anchors = {name: {tag["id"] for tag in html.select("[id]")} for name, html in documents.items()}
    broken = set()
    for name, html in documents.items():
        for link in html.select("a[href]"):
            url = urlsplit(link["href"])
            target = unquote(url.path) or name
            if not url.scheme and not (
                (site / target).is_file()
                and (not url.fragment or unquote(url.fragment) in anchors.get(target, ()))
            ):
                broken.add((name, link["href"]))
    assert broken == set()


@pytest.mark.parametrize("page", CHAPTERS, ids=str)
def test_chapter_shows_what_its_source_promises(site, documents, page):
    html = documents[f"{page.name}.html"]
    assert html.select_one("article h1").text.startswith(f"{int(page.number)}. ")
    assert len(html.select("article figure img")) >= 5
    assert all(len(image["alt"].split()) >= 6 for image in html.select("article img"))
    assert html.select(".book-slider")
    assert len(html.select(".book-question")) >= 3
    assert len(html.select(".solution.dropdown:has(.cell)")) >= 4
    assert (site / f"{page.name}.html").stat().st_size < 1_500_000


@pytest.mark.parametrize("page", RUNNABLE, ids=str)
def test_page_offers_its_notebook_with_no_myst_left(site, documents, page):
    link = documents[f"{page.name}.html"].select_one(".btn-download-notebook-button")
    cells = json.loads((site / link["href"]).read_bytes())["cells"]
    text = "".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    for mark in ("{eval}", "{ref}", "{eq}", "```{", ":label:", ")=\n", "$$ (", "num("):
        assert mark not in text


def test_appendices_are_numbered_by_letter(documents):
    bessel, sheet = documents["appendix-bessel.html"], documents["appendix-formulas.html"]
    assert bessel.select_one(".caption-number").text.strip() == "Fig. A.1"
    assert [number.text[:5] for number in sheet.select(".eqno")[:2]] == ["(C.1)", "(C.2)"]


def test_a_number_stays_with_its_unit(documents):
    assert "The axis is at 1001\u00a0°C" in documents["06-heat-generation.html"].text


def test_site_offers_the_solver_and_no_key(site, documents):
    link = documents["getting-started.html"].select_one("article a[href$='.whl']")
    packages = {name.split("/")[0] for name in zipfile.ZipFile(site / link["href"]).namelist()}
    assert {name for name in packages if not name.endswith(".dist-info")} == {"heatlab"}
    assert not list(site.rglob("*.py"))


def test_reference_covers_the_public_names(documents):
    import heatlab

    listed = {tag["id"] for tag in documents["api.html"].select("[id]")}
    for name in heatlab.__all__:
        if callable(getattr(heatlab, name)):
            assert f"heatlab.{name}" in listed
    assert "heatlab.circuits.critical_radius" in listed
