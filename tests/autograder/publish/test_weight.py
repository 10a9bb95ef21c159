"""Making a page lighter changes nothing that a reader sees."""

import re

import numpy as np
from PIL import Image

from autograder.publish.weight import lighten


def test_a_large_picture_keeps_its_pixels_and_its_place(tmp_path):
    (tmp_path / "_images").mkdir()
    pixels = np.random.default_rng(1).integers(0, 256, (150, 200, 3), dtype="uint8")
    Image.fromarray(pixels).save(tmp_path / "_images/plot.png")
    page = tmp_path / "page.html"
    page.write_text('<img alt="Noise" src="_images/plot.png" /><img src="_images/lost.png" />')
    lighten(tmp_path)
    plot, lost = re.findall(r'src="(.*?)"', page.read_text())
    assert (plot, lost) == ("_images/plot.png.webp", "_images/lost.png")
    assert np.array_equal(Image.open(tmp_path / plot), pixels)
    assert 'loading="lazy" width="200" height="150" alt="Noise"' in page.read_text()


def test_only_rules_that_nothing_could_match_are_dropped(tmp_path):
    (tmp_path / "_static").mkdir()
    unused = "".join(f".unused-{i}{{top:0}}" for i in range(3000))
    kept = "p{top:1}.shown{top:2}@media print{.opened{top:3}}a:not(.absent){top:4}"
    (tmp_path / "_static/theme.css").write_text(unused + kept)
    (tmp_path / "_static/menu.js").write_text("menu.classList.add('opened')")
    (tmp_path / "page.html").write_text('<link href="_static/theme.css"><p class="shown">')
    lighten(tmp_path)
    assert (tmp_path / "_static/theme.css").read_text() == kept
