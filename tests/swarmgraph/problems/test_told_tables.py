"""Told values reach their own objective and point, from a DataFrame as from a file."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarmgraph as sg

NAMES = {"variable_names": ["heat", "hours"], "objective_names": ["waste", "cost"]}
POINTS = np.array([[1.0, 8], [2, 3], [3, 5], [4, 1], [5, 9], [6, 2]])
VALUES = POINTS * [10, -100]
LIMITS = np.array([-1.0, 2, -3, 4, 0, 6])


def asking(points=POINTS, **options):
    swarm = sg.Swarm(sg.Problem(None, 0, [9, 9], **options), size=6, seed=1, positions=points)
    swarm.ask()
    return swarm


def whole():
    columns = np.column_stack([POINTS, VALUES, LIMITS])
    table = pd.DataFrame(columns, columns=["heat", "hours", "waste", "cost", "g1"])
    return table.assign(generation=0, particle=range(6))


def by_value(table):
    return table.sort_values("cost").reset_index(drop=True)


def assert_told(run, limits=LIMITS):
    assert_array_equal(run.objectives[0], VALUES)
    assert_array_equal(run.state().violation, np.maximum(limits, 0))


@pytest.fixture(params=["frame", "command"])
def tell(request, cli):
    """Tell a table in one of the two ways. Gives the run, or raises what was refused."""

    def tell(table, points=POINTS, names=NAMES):
        swarm = asking(points, **names)
        if request.param == "frame":
            swarm.tell(table)
            return swarm.recording
        Path("lab").mkdir(exist_ok=True)
        swarm.recording.save("lab/run.npz")
        table.to_csv("told.csv", index=any(table.index.names))
        status, _, error = cli("tell", "lab", "told.csv")
        if status:
            raise sg.InputError(error)
        if "left out" in error:
            warnings.warn(error, stacklevel=2)
        return sg.load("lab")

    return tell


FORMS = {
    "whole": lambda t: t,
    "values alone": lambda t: t[["g1", "cost", "waste"]],
    "capitals": lambda t: t[t.columns[::-1]].rename(columns=str.title),
    "units": lambda t: t.rename(columns={"g1": "g1 (mm)", "cost": "Cost [EUR]"}),
    "sorted": lambda t: t.sort_values("cost"),
    "sorted and numbered again": by_value,
    "keys in the index": lambda t: by_value(t).set_index(["generation", "particle"]),
    "notes": lambda t: t.assign(note="fine", seconds=3.5, f1_score=0.9, **{"cost (std)": 1}),
    "text": lambda t: t.astype(str),
    "nullable": lambda t: t.convert_dtypes(),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_forms_of_one_table(tell, form):
    assert_told(tell(form(whole())))


@pytest.mark.parametrize("title", ["g2", "g0", "g1_stress", "stress (g1)", "Constraint 1 (mm)"])
def test_what_may_be_the_missing_constraint_is_refused(tell, title):
    with pytest.raises(sg.InputError, match="would be left out"):
        tell(whole().rename(columns={"g1": title}))


@pytest.mark.parametrize("title", ["g1_stress", "G", "G20 budget", "constraint_notes", "f3"])
@pytest.mark.parametrize("names", [NAMES, {"objective_names": ["f1", "f2"]}])
def test_a_note_that_looks_like_values_is_announced(title, names):
    swarm = asking(**names)
    table = pd.DataFrame(VALUES, columns=names["objective_names"]).assign(g1=LIMITS, **{title: 7})
    with pytest.warns(UserWarning, match=f"the column {title} is left out"):
        swarm.tell(table)
    assert_told(swarm.recording)


def test_a_note_on_a_constraint_may_be_in_a_file(tell):
    with pytest.warns(UserWarning, match="the column g1_stress is left out"):
        assert_told(tell(whole().assign(g1_stress=7)))


@pytest.mark.parametrize(
    "own", [{"generation": 1}, {"generation": "first"}, {"particle": list("abcdef")}]
)
def test_a_data_frame_may_have_labels_of_its_own(own):
    swarm = asking(**NAMES)
    with pytest.warns(UserWarning, match=f"the column {next(iter(own))} .* left out"):
        swarm.tell(whole().assign(**own))
    assert_told(swarm.recording)


def test_a_data_frame_in_order_may_count_its_particles_from_one():
    swarm = asking(**NAMES)
    swarm.tell(whole().assign(particle=range(1, 7)))
    assert_told(swarm.recording)


@pytest.mark.parametrize("mark", ["%", "//"])
def test_a_label_that_looks_like_a_comment_keeps_its_row(tell, mark):
    table = whole()
    table.insert(0, "label", [f"{mark} {i}" for i in range(6)])
    assert_told(tell(table))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (
            lambda t: by_value(t).drop(columns="particle"),
            "heat is 5, but particle 0 was asked at 1",
        ),
        (lambda t: by_value(t).drop(columns="particle").set_index("heat"), "was asked at"),
        (lambda t: by_value(t).assign(particle=range(6)), "was asked at"),
        (lambda t: t.assign(particle=range(6, 0, -1)), "no row for particle 0"),
        (lambda t: t[1:], "5 rows, but 6 points"),
        (lambda t: t.assign(**{"g1 (mm)": 1}), r"g1 \(mm\) would be left out"),
        (lambda t: t.rename(columns={"g1": "g1 (>= 0)"}), "met where it is at most 0"),
        (lambda t: t.assign(cost="3 kg"), "cannot read '3 kg' under cost"),
        (lambda t: t[["waste", "g1"]], "columns"),
        (lambda t: t[["heat", "hours"]], "columns"),
    ],
)
def test_a_doubtful_table_is_refused(tell, spoil, message):
    with pytest.raises(sg.InputError, match=message):
        tell(spoil(whole()))


def test_rows_in_another_order_are_noticed_though_the_points_lie_close(tell):
    points = 4 + POINTS / 1000
    table = whole().drop(columns="particle").assign(heat=points[:, 0], hours=points[:, 1])
    with pytest.raises(sg.InputError, match="was asked at"):
        tell(by_value(table), points)
    assert_told(tell(table.round(2), points))


def test_objectives_without_names_are_numbered(tell):
    table = whole().set_axis(["x1", "x2", "F1", "F2", "G1", "generation", "particle"], axis=1)
    assert_told(tell(table[::-1], names={}))
    assert_told(tell(table[["F1", "F2"]].assign(note="fine"), names={}), 0 * LIMITS)
    with pytest.warns(UserWarning, match="f3_mass is left out"):
        tell(table.assign(f3_mass=1), names={})


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_failed_point_need_not_have_all_its_cells(tell):
    table = whole().astype(object)
    table.loc[2, ["waste", "cost", "g1"]] = "failed", "", None
    run = tell(table)
    assert np.isnan(run.objectives[0]).all(axis=1).tolist() == [i == 2 for i in range(6)]


@pytest.mark.parametrize(
    "titles", [None, ["a", "b"], ["waste_kg", "cost_eur"], ["f1", "f2"], ["g", "constraint_sum"]]
)
@pytest.mark.parametrize("names", [NAMES, {}])
def test_other_titles_count_in_order(titles, names):
    swarm = asking(**names)
    swarm.tell(pd.DataFrame(VALUES, columns=titles), LIMITS)
    assert_told(swarm.recording)


@pytest.mark.parametrize(
    "titles", [["cost_eur", "waste_kg"], ["Cost", "b"], ["f2", "f1"], ["a", "g1_mm"], ["a", "g1"]]
)
def test_titles_that_say_otherwise_do_not_count_in_order(titles):
    with pytest.raises(sg.InputError, match="to have the columns waste, cost"):
        asking(**NAMES).tell(pd.DataFrame(VALUES, columns=titles))


@pytest.mark.parametrize(
    "arguments",
    [
        lambda t: (t, t[["g1"]]),
        lambda t: (t, LIMITS),
        lambda t: (t.assign(g1=-t.g1), LIMITS),
        lambda t: (VALUES, t.g1.rename("particle")),
        lambda t: (VALUES, t[["g1"]].set_axis(["cost"], axis=1)),
        lambda t: (by_value(t).drop(columns="g1"), t[["particle", "g1"]][::-1]),
        lambda t: (by_value(t), by_value(t).set_index("particle").g1),
    ],
)
def test_constraints_in_an_argument_of_their_own(arguments):
    swarm = asking(**NAMES)
    swarm.tell(*arguments(whole()))
    assert_told(swarm.recording)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda t: (t, t), "would count as a constraint"),
        (lambda t: (by_value(t).drop(columns="g1"), LIMITS), "only one of"),
        (lambda t: (VALUES, by_value(t)[["particle", "g1"]]), "only one of"),
        (lambda t: (t.assign(g1=t.g1 <= 0),), "True or False"),
    ],
)
def test_doubtful_constraints_are_refused(arguments, message):
    with pytest.raises(sg.InputError, match=message):
        asking(**NAMES).tell(*arguments(whole()))


def test_constraints_that_the_second_argument_lacks_are_announced():
    with pytest.warns(UserWarning, match="the column g[12] is left out"):
        asking(**NAMES).tell(whole().assign(g2=1), LIMITS)


@pytest.mark.parametrize("form", [np.array, list, np.float32, np.flipud, pd.DataFrame])
@pytest.mark.parametrize("names", [{}, NAMES, {"objective_names": ["waste"]}])
@pytest.mark.parametrize("told", [0, 1])
def test_the_points_before_their_values_are_refused(form, names, told):
    swarm = asking(**names)
    count = len(names.get("objective_names", "ab"))
    for _ in range(told):
        swarm.tell(VALUES[:, :count])
    points = swarm.ask()
    with pytest.raises(sg.InputError, match=r"call tell\(objectives\)"):
        swarm.tell(form(points), points.sum(axis=1))
    swarm.tell(points[:, :count] + 1)
    assert swarm.generation == told


def test_objectives_that_come_to_equal_the_variables_are_announced():
    swarm = asking()
    swarm.tell(VALUES, LIMITS)
    with pytest.warns(UserWarning, match=r"call tell\(objectives\)"):
        swarm.tell(points := swarm.ask(), LIMITS)
    assert_array_equal(swarm.recording.objectives[1], points)


def test_telling_never_calls_the_function():
    calls = []
    problem = sg.Problem(
        lambda x: (calls.append(x) or x, x[0] - 5), 0, [9, 9], constraints="returned"
    )
    swarm = sg.Swarm(problem, size=6, seed=1)
    for each in (swarm, sg.resume(swarm.recording)):
        calls.clear()
        points = each.ask()
        each.tell(points, points[:, 0] - 5)
        assert not calls
        assert_array_equal(each.recording.objectives[1], points)


def test_objectives_that_equal_the_variables_can_be_told(tell):
    table = pd.DataFrame({"f1": POINTS[:, 0], "f2": POINTS[:, 1], "g1": LIMITS})
    plain, declared, titled = asking(), asking(constraints="returned"), asking()
    named = asking()
    named.tell(POINTS, constraints=LIMITS)
    assert_array_equal(named.recording.objectives[0], POINTS)
    plain.tell(POINTS)
    declared.tell(POINTS, LIMITS)
    titled.tell(table[["f1", "f2"]], LIMITS)
    for run in (plain.recording, declared.recording, titled.recording, tell(table, names={})):
        assert_array_equal(run.objectives[0], POINTS)


def test_the_first_generation_shows_whether_its_objectives_are_the_variables():
    tanaka, srinivas = (sg.Swarm(name, size=40, seed=1) for name in ("tanaka", "srinivas"))
    tanaka.tell(*tanaka.problem.evaluate(tanaka.ask()))
    assert_allclose(tanaka.recording.objectives, tanaka.recording.positions)
    with pytest.raises(sg.InputError, match=r"call tell\(objectives\)"):
        srinivas.tell(srinivas.ask(), srinivas.problem.evaluate(srinivas.ask())[0])


@pytest.mark.parametrize("titles", [["loss", "F1"], ["accuracy", "f1"], ["f0", "f1"]])
def test_an_unnamed_objective_before_f1_is_not_dropped(titles):
    swarm = asking()
    with pytest.raises(sg.InputError, match="f1"):
        swarm.tell(pd.DataFrame(VALUES, columns=titles))
    assert swarm.generation == -1


@pytest.mark.parametrize("titles", [["f1", "mass"], ["f1", "f2"]])
def test_numbers_held_as_text_are_objectives(titles):
    swarm = asking()
    swarm.tell(pd.DataFrame(VALUES, columns=titles).astype(str))
    assert_array_equal(swarm.recording.objectives[0], VALUES)
