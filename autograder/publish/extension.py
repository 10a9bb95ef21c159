"""The Sphinx extension by which `heatlab book` adds all that lets a reader run the book."""

import re
from collections import defaultdict, deque
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.ext.eval import EvalRoleAny
from sphinx.application import Sphinx

from autograder.course import published
from autograder.course.settings import BookSettings, book_settings
from autograder.course.wheels import EARLIER_VERSIONS, WHEEL_NAME, build_wheel
from autograder.publish.live import executed_notebook, has_cells
from autograder.publish.notebooks import Role, setup_code, standalone

_WHEEL_PLACE = "The link to the solver is put here when the book is built."


class RecordedEval(EvalRoleAny):
    """``{eval}``, keeping each value for the notebook that readers download."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        found, messages = super().run()
        text = "".join(node.astext() for node in found)
        self.document.attributes.setdefault("quoted", []).append((self.text, text))
        return found, messages


def _settings(app: Sphinx) -> BookSettings:
    return book_settings(Path(app.srcdir).parent)


def share_out_pages(app: Sphinx, env: Any, pages: list[str]) -> None:
    """Sphinx gives each worker a run of pages. Mix them, or the first gets all the chapters."""
    if numbering := app.extensions.get("sphinx_multitoc_numbering"):
        # It does not say so itself, but it acts only after all pages have been read.
        numbering.parallel_read_safe = numbering.parallel_write_safe = True
    pages[:] = [page for start in range(4) for page in pages[start::4]]


def link_wheel(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put the solver's download link where a page asks for it."""
    for comment in list(doctree.findall(nodes.comment)):
        if comment.astext().strip() != _WHEEL_PLACE:
            continue
        url = _settings(app).url
        address = f"{url.rstrip('/')}/{WHEEL_NAME}" if url else WHEEL_NAME
        name: nodes.Node = nodes.Text(f"{WHEEL_NAME} from the book's web site")
        if app.builder.format == "html":
            name = nodes.reference("", WHEEL_NAME, refuri="../" * page.count("/") + WHEEL_NAME)
        sentence = nodes.paragraph("", "Download ", name, nodes.Text(", and install it:"))
        command = f"python -m pip install {address}"
        comment.replace_self([sentence, nodes.literal_block(command, command, language="text")])


def link_assignments(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Link each published assignment from its section of the page of assignments, or at its end."""
    home = "assignments" if "assignments" in app.env.found_docs else app.config.root_doc
    if page != home or app.builder.format != "html":
        return
    root, sections = Path(app.srcdir).parent, list(doctree.findall(nodes.section))
    for name in published.published_names(root):
        own = (section for section in sections if nodes.make_id(name) in section["ids"])
        section = next(own, sections[0] if sections else doctree)
        for file, address in published.links(root, name).items():
            text = f"Open {file.removesuffix('.ipynb')} in your browser"
            link = nodes.reference("", text, refuri="../" * page.count("/") + address)
            where = ". Your work is kept only in that browser, so download it to hand it in."
            section += nodes.paragraph("", "", link, nodes.Text(where))


def offer_notebook(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Have the theme list the notebook among a page's downloads."""
    if has_cells(app, page):
        context["ipynb_source"] = f"{page}.ipynb"


def add_launchers(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """Add Colab and Binder buttons, which open the notebook from the site's repository."""
    settings = _settings(app)
    if not (settings.repository and has_cells(app, page)):
        return
    name = settings.repository.removeprefix("https://github.com/").rstrip("/").removesuffix(".git")
    notebook = f"_sources/{page}.ipynb"
    branch = settings.branch
    places = {
        "Colab": f"https://colab.research.google.com/github/{name}/blob/{branch}/{notebook}",
        "Binder": f"https://mybinder.org/v2/gh/{name}/{branch}?urlpath=lab/tree/{notebook}",
    }
    buttons = [
        {
            "type": "link",
            "text": host,
            "tooltip": f"Open in {host}",
            "url": url,
            "icon": "fas fa-play",
        }
        for host, url in places.items()
    ]
    group = {"type": "group", "tooltip": "Open as a notebook", "icon": "fas fa-rocket"}
    context["header_buttons"].insert(0, {**group, "buttons": buttons, "label": "launch-buttons"})


def _roles(app: Sphinx, page: str, url: str) -> Role:
    """Plain Markdown for the roles of ``page``, with the values and numbers that the site shows."""
    quoted: dict[str, deque[str]] = defaultdict(deque)
    for expression, text in app.env.get_doctree(page).get("quoted", ()):
        quoted[expression].append(text)
    labels = app.env.domaindata["std"]["labels"]
    equations = app.env.domaindata["math"]["objects"]

    def role(name: str, content: str) -> str:
        if name == "eval" and quoted[content]:
            return quoted[content].popleft()
        if name in ("eq", "number") and content in equations:
            home, count = equations[content]
            numbers = app.env.toc_fignumbers.get(home, {}).get("displaymath", {})
            number = ".".join(map(str, numbers.get(nodes.make_id(f"equation-{content}"), [count])))
            return f"({number})" if name == "eq" else number
        explicit = re.fullmatch(r"(.*?)\s*<(.+)>", content, re.DOTALL)
        text, label = explicit.groups() if explicit else ("", content)
        if name == "ref" and label in labels:
            home, anchor, title = labels[label]
            text = text or title
            return f"[{text}]({url.rstrip('/')}/{home}.html#{anchor})" if url else f"*{text}*"
        return text or content

    return role


def finish_site(app: Sphinx, error: Exception | None) -> None:
    """Add the solver and the notebooks."""
    if error or app.builder.name != "html":
        return
    site, settings = Path(app.outdir), _settings(app)
    build_wheel(site)
    for version in EARLIER_VERSIONS:
        build_wheel(site, version)
    # Binder installs what a repository's requirements.txt lists.
    (site / "requirements.txt").write_text(f"./{WHEEL_NAME}\n", "utf-8")
    # Without this, GitHub Pages leaves out the folders whose names start with an underscore.
    (site / ".nojekyll").touch()
    setup = setup_code(Path(app.srcdir), WHEEL_NAME, settings.url)
    for page in app.env.found_docs:
        if has_cells(app, page):
            text = standalone(executed_notebook(app, page), setup, _roles(app, page, settings.url))
            (site / "_sources" / f"{page}.ipynb").write_text(text, "utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.setup_extension("autograder.publish.live")
    app.add_js_file("live/deferred.js", loading_method="defer")
    app.add_role("eval", RecordedEval(), override=True)
    app.connect("env-before-read-docs", share_out_pages, priority=900)
    app.connect("doctree-resolved", link_wheel)
    app.connect("doctree-resolved", link_assignments)
    app.connect("html-page-context", offer_notebook, priority=400)
    app.connect("html-page-context", add_launchers, priority=600)
    app.connect("build-finished", finish_site)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
