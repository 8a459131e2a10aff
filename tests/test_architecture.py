"""The layering, the packaging, and what an import may do."""

import ast
import inspect
import subprocess
import sys
import tomllib
from pathlib import Path

import swarmgraph as sg

ROOT = Path(__file__).parents[1]
SOURCES = {
    ".".join(("swarmgraph", *path.relative_to(ROOT).with_suffix("").parts[skip:])): path
    for folder, skip in (("swarmgraph", 1), ("analysis", 0), ("topologies", 0))
    for path in (ROOT / folder).rglob("*.py")
    if path.resolve().is_relative_to(ROOT.resolve() / folder)
}
# From the top. A module may import from its own group, and from any group in a lower layer.
LAYERS = [
    ["__main__ _cli"],
    ["applications"],
    ["analysis"],
    [
        "_algorithms _engine _evaluator _frame _header _live _recorder _recording _replay _resume "
        "_runfile _snapshot _swarm _watchers"
    ],
    ["topologies", "motions", "archives", "problems"],
    [
        "_errors _files _lazy _network _notice _part _points _registry _script _space _text _types "
        "_version equations indicators"
    ],
]
PLACES = {
    name: (depth, group)
    for depth, layer in enumerate(LAYERS)
    for group in layer
    for name in group.split()
}
LAZY_NAMES = {"Swarm": "_swarm", "Run": "_recording", "Problem": "problems"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def place(name):
    top = name.split(".")[1]
    return PLACES[LAZY_NAMES.get(top, top)]


def test_imports_run_one_way():
    wrong = [
        f"{module} imports {name}"
        for module, path in SOURCES.items()
        if module != "swarmgraph.__init__"
        for name in imports(path)
        if name.startswith("swarmgraph.")
        and place(name) != place(module)
        and place(name)[0] <= place(module)[0]
    ]
    assert not wrong


def test_only_comparisons_step_a_swarm():
    stepping = {
        module.split(".")[2]
        for module, path in SOURCES.items()
        if module.startswith("swarmgraph.analysis")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("Swarm", "resume")
    }
    assert stepping == {"_comparison"}


def test_every_package_is_listed_for_the_build():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {module.rpartition(".")[0] for module in SOURCES}


def python(code, folder):
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_a_run_from_python_leaves_no_trace(tmp_path):
    python(
        """
import logging, pickle, random, sys
import numpy as np
state = lambda: pickle.dumps((random.getstate(), np.random.get_state()))
before = state()
import swarmgraph as sg
from swarmgraph import analysis, topologies
sg.Swarm("kursawe", topology="watts-strogatz", size=10).run(2).graph()
assert state() == before and not logging.root.handlers
assert not {"matplotlib", "pandas", "pymoo"} & set(sys.modules)
""",
        tmp_path,
    )
    assert not list(tmp_path.iterdir())


def test_help_loads_no_library(tmp_path):
    out = python(
        "import sys; from swarmgraph._cli import main; main([]); print('numpy' in sys.modules)",
        tmp_path,
    )
    assert out.split()[-1] == "False"


def test_every_public_name_is_on_the_reference_page():
    page = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    members = [getattr(sg, name) for name in dir(sg)]
    for module in (sg, *filter(inspect.ismodule, members)):
        for name in module.__all__:
            assert getattr(module, name)
            assert f"`{name}" in page
