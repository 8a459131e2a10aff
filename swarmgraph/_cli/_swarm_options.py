"""The options with which `run` and `compare` make a swarm and stop it."""

import argparse
from pathlib import Path
from typing import Any

from swarmgraph._base import InputError, is_script
from swarmgraph._cli import _graph_options

_SCHEDULE = ("schedule_every", "schedule_repeat")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the swarm").add_argument
    add(
        "--positions",
        metavar="FILE",
        help="start from known points: a table such as front.csv, or an earlier run",
    )
    add(
        "--boundary",
        metavar="B",
        help="what a particle does at a bound: mixed (the default), clip, reflect, wrap or random",
    )
    add(
        "--directed",
        action="store_true",
        default=None,
        help="keep the graph's directions: along an edge from u to v, v hears u",
    )
    add(
        "--weighted",
        action="store_true",
        default=None,
        help="let an edge's weight scale how much the neighbour is heard",
    )
    add(
        "--schedule-every",
        type=int,
        metavar="K",
        help="generations for each graph of a changing network (default: 1)",
    )
    add(
        "--schedule-repeat",
        action="store_true",
        default=None,
        help="start a changing network again after its last graph, which otherwise stays",
    )


def add_stopping(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--target",
        type=_target,
        metavar="V",
        help="stop at a feasible point this good; with several objectives, one for each: 0.5,20",
    )
    group.add_argument(
        "--patience", type=int, metavar="G", help="stop after G generations without progress"
    )


def options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords for `Swarm`."""
    return given(args, "positions", "boundary", "directed", "weighted")


def stopping(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords for `Swarm.run`."""
    return given(args, "target", "patience")


def topology(text: str | None, args: argparse.Namespace) -> Any:
    """The graph or the changing network in the file that `text` names, or else `text` itself."""
    from swarmgraph import topologies

    if text is None or is_script(text) or not topologies.names_a_file(text):
        return text
    graphs = _graph_options.read(text, args)
    if not isinstance(graphs, list):
        return topologies.Given.of(graphs, Path(text).name)
    timing = {key.removeprefix("schedule_"): v for key, v in given(args, *_SCHEDULE).items()}
    return topologies.Schedule(graphs, **timing)


def check_used(topologies: list[Any], args: argparse.Namespace) -> None:
    """Refuse the flags of a schedule where there is none, since they would do nothing."""
    from swarmgraph.topologies import Schedule

    timing = given(args, *_SCHEDULE)
    if timing and not any(isinstance(topology, Schedule) for topology in topologies):
        raise InputError(
            f"{flag(min(timing))} needs a changing network as the topology: a "
            "dynamic GEXF file, or a contact list with --graph-window"
        )


def flag(name: str) -> str:
    """The flag whose value is stored as `name`."""
    return "--" + name.replace("_", "-")


def given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The values of those flags that were given."""
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _target(text: str) -> float | list[float]:
    try:
        values = [float(word) for word in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a number, or one for each objective as in 0.5,20; got {text!r}"
        ) from None
    return values if len(values) > 1 else values[0]
