"""The examples in the README, the manual and the notebooks run as printed."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
BLOCK = re.compile(r"(<!-- not run -->\s*)?^```(\w*)\n(.*?)^```", re.M | re.S)
# A Python block whose first line is a comment such as "# model.py" is a file to save.
FILE_NAME = re.compile(r"# (\w+\.py)\n")


def program(page):
    """A page's examples, top to bottom, as one Python program."""
    lines = []
    for skipped, language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python" and not skipped:
            if name := FILE_NAME.match(code):
                code = f"__import__('pathlib').Path({name[1]!r}).write_text({code!r}, 'utf-8')"
            lines.append(code)
        elif language == "sh" and not skipped:
            for command in code.replace("\\\n", " ").splitlines():
                if command.startswith("swarmgraph"):
                    words = [sys.executable, "-m", *shlex.split(command, comments=True)]
                    lines.append(f"__import__('subprocess').run({words!r}, check=True)")
    return "\n".join(lines)


@pytest.mark.parametrize("page", list(filter(program, PAGES)), ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "Agg")
    result = subprocess.run(
        [sys.executable, "-c", program(page)], cwd=tmp_path, capture_output=True, check=False
    )
    assert result.returncode == 0, result.stderr.decode(errors="replace")


def test_links_lead_somewhere():
    broken = [
        f"{page.name}: {target}"
        for page in PAGES
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", BLOCK.sub("", page.read_text("utf-8")))
        if not (page.parent / target).exists()
    ]
    assert not broken


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert not [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebooks(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert path.stat().st_size < 1_000_000
    assert "Exercises" in notebook.cells[-1].source
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
