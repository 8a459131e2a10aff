"""Print the public names, arguments and flags of the swarmgraph that is imported, as JSON.

Each ``surface-VERSION.json`` is what this program, as it then was, printed under that release.
"""

import argparse
import contextlib
import inspect
import io
import json
import re
import runpy
import sys
from importlib import import_module
from unittest import mock

PARTS = ["topologies", "motions", "archives"]
MODULES = ["analysis", *PARTS, "problems", "indicators", "equations", "applications"]


def command(*words):
    """What ``swarmgraph WORDS`` prints."""
    with (
        mock.patch.object(sys, "argv", ["swarmgraph", *map(str, words)]),
        contextlib.redirect_stdout(io.StringIO()) as printed,
    ):
        try:
            runpy.run_module("swarmgraph", run_name="__main__")
        except SystemExit as end:
            if end.code:
                raise RuntimeError(f"the command {words} ended with status {end.code}") from None
    return printed.getvalue()


def parameters(value):
    try:
        found = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, "" if p.default is p.empty else repr(p.default)] for p in found]


def members(cls):
    """The public members of a class, each with its parameters."""
    if issubclass(cls, Exception):
        return {}
    if cls.__module__.split(".")[1] in PARTS and cls.__name__ != "MotionState":
        # Only the swarm calls the methods of a topology, a motion or an archive.
        fields = ["name", *inspect.signature(cls).parameters]
        return {name: [] for name in fields if hasattr(cls, name)}
    found = {}
    for name in dir(cls):
        member = getattr(cls, name)
        is_constant = not callable(member) and not hasattr(member, "__get__")
        if not name.startswith("_") and not is_constant and inspect.getdoc(member):
            found[name] = parameters(member)
    if section := re.search(r"^Attributes\n-+\n(.*?)(\n\n|\Z)", inspect.getdoc(cls), re.S | re.M):
        for line in re.findall(r"^(\w[\w, ]*) : ", section[1], re.M):
            found |= {name: [] for name in line.split(", ")}
    return found


def names():
    found = {}
    for path in ["swarmgraph", *(f"swarmgraph.{module}" for module in MODULES)]:
        module = import_module(path)
        for name in module.__all__:
            value = getattr(module, name)
            found[f"{path}.{name}"] = parameters(value)
            if inspect.isclass(value):
                found |= {f"{path}.{name}.{key}": held for key, held in members(value).items()}
    return found


def parser_of(*words):
    with mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help:
        command(*words, "--help")
    return print_help.call_args.args[0]


def flags():
    found = {}
    (commands,) = (action.choices for action in parser_of()._actions if action.choices)
    for name in commands:
        places = iter(range(100))
        for action in parser_of(name)._actions:
            for flag in action.option_strings or [f"argument {next(places)}"]:
                found[f"{name} {flag}"] = {
                    "values": action.nargs,
                    "default": repr(action.default),
                    "required": action.required,
                    "choices": action.choices and sorted(map(str, action.choices)),
                }
    return found


def parts():
    """The names that can be written as text, such as ``ring:k=4``, from ``swarmgraph list``."""
    found = {}
    for kind in ["algorithms", "problems", *PARTS]:
        for name, text in re.findall(r"^  (\S+) +(.*(?:\n   .*)*)", command("list", kind), re.M):
            # The defaults begin on a line of their own, after the summary.
            listed = re.search(r"\n +\w+=.*", text, re.S)
            defaults = re.findall(r"(\w+)=([^\s,]+)", listed[0] if listed else "")
            found[f"{kind} {name}"] = [[key, "KEYWORD_ONLY", value] for key, value in defaults]
            if alias := re.fullmatch(r"Another name for (\S+)\.", text):
                found[f"{kind} {name}"] = found[f"{kind} {alias[1]}"]
    return found


if __name__ == "__main__":
    sections = {"names": names(), "flags": flags(), "parts": parts()}
    lines = (
        f'"{title}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in held.items()) + "\n}"
        for title, held in sections.items()
    )
    print("{" + ",\n".join(lines) + "}")
