"""Give a run the values of the points that it asked for, and write the next points.

The table has a column for each objective, and g1, g2, ... for any constraints that you measure.
Write "failed" for a point that has no value. A table that is refused changes nothing.
"""

import argparse

from swarmgraph._cli import _ask, _results, _resume, _stepping


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("run", metavar="RUN", help="the folder that `swarmgraph ask` wrote")
    add("values", nargs="?", metavar="FILE", help="default: the folder's newest ask-N.csv")
    _resume.add_own_parts(parser)


def main(args: argparse.Namespace) -> None:
    from swarmgraph import analysis
    from swarmgraph._run import load
    from swarmgraph.problems import AskedPoints

    source, folder = _results.file_and_folder(args.run)
    run = load(source)
    if source.name != _results.RECORDING:
        _results.check_folder(folder, None, overwrite=False)
    swarm = _resume.reopen(run, _resume.own_problem(run, args), args, None)
    generation, asked = _ask.waiting(run, folder)
    if args.values is None and not asked.exists():
        # The file was lost, or the run was made in another way.
        _ask.ask(swarm, folder, args)
        return
    with _stepping.one_line_errors():
        points = AskedPoints(swarm.problem, swarm.ask(), generation, run.objective_names)
        swarm.tell(points.read(args.values or asked))
    run = swarm.recording
    _results.replace_recording(run, swarm.problem, folder)
    analysis.export_front(run, folder / "front.csv")
    print(_results.summary(run))
    _ask.ask(swarm, folder, args)
