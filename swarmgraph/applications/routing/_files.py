"""Read a routing instance: a VRPLIB file, or a table of customers in Solomon's form or as CSV.

The vrplib package reads a cut-off file without a word, ignores the numbers of the rows, and takes
only integers from a Solomon table. It serves as an independent check in the tests.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from swarmgraph._base import InputError, check_choice, check_integer, check_number, notice
from swarmgraph._formats import Numbers, cut_rows, likely_delimiters, number
from swarmgraph.applications._shared import LARGEST_NUMBER, Line, stem
from swarmgraph.applications.routing._instance import (
    DISTANCES,
    MAX_CUSTOMERS,
    Rounding,
    RoutingInstance,
)

# VRPLIB's sections with a row for each node, and how many values follow the node's number.
_WIDTHS = {"NODE_COORD": 2, "DISPLAY_DATA": 2, "DEMAND": 1, "TIME_WINDOW": 2, "SERVICE_TIME": 1}
_WORDS = {
    "TYPE": ("CVRPTW", "VRPTW", "CVRP", "ACVRP", "VRP"),
    "EDGE_WEIGHT_TYPE": ("EUC_2D", "FLOOR_2D", "CEIL_2D", "EXACT_2D", "EXPLICIT"),
    "EDGE_WEIGHT_FORMAT": ("FULL_MATRIX", "LOWER_ROW", "FUNCTION"),
}
_COUNTS = {"DIMENSION": (2, MAX_CUSTOMERS + 1), "VEHICLES": (1, 10**9), "SCALE": (1, 10**6)}
_AMOUNTS = ("CAPACITY", "SERVICE_TIME")
# Any other keyword may be a rule, such as a limit on a route's length, that would go unheeded.
_REMARKS = (
    "NAME",
    "COMMENT",
    "NODE_COORD_TYPE",
    "DISPLAY_DATA_TYPE",
    "BEST_KNOWN",
    "OPTIMAL_VALUE",
)

# Solomon's columns in his order, and the headings that they go by, reduced to small letters.
_COLUMNS = {
    "number": r"(cust(omer)?|node)?(no|nr|num|number|id)?",
    "x": r"x(co+rd\w*)?",
    "y": r"y(co+rd\w*)?",
    "demand": r"demand",
    "ready time": r"(ready|earliest)(time)?",
    "due date": r"(due|latest)(date|time)?",
    "service time": r"service(time|duration)?",
}
# A row with so many numbers is taken for a customer, so that a missing column can be named.
_FEWEST = len(_COLUMNS) - 2
_SOLOMON_HEADING = re.compile(r"CUST.*X.*Y.*DEMAND.*READY.*DUE.*SERVICE")
_PUBLISHED = re.compile(r"(C|R|RC)[12][01][0-9]", re.IGNORECASE)

Row = tuple[Line, list[str]]


@dataclass
class _ParsedInstance:
    """What a file states, under VRPLIB's keywords and without the numbers of the rows."""

    name: str
    first: int  # the file's own number for the depot
    settings: dict[str, float | str] = field(default_factory=dict)
    sections: dict[str, Sequence[Sequence[float]]] = field(default_factory=dict)


def is_routing(lines: list[Line]) -> bool:
    """Whether the file is in the VRPLIB form, or a table of customers."""
    return _is_vrplib(lines) or _is_table(lines)


def read_instance(
    lines: list[Line], capacity: float | None, vehicles: int | None, distances: str | None
) -> RoutingInstance:
    """The instance in a file. The other arguments, where given, override what it says."""
    path = lines[0].path
    parsed = _read_vrplib(lines) if _is_vrplib(lines) else _read_table(lines)
    data: dict[str, Any] = {key.lower(): value for key, value in parsed.settings.items()}
    for name, rows in parsed.sections.items():
        table = np.array(rows, dtype=float)
        data[name.lower()] = table[:, 0] if table.shape[1] == 1 else table
    capacity = data.get("capacity") if capacity is None else capacity
    if capacity is None:
        raise InputError(
            f"{path} gives no vehicle capacity; add --capacity Q, or capacity=Q in Python"
        )
    vehicles = data.get("vehicles") if vehicles is None else vehicles
    demand = data["demand"]
    service = np.full(len(demand), data.get("service_time", 0), dtype=float)
    if np.ndim(data.get("service_time", 0)) == 0:
        service[0] = 0
    return RoutingInstance(
        name=parsed.name,
        first=parsed.first,
        points=data.get("node_coord"),
        weights=data.get("edge_weight"),
        rounding=_rounding(data, distances, path),
        demand=demand,
        window=data.get("time_window"),
        service=service,
        capacity=check_number("capacity", capacity, 1e-6, LARGEST_NUMBER),
        fleet=None if vehicles is None else check_integer("vehicles", vehicles, 1),
    )


def _rounding(data: dict[str, Any], distances: str | None, path: str) -> Rounding | None:
    kind, scale = data.get("edge_weight_type"), data.get("scale")
    if distances is not None:
        if kind == "EXPLICIT":
            raise InputError(f"{path} lists its own distances, so distances does not apply")
        return DISTANCES[check_choice("distances", distances, DISTANCES)]
    if kind in ("EXPLICIT", "EXACT_2D"):
        return None
    if kind == "FLOOR_2D":
        return Rounding("down", scale or 1)
    if kind == "CEIL_2D":
        return Rounding("up", scale or 1)
    if scale:
        return Rounding("nearest", scale)
    if kind == "EUC_2D" and "time_window" not in data:
        notice(
            f"{path}: arcs are truncated to one decimal, but the published costs of most files "
            "without time windows round them to whole numbers; to compare with those, add "
            '--distances rounded, or distances="rounded" in Python'
        )
    return DISTANCES["truncated"]


def _by_number(rows: list[tuple[Line, list[float]]], what: str) -> list[list[float]]:
    """Rows sorted by their first value, which must count up from 0 or 1."""
    rows = sorted(rows, key=lambda row: row[1][0])
    first = 1 if rows[0][1][0] else 0
    for place, (line, (own, *_)) in enumerate(rows):
        if place and own == place + first - 1:
            raise line.error(f"{what} {own:.15g} is already on line {rows[place - 1][0].number}")
        if own != place + first:
            raise line.error(
                f"expected {what} {place + first}, got {own:.15g}; the numbers must have no gaps"
            )
    return [values for _, values in rows]


def _is_vrplib(lines: list[Line]) -> bool:
    return any(re.match(r"DIMENSION:|TYPE:\w*VRP|\w+_SECTION:?$", line.key) for line in lines)


def _read_vrplib(lines: list[Line]) -> _ParsedInstance:
    parsed = _ParsedInstance(stem(lines), first=1)
    sections = _sections(lines, parsed)
    settings, path = parsed.settings, lines[0].path
    explicit = settings.setdefault("EDGE_WEIGHT_TYPE", "EUC_2D") == "EXPLICIT"
    needed = ["EDGE_WEIGHT" if explicit else "NODE_COORD", "DEMAND"]
    if str(settings.get("TYPE")).endswith("TW"):
        needed.append("TIME_WINDOW")
    for name in needed:
        if name not in sections:
            raise lines[-1].cut_off(f"with no {name}_SECTION")
    count = int(settings.get("DIMENSION", len(sections["DEMAND"]) - 1))
    if not 2 <= count <= MAX_CUSTOMERS + 1:
        raise InputError(f"{path}: expected 1 to {MAX_CUSTOMERS:,} customers, got {count - 1:,}")
    for name, (heading, *body) in sections.items():
        if name == "DEPOT":
            depots = [value for line in body for value in line.values() if value != -1]
            if depots not in ([0], [1]):
                raise heading.error("there must be one depot, and it must be the first node")
        elif name == "EDGE_WEIGHT":
            parsed.sections[name] = _weights(heading, body, count, settings)
        else:
            rows = _nodes(heading, body, count, _WIDTHS[name])
            parsed.first = int(rows[0][0])
            parsed.sections[name] = [row[1:] for row in rows]
    if "SERVICE_TIME" in sections:
        settings.pop("SERVICE_TIME", None)
    if "DISPLAY_DATA" in sections:
        parsed.sections.setdefault("NODE_COORD", parsed.sections.pop("DISPLAY_DATA"))
    return parsed


def _sections(lines: list[Line], parsed: _ParsedInstance) -> dict[str, list[Line]]:
    """Put the settings into `parsed`, and give each section's lines, heading first."""
    sections: dict[str, list[Line]] = {}
    name = ""
    for line in lines:
        if line.key == "EOF":
            return sections
        if heading := re.fullmatch(r"(\w+)_SECTION:?", line.key):
            name = heading[1]
            if name not in (*_WIDTHS, "DEPOT", "EDGE_WEIGHT"):
                raise line.error(f"{name}_SECTION is not supported")
            if name in sections:
                raise line.error(f"a second {name}_SECTION")
            sections[name] = [line]
        elif ":" in line.text:
            _setting(line, parsed)
        elif name:
            sections[name].append(line)
        elif line is not lines[-1]:
            raise line.error(f"expected KEYWORD : value, got {line.text[:40]!r}")
    if name != "DEPOT" or len(sections[name]) == 1:
        raise lines[-1].cut_off(f"{f'in {name}_SECTION' if name else 'early'}, with no EOF line")
    return sections


def _setting(line: Line, parsed: _ParsedInstance) -> None:
    key, text = line.key.partition(":")[0], line.text.partition(":")[2].strip()
    if key in parsed.settings:
        raise line.error(f"a second {key}")
    if key == "NAME":
        parsed.name = text or parsed.name
    elif key in _WORDS:
        if text.upper() not in _WORDS[key]:
            raise line.error(f"{key} {text!r} is not supported; use {', '.join(_WORDS[key])}")
        parsed.settings[key] = text.upper()
    elif key in _COUNTS:
        value, (low, high) = line.value(text, key), _COUNTS[key]
        if not (value.is_integer() and low <= value <= high):
            raise line.error(f"{key} must be a whole number from {low} to {high:,}, got {text}")
        parsed.settings[key] = int(value)
    elif key in _AMOUNTS:
        parsed.settings[key] = line.value(text, key)
    elif key not in _REMARKS:
        raise line.error(f"{key[:40]} is not supported; if it is no rule of the problem, remove it")


def _nodes(heading: Line, body: list[Line], count: int, width: int) -> list[list[float]]:
    rows = [(line, line.values()) for line in body]
    for line, values in rows:
        if len(values) != 1 + width:
            raise line.error(f"expected {1 + width} numbers in {heading.key}, got {len(values)}")
    ordered = _by_number(rows, "node") if rows else []
    if len(ordered) != count:
        raise heading.error(f"{heading.key} has {len(ordered)} nodes, and DIMENSION is {count}")
    return ordered


def _weights(
    heading: Line, body: list[Line], count: int, settings: dict[str, float | str]
) -> list[list[float]]:
    sizes = {"FULL_MATRIX": count * count, "LOWER_ROW": math.comb(count, 2)}
    form = str(settings.get("EDGE_WEIGHT_FORMAT"))
    if settings["EDGE_WEIGHT_TYPE"] != "EXPLICIT" or form not in sizes:
        raise heading.error(
            f"weights need EDGE_WEIGHT_TYPE EXPLICIT and EDGE_WEIGHT_FORMAT {' or '.join(sizes)}"
        )
    weights: list[float] = []
    for line in body:
        values = line.values()
        if min(values) < 0:
            raise line.error(f"a distance cannot be negative, got {min(values):.15g}")
        weights += values
    if len(weights) != sizes[form]:
        raise heading.error(
            f"expected {sizes[form]:,} weights for {count} nodes, got {len(weights):,}"
        )
    if form == "FULL_MATRIX":
        return np.reshape(weights, (count, count)).tolist()
    lower = np.zeros((count, count))
    lower[np.tril_indices(count, -1)] = weights
    return (lower + lower.T).tolist()


def _is_table(lines: list[Line]) -> bool:
    """Whether the file has Solomon's headings, or rows of seven numbers that start with a depot."""
    delimiter = _delimiter(lines)
    rows = [cells for line in lines[:50] if _is_customer(cells := _cells(line, delimiter))]
    if len(rows) > 1 and len(rows) >= len(lines[:50]) - 3 and _is_depot(rows[0]):
        return True
    return any(
        line.key.startswith("VEHICLE")
        or ("DEMAND" in line.key and re.search("DUE|LATEST", line.key))
        for line in lines[:50]
    )


def _read_table(lines: list[Line]) -> _ParsedInstance:
    path = lines[0].path
    delimiter = _delimiter(lines)
    rows = [(line, cells) for line in lines if any(cells := _cells(line, delimiter))]
    start = next((i for i, (_, cells) in enumerate(rows) if _is_customer(cells)), None)
    if start is None:
        if _is_table(lines):
            raise lines[-1].cut_off("before a whole row of the table of customers")
        raise InputError(f"{path} is not a Solomon or VRPLIB file: it has no table of customers")
    above, body = rows[:start], rows[start:]
    if body[-1][0].key in ("EOF", "END"):
        body.pop()
    if not 2 <= len(body) <= MAX_CUSTOMERS + 1:
        raise body[-1][0].error(
            f"expected the depot and 1 to {MAX_CUSTOMERS:,} customers, got {len(body) - 1:,}"
        )
    places, width = _columns(above, delimiter)
    if delimiter == ";":
        _refuse_thousands(body, places)
    table = _by_number(
        [(line, _values(line, cells, places, width, delimiter, lines[-1])) for line, cells in body],
        "customer",
    )
    name = _title(above, delimiter) or stem(lines)
    _suspect_cut(body, name)
    return _ParsedInstance(
        name=name,
        first=int(table[0][0]),
        settings=_fleet(above),
        sections={
            "NODE_COORD": [row[1:3] for row in table],
            "DEMAND": [row[3:4] for row in table],
            "TIME_WINDOW": [row[4:6] for row in table],
            "SERVICE_TIME": [row[6:] for row in table],
        },
    )


def _delimiter(lines: list[Line]) -> str:
    """The character between the cells of the customers' rows; a space stands for any spacing."""
    rows = [line for line in lines[:200] if len(re.findall("[0-9]+", line.raw)) >= _FEWEST]
    # In Solomon's form tabs are mere spacing, and may be doubled or mixed with spaces.
    is_solomon = any(
        line.key.startswith("CUSTNO") and _SOLOMON_HEADING.match(line.key) for line in lines[:50]
    )
    for mark in likely_delimiters(line.raw for line in rows):
        if any(_is_customer(_cells(line, mark)) for line in rows):
            return " " if mark == "\t" and is_solomon else mark
    return " "


def _cells(line: Line, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.text.split()
    try:
        rows = list(cut_rows([line.raw], delimiter, line.path))
    except InputError:
        # No cell spans lines here, so a quotation that is left open ends with its line.
        try:
            rows = list(cut_rows([f'{line.raw}"'], delimiter, line.path))
        except InputError:
            raise line.error("a cell is too long to read") from None
    cells = [cell.strip() for row in rows for cell in row.cells]
    # A last column with no heading may hold remarks, so empty cells at the end count.
    return cells + [""] * line.raw[len(line.raw.rstrip(f'{delimiter} "')) :].count(delimiter)


def _is_customer(cells: list[str]) -> bool:
    return sum(number(cell) is not None for cell in cells) >= _FEWEST


def _is_depot(cells: list[str]) -> bool:
    values = [value for value in map(number, cells) if value is not None]
    if len(values) != len(_COLUMNS):
        return False
    own, _, _, demand, ready, due, service = values
    return own in (0, 1) and demand == service == 0 and ready < due


def _columns(above: list[Row], delimiter: str) -> tuple[list[int], int]:
    """Where each of Solomon's columns is, and how many columns there are."""
    standard = list(range(len(_COLUMNS))), len(_COLUMNS)
    if not above or not re.search("DEMAND|READY|DUE|SERVICE|CO+RD", above[-1][0].key):
        return standard
    line, cells = above[-1]
    if delimiter == " " and _SOLOMON_HEADING.match(line.key):
        return standard
    names = [re.sub(r"[(\[].*|[^a-z]", "", cell.lower()) for cell in cells]
    places = []
    for column, pattern in _COLUMNS.items():
        found = [i for i, name in enumerate(names) if re.fullmatch(pattern, name)]
        # A column with no heading numbers the rows, but a named one takes precedence.
        found = [i for i in found if names[i]] or found[:1]
        if len(found) != 1:
            raise line.error(
                f"expected one column for {column}, found {len(found)}; "
                f"the headings should be {', '.join(_COLUMNS)}"
            )
        places += found
    return places, len(cells)


def _values(
    line: Line, cells: list[str], places: list[int], width: int, delimiter: str, last: Line
) -> list[float]:
    if line is last and len(cells) <= max(places):
        raise line.cut_off(f"after {len(cells)} of a customer's {width} values")
    if len(cells) <= max(places) or any(cells[width:]):
        raise line.error(f"expected {width} values ({', '.join(_COLUMNS)}), got {len(cells)}")
    words = [cells[place] for place in places]
    if delimiter in (";", "\t"):
        words = [_with_decimal_point(word) if "," in word else word for word in words]
    return [line.value(word, column) for word, column in zip(words, _COLUMNS, strict=True)]


def _with_decimal_point(cell: str) -> str:
    """A comma that may also separate thousands stays, and is then refused."""
    alone = Numbers([cell])
    return cell if alone.doubtful or alone.grouped else alone.plain.get(cell, cell)


def _refuse_thousands(body: list[Row], places: list[int]) -> None:
    """Where semicolons separate cells, 1.236 often means 1236. Other values may settle that."""
    rows = [(line, [cells[i] for i in places if i < len(cells)]) for line, cells in body]
    dotted = (cell for _, cells in rows for cell in cells if "." in cell)
    if cell := Numbers(dotted, ";").doubtful:
        line = next(line for line, cells in rows if cell in cells)
        raise line.error(
            f"the point in {cell} may mark thousands or decimals; write no thousands separator, "
            "or put commas between the cells"
        )


def _title(above: list[Row], delimiter: str) -> str | None:
    """The instance's name, which Solomon's form has on its first line."""
    if len(above) < 2 or above[0][0].key.startswith("VEHICLE"):
        return None
    first, *rest = filter(None, above[0][1])
    return first if not rest and (delimiter == " " or _PUBLISHED.fullmatch(first)) else None


def _fleet(above: list[Row]) -> dict[str, float | str]:
    """The number of vehicles and their capacity, written beside or below those words."""
    settings: dict[str, float | str] = {}
    waiting: list[str] = []
    for line, cells in above:
        if "DEMAND" in line.key:
            break
        for word in " ".join(cells).upper().replace(":", " ").split():
            if word in ("NUMBER", "CAPACITY"):
                waiting.append(word)
            elif waiting and word[0] in "+-.0123456789":
                key = waiting.pop(0)
                value = line.value(word, f"the vehicles' {key.lower()}")
                if value <= 0 or (key == "NUMBER" and not value.is_integer()):
                    raise line.error(f"the vehicles' {key.lower()} cannot be {word}")
                settings |= {"VEHICLES": int(value)} if key == "NUMBER" else {key: value}
        if waiting and settings:
            raise line.error("expected both the number of vehicles and their capacity")
    # Some copies keep the two numbers and drop the words.
    for line, cells in above if not settings else ():
        words = list(filter(None, cells))
        if len(words) == 2 and all(word.isdecimal() and word.strip("0") for word in words):
            vehicles, capacity = map(line.value, words)
            notice(f"{line.path}: took {line.text!r} for the number of vehicles and their capacity")
            return {"VEHICLES": int(vehicles), "CAPACITY": capacity}
    return settings


def _suspect_cut(body: list[Row], name: str) -> None:
    """A table does not state its length, so only its last row can show that it was cut off."""
    line, cells = body[-1]
    others = {row[-1] for _, row in body[1:-1]}
    if line.unfinished and len(body) > 3 and len(others) == 1:
        (usual,) = others
        if usual != cells[-1] and usual.startswith(cells[-1]):
            raise line.cut_off(f"in {cells[-1]}, where every other customer has {usual}")
    if _PUBLISHED.fullmatch(name) and len(body) - 1 not in (25, 50, 100):
        notice(
            f"{line.path} ends at line {line.number} after {len(body) - 1} customers, but "
            f"Solomon's {name} has 25, 50 or 100; is it cut off?"
        )
