"""Edits of a user's code are noticed, and its generators follow the seed of a comparison."""

import copy
import importlib
import pickle
import random
import subprocess
import sys
import textwrap
from dataclasses import dataclass
from functools import partial

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_equal
from scipy import stats

import swarmgraph as sg
from swarmgraph import analysis

pytestmark = pytest.mark.filterwarnings("error")

compare = partial(analysis.compare, size=6, generations=4, seeds=3)
OTHER = "is not the one that this run used"


def make(problem="sphere:variables=2", **options):
    return sg.Swarm(problem, **{"size": 6, "seed": 1, "topology": "ring", **options})


class Project:
    """A folder on `sys.path`, whose modules are forgotten on each edit, as by a new process."""

    def __init__(self, folder, monkeypatch):
        self.folder = folder
        folder.mkdir(parents=True)
        monkeypatch.syspath_prepend(folder)

    def write(self, files):
        for name, text in files.items():
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(textwrap.dedent(text))
        self.forget()

    def forget(self):
        tops = {path.stem for path in self.folder.iterdir()}
        for name in [name for name in sys.modules if name.partition(".")[0] in tops]:
            del sys.modules[name]
        importlib.invalidate_caches()

    def get(self, name, module="own_model"):
        return getattr(importlib.import_module(module), name)


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(analysis.Comparison, "save", lambda self, folder: None)
    made = []
    yield lambda name="project": made.append(Project(tmp_path / name, monkeypatch)) or made[-1]
    for each in made:
        each.forget()


# A stored comparison after an edit


def stored(project, module="own_model"):
    problem = sg.Problem(project.get("f", module), 1, 2)
    return compare(problem, seeds=1, out=project.folder.parent / "out").runs["best"].tolist()


@pytest.mark.parametrize("folder", ["my-packages/project", "site-packages/project", "a-packages"])
def test_a_project_is_the_users_whatever_its_folder_is_called(project, folder):
    project = project(folder)
    project.write({"own_model.py": "def f(x): return 1"})
    assert stored(project) == [1]
    project.write({"own_model.py": "def f(x): return 2"})
    with pytest.raises(sg.InputError, match="not part of this comparison"):
        stored(project)


def test_an_installed_package_may_be_upgraded(project):
    project = project("site-packages")
    project.write({"own_model.py": "def f(x): return 1", "own_model-1.dist-info/RECORD": ""})
    stored(project)
    project.write({"own_model.py": "def f(x): return 2 - 1 * len(x)"})
    assert stored(project) == [1]


@pytest.mark.parametrize(
    "body",
    [
        "import own_helper; return own_helper.K",
        "from own_helper import K; return K",
        "from own_package import inner; return inner.K",
        "import own_package.inner as inner; return inner.K",
        "from .inner import K; return K",
        "from own_space.deep import K; return K",
        "import own_relay; return own_relay.value()",
        "import importlib; return importlib.import_module('own_helper').K",
    ],
)
def test_a_module_that_is_imported_in_the_body_counts(project, body):
    helpers = ["own_helper.py", "own_package/inner.py", "own_space/deep.py"]
    project = project()
    project.write(
        {
            **dict.fromkeys(helpers, "K = 1"),
            "own_package/__init__.py": "",
            "own_package/model.py": f"def f(x):\n    {body}",
            "own_relay.py": "def value():\n    import own_helper\n    return own_helper.K",
        }
    )
    # Before it has been imported, after that, and with a comment.
    assert stored(project, "own_package.model") == stored(project, "own_package.model") == [1]
    project.write(dict.fromkeys(helpers, "# The level.\nK = 1"))
    assert stored(project, "own_package.model") == [1]
    project.write(dict.fromkeys(helpers, "K = 2"))
    with pytest.raises(sg.InputError, match="not part of this comparison"):
        stored(project, "own_package.model")


def test_looking_runs_no_module(project):
    project = project()
    project.write(
        {
            "own_model.py": """
                def f(x):
                    if x[0] < 0:
                        import own_package.inner, own_broken, own_missing
                    return 1
                """,
            "own_package/__init__.py": "raise SystemExit",
            "own_package/inner.py": "raise SystemExit",
            "own_broken.py": "def (",
        }
    )
    assert stored(project) == [1]


@pytest.mark.parametrize("line", ["from own_model.state import rng", "from .state import rng"])
def test_the_generator_of_an_installed_model_is_found(project, line):
    project = project("site-packages")
    project.write(
        {
            "own_model-1.dist-info/RECORD": "",
            "own_model/__init__.py": f"def f(x):\n    {line}\n    return rng.random()",
            "own_model/state.py": "import numpy as np\nrng = np.random.default_rng(0)",
        }
    )
    problem = sg.Problem(project.get("f"), 0, 1)
    first = compare(problem).runs["best"].tolist()
    assert len(set(first)) == 3
    assert compare(problem).runs["best"].tolist() == first


def test_an_error_is_placed_in_the_users_code_wherever_that_lies(project):
    project = project("site-packages-of-mine")
    project.write({"own_model.py": "import json\ndef f(x):\n    return json.loads('')"})
    problems = {"good": "sphere", "bad": sg.Problem(project.get("f"), 0, 1)}
    with pytest.warns(RuntimeWarning, match=r"\(own_model\.py, line 3\)"):
        compare(problems)


# The draws of a rule or a motion in a comparison

PARTS = """
import copy, random
import numpy as np
{}
def motion(state):
    state.graph.graph.setdefault("draws", []).append(draw())
    return state.position
def rule(graph):
    graph.graph.setdefault("draws", []).append(draw())
"""
DRAWING = {
    "global": "rng = np.random.default_rng(0)\ndraw = lambda: rng.random()",
    "method": "draw = np.random.RandomState(0).random",
    "closure": "draw = (lambda rng: lambda: rng.random())(random.Random(0))",
    "np.random": "draw = lambda: np.random.rand()",
    "random": "draw = lambda: random.random()",
    "module": "def draw():\n    import own_helper\n    return own_helper.rng.random()",
    "spawned": "rng = np.random.default_rng(0)\ndraw = lambda: rng.spawn(1)[0].random()",
}
HOLDING = {
    "data": "rng = np.random.default_rng(0)\ndata = [rng, rng.random()]\ndraw = lambda: data[1]",
    "copied": "rng = np.random.default_rng(0)\ndraw = lambda: copy.deepcopy(rng).random()",
}


def draws(jobs=1, **parts):
    """What the part drew in each of the first four generations, for each of three seeds."""
    extra = {
        f"d{i}": lambda graph, i=i: [*graph.graph.get("draws", ()), *[0] * 4][i] for i in range(4)
    }
    runs = compare("sphere:variables=2", generations=9, extra=extra, jobs=jobs, **parts).runs
    return runs[list(extra)].to_numpy()


def with_parts(project, code):
    project = project()
    helper = "import numpy as np\nrng = np.random.default_rng(0)"
    project.write({"own_model.py": PARTS.format(code), "own_helper.py": helper})
    return project


@pytest.mark.parametrize(("option", "name"), [("topologies", "rule"), ("motions", "motion")])
@pytest.mark.parametrize("kind", DRAWING)
def test_each_seed_has_draws_of_its_own(project, kind, option, name):
    project = with_parts(project, DRAWING[kind])
    copied = draws(**{option: f"{project.folder / 'own_model.py'}:{name}"})
    assert len(np.unique(copied)) == 12
    for _ in range(2):
        assert_equal(draws(**{option: project.get(name)}), copied)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["global", "random"])
@pytest.mark.unshifted
def test_the_draws_do_not_depend_on_the_processes(project, kind):
    rule = f"{with_parts(project, DRAWING[kind]).folder / 'own_model.py'}:rule"
    assert_equal(draws(topologies=rule, jobs=2), draws(topologies=rule))


@pytest.mark.unshifted
@pytest.mark.parametrize("kind", HOLDING)
def test_a_generator_that_is_only_held_is_left_alone(project, kind):
    found = draws(topologies=with_parts(project, HOLDING[kind]).get("rule"))
    assert_allclose(found, np.full((3, 4), np.random.default_rng(0).random()))


@pytest.mark.unshifted
def test_a_plain_swarm_uses_the_users_own_stream(project):
    project = with_parts(project, DRAWING["global"])
    draws(topologies=project.get("rule"))
    run = make(topology=project.get("rule")).run(4)
    assert run.graph().graph["draws"] == np.random.default_rng(0).random(4).tolist()


def test_a_comparison_puts_the_global_generators_back():
    def states():
        return random.getstate(), np.random.get_state()  # noqa: NPY002

    before = states()
    compare("sphere", topologies=lambda graph: random.random() + np.random.rand() and None)  # noqa: NPY002
    assert_equal(states(), before)


class Late:
    """Counts its calls, and draws in one of them."""

    def __init__(self, turn):
        self.rng, self.calls, self.turn = np.random.default_rng(0), 0, turn

    def __call__(self, graph):
        self.calls += 1
        value = self.rng.random() if self.calls == self.turn else self.calls
        graph.graph.setdefault("draws", []).append(value)


@pytest.mark.parametrize("turn", [1, 3, 4])
def test_finding_a_draw_leaves_no_trace_in_the_rule(turn):
    found = draws(topologies=Late(turn))
    assert len(set(found[:, turn - 1])) == 3
    assert np.delete(found, turn - 1, 1).tolist() == [[i for i in (1, 2, 3, 4) if i != turn]] * 3


@pytest.mark.parametrize("turn", [1, 3, 7])
def test_the_calls_of_a_run_that_started_again_are_counted(turn, capsys):
    problem = sg.Problem(lambda x: print("called") or x @ x, 0, [1, 1])
    runs = compare(problem, topologies=Late(turn), generations=7, seeds=1).runs
    assert runs["evaluations"].tolist() == [6 * 8]
    assert runs["calls"].tolist() == [capsys.readouterr().out.count("called")]


def test_a_draw_in_the_last_generation_follows_the_seed():
    extra = {"total": lambda graph: sum(graph.graph.get("draws", ()))}
    runs = compare("sphere", topologies=Late(7), generations=7, extra=extra).runs
    assert runs["total"].nunique() == 3


def test_generators_that_are_made_during_the_run(project):
    code = """
        made = []
        def draw():
            made.append(np.random.default_rng(0))
            return [rng.random() for rng in made][0]
        """
    project = with_parts(project, textwrap.dedent(code))
    copied = draws(topologies=f"{project.folder / 'own_model.py'}:rule")
    assert len(np.unique(copied[:, 1:])) == 9
    assert len(np.unique(draws(topologies=project.get("rule")))) == 12


# Resuming


def move(state, k=0.5, *, offset=0):
    return state.position * np.mean(k) + offset


def other_move(state, k):
    return state.position / k


def mark(graph, value):
    graph.graph["mark"] = str(value)[:1]


def closure(k):
    return lambda state: move(state, k)


@dataclass(slots=True)
class Scaled:
    k: float

    def __call__(self, state):
        return move(state, self.k)

    def method(self, state):
        return move(state, self.k)


PAIRS = {
    "keyword": ("motion", lambda k: partial(move, k=k)),
    "keyword only": ("motion", lambda k: partial(move, offset=k)),
    "function": ("motion", lambda k: partial(move if k > 0.5 else other_move, k=0.9)),
    "closure": ("motion", closure),
    "object": ("motion", Scaled),
    "method": ("motion", lambda k: Scaled(k).method),
    "array": ("motion", lambda k: partial(move, k=np.array([0.5, k]))),
    "rule": ("topology", lambda k: partial(mark, value=k)),
    "nested": ("topology", lambda k: partial(mark, value={"a": [{"b": ({k, "c"},)}]})),
    "graph": ("topology", lambda k: partial(mark, value=nx.Graph([(0, 1, {"weight": k})]))),
    "ufunc": ("topology", lambda k: partial(mark, value=np.sin if k > 0.5 else np.cos)),
    "distribution": ("topology", lambda k: partial(mark, value=stats.norm(0, k))),
}


@pytest.mark.parametrize("name", PAIRS)
def test_resuming_with_other_values_warns(name, tmp_path):
    option, part = PAIRS[name]
    make(**{option: part(0.9)}).run(2).save(tmp_path / "run.npz")
    assert sg.resume(tmp_path / "run.npz", **{option: part(0.9)}).generation == 2
    with pytest.warns(UserWarning, match=OTHER) as caught:
        sg.resume(tmp_path / "run.npz", **{option: part(0.1)})
    assert len(caught) == 1


def test_a_run_that_went_on_with_other_values_has_those():
    with pytest.warns(UserWarning, match=OTHER):
        run = sg.resume(make(motion=closure(0.9)).run(1), motion=closure(0.1)).run(1)
    sg.resume(run, motion=closure(0.1))
    with pytest.warns(UserWarning, match=OTHER):
        sg.resume(run, motion=closure(0.9))


SCRIPT = """
import numpy as np
GAIN, NAMES, position = 1, {"a", "b", "c"}, "unrelated"
spare = np.random.default_rng()

class Limits:
    low = -2

def helper(x):
    return np.clip(x, a_min=Limits.low, a_max=3)

def motion(state, rng, k=4):
    import own_helper
    assert spare and "a" in NAMES and "x" not in {"y", "z"}
    return helper(state.position * GAIN) / k + own_helper.K + 5
"""


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 1,", "= 2,"),
        ("-2", "-3"),
        ("a_min=Limits.low, a_max", "a_max=Limits.low, a_min"),
        ("k=4", "k=5"),
        ("+ 5", "- 5"),
        ("K = 6", "K = 7"),
    ],
)
def test_resuming_with_edited_code_warns(project, old, new):
    project, files = project(), {"own_model.py": SCRIPT, "own_helper.py": "K = 6"}
    project.write(files)
    run = make(motion=project.get("motion")).run(1)
    project.write({"own_model.py": "# A comment.\n" + SCRIPT.replace("unrelated", "other")})
    sg.resume(run, motion=project.get("motion"))
    project.write({name: text.replace(old, new) for name, text in files.items()})
    with pytest.warns(UserWarning, match=OTHER):
        sg.resume(run, motion=project.get("motion"))


def test_a_function_from_a_notebook_is_the_same_in_a_script():
    source = "def motion(state):\n    return np.sin(state.position)"
    cells, script = {"np": np}, {}
    exec(source, cells)
    exec("import numpy as np\n" + source, script)
    assert sg.resume(make(motion=cells["motion"]).run(1), motion=script["motion"]).generation == 1


@pytest.mark.slow
def test_the_same_function_in_a_new_process_gives_no_warning(project):
    project = project()
    project.write({"own_model.py": SCRIPT, "own_helper.py": "K = 6"})
    make(motion=project.get("motion")).run(1).save(project.folder / "run.npz")
    code = SCRIPT + "import swarmgraph as sg\nsg.resume('run.npz', motion=motion).run(1)"
    subprocess.run([sys.executable, "-W", "error", "-c", code], cwd=project.folder, check=True)


def test_state_too_deep_to_name_is_not_taken_for_an_edit():
    def deep():
        held = [[[[[0]]]]]
        return lambda graph: held[0][0][0][0].append(1)

    rule = deep()
    run = make(topology=rule).run(2)
    assert sg.resume(run, topology=rule).generation == 2
    assert sg.resume(sg.resume(run, topology=rule).run(1), topology=deep()).generation == 3


@pytest.mark.parametrize("period", [1, 5])
def test_deep_state_is_followed_through_many_short_runs(period):
    held = [[[[[0]]]]]

    def rule(graph):
        if graph.graph["generation"] % period == 0:
            held[0][0][0][0].append(1)

    swarm = make(topology=rule)
    for _ in range(30):
        assert sg.resume(swarm.run(1), topology=rule).generation == swarm.generation


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda swarm: pickle.loads(pickle.dumps(swarm))]
)
def test_a_copy_watches_the_rule_that_it_calls(duplicate):
    run = duplicate(make(topology=Late(0))).run(2)
    with pytest.warns(UserWarning, match="your rule keeps 'calls' outside"):
        sg.resume(run, topology=Late(0))


# The global generators


def once_by_networkx(graph):
    if graph.graph["generation"] == 23:
        nx.gnp_random_graph(3, 0.5)


def once_by_name(graph):
    if graph.graph["generation"] == 23:
        np.random.rand()  # noqa: NPY002


def once_by_scipy(graph):
    if graph.graph["generation"] == 23:
        stats.norm.rvs()


def once_by_an_import(graph):
    from scipy.stats import norm

    if graph.graph["generation"] == 23:
        norm.rvs()


def once_by_an_object(graph, distribution=stats.norm(0, 1)):  # noqa: B008
    if graph.graph["generation"] == 23:
        distribution.rvs()


def once_by_a_layout(graph):
    if graph.graph["generation"] == 23:
        nx.random_layout(graph)


@pytest.mark.parametrize(
    ("rule", "name"),
    [
        (once_by_networkx, "random"),
        (once_by_name, "np.random"),
        (once_by_scipy, "np.random"),
        (once_by_an_import, "np.random"),
        (once_by_an_object, "np.random"),
        (once_by_a_layout, "np.random"),
    ],
)
def test_rare_draws_from_a_global_generator_are_named(rule, name):
    run = make(topology=rule).run(55)
    with pytest.warns(UserWarning, match=f"your rule keeps '{name}' outside"):
        sg.resume(run, topology=rule)


def test_the_draws_of_others_are_neither_blamed_on_a_part_nor_changed():
    found = []

    def draw(_):
        found.append((random.random(), np.random.rand()))  # noqa: NPY002

    own, numpy = random.Random(), np.random.RandomState()
    own.setstate(random.getstate())
    numpy.set_state(np.random.get_state())  # noqa: NPY002
    problem = sg.Problem(lambda x: draw(x) or 0, 0, 1)
    run = make(problem, motion=move, topology=once_by_name).run(20, callback=draw)
    assert found == [(own.random(), numpy.rand()) for _ in found]
    assert sg.resume(run, motion=move, topology=once_by_name).generation == 20
