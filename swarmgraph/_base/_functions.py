"""A user's function: loading it from ``file.py:object``, calling it, and saying where it failed."""

import inspect
import runpy
import sys
import traceback
from pathlib import Path
from typing import Any

from swarmgraph._base._errors import InputError, unknown

_PLACE = "_swarmgraph_place"


def is_script(text: str) -> bool:
    """Whether `text` names a Python file, with or without an object."""
    return text.lower().endswith(".py") or text.rpartition(":")[0].lower().endswith(".py")


def load_object(text: str) -> Any:
    """Run the file as a module that is not ``__main__``, and return the named object."""
    if text.lower().endswith(".py"):
        raise InputError(f"name the object to use in the file, as in {text}:name")
    file, _, name = text.rpartition(":")
    path = Path(file).expanduser()
    if not path.is_file():
        raise InputError(f"no such file: {file}")
    # As for any script, the modules beside it can be imported.
    folder = str(path.resolve().parent)
    if folder not in sys.path:
        sys.path.append(folder)
    try:
        namespace = runpy.run_path(str(path), run_name="swarmgraph_script")
    except Exception as error:
        raise InputError(f"cannot run {file}: {describe(error)}") from error
    if name not in namespace:
        raise unknown(f"name in {file}:", name, [key for key in namespace if key[:2] != "__"])
    return namespace[name]


def argument_count(function: Any, expected: str) -> int:
    """2 if `function` takes a generator after its first argument, and 1 if not."""
    if callable(function):
        signature = inspect.signature(function)
        parameters = list(signature.parameters.values())
        # In rule(graph, k=3) the second argument is the user's own, not a generator.
        default = parameters[1].default if len(parameters) > 1 else None
        own = default is not None and default is not signature.empty
        for count in (1,) if own else (2, 1):
            try:
                signature.bind(*range(count))
            except TypeError:
                continue
            return count
    raise InputError(f"{expected}, got {function!r}")


def function_name(function: Any) -> str:
    """The name of a function, or of a callable object's class."""
    return str(getattr(function, "__name__", type(function).__name__))


def describe(error: BaseException) -> str:
    """An exception in one line, with the last place in the user's own code that it came through."""
    text = f"{type(error).__name__}: {error}{error_place(error)}"
    return ". ".join([text, *(note.rstrip(".") for note in getattr(error, "__notes__", ()))])


def error_place(error: BaseException) -> str:
    """The place for `describe`. It is kept on the error, whose traceback a worker cannot send."""
    # Not at the top, because the command's help must not wait for NumPy.
    from swarmgraph._base._user_code import is_users

    if _PLACE not in vars(error):
        for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
            file, module = frame.f_code.co_filename, frame.f_globals
            if not file.startswith("<") and is_users(
                module.get("__name__"), module.get("__file__")
            ):
                vars(error)[_PLACE] = f" ({Path(file).name}, line {line})"
                break
    return str(vars(error).get(_PLACE, ""))
