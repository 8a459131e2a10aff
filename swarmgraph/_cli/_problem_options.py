"""The options of every command that opens a problem."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING

from swarmgraph._base import InputError, is_script
from swarmgraph._cli._swarm_options import flag, given

if TYPE_CHECKING:
    from swarmgraph import Problem

_EVALUATION = ("on_error", "cache", "repeatable")
_INSTANCE = ("capacity", "vehicles", "distances", "imbalance", "encoding")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "your own function", "These take the place of the same arguments of Problem."
    ).add_argument
    add(
        "--on-error",
        choices=("raise", "invalid"),
        help="invalid: go on when the function fails, and count the point as invalid",
    )
    add("--cache", action="store_true", default=None, help="evaluate no point twice")
    add(
        "--repeatable",
        action="store_true",
        default=None,
        help="let the run's seed decide the function's random draws too",
    )
    add = parser.add_argument_group("scheduling and routing files").add_argument
    add(
        "--capacity",
        type=float,
        metavar="Q",
        help="routing: a vehicle's capacity, for a file without one or in place of the file's",
    )
    add(
        "--vehicles",
        type=int,
        metavar="N",
        help="routing: the most vehicles allowed, in place of the file's fleet size",
    )
    add(
        "--distances",
        choices=("truncated", "rounded", "exact"),
        help="routing: arcs truncated to one decimal (the default, unless the file has its own "
        "rule), rounded to whole numbers, or exact",
    )
    add(
        "--imbalance",
        action="store_true",
        default=None,
        help="routing: also minimise the longest route's length minus the shortest's",
    )
    add("--encoding", metavar="NAME", help="the file's code page, such as gbk or cp1252")


def open_problem(text: str, args: argparse.Namespace) -> Problem:
    """The problem that a name, ``file.py:object`` or an instance file stands for."""
    from swarmgraph.problems import PROBLEMS, configure, resolve

    problem: Problem
    instance = given(args, *_INSTANCE)
    is_path = os.path.isfile(text) or ("=" not in text and bool(Path(text).suffix))
    if is_path and not is_script(text) and text not in PROBLEMS:
        from swarmgraph.applications import open_instance

        problem = open_instance(text, **instance)
    elif instance:
        raise InputError(f"--{min(instance)} is for a scheduling or routing file, not for {text}")
    else:
        problem = resolve(text)
    configure(problem, **given(args, *_EVALUATION))
    return problem


def words(args: argparse.Namespace) -> list[str]:
    """The flags that were given, for a command that is to open the same problem again."""
    words = []
    for name, value in given(args, *_EVALUATION, *_INSTANCE).items():
        words += [flag(name)] if value is True else [flag(name), str(value)]
    return words
