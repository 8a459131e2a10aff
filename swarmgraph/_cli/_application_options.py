"""The flags for scheduling and routing files."""

import argparse
from typing import Any

_NAMES = ("capacity", "vehicles", "distances", "imbalance", "encoding")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("scheduling and routing files")
    group.add_argument(
        "--capacity",
        type=float,
        metavar="Q",
        help="routing: a vehicle's capacity, for a file without one or in place of the file's",
    )
    group.add_argument(
        "--vehicles",
        type=int,
        metavar="N",
        help="routing: the most vehicles allowed, in place of the file's fleet size",
    )
    group.add_argument(
        "--distances",
        choices=("truncated", "rounded", "exact"),
        help="routing: arcs truncated to one decimal (the default, unless the file has its own "
        "rule), rounded to whole numbers, or exact",
    )
    group.add_argument(
        "--imbalance",
        action="store_true",
        default=None,
        help="routing: also minimise the longest route's length minus the shortest's",
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="the file's code page, such as gbk or cp1252"
    )


def options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords for ``open_instance``."""
    return {name: value for name in _NAMES if (value := getattr(args, name, None)) is not None}
