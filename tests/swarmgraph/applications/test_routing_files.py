import numpy as np
import pytest
import vrplib

import swarmgraph as sg
from swarmgraph.applications import open_instance, routing

SOLOMON = """\
TOWN

VEHICLE
NUMBER     CAPACITY
  3         10

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0      0      0      0     1236      0
    1      3      4      4      0       60     10
    2    6.5      8      5     20       70     10
    3      1     -1      6      0       80     10
"""
CSV = """\
Customer,XCord,YCord,Demand,ReadyTime,DueDate,ServiceTime
1,0,0,0,0,1236,0
2,3,4,4,0,60,10
3,6.5,8,5,20,70,10
4,1,-1,6,0,80,10
"""
VRP = """\
NAME : TOWN
TYPE : CVRPTW
DIMENSION : 4
CAPACITY : 10
SERVICE_TIME : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 6.5 8
4 1 -1
DEMAND_SECTION
1 0
2 4
3 5
4 6
TIME_WINDOW_SECTION
1 0 1236
2 0 60
3 20 70
4 0 80
DEPOT_SECTION
1
-1
EOF
"""
FORMS = {"solomon": SOLOMON, "csv": CSV, "vrplib": VRP}
EXPECTED = [
    [0, 0, 0, 0, 1236, 0],
    [3, 4, 4, 0, 60, 10],
    [6.5, 8, 5, 20, 70, 10],
    [1, -1, 6, 0, 80, 10],
]
SAVED = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "small letters": lambda text: text.lower().encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "spaces": lambda text: text.replace(",", " , ").replace("\n", " \n\n ").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "code fence": lambda text: f"```text\n{text}```\n".encode(),
}


def content(path, capacity=10):
    d = routing(path, capacity=capacity)._instance
    return np.column_stack([d.points, d.demand, d.window, d.service]).tolist()


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
@pytest.mark.parametrize("form", FORMS)
def test_however_it_was_saved(make, form, save):
    assert content(make.file(save(FORMS[form]))) == EXPECTED


def test_tables_from_spreadsheets(make):
    heading, *rows = CSV.splitlines()
    for text in (
        CSV.replace(",", ";").replace(".", ","),
        CSV.replace(",", "\t"),
        CSV.replace("Customer", '"#"'),
        "\n".join(["% from the depot's log", f"{heading},", *(f"{row},a;b" for row in rows)]),
        "\n".join([heading, *reversed(rows)]),
        "\n".join(",".join(reversed(line.split(","))) for line in [heading, *rows]),
        "\n".join([f"{heading},Remark", *(f'{row},"gate, left"' for row in rows)]),
    ):
        assert content(make.file(text)) == EXPECTED


def test_a_table_with_no_header_asks_only_for_a_capacity(make):
    for rows in (SOLOMON.partition("TIME\n\n")[2], CSV.partition("\n")[2]):
        with pytest.raises(sg.InputError, match="no vehicle capacity; add --capacity"):
            open_instance(make.file(rows))
        assert content(make.file(rows)) == EXPECTED
        fleet = "3,10" if "," in rows else "3 10"
        with pytest.warns(UserWarning, match="number of vehicles and their capacity"):
            instance = open_instance(make.file(f"{fleet}\n{rows}"))._instance
        assert (instance.fleet, instance.capacity) == (3, 10)


@pytest.mark.parametrize(("text", "form"), [(SOLOMON, "solomon"), (VRP, "vrplib")], ids=["s", "v"])
def test_the_vrplib_package_reads_the_same(make, text, form):
    path = make.file(text.replace("6.5", "6"))
    theirs, ours = vrplib.read_instance(path, form), routing(path)._instance
    assert ours.capacity == theirs["capacity"]
    assert ours.points.tolist() == theirs["node_coord"].tolist()
    assert ours.demand.tolist() == theirs["demand"].tolist()
    assert ours.window.tolist() == theirs["time_window"].tolist()


def test_a_csv_table_asks_for_a_capacity(make):
    with pytest.raises(sg.InputError, match="no vehicle capacity; add --capacity"):
        routing(make.file(CSV))


def test_no_cut_of_a_vrplib_file_gives_another_instance(make):
    for length in range(VRP.index("CAPACITY"), len(VRP)):
        try:
            found = content(make.file(VRP[:length]))
        except sg.InputError as error:
            found = str(error)
        assert found == EXPECTED or ", line " in found, length


@pytest.mark.parametrize("text", [SOLOMON, CSV], ids=["solomon", "csv"])
def test_a_cut_within_a_row_names_its_line(make, text):
    text = text.rstrip()
    last = text.splitlines()[-1].strip()
    for missing in range(1, len(last)):
        with pytest.raises(sg.InputError, match=f"line {len(text.splitlines())}: "):
            content(make.file(text[:-missing]))


def test_a_published_instance_with_rows_missing_is_suspect(make):
    with pytest.warns(UserWarning, match="ends at line 13 after 3 customers.*cut off"):
        routing(make.file(SOLOMON.replace("TOWN", "R101")))


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("solomon", "8      5", "8 11", "customer 2 demands 11, above the capacity 10"),
        ("vrplib", "3 5\n", "3 11\n", r"customer 2 \(number 3 in the file\) demands 11"),
        ("solomon", "0       60", "0 4", "customer 1 cannot be reached in time.* arrives at 5,"),
        ("solomon", "20       70", "1230 1235", "customer 2 cannot be served in time"),
        ("solomon", "20       70", "71 70", "customer 2 is ready at 71, after the due time 70"),
        ("solomon", "3         10", "1 10", "need at least 2 vehicles"),
        ("solomon", "    2    6.5", "1 6.5", "line 12: customer 1 is already on line 11"),
        ("solomon", "    3      1", "4 1", "line 13: expected customer 3, got 4"),
        ("solomon", "6.5", "six", "line 12: expected a number for x, got 'six'"),
        ("csv", "1,0,0,0,0,1236,0", "1,0,0,2,0,1236,0", "the depot has a demand"),
        ("csv", "4,1,-1", "#N/A,1,-1", "line 5: expected a number for number, got '#N/A'"),
        ("csv", "XCord", "East", "line 1: expected one column for x, found 0"),
        ("vrplib", "DIMENSION : 4", "DIMENSION : 5", "line 7: .* has 4 nodes, and DIMENSION is 5"),
        ("vrplib", "DIMENSION : 4", "DIMENSION : 9000", "line 3: DIMENSION must be .* to 2,001"),
        ("vrplib", "CAPACITY : 10", "DISTANCE : 50", "line 4: DISTANCE is not supported"),
        ("vrplib", "1\n-1", "1\n2\n-1", "line 22: there must be one depot"),
        ("vrplib", "EUC_2D", "GEO", "line 6: EDGE_WEIGHT_TYPE 'GEO' is not supported"),
    ],
)
def test_mistakes_are_named(make, form, old, new, message):
    assert FORMS[form].count(old) == 1
    with pytest.raises(sg.InputError, match=message):
        content(make.file(FORMS[form].replace(old, new)))


def test_a_missing_column_is_named(make):
    text = "".join(line.rpartition(",")[0] + "\n" for line in CSV.splitlines())
    with pytest.raises(sg.InputError, match="one column for service time, found 0"):
        content(make.file(text))


@pytest.mark.parametrize("written", ["1.236", "1,236"])
def test_a_possible_thousands_separator_is_refused(make, written):
    text = CSV.replace(",", ";").replace(".", ",").replace("1236", written)
    with pytest.raises(sg.InputError, match=r"line 2: .*no thousands separator"):
        content(make.file(text))


def test_numbers_too_large_to_count_are_refused(make):
    text = VRP.replace("CAPACITY", "SCALE : 1000000\nCAPACITY").replace("1236", "1e12")
    with pytest.raises(sg.InputError, match="too large to count exactly"):
        routing(make.file(text))


@pytest.mark.parametrize(
    ("rule", "arcs"),
    [
        ("EUC_2D", 5 + 10.3 + 1.4),
        ("FLOOR_2D", 5 + 10 + 1),
        ("CEIL_2D", 5 + 11 + 2),
        ("EXACT_2D", 5 + 106.25**0.5 + 2**0.5),
        ("FLOOR_2D\nSCALE : 100", 5 + 10.3 + 1.41),
    ],
)
def test_a_files_own_rule_for_distances(make, rule, arcs):
    problem = routing(make.file(VRP.replace("EUC_2D", rule)))
    assert problem.check([[1], [2], [3]])["distance"] == pytest.approx(2 * arcs)


def test_lower_triangle_of_weights_without_windows(make):
    text = "DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: LOWER_ROW\n"
    text += "EDGE_WEIGHT_SECTION\n1 2 4 8\n16 32\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\nEOF\n"
    assert routing(make.file(text)).check([[1, 2, 3]])["distance"] == 1 + 4 + 32 + 8


def test_every_public_layout_is_c101(public_data):
    expected = content(public_data / "solomon/instances/C101.txt", 200)
    best = vrplib.read_solution(public_data / "solomon/best/C101.sol")
    files = list(public_data.glob("solomon/layouts/*"))
    assert len(files) == 3
    for file in files:
        assert content(file, 200) == expected
        problem = routing(file, capacity=200 if file.suffix == ".csv" else None)
        assert problem.check(best["routes"]) == {"vehicles": 10, "distance": 827.3}


def with_column(cells, form):
    return "".join(form.format(*pair) for pair in zip(cells, CSV.splitlines(), strict=True))


@pytest.mark.parametrize(
    "text",
    [
        CSV.replace("Demand", "demand (kg) net"),
        with_column(["Remark", "", '"Old Mill', "", '"back door'], "{1},{0}\n"),
        *(with_column(["Name", *"abc", last], "{},{}\n") for last in ("% d", "//d", '"#d"')),
    ],
)
def test_remarks_and_labels_cost_no_customer(make, text):
    assert content(make.file(text)) == EXPECTED
