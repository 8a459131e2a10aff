"""How earlier releases wrote the folders beside this file, whose means are not exact.

Each release wrote the folder with its number, and 1.1.0 also ``never``. The figures are not kept.
"""

from pathlib import Path

import networkx as nx

import swarmgraph as sg
from swarmgraph import analysis


def sampled(**changes):
    settings = {"topologies": "ring", "seeds": 1, "size": 4, "generations": 120}
    return analysis.compare("schaffer", **settings | changes)


def never(**changes):
    emptied = [nx.complete_graph(4)] * 4 + [nx.empty_graph(4)]
    settings = {"topologies": [emptied], "extra": "spreading_time", "seeds": 1, "generations": 6}
    return analysis.compare("schaffer", **settings | changes)


if __name__ == "__main__":
    here = Path(__file__).parent
    sampled(out=here / sg.__version__)
    if sg.__version__ == "1.1.0":
        never(out=here / "never")
    for figure in here.glob("*/*.png"):
        figure.unlink()
