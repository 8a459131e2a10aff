"""What was written against a release keeps working."""

import ast
import io
import json
import os
import runpy
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

import swarmgraph as sg

HERE = Path(__file__).parent
COMMITS = {"1.0.0": "7919118", "1.1.0": "99c6a69"}
SURFACE = runpy.run_path(str(HERE / "surface.py"))
# Users get these, and never make them, so the arguments of their constructors are private.
NOT_CONSTRUCTED = ["Run", "analysis.Comparison", "motions.MotionState", "topologies.Topology"]

each_release = pytest.mark.parametrize("release", COMMITS)


def released(release, section):
    return json.loads((HERE / f"surface-{release}.json").read_text())[section]


def breaks(old, new):
    """Why a call that fits the parameters `old` might not fit `new`, or mean something else."""
    found, now = [], {name: (place, *rest) for place, (name, *rest) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            found.append(f"{name} is gone")
        elif kind != "KEYWORD_ONLY" and now[name][:2] != (place, kind):
            found.append(f"{name} has moved")
        elif default and now[name][2] != default:
            found.append(f"the default of {name} is {now[name][2]}, not {default}")
    known = {name for name, *_ in old}
    needed = [name for name, kind, default in new if not default and not kind.startswith("VAR")]
    return found + [f"{name} is now needed" for name in needed if name not in known]


def test_the_check_sees_each_kind_of_break():
    a, b = ["a", "POSITIONAL_OR_KEYWORD", ""], ["b", "POSITIONAL_OR_KEYWORD", "1"]
    assert not breaks([a], [a, b])
    for new in ([a], [b, a], [a, [*b[:2], "2"]], [a, b, ["c", "KEYWORD_ONLY", ""]]):
        assert breaks([a, b], new)


def broken(old, new):
    return [
        f"{name}: {why}"
        for name, parameters in old.items()
        for why in (breaks(parameters, new[name]) if name in new else ["is gone"])
    ]


@each_release
def test_names_and_arguments_stay(release):
    old, new = released(release, "names"), SURFACE["names"]()
    for name in old.keys() & {f"swarmgraph.{name}" for name in NOT_CONSTRUCTED}:
        old[name] = new[name]
    assert not broken(old, new)


def as_listed(default):
    """The ``repr`` of a default, as ``swarmgraph list`` prints it."""
    try:
        value = ast.literal_eval(default)
    except ValueError:
        return default
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()


@each_release
def test_parts_and_their_parameters_stay(release):
    old = {
        part: [[name, "KEYWORD_ONLY", as_listed(default)] for name, _, default in parameters]
        for part, parameters in released(release, "parts").items()
    }
    assert not broken(old, SURFACE["parts"]())


@each_release
def test_flags_stay(release):
    then, now = released(release, "flags"), SURFACE["flags"]()
    for flag, old in then.items():
        new = now[flag]
        assert (new["values"], new["default"]) == (old["values"], old["default"]), flag
        assert new["choices"] is None or set(old["choices"]) <= set(new["choices"]), flag
    commands = {flag.split()[0] for flag in then}
    needed = {flag for flag, new in now.items() if new["required"] and flag.split()[0] in commands}
    assert needed <= {flag for flag, old in then.items() if old["required"]}


def install(release, folder):
    """Put the release's package into `folder`, from the history of this repository."""
    try:
        command = ["git", "archive", COMMITS[release], "swarmgraph", "analysis", "topologies"]
        packed = subprocess.run(command, cwd=HERE.parents[1], capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs git, and a clone that has the commit {COMMITS[release]}")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            inside = "" if member.name.startswith("swarmgraph/") else "swarmgraph"
            path, content = folder / inside / member.name, archive.extractfile(member).read()
            # Numba compiles a file again if it was written again.
            if not path.exists() or path.read_bytes() != content:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("release", "kernels"),
    [("1.0.0", False), ("1.1.0", False), ("1.1.0", True)],
    ids=["1.0.0", "1.1.0-numpy", "1.1.0-kernels"],
)
def test_a_program_gets_the_same_numbers_as_under_the_release(release, kernels, tmp_path, request):
    """Both run on this machine, since another processor may round differently."""
    package = tmp_path / "release"
    if kernels:
        pytest.importorskip("numba")
        if cache := getattr(request.config, "cache", None):
            package = cache.mkdir(f"swarmgraph-{release}")
    install(release, package)

    def output(name, **variables):
        (tmp_path / name).mkdir()
        done = subprocess.run(
            [sys.executable, HERE / "workload.py", release],
            cwd=tmp_path / name,
            env=os.environ | variables,
            capture_output=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        return json.loads(done.stdout)

    # Release 1.0.0 has no kernels and no switch, and its program runs as the machine allows.
    switch = {} if release == "1.0.0" else {"SWARMGRAPH_FAST": str(int(kernels))}
    now, then = output("now", **switch), output("then", PYTHONPATH=str(package), **switch)
    assert Path(then["file"]).is_relative_to(package)
    assert now["file"] == sg.__file__
    for used in (then["kernels"], now["kernels"]) if switch else ():
        # The first program must have switched them on, for itself and for all the others.
        assert len(used[-1]) > len(used[0]) > 0 if kernels else not any(used)
    differing = [name for name, old in then["results"].items() if now["results"].get(name) != old]
    assert not differing, "\n".join([f"{len(differing)} results differ:", *differing[:60]])
