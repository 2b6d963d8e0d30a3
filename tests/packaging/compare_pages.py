"""Checks that installing changed only the pages' links, and kept each link that it could keep.

Usage: compare_pages.py SOURCE_DIR TREE
"""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

LINK = re.compile(r"\[([^][]*)\]\(([\w./-]+)(#[\w-]+)?\)")
DOCS = "share/doc/sheaf"
# The folders of the sources that are installed under another name.
MOVED = {"config": "share/sheaf", "core/include": "include", "plugin_api/include": "include"}


def installed(file: Path, tree: Path) -> Path:
    for folder, copy in MOVED.items():
        if file.is_relative_to(folder):
            return tree / copy / file.relative_to(folder)
    return tree / DOCS / file


def expected(page: Path, sources: Path, tree: Path) -> str:
    def redirect(link: re.Match[str]) -> str:
        file = Path(os.path.normpath(page.parent / link[2]))
        copy = installed(file, tree)
        if copy.exists():
            path = os.path.relpath(copy, installed(page, tree).parent)
            return f"[{link[1]}]({path}{link[3] or ''})"
        # A link that is broken in the sources, or to a file that belongs here, must not be hidden.
        if not (sources / file).exists() or file.parts[0] in ("config", "docs", "examples"):
            return link[0]
        name = "" if str(file) in link[1] else f"`{file}` "
        return f"{link[1]} ({name}in Sheaf's sources)"

    return LINK.sub(redirect, (sources / page).read_text(encoding="utf-8"))


def faults(sources: Path, tree: Path) -> Iterator[str]:
    for copy in (tree / DOCS).rglob("*.md"):
        page = copy.relative_to(tree / DOCS)
        wanted = expected(page, sources, tree).split("\n")
        found = copy.read_text(encoding="utf-8").split("\n")
        for number, (line, wanted_line) in enumerate(zip(found, wanted, strict=True), 1):
            if line != wanted_line:
                yield f"{copy}:{number}: is <{line}>, not <{wanted_line}>"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]), Path(sys.argv[2]))) or 0)
