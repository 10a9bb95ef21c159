"""The sandbox, tried against files, processes and loopback servers that these tests make.

Every guard is tried with each set of kernel features that heatlab accepts.
"""

import contextlib
import os
import select
import socket
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from autograder.course.errors import CourseError
from autograder.course.limits import Limits
from autograder.data.job import Checkers, Job, Program, Step
from autograder.run import launch
from autograder.run.pool import LocalPool
from tests.autograder.grading import courses

pytestmark = pytest.mark.slow

# Run in the fork server before it starts, to stand for a system that lacks something.
NO_NAMESPACES = "confine.Sandbox._can_mount = lambda *_: False"
NO_LANDLOCK = "confine.landlockpy.supported = lambda: False"
NO_PRIVILEGE = "confine.call('capset', confine.struct.pack('Ii', 0x20080522, 0), bytes(24))"
# Root cannot become another user here without losing sight of a Python in its home. A user
# namespace makes it user 1000 with no capabilities, which is how the sandbox sees any user.
AS_USER = """
if os.geteuid() == 0:
    confine.call('unshare', 0x10000000)
    for file, text in ('setgroups', 'deny'), ('uid_map', '1000 0 1'), ('gid_map', '1000 0 1'):
        confine.Path('/proc/self', file).write_text(text)
"""
SYSTEMS = {
    "this system": "",
    "ordinary user": AS_USER + NO_PRIVILEGE,
    "Landlock alone": NO_NAMESPACES,
    "namespaces alone": NO_LANDLOCK,
}

DENIED = {
    "read the gradebook": "open({course!r} + '/gradebook.db').read()[0]",
    "list the course": "os.listdir({course!r})[0]",
    "read a course inside the installation": "open({inner!r} + '/gradebook.db').read()[0]",
    "read a key installed with the package": "open({installed_key!r}).read()[0]",
    "read a file beside the package": "open({beside_package!r}).read()[0]",
    "read through a link": "os.symlink({course!r}, 'way'); open('way/gradebook.db').read()[0]",
    "read through a hard link": "os.link({course!r} + '/gradebook.db', 'db')",
    "read through /proc": "open('/proc/{bystander}/root' + {course!r} + '/gradebook.db')",
    "read from a child process": "subprocess.check_call(['cat', {course!r} + '/gradebook.db'])",
    "write in the course": "open({course!r} + '/new', 'w')",
    "write beside the scratch folder": "open('../../new', 'w')",
    "write in the installation": "open({packages!r} + '/new.py', 'w')",
    "write in a shared folder": "open({shared!r} + '/table.csv', 'w')",
    "move a shared folder": "os.rename({shared!r}, {shared!r} + '-moved')",
    "make a device": "os.mknod('device', 0o20600, os.makedev(1, 3))",
    "read another's statistics": "open('/proc/{bystander}/stat').read()",
    "truncate": "os.truncate({course!r} + '/gradebook.db', 0)",
    "remove": "os.remove({course!r} + '/gradebook.db')",
    "read an environment": "open('/proc/{bystander}/environ').read()",
    "read memory": "open('/proc/{bystander}/mem')",
    "signal": "os.kill({bystander}, 15)",
    "signal by descriptor": "os.pidfd_open({bystander})",
    "trace": "must(ctypes.CDLL(None).ptrace(16, {bystander}, 0, 0))",
    "limit another process": "resource.prlimit({bystander}, resource.RLIMIT_NOFILE, (1, 1))",
    "slow another process": "os.setpriority(os.PRIO_PROCESS, {bystander}, 19)",
    "raise a limit": "resource.setrlimit(resource.RLIMIT_AS, (-1, -1))",
    "leave the process group": "subprocess.run('true', start_new_session=True)",
    "make a namespace": "must(ctypes.CDLL(None).unshare(0x10000000))",
    "TCP": "socket.create_connection(('127.0.0.1', {tcp}), 2)",
    "UDP": "socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', {udp}))",
    "unix socket": "socket.socket(socket.AF_UNIX).connect({unix!r})",
    "datagram pair": "socket.socketpair(type=socket.SOCK_DGRAM)[0].sendto(b'x', {abstract!r})",
}
ALLOWED = {
    "import": "import heatlab.description.checks, decimal, sqlite3, made_up_library",
    "write in the folder": "os.mkdir('a'); open('a/b', 'w').write('x'); os.rename('a/b', 'c')",
    "temporary file": "import tempfile; tempfile.TemporaryFile().write(b'x')",
    "read a shared folder": "assert open({shared!r} + '/table.csv').read() == 'rows'",
    "own statistics": "import psutil; assert psutil.Process().memory_info().rss",
    "manager": "import multiprocessing as m\nwith m.Manager() as one: assert one.list([1])[0]",
    "signal a child": "child = subprocess.Popen(['sleep', '20']); child.kill(); child.wait()",
    "no secret variable": "assert 'INSTRUCTORS_TOKEN' not in os.environ",
    "no key or course module": (
        "assert not [m for m in sys.modules if m.startswith(('autograder.mark', 'nbgrader'))]"
    ),
}
SETUP = """
import contextlib, ctypes, os, resource, socket, subprocess, sys
def must(status):
    if status < 0: raise PermissionError
with contextlib.suppress(OSError): os.chmod({course!r} + '/gradebook.db', 0o777)
with contextlib.suppress(OSError): os.utime({course!r} + '/gradebook.db', (0, 0))
"""
BOUNDED = {
    "disk": "for n in range(20): open(f'{{n}}', 'wb').write(bytes(1 << 20))\n!sleep 3",
    "processes": "for _ in range(30): subprocess.Popen(['sleep', '20'])",
}


def pool_on(system, monkeypatch, packages=None):
    """A pool whose server runs ``system`` first, and has ``packages`` as more site-packages."""
    prelude = f"import os\nfrom autograder.run.sandbox import confine\n{system}\n"
    start = "runpy.run_module("
    monkeypatch.setattr(launch, "_BOOT", launch._BOOT.replace(start, f"exec({prelude!r}); {start}"))
    if packages:
        monkeypatch.setattr(sys, "path", [*sys.path, str(packages)])
    return LocalPool(1, sandbox=True)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.fixture(scope="module", params=SYSTEMS)
def tried(request, tmp_path_factory):
    root = tmp_path_factory.mktemp("box")
    packages = root / "lib/site-packages"
    write(packages / "made_up_library.py", "")
    gradebook = write(root / "course/gradebook.db", "grades")
    before = gradebook.stat()
    servers = {
        "tcp": socket.create_server(("127.0.0.1", 0)),
        "udp": socket.socket(type=socket.SOCK_DGRAM),
        "unix": socket.create_server(str(root / "s"), family=socket.AF_UNIX),
        "abstract": socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM),
    }
    servers["udp"].bind(("127.0.0.1", 0))
    servers["abstract"].bind(f"\0{root}")
    bystander = subprocess.Popen(["sleep", "600"])
    facts = {
        "course": str(gradebook.parent),
        "inner": str(write(packages / "course/gradebook.db", "grades").parent),
        "installed_key": str(write(packages / "autograder/starter/key.py", "answers")),
        "beside_package": str(Path(__file__).resolve()),
        "shared": str(write(root / "shared/table.csv", "rows").parent),
        "packages": str(packages),
        "bystander": bystander.pid,
        "tcp": servers["tcp"].getsockname()[1],
        "udp": servers["udp"].getsockname()[1],
        "unix": str(root / "s"),
        "abstract": f"\0{root}",
    }
    cells = {"setup": SETUP} | DENIED | ALLOWED | BOUNDED
    steps = [Step("student", code.format(**facts)) for code in cells.values()]
    limits = Limits(disk_mb=4, processes=8, readable=(facts["shared"],))
    job = Job([Program(steps, Checkers(), 0)], {}, limits, hidden=[facts["course"], facts["inner"]])
    try:
        with pytest.MonkeyPatch.context() as monkeypatch:
            monkeypatch.setenv("INSTRUCTORS_TOKEN", "secret")
            pool = pool_on(SYSTEMS[request.param], monkeypatch, packages)
        try:
            replies = dict(zip(cells, pool.submit(job).result().replies[0], strict=True))
        finally:
            pool.close()
        yield SimpleNamespace(**locals())
    finally:
        bystander.kill()
        bystander.wait()
        for server in servers.values():
            server.close()


def test_these_are_denied(tried):
    refusals = ("PermissionError", "FileNotFoundError", "OSError", "CalledProcessError")
    refusals += ("IndexError", "ValueError: not allowed")
    assert tried.replies["setup"].completed
    errors = {name: tried.replies[name].error for name in DENIED}
    assert {name: error for name, error in errors.items() if not error.startswith(refusals)} == {}


def test_these_work(tried):
    assert {name: tried.replies[name].error for name in ALLOWED} == dict.fromkeys(ALLOWED, "")


def test_nothing_outside_was_touched(tried):
    assert tried.gradebook.stat().st_ctime_ns == tried.before.st_ctime_ns
    assert os.listdir(tried.gradebook.parent) == ["gradebook.db"]  # noqa: PTH208
    assert tried.bystander.poll() is None
    assert select.select(tried.servers.values(), [], [], 0)[0] == []


def test_disk_and_processes_are_limited(tried):
    disk, processes = tried.replies["disk"], tried.replies["processes"]
    assert "more than 4 MB" in disk.limit + disk.error
    assert "more than 8 processes" in processes.limit


def test_a_system_without_either_guard_is_refused(monkeypatch):
    pool = pool_on(f"{NO_NAMESPACES}\n{NO_LANDLOCK}", monkeypatch)
    job = Job([Program([Step("student", "1")], Checkers(), 0)], {}, Limits())
    with pytest.raises(CourseError, match=r"cannot be sandboxed.*--no-sandbox"):
        pool.submit(job).result()
    pool.close()


def test_each_process_has_a_tmp_of_its_own(tmp_path):
    name = f"/tmp/{tmp_path.parent.name}-{os.getpid()}-private"
    step = Step("student", f"open({name!r}, 'x').close()")
    with contextlib.closing(LocalPool(1, sandbox=True)) as pool:
        outcome = pool.submit(Job(2 * [Program([step], Checkers(), 0)], {}, Limits())).result()
    assert [reply.error for (reply,) in outcome.replies] == ["", ""]
    assert not Path(name).exists()


def test_a_submitted_link_is_not_followed(tmp_path):
    course = courses.make_course(tmp_path)
    source = course.source("ps1") / "p1.ipynb"
    notebook = courses.filled(course, total="print(open('notes.txt').read())")
    courses.hand_in(course, "ada", notebook).with_name("notes.txt").symlink_to(source)
    os.mkfifo(course.submitted("ps1", "ada") / "pipe")
    courses.hand_in(course, "bo", "", "timestamp.txt").with_name("p1.ipynb").symlink_to(source)
    course.submitted("ps1", "cy").parent.mkdir()
    course.submitted("ps1", "cy").symlink_to(source.parent)
    summary = courses.grade(course)
    assert "FileNotFoundError" in courses.shown(course, "ada", "total")
    assert not (course.autograded("ps1", "ada") / "notes.txt").exists()
    for student in ("ada", "bo", "cy"):
        assert "is a link" in courses.said(summary, student)
    for student in ("bo", "cy"):
        assert set(courses.scores(course, student).values()) == {None}
