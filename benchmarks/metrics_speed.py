"""Time the graph metrics beside NetworkX and igraph, and measure the error of what is sampled.

`python benchmarks/metrics_speed.py` takes about a minute. With `--errors` it times nothing, and
prints how much the sampled random reference varies with its seed.
"""

import statistics
import sys
import time
import tracemalloc

import igraph
import networkx as nx
import numpy as np
from _report import table

import swarmgraph as sg
from swarmgraph.analysis import measure, metrics, verdict
from swarmgraph.analysis._metrics import _columns, _references, _table

PAIR = ["clustering", "path_length"]


def forget():
    """Drop every cache, so that each timing is that of a first call."""
    _table._FOUND.clear()
    for function in (
        _columns._known_figures,
        _references.random_clustering,
        _references.random_path_length,
        _references.lattice_clustering,
        _references.lattice_path_length,
    ):
        function.cache_clear()


def seconds(*works, repeats=7):
    """The median time of each piece of work; they take turns, so that noise hits all alike."""
    times = []
    for _ in range(repeats):
        for work in works:
            forget()
            start = time.perf_counter()
            work()
            times.append(time.perf_counter() - start)
    return [statistics.median(times[index :: len(works)]) for index in range(len(works))]


def beside_networkx(name, graph):
    def theirs():
        return [nx.average_clustering(graph), nx.average_shortest_path_length(graph)]

    np.testing.assert_allclose(list(measure(graph, PAIR).values()), theirs())
    ours, peer = seconds(lambda: measure(graph), theirs, repeats=5)
    work = f"`measure`, every default column, {name}"
    return work, 1e3 * ours, "NetworkX, two metrics", 1e3 * peer, peer / ours


def beside_igraph(size, topology):
    run = sg.Swarm("kursawe", size=size, seed=1, topology=topology).run(40)
    generations = range(21, 41)
    # Building igraph's graphs is left out of its time; unpacking the recording is in ours.
    graphs = [igraph.Graph(size, list(run.graph(t).edges)) for t in generations]

    def ours():
        return metrics(run, PAIR, generations=generations)

    def theirs():
        return [
            [g.transitivity_avglocal_undirected("zero"), g.average_path_length()] for g in graphs
        ]

    np.testing.assert_allclose(ours()[PAIR], theirs())
    own, peer = (1e3 * total / len(graphs) for total in seconds(ours, theirs, repeats=5))
    degree = np.mean([2 * graph.ecount() / size for graph in graphs])
    work = (
        f"`metrics`, two columns, a generation of {topology}: {size:,} nodes, degree {degree:.0f}"
    )
    return work, own, "igraph", peer, peer / own


def whole_table(problem, algorithm):
    run = sg.Swarm(problem, algorithm=algorithm, seed=1).run(249)
    times = seconds(lambda: metrics(run), lambda: (metrics(run), verdict(run)), repeats=3)
    return f"{algorithm} on {problem}", *times


def large_generation(topology):
    run = sg.Swarm("kursawe", size=10_000, seed=1, topology=topology).run(15)
    [taken] = seconds(lambda: metrics(run, generations=-1), repeats=3)
    forget()
    tracemalloc.start()
    row = metrics(run, generations=-1).iloc[0]
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    # A connected graph lacks a diameter only if its paths were sampled.
    error = f"{row['path_length_error']:.4f}" if np.isnan(row["diameter"]) else "not sampled"
    return topology, taken, peak, f"{row['path_length']:,.2f}", error


def reference_error(nodes, degree):
    graph = nx.gnm_random_graph(nodes, nodes * degree // 2, seed=1)
    name = "path_length_random"
    values = [measure(graph, name, seed=seed)[name] for seed in range(20)]
    return f"{statistics.stdev(values) / statistics.mean(values):.2%}"


def speeds():
    graphs = {
        "Watts-Strogatz, 1,000 nodes, degree 12": nx.watts_strogatz_graph(1000, 12, 0.1, seed=1),
        "ring lattice, 1,000 nodes, degree 12": nx.watts_strogatz_graph(1000, 12, 0),
    }
    rows = [beside_networkx(*item) for item in graphs.items()]
    rows += [
        beside_igraph(1000, "random-rewire"),
        *(beside_igraph(n, "dmpso-sw") for n in (1000, 100)),
    ]
    print(table(["Work", "ms", "Peer", "Peer's ms", "Times as fast"], rows), end="\n\n")

    runs = [("kursawe", "dmpso-sw"), ("kursawe", "dmpso"), ("dtlz2", "dmpso-sw")]
    header = ["100 particles, 250 generations", "`metrics`, s", "With `verdict`, s"]
    print(table(header, [whole_table(*run) for run in runs]), end="\n\n")

    header = ["A generation of 10,000 particles", "s", "Peak MB", "Path length", "Standard error"]
    print(table(header, map(large_generation, ["dmpso-sw", "von-neumann", "ring"])))


def errors():
    degrees = (2, 4, 12)
    header = ["Spread of `path_length_random` over 20 seeds", *(f"Degree {d}" for d in degrees)]
    rows = [
        (f"{n:,} nodes", *(reference_error(n, d) for d in degrees)) for n in (30, 100, 1000, 10_000)
    ]
    print(table(header, rows))


if __name__ == "__main__":
    errors() if "--errors" in sys.argv else speeds()
