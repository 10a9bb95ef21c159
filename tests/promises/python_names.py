"""The public Python names with their signatures, and whether old calls still fit them."""

import dataclasses
import importlib
import inspect
import runpy
import typing
from inspect import Parameter

ROOTS = ("heatlab", "heatlab.homework", "autograder.authoring")
SINGLES = {"autograder.mark.stock": "score", "autograder.deadlines": "LatePolicy"}
OPERATORS = (
    *("__call__", "__getitem__", "__iter__", "__len__", "__bool__", "__float__", "__array__"),
    *("__add__", "__radd__", "__or__", "__ror__", "__mul__", "__rmul__", "__matmul__"),
)


def describe(release, keep=lambda owner, member: True):
    """By name, a kind and then the details. ``keep`` chooses among the members of objects.py."""
    found = {}
    for name in ROOTS:
        found |= _module(name)
    for module, name in SINGLES.items():
        found |= _thing(f"{module}.{name}", getattr(importlib.import_module(module), name))
    for name, thing in runpy.run_path(str(release / "objects.py.txt"))["OBJECTS"].items():
        members = [word for word in _members(thing) if keep(thing, word)]
        found |= {f"{name}: {word}": _member(thing, word) for word in members}
    return found


def _module(name):
    module = importlib.import_module(name)
    found = {name: ["module"]}
    # A module that has a __dir__ of its own lists there what it makes on demand.
    for word in sorted({*module.__all__, *vars(module).get("__dir__", list)()}):
        found |= _thing(f"{name}.{word}", getattr(module, word))
    return found


def _thing(name, thing):
    if inspect.ismodule(thing):
        return _module(name)
    if not inspect.isclass(thing):
        return {name: ["callable", *_parameters(thing)] if _is_function(thing) else ["value"]}
    found = {name: ["class" if issubclass(thing, Exception) else "callable", *_parameters(thing)]}
    for base in thing.__mro__[1:-1]:
        if issubclass(base, Exception) or base.__module__.startswith("nbgrader"):
            found[f"{name} is a {base.__name__}"] = ["base"]
    if issubclass(thing, tuple):
        found[f"{name} unpacks to {', '.join(thing._fields)}"] = ["tuple"]
    return found | {f"{name}.{word}": _member(thing, word) for word in _members(thing)}


def _is_ours(kind):
    return kind.__module__.partition(".")[0] in ("heatlab", "autograder")


def _is_function(thing):
    return inspect.isfunction(inspect.unwrap(thing))


def _members(thing):
    kind = thing if inspect.isclass(thing) else type(thing)
    words = {word for base in kind.__mro__ if _is_ours(base) for word in vars(base)}
    words |= set(getattr(thing, "__dict__", ()))
    if dataclasses.is_dataclass(kind):
        words |= {field.name for field in dataclasses.fields(kind)}
    return sorted(word for word in words if not word.startswith("_") or word in OPERATORS)


def _member(owner, word):
    kind = owner if inspect.isclass(owner) else type(owner)
    member = inspect.getattr_static(kind, word, None)
    if isinstance(member, classmethod | staticmethod):
        return ["callable", *_parameters(getattr(kind, word))]
    if inspect.isfunction(member):
        return ["method", *_parameters(member.__get__(object()))]
    return ["value"]


def _parameters(function):
    """As they are written, such as ["a", "/", "b=1", "*", "c", "**more"]."""
    if inspect.isclass(function) and issubclass(function, Exception):
        return []
    words, last = [], None
    for each in inspect.signature(function).parameters.values():
        if last == Parameter.POSITIONAL_ONLY and each.kind != last:
            words.append("/")
        last = each.kind
        named_only = last in (Parameter.KEYWORD_ONLY, Parameter.VAR_KEYWORD)
        if named_only and not {"*", "*args"} & set(words):
            words.append("*")
        if last == Parameter.VAR_POSITIONAL:
            words.append("*args")
        elif last != Parameter.VAR_KEYWORD:
            words.append(each.name + _default(each.default))
        elif options := _unpacked(function, each):
            words += [f"{name}=..." for name in options]
        else:
            words.append("**kwargs")
    return words + ["/"] * (last == Parameter.POSITIONAL_ONLY)


def _unpacked(function, parameter):
    """The names that ``**options: Unpack[Options]`` stands for."""
    hint = parameter.annotation
    if isinstance(hint, str) and hint.startswith("Unpack["):
        hint = eval(hint, function.__globals__)
    if typing.get_origin(hint) is typing.Unpack:
        return list(typing.get_args(hint)[0].__annotations__)
    return []


def _default(value):
    if value is Parameter.empty:
        return ""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return f"={value.__name__ if inspect.isfunction(value) else repr(value)}"


def broken(old, new):
    """What a program written for the description ``old`` would meet under ``new``."""
    faults = []
    for name, (kind, *before) in old.items():
        if name not in new:
            faults.append(f"{name}: gone")
        elif new[name][0] != kind:
            faults.append(f"{name}: was a {kind}, and is a {new[name][0]}")
        else:
            faults += [f"{name}: {fault}" for fault in _broken_calls(before, new[name][1:])]
    return faults


def _read(words):
    """The positional parameters, those that can be named, and each one's default or None."""
    star = next((i for i, word in enumerate(words) if word.startswith("*")), len(words))
    slash = words.index("/") if "/" in words else -1
    positional, named, defaults = [], [], {}
    for index, word in enumerate(words):
        if word[0] not in "*/":
            name, _, default = word.partition("=")
            defaults[name] = default or None
            positional += [name] * (index < star)
            named += [name] * (index > slash)
    return positional, named, defaults


def _broken_calls(before, after):
    (positional, named, defaults), (positional_now, named_now, now) = _read(before), _read(after)
    # What could only be given by position may change its name.
    pairs = zip(positional, positional_now, strict=False)
    renamed = {name: name_now for name, name_now in pairs if name not in named}
    for index, name in enumerate(positional):
        if positional_now[index : index + 1] != [renamed.get(name, name)]:
            yield f"{name} is no longer argument {index + 1}"
    yield from (f"{name} cannot be given by name" for name in named if name not in named_now)
    for name, default in defaults.items():
        default_now = now.pop(renamed.get(name, name), default)
        # "..." is a default that the signature did not show.
        if default not in (None, default_now) and (default != "..." or default_now is None):
            yield f"the default of {name} was {default}, and is {default_now or 'gone'}"
    yield from (f"{name} is new and required" for name, default in now.items() if default is None)
    for rest in ("*args", "**kwargs"):
        if rest in before and rest not in after:
            yield f"it no longer takes {rest}"
    if "*args" in before and len(positional_now) > len(positional):
        yield f"{positional_now[-1]} takes what went to *args"
