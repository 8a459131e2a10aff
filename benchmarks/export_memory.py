"""Peak memory of writing a long run as one dynamic GEXF file.

    python benchmarks/export_memory.py

Each run is saved, and then exported by `swarmgraph export` in a fresh process. The peak is that
process's greatest resident size, so it includes Python, the libraries and the loaded run.
Needs Linux or macOS, and about 1 GB of temporary disk space.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from _report import table

TARGET_MB = 300
SAVE = """
import sys, swarmgraph
algorithm, size, generations, path = sys.argv[1:]
swarm = swarmgraph.Swarm("kursawe", algorithm=algorithm, size=int(size), seed=1)
swarm.run(int(generations)).save(path)
"""


def usage(*arguments):
    """Peak resident MB and CPU seconds of Python run with `arguments`."""
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    command = [sys.executable, *map(str, arguments)]
    _, status, used = os.wait4(
        os.posix_spawn(sys.executable, command, os.environ, file_actions=quiet), 0
    )
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    unit = 1 if sys.platform == "darwin" else 1024
    return used.ru_maxrss * unit / 1e6, used.ru_utime + used.ru_stime


def measure(algorithm, size, generations, folder):
    # A child's peak starts from its parent's size, so this process never loads a run.
    run, gexf = folder / "run.npz", folder / "run.gexf"
    usage("-c", SAVE, algorithm, size, generations, run)
    floor, _ = usage("-c", "import sys, swarmgraph; swarmgraph.load(sys.argv[1])", run)
    peak, seconds = usage("-m", "swarmgraph", "export", run, "-o", gexf)
    megabytes = (gexf.stat().st_size / 1e6, floor, peak)
    return [algorithm, *map(round, megabytes), "yes" if peak < TARGET_MB else "NO", seconds]


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--size", type=int, default=100)
    parser.add_argument("--generations", type=int, default=2_000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            measure(algorithm, args.size, args.generations, Path(folder))
            for algorithm in ("dmpso-sw", "dmpso")
        ]
    print(f"Kursawe, {args.size:,} particles, {args.generations:,} generations, seed 1\n")
    header = ["algorithm", "file, MB", "peak to load the run, MB", "peak to export, MB"]
    print(table([*header, f"under {TARGET_MB} MB", "CPU seconds"], rows))


if __name__ == "__main__":
    main()
