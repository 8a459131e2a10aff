"""Tables that could be taken for another graph."""

import random
import warnings

import networkx as nx
import pandas as pd
import pytest

from swarmgraph import InputError
from swarmgraph.topologies import read_graph


def edges(graph):
    return {frozenset(map(str, edge)) for edge in graph.edges}


def pairs(text):
    return set(map(frozenset, text.split()))


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ("300 1 2\n300 3 4\n320 1 2\n340 2 3\n", "12 34 23", "time, source, target"),
        ("1 2 1600000000\n2 3 1600000900\n", "12 23", "source, target, time"),
        ("5 a b\n5 b c\n9 a c\n", "ab bc ac", "time, source, target"),
        ("from,2,3,4\n1,1,1,0\n2,0,1,0\n3,0,0,1\n", "12 13 23 34", "cross-table"),
        (",2,3,4\n1,1,0,0\n2,0,1,0\n3,0,0,1\n", "12 23 34", "cross-table"),
        ('"","X2","X3","X4"\n"1",1,0,1\n"2",0,1,0\n', "12 14 23", "cross-table"),
        ("from,2.0,3.0,4.0\n1,1,1,0\n2,0,1,0\n3,0,0,1\n", "12 13 23 34", "cross-table"),
        ("from,4,5,6\n1,1,0,1\n2,0,1,0\n3,0,0,1\n", "14 16 25 36", "cross-table"),
        (",Total,a,b,c\nTotal,4,2,1,1\na,2,0,1,1\nb,1,1,0,0\nc,1,1,0,0\n", "ab ac", "sum up"),
        ("from,to\na;b,c\nb,d\na,d\n", "ac bc bd ad", "several targets"),
        ("to b c d\nfrom\na 1 1 0\nb 0 1 0\nc 0 0 1\n", "ab ac bc cd", "cross-table"),
        (
            "Count of x,Column Labels\nRow Labels,b,c,d,Grand Total\n"
            "a,1,1,,2\nb,,1,,1\nc,,,1,1\nGrand Total,1,2,1,4\n",
            "ab ac bc cd",
            "of totals",
        ),
        (
            ",a,b,c,Total\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nTotal,2,1,1,\n",
            "ab ac",
            "column and row",
        ),
        (",a,b,c,Suma\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nSuma,2,1,1,4\n", "ab ac", "column and row"),
        (",a,b,c,Degree\na,0,2,1,2\nb,2,0,0,1\nc,1,0,0,1\n", "ab ac", "last column, of totals"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0\nTotal,2,1,1\n", "ab ac", "last row, of totals"),
        ("0 1 1 2\n1 0 0 1\n1 0 0 1\n2 1 1 4\n", "01 02", "of totals"),
        ("from,to,weight\na,b,2\nb,c,3\nTotal,2,5\n", "ab bc", "row of totals"),
        ("from,to\na,b;c\nb,c; d\nd,a\n", "ab ac bc bd ad", "several targets"),
        ("a,b;c\nb,c;d\nc,d\n", "ab ac bc bd cd", "several targets"),
        ('from,to\na,"b, c"\nb,"c, d"\nc,d\n', "ab ac bc bd cd", "several targets"),
        ("from,to\na,\"['b', 'c']\"\nb,['d']\nd,[]\n", "ab ac bd", "several targets"),
        ('from,to\n1,"2,3"\n2,"3,4"\n3,4\n', "12 13 23 24 34", "several targets"),
        ("from,to\n1,2 3\n2,3 4\n", "12 13 23 24", "several targets"),
        ("Name,Friend 1,Friend 2\na,b,c\nb,d,NA\n", "ab ac bd", "all read as targets"),
        ("from,to\na,b\nb,c\nd,NA\n", "ab bc", "'NA' was taken for an empty cell"),
        ("Var1,Var2,Freq\na,b,1\na,c,0\nb,c,2\n", "ab bc", "every pair is listed"),
        (",x,y,z\na,1,1,0\nb,0,1,1\n", "ax ay by bz", "two sets of nodes"),
    ],
)
def test_the_likely_reading_is_taken_and_announced(saved, text, expected, notice):
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        graph = read_graph(saved(text))
    assert edges(graph) == pairs(expected)
    assert set(map(str, graph)) - set(expected) <= {"d"}
    assert any(notice in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "name", "answers"),
    [
        (
            "1 1 2\n1 2 3\n2 1 3\n2 3 4\n3 1 2\n",
            "columns",
            {"time,source,target": "12 23 13 34", "source,target,weight": "12 23 13"},
        ),
        ("9 a b\n2 b c\n5 a c\n", "columns", {"weight,source,target": "ab bc ac"}),
        ("from,to\na,b;c\nd,e;f\n", "columns", {"source,targets": "ab ac de df"}),
        (",a,b,c,age\na,0,1,1,30\nb,1,0,0,41\nc,1,0,0,52\nmean,1,1,1,41\n", "format", {}),
        ("zeit,p,q\n20,1,2\n20,3,4\n40,2,3\n", "columns", {"time,source,target": "12 34 23"}),
        ("20 1 5\n20 2 6\n40 1 6\n60 3 5\n", "columns", {"time,source,target": "15 26 16 35"}),
        (
            "from,to,tie\na,b,TRUE\na,c,FALSE\nb,c,TRUE\n",
            "columns",
            {"source,target,weight": "ab bc"},
        ),
        ("kind,p,q\nx,a,b\ny,b,c\nx,c,a\n", "header", {}),
        ("kind,p,q,n\nx,a,b,1\ny,b,c,2\nx,c,a,1\n", "columns", {"_,source,target": "ab bc ac"}),
        ("user,item\n1,1\n1,2\n2,3\n", "format", {"edges": "12 23"}),
        (",1,2,3\n1,1,1,0\n2,0,1,1\n", "format", {"crosstab": "12 23"}),
        ("who,x,y,z\na,1,1,0\nb,0,1,1\n", "format", {"two-mode": "ax ay by bz"}),
        (",1,2,4\n1,0,1,1\n2,1,0,0\n3,0,1,0\n", "format", {"crosstab": "12 14 23"}),
        ("3 3 4\n1 2\n2 3\n1 3\n3 1\n", "header", {True: "12 23 13"}),
    ],
)
def test_two_readings_are_named_with_their_option(quietly, text, name, answers):
    with pytest.raises(InputError, match=f"--graph-{name} "):
        quietly(text)
    for value, expected in answers.items():
        assert edges(quietly(text, **{name: value})) == pairs(expected)


@pytest.mark.filterwarnings("ignore:.*#N/A")
@pytest.mark.parametrize("mark", ["NaN", "NA", "nan", "", "#N/A", "Inf", "NULL"])
def test_a_missing_entry_is_no_edge(saved, mark):
    text = ",a,b,c,d\na,_,1,1,_\nb,1,_,_,_\nc,1,_,_,1\nd,_,_,1,_\n".replace("_", mark)
    assert edges(read_graph(saved(text))) == pairs("ab ac cd")


def test_ticks_in_a_matrix_and_weights_in_multiline_lists(saved):
    assert edges(read_graph(saved(",a,b,c\na,x,X,\nb,x,x,x\nc,,x,x\n"))) == pairs("ab bc")
    assert edges(read_graph(saved("a 2\nb 1.5\nc 2\nb 0\nc 0\n"))) == pairs("ab ac")


def test_names_that_only_look_like_lists_or_totals(quietly):
    assert len(quietly('from,to\nAnn,"Austin, TX"\nBob,"Reno, NV"\n')) == 4
    assert len(quietly('from,to\n"Li, A","Ng, B"\n"Ng, B","Oz, C"\n')) == 3
    assert "b;c" in quietly("from,to\na,b;c\nb,c\n", columns="source,target")
    assert len(quietly(",BP,Eni,Total\nBP,0,1,1\nEni,1,0,1\nTotal,1,1,0\n")) == 3


@pytest.mark.parametrize("weight", ["1,200.5", "1.200,5", "1 200,5", "1'200.5", "１２００.５"])
def test_weights_as_spreadsheets_show_them(saved, weight):
    graph = read_graph(saved(f"from;to;weight\na;b;{weight}\nb;c;2\n"))
    assert list(graph.edges(data="weight")) == [("a", "b", 1200.5), ("b", "c", 2)]


@pytest.mark.parametrize(
    ("cells", "weight"), [("1,200 1.5", 1200), ("1.200 1,5", 1200), ("1.200 1.5", 1.2)]
)
def test_the_other_weights_settle_the_decimal_mark(saved, cells, weight):
    graph = read_graph(saved("from;to;weight\na;b;{}\nb;c;{}\n".format(*cells.split())))
    assert list(graph.edges(data="weight")) == [("a", "b", weight), ("b", "c", 1.5)]


def test_a_weight_that_is_no_number_is_pointed_out(saved):
    with pytest.warns(UserWarning, match="line 3: the weight 'two' is not a number"):
        read_graph(saved("from,to,weight\na,b,1\nb,c,two\n"))


def test_konect_says_what_its_columns_number(quietly):
    rows = "1 1\n1 2\n2 2\n3 1\n"
    graph = quietly(f"% bip unweighted\n% 4 3 2\n{rows}", "out.x")
    assert dict(graph.degree) == {"left 1": 2, "left 2": 1, "left 3": 1, "right 1": 2, "right 2": 2}
    assert nx.bipartite.is_bipartite_node_set(graph, [n for n, k in graph.nodes("bipartite") if k])
    assert nx.utils.graphs_equal(graph, quietly(rows, format="two-mode"))
    assert quietly("% sym unweighted\n1 2\n2 3\n", directed=True).size() == 4
    assert quietly("% asym unweighted\n1 2\n2 3\n", directed=True).size() == 2


@pytest.mark.parametrize("name", ["g.adjlist", "g.txt"])
@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.path_graph("abc"), nx.path_graph(4)])
def test_multiline_adjacency_lists(tmp_path, graph, name):
    nx.write_multiline_adjlist(graph, tmp_path / name)
    found = read_graph(tmp_path / name)
    assert set(found) == set(graph)
    assert nx.utils.edges_equal(found.edges(data=True), graph.edges(data=True))


def test_lists_that_give_the_degree_or_leave_out_the_node(quietly):
    assert edges(quietly("5 2 6 7\n6 1 5\n7 1 5\n", "g.adjlist")) == pairs("56 57")
    with pytest.raises(InputError, match="METIS"):
        quietly("4 3\n2 3\n1\n1 4\n3\n")


def test_a_node_without_a_name_keeps_its_id(quietly):
    nodes = '[{"id": 0, "name": "a"}, {"id": 1}, {"id": 2, "name": NaN}, {"id": 3, "name": "d"}]'
    assert list(quietly(f'{{"nodes": {nodes}, "links": []}}', "g.json")) == ["a", "1", "2", "d"]


def crosstab(arcs, rng):
    table = pd.DataFrame(arcs, columns=["from", "to"])
    return pd.crosstab(table["from"], table["to"], margins=rng.random() < 0.5).to_csv()


def contacts(arcs, rng):
    start, step = rng.choice([(0, 1), (1, 1), (20, 20), (31_220, 20), (1_600_000_000, 60)])
    events = [*arcs, *rng.choices(arcs, k=2 * len(arcs))]
    rng.shuffle(events)
    times = sorted(start + step * rng.randrange(len(arcs)) for _ in events)
    return "".join(f"{t} {a} {b}\n" for t, (a, b) in zip(times, events, strict=True))


def weighted(arcs, rng):
    top = rng.choice([3, 10, 100])
    return "".join(f"{a} {b} {rng.randint(1, top)}\n" for a, b in sorted(arcs))


@pytest.mark.slow
@pytest.mark.parametrize(("write", "most"), [(crosstab, 10), (contacts, 40), (weighted, 10)])
def test_random_tables_are_read_rightly_or_the_option_is_named(saved, write, most):
    rng, refused = random.Random(0), 0
    for _ in range(100):
        size, first = rng.choice([6, 10, 25]), rng.choice([0, 1, 101])
        graph = nx.gnm_random_graph(size, rng.randint(size, 2 * size), seed=rng)
        arcs = [(a + first, b + first) for a, b in graph.edges]
        text = write(arcs, rng)
        with warnings.catch_warnings(record=True, action="always") as caught:
            try:
                right = edges(read_graph(saved(text))) == edges(nx.Graph(arcs))
                told = "".join(str(warning.message) for warning in caught)
            except InputError as error:
                right, told = False, str(error)
        assert right or "time,source,target" in told or "crosstab" in told, text
        refused += not right
    assert refused <= most
