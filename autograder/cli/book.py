"""`heatlab book`: build the course's book."""

from typing import Annotated

import typer

from autograder.cli.console import output
from autograder.course.errors import CourseError


def book(
    serve: Annotated[
        bool, typer.Option("--serve", help="Then serve it on this machine, with cells that run.")
    ] = False,
    pdf: Annotated[bool, typer.Option("--pdf", help="Make a PDF as well.")] = False,
    page: Annotated[
        str | None, typer.Option(help="Build only the page whose file name starts so, such as 06.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="The port for --serve; 8000 if it is free.")
    ] = None,
    self_host: Annotated[
        bool,
        typer.Option(
            "--self-host",
            help="Put Python for the browser in the site, which then calls no other host. "
            "HEATLAB_PYODIDE may name a local copy of Pyodide to take it from.",
        ),
    ] = False,
) -> None:
    """Build the book's web site. Only the chapters that changed are run again."""
    from autograder.publish.pdf import build_pdf, require_tex
    from autograder.publish.preview import one_page_course
    from autograder.publish.site import build_site, find_root

    if port is not None and not serve:
        raise CourseError("--port is for --serve. Give both, or neither.")
    root, first = find_root(), "index"
    if pdf:
        require_tex()
    if page is not None:
        root, first = one_page_course(root, page)
    with output.status("Building the book. The first time takes a few minutes."):
        site = build_site(root, self_host=self_host)
    output.print(f"The site is at {site / first}.html", soft_wrap=True)
    if pdf:
        with output.status("Setting the PDF."):
            output.print(f"The PDF is at {build_pdf(root)}", soft_wrap=True)
    if serve:
        from autograder.publish import server

        message = "Open {} and press Run under a cell. Ctrl+C stops the server."
        server.serve(site, port, lambda url: output.print(message.format(url), soft_wrap=True))
