import warnings

import pytest

from swarmgraph import InputError
from swarmgraph.topologies import read_graph

pytestmark = pytest.mark.filterwarnings("error")


def edges(graph):
    return {frozenset(edge) for edge in graph.edges}


def pairs(text):
    return {frozenset(int(c) if c.isdigit() else c for c in pair) for pair in text.split()}


@pytest.fixture
def read(tmp_path):
    def call(text, **options):
        (tmp_path / "g.csv").write_bytes(text.encode())
        return read_graph(tmp_path / "g.csv", **options)

    return call


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("# a comment, with commas\n% another\n1 2\n2 3 # why\n", "12 23"),
        ("sep=;\n1;2\n2;3\n", "12 23"),
        ("Weight,Target,Source\n5,a,b\n7,b,c\n", "ab bc"),
        ("Id,Source ID,Target ID\n7,a,b\n8,b,c\n", "ab bc"),
        (",source,target\n0,a,b\n1,b,c\n", "ab bc"),
        (",,\n,Source,Target\n,a,b\n,b,c\n", "ab bc"),
        ("source,target\n1,2\nsource,target\n2,3\n", "12 23"),
        ("1.0,2.0\n2.0,3.0\n3.0,4.0\n", "12 23 34"),
        ("1 2 0,5\n2 3 1,5\n3 4 2\n4 1 0,1\n", "12 23 34 14"),
        ("1;2;0,5\n2;3;1,5\n", "12 23"),
        ("1\t2\n2 3\n3\t4\n4,1\n5\t1\n", "12 23 34 14 15"),
        ("a -> b\nb -> c\n", "ab bc"),
        ("u,v\nv,w\n", "uv vw"),
        ("0 1\n", "01"),
        ("1,2 # first\n2,3\n", "12 23"),
        ("(1, 2)\n(2, 3)\n", "12 23"),
        ("('a', 'b'),\n('b', 'c')\n", "ab bc"),
        ("a: b, c\nb: a\nc: a, d\n", "ab ac cd"),
        ("0: 1 2\n1: 0\n2:\n", "01 02"),
        ("1,2\n2E+00,3\n３,4\n", "12 23 34"),
        ("源，目标\n1，2\n2，3\n", "12 23"),
        ("```csv\na,b\nb,c\n```\n", "ab bc"),
        ("source,target,tags\na,b,x;y\nb,c,y;z\n", "ab bc"),
        ("Person,Friend\na,b\nb,c\n", "ab bc"),
        ("é,b\nc,e\u0301\n", "éb éc"),
        ("0 1 2 3\n1 0 1 0\n2 1 0 1\n3 0 1 0\n", "12 23"),
        ("- 1 0\n1 - 1\n0 1 -\n", "01 12"),
        ("0,1\n1,2\n", "01 12"),
        ("0,1\n1,2\n2,0\n", "01 12 02"),
        ("0 1 5\n1 2 3\n0 2 4\n", "01 12 02"),
        ("0 1 0\n1 0 1\n0 1 0\n", "01 12"),
        ("0 1 1\n0 0 1\n0 0 0\n", "01 12 02"),
        (",c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1\n", "ab bc"),
        (";a;b;c\na;x;1;\nb;1;x;1\nc;;1;x\n", "ab bc"),
        ('"V1" "V2" "V3"\n"1" 0 1 0\n"2" 1 0 1\n"3" 0 1 0\n', "12 23"),
        ("node,a,b,c\na,FALSE,TRUE,FALSE\nb,TRUE,FALSE,TRUE\nc,FALSE,TRUE,FALSE\n", "ab bc"),
    ],
)
def test_forms_that_need_no_notice(read, text, expected):
    assert edges(read(text)) == pairs(expected)


def test_labels_stay_as_written(read):
    graph = read('Source,Target\n"New York, NY",NA\nNA,007\n007,#ai\n#ai,\'=1+1\n')
    assert list(graph) == ["New York, NY", "NA", "007", "#ai", "=1+1"]
    assert list(read("New York\tLos Angeles\nLos Angeles\tReno\n")) == [
        "New York",
        "Los Angeles",
        "Reno",
    ]


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ("1,2\n2,1\n2,2\n2,3\n", "12 23", "1 parallel edge .* 1 self-loop"),
        ("Source,Target,Type\n1,2,Directed\n", "12", "directions"),
        ("0 1 0\n0 0 1\n1 0 0\n", "01 12 02", "directions"),
        ("0 2.5 0\n2.5 0 1\n0 1 0\n", "01 12", "whatever its size"),
        ("0,1\n1,3\n3,4\n", "01 13 34", r"1 number from 0 to 4 in no edge \(2\)"),
        ("1,2\n2,3\nEnd of list\n", "12 23", "line 3: .* skipped as a remark"),
        ("a,b\nb,c\nTotal\n", "ab bc", "line 3: .* skipped as a remark"),
        ("0 1 0\n1 0 1\n0 1 0\nEnd of data\n", "01 12", "line 4: skipped as a remark"),
        ("# weight source target\n5 1 2\n7 2 3\n", "12 23", "took the comment"),
        ("weight,p,q\n5,a,b\n7,b,c\n", "ab bc", "columns 'p', 'q' for the ends"),
        ("from to\n1 a b\n2 b c\n", "ab bc", "taken for row numbers"),
        ("from,to\na,b,5\nb,c,7\n", "ab bc", "those with no title were ignored"),
        ("1,2\n#REF!,3\n2,3\n", "12 23", "line 2: .* given no edge: '3', beside '#REF!'"),
        ('from,to,weight\na,b,"1,234"\n', "ab", "1,234 was read as 1.234"),
        ("a,b\nb,A\n", "ab bA", "'a', 'A' were read as different"),
        ("who,whom\n1,2\n2,3\n", "12 23", "took this line for a header"),
        ("1,2\n#2,4\n2,3\n", "12 23", "line 2: .* skipped as comments"),
        ("source,target,weight\n1,2,0\n2,3,1\n", "12 23", "1 edge of weight 0"),
    ],
)
def test_every_judgement_is_announced(read, text, expected, notice):
    with pytest.warns(UserWarning, match=notice):
        assert edges(read(text)) == pairs(expected)


def test_a_promised_header_is_not_skipped_as_a_title(read):
    assert edges(read("From city,To city\na,b\nb,c\n", header=True)) == pairs("ab bc")
    assert edges(read("0,1\n1,2\n2,3\n", header=True)) == pairs("12 23")


def test_likely_slips_are_announced(read):
    with pytest.warns(UserWarning, match="most nodes are numbers, but not 'l'") as caught:
        assert list(read("1,2\n2,3\n3,l\n")) == ["1", "2", "3", "l"]
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="both ';' and ','"):
        assert len(read("Li, A;Ng, B\nNg, B;Oz, C\n")) == 3


def test_a_name_alone_is_an_isolated_node(read):
    with pytest.warns(UserWarning, match="a node with no edges: '0', '4'"):
        graph = read("0\n1,2\n2,3\n4,\n")
    assert (list(graph), edges(graph)) == ([0, 1, 2, 3, 4], pairs("12 23"))


@pytest.mark.parametrize(
    ("text", "option", "answers"),
    [
        ("p,q\na,b\nb,c\n", "header", {True: "ab bc", False: "pq ab bc"}),
        ("My table\np,q\na,b\nb,c\n", "header", {True: "ab bc", False: "pq ab bc"}),
        ("4 3\n1 2\n2 3\n1 4\n", "header", {True: "12 23 14", False: "34 12 23 14"}),
        ("a;b\nb;c;d\nd;a\n", "format", {"edges": "ab bc ad", "adjacency": "ab bc bd ad"}),
        ("0 1 2 3\n1 0 5 0\n2 5 0 0\n3 0 0 0\n", "header", {True: "12", False: "01 02 03 12"}),
        ("0,5,7\n1,5,8\n2,7,9\n", "format", {"edges": "05 15 27"}),
        ("0 1\n2 0\n", "format", {"edges": "01 02", "matrix": "01"}),
        (
            "1 2 4\n2 3 1\n3 4 2\n4 1 3\n",
            "format",
            {"edges": "12 23 34 14", "adjacency": "12 23 34 14"},
        ),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(read, text, option, answers):
    with warnings.catch_warnings(action="ignore"):
        with pytest.raises(InputError, match=f"--graph-{option} .*{option}="):
            read(text)
        for value, expected in answers.items():
            assert edges(read(text, **{option: value})) == pairs(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 1 0 1\n1 0 1\n0 1 0 1\n1 0 1 0\n", "line 2: this row of the matrix has 3 cells"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "must be square"),
        (",a,b,c\na,0,1,?\nb,1,0,1\nc,0,1,0\n", r"line 2: the matrix entry '\?'"),
        (",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0\n", "name different nodes"),
        ('Source,Target\na,b\n"b,c\nc,d\n', "line 3: a quotation mark"),
        ("Source,Target\na,b\nSmith, J,c\n", "line 3: 3 cells under a header of 2"),
        ("Id,Label\n1,a\n2,b\n", "table of nodes"),
        ("f1,f2\n0.5,1.25\n0.7,1.1\n0.9,0.3\n", "measurements"),
        ("one\ntwo\n", "no edges found"),
        ("Source,Target\n", "no edges found"),
        ("source,weight\na,1\nb,2\n", "lacks a column"),
        ("(0, 0) (0, 1)\n(0, 1) (1, 1)\n", "cut inside brackets"),
        ("5,3,8,1,9,4\n2,7,7,3,1,6\n", "6 columns with no header"),
        ("a pp b\nb pp c\n", "SIF"),
        ("# nothing\n", "nothing but comments"),
        ("%%MatrixMarket matrix coordinate\n2 2 1\n1 2 1\n", "Matrix Market"),
        ("graph G {\n a -- b\n}\n", "Graphviz"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(InputError, match=cause), warnings.catch_warnings(action="ignore"):
        read(text)


def test_gephi_tables_are_read_together(tmp_path):
    (tmp_path / "net [Nodes].csv").write_text("Id;Label;age\n5;Al;30\n6;Bo;\n7;Cy;2,5\n")
    (tmp_path / "net [Edges].csv").write_text("Source,Target,Type,Weight\n5,6,Undirected,2\n")
    for name in ("net [Nodes].csv", "net [Edges].csv"):
        graph = read_graph(tmp_path / name)
        assert dict(graph.nodes(data=True)) == {"Al": {"age": 30}, "Bo": {}, "Cy": {"age": 2.5}}
        assert list(graph.edges(data=True)) == [("Al", "Bo", {"weight": 2})]


def test_a_table_of_other_nodes_is_not_joined(tmp_path):
    (tmp_path / "nodes.csv").write_text("id,age\n7,30\n8,40\n")
    (tmp_path / "edges.csv").write_text("source,target\na,b\n")
    with pytest.warns(UserWarning, match="nodes.csv was ignored"):
        assert list(read_graph(tmp_path / "edges.csv")) == ["a", "b"]


@pytest.mark.parametrize(
    "options", [{"format": "matrx"}, {"header": 1}, {"delimiter": ", "}, {"time": 3}]
)
def test_wrong_options(read, options):
    with pytest.raises(InputError, match=next(iter(options))):
        read("1,2\n", **options)
