"""The processor time and memory that it takes to refuse a graph file of 5,100,000 edges.

Each file is read in a process of its own, and the figures include starting Python. Linux only.
"""

import gzip
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from _report import table

SOURCES, TARGETS = 5_100, range(10_000, 11_000)
READ = """
import sys, swarmgraph as sg
try:
    sg.topologies.read_graph(sys.argv[1])
except sg.InputError as error:
    sys.exit("5,000,000" not in str(error))
sys.exit(1)
"""


def edges(form):
    """The edges of one source, for which @ stands."""
    return "".join(map(form.format, TARGETS))


XML = edges('<edge source="@" target="{}"/>\n')
FILES = {
    "edges.csv": ("source,target\n", edges("@,{}\n"), ""),
    "edges.txt.gz": ("", edges("@ {}\n"), ""),
    "contacts.dat": ("", edges("1246262420 @ {}\n"), ""),
    "lists.adjlist": ("", f"@{edges(' {}')}\n", ""),
    "pajek.net": ("*Vertices 11000\n*Edges\n", edges("@ {}\n"), ""),
    "matrix.mtx": (
        "%%MatrixMarket matrix coordinate pattern general\n11000 11000 5100000\n",
        edges("@ {}\n"),
        "",
    ),
    "graph.graphml": ("<graphml><graph>\n", XML, "</graph></graphml>"),
    "graph.gexf": ("<gexf><graph><edges>\n", XML, "</edges></graph></gexf>"),
    "graph.gml": ("graph [\n", edges("edge [ source @ target {} ]\n"), "]"),
    "graph.json": ('{"nodes":[],"links":[', edges('{{"source":@,"target":{}}},'), "{}]}"),
    "lists.json": ("{", '"n@":[' + edges('"n{}",') + '"hub"],', '"hub":[]}'),
}


def measure(path, head, rows, tail):
    with gzip.open(path, "wt", 1) if path.suffix == ".gz" else path.open("w") as file:
        file.write(head)
        file.writelines(rows.replace("@", str(source + 1)) for source in range(SOURCES))
        file.write(tail)
    process = subprocess.Popen([sys.executable, "-c", READ, path])
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode, seconds, size = status, usage.ru_utime + usage.ru_stime, path.stat().st_size
    path.unlink()
    return [path.name, size / 1e6, "no" if status else "yes", seconds, usage.ru_maxrss / 1e3]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        rows = [measure(Path(folder, name), *parts) for name, parts in FILES.items()]
    print(table(["File", "Size (MB)", "Refused at the limit", "Seconds", "Memory (MB)"], rows))
