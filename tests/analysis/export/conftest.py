import json
import os
import shutil
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from lxml import etree

import swarmgraph as sg

CYTOSCAPE = """
const [folder, path] = process.argv.slice(1);
const {elements} = JSON.parse(require("fs").readFileSync(path, "utf8"));
const cy = require(folder)({elements, headless: true, layout: {name: "preset"}});
console.log(JSON.stringify({
  nodes: cy.nodes().map(node => ({...node.data(), ...node.position()})),
  edges: cy.edges().map(edge => ({...edge.data(), ends: [edge.source().id(), edge.target().id()]})),
}));
"""


@pytest.fixture(scope="session")
def run():
    return sg.Swarm("kursawe", size=24, seed=1).run(12)


@pytest.fixture(scope="session")
def awkward_names():
    return ["a<b>", "R&D", 'say "hi"', "it's", "北京", "=1+1", "@x, y;z", "&amp;", "-2 dB", "😀"]


@pytest.fixture(scope="session")
def awkward_run(awkward_names):
    """Awkward names, a maximised objective, and a region where the problem gives NaN or inf."""

    def objectives(x):
        return [np.nan if x[0] > 0.8 else x[0], np.inf if x[0] < 0.2 else 5 + x[0] - x[1]]

    problem = sg.Problem(
        objectives,
        [0, 0],
        [1, 1],
        maximize=[False, True],
        objective_names=['cost <"€">', "=收益&"],
        variable_names=["x", "a b"],
        name="<mine> & 'yours'",
    )
    swarm = sg.Swarm(problem, seed=2, topology=nx.cycle_graph(awkward_names))
    with pytest.warns(RuntimeWarning, match="NaN or infinity"):
        return swarm.run(3)


@pytest.fixture(scope="session")
def validate(public_data):
    """Check a GraphML or GEXF file against the official schema."""
    folder = public_data / "schemas"
    schemas = {
        ".graphml": etree.XMLSchema(file=str(folder / "graphml" / "graphml.xsd.xml")),
        ".gexf": etree.RelaxNG(file=str(folder / "gexf-1.3" / "gexf.rng")),
    }
    return lambda path: schemas[path.suffix].assertValid(etree.parse(str(path)))


@pytest.fixture(scope="session")
def networkx_gexf():
    """NetworkX's reader, in the releases that know GEXF 1.3."""
    if "1.3" not in nx.readwrite.gexf.GEXF.versions:
        pytest.skip(f"NetworkX {nx.__version__} does not read GEXF 1.3")
    return nx.read_gexf


@pytest.fixture(scope="session")
def cytoscape_js():
    """Load a file in Cytoscape.js; gives its nodes and edges."""
    modules = os.environ.get("SWARMGRAPH_TEST_NODE_MODULES")
    if not shutil.which("node"):
        pytest.skip("Node.js is not installed")
    if not modules or not (folder := Path(modules, "cytoscape").resolve()).is_dir():
        pytest.skip(
            "run `npm install --prefix DIR cytoscape` and set "
            "SWARMGRAPH_TEST_NODE_MODULES to DIR/node_modules"
        )

    def load(path):
        command = ["node", "-e", CYTOSCAPE, folder, path]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
        assert not done.stderr
        return json.loads(done.stdout)

    return load
