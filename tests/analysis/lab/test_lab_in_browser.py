"""The notebook that `make lab` opens, in Chromium, against a live kernel."""

import contextlib
import re
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import swarmgraph as sg

pytestmark = [pytest.mark.slow, pytest.mark.unshifted]
api = pytest.importorskip("playwright.sync_api")
expect = api.expect
expect.set_options(timeout=60_000)
NOTEBOOK = Path(__file__).parents[3] / "notebooks" / "lab" / "lab.ipynb"


@pytest.fixture(scope="module")
def page(browser, jupyter):
    folder, address = jupyter
    shutil.copy(NOTEBOOK, folder)
    page, errors = browser.new_page(viewport={"width": 1300, "height": 1300}), []
    page.set_default_timeout(120_000)
    page.goto(address(NOTEBOOK.name))
    # The page says "idle" before it has a kernel, and drops a cell that is run too early.
    kernels = address("").replace("/notebooks/", "/api/kernels")
    for _ in range(240):
        page.wait_for_timeout(500)
        if any(kernel["connections"] for kernel in page.request.get(kernels).json()):
            break
    for _ in range(6):
        page.wait_for_timeout(2_000)
        page.keyboard.press("Escape")
        page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")
        page.locator(".jp-CodeCell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        with contextlib.suppress(api.TimeoutError):
            page.wait_for_selector(".lab .generation", timeout=60_000)
            break
        print(page.locator("body").inner_text())
    assert page.locator(".lab .generation").count() == 1
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    page.close()
    assert not errors


@pytest.fixture
def lab(page):
    lab = page.locator(".lab")
    choose(lab, "Algorithm", "pso", 'algorithm="pso"')
    expect(lab.locator("pre")).not_to_contain_text("topology=")
    choose(lab, "Topology", "ring", 'topology="ring"')
    expect(lab.locator(".generation")).to_have_text("Generation 0")
    return lab


def choose(lab, menu, value, code):
    lab.get_by_label(menu, exact=True).select_option(value)
    expect(lab.locator("pre")).to_contain_text(code)


def press(lab, name):
    lab.get_by_role("button", name=name, exact=True).click()


def generation(lab):
    return int(lab.locator(".generation").inner_text().split()[1])


def step(lab):
    goal = generation(lab) + 1
    press(lab, "Step")
    expect(lab.locator(".generation")).to_have_text(f"Generation {goal}")


def drag(lab, start, end):
    mouse = lab.page.mouse
    mouse.move(*start)
    mouse.down()
    mouse.move(*end, steps=3)
    mouse.up()


def on_ring(lab, place):
    """Where the ring of 36 is drawn, clockwise from the top."""
    canvas = lab.locator(".network canvas")
    canvas.scroll_into_view_if_needed()
    box, angle = canvas.bounding_box(), 2 * np.pi * place / 36
    radius = (min(box["width"], box["height"]) - 2.6 * 0.82 * 13) / 2
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    return x + radius * np.sin(angle), y - radius * np.cos(angle)


def saved_run(lab):
    press(lab, "Save run")
    expect(lab.get_by_role("status")).to_contain_text(".npz")
    return sg.load(lab.get_by_role("status").inner_text().removeprefix("Saved "))


def test_it_plays_pauses_steps_and_resets(lab):
    press(lab, "Play")
    expect(lab.locator(".generation")).to_have_text(re.compile(r"Generation ([3-9]|\d\d+)"))
    press(lab, "Pause")
    paused = saved_run(lab).generations
    lab.page.wait_for_timeout(600)
    assert generation(lab) == paused
    step(lab)
    press(lab, "Reset")
    expect(lab.locator(".generation")).to_have_text("Generation 0")


def test_edits_with_the_mouse_reach_the_kernel_and_the_code_repeats_them(lab):
    code, mouse = lab.locator("pre"), lab.page.mouse
    mouse.click(*on_ring(lab, 4.5))
    expect(code).to_contain_text("remove_edge(4, 5)")
    mouse.click(*on_ring(lab, 2))
    mouse.click(*on_ring(lab, 7))
    expect(code).to_contain_text("add_edge(2, 7)")
    drag(lab, on_ring(lab, 20), on_ring(lab, 30))
    expect(code).to_contain_text("add_edge(20, 30)")
    step(lab)
    drag(lab, np.mean([on_ring(lab, 35.5)] * 3 + [on_ring(lab, 17.5)], 0), on_ring(lab, 17.5))
    expect(code).to_contain_text("remove_edges_from")

    # Wander over the landscape until the cursor offers to grab a particle.
    box = lab.locator(".landscape canvas").bounding_box()
    corner, size = np.array([box["x"], box["y"]]), np.array([box["width"], box["height"]])
    for share in np.linspace(0.2, 0.8, 200):
        start = corner + size * [share, 0.2 + 10 * share % 0.6]
        mouse.move(*start)
        if lab.locator(".landscape canvas").evaluate("canvas => canvas.style.cursor"):
            break
    drag(lab, start, corner + size * [0.999, 0.001])
    expect(code).to_contain_text("[5.12, 5.12]")
    step(lab)

    run, names = saved_run(lab), {}
    halves = sorted(map(sorted, nx.connected_components(run.graph())))
    assert halves == [list(range(18)), list(range(18, 36))]
    assert [5.12, 5.12] in run.positions[2].tolist()
    exec(code.inner_text(), names)
    assert np.array_equal(names["run"].positions, run.positions)
    assert nx.utils.edges_equal(names["run"].graph().edges, run.graph().edges)


def test_menus_and_sliders_make_a_new_swarm_and_a_refusal_is_shown(lab):
    lab.get_by_label("k slider").fill("4")
    expect(lab.locator(".network .heading")).to_have_text("72 edges")
    box = lab.get_by_label("k", exact=True)
    box.fill("3")
    box.press("Enter")
    expect(lab.get_by_role("status")).to_contain_text("even")
    expect(box).to_have_value("4")
    choose(lab, "Topology", "complete", "complete")
    expect(lab.locator(".network .heading")).to_contain_text("630 edges")
    press(lab, "Cut in two")
    expect(lab.locator(".network .heading")).to_contain_text("306 edges: 0 new, 324 cut")
    choose(lab, "Problem", "kursawe", "kursawe")
    choose(lab, "Algorithm", "dmpso-sw", "dmpso-sw")
    step(lab)
    expect(lab.locator(".objectives .heading")).to_contain_text("Front found")
    choose(lab, "Problem", "rastrigin", "rastrigin:variables=2")
