import pytest

from tests.promises.stored_course import RELEASES, unpack

assert RELEASES, "With no release's folder, every test here would be skipped."


@pytest.fixture(scope="module", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder of one release's snapshot."""
    return request.param


@pytest.fixture
def course(release, tmp_path):
    """The course as that release left it."""
    return unpack(release / "course", tmp_path / "made-up")
