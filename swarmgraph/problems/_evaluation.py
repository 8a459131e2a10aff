"""Call a user's function and check what comes back."""

import re
import traceback
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np

from swarmgraph._base import Floats, InputError, describe

T = TypeVar("T")

OBJECTIVES = "the objective function"
CONSTRAINTS = "the constraints"
EQUALITIES = "the equalities"

# What NumPy, SciPy and scikit-learn say when code for a table of points is given one point.
_WANTS_A_TABLE = re.compile(
    r"too many indices|axis -?\d+ is out of bounds for array of dimension 1|tuple index out of"
    r"|not enough values to unpack \(expected 2, got 1\)|too many subscripts|index to scalar"
    r"|'numpy.float64' (object is not|has no len)|non-iterable numpy.float64"
    r"|\b(2|two)[- ]?(d\b|dimension)",
    re.IGNORECASE,
)
_WANTS_AN_INTEGER = re.compile(r"must be (of )?integer|interpreted as an integer|only integers")
_SHOWN_VARIABLES = 200


class NoResultError(InputError):
    """The function returned None, which is how some simulators fail."""


class OnePointError(InputError, IndexError):
    """A function for all points was given one. NumPy's own error for that is one of these two."""


class Evaluation(NamedTuple):
    """What a block of points gave, what that cost, and the report of the first that failed."""

    objectives: Floats
    constraints: Floats
    calls: int
    failure: str = ""


class Caller(NamedTuple):
    """Calls functions as a problem's settings say. They get copies, which they may write to."""

    vectorized: bool
    variable_names: Sequence[str]

    def values(self, function: Callable[[Floats], Any], x: Floats, what: str) -> Floats:
        """The (n, k) values of `function` at the points `x`."""
        return self._stack(self._results(function, x, partial(numbers, what=what)), x, what)

    def batch(self, function: Callable[[Floats], Any], x: Floats) -> Floats:
        """The `values` of a vectorized objective, which may be the function's own array."""
        try:
            result = function(x.copy())
        except Exception as error:
            self._explain(error, x)
            raise
        if type(result) is np.ndarray and result.dtype == np.float64 and result.flags.c_contiguous:
            if result.shape == (len(x),):
                return result[:, None]
            return self._stack([result], x, OBJECTIVES)
        return self._stack([numbers(result, OBJECTIVES)], x, OBJECTIVES)

    def pairs(self, function: Callable[[Floats], Any], x: Floats) -> tuple[Floats, Floats]:
        """The objectives and the constraint values of a function that returns both."""
        objectives, constraints = zip(*self._results(function, x, _pair), strict=True)
        return self._stack(objectives, x, OBJECTIVES), self._stack(constraints, x, CONSTRAINTS)

    def _results(
        self, function: Callable[[Floats], Any], x: Floats, convert: Callable[[Any], T]
    ) -> list[T]:
        results = []
        for row, argument in enumerate([x.copy()] if self.vectorized else x.copy()):
            try:
                result = function(argument)
            except Exception as error:
                self._explain(error, x if self.vectorized else x[row : row + 1])
                raise
            # Converted at once, because the function may fill and return one buffer every time.
            results.append(convert(result))
        return results

    def note_point(self, error: Exception, x: Floats) -> None:
        """Note on `error` the points `x` at which it was raised."""
        if len(x) == 1:
            error.add_note(f"It was raised at {_show_point(x[0], self.variable_names)}.")
        else:
            error.add_note(
                f"It was raised for {len(x)} points at once; on_error='invalid' finds the one."
            )

    def _explain(self, error: Exception, x: Floats) -> None:
        """Note where `error` was raised, and whether `vectorized` looks wrong."""
        self.note_point(error, x)
        if not isinstance(error, IndexError | ValueError | TypeError):
            return
        if _WANTS_AN_INTEGER.search(str(error)):
            error.add_note("Even whole-number variables come as floats; use int() or .astype(int).")
        elif self.vectorized:
            error.add_note(
                f"The function got shape {x.shape}; if it takes one point at a time, leave "
                "vectorized=False."
            )
        elif _WANTS_A_TABLE.search(str(error)) and not isinstance(error, InputError):
            advice = (
                f"the function got one point of shape {x.shape[1:]}; if it takes all points at "
                "once, pass vectorized=True"
            )
            if not isinstance(error, TypeError):
                raise OnePointError(f"{advice}. It raised {describe(error)}") from error
            error.add_note(advice.replace("the", "The", 1) + ".")
        elif isinstance(error, IndexError):
            error.add_note(f"It got one point of shape {x.shape[1:]}; check the bounds' length.")

    def _stack(self, results: Sequence[Floats], x: Floats, what: str) -> Floats:
        if self.vectorized:
            advice = "if it takes one point at a time, leave vectorized=False"
            return table(results[0], len(x), f"{what} to return", advice)
        for row in results:
            # With one variable, [x**2, (x - 2)**2] is a column.
            if row.ndim > 1 and not row.shape[1:] == x.shape[1:] == (1,):
                raise InputError(
                    f"expected {what} to return shape (m,) for one point, got {row.shape}; "
                    "if it takes all points at once, pass vectorized=True"
                )
        return join([row.reshape(1, -1) for row in results], what)


def tolerate_failures(
    evaluate: Callable[[Floats], tuple[Floats, Floats]], x: Floats, vectorized: bool
) -> Evaluation:
    """Evaluate `x`, with NaN for each point at which the function raises or returns None."""
    wasted = 0
    if vectorized or len(x) == 1:
        try:
            return Evaluation(*evaluate(x), len(x))
        except Exception as error:
            # A result of the wrong shape is a mistake in the function, and no failure at a point.
            if type(error) is InputError and not hasattr(error, "__notes__"):
                raise
            if len(x) == 1:
                nothing = np.full((1, 1), np.nan)
                return Evaluation(nothing, nothing, 1, _report(error, x[0]))
        wasted = len(x)
    rows = [tolerate_failures(evaluate, point[None], vectorized) for point in x]
    return Evaluation(
        join([row.objectives for row in rows], OBJECTIVES),
        join([row.constraints for row in rows], CONSTRAINTS),
        wasted + len(x),
        next((row.failure for row in rows if row.failure), ""),
    )


def _report(error: Exception, point: Floats) -> str:
    if isinstance(error, NoResultError):
        return f"the function returned None at {_show_point(point, ())}"
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").startswith("swarmgraph."):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def _show_point(point: Floats, names: Sequence[str]) -> str:
    """A point with all its digits, so that the call can be repeated."""
    values = list(map(repr, point[:_SHOWN_VARIABLES].tolist()))
    more = ", ..." if len(point) > len(values) else ""
    if not names or names[0] == "x1":
        return f"x = [{', '.join(values)}{more}]"
    return ", ".join(map("{}={}".format, names, values)) + more


def join(blocks: list[Floats], what: str, width: int | None = None) -> Floats:
    """Stack blocks of rows. One NaN or infinity may stand for a whole failed row."""
    failed = [block.shape[1] == 1 and not np.isfinite(block).any() for block in blocks]
    widths = [block.shape[1] for block, bad in zip(blocks, failed, strict=True) if not bad]
    if width is None:
        width = widths[0] if widths else 1
    for other in widths:
        if other != width:
            raise InputError(f"expected {what} to return {width} values a point, got {other}")
    if len(blocks) == 1 and not failed[0]:
        return blocks[0]
    return np.vstack([np.broadcast_to(block, (len(block), width)) for block in blocks])


def numbers(result: Any, what: str) -> Floats:
    """A copy of `result` as floats."""
    if result is None:
        raise NoResultError(
            f"expected {what} to return real numbers, got None; if that marks a point where it "
            "fails, pass on_error='invalid'"
        )
    try:
        values = np.asanyarray(result)
        if hasattr(values, "filled"):
            values = values.astype(float).filled(np.nan)
        if values.dtype.kind in "cSU":
            raise TypeError
        floats = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        if isinstance(result, list) and any(map(_marks_failure, result)):
            rows = (np.nan if row is None else row for row in result)
            return join([numbers(row, what).reshape(1, -1) for row in rows], what)
        is_pair = what == OBJECTIVES and isinstance(result, tuple) and len(result) == 2
        hint = "; if these are objectives and constraints, pass constraints='returned'"
        raise InputError(
            f"expected {what} to return real numbers, got {result!r:.80}{hint if is_pair else ''}"
        ) from error
    if what != OBJECTIVES and values.dtype.kind == "b":
        wanted, example = ("at most 0", "a >= b") if what == CONSTRAINTS else ("0", "a == b")
        raise InputError(
            f"expected {what} to return numbers that are {wanted} where feasible, got "
            f"True or False; for {example}, return b - a"
        )
    return floats


def _marks_failure(result: Any) -> bool:
    return result is None or (isinstance(result, float) and not np.isfinite(result))


def _pair(result: Any) -> tuple[Floats, Floats]:
    if _marks_failure(result):
        return numbers(result, OBJECTIVES), np.array(np.nan)
    if not isinstance(result, tuple | list) or len(result) != 2:
        raise InputError(
            "with constraints='returned', expected the function to return a pair "
            f"(objectives, constraints), got {result!r:.80}"
        )
    return numbers(result[0], OBJECTIVES), numbers(result[1], CONSTRAINTS)


def table(values: Floats, count: int, what: str, advice: str) -> Floats:
    """`values` with a row for each of `count` points."""
    if values.ndim in (1, 2) and len(values) == count:
        return values[:, None] if values.ndim == 1 else values
    transposed = values.ndim == 2 and values.shape[1] == count
    raise InputError(
        f"expected {what} shape ({count}, {len(values) if transposed else 'm'}) "
        f"for {count} points, got {values.shape}; "
        + ("it looks transposed: use np.column_stack([f1, f2])" if transposed else advice)
    )
