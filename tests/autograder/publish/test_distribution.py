"""The pinned files of Pyodide, and how `heatlab book --self-host` comes by them."""

import hashlib
import json

import pytest

from autograder.course.errors import CourseError
from autograder.publish.pyodide import PINNED, fetch_distribution, pinned_files
from tests.book.browsing import served
from tests.book.distribution import distribution


@pytest.mark.slow
def test_the_pins_are_those_of_the_makers_lock():
    lock = json.loads((distribution() / "pyodide-lock.json").read_bytes())
    assert PINNED["info"].items() <= lock["info"].items()
    assert f"/v{PINNED['version']}/" in PINNED["url"]
    for name, pin in PINNED["packages"].items():
        entry = lock["packages"][name]
        assert (pin["file"], pin["sha256"]) == (entry["file_name"], entry["sha256"])
        assert set(pin["depends"]) <= PINNED["packages"].keys()
    for name, pin in pinned_files().items():
        data = (distribution() / name).read_bytes()
        assert (pin["size"], pin["sha256"]) == (len(data), hashlib.sha256(data).hexdigest())


@pytest.fixture
def host(tmp_path, monkeypatch):
    """A distribution of two small files on loopback, and the list of what it has sent."""
    folder, sent = tmp_path / "host", []
    folder.mkdir()
    for name in ("core.wasm", "numpy.whl"):
        (folder / name).write_text("abc")
    pin = {"size": 3, "sha256": hashlib.sha256(b"abc").hexdigest()}
    monkeypatch.setitem(PINNED, "core", {"core.wasm": pin})
    monkeypatch.setitem(PINNED, "packages", {"numpy": {"file": "numpy.whl", **pin}})
    monkeypatch.delenv("HEATLAB_PYODIDE", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with served(folder, sent) as origin:
        monkeypatch.setitem(PINNED, "url", f"{origin}/")
        yield folder, sent


def test_only_what_is_missing_or_damaged_is_downloaded(host, tmp_path):
    cache = fetch_distribution(tmp_path / "cache")
    (cache / "numpy.whl").write_text("ab")
    fetch_distribution(cache)
    assert [path for path, _ in host[1]] == ["/core.wasm", "/numpy.whl", "/numpy.whl"]
    assert (cache / "numpy.whl").read_text() == "abc"


@pytest.mark.parametrize(
    ("content", "cause"), [("abd", "pinned hash"), ("abcd", "pinned hash"), (None, "not found")]
)
def test_a_bad_download_is_refused_and_not_kept(host, tmp_path, content, cause):
    (host[0] / "numpy.whl").unlink()
    if content:
        (host[0] / "numpy.whl").write_text(content)
    with pytest.raises(CourseError, match=f"numpy.whl.*{cause}.*HEATLAB_PYODIDE"):
        fetch_distribution(tmp_path / "cache")
    assert not (tmp_path / "cache/numpy.whl").exists()


def test_a_local_copy_is_checked_and_nothing_is_downloaded(host, tmp_path, monkeypatch):
    folder, sent = host
    monkeypatch.setenv("HEATLAB_PYODIDE", str(folder))
    assert fetch_distribution(tmp_path / "cache") == folder
    (folder / "numpy.whl").write_text("abd")
    with pytest.raises(CourseError, match=r"numpy\.whl there has another hash"):
        fetch_distribution(tmp_path / "cache")
    (folder / "core.wasm").unlink()
    with pytest.raises(CourseError, match=r"there is no core\.wasm"):
        fetch_distribution(tmp_path / "cache")
    assert sent == []
