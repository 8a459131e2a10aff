"""Pajek, Matrix Market and archives; directions, weights and coordinates."""

import bz2
import gzip
import json
import lzma
import tarfile
import zipfile

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.io import mmwrite

from swarmgraph import InputError, Swarm
from swarmgraph.topologies import read_graph


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


def node_link(graph):
    return nx.node_link_data(graph, edges="links")


WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.gml": nx.write_gml,
    "g.json": as_json(node_link),
    "adjacency.json": as_json(nx.adjacency_data),
    "dicts.json": as_json(nx.to_dict_of_dicts),
    "g.net": nx.write_pajek,
    "g.mtx": lambda g, path: mmwrite(path, nx.to_scipy_sparse_array(g)),
    "dense.mtx": lambda g, path: mmwrite(path, nx.to_numpy_array(g)),
    "g.edgelist": nx.write_weighted_edgelist,
    "g.adjlist": nx.write_multiline_adjlist,
    "g.csv": lambda g, path: nx.to_pandas_adjacency(g).to_csv(path),
}


@pytest.mark.filterwarnings("ignore:.*(whatever its size|both ways)")
@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph])
@pytest.mark.parametrize("name", WRITERS)
def test_directions_and_weights_are_kept_on_request(tmp_path, name, kind):
    graph = kind()
    graph.add_weighted_edges_from([(1, 2, 0.5), (2, 1, 3.0), (3, 2, 2.0), (3, 4, 1.0), (5, 1, 7.0)])
    WRITERS[name](graph, tmp_path / name)
    found = read_graph(tmp_path / name, directed=kind is nx.DiGraph)
    assert type(found) is kind
    assert np.array_equal(*(nx.to_numpy_array(g, range(1, 6)) for g in (found, graph)))


def test_an_undirected_edge_runs_both_ways(saved):
    swarm = Swarm("kursawe", topology=nx.path_graph(2), directed=True, seed=1)
    assert sorted(swarm.graph.edges) == [(0, 1), (1, 0)]
    mixed = saved("Source,Target,Type\na,b,Directed\nb,c,Undirected\n")
    assert list(read_graph(mixed, directed=True).edges) == [("a", "b"), ("b", "c"), ("c", "b")]
    with pytest.warns(UserWarning, match="weight of the first was kept"):
        read_graph(saved("from,to,weight\na,b,1\nb,a,2\n"))


def test_a_value_is_a_weight(saved):
    text = '{"nodes": ["a", "b"], "links": [{"source": "a", "target": "b", "value": 4}]}'
    assert read_graph(saved(text, "g.json"))["a"]["b"] == {"value": 4, "weight": 4}


@pytest.mark.parametrize(
    "text",
    [
        '<gexf xmlns:viz="v"><graph><nodes><node id="a"><viz:position x="3" y="4.5"/></node>'
        "</nodes></graph></gexf>",
        '<graphml xmlns:y="y"><key id="d" yfiles.type="nodegraphics"/><graph><node id="a"><data '
        'key="d"><y:ShapeNode><y:Geometry x="2" y="4" width="2" height="1"/></y:ShapeNode></data>'
        "</node></graph></graphml>",
        'graph [ node [ id 1 label "a" graphics [ x 3 y 4.5 ] ] ]',
        '*Vertices 1\n1 "a" 3 4.5\n',
        '{"elements": {"nodes": [{"data": {"id": "a"}, "position": {"x": 3, "y": 4.5}}]}}',
        '{"nodes": [{"id": "a", "x": 3, "y": 4.5}], "links": []}',
    ],
)
def test_coordinates(saved, text):
    assert read_graph(saved(text, "graph")).nodes["a"] == {"x": 3, "y": 4.5}


@pytest.mark.parametrize(
    ("text", "nodes", "arcs"),
    [
        ("% note\n*Network x\n*Vertices 4\n*Edges\n1 2\n\n2 3\n", [1, 2, 3, 4], "12 21 23 32"),
        ('*vertices 3\n 1 "O\'Hara J"\n 3 c\n*Arcs\n1 2 1 c Red\n*Edges\n2 3\n', None, "12 23 32"),
        ("*Vertices 3\n*Arcslist\n1 2 3\n*Edgeslist\n2 3\n", [1, 2, 3], "12 13 23 32"),
        ("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 0 0\n", [1, 2, 3], "12 21 23"),
        ("*Vertices 3 1\n*Matrix\n1 1\n", [1, 2, 3], "12 21 13 31"),
        ('*Vertices 2\n*Arcs :1 "likes"\n1 2\n*Partition p\n*Vertices 2\n1\n2\n', [1, 2], "12"),
    ],
)
def test_pajek(quietly, text, nodes, arcs):
    graph = quietly(text, "g.net", directed=True)
    assert list(graph) == (nodes or ["O'Hara J", "2", "c"])
    numbered = nx.convert_node_labels_to_integers(graph, 1)
    assert {f"{a}{b}" for a, b in numbered.edges} == set(arcs.split())


def test_pajek_as_igraph_writes_it(tmp_path):
    club = igraph.Graph.Famous("Zachary")
    club.write_pajek(str(tmp_path / "g.net"))
    expected = [(a + 1, b + 1) for a, b in club.get_edgelist()]
    assert nx.utils.edges_equal(read_graph(tmp_path / "g.net").edges, expected)


def test_matrix_market_as_the_network_repository_writes_it(quietly):
    graph = quietly("%MatrixMarket matrix coordinate pattern symmetric \n% x\n4 4 2\n2 1\n3 2\n")
    assert (list(graph), list(graph.edges)) == ([1, 2, 3, 4], [(1, 2), (2, 3)])
    graph = quietly("%%MatrixMarket matrix coordinate integer general\n1 2 2\n1 1 5\n1 2 0\n")
    assert (len(graph), list(graph.edges(data="weight"))) == (3, [("row 1", "column 1", 5)])


MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("*Vertices 2\n*Edges\n1 3\n", "line 3: '3' is not the number of one of the 2 vertices"),
        ("*Vertices 2\n*Edges\n1\n", "line 3: an edge needs"),
        ("*Vertices 2\n*Matrix\n0 1\n", "2 rows of 2 numbers"),
        ("*Vertices 999999999\n", "needs a number from 1 to"),
        ("*Network a\n*Vertices 2\n*Network b\n*Vertices 2\n", "several networks"),
        (f"{MARKET}2 2 2\n1 2 1\n", "not valid Matrix Market"),
        (f"{MARKET}2 2 1\n1 3 1\n", "not valid Matrix Market"),
        (f"{MARKET}2 2 1\n1 2 0,5\n", "',5' is not part of a number"),
        (f"{MARKET}9000 9000 5000001\n", "more than 5,000,000 edges"),
        (f"{MARKET}999999999 999999999 1\n1 2 1\n", "too large"),
        ("DL\nN=3\nFORMAT = EDGELIST1\nDATA:\n1 2\n", "UCINET"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "Trivial Graph Format"),
    ],
)
def test_damaged_and_foreign_files(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(saved(text, "g.txt"))


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize("name", WRITERS)
def test_any_format_may_be_compressed_or_packed(tmp_path, name):
    plain = tmp_path / name
    WRITERS[name](nx.relabel_nodes(nx.wheel_graph(6), lambda n: n + 1), plain)
    if name == "g.edgelist":
        nx.write_edgelist(nx.wheel_graph(6), plain)
    data = plain.read_bytes()
    paths = [zipped(tmp_path / "g.zip", {f"d/{name}": data, "readme.html": "", "__MACOSX/x": ""})]
    for suffix, codec in {"gz": gzip, "bz2": bz2, "xz": lzma}.items():
        paths.append(tmp_path / f"{name}.{suffix}")
        paths[-1].write_bytes(codec.compress(data))
    with tarfile.open(tmp_path / "g.tar.bz2", "w:bz2") as tar:
        tar.add(plain, f"data/{name}")
    for path in (*paths, tmp_path / "g.tar.bz2"):
        assert nx.utils.graphs_equal(read_graph(path), read_graph(plain))


def test_which_file_of_an_archive_is_read(tmp_path):
    path = tmp_path / "g.zip"
    zipped(path, {"g.gml": "graph [ node [ id 7 ] ]", "g.txt": "About the data"})
    assert list(read_graph(path)) == [7]
    zipped(path, {"nodes.csv": "Id,Label\n1,a\n2,b\n", "edges.csv": "Source,Target\n1,2\n"})
    assert list(read_graph(path).edges) == [("a", "b")]
    for files, cause in (
        ({"a.csv": "", "b.csv": ""}, r"several files \(a.csv, b.csv\)"),
        ({"[Content_Types].xml": "", "xl/a.xml": ""}, "workbook"),
        ({"a.csv": "1 2\n3 4 5 6\n"}, r"g.zip \(a.csv\), line 2"),
    ):
        with pytest.raises(InputError, match=cause):
            read_graph(zipped(path, files))


def test_compressed_files_that_are_damaged(tmp_path):
    path, data = tmp_path / "g.txt.gz", gzip.compress(b"1 2\n" * 1000)
    path.write_bytes(data[:-9])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_graph(path)
