"""The subcommands with their arguments and flags, and whether old command lines still fit them."""

import math
import typing
from enum import EnumType
from pathlib import PurePath

from tests.promises.command import subcommands


def describe():
    """By "collect", "collect 1" for its first argument, and "collect --roster"."""
    found = {}
    for name, command in subcommands().items():
        found[name] = {}
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        for place, argument in enumerate(arguments, 1):
            found[f"{name} {place}"] = _parameter(argument)
        for option in (each for each in command.params if each not in arguments):
            for flags, on in ((option.opts, True), (option.secondary_opts, False)):
                sets = {"sets": on} if option.is_flag else {}
                found |= {f"{name} {flag}": _parameter(option) | sets for flag in flags}
    return found


def _parameter(parameter):
    declared, default = parameter.type_descriptor, parameter.default
    kind = typing.get_args(declared.annotation)[0] if parameter.multiple else declared.annotation
    if typing.get_origin(kind) is typing.Literal:
        choices = list(typing.get_args(kind))
    else:
        choices = [each.value for each in kind] if isinstance(kind, EnumType) else None
    facts = {
        "type": "choice" if choices else kind.__name__,
        "default": str(default) if isinstance(default, PurePath | str) else default,
        "required": parameter.required or None,
        "repeats": parameter.multiple or parameter.nargs == -1 or None,
        "choices": choices,
        "any case": not declared.parameter_info.case_sensitive or None,
        "min": parameter.min,
        "max": parameter.max,
    }
    return {fact: value for fact, value in facts.items() if value is not None}


def broken(old, new):
    """What a script written for the description ``old`` would meet under ``new``."""
    faults = [f"{name}: gone" for name in old if name not in new]
    for name, now in new.items():
        if name in old:
            faults += [f"{name}: {fault}" for fault in _narrowed(old[name], now)]
        elif now.get("required") and name.split()[0] in old:
            faults.append(f"{name}: new and required")
    return faults


def _narrowed(before, now):
    kept = {
        "type": now.get("type") == before.get("type"),
        "sets": now.get("sets") == before.get("sets"),
        "default": before.get("required") or now.get("default") == before.get("default"),
        "required": before.get("required") or not now.get("required"),
        "repeats": now.get("repeats") or not before.get("repeats"),
        "any case": now.get("any case") or not before.get("any case"),
        "choices": set(before.get("choices", ())) <= set(now.get("choices", ())),
        "min": now.get("min", -math.inf) <= before.get("min", -math.inf),
        "max": now.get("max", math.inf) >= before.get("max", math.inf),
    }
    return [
        f"{fact} was {before.get(fact)}, and is {now.get(fact)}"
        for fact, holds in kept.items()
        if not holds
    ]
