import re

import pytest

from autograder.display.prose import prose


def test_markdown_and_equations_are_drawn_and_prices_are_not():
    page = prose("It is **hot**: $r_0^2 < 1$, for $5 or $6.")
    assert "<strong>hot</strong>" in page
    assert "<msubsup><mi>r</mi><mn>0</mn><mn>2</mn></msubsup>" in page
    assert "for $5 or $6." in page


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script> <a href=x>y</a>",
        "[a](javascript:alert(1)) ![b](https://example.org/x.png) <https://example.org>",
        r"$\text{</math><img src=x onerror=alert(1)>}$",
        r"$\href{javascript:alert(1)}{x} \style{position:fixed}{y}$",
        r"$\frac{<img src=x>$ and $^^$",
        '```"><script>\nx\n```',
    ],
)
def test_nothing_typed_becomes_live(text):
    tags = " ".join(re.findall("<[^>]*>", re.sub('class="[^"]*"', "", prose(text))))
    assert tags
    assert not re.search(r"script|<img|<a |href|src|onerror|style=", tags)


@pytest.mark.parametrize(
    "text",
    [
        "So\n\\begin{align}\na &= b \\\\ &= c\n\\end{align}",
        r"$$\begin{aligned} a &= b \\ &= c \end{aligned}$$",
        r"\begin{eqnarray} a &=& b \\ &=& c \end{eqnarray}",
        r"$$a = b \\ = c$$",
    ],
)
def test_an_equation_of_two_lines_has_two_rows(text):
    page = prose(text).partition("<annotation")[0]  # the LaTeX as typed, which is not drawn
    assert page.count("<mtr>") == 2
    assert "&amp;" not in page
    assert "begin" not in page


def test_a_term_that_is_struck_out_stays_so():
    assert 'notation="updiagonalstrike"' in prose(r"$\cancel{k} x$")


def test_the_usual_spaces_are_kept_and_no_longer_one():
    assert re.findall('width="(.*?)"', prose(r"$a \qquad b \hspace{99em} c$")) == ["2em"]
