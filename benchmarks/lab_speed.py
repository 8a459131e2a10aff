"""Generations a second that the lab shows in Chromium, against a live kernel on this machine."""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from playwright.sync_api import sync_playwright

SECONDS = 5
SWARMS = {
    "pso on a ring": '"rastrigin:variables=2", algorithm="pso", topology="ring"',
    "pso on the complete graph": '"rastrigin:variables=2", algorithm="pso"',
    "dmpso-sw on kursawe": '"kursawe"',
    "dmpso-local on zdt1": '"zdt1", algorithm="dmpso-local"',
    "dmpso on kursawe": '"kursawe", algorithm="dmpso"',
}
# Counts the generations that were on the page at a screen refresh, and so were really shown.
COUNT = """async (label, seconds) => {
  const [seen, start] = [new Set(), performance.now()];
  while (performance.now() < start + 1000 * seconds) {
    await new Promise(requestAnimationFrame);
    seen.add(label.textContent);
  }
  return (1000 * (seen.size - 1)) / (performance.now() - start);
}"""


def measure(page, address):
    page.goto(address)
    page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]")
    page.wait_for_timeout(5_000)  # The page says "idle" before it has a kernel.
    print("| 100 particles | Generations shown a second |\n|---|---|")
    for number, name in enumerate(SWARMS):
        cell = page.locator(".jp-CodeCell").nth(number)
        cell.locator(".cm-content").click()
        page.keyboard.press("Shift+Enter")
        cell.get_by_label("Speed").select_option("60")
        cell.get_by_role("button", name="Play").click()
        cell.locator(".panels").scroll_into_view_if_needed()
        rate = cell.locator(".generation").evaluate(COUNT, SECONDS)
        cell.get_by_role("button", name="Pause").click()
        print(f"| {name} | {rate:.0f} |", flush=True)


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        code = "import swarmgraph as sg\nsg.analysis.lab(sg.Swarm({}, size=100, seed=1))"
        cells = [nbformat.v4.new_code_cell(code.format(text)) for text in SWARMS.values()]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), f"{folder}/a.ipynb")
        names = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        token = secrets.token_hex()
        server = subprocess.Popen(
            [sys.executable, "-m", "notebook", "--no-browser", "--allow-root", "--port=0"],
            cwd=folder,
            env=os.environ | dict.fromkeys(names, folder) | {"JUPYTER_TOKEN": token},
            stderr=subprocess.DEVNULL,
        )
        try:
            while not (found := list(Path(folder).glob("jpserver-*.json"))):
                if server.poll() is not None:
                    sys.exit("the notebook server did not start")
                time.sleep(0.5)
            browser = driver.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-gpu"]
            )
            page = browser.new_page(viewport={"width": 1300, "height": 1000})
            page.set_default_timeout(120_000)
            url = json.loads(found[0].read_text())["url"]
            measure(page, f"{url}notebooks/a.ipynb?token={token}")
        finally:
            server.terminate()
            server.wait()


if __name__ == "__main__":
    main()
