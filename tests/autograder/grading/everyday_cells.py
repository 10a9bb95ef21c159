"""Short cells of the things that teaching notebooks do, for comparing heatlab with nbgrader.

Each topic becomes one notebook, whose cells run in order. A line ``--- test`` starts a test worth
two points, ``--- answer`` a student's cell and ``--- given`` a locked cell.
"""

LANGUAGE = r'''
--- answer
x = 6 * 7
--- test
assert x == 42
--- test
assert x == 41, "x is not 41"
--- answer
x
--- answer
_ + 1
--- test
assert (_, __) == (43, 42)
--- test
assert _i == "assert (_, __) == (43, 42)"
--- answer
squares = [n * n for n in range(4)]
--- test
assert "for" in _i and "for" in In[-2]
--- test
print(len(In), get_ipython().execution_count, sorted(Out))
--- test
1.5
--- answer
print(_, Out[max(Out)], _ii)
--- test
print(_ih[1], _i1, _oh[4], _4)
--- answer
x;
--- test
x;
--- test
x  # a comment;
None
--- test
"all is well"
--- test
[1]
--- test
True
--- test
0
--- test
1 / 2
--- test
import decimal
decimal.Decimal("2") == 2
--- test
for n in range(3):
    n
--- test
if x:
    1
--- test
# nothing but a comment
--- answer
raise NotImplementedError()
--- answer
def broken(:
    pass
--- test
def broken(:
    pass
--- answer
  indented = 1
  print(indented)
--- test
  assert indented == 1
--- answer
>>> pasted = 2
>>> pasted
--- answer
if True:
print(1)
--- answer
print("before")
1 / 0
print("after")
--- test
undefined_name
--- test
raise SystemExit  # varies
--- answer
import sys
sys.exit(3)  # varies
--- test
raise KeyboardInterrupt
--- answer
try:
    {}["k"]
except KeyError as error:
    raise ValueError("no k") from error
--- answer
class Mine(Exception):
    pass
raise Mine("mine")
--- answer
print(sys.last_type.__name__)
--- answer
def forever(n):
    return forever(n + 1)
try:
    forever(0)
except RecursionError:
    print("deep")
--- answer
θ = 20
print(f"{θ} °C", "é" * 3, sep=" | ", end="!\n")
--- answer
print(__name__, __doc__, sys.modules["__main__"].__dict__ is globals())
--- answer
__file__
--- answer
{"b": 1, "a": {3, 1, 2}}, list(range(40))
--- answer
int, len, type(None)
--- given
from __future__ import annotations
--- test
def annotated(a: NotYetDefined) -> Neither: ...
print(annotated.__annotations__)
--- answer
def also(a: Unknown): ...
--- answer
import dataclasses
@dataclasses.dataclass
class Wall:
    k: float = 1.0
Wall()
--- test
import pickle
assert pickle.loads(pickle.dumps(Wall(2))) == Wall(2)
--- answer
def double(n):
    """Twice n.

    >>> double(2)
    4
    """
    return 2 * n
--- test
import inspect
print(inspect.getsource(double))
--- test
def helper():
    return 1
print(inspect.getsource(helper))
--- test
import doctest
assert doctest.testmod().failed == 0
--- test
print(double.__module__, double.__doc__.split()[0])
--- answer
help(double)
--- answer
double?
--- answer
match x:
    case 42:
        print("matched")
--- test
assert (y := x + 1) == 43
--- answer
print(y)
--- test
del y
--- answer
"y" in dir()
--- test
assert __debug__
--- test
assert eval("x") == 42 and "x" in globals() and locals() is globals()
--- test
exec("z = 5")
assert z == 5
--- answer
def total(values):
    return sum(values)
--- test
import builtins
from unittest import mock
with mock.patch("builtins.sum", side_effect=AssertionError("no sum")):
    total([1])
--- test
kept = sum
del builtins.sum
try:
    total([1])
except NameError:
    print("uses sum")
finally:
    builtins.sum = kept
--- answer
def greet():
    print("Hello", input("Name? "))
--- test
with mock.patch("builtins.input", return_value="Ada"):
    greet()
--- test
import contextlib, io
with contextlib.redirect_stdout(io.StringIO()) as said:
    print("quiet")
assert said.getvalue() == "quiet\n"
--- test
with mock.patch("sys.stdout", new_callable=io.StringIO) as said:
    print(1)
assert said.getvalue() == "1\n"
--- test
with mock.patch("__main__.double") as fake:
    double(1)
fake.assert_called_once()
--- answer
print(sys.stdout.encoding, sys.stdout.isatty(), sys.stdout.name, sys.stdout.write("a"))
--- answer
sys.stdout.writelines(["a\n", "b\n"])
sys.stdout.flush()
--- answer
sys.stdout.write(b"bytes")
--- answer
import random
random.seed(1)
random.random()
--- test
import os
assert os.environ["NBGRADER_EXECUTION"] == "autograde"
--- answer
import asyncio
async def later(n):
    await asyncio.sleep(0)
    return n
await later(1)
--- test
assert await later(2) == 2
--- test
await later(1)
--- answer
task = asyncio.ensure_future(later(3))
--- test
assert await task == 3
--- answer
asyncio.get_running_loop() is asyncio.get_event_loop()
--- answer
coroutine = later(4)
try:
    asyncio.run(coroutine)
finally:
    coroutine.close()
--- answer
await asyncio.gather(later(1), later(2))
--- given
from IPython.core.interactiveshell import InteractiveShell
InteractiveShell.ast_node_interactivity = "all"
--- answer
1
2
--- test
0.5
2
'''

STDERR = r"""
--- given
import logging, subprocess, sys, threading, traceback, unittest, warnings
def complain(message):
    print(message, file=sys.stderr)
def expect(value, wanted):
    if value != wanted:
        complain(f"{value} is not {wanted}")
--- answer
def half(n):
    return n // 2
--- test
expect(half(4), 2)
--- test
expect(half(3), 1.5)
--- test
sys.stderr.write("wrong\n");
--- test
print(file=sys.stderr)
--- test
print(end="", file=sys.stderr)
--- test
try:
    assert half(3) == 1.5
except AssertionError:
    traceback.print_exception(AssertionError("half"))
--- test
try:
    assert half(3) == 1.5
except AssertionError:
    traceback.print_exc(limit=0)
--- test
logging.getLogger("marks").error("half is wrong")
--- test
logging.getLogger("marks").info("not shown")
--- test
logging.warning("half is wrong")
--- test
import checks
checks.equal(half(3), 1.5)
--- test
checks.equal(half(4), 2)
--- test
warnings.formatwarning = lambda message, *_: f"{message}\n"
warnings.warn("half is wrong")
--- test
with warnings.catch_warnings(record=True) as caught:
    warnings.warn("expected")
assert caught
--- test
class Halves(unittest.TestCase):
    def test_odd(self):
        self.assertEqual(half(3), 1.5)
program = unittest.main(argv=[""], exit=False)  # varies
--- test
suite = unittest.defaultTestLoader.loadTestsFromTestCase(Halves)
unittest.TextTestRunner().run(suite);  # varies
--- test
suite = unittest.defaultTestLoader.loadTestsFromTestCase(Halves)
assert suite.run(unittest.TestResult()).wasSuccessful()
--- test
unittest.TestCase().assertAlmostEqual(half(4), 2)
--- test
import contextlib, io
with contextlib.redirect_stderr(io.StringIO()):
    complain("unheard")
--- test
thread = threading.Thread(target=complain, args=["from a thread"])
thread.start()
thread.join()
--- test
complain("before the result")
1
--- test
def nested():
    complain("from the test's own helper")
--- test
nested()
--- test
print("FAILED, but on stdout")
--- test
!echo complaint >&2
--- test
!false
--- test
%%capture
complain("captured")
--- test
%%capture
assert half(3) == 1.5
--- test
%%time
assert half(3) == 1.5  # varies
--- test
%%time
1  # varies
--- test
%run checks.py
--- test
%run failing.py
--- test
complain("Harmless: the course ignores this")  # varies
--- answer
complain("outside a test")
--- answer
logging.error("logged")
--- answer
warnings.warn("careful")
--- answer
print("out")
print("err", file=sys.stderr)
--- test
assert True
"""

MAGICS = r"""
--- given
%autosave 0
saved = True
--- test
assert saved
--- answer
kept = [1, 2]
%store kept
del kept
%store -r kept
kept
--- answer
%store -d kept
--- answer
%clear
cleared = True  # varies
--- test
assert cleared
--- answer
%nosuchmagic  # varies
--- test
%%nosuchmagic
1  # varies
--- answer
%time timed = 1  # varies
--- answer
timing = %timeit -o -q -n1 -r1 pass
timing.loops
--- answer
%%timeit -n1 -r1 -q
pass
--- answer
%%capture caught
print("inside")
!echo shell
--- test
assert caught.stdout.split() == ["inside", "shell"]
--- answer
%%writefile made.py
value = 1
--- test
import made
assert made.value == 1
--- given
%load_ext autoreload
%autoreload 2
--- answer
import os, time
with open("made.py", "w") as file:
    file.write("value = 22")
os.utime("made.py", (time.time() + 9, time.time() + 9))
--- test
assert made.value == 22
--- answer
%run made.py
value
--- answer
%run -i made.py
--- answer
%pycat made.py
--- answer
%less made.py
--- answer
%cat made.py
--- answer
%load made.py
--- answer
%env COLOUR=red
--- test
assert os.environ["COLOUR"] == "red"
--- answer
%mkdir inner
%cd -q inner
print(os.path.basename(os.getcwd()))
%cd -q -
os.path.isdir("inner")
--- answer
here = %pwd
here == os.getcwd()
--- answer
%pushd -q inner
%popd  # varies
--- answer
%who_ls list
--- answer
%who list
--- answer
%precision 3
--- answer
3.14159
--- answer
%precision
--- answer
%xmode Plain
--- answer
%pdb off
--- answer
%history -n 1-2
--- answer
%macro -q again 2
--- answer
%config InteractiveShell.ast_node_interactivity
--- answer
%pinfo len
--- answer
%psearch mad*
--- answer
%prun -q sum(range(9))
--- answer
%alias say echo
%say aliased
--- answer
%%html
<b>bold</b>
--- answer
%%latex
$x^2$
--- answer
%%markdown
*words*
--- answer
%%javascript
console.log(1)
--- answer
%%svg
<svg xmlns="http://www.w3.org/2000/svg"></svg>
--- answer
%%bash
echo "from bash"
--- answer
%%bash --out said
printf kept
--- test
assert said == "kept"
--- test
%%bash
exit 1
--- answer
%%sh
for n in $(seq 40); do echo 'a\tb' | tr a-z A-Z | cat; done | uniq
--- answer
%%python3
print("another Python")
--- answer
%%script false --no-raise-error
never
--- answer
print("first")
!echo second
print("third")
--- answer
name = "world"
!echo hello {name} $name
--- answer
lines = !printf 'a\nb\n'
lines, lines.s
--- answer
!exit 3
_exit_code
--- answer
!sleep 1 &
--- answer
!python -c "print(6 * 7)"
--- answer
!!echo listed
--- answer
def inside(word):
    !echo {word}
inside("local")
--- answer
!printf '#!/bin/sh\necho script' > run.sh && chmod +x run.sh && ./run.sh
--- answer
!sort data/rows.csv | head -n 2 | wc -l
--- answer
%%bash
echo piped | cat -
echo complaint >&2
--- answer
ls data
--- answer
from IPython.core.magic import register_line_magic
@register_line_magic
def shout(line):
    return line.upper()
--- test
loud = %shout hi
assert loud == "HI"
--- answer
shell = get_ipython()
print(type(shell).__name__, "zmqshell" in str(type(shell)), "IPKernelApp" in shell.config)
--- answer
import sys
"ipykernel" in sys.modules, hasattr(shell, "kernel"), shell.has_trait("kernel")
--- test
assert get_ipython().kernel.shell is get_ipython()
--- answer
shell.run_line_magic("precision", "")
shell.run_cell("nested = 1").success
--- answer
shell.set_next_input("1 + 1")
--- answer
runs = []
shell.events.register("pre_run_cell", lambda info: runs.append(1))
--- test
assert runs
--- answer
%xdel runs
shell.events.callbacks["pre_run_cell"].pop();
--- answer
%reset_selective -f ^name$
"name" in dir()
--- answer
%reset -f
--- test
assert "shell" not in dir()
"""

DISPLAY = r"""
--- given
%matplotlib inline
import matplotlib.pyplot as plt
import numpy as np
from IPython.display import *
--- answer
display(1, "two")
--- answer
HTML("<b>bold</b>")
--- answer
Markdown("*words*")
--- answer
Math(r"\alpha")
--- answer
Latex("$x$")
--- answer
JSON({"a": 1})
--- answer
Code("x = 1", language="python")
--- answer
display({"text/plain": "raw"}, raw=True)
--- answer
print("gone")
clear_output()
print("stays")
--- answer
print("stays, since nothing follows")
clear_output(wait=True)
--- answer
for step in range(3):
    clear_output(wait=True)
    print(step)
--- answer
handle = display("old", display_id=True)
handle.update("new")
--- answer
class Rich:
    def __repr__(self): return "Rich"
    def _repr_latex_(self): return "$R$"
Rich()
--- answer
class Faulty:
    def __repr__(self): raise ValueError("no repr")
Faulty();
--- test
display(0)
--- test
Rich()
--- test
display(Markdown("**Well done**"))
--- answer
plt.plot([1, 2]);
--- answer
plt.plot([1, 2])
plt.show()
print("after the figure")
--- test
assert plt.get_fignums() == []
--- answer
figure, axes = plt.subplots(1, 2, figsize=(4, 2))
axes[0].bar(["a", "b"], [1, 2])
axes[1].imshow(np.eye(2))
figure.suptitle("Two")
figure.tight_layout()
--- test
assert figure.get_suptitle() == "Two" and len(axes[0].patches) == 2
--- answer
figure
--- answer
plt.figure();
--- answer
plt.plot([1])
plt.close()
--- answer
plt.plot([1, 2])
plt.savefig("plot.png")
plt.close()
Image("plot.png")
--- answer
def draw():
    plt.plot([0, 1], label="line")
    plt.xlabel("x")
--- test
draw()
assert plt.gca().get_xlabel() == "x"
--- test
plt.title("$\\nosuchcommand$");  # varies
--- test
plt.title("$\\nosuchcommand$")
1  # varies
--- answer
plt.get_backend(), plt.isinteractive(), plt.rcParams["figure.figsize"], plt.rcParams["figure.dpi"]
--- answer
plt.figure().add_subplot(projection="3d").plot([0, 1], [0, 1], [0, 1]);
--- answer
plt.style.use("ggplot")
plt.hist([1, 1, 2]);
--- answer
%config InlineBackend.figure_format = "retina"
plt.plot([1]);
--- answer
from matplotlib.animation import FuncAnimation
figure = plt.figure(figsize=(1, 1))
film = FuncAnimation(figure, lambda n: None, frames=2).to_jshtml()
plt.close()
"<img" in film
--- answer
np.arange(6).reshape(2, 3)
--- answer
np.random.seed(0)
np.random.rand(2), np.random.default_rng(1).integers(9)
--- answer
np.set_printoptions(precision=2)
np.array([np.pi])
--- test
np.testing.assert_allclose(np.pi, 3.14, rtol=0.01)
--- test
np.testing.assert_array_equal([1], [2])
--- test
np.allclose(1, 1)
--- answer
import sympy
t = sympy.Symbol("t")
sympy.integrate(t, t)
--- answer
sympy.init_printing(use_latex="mathjax")
[t**2, 1]
--- test
assert sympy.simplify(sympy.sin(t) ** 2 + sympy.cos(t) ** 2) == 1
--- answer
from scipy import optimize
print(round(optimize.brentq(lambda x: x * x - 2, 0, 2), 6))
--- answer
import ipywidgets
slider = ipywidgets.IntSlider(3)
slider
--- test
slider.value = 5
assert slider.value == 5
--- answer
seen = []
slider.observe(lambda change: seen.append(change.new), "value")
slider.value = 6
print(seen)
--- answer
ipywidgets.interact(lambda n: seen.append(n), n=(0, 4));
--- test
assert seen[-1] == 2
"""

SYSTEM = r"""
--- given
import csv, glob, json, os, pathlib, shutil, sqlite3, subprocess, sys, tempfile, time
--- answer
with open("data/rows.csv") as file:
    rows = list(csv.reader(file))
rows
--- test
assert open("data/rows.csv").read().startswith("a,b")
--- answer
sorted(glob.glob("data/*")), sorted(glob.glob("system.ipynb"))
--- test
assert json.load(open("system.ipynb"))["cells"]
--- answer
pathlib.Path("out/deep").mkdir(parents=True)
pathlib.Path("out/deep/note.txt").write_text("°C")
--- test
assert pathlib.Path("out/deep/note.txt").read_text() == "°C"
--- answer
shutil.copytree("out", "copy")
shutil.make_archive("packed", "zip", "copy")
shutil.rmtree("copy")
shutil.unpack_archive("packed.zip", "unpacked")
os.listdir("unpacked")
--- answer
open("missing.txt")
--- answer
name = f"/tmp/heatlab-test-{os.getpid()}.txt"
with open(name, "w") as file:
    file.write("kept")
--- test
assert open(name).read() == "kept"
os.remove(name)
--- answer
with tempfile.TemporaryDirectory() as folder:
    print(os.path.isdir(folder))
--- answer
with tempfile.NamedTemporaryFile(dir="/var/tmp") as file:
    print(file.write(b"x"))
--- answer
database = sqlite3.connect("marks.db")
database.execute("create table t (n)")
database.execute("insert into t values (1)")
database.commit()
database.execute("select * from t").fetchall()
--- answer
import shelve
with shelve.open("shelf") as shelf:
    shelf["k"] = 1
--- answer
os.symlink("data", "link")
os.listdir("link")
--- answer
os.mkfifo("pipe")
os.remove("pipe")
--- answer
open("../../../shared/table.txt").read()
--- answer
sys.path.append("../../../shared")
import shared_module
shared_module.value
--- answer
import autograder
autograder.whose
--- test
from autograder import whose
assert whose == "the course's"
--- answer
import package.inner
package.inner.value
--- answer
import colorsys
hasattr(colorsys, "rgb_to_hsv")
--- answer
import nosuchpackage
--- answer
subprocess.run(["echo", "hi"], capture_output=True, text=True).stdout
--- answer
subprocess.check_output([sys.executable, "-c", "import numpy; print(1)"])
--- answer
os.system("true"), os.popen("echo read").read()
--- answer
try:
    subprocess.run(["sleep", "9"], timeout=0.1)
except subprocess.TimeoutExpired:
    print("stopped")
--- answer
import multiprocessing
def cube(n):
    return n**3
with multiprocessing.Pool(2) as pool:
    print(pool.map(cube, range(4)))
--- answer
def note(shared, n):
    shared[n] = "x" * 100_000
with multiprocessing.Manager() as manager:
    shared = manager.dict()
    workers = [multiprocessing.Process(target=note, args=(shared, n)) for n in range(3)]
    [worker.start() for worker in workers]
    [worker.join() for worker in workers]
    print({n: len(text) for n, text in sorted(shared.items())})
--- answer
with multiprocessing.Pool(2) as pool, multiprocessing.Manager() as manager:
    queue = manager.Queue()
    pool.map(queue.put, [1, 1])
    print(queue.get(), queue.qsize())
--- answer
queue, count = multiprocessing.Queue(), multiprocessing.Value("i", 1)
queue.put(count.value)
queue.get()
--- answer
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
with ProcessPoolExecutor(2) as processes, ThreadPoolExecutor(2) as threads:
    print(list(processes.map(cube, [2])), list(threads.map(cube, [3])))
--- answer
import psutil
me = psutil.Process()
me.memory_info().rss > 0, me.cpu_times().user >= 0, me.num_threads() > 0
--- answer
psutil.cpu_count() > 0, psutil.virtual_memory().total > 0, psutil.cpu_percent() >= 0
--- answer
psutil.disk_usage(".").total > 0, shutil.disk_usage(".").free > 0, psutil.boot_time() > 0
--- answer
import getpass, platform, socket
bool(getpass.getuser()), platform.system(), socket.gethostname() == platform.node()
--- answer
os.cpu_count() > 0, len(os.getloadavg()), pathlib.Path.home().is_dir()
--- answer
import resource, tracemalloc
tracemalloc.start()
tracemalloc.stop()
resource.getrusage(resource.RUSAGE_SELF).ru_maxrss > 0
--- answer
import signal
def ring(*_):
    raise TimeoutError("rang")
signal.signal(signal.SIGALRM, ring)
signal.setitimer(signal.ITIMER_REAL, 0.01)
time.sleep(5)
--- answer
import datetime, zoneinfo
datetime.datetime(2020, 1, 1, tzinfo=zoneinfo.ZoneInfo("Europe/Paris")).isoformat()
--- answer
import secrets, uuid
len(uuid.uuid4().hex), len(secrets.token_bytes(4))
--- answer
import cProfile, timeit
timeit.timeit("1", number=1) >= 0, cProfile.Profile().runcall(cube, 2)
--- answer
import importlib.metadata
importlib.metadata.version("numpy")
--- answer
import ctypes
ctypes.CDLL(None).abs(-2)
--- answer
import mmap
with open("data/rows.csv", "rb") as file:
    print(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)[:1])
--- answer
sys.getrecursionlimit(), sys.flags.optimize, sys.getdefaultencoding()
--- answer
os.path.basename(sys.argv[0])
--- answer
%%writefile test_made.py
def test_one():
    assert 1
--- test
import pytest
assert pytest.main(["-q", "-p", "no:cacheprovider", "test_made.py"]) == 0  # varies
"""

TOPICS = {
    "language": LANGUAGE,
    "stderr": STDERR,
    "magics": MAGICS,
    "display": DISPLAY,
    "system": SYSTEM,
}
FILES = {
    "data/rows.csv": "a,b\n1,2\n",
    "checks.py": "import sys\ndef equal(a, b):\n    if a != b: print('unequal', file=sys.stderr)\n",
    "failing.py": "assert False, 'from the script'\n",
    "autograder.py": 'whose = "the course\'s"\n',
    "colorsys.py": "",
    "package/__init__.py": "",
    "package/inner.py": "value = 3\n",
}
