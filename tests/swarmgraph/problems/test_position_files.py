"""Starting points from a table."""

import pandas as pd
import pytest

import swarmgraph as sg
from swarmgraph import analysis

PROBLEM = sg.Problem(lambda x: x * [1, -1], -9, 2000, variable_names=["width", "=höhe"])


def start(given, problem=PROBLEM, count=2):
    """The first points of a swarm that starts from `given`."""
    run = sg.Swarm(problem, size=max(count, 4), positions=given).run(0)
    return run.positions[0, :count].tolist()


def read(tmp_path, text, problem=PROBLEM):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    return start(tmp_path / "a.csv", problem)


def test_an_exported_front_comes_back_to_the_last_bit(tmp_path):
    run = sg.Swarm(PROBLEM, size=9, seed=1).run(2)
    path = analysis.export_front(run, tmp_path / "front.csv")
    assert start(path, count=len(run.solutions)) == run.solutions.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "f1,=höhe,width\nx,-2,1.5\n,4,3\n",
        "\ufeffDesigns\r\n\r\n Width ;=HÖHE;;\r\n1,5;\N{MINUS SIGN}2;;\r\n;;\r\n3;4\r\n",
        'width,=höhe\n"1,5",-2\n3,4\n',
        "# width =höhe\n1.5e+00  -2\n3 4\n",
        "f1,width,=höhe\n#DIV/0!,1.5,-2\n# a remark\n7,3,4\n",
        "```\nwidth,=höhe\n1.5,-2\n3,4\n```\n",
        "1.5\t-2\n3\t4",
        "1,5;-2\n3;4",
        "sep=;\n=höhe (m);Width [mm]\n-2;1,5\n4;3\n",
    ],
)
def test_forms_of_one_table(text, tmp_path):
    assert read(tmp_path, text) == [[1.5, -2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("width,=höhe\n1,2\n1,3000\n", "line 3: =höhe is 3000.0, outside its bounds"),
        ("width,=höhe\n1,\n", "line 2: =höhe has no value"),
        ("width;=höhe\n1,234;2\n", "cannot read '1,234'"),
        ('width,=höhe\n1.125,"1,200.5"\n', "cannot read '1,200.5'"),
        ("width;=höhe\n1.200;900\n", "cannot read '1.200'"),
        ('width,=höhe\n0.5,"1,250"\n', "cannot read '1,250'"),
        ("width (mm),width (in),=höhe\n1,2,3\n", "2 columns called 'width'"),
        ("width,=höhe\n1,5,2\n", "3 cells under 2 columns"),
        ("width,depth\n1,2\n", "no columns called '=höhe'"),
        ("1,2,3\n", "needs a header"),
        ("width,=höhe\n", "no rows"),
    ],
)
def test_a_doubtful_table_is_refused(text, message, tmp_path):
    with pytest.raises(sg.InputError, match=message):
        read(tmp_path, text)


def test_the_front_of_a_larger_problem_is_refused(tmp_path):
    with pytest.raises(sg.InputError, match="more variables"):
        read(tmp_path, "f1,x1,x2,x3\n0,0,0,0\n", sg.Problem(sum, 0, [1, 1]))


def test_a_point_that_may_group_thousands_is_announced(tmp_path):
    with pytest.warns(UserWarning, match="1.234 was read as 1.234"):
        assert read(tmp_path, "width;=höhe\n1.234;2.345\n3.456;4.567\n")[0] == [1.234, 2.345]


def sources(titles, tmp_path):
    """The points (1, 2) and (3, 4) under `titles`, in each form that has titles."""
    frame = pd.DataFrame([[1.0, 2.0], [3.0, 4.0]], columns=titles)
    frame.to_csv(tmp_path / "a.csv", index=False)
    earlier = sg.Problem(lambda x: [x[0], -x[0]], 0, 9, variable_names=titles)
    run = sg.Swarm(earlier, size=2, algorithm="pso", positions=frame.to_numpy()).run(0)
    return frame, frame.set_index(titles[0]), tmp_path / "a.csv", run


@pytest.mark.parametrize("titles", [["Height", "Width"], ["HEIGHT (mm)", "width [mm]"]])
def test_every_source_counts_by_name_whatever_the_letter_case(titles, tmp_path):
    problem = sg.Problem(sum, 0, 9, variable_names=["width", "height"])
    frame, *others = sources(titles, tmp_path)
    for source in (frame, *others):
        assert sorted(start(source, problem)) == [[2, 1], [4, 3]]
    assert start(frame.iloc[0], problem, count=1) == [[2, 1]]


def test_names_that_differ_only_in_letter_case_stay_apart(tmp_path):
    problem = sg.Problem(sum, 0, 9, variable_names=["r", "R"])
    for source in sources(["R", "r"], tmp_path):
        assert sorted(start(source, problem)) == [[2, 1], [4, 3]]
    with pytest.raises(sg.InputError, match="no columns called 'R'"):
        read(tmp_path, "r\n1\n2\n", problem)


def test_other_titles_count_in_order_unless_they_say_otherwise():
    problem = sg.Problem(sum, 0, 9, variable_names=["width", "height"])
    points = [[1, 2], [3, 4]]
    for titles in (None, ["a", "b"], ["width_mm", "height_mm"]):
        assert start(pd.DataFrame(points, columns=titles), problem) == points
    for titles in (["height_mm", "width_mm"], ["b", "Width"], ["beamHeight", "b"]):
        with pytest.raises(sg.InputError, match="to have the columns width, height"):
            start(pd.DataFrame(points, columns=titles), problem)


@pytest.mark.parametrize("further", ["x0", "x3"])
def test_a_further_variable_in_a_data_frame_is_announced(further):
    frame = pd.DataFrame({further: 0, "x1": [1, 3], "x2": [2, 4]})
    with pytest.warns(UserWarning, match=f"more variables .* {further} is left out"):
        assert start(frame, sg.Problem(sum, 0, [9, 9])) == [[1, 2], [3, 4]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text", ["width;=höhe;cost\n1.250;2;0.75\n3;4;1\n", "width;=höhe;cost\n1,250;2;0,75\n3;4;1\n"]
)
def test_another_column_may_show_the_decimal_mark(text, tmp_path):
    assert read(tmp_path, text) == [[1.25, 2], [3, 4]]


def test_mixed_decimal_marks_are_announced(tmp_path):
    with pytest.warns(UserWarning, match="1,250 was read as 1.25"):
        assert read(tmp_path, "width;=höhe\n1,250;0.5\n2,75;4\n") == [[1.25, 0.5], [2.75, 4]]


def test_no_row_of_numbers_is_left_out_in_silence(tmp_path):
    text = "label,width,=höhe\n#1,5,6\n% of base,1,2\n//share/run,3,4\n"
    with pytest.warns(UserWarning, match="line 2: this row starts with #"):
        assert read(tmp_path, text) == [[1, 2], [3, 4]]
