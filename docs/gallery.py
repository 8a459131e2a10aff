"""Redraw docs/images by running the commands on the gallery page, in an empty folder.

Usage: python docs/gallery.py [IMAGE ...]
"""

import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from swarmgraph._cli import main

DOCS = Path(__file__).resolve().parent


def redraw(only):
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    images = re.findall(r"\]\(images/(.+?)\)", page)
    if unknown := set(only) - set(images):
        sys.exit(f"the gallery has no {min(unknown)}; it has {', '.join(images)}")
    skipped = set(images) - set(only or images)
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            for language, code in re.findall(r"```(sh|python)\n(.*?)```", page, flags=re.DOTALL):
                if language == "python":
                    exec(code, {})
                    continue
                for line in code.splitlines():
                    words = shlex.split(line)
                    if words[0] == "swarmgraph" and skipped.isdisjoint(words) and main(words[1:]):
                        sys.exit(f"failed: {line}")
            (DOCS / "images").mkdir(exist_ok=True)
            for name in only or images:
                shutil.copyfile(name, DOCS / "images" / name)
                print(f"docs/images/{name}: {os.path.getsize(name) / 1e6:.2f} MB")
        finally:
            os.chdir(DOCS)


if __name__ == "__main__":
    redraw(sys.argv[1:])
