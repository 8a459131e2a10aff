"""Directions, weights, own attributes, measures and changing networks in every export."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from lxml import etree

import swarmgraph as sg
from swarmgraph import InputError, analysis
from swarmgraph.topologies import read_graph, read_graphs

SUFFIXES = ["graphml", "gexf", "gml", "json", "cyjs", "csv"]


@pytest.fixture(scope="module")
def annotated():
    """A directed and weighted run with attributes of every kind, which change."""
    ring = nx.cycle_graph(5, nx.DiGraph)
    ring.add_edge(1, 0)
    options = {"directed": True, "weighted": True, "motion": "best-neighbour"}
    swarm = sg.Swarm("sphere:variables=2", topology=ring, seed=1, **options)

    def annotate(swarm):
        graph, g = swarm.graph, swarm.generation
        graph.graph.update(mood=f"<{g // 2}>", mix=np.array([g, 0.5]))
        for node, data in graph.nodes.items():
            data.update(
                count=node * g, hub=node == g, team=f"R&D {g % 2}", pos=np.array([node, g / 2])
            )
        graph.nodes[2]["late"] = "many" if g > 2 else g
        for a, b, data in graph.edges(data=True):
            data.update(weight=1.5 + a + g, fresh=g < 2, trail=np.eye(2, dtype=int) * b)

    for _ in range(4):
        annotate(swarm)
        swarm.step()
    return swarm.recording


def assert_shows(found, graph):
    assert found.is_directed()
    assert set(found.edges) == set(graph.edges)
    for node, data in graph.nodes.items():
        own = {name: data[name] for name in ("count", "hub", "team")}
        assert found.nodes[node].items() >= (own | {"pos1": node, "pos2": data["pos"][1]}).items()
    assert str(found.nodes[2]["late"]) == str(graph.nodes[2]["late"])
    for edge, data in graph.edges.items():
        own = {name: data[name] for name in ("weight", "fresh", "discrepancy")}
        assert found.edges[edge].items() >= own.items()
        assert json.loads(found.edges[edge]["trail"]) == data["trail"].tolist()


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_snapshot_has_everything_recorded(annotated, tmp_path, suffix):
    paths = analysis.export(annotated, tmp_path / f"g.{suffix}", generation=2)
    assert_shows(read_graph(tmp_path / f"g.{suffix}", directed=True), annotated.graph(2))
    text = paths[-1].read_text(encoding="utf-8")
    assert "mood" in text
    assert json.dumps(annotated.graph(2).graph["mix"].tolist()) in text


def test_the_timeline_has_everything_recorded(annotated, tmp_path):
    (path,) = analysis.export(annotated, tmp_path / "run.gexf")
    about = json.loads(etree.parse(str(path)).findtext("{*}meta/{*}description"))
    for g in range(1, 5):
        assert_shows(read_graph(path, time=g + 0.5, directed=True), annotated.graph(g))
        moods = [mood for since, mood in about["graph_attributes"]["mood"] if since <= g]
        assert moods[-1] == annotated.graph(g).graph["mood"]


@pytest.fixture
def visitors():
    graphs = [nx.path_graph("abc"), nx.cycle_graph("dcb"), nx.Graph(), nx.star_graph("aebc")]
    for day, graph in enumerate(graphs):
        nx.set_node_attributes(graph, day, "day")
    return graphs


def test_all_kinds_fit_the_official_schemas(annotated, visitors, validate, tmp_path):
    for source in (annotated, visitors):
        validate(*analysis.export(source, tmp_path / "all.gexf", measures="all"))
        for suffix in ("gexf", "graphml"):
            validate(
                *analysis.export(source, tmp_path / f"g.{suffix}", generation=-1, measures="all")
            )


def test_nodes_come_and_go(visitors, networkx_gexf, tmp_path):
    (path,) = analysis.export(visitors, tmp_path / "days.gexf")
    snapshots = analysis.export(visitors, tmp_path / "g.graphml", generations=[0, 1, 3])
    pairs = [
        *zip(read_graphs(path), visitors, strict=True),
        *zip(map(read_graph, snapshots), filter(len, visitors), strict=True),
    ]
    for found, graph in pairs:
        assert dict(found.nodes(data="day")) == dict(graph.nodes(data="day"))
        assert set(map(frozenset, found.edges)) == set(map(frozenset, graph.edges))
    assert networkx_gexf(path, relabel=True).nodes["a"]["spells"] == [(0, 0.999999), (3, 3.999999)]


@pytest.mark.slow
def test_exported_measures_are_those_of_the_tables(tmp_path):
    run = sg.Swarm("sphere", motion="best-neighbour", size=25, seed=1).run(8)
    (dynamic,) = analysis.export(run, tmp_path / "run.gexf", measures="all")
    (snapshot,) = analysis.export(run, tmp_path / "g.gml", generation=6, measures="all")
    spells, carried = analysis.edge_lifetimes(run), analysis.improvements(run)
    born = spells.query("first <= 6 <= last").set_index(["source", "target"])["first"].to_dict()
    for found in (read_graph(dynamic, time=6), read_graph(snapshot)):
        for name, table in {"origin": analysis.lineage, "community": analysis.communities}.items():
            expected = table(run, generations=6)[name].tolist()
            assert [found.nodes[node][name] for node in range(25)] == expected
        for (a, b), since in born.items():
            ends = carried[["source", "particle"]].isin([a, b]).all(axis=1)
            count = (ends & carried["generation"].between(since + 1, 6)).sum()
            long = not nx.common_neighbors(found, a, b)
            expected = {"born": since, "improvements": count, "long": long}
            assert found.edges[a, b].items() >= expected.items()

    def names(source, **options):
        return read_graph(*analysis.export(source, tmp_path / "g.json", **options)).nodes[0].keys()

    assert names(run) - names(run, measures="none") == {"origin", "community"}
    assert names(nx.path_graph(3), measures="degree") - names(nx.path_graph(3)) == {"degree"}
    with pytest.raises(InputError, match="needs the run of a swarm"):
        names([nx.path_graph(3)], measures="origin")


@pytest.mark.parametrize(
    ("suffix", "on_nodes", "on_edges"),
    [
        ("gml", "w H d fill z", "value fill directed"),
        ("graphml", "zpos nodelabel xpos z R", "edgelabel r"),
        ("gexf", "viz", "networkx_key"),
    ],
)
def test_names_that_an_importer_swallows_are_changed(tmp_path, suffix, on_nodes, on_edges):
    graph = nx.Graph([(0, 1, dict.fromkeys(on_edges.split(), 7))])
    graph.nodes[0].update(dict.fromkeys(on_nodes.split(), 5))
    with pytest.warns(UserWarning, match="column names are taken"):
        found = read_graph(*analysis.export(graph, tmp_path / f"g.{suffix}"))
    assert found.edges[0, 1] == {f"user_{name}": 7 for name in on_edges.split()}
    assert found.nodes[0].keys() - {"x", "y"} == {f"user_{name}" for name in on_nodes.split()}


def test_variables_named_as_gephis_shapes_and_whole_numbers(tmp_path):
    problem = sg.Problem(np.sum, [0, 0], [9, 9], variable_names=["h", "bolts"], integers=[1])
    run = sg.Swarm(problem, size=6, seed=1).run(3)
    with pytest.warns(UserWarning, match="'h' as 'position_h'"):
        paths = analysis.export(run, tmp_path / "g.gml")
    paths += analysis.export(run, tmp_path / "g.gexf")
    for found, h in ((read_graph(paths[0]), "position_h"), (read_graph(paths[1], time=3), "h")):
        for data in found.nodes.values():
            assert type(data["bolts"]) is int
            assert data["f1"] == data[h] + data["bolts"]
    front = pd.read_csv(analysis.export_front(run, tmp_path / "front.csv"))
    assert front.dtypes.tolist() == [float, float, np.int64]


def test_a_contact_list_on_the_command_line(cli, tmp_path):
    (tmp_path / "contacts.csv").write_text("time,source,target\n0,a,b\n5,a,b\n5,b,c\n10,c,d\n")
    window = ["--graph-window", "10"]
    assert cli("export", "contacts.csv", "-o", "c.gexf", *window) == (0, "wrote c.gexf\n", "")
    assert [graph.size("weight") for graph in read_graphs("c.gexf")] == [3, 1]
    for source in (["contacts.csv", *window], ["c.gexf"]):
        status, out, _ = cli("analyze", *source, "--min-weight", "2", "-o", "m.csv")
        assert (status, "2 graphs" in out) == (0, True)
        table = pd.read_csv("m.csv")
        assert table[["nodes", "edges"]].to_numpy().tolist() == [[3, 1], [2, 0]]
    assert "would replace" in cli("export", "c.gexf", "-o", "c.gexf")[2]


def test_default_measures_disturb_nothing_that_was_there(tmp_path, recwarn):
    def columns(source, **options):
        path = analysis.export(source, tmp_path / "g.csv", **options)[0]
        return list(pd.read_csv(path))

    swarm = sg.Swarm("sphere", size=6, seed=1)
    run = swarm.run(2)
    plain = columns(run, measures="none")
    assert columns(run) == [*plain, "origin", "community"]
    nx.set_node_attributes(swarm.graph, 7, "Community")
    nx.set_node_attributes(swarm.graph, "red", "color")
    assert columns(swarm)[-5:] == ["Community", "color", "x", "y", "origin"]
    analysis.export(swarm, tmp_path / "g.graphml")
    # 199 weighted graphs of 100 nodes and 4,950 edges are over a million in all.
    large = sg.Swarm("sphere", algorithm="pso", size=100, weighted=True, seed=1).run(198)
    assert columns(large) == [*plain, "origin"]
    assert not recwarn


def test_origins_that_rest_on_a_convention_are_exported_with_a_notice(tmp_path, recwarn):
    run = sg.Swarm("sphere", size=6, topology="ring", motion=lambda s: s.position / 2).run(2)
    analysis.export(run, tmp_path / "g.csv", measures="community")
    assert not recwarn
    with pytest.warns(UserWarning, match="does not say whom a particle followed"):
        analysis.export(run, tmp_path / "g.csv")
