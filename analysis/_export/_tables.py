"""The front and the metrics as CSV."""

from pathlib import Path

import numpy as np

from swarmgraph._errors import InputError
from swarmgraph._files import PathLike
from swarmgraph._recording import Run
from swarmgraph.analysis._export._csv import write_rows, write_table
from swarmgraph.analysis._export._names import Names


def export_front(run: Run, path: PathLike, *, generation: int = -1) -> Path:
    """Write the archive as CSV: objectives first, then decision variables.

    If no feasible point was found, a last column, ``violation``, says by how much each row
    misses the constraints.

    Parameters
    ----------
    run : Run
    path : path
        A ``.csv`` file.
    generation : int
        The generation whose archive is written; -1 is the last.

    Returns
    -------
    Path
        The file written.
    """
    target = _checked(run, path, "the front")
    frame = run._frame(generation)
    extra = {"violation": frame.front_violation} if frame.front_violation.any() else {}
    names = Names(extra, fold=str)
    header = [
        *(names.claim(name, "objective") for name in run.objective_names),
        *(names.claim(name, "position") for name in run.variable_names),
        *extra,
    ]
    names.announce()
    rows = np.column_stack([frame.front, frame.solutions, *extra.values()])
    write_rows([header, *rows.tolist()], target)
    return target


def export_metrics(run: Run, path: PathLike) -> Path:
    """Write ``metrics(run)`` to a ``.csv`` file, a row for each generation, and return its path."""
    from swarmgraph.analysis._metrics import metrics

    target = _checked(run, path, "the table of metrics")
    write_table(metrics(run), target)
    return target


def _checked(run: Run, path: PathLike, what: str) -> Path:
    if not isinstance(run, Run):
        raise InputError(
            f"expected a Run, from swarm.run(), swarm.recording or load(); got {type(run).__name__}"
        )
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"{what} is written as CSV, so the name must end in .csv; got {path}")
    return Path(path).expanduser()
