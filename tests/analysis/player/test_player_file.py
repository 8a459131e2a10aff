import re

import pytest

import swarmgraph as sg
from swarmgraph import analysis


@pytest.fixture(scope="module")
def run():
    return sg.Swarm("zdt1", size=30, seed=1).run(60)


def generations_in(path):
    return [int(found) for found in re.findall(r'"generation":(\d+)', path.read_text("utf-8"))]


@pytest.mark.slow
def test_one_run_gives_the_same_bytes_and_one_file(run, tmp_path):
    run.save(tmp_path / "run.npz")
    analysis.animate(run, tmp_path / "out" / "a.html", samples=5)
    analysis.animate(sg.load(tmp_path / "run.npz"), tmp_path / "b.html", samples=5)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a.html"]
    assert (tmp_path / "out" / "a.html").read_bytes() == (tmp_path / "b.html").read_bytes()
    assert not re.search("https?:", (tmp_path / "b.html").read_text("utf-8"))


def textbook(size, topology, generations):
    swarm = sg.Swarm("sphere", algorithm="pso", topology=topology, size=size, seed=1)
    return swarm.run(generations)


@pytest.mark.slow
def test_a_run_too_long_for_the_file_keeps_its_start_and_its_end(tmp_path):
    path = tmp_path / "a.html"
    with pytest.warns(UserWarning, match="generations, not 61"):
        analysis.animate(textbook(400, "complete", 60), path, generations=range(61))
    kept = generations_in(path)
    assert (kept[:3], kept[-1]) == ([0, 1, 2], 60)
    assert path.stat().st_size < 16e6


@pytest.mark.parametrize(
    ("size", "topology", "words"),
    [(1200, "complete", "too large for the player"), (10_001, "ring", "up to 10,000")],
)
def test_past_a_limit_the_earlier_file_stays(tmp_path, size, topology, words):
    (path := tmp_path / "a.html").write_text("earlier")
    with pytest.raises(sg.InputError, match=words):
        analysis.animate(textbook(size, topology, 1), path)
    assert path.read_text() == "earlier"
