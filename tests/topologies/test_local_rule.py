"""The rule of dmpso-local, and its blind control."""

import tracemalloc

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import swarmgraph as sg
from swarmgraph import analysis
from swarmgraph._base import Network, Points
from swarmgraph.topologies import DMPSOLocal, RandomRewire, RuleInput


def view_of(graph, costs, crowding=None):
    size, costs = len(graph), np.asarray(costs, dtype=float)
    crowding = np.zeros(size) if crowding is None else crowding
    bests = Points(costs, costs, np.zeros(size))
    network = Network.from_pairs(size, list(graph.edges))
    return RuleInput(network, lambda: costs, costs, crowding, 0.0, bests=bests, archive=bests)


def on_a_line(places):
    return np.column_stack([places, 1 - np.asarray(places)])


def test_a_place_ignores_units_and_the_distance_from_the_front():
    costs = np.array([[0, 1], [1, 0], [0.1, 0.3], [0.3, 0.7]])
    places = DMPSOLocal().points(view_of(nx.path_graph(4), costs * [1, 500] + [7, -3]))
    assert_allclose(places[:, 0], [1 / 12, 11 / 12, 1 / 3, 1 / 3])


def test_a_particle_links_to_the_least_discrepant_neighbour_of_a_neighbour():
    # Particle 4 is the closest to particle 0, but three steps away.
    graph = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)])
    view = view_of(graph, on_a_line([0.5, 0.0, 1.0, 0.7, 0.51]))
    rule = DMPSOLocal(min_degree=1.5, shortcuts=0)
    for seed in range(5):
        assert [0, 3] in rule.rewire(view, np.random.default_rng(seed)).links.tolist()


def test_the_controls_have_the_same_targets_and_the_blind_one_the_same_cuts():
    rng = np.random.default_rng(0)
    view = view_of(nx.gnp_random_graph(100, 0.14, 1), on_a_line(rng.random(100)), rng.random(100))
    rules = DMPSOLocal(), DMPSOLocal(blind=True), RandomRewire(min_degree=9.5, reach=70)
    seeing, blind, other = (rule.rewire(view, np.random.default_rng(1)) for rule in rules)
    assert_array_equal(seeing.target_degree, blind.target_degree)
    assert_array_equal(seeing.target_degree, other.target_degree)
    assert_array_equal(seeing.cuts, blind.cuts)
    assert_array_equal(seeing.links[:, 0], blind.links[:, 0])
    assert not np.array_equal(seeing.links, blind.links)


def test_the_blind_rule_ignores_the_objectives():
    rng, graph = np.random.default_rng(0), nx.gnp_random_graph(60, 0.08, 1)
    first, second = (
        DMPSOLocal(blind=True).rewire(view_of(graph, rng.random((60, 2))), np.random.default_rng(1))
        for _ in range(2)
    )
    assert len(first.links)
    assert_array_equal(first.network.keys, second.network.keys)


def test_a_particle_cuts_a_fifth_of_its_surplus():
    view = view_of(nx.complete_graph(30), on_a_line(np.linspace(0, 1, 30)))
    cuts = DMPSOLocal(min_degree=6.5, reach=0).rewire(view, np.random.default_rng(0)).cuts
    assert_array_equal(np.bincount(cuts[:, 0]), np.full(30, np.ceil((29 - 6.5) / 5)))


def test_edges_come_to_join_particles_that_are_close_on_the_front():
    rng = np.random.default_rng(0)
    places = rng.random(100)

    def typical_length(rule):
        view = view_of(nx.gnp_random_graph(100, 0.1, 1), on_a_line(places))
        for _ in range(60):
            view = view._replace(network=rule.rewire(view, rng).network)
        return np.median(np.ptp(places[view.network.edges], axis=1))

    assert typical_length(DMPSOLocal()) < typical_length(DMPSOLocal(blind=True)) / 2


@pytest.mark.parametrize("size", [2, 3, 10, 40])
@pytest.mark.parametrize("start", [None, "empty"])
def test_the_graph_is_connected_after_every_rewiring(size, start):
    rule = DMPSOLocal(start=start)
    run = sg.Swarm("tanaka", algorithm="dmpso-local", topology=rule, size=size, seed=1).run(25)
    assert all(nx.is_connected(run.graph(generation)) for generation in range(1, 26))


@pytest.mark.slow
@pytest.mark.parametrize("problem", ["uf1", "dtlz2", "rastrigin"])
def test_it_makes_a_small_world(problem):
    run = sg.Swarm(problem, algorithm="dmpso-local", record_every=10, seed=1).run(120)
    assert analysis.verdict(run)


@pytest.mark.slow
def test_a_large_swarm_needs_no_square_matrix():
    tracemalloc.start()
    try:
        sg.Swarm("kursawe", algorithm="dmpso-local", size=20_000, record_every=0, seed=1).run(3)
        assert tracemalloc.get_traced_memory()[1] < 20_000**2 / 2
    finally:
        tracemalloc.stop()


def test_a_directed_swarm_is_refused_by_name():
    with pytest.raises(sg.InputError, match="dmpso-local"):
        sg.Swarm("uf1", algorithm="dmpso-local", directed=True)


@pytest.mark.parametrize("size", [2, 30, 100])
def test_the_blind_rule_takes_the_degrees_of_the_algorithm(size, assert_same_run):
    def swarm(topology):
        return sg.Swarm("uf1", algorithm="dmpso-local", topology=topology, size=size, seed=1)

    blind = "random-rewire:triangles=true"
    first, second = (swarm(topology).run(0).table()["target_degree"] for topology in (None, blind))
    assert first.equals(second)
    assert_same_run(sg.resume(swarm(blind).run(2), topology=blind).run(2), swarm(blind).run(4))
