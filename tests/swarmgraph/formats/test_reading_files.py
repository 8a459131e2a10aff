import json
import warnings

import igraph
import networkx as nx
import pytest

import swarmgraph as sg
from swarmgraph import InputError
from swarmgraph.topologies import read_graph


@pytest.fixture(autouse=True)
def _unexpected_notices_fail():
    with warnings.catch_warnings(action="error"):
        yield


def edges(graph):
    return {frozenset(edge) for edge in graph.edges}


@pytest.fixture
def read(tmp_path):
    def call(text, name, **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return read_graph(tmp_path / name, **options)

    return call


@pytest.fixture
def people():
    graph = nx.Graph([("Zoë", "北京"), ("北京", 'a <b> & "c"')])
    graph.add_node("alone")
    for k, node in enumerate(graph):
        graph.nodes[node].update(age=k, height=1.5 + k, club=f"club {k % 2}")
    return graph


def as_json(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)), encoding="utf-8")


def by_igraph(graph, path):
    named = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    named.write_graphml(str(path))


WRITERS = {
    "a.graphml": nx.write_graphml,
    "b.gexf": nx.write_gexf,
    "c.gml": nx.write_gml,
    "d.json": as_json(lambda graph: nx.node_link_data(graph, edges="edges")),
    "e.json": as_json(lambda graph: nx.node_link_data(graph, edges="links")),
    "f.json": as_json(nx.adjacency_data),
    "g.cyjs": as_json(nx.cytoscape_data),
    "h.graphml": by_igraph,
    "misnamed.txt": nx.write_gexf,
}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_other_libraries_write(tmp_path, people, name, encoding):
    path = tmp_path / name
    WRITERS[name](people, path)
    path.write_text("\n" + path.read_text(encoding="utf-8"), encoding=encoding)
    found = read_graph(path)
    assert list(found.nodes(data=True)) == list(people.nodes(data=True))
    assert edges(found) == edges(people)


@pytest.mark.parametrize(
    "document",
    [
        {
            "nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}],
            "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}],
        },
        {
            "nodes": [{"id": k, "label": name} for k, name in enumerate("abc")],
            "edges": [{"from": 0, "to": 1}, {"from": 1, "to": 2}],
        },
        {"nodes": [{"id": name} for name in "abc"], "links": [[0, 1], [1, 2]]},
        {"graph": {"nodes": {"a": {}, "b": {}, "c": {}}, "edges": [["a", "b"], ["b", "c"]]}},
        [{"data": {"id": name}} for name in "abc"]
        + [{"data": {"source": a, "target": b}} for a, b in ("ab", "bc")],
        [{"Source": "a", "Target": "b"}, {"Source": "b", "Target": "c"}],
        {"a": ["b"], "b": ["a", "c"], "c": ["b"]},
        [["a", "b"], ["b", "c"]],
    ],
)
def test_json_layouts(read, document):
    graph = read(json.dumps(document), "g.json")
    assert (list(graph), edges(graph)) == (list("abc"), edges(nx.path_graph("abc")))


def test_the_json_of_gephi_and_graphology(read):
    document = {
        "options": {"type": "directed"},
        "nodes": [{"key": "0", "attributes": {"label": "a", "x": 1.5}}, {"key": "b"}],
        "edges": [{"source": "0", "target": "b", "attributes": {"weight": 2}}],
    }
    with pytest.warns(UserWarning, match="directions"):
        graph = read(json.dumps(document), "g.json")
    assert dict(graph.nodes(data=True)) == {"a": {"x": 1.5}, "b": {}}
    assert list(graph.edges(data="weight")) == [("a", "b", 2)]


def test_json_matrices_and_lists_are_never_cut_short(read):
    assert edges(read("[[0,1,0],[1,0,1],[0,1,0]]", "g.json")) == edges(nx.path_graph(3))
    assert len(read('[["a","b"],["c","d"]]', "g.json")) == 4
    assert len(read("[[4,3],[1,2],[2,3],[1,4]]", "g.json").edges) == 4


def test_repeated_labels_never_merge_nodes(read):
    nodes = "".join(
        f'node [ id {k} label "{label}" ]' for k, label in enumerate(["x", "x", "x (1)", "y"])
    )
    with pytest.warns(UserWarning, match="share a label"):
        graph = read(f"graph [ {nodes} edge [ source 0 target 1 ] ]", "g.gml")
    assert list(graph) == ["x (0)", "x (1) (1)", "x (1)", "y"]
    assert edges(graph) == {frozenset(list(graph)[:2])}


def test_labels_are_integers_only_if_all_are_plain(read):
    for ids, expected in ((["3", "-1"], [3, -1]), (["7", "07"], ["7", "07"])):
        assert list(read(json.dumps({"nodes": ids, "edges": []}), "g.json")) == expected


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, None])
def test_directions_parallels_and_loops_are_dropped_with_a_notice(tmp_path, write):
    graph = nx.MultiDiGraph([(0, 1), (0, 1), (1, 0), (1, 1), (1, 2)])
    if write:
        write(graph, tmp_path / "graph")
    with pytest.warns(UserWarning, match="directions of edges, 2 parallel edges .* 1 self-loop"):
        found = (
            read_graph(tmp_path / "graph")
            if write
            else sg.Swarm("kursawe", topology=graph).graph.copy()
        )
    assert type(found) is nx.Graph
    assert sorted(found.edges) == [(0, 1), (1, 2)]
    assert graph.number_of_edges() == 5


DYNAMIC = """<gexf xmlns="http://www.gexf.net/1.2draft"><graph mode="dynamic">
<attributes class="node" mode="dynamic"><attribute id="0" title="heat" type="float"/></attributes>
<nodes>
<node id="a"><attvalues><attvalue for="0" value="1" start="1" end="2"/>
<attvalue for="0" value="2" start="3" end="9"/></attvalues></node>
<node id="b"/><node id="c" start="2" endopen="5"/></nodes>
<edges><edge source="a" target="b"><spells><spell start="1" end="2"/><spell timestamp="7"/></spells>
</edge><edge source="b" target="c"/><edge source="a" target="c" intervals="&lt;[4,4];[8,9]&gt;"/>
</edges></graph></gexf>"""


@pytest.mark.parametrize(
    ("time", "nodes", "pairs", "heat"),
    [(1, "ab", "ab", 1), (2, "abc", "ab bc", 1), (4, "abc", "ac bc", 2), ("7", "ab", "ab", 2)],
)
def test_one_moment_of_a_dynamic_gexf(read, time, nodes, pairs, heat):
    graph = read(DYNAMIC, "g.gexf", time=time)
    assert (list(graph), edges(graph)) == (list(nodes), set(map(frozenset, pairs.split())))
    assert graph.nodes["a"]["heat"] == heat


def test_a_dynamic_gexf_is_not_flattened(read):
    with pytest.raises(InputError, match=r"changes over time, from 1 to 9.*--graph-time 9"):
        read(DYNAMIC, "g.gexf")
    dated = (
        '<gexf><graph><nodes><node id="a"/><node id="b"/></nodes><edges>'
        '<edge source="a" target="b" start="2024-01-01" end="2024-02-01"/></edges></graph></gexf>'
    )
    assert read(dated, "g.gexf", time="2024-01-15").has_edge("a", "b")
    with pytest.raises(InputError, match="outside 2024-01-01 to 2024-02-01"):
        read(dated, "g.gexf", time=3)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("g.graphml", "<graphml>\n<graph><node id='a'/>", "line 2: the XML is damaged or cut"),
        ("g.graphml", "<html></html>", "is a <html>"),
        ("g.graphml", "<graphml><graph/><graph/></graphml>", "2 graphs"),
        ("g.graphml", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ("g.graphml", "<!DOCTYPE g [<!ENTITY a 'b'>]><graphml/>", "entities"),
        ("g.gexf", "<gexf><node id='a'/><node id='a'/></gexf>", "two nodes have the id 'a'"),
        ("g.gexf", "<gexf><node id='a'/><edge source='a'/></gexf>", "lacks a source or a target"),
        ("g.gml", "graph [ node [ id 1 ]", "cut short"),
        ("g.gml", "graph [\nnode [ id ] ]", "line 2: .* a value for id"),
        ("g.json", '{"nodes": [1,\n', "line 2: not valid JSON"),
        ("g.json", '{"name": "settings"}', "not a graph"),
        ("g.json", '{"nodes": [1, 2], "ties": [[1, 2]]}', "no list of 'edges'"),
    ],
)
def test_damaged_files(read, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, name)


def test_command_line_options_reach_the_reader(cli, tmp_path):
    (tmp_path / "g.csv").write_bytes("p\tq\nŁódź\ta,b\n".encode("cp1250"))
    flags = "--graph-header yes --graph-delimiter tab --graph-encoding cp1250 --graph-format edges"
    assert cli("export", "g.csv", "-o", "g.graphml", *flags.split())[0] == 0
    assert list(read_graph(tmp_path / "g.graphml").edges) == [("Łódź", "a,b")]


def test_files_saved_by_gephi_yed_and_cytoscape(public_data):
    warnings.filterwarnings("ignore", ".*(share a label|directions)")
    novel = read_graph(public_data / "graphs" / "gephi_les_miserables.gexf")
    assert edges(novel) == edges(nx.les_miserables_graph())
    drawn = read_graph(public_data / "graphs" / "yed_3.14.3.graphml")
    assert nx.is_isomorphic(
        drawn, nx.Graph(nx.read_graphml(public_data / "graphs" / "yed_3.14.3.graphml"))
    )
    arrows = read_graph(public_data / "graphs" / "cy2_arrows.gml")
    assert edges(arrows) == edges(nx.read_gml(public_data / "graphs" / "cy2_arrows.gml"))


def test_every_public_graph_loads(public_data):
    paths = list((public_data / "graphs").iterdir())
    assert paths
    with warnings.catch_warnings(action="ignore"):
        assert all(sg.Swarm("kursawe", topology=path).graph.size() for path in paths)


@pytest.mark.parametrize("rewired", [False, True])
def test_a_swarm_takes_its_size_labels_and_edges_from_a_file(tmp_path, people, rewired):
    path = tmp_path / "people.gexf"
    nx.write_gexf(people, path)
    topology = sg.topologies.DMPSOSmallWorld(start=path) if rewired else str(path)
    swarm = sg.Swarm("kursawe", topology=topology, seed=1)
    assert swarm.size == 4
    assert swarm.graph.nodes[1]["age"] == 1
    run = swarm.run(5)
    first, last = (nx.relabel_nodes(g, dict(g.nodes("label"))) for g in map(run.graph, (0, 5)))
    assert list(first) == list(last) == list(people)
    assert edges(first) == edges(people)
    assert (edges(last) != edges(people)) == rewired
